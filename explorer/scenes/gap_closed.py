"""The tab that shows how much of the gap each cut family closes on this instance."""

import pandas as pd

from engine.analysis.family_bounds import FamilyBounds, family_bounds
from engine.cuts.registry import FAMILIES
from explorer.figures.family_bars import family_bars
from explorer.figures.formatting import Share, format_cost
from explorer.figures.frame import empty_chart
from explorer.figures.markdown import escape_markdown
from explorer.scenes.placeholders import needs_arcs
from explorer.scenes.scene import (
    Context,
    Note,
    Picture,
    Scene,
    Table,
    waiting_or_error,
)


def gap_closed_scene(context: Context) -> Scene:
    """Show the gain in the bound with each family alone, and the loss without it."""
    choices = context.choices
    key = "family-bars"
    if not choices.takes_cuts:
        return needs_arcs(context, key)
    settings = choices.relaxation_settings.replace(cuts=(), single_cuts=False)
    reply = context.result_source.follow(
        family_bounds, choices.instance, settings, seconds=settings.time_limit
    )
    notes = [Note("title", "Gap closed by each family")]
    bounds = reply.value
    if bounds is None:
        picture = Picture(key, "No bounds yet", empty_chart("", "", ""))
        return Scene(picture, [*notes, *waiting_or_error(reply, "Solving with every family")])

    best = context.runs.best_known
    rise = bounds.together - bounds.lp
    gap = best.gap_above(bounds.lp) if best else None
    facts: dict[str, float] = {"together": bounds.together}
    text = (
        f"The LP bound is **{format_cost(bounds.lp)}**. "
        f"All families together reach **{format_cost(bounds.together)}**"
    )
    if best and gap:
        target = (
            f"{'the optimum' if best.proven else 'the best plan known'}, {format_cost(best.cost)}"
        )
        text += f", which is **{escape_markdown(str(Share(rise / gap)))}** of the way to {target}."
        facts |= {
            f"closed_by_{n.replace('-', '_')}": Share((b - bounds.lp) / gap)
            for n, b in bounds.alone.items()
        }
    else:
        text += ". The bars are in units of cost."
    done = f"{len(bounds.alone)} of {len(bounds.families)} families done"
    notes += [
        Note("text", text),
        Note("text", "**Alone:** how far the bound rises when only this family is on."),
        Note(
            "text",
            "**Without it:** how far the bound falls when only this family is off. "
            "The loss is small or zero if other families can replace it.",
        ),
        Note(
            "small",
            "The solver's own cuts and presolve are off. Most separation is heuristic, "
            "and the loop ends when the bound stalls, so a loss can be slightly negative.",
        ),
        *waiting_or_error(reply, done),
    ]
    picture = Picture(key, "Gap closed by each family", family_bars(bounds, gap))
    return Scene(picture, notes, below=[_bound_table(bounds)], facts=facts)


def _bound_table(bounds: FamilyBounds) -> Table:
    rows = [(FAMILIES[n].title, bounds.alone[n], bounds.left_out[n]) for n in bounds.alone]
    return Table("The bounds", pd.DataFrame(rows, columns=["Family", "Alone", "Without it"]))
