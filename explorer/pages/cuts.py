"""The Cuts page: what does this inequality cut off?"""

from explorer.widgets.scene_page import show_scene_page


def cuts_page() -> None:
    show_scene_page("cuts")
