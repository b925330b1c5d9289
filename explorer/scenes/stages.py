"""The Time tab: the stages of a run, beside its gap curve."""

from engine.runs.events import Stage
from explorer.figures.frame import empty_chart
from explorer.figures.gap_curve import gap_curve
from explorer.figures.stage_bars import stage_bars
from explorer.scenes.scene import Context, Picture, Scene


def time_scene(context: Context) -> Scene:
    """Show how long each stage of the run took."""
    runs = context.runs
    if not any(stage.name != "compile" for stage in runs.main.every(Stage)):
        return Scene(Picture("stages", "No stages", empty_chart("No stage has begun.", "", "")))
    curve = Picture("curve", "Gap curve", gap_curve(runs.search, runs.best_known))
    return Scene(Picture("stages", "The stages of the run", stage_bars(runs.main)), [curve])
