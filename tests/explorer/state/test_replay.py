import json

import pytest

from engine import InputError, Settings, read_instance, solve
from engine.formats.saved_run import dump_run
from explorer.jobs.limits import ServerLimits
from explorer.jobs.pool import WorkerPool
from explorer.state.address import Link, read_address, write_address
from explorer.state.choices import choices_of
from explorer.state.sources import DataFolder, open_upload
from explorer.state.workspace import Workspace
from sample_data import SAMPLES
from tests.explorer.made_up import eventually

TINY = read_instance(SAMPLES["tiny"].path, vehicle_cost=10)
ON_ARCS = Settings(method="arf", cuts="pairing,subtour", time_limit=20)


class NoPool:
    """Any use of it is an error."""


def saved(settings):
    result = solve(TINY, settings)
    return result, dump_run(TINY, settings, result)


@pytest.mark.parametrize(
    "settings", [ON_ARCS, ON_ARCS.replace(root_only=True), Settings(), Settings(cuts="all")]
)
def test_a_saved_run_is_shown_without_solving_even_after_a_reload(settings, tmp_path):
    result, text = saved(settings)
    (tmp_path / "run.json").write_text(text, encoding="utf-16")
    link, _ = read_address({"file": "run.json"}, DataFolder(tmp_path))
    link, notices = read_address(
        write_address(Workspace(NoPool(), link, []).link), DataFolder(tmp_path)
    )
    workspace = Workspace(NoPool(), link, notices)
    assert (notices, workspace.choices.instance) == ([], TINY)
    assert workspace.runs().main.result == result
    assert (workspace.runs().search is None) == settings.root_only


def test_a_playback_shows_only_what_had_happened_by_then():
    result, text = saved(ON_ARCS)
    workspace = Workspace(NoPool(), Link(choices_of(open_upload("run.json", text.encode()))), [])
    half = workspace.replay.at(0.5)
    assert half.events == tuple(e for e in result.events if e.seconds <= result.seconds / 2)
    assert half.active and not half.optimal
    workspace.replay.play()
    assert workspace.runs().search.active
    workspace.stop()
    assert workspace.runs().search.optimal


@pytest.mark.slow
def test_under_other_settings_the_saved_run_is_not_shown():
    result, text = saved(ON_ARCS)
    pool = WorkerPool(ServerLimits(searches=1, workers=2), "tests.explorer.jobs.scripted_worker")
    try:
        workspace = Workspace(pool, Link(choices_of(open_upload("run.json", text.encode()))), [])
        workspace.change_settings(seed=1)
        assert (workspace.replay, workspace.runs().search) == (None, None)
        workspace.change_settings(seed=0)
        assert workspace.runs().search.result == result
        workspace.solve()
        assert eventually(lambda: workspace.runs().search.objective) == 9
    finally:
        pool.close()


@pytest.mark.parametrize(
    ("kind", "field", "value", "cause"),
    [
        ("cut-round", "flow", [[1, 77, 0.5]], "has stop 77"),
        ("incumbent", "objective", 1.0, "not the 1.0 it states"),
    ],
)
def test_a_run_whose_events_do_not_fit_its_instance_is_refused(kind, field, value, cause):
    content = json.loads(saved(ON_ARCS)[1])
    next(event for event in content["result"]["events"] if event["kind"] == kind)[field] = value
    with pytest.raises(InputError, match=cause):
        open_upload("run.json", json.dumps(content).encode())


def test_a_run_with_a_bound_above_its_plan_is_refused():
    content = json.loads(saved(ON_ARCS)[1])
    content["result"]["root_bound"] = 9999
    with pytest.raises(InputError, match="bound of 9999 is above"):
        open_upload("run.json", json.dumps(content).encode())
