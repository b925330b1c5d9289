"""The Model tab: the chosen model group by group, in general and at one stop of the instance."""

from collections.abc import Iterable, Sequence
from typing import Any

from engine.analysis.listed_constraints import ListedConstraint
from engine.analysis.model_listing import AtStop, ModelListing, model_listing
from engine.methods.registry import METHODS
from engine.registry.algebra import ConstraintGroup, Symbol, symbols_of
from explorer.figures.constraint_latex import constraint_latex
from explorer.figures.constraint_map import constraint_map
from explorer.figures.formatting import format_cost, format_count
from explorer.figures.markdown import escape_markdown
from explorer.scenes.placeholders import needs_arcs, stops_map
from explorer.scenes.scene import (
    Change,
    Choice,
    Context,
    Details,
    Item,
    Note,
    Picture,
    Scene,
    show,
    waiting_or_error,
)
from explorer.state.view import View

KEY = "model-map"
MAX_SHOWN = 3
"""Any further constraints at the stop are folded away."""
MAX_SHOWN_SYMBOLS = 5
"""A longer list is folded away, so that the constraints stay on the screen."""
MAX_QUICK_STOPS = 30
REQUEST_SYMBOLS = ("y_{rk}", "Y_{rv}", r"|F \cap T|")
"""A constraint with one of these symbols shows the numbers of requests."""


def model_scene(context: Context) -> Scene:
    """Show one group of constraints: its formula, and its constraints at the selected stop."""
    choices, view = context.choices, context.view
    instance = choices.instance
    method = METHODS[choices.resolved_settings.method]
    groups = method.algebra(instance, choices.resolved_settings)
    if not groups:
        return needs_arcs(context, KEY, "This method is a heuristic, so it has no model to show.")
    group = next((each for each in groups if each.name == view.group), groups[0])
    stop = view.stop if view.stop in instance.stops else instance.stops[0]
    settings = choices.relaxation_settings
    reply = context.result_source.ask(
        model_listing,
        instance,
        settings,
        seconds=settings.time_limit,
        kind="quick" if len(instance.stops) <= MAX_QUICK_STOPS else "survey",
    )

    items: list[Item] = [*_unknown_group_notes(view.group, groups), *_general_notes(group)]
    facts: dict[str, float | str] = {
        "group": group.title,
        "groups": len(groups),
        "in_bound": group.in_bound,
        "stop": stop,
    }
    if (listing := reply.value) is None:
        picture = stops_map(context, KEY)
        items += waiting_or_error(reply, "Building the model and solving its relaxation")
    else:
        at_stop = listing.groups[group.name].at_stop[stop]
        shown = at_stop.constraints[: _number_shown(group)]
        arcs = dict.fromkeys(arc for each in shown for arc in each.arcs)

        def pick(_: View, clicked: Any) -> Change:
            return show(stop=clicked) if clicked in instance.stops else Change()

        description = f"The LP point, with the arcs of the constraints at stop {stop}"
        figure = constraint_map(instance, listing.flow, stop, arcs)
        picture = Picture(KEY, description, figure, pick)
        items += _stop_items(listing, group, stop, at_stop)
        facts |= _facts(listing, group, stop)
    items.append(Details(f"The whole model: {method.title}", _whole_model_notes(groups, listing)))
    titles = {each.name: each.title for each in groups}
    stops = {each: f"Stop {each}" for each in instance.stops}
    controls = [
        Choice("list", "Constraints", titles, group.name, lambda name: show(group=name), 360),
        Choice("list", "Stop", stops, stop, lambda each: show(stop=each), 150),
    ]
    return Scene(picture, items, controls, facts=facts)


def _number_shown(group: ConstraintGroup) -> int:
    """A lazy constraint has many arcs, which the map could not tell from those of a second one."""
    return 1 if group.lazy else MAX_SHOWN


def _unknown_group_notes(name: str | None, groups: Sequence[ConstraintGroup]) -> list[Note]:
    names = [group.name for group in groups]
    if name is None or name in names:
        return []
    text = (
        f'This model has no group of constraints called "{name[:40]}", so its objective is shown. '
        f"Its groups are: {', '.join(names)}."
    )
    return [Note("open", escape_markdown(text))]


def _general_notes(group: ConstraintGroup) -> list[Item]:
    """Return what holds for every instance: the formula, its meaning, its symbols and its mark."""
    symbols = Note("small", _symbol_list(group.symbols))
    is_long = len(group.symbols) > MAX_SHOWN_SYMBOLS
    mark = group.mark[0].lower() + group.mark[1:]
    return [
        Note("title", escape_markdown(group.title)),
        Note("text", group.meaning),
        Note("formula", group.latex),
        Details("What the symbols mean", [symbols]) if is_long else symbols,
        Note("text", f"This group is **{mark}**. {group.mark_reason}".strip()),
    ]


def _symbol_list(symbols: Iterable[Symbol]) -> str:
    return "  \n".join(symbol.definition for symbol in symbols)


def _stop_items(
    listing: ModelListing, group: ConstraintGroup, stop: int, at_stop: AtStop
) -> list[Item]:
    """Return the group's constraints at the stop, with their values at the LP point."""
    is_global = listing.groups[group.name].is_global and not group.lazy
    where = "In this instance" if is_global else f"At stop {stop}"
    items: list[Item] = [Note("text", f"**{where}.** {_summary(listing, group, stop)}")]
    shown = _number_shown(group)
    items += _formulas(at_stop.constraints[:shown])
    remarks = [escape_markdown(remark) for remark in listing.remarks]
    if at_stop.constraints:
        remarks.insert(
            0,
            "Below each variable is its value at the LP point: the optimal solution of the "
            f"relaxation without cuts, which costs {format_cost(listing.bound)}.",
        )
    if remarks:
        items.append(Note("small", " ".join(remarks)))
    if further := at_stop.constraints[shown:]:
        title = f"{len(further)} more {where.lower()}"
        if at_stop.total > len(at_stop.constraints):
            title += f", out of {at_stop.total - shown:,}"
        items.append(Details(title, _formulas(further)))
    return [*items, Note("usage", "Click a stop on the map to see its constraints.")]


def _formulas(constraints: Iterable[ListedConstraint]) -> list[Note]:
    return [Note("formula", constraint_latex(constraint)) for constraint in constraints]


def _summary(listing: ModelListing, group: ConstraintGroup, stop: int) -> str:
    """Say which constraints are listed for the stop, and how many the model has."""
    listed = listing.groups[group.name]
    here = listed.at_stop[stop]
    if group.name == "objective":
        text = "These terms are part of the objective."
    elif group.lazy:
        text = _lazy_summary(here)
    elif not here.total:
        text = "The model needs none of these constraints here."
        if listed.size is None:
            text = "This decides which variables the model has, so it needs no constraints."
    elif group.in_bound == "relaxed":
        verb = "is" if here.violated == 1 else "are"
        text = f"Of the {format_count(here.total, 'variable')}, {here.violated} {verb} fractional."
    elif group.bounds and not group.constraints:
        text = "The model has these bounds."
    else:
        text = f"The whole model has {format_count(listed.size or 0, 'constraint')} of this kind."
    names_requests = any(symbol.latex in REQUEST_SYMBOLS for symbol in group.symbols)
    if names_requests and here.total and not listed.is_global:
        text += f" Stop {stop} belongs to request {listing.request_numbers[stop]}."
    return text


def _lazy_summary(here: AtStop) -> str:
    text = "There are too many of these constraints to write them all down. "
    if here.violated:
        return text + "The LP point violates the one below."
    text += "No violated one was found here."
    return text + " The one below is satisfied." if here.total else text


def _whole_model_notes(
    groups: Sequence[ConstraintGroup], listing: ModelListing | None
) -> list[Note]:
    notes = []
    if listing is not None:
        notes.append(Note("text", f"Its LP bound is {format_cost(listing.bound)}."))
    for group in groups:
        notes.append(Note("text", f"**{escape_markdown(group.title)}.** {group.mark}."))
        notes.append(Note("formula", group.latex))
    return [*notes, Note("text", "**Symbols**"), Note("small", _symbol_list(symbols_of(groups)))]


def _facts(listing: ModelListing, group: ConstraintGroup, stop: int) -> dict[str, float | str]:
    size = listing.groups[group.name].size
    here = listing.groups[group.name].at_stop[stop]
    facts: dict[str, float | str] = {
        "lp_bound": listing.bound,
        "at_stop": here.total,
        "violated": here.violated,
        "tight": here.tight,
    }
    if size is not None:
        facts["group_size"] = size
    if "windows" in listing.groups:
        facts |= _window_facts(listing.groups["windows"].at_stop[stop].constraints)
    if group.name == "time" and here.constraints:
        facts |= _time_facts(here.constraints[0])
    return facts


def _window_facts(constraints: Sequence[ListedConstraint]) -> dict[str, float | str]:
    """Return a stop's hard window and its start of service. Soft windows have no such facts."""
    if len(constraints) != 1:
        return {}
    (window,) = constraints
    opens, start, closes = window.values[:1] * 3 if window.sign == "=" else window.values
    return {"opens": opens, "start": start, "closes": closes}


def _time_facts(constraint: ListedConstraint) -> dict[str, float | str]:
    """Return the arc, the flow, the time and the big M of an MTZ constraint on an arc."""
    right = constraint.sides[1]
    for switch in right:
        if switch.is_complement and switch.arc is not None:
            return {
                "tail": switch.arc[0],
                "head": switch.arc[1],
                "flow": switch.value,
                "big_m": -switch.weight,
                "travel": sum(addend.weight for addend in right if not addend.variable),
            }
    return {}
