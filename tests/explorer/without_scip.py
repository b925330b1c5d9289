"""What a user does on a machine without SCIP. test_without_scip.py runs this as a program."""

import io
import json
from contextlib import redirect_stderr, redirect_stdout, suppress
from pathlib import Path
from unittest.mock import patch

from streamlit.testing.v1 import AppTest

from engine import read_instance, run_study
from engine.analysis.notation import parse_inequality
from engine.analysis.validity import check_validity
from engine.runtime.clock import Clock
from explorer.cli.main import main
from explorer.state.choices import choices_of
from explorer.state.sources import open_sample
from sample_data import SAMPLES
from tests.explorer.scene_driver import SceneDriver
from tests.explorer.widgets.test_other_methods import GuessingPool

COMMANDS = {
    "by name": "solve tiny --method two-index --solver scip --tree-search best-bound",
    "auto with ride limits": "solve dial-a-ride-24 --first 3",
    "auto with depots": "solve two-depots --first 3",
    "sectors": "solve two-depots --first 3 --method sectors --time-limit 600",
    "list": "list",
    "doctor": "doctor",
}
STUDY = 'instances = ["*.txt"]\n[[config]]\nname = "A"\nmethod = "two-index"\nsolver = "scip"\n'


def command(line):
    with (
        redirect_stdout(io.StringIO()) as out,
        redirect_stderr(io.StringIO()),
        suppress(SystemExit),
    ):
        main([*line.split(), "--json"])
    return json.loads(out.getvalue())


def study():
    Path("tiny.txt").write_bytes(SAMPLES["tiny"].path.read_bytes())
    Path("s.toml").write_text(STUDY, encoding="utf-8")
    return run_study("s.toml", "out", workers=1).iloc[0][["status", "solver", "notices"]].to_dict()


def sidebar():
    from explorer.widgets.method_panel import show_solver_options
    from explorer.widgets.resources import current_workspace
    from explorer.widgets.study_panel import show_study_panel

    workspace = current_workspace()
    workspace.change_view(study="aziez-table-6")
    show_solver_options(workspace)
    show_study_panel(workspace)


def panels():
    app = AppTest.from_function(sidebar, default_timeout=120)
    app.query_params.update(sample="tiny", solver="scip")
    with patch("explorer.widgets.resources.server_pool", GuessingPool):
        app.run()
    assert not app.exception, app.exception
    return {"solver": app.caption[0].value, "study": app.warning[0].value}


def search_page():
    runs = SceneDriver("search?sample=tiny&preprocess=none&solver=scip&solve=1").context.runs
    return {"optimal": runs.search.optimal, "notices": runs.notices}


def validity():
    instance = read_instance(SAMPLES["tiny"].path)
    return check_validity(instance, parse_inequality("x({2,7}) <= 1", instance), Clock()).verdict


if __name__ == "__main__":
    seen = {name: command(line) for name, line in COMMANDS.items()}
    seen |= {each.__name__: each() for each in (study, panels, search_page, validity)}
    seen["opened with"] = choices_of(open_sample("two-depots")).settings.solver
    Path("seen.json").write_text(json.dumps(seen), encoding="utf-8")
