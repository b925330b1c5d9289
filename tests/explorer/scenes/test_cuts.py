from dataclasses import replace

import pytest

from engine.clock import Interrupted
from engine.inquiry import judge
from explorer.figures.algebra import comparison
from explorer.figures.wording import amount
from explorer.scenes.registry import scene_of
from tests.explorer.staged import Reader

OWN = "cuts?sample=tiny&tab=own"


def test_the_stepper_shows_each_cut_at_the_point_before_it_and_then_the_new_point():
    reader = Reader("cuts?sample=tiny&cuts=subtour,pairing")
    first, second, *_ = reader.context.runs.root.rounds
    assert reader.control("Back").change is None
    upcoming = reader.scene.picture.upcoming[1]
    reader.press("Next")
    cut = second.cuts[0]
    assert reader.scene.picture.figure is upcoming
    assert reader.scene.facts["bound"] == first.bound
    assert f"{cut.value:.2f} > {cut.limit:g}" in reader.words
    assert "|S| - 1" in reader.words
    assert "cannot close up into a cycle" in reader.words
    places = reader.context.choices.instance.locations
    shaded = {(x, y) for x, y in zip(reader.traces("S")[0].x, reader.traces("S")[0].y, strict=True)}
    assert shaded - {(None, None)} == {(places[k].x, places[k].y) for k in cut.witness.sets[0][1]}
    reader.press("Next point")
    assert (
        f"rises by {amount(second.bound - first.bound)} to {amount(second.bound)}" in reader.words
    )
    assert reader.traces("more")
    reader.choose("Step", max(reader.control("Step").titles))
    assert "The loop ends" in reader.words
    assert reader.control("Next").change is None


def test_a_slight_violation_is_written_with_the_digits_that_show_it():
    assert comparison(1.5, 1, violated=True) == "1.5 > 1"
    assert comparison(2.0012, 2, violated=True) == "2.001 > 2"
    assert comparison(1.0000004, 1, violated=False) == r"1 \le 1"


def test_a_cut_is_clicked_checked_added_and_taken_back():
    reader = Reader(OWN)
    before = reader.scene.facts["bound"]
    reader.click(1, 5, 6, 5)
    assert "x({1,6}) <= 1" in reader.words
    assert "verdict" not in reader.scene.facts
    reader.press("Check")
    assert "Valid and violated" in reader.words
    reader.press("Add and solve")
    assert reader.scene.facts["bound"] > before + 1
    reader.click(1, 6)
    reader.press("Check")
    assert "Valid but not violated" in reader.words
    assert "Add and solve" not in [control.label for control in reader.scene.controls]
    for _ in range(3):
        reader.press("Undo")
    assert reader.scene.facts["bound"] == before


def test_an_invalid_cut_is_shown_with_a_plan_and_cannot_be_added():
    reader = Reader(f"{OWN}&family=typed&inequality=x(4,8)<=0&check=1")
    assert "Invalid. It removes the optimal plan" in reader.words
    assert reader.traces("Route 1")
    assert reader.traces("counted")
    assert "Add and solve" not in [control.label for control in reader.scene.controls]


def test_a_link_cannot_smuggle_in_an_invalid_cut():
    reader = Reader(f"{OWN}&added=x(4,8)<=0;x(;x({{1,6}})<=1")
    assert reader.scene.facts["bound"] == Reader(f"{OWN}&added=x({{1,6}})<=1").scene.facts["bound"]
    assert "x(4,8)<=0 is not proven valid" in reader.words
    assert "x( is left out" in reader.words


def test_a_search_that_runs_out_of_time_is_undecided_and_can_be_given_longer(monkeypatch):
    def too_slow(*_):
        raise Interrupted

    monkeypatch.setattr(judge, "_search_exactly", too_slow)
    reader = Reader(f"{OWN}&family=typed&inequality=7x({{1,6}})<=7&check=1")
    assert "Undecided" in reader.words
    monkeypatch.undo()
    reader.press("Check longer")
    assert "Valid and violated" in reader.words


@pytest.mark.parametrize("family", ["subtour", "infork", "crossed-requests"])
def test_the_second_hint_gives_clicks_that_work(family):
    reader = Reader(f"{OWN}&family={family}")
    reader.press("Hint")
    assert "beginning with" in reader.words
    reader.press("Hint")
    hinted = reader.words.partition("Hint. ")[2].partition("Click ")
    titles = reader.control("Family").titles
    reader.choose("Family", next((n for n, title in titles.items() if title in hinted[0]), family))
    reader.click(*(int(w.replace("depot", "0")) for w in hinted[2].partition(".")[0].split(", ")))
    reader.press("Check")
    assert "Valid and violated" in reader.words


def test_the_gap_closed_is_a_share_of_the_gap_to_the_optimum():
    facts = Reader("cuts?sample=tiny&tab=families").scene.facts
    alone = Reader("solve?sample=tiny&cuts=subtour").context.runs
    lp, root, best = alone.root.lp_bound, alone.root.root_bound, alone.best_known.cost
    assert facts["closed_by_subtour"] == pytest.approx((root - lp) / (best - lp))


def test_an_example_opens_with_its_family_on():
    reader = Reader("cuts?sample=tiny&tab=example&cuts=subtour")
    reader.choose("Family", "infork")
    reader.press("Search")
    change = reader.control("Step through it").change
    assert (change.source.kind, change.settings["cuts"]) == ("generated", ("subtour", "infork"))
    assert "the other families that are on" in reader.words


def test_the_stepper_says_when_the_cuts_leave_no_point():
    words = Reader("cuts?sample=tiny&vehicles=1&cuts=subtour,pairing&single-cuts=1&step=999").words
    assert "no feasible plan" in words


def test_a_loop_that_has_ended_is_not_said_to_run_while_the_tree_is_searched():
    reader = Reader("cuts?sample=tiny&cuts=subtour&solve=1&step=999")
    runs = reader.context.runs
    running = replace(runs, search=replace(runs.search, phase="running", result=None))
    note = scene_of("cuts", reader.context._replace(runs=running)).beside[-1]
    assert note.text.startswith("The loop ends")


def test_a_verdict_on_an_instance_without_a_plan_says_so():
    words = Reader(f"{OWN}&vehicles=1&family=typed&inequality=x(1,6)<=-1&check=1").words
    assert "this instance has no feasible plan" in words
