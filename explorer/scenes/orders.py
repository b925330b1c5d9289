"""What do the rules of the precedence model do, which has no arcs to remove?"""

from engine.precedence.rules import PRECEDENCE_RULES
from engine.runs.events import Orderings, Preprocessed
from explorer.figures.markdown import plain
from explorer.figures.orderings import order_matrix
from explorer.figures.tables import rule_table
from explorer.figures.wording import counted
from explorer.scenes.obstacles import no_relaxation
from explorer.scenes.scene import Context, Note, Picture, Scene, Table

KEY = "orders"


def orders_scene(context: Context) -> Scene:
    root, instance = context.runs.root, context.choices.instance
    if (point := root.last(Orderings)) is None or (done := root.last(Preprocessed)) is None:
        return no_relaxation(context, KEY)
    pairs = len(instance.stops) * (len(instance.stops) - 1) // 2
    known, undecided = len(point.known_orders), len(point.orders)
    words = (
        f"This model has no arcs. Of its {counted(pairs, 'pair')} of stops, **{known:,}** "
        f"have a known order, and **{pairs - known - undecided:,}** never share a vehicle. The "
        f"other **{undecided:,}** need a variable, whose value in the relaxation is shown."
    )
    notes = [Note("title", "Orders in place of arcs"), Note("text", words)]
    for rule in (PRECEDENCE_RULES[e.rule] for e in done.effects if e.rule in PRECEDENCE_RULES):
        notes.append(Note("small", f"**{plain(rule.title)}.** {plain(rule.explanation)}"))
    below = [Table("What each rule did", rule_table(done.effects))] if done.effects else []
    return Scene(
        Picture(KEY, "Orders of the stops", order_matrix(instance, point)), notes, below=below
    )
