from dataclasses import replace

import pytest

from engine.analysis import validity
from engine.runtime.clock import Interrupted
from explorer.figures.algebra import comparison
from explorer.figures.formatting import format_cost
from explorer.scenes.registry import scene_of
from tests.explorer.scene_driver import SceneDriver

OWN = "cuts?sample=tiny&tab=own"


def test_the_stepper_shows_each_cut_at_the_point_before_it_and_then_the_new_point():
    driver = SceneDriver("cuts?sample=tiny&cuts=subtour,pairing")
    first, second, *_ = driver.context.runs.root.rounds
    assert driver.control("Back").change is None
    upcoming = driver.scene.picture.upcoming[1]
    driver.press("Next")
    cut = second.cuts[0]
    assert driver.scene.picture.figure is upcoming
    assert driver.scene.facts["bound"] == first.bound
    assert f"{cut.value:.2f} > {cut.limit:g}" in driver.text
    assert "|S| - 1" in driver.text
    assert "cannot form a closed cycle" in driver.text
    places = driver.context.choices.instance.locations
    shaded = {(x, y) for x, y in zip(driver.traces("S")[0].x, driver.traces("S")[0].y, strict=True)}
    assert shaded - {(None, None)} == {(places[k].x, places[k].y) for k in cut.witness.sets[0][1]}
    driver.press("Next point")
    assert (
        f"rises by {format_cost(second.bound - first.bound)} to {format_cost(second.bound)}"
        in driver.text
    )
    assert driver.traces("more")
    driver.choose("Step", max(driver.control("Step").titles))
    assert "The loop ends" in driver.text
    assert driver.control("Next").change is None


def test_a_slight_violation_is_written_with_the_digits_that_show_it():
    assert comparison(1.5, 1) == "1.5 > 1"
    assert comparison(2.0012, 2) == "2.001 > 2"


def test_a_cut_is_clicked_checked_added_and_undone():
    driver = SceneDriver(OWN)
    before = driver.scene.facts["bound"]
    driver.click(1, 5, 6, 5)
    assert "x({1,6}) <= 1" in driver.text
    assert "verdict" not in driver.scene.facts
    driver.press("Check")
    assert "Valid and violated" in driver.text
    driver.press("Add and solve")
    assert driver.scene.facts["bound"] > before + 1
    driver.click(1, 6)
    driver.press("Check")
    assert "Valid but not violated" in driver.text
    assert "Add and solve" not in [control.label for control in driver.scene.controls]
    for _ in range(3):
        driver.press("Undo")
    assert driver.scene.facts["bound"] == before


def test_an_invalid_cut_is_shown_with_a_plan_and_cannot_be_added():
    driver = SceneDriver(f"{OWN}&family=typed&inequality=x(4,8)<=0&check=1")
    assert "Invalid. It removes the optimal plan" in driver.text
    assert driver.traces("Route 1")
    assert driver.traces("counted")
    assert "Add and solve" not in [control.label for control in driver.scene.controls]


def test_a_link_cannot_add_an_invalid_cut():
    driver = SceneDriver(f"{OWN}&added=x(4,8)<=0;x(;x({{1,6}})<=1")
    assert (
        driver.scene.facts["bound"]
        == SceneDriver(f"{OWN}&added=x({{1,6}})<=1").scene.facts["bound"]
    )
    assert "x(4,8)<=0 is not proven valid" in driver.text
    assert "x( is left out" in driver.text


def test_a_search_that_runs_out_of_time_is_undecided_and_can_be_given_longer(monkeypatch):
    def too_slow(*_):
        raise Interrupted

    monkeypatch.setattr(validity, "_search_exactly", too_slow)
    driver = SceneDriver(f"{OWN}&family=typed&inequality=7x({{1,6}})<=7&check=1")
    assert "Undecided" in driver.text
    monkeypatch.undo()
    driver.press("Check longer")
    assert "Valid and violated" in driver.text


@pytest.mark.parametrize("family", ["subtour", "infork", "crossed-requests"])
def test_the_second_hint_gives_clicks_that_work(family):
    driver = SceneDriver(f"{OWN}&family={family}")
    driver.press("Hint")
    assert "beginning with" in driver.text
    driver.press("Hint")
    hinted = driver.text.partition("Hint. ")[2].partition("Click ")
    titles = driver.control("Family").titles
    driver.choose("Family", next((n for n, title in titles.items() if title in hinted[0]), family))
    driver.click(*(int(w.replace("depot", "0")) for w in hinted[2].partition(".")[0].split(", ")))
    driver.press("Check")
    assert "Valid and violated" in driver.text


@pytest.mark.slow
def test_the_gap_closed_is_a_share_of_the_gap_to_the_optimum():
    facts = SceneDriver("cuts?sample=tiny&tab=families").scene.facts
    alone = SceneDriver("solve?sample=tiny&cuts=subtour").context.runs
    lp, root, best = alone.root.lp_bound, alone.root.root_bound, alone.best_known.cost
    assert facts["closed_by_subtour"] == pytest.approx((root - lp) / (best - lp))


def test_an_example_opens_with_its_family_on():
    driver = SceneDriver("cuts?sample=tiny&tab=example&cuts=subtour")
    driver.choose("Family", "infork")
    driver.press("Search")
    change = driver.control("Step through it").change
    assert (change.source.kind, change.settings["cuts"]) == ("generated", ("subtour", "infork"))
    assert "the other selected families" in driver.text


def test_the_stepper_says_when_the_cuts_leave_no_point():
    text = SceneDriver(
        "cuts?sample=tiny&vehicles=1&cuts=subtour,pairing&single-cuts=1&step=999"
    ).text
    assert "no feasible plan" in text


def test_a_loop_that_has_ended_is_not_said_to_run_while_the_tree_is_searched():
    driver = SceneDriver("cuts?sample=tiny&cuts=subtour&solve=1&step=999")
    runs = driver.context.runs
    running = replace(runs, search=replace(runs.search, phase="running", result=None))
    note = scene_of("cuts", driver.context._replace(runs=running)).beside[-1]
    assert note.text.startswith("The loop ends")


def test_a_verdict_on_an_instance_without_a_plan_says_so():
    text = SceneDriver(f"{OWN}&vehicles=1&family=typed&inequality=x(1,6)<=-1&check=1").text
    assert "this instance has no feasible plan" in text
