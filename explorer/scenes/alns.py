"""The ALNS tab: the costs, the temperature and the operator weights of a run."""

from engine.alns.operators import OPERATORS
from engine.methods.alns import ALNS
from engine.runs.events import Annealing
from explorer.figures.alns_curves import annealing_curves, operator_weights
from explorer.figures.formatting import format_count
from explorer.figures.frame import empty_chart
from explorer.figures.markdown import escape_markdown
from explorer.scenes.scene import Button, Change, Context, Note, Picture, Scene
from explorer.state.choices import with_method

ITERATIONS = 20_000


def alns_scene(context: Context) -> Scene:
    """Show the progress of the ALNS, whether it ran as the method or as the warm start."""
    search = context.runs.search
    is_alns = context.choices.resolved_settings.method == ALNS.name
    settings = with_method(context.choices.settings, ALNS.name).replace(iterations=ITERATIONS)
    run_alone = Change(settings=dict(settings), solve=True)
    controls = []
    if not is_alns:
        tooltip = "Selects the ALNS as the method, and runs it for more iterations."
        controls.append(Button("Run the ALNS alone", run_alone, tooltip))
    samples = search.every(Annealing) if search else []
    if not samples:
        hint = (
            "Press Solve to run the ALNS." if search is None else "This run has not used the ALNS."
        )
        return Scene(Picture("annealing", "No ALNS", empty_chart(hint, "", "")), controls=controls)
    last = samples[-1]
    part = "" if is_alns else " of the warm start"
    text = f"{format_count(len(samples), 'sample')}{part}. A worse plan is accepted with"
    beside: list[Note | Picture] = [
        Note("small", escape_markdown(text) + r" probability $e^{-\Delta / T}$.")
    ]
    groups = [OPERATORS[name].group for name, _ in last.weights if name in OPERATORS]
    adaptive = [group for group in dict.fromkeys(groups) if groups.count(group) > 1]
    for group in adaptive:
        figure = operator_weights(samples, group)
        description = f"Weights of the {group} operators"
        beside.append(Picture(f"{group}-weights", description, figure, height=0.9 / len(adaptive)))
    for group in sorted(set(groups) - set(adaptive)):
        beside.append(Note("small", f"Only one {group} operator is on, so it is always selected."))
    picture = Picture("annealing", "Cost and temperature", annealing_curves(samples))
    return Scene(picture, beside, controls, facts={"iterations": last.iteration})
