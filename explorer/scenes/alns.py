"""How did the ALNS go? Its cost, its temperature and the weights of its operators."""

from engine.heuristics.operators import OPERATORS
from engine.methods.alns import ALNS
from engine.runs.events import Annealing
from explorer.figures.annealing import annealing_curves, operator_weights
from explorer.figures.frame import empty_chart
from explorer.figures.markdown import plain
from explorer.figures.wording import counted
from explorer.scenes.scene import Button, Change, Context, Note, Picture, Scene
from explorer.state.choices import with_method

ITERATIONS = 20_000


def alns_scene(context: Context) -> Scene:
    search, is_alns = context.runs.search, context.choices.in_force.method == ALNS.name
    settings = with_method(context.choices.settings, ALNS.name).replace(iterations=ITERATIONS)
    alone = Change(settings=dict(settings), solve=True)
    controls = (
        [] if is_alns else [Button("Run the ALNS alone", alone, "As the method, for longer.")]
    )
    if not (pulses := search.every(Annealing) if search else []):
        hint = "Press Solve to run the ALNS." if search is None else "This run has no ALNS so far."
        return Scene(Picture("annealing", "No ALNS", empty_chart(hint, "", "")), controls=controls)
    last, part = pulses[-1], "" if is_alns else " of the warm start"
    words = f"{counted(len(pulses), 'sample')}{part}. A dearer plan is accepted with"
    beside: list[Note | Picture] = [
        Note("small", plain(words) + r" probability $e^{-\Delta / T}$.")
    ]
    groups = [OPERATORS[name].group for name, _ in last.weights if name in OPERATORS]
    adaptive = [group for group in dict.fromkeys(groups) if groups.count(group) > 1]
    for group in adaptive:
        figure, about = operator_weights(pulses, group), f"Weights of the {group} operators"
        beside.append(Picture(f"{group}-weights", about, figure, height=0.9 / len(adaptive)))
    for group in sorted(set(groups) - set(adaptive)):
        beside.append(
            Note("small", f"One {group} operator is on, so there is none to weigh it against.")
        )
    picture = Picture("annealing", "Cost and temperature", annealing_curves(pulses))
    return Scene(picture, beside, controls, facts={"iterations": last.iteration})
