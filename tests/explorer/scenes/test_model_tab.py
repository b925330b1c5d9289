"""The Model tab, and what Compare says about the constraints in each LP bound."""

import re

import pytest

from explorer.scenes.compared_runs import compared_runs, lp_bound_note
from explorer.scenes.scene import Details, Note
from tests.explorer.scene_driver import SceneDriver

VALUE = re.compile(r"\\underset\{\\textstyle (-?[\d.]+)\}\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}")
OUTCOME = re.compile(r"\((?:tight|holds|slack|violated): \} (\S+) \S+ (\S+)\)")


def formulas(driver):
    folded = [item.notes for item in driver.scene.beside if isinstance(item, Details)]
    notes = [*driver.scene.beside, *(note for notes in folded for note in notes)]
    return [note.text for note in notes if isinstance(note, Note) and note.style == "formula"]


def test_a_group_is_shown_at_the_stop_that_is_clicked():
    driver = SceneDriver("cuts?sample=tiny&tab=model&group=degree&stop=3")
    assert "Exactly one arc enters each stop" in driver.text
    assert "is in the LP bound. At stop 3. The whole model has 16 constraints" in driver.text
    facts = driver.scene.facts
    assert (facts["group_size"], facts["in_bound"], facts["at_stop"]) == (16, "yes", 2)
    assert any("x_{3,E}" in formula for formula in formulas(driver))
    assert driver.traces("used arcs")
    assert driver.traces("unused arcs")
    driver.click(5, 0)  # The depot is no stop.
    assert "At stop 5" in driver.text
    assert driver.traces("stop 5")


def test_the_lp_point_violates_a_constraint_that_is_not_in_the_bound():
    driver = SceneDriver("cuts?sample=tiny&tab=model&stop=3")
    driver.choose("Constraints", "pairing")
    assert "This group is not in the LP bound" in driver.text
    assert "violated: } 2.91 > 2" in driver.text
    assert "group_size" not in driver.scene.facts


def test_an_unknown_group_and_a_heuristic_get_a_note():
    driver = SceneDriver("cuts?sample=tiny&tab=model&group=nothing")
    assert 'no group of constraints called "nothing"' in driver.text
    assert "objective, degree, fleet" in driver.text
    assert "has no model" in SceneDriver("cuts?sample=tiny&tab=model&method=alns").text


@pytest.mark.parametrize(
    "link",
    [
        "sample=tiny",
        *(f"sample=tiny&method={name}" for name in ("arf", "lu-dessouky", "furtado", "ropke2")),
        "sample=tiny&method=three-index&as-pdptw=1",
        "sample=dial-a-ride-24&method=ropke1",
        "sample=classroom&method=routes",
        "sample=three-depots&method=dondo",
    ],
)
@pytest.mark.slow
def test_the_numbers_of_each_constraint_add_up_to_the_values_beside_it(link):
    driver, checked = SceneDriver(f"cuts?tab=model&stop=3&{link}"), 0
    for group in driver.control("Constraints").titles:
        driver.choose("Constraints", group)
        for formula in formulas(driver):
            if outcome := OUTCOME.search(formula):
                numbers = VALUE.sub(r"(\1)", formula.split(r" \quad ")[-2])
                numbers = numbers.replace(r"\,", "*").replace("{", "(").replace("}", ")")
                sides = re.split(r"\\le|\\ge|=", numbers)
                for side, shown in zip(sides, outcome.groups(), strict=True):
                    assert eval(side) == pytest.approx(float(shown), abs=0.0052), formula
                checked += 1
    assert checked


@pytest.mark.slow
def test_compare_says_which_lazy_constraints_each_bound_includes():
    methods = "/".join(f"method:{name}" for name in ("two-index", "ropke1", "ropke2", "furtado"))
    driver = SceneDriver(f"compare?sample=tiny&compare={methods}")
    table = driver.scene.above.rows
    assert list(table["Lazy constraints"]) == [
        "many, not in LP bound",
        "many, in LP bound",
        "many, partly in LP bound",
        "none",
    ]
    assert table["Constraints"][2] == 2 * 8 + 1
    compared = compared_runs(driver.context)
    text = lp_bound_note(compared).text.replace("\\", "")
    assert "of A leaves out “Subtour elimination” and “Pairing and precedence”." in text
    assert "of B includes “Pairing and precedence”." in text
    assert "partly includes “Infeasible paths”" in text
    alike = lp_bound_note(compared[:1] * 3).text.replace("\\", "")
    assert "of each of A, B and C leaves out" in alike
    assert lp_bound_note(compared[3:]) is None
