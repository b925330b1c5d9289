"""Scenes for when there is nothing to show yet, each with the way out."""

from engine.problem.features import ARC_FEATURES, describe
from explorer.figures.markdown import plain
from explorer.figures.relaxation_map import relaxation_map
from explorer.scenes.scene import Button, Change, Context, Note, Picture, Scene
from explorer.scenes.status import run_status
from explorer.state.choices import START, with_method


def bare_map(context: Context, key: str) -> Picture:
    return Picture(key, "Map of the stops", relaxation_map(context.choices.instance))


def needs_arcs(context: Context, key: str, why: str = "This method takes no cuts.") -> Scene:
    if beyond := context.choices.instance.features - ARC_FEATURES:
        why = f"This tab is about the arc formulations, and they cannot model {describe(beyond)}."
        return Scene(bare_map(context, key), [Note("open", plain(why))])
    settings = with_method(context.choices.settings, START.method)
    change = Change(settings=dict(settings))
    button = Button("Use the two-index formulation", change, is_primary=True)
    return Scene(bare_map(context, key), [Note("open", plain(why))], [button])


def no_relaxation(context: Context, key: str) -> Scene:
    status = run_status(context.runs)
    note = Note("bad" if status.tone == "error" else "small", plain(status.text))
    return Scene(bare_map(context, key), [note])
