"""The Search page: where does the time go?"""

from explorer.widgets.run_bar import show_run_bar
from explorer.widgets.scene_page import show_scene_page


def search_page() -> None:
    """Draw the Search page, with the Solve and Stop buttons beside its tabs."""
    show_scene_page("search", run_bar=show_run_bar)
