"""Shows why a cut holds: a small figure, a few sentences, and a list of the cases to pick from."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from engine.analysis.reasons.explain import (
    DUMMY_TERMS,
    Evidence,
    added_stop_notes,
    examine,
    explain_cut,
    transformation_note,
)
from engine.analysis.reasons.paths import ONE_VEHICLE
from engine.analysis.reasons.pattern import END, path_text
from engine.analysis.reasons.reason import Crossing, Reason, ShownCut, set_text
from engine.analysis.reasons.route_attempts import Trial
from engine.problem.schedule import schedule_route
from explorer.figures.algebra import write_sum
from explorer.figures.attempt_text import describe_drive, describe_early_start, describe_miss
from explorer.figures.formatting import format_count
from explorer.figures.markdown import escape_markdown
from explorer.figures.reason_figure import draw_attempt, draw_loads, reason_figure
from explorer.figures.sketch import Drawing, draw_sketch
from explorer.scenes.scene import Choice, Control, Facts, Item, Note, Picture, Scene, show

KEY = "reason"
PRONG, CASE = "Prong", "Case"
MAX_WRITTEN_STOPS = 14
MAX_NAMED_STOPS = 7
MAX_WRITTEN_ORDERS = 10**9
BEST_ORDERS = {
    "window": "the least late order",
    "capacity": "the least overloaded order that is on time",
    "ride": "the order that is on time and closest to the limit",
    "duration": "the order that is on time and closest to the limit",
}
PREPROCESSED = (
    "This cut rests on arcs or times that preprocessing ruled out. With the windows as given, no "
    "reason was found among the stops of its own requests."
)


class ShownReason(NamedTuple):
    """The parts that a reason adds to a scene."""

    items: list[Item]
    controls: list[Control]
    facts: Facts


@lru_cache(maxsize=64)
def shown_reason(cut: ShownCut, prong: int, *, is_separated: bool) -> ShownReason:
    """Return the reason of a cut, with the case at the position `prong` drawn.

    `is_separated` says that a separation routine found the cut, which is therefore valid.
    """
    reason = explain_cut(cut)
    position = prong if 0 <= prong < len(reason.cases) else 0
    evidence = examine(cut, reason, position) if reason.cases else None
    sentences = [escape_markdown(reason.text)]
    holds = reason.holds
    if evidence and evidence.case.claim == "impossible" and evidence.trial.verdict != "impossible":
        holds = False
        if is_separated and evidence.trial.verdict == "possible":
            note = transformation_note(cut) if cut.is_transformed else PREPROCESSED
            sentences = [escape_markdown(note)]
            evidence = None
        elif is_separated:
            holds = True  # The separation routine has proven it.
        elif reason.holds:
            sentences = []
    if holds and reason.crossing:
        sentences.append(_describe_crossing(reason.crossing))
    if evidence:
        lead = evidence.case.lead if holds else ""
        sentences += [escape_markdown(lead), _describe_evidence(cut, evidence)]
    sentences += _notes_on_terms(cut, " ".join(sentences))
    heading = "Why it holds." if holds or is_separated else "No reason found."

    items: list[Item] = [_picture(cut, reason, evidence)]
    if any(sentences):
        items.append(Note("text", " ".join(filter(None, [f"**{heading}**", *sentences]))))
    controls: list[Control] = []
    if len(reason.cases) > 1:
        count = len(reason.cases)
        titles = {k: f"{k + 1}/{count}: {case.title}" for k, case in enumerate(reason.cases)}
        label = PRONG if cut.witness.prongs else CASE
        controls.append(Choice("list", label, titles, position, lambda k: show(prong=k), 170))
    return ShownReason(items, controls, _facts(cut, reason, evidence))


@lru_cache(maxsize=64)
def witness_picture(cut: ShownCut) -> Picture:
    """Return the sketch of a cut's witness alone, which does not say whether the cut holds."""
    reason = explain_cut(cut)
    return _picture(cut, reason._replace(loads=None), None)


def case_choice(scene: Scene) -> Choice | None:
    """Return the control with which the cases of a scene's reason are picked, if it has one."""
    choices = (control for control in scene.controls if isinstance(control, Choice))
    return next((choice for choice in choices if choice.label in (PRONG, CASE)), None)


def reason_items(scene: Scene) -> Sequence[Item]:
    """Return the figure of a scene's reason, and the sentences that follow it."""
    keys = [item.key if isinstance(item, Picture) else "" for item in scene.beside]
    return scene.beside[keys.index(KEY) :][:2] if KEY in keys else []


def _notes_on_terms(cut: ShownCut, said: str) -> list[str]:
    """Return the sentences on how to read the cut's terms, except what is `said` already."""
    notes = added_stop_notes(cut)
    if escape_markdown(ONE_VEHICLE) in said:
        notes = [note for note in notes if note != DUMMY_TERMS]
    if cut.is_rewritten:
        stops = set_text({stop for arc in cut.counted for stop in arc})
        notes.append(
            "Each stop is entered once and left once, so your inequality is the same as "
            f"x({stops}) ≤ {cut.limit:g}."
        )
    return [note for note in map(escape_markdown, notes) if note not in said]


def _picture(cut: ShownCut, reason: Reason, evidence: Evidence | None) -> Picture:
    instance = cut.instance
    is_one_of_many = evidence is not None and len(reason.cases) > 1
    picked = list(pairwise(evidence.case.pattern.path)) if evidence and is_one_of_many else []
    sketch = evidence.sketch if evidence else reason.sketch
    parts: list[Drawing] = [draw_sketch(instance, sketch, picked)]
    description = "The stops of the cut in a row, with the flow on its arcs"
    if evidence and evidence.trial.attempt:
        pattern = evidence.case.pattern
        marked = {*pattern.sequence, *pattern.anywhere}
        parts.append(draw_attempt(instance, evidence.trial.attempt, marked, parts[0].height))
        description += ", and the timeline of a route against the time windows"
    elif reason.loads:
        parts.append(draw_loads(reason.loads, parts[0].height))
        description += ", and the load against the capacity"
    return Picture(KEY, description, reason_figure(parts), pixels=round(parts[-1].height))


def _describe_crossing(crossing: Crossing) -> str:
    """Compare the flow that must cross the border of the set with the flow that does."""
    needed = write_sum([crossing.needed]).total
    is_short = crossing.found < crossing.needed - 1e-4
    found = write_sum(
        crossing.flows, is_clear=lambda total: not is_short or total < float(needed)
    ).total
    if found == "0":
        outcome = f"{'but' if is_short else 'and'} this point has **none**"
    elif is_short:
        outcome = f"but the blue arcs carry only **{found}**"
    else:
        outcome = f"and the blue arcs carry **{found}**"
    return f"That takes a flow of **{needed}**, {outcome}."


def _describe_evidence(cut: ShownCut, evidence: Evidence) -> str:
    """Describe the attempt of a case, and what is known about the other orders."""
    instance = cut.instance
    case, trial, _ = evidence
    attempt = trial.attempt
    if attempt is None:
        return escape_markdown(trial.contradiction)
    if case.claim == "quickest":
        if not _is_in_own_units(cut, evidence):
            return describe_drive(instance, attempt)
        start = sum(term.value for term in cut.terms if term.letter != "x")
        early = describe_early_start(instance, start + cut.violation, start)
        return f"{describe_drive(instance, attempt)} {early}"
    if case.claim == "cheapest":
        length = sum(visit.leg for visit in schedule_route(instance, attempt.route))
        return f"Its length is {length:,.2f}."
    nodes = [visit.stop for visit in attempt.visits]
    order = f", {path_text(nodes)}," if len(nodes) <= MAX_WRITTEN_STOPS else ""
    if attempt.miss is None:
        if attempt.detours:
            return f"With the quickest detours between its stops, one order{order} is on time."
        return f"But the route{order.replace(',', '') or ' shown'} is feasible."

    which = "the only order" if trial.orders == 1 else BEST_ORDERS[attempt.miss.kind]
    if not trial.is_best and trial.orders != 1:
        which = "the best order found"
    named = {*case.pattern.sequence, *case.pattern.anywhere}
    if others := sorted(set(attempt.route.stops) - named):
        opening = f"The vehicle must also visit {_listed(others)}. In {which}, it"
    else:
        opening = f"In {which}, the vehicle"
    miss = describe_miss(instance, attempt)
    return f"{opening} {miss} {_other_orders(trial)}".strip()


def _is_in_own_units(cut: ShownCut, evidence: Evidence) -> bool:
    """Return whether the coefficient of a start-time cut is the arrival time of its case."""
    assert evidence.trial.attempt is not None
    _, by, to = evidence.trial.attempt.visits
    return abs(cut.counted[by.stop, to.stop] - to.start) < 0.005


def _listed(stops: list[int]) -> str:
    if len(stops) > MAX_NAMED_STOPS:
        return f"{len(stops)} more stops of these requests"
    *most, last = map(str, stops)
    return f"{', '.join(most)} and {last}" if most else last


def _other_orders(trial: Trial) -> str:
    if trial.verdict == "undecided":
        return "There are too many orders to try them all for this picture."
    if trial.orders is None or trial.orders > MAX_WRITTEN_ORDERS:
        return "Every other order fails too."
    if trial.orders <= 2:
        return "The one other order fails too." if trial.orders == 2 else ""
    return f"The {format_count(trial.orders - 1, 'other order')} fail too."


def _facts(cut: ShownCut, reason: Reason, evidence: Evidence | None) -> Facts:
    facts: dict[str, float | str] = {}
    if cut.witness.prongs:
        facts["prongs"] = len(cut.witness.prongs)
    if reason.cases:
        facts["cases"] = len(reason.cases)
    if reason.crossing:
        facts |= {
            "needed_flow": float(reason.crossing.needed),
            "flow": float(reason.crossing.found),
        }
    if reason.loads:
        load, capacity = float(reason.loads.total), float(reason.loads.capacity)
        facts |= {"load": load, "capacity": capacity}
        if load > capacity:
            facts["miss"] = load - capacity
    if evidence and evidence.case.claim == "quickest" and _is_in_own_units(cut, evidence):
        facts |= {"miss": cut.violation, "missed_stop": evidence.case.pattern.path[-1]}
    if evidence and evidence.trial.verdict == "impossible":
        attempt, orders = evidence.trial.attempt, evidence.trial.orders
        if orders is not None:
            facts["orders"] = orders
        if attempt and attempt.miss:
            stop = attempt.visits[attempt.miss.position].stop
            facts |= {"miss": attempt.miss.amount, "missed_stop": "E" if stop == END else stop}
            if attempt.miss.kind == "capacity":
                facts |= {"load": float(attempt.miss.value), "capacity": float(attempt.miss.limit)}
    return facts
