"""The pages with a method that has no model, cuts or bound, and an event that they do not know."""

from dataclasses import dataclass

import pytest
from streamlit.testing.v1 import AppTest

from engine.methods.method import Method
from engine.methods.registry import METHODS
from engine.problem.plan import Plan
from engine.runs.events import Incumbent, Timed
from explorer.figures.formatting import MISSING
from explorer.figures.markdown import escape_markdown
from explorer.jobs.report import RunReport
from tests.explorer.made_up import result_of

PLAN = Plan.from_stops([[1, 2], [3, 4, 5], [6, 7, 8]])


@dataclass(frozen=True, kw_only=True)
class Weather(Timed):
    kind: str = "weather"


class GuessingPool:
    """Answers at once. A ticket is the settings of its run."""

    def submit(self, instance, settings, visitor=None, rerun=False, in_background=False):
        return settings

    def report(self, settings):
        if settings.root_only:
            return RunReport.of(result_of([Weather(seconds=0)]))
        found = Incumbent(seconds=0.5, objective=42, plan=PLAN, source="guessing", nodes=0)
        events = [found, Weather(seconds=0.7)]
        return RunReport.of(result_of(events, status="feasible", plan=PLAN, objective=42.0))

    def wait(self, settings, seconds):
        return self.report(settings)

    def mark_away(self, settings):
        pass


@pytest.fixture
def app(monkeypatch):
    guess = Method(name="guess", title="Guess", explanation="It guesses.", run=lambda *_: None)
    monkeypatch.setitem(METHODS, guess.name, guess)
    monkeypatch.setattr("explorer.state.choices.configure", lambda _, settings: (settings, ()))
    monkeypatch.setattr("explorer.widgets.resources.server_pool", GuessingPool)
    app = AppTest.from_string("from explorer.app import main; main()", default_timeout=120)
    app.query_params.update(sample="tiny", method="guess")
    return app.run()


def texts(app):
    assert not app.exception
    return " ".join(each.value for each in app.markdown)


def test_a_heuristic_shows_a_plan_and_no_bound_or_gap(app):
    assert escape_markdown("This method has no relaxation.") in texts(app)
    app.button(key="solve").click().run()
    assert not app.exception
    assert {metric.label: metric.value for metric in app.metric} == {
        **dict.fromkeys(["LP bound", "After cuts", "Lower bound", "Gap"], MISSING),
        "Best plan": "42.00",
    }
    for tab, expected in [("The model", "It guesses"), ("Repeat and download", "repeats the run")]:
        app.session_state["details"] = tab
        assert expected in texts(app.run())
