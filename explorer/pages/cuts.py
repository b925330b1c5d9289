"""The Cuts page: what does this inequality cut off?"""

from explorer.widgets.resources import current_workspace
from explorer.widgets.scene_page import show_scene_page
from explorer.widgets.sidebar import show_sidebar


def cuts_page() -> None:
    show_sidebar(current_workspace(), first="Cuts")
    show_scene_page("cuts")
