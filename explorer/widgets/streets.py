"""The switch for street tiles."""

from explorer.state.workspace import Workspace
from explorer.widgets import controls


def show_streets_switch(workspace: Workspace) -> None:
    """Draw the switch that puts a street map under a geographic instance."""
    controls.toggle(
        "Street map",
        "streets",
        workspace.view.streets,
        lambda on: workspace.change_view(streets=on),
        help="Your browser then asks a map server for tiles, which tells that server the area. "
        "It needs the internet. The legs stay straight lines.",
    )
