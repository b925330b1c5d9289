"""The Preprocessing page: why is this arc gone?"""

from explorer.widgets.scene_page import show_scene_page


def preprocessing_page() -> None:
    show_scene_page("preprocessing")
