"""Scenes for when there is nothing to show yet, each with the way out."""

from engine.methods.dondo import DONDO
from engine.problem.features import ARC_FEATURES, describe
from explorer.figures.markdown import plain
from explorer.figures.relaxation_map import relaxation_map
from explorer.scenes.scene import Button, Change, Context, Note, Picture, Scene
from explorer.scenes.status import run_status
from explorer.state.choices import START, with_method
from explorer.state.sources import open_sample
from sample_data import DEFAULT_SAMPLE


def bare_map(context: Context, key: str) -> Picture:
    return Picture(key, "Map of the stops", relaxation_map(context.choices.instance))


def needs_arcs(context: Context, key: str, why: str = "This method takes no cuts.") -> Scene:
    if beyond := context.choices.instance.features - ARC_FEATURES:
        why = f"This tab is about the arc formulations, and they cannot model {describe(beyond)}."
        sample = Change(settings=dict(START), source=open_sample(DEFAULT_SAMPLE))
        buttons = [Button("Open the classroom sample", sample)]
        if key == "reduction":
            settings = with_method(context.choices.settings, DONDO.name)
            buttons.insert(
                0,
                Button(
                    "Use the precedence model", Change(settings=dict(settings)), is_primary=True
                ),
            )
        others = [Note("usage", "The ALNS, Sectors and Time tabs work for any instance.")] * (
            key == "tree"
        )
        return Scene(bare_map(context, key), [Note("open", plain(why)), *others], buttons)
    settings = with_method(context.choices.settings, START.method)
    change = Change(settings=dict(settings))
    button = Button("Use the two-index formulation", change, is_primary=True)
    return Scene(bare_map(context, key), [Note("open", plain(why))], [button])


def no_relaxation(context: Context, key: str) -> Scene:
    status = run_status(context.runs)
    note = Note("bad" if status.tone == "error" else "small", plain(status.text))
    return Scene(bare_map(context, key), [note])
