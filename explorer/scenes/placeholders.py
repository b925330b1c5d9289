"""Scenes for a tab that has nothing to show. Each says why, and what the visitor can do."""

from engine.methods.dondo import DONDO
from engine.problem.features import ARC_FEATURES, describe
from explorer.figures.markdown import escape_lines, escape_markdown
from explorer.figures.relaxation_map import relaxation_map
from explorer.scenes.scene import Button, Change, Context, Note, Picture, Scene
from explorer.scenes.status import run_status
from explorer.state.choices import START, with_method
from explorer.state.sources import open_sample
from sample_data import DEFAULT_SAMPLE


def stops_map(context: Context, key: str) -> Picture:
    """Return a map of the stops, without any arcs."""
    return Picture(key, "Map of the stops", relaxation_map(context.choices.instance))


def needs_arcs(context: Context, key: str, reason: str = "This method does not use cuts.") -> Scene:
    """Return the scene for a tab that needs an arc formulation, when another method is chosen.

    Its buttons switch to a method or an instance for which the tab works. `key` is that of the
    tab's main picture.
    """
    if unsupported := context.choices.instance.features - ARC_FEATURES:
        reason = (
            f"This tab is about the arc formulations, which cannot model {describe(unsupported)}."
        )
        sample = Change(settings=dict(START), source=open_sample(DEFAULT_SAMPLE))
        buttons = [Button("Open the classroom sample", sample)]
        if key == "reduction":
            settings = with_method(context.choices.settings, DONDO.name)
            change = Change(settings=dict(settings))
            buttons.insert(0, Button("Use the precedence model", change, is_primary=True))
        notes = [Note("open", escape_markdown(reason))]
        if key == "tree":
            notes.append(Note("usage", "The ALNS, Sectors and Time tabs work for any instance."))
        return Scene(stops_map(context, key), notes, buttons)
    settings = with_method(context.choices.settings, START.method)
    change = Change(settings=dict(settings))
    button = Button("Use the two-index formulation", change, is_primary=True)
    return Scene(stops_map(context, key), [Note("open", escape_markdown(reason))], [button])


def no_relaxation(context: Context, key: str) -> Scene:
    """Return the scene for a tab whose relaxation is not solved, with the status of the run."""
    status = run_status(context.runs)
    note = Note("bad" if status.tone == "error" else "small", escape_lines(status.text))
    return Scene(stops_map(context, key), [note])
