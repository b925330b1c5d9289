"""The sidebar of the Compare page, where the usual controls edit one configuration at a time."""

from dataclasses import replace
from typing import Any

import streamlit as st

from engine.errors import InputError
from explorer.state.choices import Choices
from explorer.state.comparison import FEWEST, MOST, Configurations, configurations_of, letter
from explorer.state.workspace import Workspace
from explorer.widgets import controls


class ConfigurationEditor:
    """Stands in for the workspace, to the controls of the settings."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace

    @property
    def configurations(self) -> Configurations:
        return configurations_of(self._workspace.view, self._workspace.choices)

    @property
    def position(self) -> int:
        return min(self._workspace.view.edited, len(self.configurations) - 1)

    @property
    def choices(self) -> Choices:
        return replace(self._workspace.choices, settings=self.configurations[self.position])

    def change_settings(self, **changes: Any) -> None:
        try:
            self._put(self.configurations[self.position].replace(**changes))
        except InputError as error:
            self._workspace.refuse(str(error))

    def copy(self) -> None:
        more = (*self.configurations, self.configurations[self.position])[:MOST]
        self._workspace.change_view(compare=more, edited=len(more) - 1, race=False)

    def remove(self) -> None:
        if len(self.configurations) > FEWEST:
            self._put()

    def _put(self, *settings: Any) -> None:
        every, k = self.configurations, self.position
        self._workspace.change_view(compare=(*every[:k], *settings, *every[k + 1 :]), race=False)


def show_configuration_picker(workspace: Workspace) -> ConfigurationEditor:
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
            disabled=count >= MOST,
            on_click=editor.copy,
        )
        st.button(
            "Drop",
            help="Take this configuration out.",
            disabled=count <= FEWEST,
            on_click=editor.remove,
        )
    return editor
