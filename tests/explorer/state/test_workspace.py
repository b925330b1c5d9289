import pytest

from engine import InputError
from explorer.jobs.limits import ServerLimits, VisitorLimits
from explorer.jobs.pool import WorkerPool
from explorer.state.address import Link
from explorer.state.choices import START, Choices
from explorer.state.sources import open_sample, open_upload
from explorer.state.upload_store import BrowserUploads
from explorer.state.workspace import Workspace
from tests.engine.formats.table_files import PLANAR
from tests.explorer.made_up import eventually


@pytest.fixture
def workspace():
    """Its method names what the scripted worker does."""
    pool = WorkerPool(ServerLimits(searches=1, workers=2), "tests.explorer.jobs.scripted_worker")
    choices = Choices(open_sample("tiny"), settings=START.replace(method="quick"))
    yield Workspace(pool, Link(choices), [])
    pool.close()


@pytest.mark.slow
def test_a_search_is_found_only_under_its_own_instance_options_and_settings(workspace):
    workspace.solve()
    result = eventually(lambda: workspace.runs().search.result)
    for there, back in [
        (lambda: workspace.change_settings(seed=1), lambda: workspace.change_settings(seed=0)),
        (lambda: workspace.change_options(first=1), lambda: workspace.change_options(first=None)),
        (
            lambda: workspace.open(open_sample("classroom")),
            lambda: workspace.open(open_sample("tiny")),
        ),
    ]:
        there()
        assert (workspace.runs().search, workspace.link.solve) == (None, False)
        back()
        assert workspace.runs().search.result is result


@pytest.mark.slow
def test_a_change_stops_the_search_says_so_and_keeps_what_it_found(workspace):
    workspace.change_settings(method="until-stopped")
    workspace.solve()
    eventually(lambda: workspace.runs().search.plan)
    workspace.change_settings(seed=1)
    assert "stopped the search" in workspace.notices[0]
    workspace.change_settings(seed=0)
    eventually(lambda: workspace.runs().search.stopped)
    assert workspace.runs().search.objective == 9


def test_a_refused_change_changes_nothing_and_is_forgotten_at_the_next(workspace):
    before = workspace.choices
    workspace.change_options(first=99)
    assert workspace.choices is before
    assert "first 99 requests" in workspace.refusal
    workspace.change_settings(seed=1)
    assert workspace.refusal is None


def test_another_instance_keeps_the_settings_but_not_the_options(workspace):
    workspace.change_options(vehicles=1)
    workspace.change_settings(seed=5)
    workspace.open(open_sample("classroom"))
    assert (workspace.choices.settings.seed, workspace.choices.options.vehicles) == (5, None)


@pytest.mark.slow
def test_the_reference_run_follows_the_instance_and_not_the_settings(workspace):
    first = eventually(lambda: workspace.runs().reference.result)
    assert workspace.runs().best_known == (9, False)
    workspace.change_settings(seed=1)
    assert workspace.runs().reference.result is first
    workspace.change_options(first=1)
    assert eventually(lambda: workspace.runs().reference.result) is not first


@pytest.mark.slow
def test_following_a_link_to_the_running_search_leaves_one_that_stop_can_end(workspace):
    workspace.change_settings(method="until-stopped")
    workspace.solve()
    eventually(lambda: workspace.runs().search.plan)
    workspace.follow_link(workspace.link)
    workspace.stop()
    assert eventually(lambda: workspace.runs().search.result).ending == "stopped"


def test_a_shared_server_shows_its_time_limit_and_refuses_too_large_an_upload(workspace):
    link = Link(
        Choices(open_sample("tiny"), settings=START.replace(method="quick", time_limit=900))
    )
    limited = Workspace(
        workspace._pool, link, [], BrowserUploads(VisitorLimits(seconds=30, stops=2))
    )
    assert limited.choices.settings.time_limit == 30
    assert limited.notices == ["This server limits each run to 30 seconds."]
    limited.change_settings(time_limit=31)
    assert (limited.choices.settings.time_limit, len(limited.notices)) == (30, 1)
    with pytest.raises(InputError, match="more than 2 stops"):
        limited.open(open_upload("a.csv", PLANAR.encode()))
    assert (limited.choices.source.name, limited.uploads.names) == ("tiny", [])
