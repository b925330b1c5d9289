"""What a newcomer is told: which families to try, when to give up on a model, and what to read."""

import pytest

from engine import Plan, solve
from engine.formulations.size_limit import ADVICE
from explorer.jobs.report import RunReport
from explorer.scenes.scene import Details, Note, ProgressBar, opening_of
from explorer.scenes.status import why_hopeless
from explorer.state.choices import START, Choices
from explorer.state.runs import Runs
from explorer.state.sources import open_sample
from explorer.widgets.sidebar import TRY_FIRST
from sample_data import DEFAULT_SAMPLE
from tests.explorer.made_up import result_of

RELAXED = RunReport.of(result_of())


def ended(ending, bound=None):
    plan = {"plan": Plan.from_stops([[1]]), "objective": 100.0} if bound else {}
    return RunReport.of(result_of(ending=ending, lower_bound=bound, **plan))


@pytest.mark.parametrize(
    ("sample", "method", "search", "words"),
    [
        ("tiny", "two-index", RunReport("ended", error=f"Too many. {ADVICE}"), "too large"),
        ("tiny", "two-index", RunReport("ended", error="The queue is full."), None),
        ("tiny", "two-index", ended("time-limit"), "no plan within the time limit"),
        ("tiny", "two-index", ended("memory-limit", 60.0), "large gap within the memory limit"),
        ("tiny", "two-index", ended("time-limit", 99.0), None),
        ("tiny", "two-index", ended("stopped", 60.0), None),
        ("tiny", "two-index", RunReport("running", seconds=30), None),
        ("sectors-40", "two-index", RunReport("running", seconds=30), "no plan so far"),
        ("sectors-40", "two-index", RunReport("running", seconds=2), None),
        ("sectors-40", "two-index", None, None),
        ("tiny", "auto", ended("time-limit"), None),
        ("tiny", "alns", ended("time-limit"), None),
    ],
)
def test_automatic_is_offered_only_for_a_hopeless_model(sample, method, search, words):
    choices = Choices(open_sample(sample), settings=START.replace(method=method))
    reason = why_hopeless(choices, Runs(RELAXED, search))
    assert reason is None if words is None else words in reason


@pytest.mark.slow
@pytest.mark.parametrize("family", TRY_FIRST)
def test_each_family_to_try_first_raises_the_bound_on_the_first_screen(family):
    choices = Choices(open_sample(DEFAULT_SAMPLE), settings=START.replace(cuts=family))
    result = solve(choices.instance, choices.relaxation_settings)
    assert result.root_bound > 1.02 * result.lp_bound


def test_the_opening_text_runs_from_the_title_to_the_prompt():
    title, prompt = Note("title", "Subtours"), Note("text", "Click the stops.")
    long, formula, proof = Note("text", "word " * 50), Note("formula", "x"), Details("Proof", [])
    assert opening_of([ProgressBar(0, ""), title, formula, long, prompt, prompt]) == (0, 5)
    assert opening_of([proof, title, prompt, long]) == (1, 3)
    assert opening_of([title, long, Note("text", "They give:"), formula]) == (0, 2)
    assert opening_of([title, proof, prompt]) == (0, 1)
    assert opening_of([prompt, title, long, long]) == (0, 3)
    assert opening_of([proof]) == (1, 1)
