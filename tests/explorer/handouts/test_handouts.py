import re
from dataclasses import replace

import pytest

from engine import InputError, Settings, read_instance, save_run, solve
from engine.cuts.registry import FAMILIES
from engine.methods.registry import METHODS
from engine.pipeline.configure import TOGGLES, configure
from explorer.figures.formatting import format_cost
from explorer.handouts.files import handout_of
from explorer.handouts.typeset import formula, markdown
from explorer.lessons.catalogue import built_in_lesson
from sample_data import SAMPLES

TINY = read_instance(SAMPLES["tiny"].path)
ATTACK = "</script><img src=x onerror=alert(1)>"


def body(html):
    return html[: html.index("<footer>")]


@pytest.mark.slow
def test_every_formula_of_the_registries_is_typeset():
    formulas = {e.latex for entries, _ in TOGGLES.values() for e in entries.values()}
    formulas |= {family.as_added for family in FAMILIES.values()}
    for method in METHODS.values():
        settings, _ = configure(TINY, Settings(method=method.name))
        formulas |= {group.latex for group in method.algebra(TINY, settings)}
    assert len(formulas) > 70
    assert [latex for latex in formulas - {""} if "<svg" not in formula(latex)] == []


@pytest.mark.parametrize(
    "text", [ATTACK, rf"$\text{{{ATTACK}}}$", f'$x" {ATTACK}$', "![x](http://a/x.png)"]
)
def test_markup_in_a_lesson_stays_text(text):
    assert not re.search("<img|</script", markdown(text))


def test_a_run_needs_no_solver_and_its_names_stay_text(tmp_path, monkeypatch):
    places = tuple(replace(place, name=ATTACK) for place in TINY.locations)
    requests = tuple(replace(request, name=ATTACK) for request in TINY.requests)
    instance = replace(TINY, name=ATTACK, locations=places, requests=requests)
    settings = Settings(method="two-index", cuts="subtour")
    result = solve(instance, settings)
    save_run(tmp_path / "run.json", instance, settings, result)
    monkeypatch.setattr("explorer.state.result_source._carry_out", pytest.fail)
    html = body(handout_of(str(tmp_path / "run.json")))
    assert "<img" not in html
    for expected in (
        format_cost(result.lp_bound),
        format_cost(result.objective),
        "Subtour elimination",
    ):
        assert expected in html
    assert re.findall("<h2>(.*?)</h2>", html) == [
        "The run",
        "The model",
        "Preprocessing",
        "The cuts",
        "The routes",
    ]


def test_a_lesson_has_every_step_with_its_answer_folded_away():
    html = body(handout_of("pairing"))
    steps = built_in_lesson("pairing").steps
    assert html.count("<h2>") == len(steps)
    assert html.count("<summary>Answer</summary>") == sum(bool(step.answer) for step in steps) > 0
    assert "{{" not in re.sub('aria-label="[^"]*"', "", html)


@pytest.mark.parametrize(
    ("name", "cause"),
    [("lifts", "The lessons are: .*subtours"), (str(SAMPLES["tiny"].path), "is an instance")],
)
def test_what_is_neither_a_run_nor_a_lesson_is_refused(name, cause):
    with pytest.raises(InputError, match=cause):
        handout_of(name)
