"""The Search page: where does the time go?"""

from explorer.widgets.resources import current_workspace
from explorer.widgets.run_bar import show_run_bar
from explorer.widgets.scene_page import show_scene_page
from explorer.widgets.sidebar import show_sidebar


def search_page() -> None:
    show_sidebar(current_workspace())
    show_scene_page("search", run_bar=show_run_bar)
