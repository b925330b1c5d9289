"""The Preprocessing page: why is this arc gone?"""

from explorer.widgets.scene_page import show_scene_page


def preprocessing_page() -> None:
    """Draw the Preprocessing page, whose tabs explain what each rule removed or tightened."""
    show_scene_page("preprocessing")
