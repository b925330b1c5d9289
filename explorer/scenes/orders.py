"""The Arcs tab for the precedence model, whose rules fix orders instead of removing arcs."""

from engine.precedence.rules import PRECEDENCE_RULES
from engine.runs.events import Orderings, Preprocessed
from explorer.figures.formatting import format_count
from explorer.figures.markdown import escape_markdown
from explorer.figures.orderings import order_matrix
from explorer.figures.tables import rule_table
from explorer.scenes.placeholders import no_relaxation
from explorer.scenes.scene import Context, Note, Picture, Scene, Table

KEY = "orders"


def orders_scene(context: Context) -> Scene:
    """Show which orders of two stops are fixed, and the relaxation's values for the others."""
    root = context.runs.root
    instance = context.choices.instance
    point = root.last(Orderings)
    preprocessed = root.last(Preprocessed)
    if point is None or preprocessed is None:
        return no_relaxation(context, KEY)
    pairs = len(instance.stops) * (len(instance.stops) - 1) // 2
    known = len(point.known_orders)
    undecided = len(point.orders)
    text = (
        f"This model has no arcs. Of its {format_count(pairs, 'pair')} of stops, **{known:,}** "
        f"have a known order, and the rules have found **{pairs - known - undecided:,}** that "
        f"never share a vehicle. The other **{undecided:,}** need a variable. "
        "The matrix shows their LP values."
    )
    notes = [Note("title", "Orders instead of arcs"), Note("text", text)]
    for rule in (
        PRECEDENCE_RULES[e.rule] for e in preprocessed.effects if e.rule in PRECEDENCE_RULES
    ):
        notes.append(
            Note("small", f"**{escape_markdown(rule.title)}.** {escape_markdown(rule.explanation)}")
        )
    below = (
        [Table("The effect of each rule", rule_table(preprocessed.effects))]
        if preprocessed.effects
        else []
    )
    return Scene(
        Picture(KEY, "Orders of the stops", order_matrix(instance, point)), notes, below=below
    )
