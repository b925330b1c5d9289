"""The Preprocessing page: why is this arc gone?"""

from explorer.widgets.resources import current_workspace
from explorer.widgets.scene_page import show_scene_page
from explorer.widgets.sidebar import show_sidebar


def preprocessing_page() -> None:
    show_sidebar(current_workspace(), first="Preprocessing")
    show_scene_page("preprocessing")
