"""Maps each page and tab to the function that builds its scene."""

from collections.abc import Callable

from explorer.scenes.alns import alns_scene
from explorer.scenes.arcs import arcs_scene
from explorer.scenes.big_m import big_m_scene
from explorer.scenes.compare import compare_scene
from explorer.scenes.example import example_scene
from explorer.scenes.gap_closed import gap_closed_scene
from explorer.scenes.lifting import lifting_scene
from explorer.scenes.model import model_scene
from explorer.scenes.orders import orders_scene
from explorer.scenes.own_cut import own_cut_scene
from explorer.scenes.pairs import pairs_scene
from explorer.scenes.preprocessing import is_precedence
from explorer.scenes.routes import routes_scene
from explorer.scenes.scene import Context, Scene
from explorer.scenes.sectors import sectors_scene
from explorer.scenes.solve import solve_scene
from explorer.scenes.stages import time_scene
from explorer.scenes.stepper import stepper_scene
from explorer.scenes.tree import tree_scene
from explorer.scenes.windows import windows_scene


def _arcs_or_orders_scene(context: Context) -> Scene:
    return orders_scene(context) if is_precedence(context) else arcs_scene(context)


SCENES: dict[str, Callable[[Context], Scene]] = {
    "solve": solve_scene,
    "routes": routes_scene,
    "arcs": _arcs_or_orders_scene,
    "windows": windows_scene,
    "pairs": pairs_scene,
    "big-m": big_m_scene,
    "steps": stepper_scene,
    "own": own_cut_scene,
    "lift": lifting_scene,
    "families": gap_closed_scene,
    "example": example_scene,
    "model": model_scene,
    "tree": tree_scene,
    "alns": alns_scene,
    "sectors": sectors_scene,
    "time": time_scene,
    "compare": compare_scene,
}
"""Keyed by tab, or by page where one function serves all the tabs of that page."""


def scene_of(page: str, context: Context) -> Scene:
    """Build the scene of the tab that is open on this page."""
    name = page if page in SCENES else context.view.tab_on(page)
    return SCENES[name](context)
