"""The sidebar of the Compare page, where the usual controls edit one configuration at a time."""

from dataclasses import replace
from typing import Any

import streamlit as st

from engine.errors import InputError
from explorer.state.choices import Choices
from explorer.state.comparison import (
    MAX_CONFIGURATIONS,
    MIN_CONFIGURATIONS,
    Configurations,
    configurations_of,
    letter,
)
from explorer.state.workspace import Workspace
from explorer.widgets import controls


class ConfigurationEditor:
    """Lets the settings controls edit one configuration of a comparison, and not the workspace."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace

    @property
    def configurations(self) -> Configurations:
        """All configurations of the comparison."""
        return configurations_of(self._workspace.view, self._workspace.choices)

    @property
    def position(self) -> int:
        """The position of the configuration that is being edited."""
        return min(self._workspace.view.edited, len(self.configurations) - 1)

    @property
    def choices(self) -> Choices:
        """The workspace's choices, with the settings of the edited configuration."""
        return replace(self._workspace.choices, settings=self.configurations[self.position])

    def change_settings(self, **changes: Any) -> None:
        """Change the edited configuration. If the change is invalid, show the reason."""
        try:
            self._replace_edited(self.configurations[self.position].replace(**changes))
        except InputError as error:
            self._workspace.refuse(str(error))

    def copy(self) -> None:
        """Append a copy of the edited configuration if there is room, and edit the last one."""
        extended = (*self.configurations, self.configurations[self.position])[:MAX_CONFIGURATIONS]
        self._workspace.change_view(compare=extended, edited=len(extended) - 1, race=False)

    def remove(self) -> None:
        """Remove the edited configuration, unless too few would remain."""
        if len(self.configurations) > MIN_CONFIGURATIONS:
            self._replace_edited()

    def _replace_edited(self, *settings: Any) -> None:
        """Replace the edited configuration by the given ones, which may be none."""
        configurations = list(self.configurations)
        configurations[self.position : self.position + 1] = settings
        self._workspace.change_view(compare=tuple(configurations), race=False)


def show_configuration_picker(workspace: Workspace) -> ConfigurationEditor:
    """Draw the buttons that select, add and drop configurations, and return their editor."""
    editor = ConfigurationEditor(workspace)
    count = len(editor.configurations)
    with st.container(
        horizontal=True, vertical_alignment="bottom", gap="xsmall", key="configurations", wrap=False
    ):
        controls.segments(
            "The configuration to edit",
            "edited",
            {k: letter(k) for k in range(count)},
            editor.position,
            lambda k: workspace.change_view(edited=k),
            width="stretch",
        )
        st.button(
            "Add",
            help="Add a copy of this configuration.",
            disabled=count >= MAX_CONFIGURATIONS,
            on_click=editor.copy,
        )
        st.button(
            "Drop",
            help="Remove this configuration.",
            disabled=count <= MIN_CONFIGURATIONS,
            on_click=editor.remove,
        )
    return editor
