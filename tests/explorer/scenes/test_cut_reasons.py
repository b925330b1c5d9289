"""What the scenes and handouts say and draw about why a cut holds."""

import random
import re
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

import plotly.graph_objects as go
import pytest

from engine import Plan, Route, check_plan, schedule_route
from engine.analysis.notation import parse_inequality
from engine.analysis.reasons.explain import examine, explain_cut
from engine.analysis.reasons.pattern import END
from engine.analysis.reasons.reason import ShownCut
from engine.analysis.reasons.recognition import recognise
from engine.analysis.reasons.timing import at_first_miss
from engine.cuts.registry import FAMILIES
from engine.runs.events import Term, Witness
from explorer.figures.algebra import evaluation, write_sum
from explorer.figures.attempt_text import miss_numbers
from explorer.figures.light_math import light_math
from explorer.handouts.contents import run_handout
from explorer.handouts.typeset import formula
from explorer.scenes.cut_reason import reason_items, shown_reason
from explorer.scenes.scene import Details
from explorer.widgets.entry_help import entry_help
from tests.engine.analysis.test_reasons import contains, separated_cuts
from tests.explorer.scene_driver import SceneDriver
from tests.tiny import LIMITED, MIXED, feasible_routes, tiny_instance

PATHS = "cuts?generated=mpdptw,8,large,3,random,17&method=two-index"
OWN = f"{PATHS}&cuts=none&tab=own"


def drawn(scene, name):
    picture, _ = reason_items(scene)
    return [trace for trace in picture.figure.data if trace.name == name]


def test_the_miss_of_a_path_is_what_the_checker_finds_on_the_route_that_is_drawn():
    driver = SceneDriver(f"{OWN}&family=infeasible-path&clicks=6,3,7&check=1")
    instance, facts = driver.context.choices.instance, driver.scene.facts
    _, timeline = drawn(driver.scene, "labels")
    rows = [re.sub("<.*?>", "", text) for text in timeline.text]
    route = Route(tuple(map(int, rows[1 : rows.index("E")])))
    assert "6, 3, 7" in str(route.stops)
    visits = schedule_route(instance, route)
    k = route.stops.index(facts["missed_stop"]) + 1
    closes = instance.locations[visits[k].stop].latest
    assert facts["miss"] == pytest.approx(visits[k].arrival - closes)
    late = [v.stop for v in check_plan(instance, Plan((route,))).violations if "window" in v.rule]
    assert facts["missed_stop"] in late
    sentence = r"at (\S+), travels (\S+) and arrives at (\S+), but \d+ closes at (\S+): (\S+) too"
    written = [float(number) for number in re.search(sentence, driver.text).groups()]
    expected = [visits[k - 1].departure, visits[k].leg, visits[k].arrival, closes, facts["miss"]]
    assert written == pytest.approx(expected, abs=0.011)
    assert f"The {facts['orders'] - 1} other orders fail too" in driver.text


@pytest.mark.parametrize(
    "cut", ["family=infeasible-path&clicks=6,3,7", "family=typed&inequality=x(3,7)%2Bx(6,3)<=1"]
)
def test_the_reason_waits_for_the_check_because_it_gives_the_verdict_away(cut):
    driver = SceneDriver(f"{OWN}&{cut}")
    assert "too late" not in driver.text
    driver.press("Check")
    assert "No feasible route contains 6 → 3 → 7" in driver.text
    assert drawn(driver.scene, "miss")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("cut", "said"),
    [
        ("infeasible-path&clicks=8,5,6", "The path must be infeasible. But the route 0 → 8 → 5"),
        ("tournament&clicks=0,1,2", "must not contain the depot"),
        ("pairing&clicks=1,2", "must contain a pickup without its delivery"),
        ("drop-path&clicks=1,2", "it contains them all"),
    ],
)
def test_a_clicked_cut_without_a_reason_says_what_is_missing(cut, said):
    driver = SceneDriver(f"{OWN}&family={cut}&check=1")
    assert "No reason found" in driver.text and said in driver.text
    assert "Why it holds" not in driver.text
    assert "miss" not in driver.scene.facts


def test_the_prongs_of_a_fork_are_picked_one_by_one_and_forgotten_at_the_next_step():
    driver = SceneDriver(f"{PATHS}&cuts=infork&step=2")
    titles = driver.control("Prong").titles
    paths = [title.partition(": ")[2].replace("E", "0").split(" → ") for title in titles.values()]
    offered = {(int(path[a]), int(path[a + 1])) for path in paths for a in (0, -2)}
    prongs = driver.context.runs.root.rounds[1].cuts[0].witness.prongs
    assert offered == set(prongs)
    assert driver.scene.facts["prongs"] == len(prongs)
    driver.choose("Prong", 1)
    assert f"Take {titles[1].partition(': ')[2]}." in driver.text
    driver.press("Next")
    assert driver.context.view.prong == 0


def test_the_end_of_a_route_is_written_as_e():
    driver = SceneDriver(f"{PATHS}&cuts=pairing&step=2")
    assert ",E}" in driver.text and ",0}" not in driver.text
    assert driver.scene.facts["needed_flow"] - driver.scene.facts["flow"] == pytest.approx(
        driver.scene.facts["value"] - driver.scene.facts["limit"], abs=1e-4
    )
    folded = {item.title: item.notes for item in driver.scene.beside if isinstance(item, Details)}
    assert "Proof." in folded["Symbols and proof"][0].text


@pytest.mark.parametrize("witness", [Witness(), Witness((("D", (4, 6)),), (0, 1))])
def test_a_family_without_a_reason_gets_a_sketch_and_no_claim(witness):
    cut = ShownCut(tiny_instance(3), "first-stop", witness, (), (), 1.0)
    (picture,) = shown_reason(cut, 0, is_separated=True).items
    (nodes,) = [trace for trace in picture.figure.data if trace.name == "nodes"]
    assert len(nodes.x) == 2 * len(witness.path)


@pytest.mark.slow
def test_a_handout_has_the_reasons_and_the_other_prongs():
    html = run_handout(SceneDriver(f"{PATHS}&cuts=infork").context, "")
    assert "too late" in html and "other cases of this cut" in html and "Symbols and proof" in html
    assert "<svg" in formula(evaluation([Term("x", (1, 0), 2, 0.75)], 1, 0, violated=True))


@pytest.mark.slow
@pytest.mark.parametrize("name", FAMILIES)
def test_every_familys_reason_is_drawn_and_its_arithmetic_adds_up(name):
    seeds = [*range(200, 206), *range(LIMITED + 200, LIMITED + 206), MIXED, *range(206, 290)]
    cuts = (cut for seed in seeds for cut in list(separated_cuts(name, seed))[:2])
    for _, cut in zip(range(14), cuts, strict=False):
        picture, words = shown_reason(cut, 0, is_separated=True).items
        go.Figure(picture.figure.to_dict())
        assert words.text.startswith("**Why it holds.** ")
        reason = explain_cut(cut)
        attempt = examine(cut, reason, 0).trial.attempt if reason.cases else None
        if attempt and attempt.miss:
            begin, span, end, limit, amount = map(Fraction, miss_numbers(cut.instance, attempt))
            is_span = attempt.miss.kind in ("ride", "duration")
            assert (begin + span, limit + amount) == (end, span if is_span else end)
            assert amount == pytest.approx(attempt.miss.amount, abs=0.011)
            on_clock = miss_numbers(replace(cut.instance, clock_times=True), attempt)
            assert (":" in on_clock.end) == (attempt.miss.kind != "capacity")
    assert cut.family == name


def test_the_terms_of_a_sum_add_up_as_they_are_written():
    assert write_sum([0.955, 0.955])[1:] == (["0.955", "0.955"], "1.91")
    assert write_sum([0.333333] * 3 + [0.5])[1:] == (["1/3", "1/3", "1/3", "1/2"], "3/2")
    rng = random.Random(0)
    for _ in range(300):
        values = [round(rng.random() ** 3, 6) + 1e-6 for _ in range(rng.randint(1, 14))]
        terms = [Term("x", (1, k), rng.choice([1, 1, 2, -1]), v) for k, v in enumerate(values)]
        total = sum(term.weight * term.value for term in terms)
        latex = evaluation(terms, round(total - rng.choice([0.001, 0.5]), 4), 0, violated=True)
        shown = re.findall(r"([-+]?) ?(?:(\d)\\,)?\\underset\{\\textstyle ([\d./]+)\}", latex)
        left, right = map(Fraction, re.search(r"boldsymbol\{(\S+) > (\S+?)\}", latex).groups())
        assert (
            sum(Fraction(sign + (w or "1")) * Fraction(v) for sign, w, v in shown) == left > right
        )
        assert left == pytest.approx(total, abs=0.006)


def test_simple_formulas_become_plain_text_and_the_others_stay():
    plain = light_math(r"$k_1, \dots, k_{h+1} \in S$ and $A_T^-$")
    assert plain.replace("\N{NO-BREAK SPACE}", " ") == "*k*₁, …, *k*ₕ₊₁ ∈ *S* and $A_T^-$"


def test_the_help_of_a_family_has_its_symbols_and_its_proof():
    for family in FAMILIES.values():
        assert all(text in entry_help(family) for text in (*family.symbols, family.proof))


def shown_cuts(address):
    """Every cut of a link's loop, as the stepper explains it."""
    context = SceneDriver(address).context
    for before, current in pairwise(context.runs.root.rounds):
        for cut in current.cuts:
            yield ShownCut.of_record(
                context.choices.instance, cut, before.flow, is_transformed=True
            )


def words_of(cut, position=0):
    text = shown_reason(cut, position, is_separated=True).items[1].text
    return text.replace("\\", "").replace("\N{WORD JOINER}", "")


@pytest.mark.slow
@pytest.mark.parametrize("families", ["all", "tournament,infeasible-path", "reachability"])
def test_with_a_mixed_fleet_a_claim_names_the_vehicles_for_which_it_is_true(families):
    restricted = 0
    for cut in shown_cuts(f"cuts?sample=tiny&capacity=40,60,30&cuts={families}"):
        reason, fleet = explain_cut(cut), cut.instance.fleet
        if any(0 in term.indices for term in cut.terms if term.letter == "x"):
            assert re.search("at 0 (or|and) E counts? only", words_of(cut))
        for position in range(len(reason.cases))[:4]:
            case, text = examine(cut, reason, position).case, words_of(cut, position)
            if case.claim != "impossible" or "general proof" in text:
                continue
            routes = [feasible_routes(cut.instance, k) for k in range(len(fleet))]
            unable = [
                not any(contains((0, *stops, END), case.pattern) for stops, _ in each)
                for each in routes
            ]
            if not all(unable):
                restricted += 1
                assert not re.search("[Nn]o (feasible )?route|Every path", text)
                named = [f"“Type {k + 1}” (capacity {v.capacity:g})" for k, v in enumerate(fleet)]
                assert [name in text for name in named] == unable
    assert restricted or families == "reachability"


def test_a_tournament_on_copies_counts_their_arcs_and_says_how_they_are_written():
    instance = SceneDriver(f"{OWN}&family=typed").context.choices.instance
    witness = Witness(path=(9, 9, 7, 3))
    cut = ShownCut(instance, "tournament", witness, (), (), 2.0, is_transformed=True)
    assert "3 forward arcs, with those at the added stops, is 9 → 7 → 3" in words_of(cut)
    assert "its own copy of its delivery" in words_of(cut)


@pytest.mark.slow
@pytest.mark.parametrize("link", ["sample=classroom", "sample=meals&first=6"])
def test_the_arithmetic_of_a_miss_starts_from_a_possible_time_and_load(link):
    with_larger_miss = 0
    for cut in shown_cuts(f"cuts?{link}&cuts=all"):
        cut = replace(cut, is_transformed=False)
        reason = explain_cut(cut)
        attempt = examine(cut, reason, 0).trial.attempt if reason.cases else None
        if not (attempt and attempt.miss and attempt.miss.kind in ("window", "capacity")):
            continue
        first = at_first_miss(cut.instance, attempt)
        for visit in attempt.visits[: first.miss.position]:
            assert visit.start <= cut.instance.locations[visit.stop].latest + 1e-5
            assert first.miss.kind == "window" or visit.load <= first.miss.limit
        assert f"**{miss_numbers(cut.instance, first).amount} too" in words_of(cut)
        if first != attempt:
            with_larger_miss += 1
            assert f"it is {miss_numbers(cut.instance, attempt).amount} too" in words_of(cut)
    assert with_larger_miss


@pytest.mark.slow
@pytest.mark.parametrize(
    ("family", "said"),
    [
        ("incompatible-path", r"Try \d+ and \d+ on one route\. (The vehicle|In the)"),
        ("fewest-vehicles", r"Try these requests on one route\. In the"),
        ("reachability", r"must (leave|enter) S = \{\d"),
        ("d-plus", r"Without (\d+) → (\d+), the only way to use \d is \2 → [^.]*\1\. "),
        ("d-minus", r"Without (\d+) → (\d+), the only way to use \d is \2 → [^.]*\1\. "),
        ("infork", r"prong \(arcs to and from the backbone\)"),
    ],
)
def test_a_reason_introduces_what_it_speaks_of(family, said):
    cuts = (cut for seed in range(200, 290) for cut in separated_cuts(family, seed))
    assert re.search(said, words_of(next(cut for cut in cuts if not cut.is_transformed)))


@pytest.mark.parametrize("side", ["%2B", "-"])
def test_a_subtour_cut_typed_as_flow_across_a_border_gets_its_reason(side):
    typed = "cuts?sample=tiny&cuts=none&tab=own&family=typed&check=1&inequality="
    driver = SceneDriver(f"{typed}x(delta{side}({{1,6}}))>=1")
    assert "a vehicle must leave S = {1, 6}" in driver.text
    assert "the same as x({1, 6}) ≤ 1" in driver.text
    assert driver.scene.facts["flow"] == pytest.approx(driver.scene.facts["value"], abs=1e-4)
    instance = driver.context.choices.instance
    for other in ("x(delta+({1,6})) >= 2", "x(delta+({1,6})) - x(1,2) >= 1"):
        assert recognise(instance, parse_inequality(other, instance), ()) is None
