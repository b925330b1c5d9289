"""The Cuts page: what does this inequality cut off?"""

from explorer.widgets.scene_page import show_scene_page


def cuts_page() -> None:
    """Draw the Cuts page, whose tabs step through cuts and let the visitor try their own."""
    show_scene_page("cuts")
