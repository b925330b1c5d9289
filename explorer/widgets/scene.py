"""Draws the parts of a scene, and passes on what the visitor does with them."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import streamlit as st

from explorer.figures.markdown import plain
from explorer.figures.table_html import table_html
from explorer.scenes.scene import (
    Button,
    Change,
    Choice,
    Control,
    Item,
    Note,
    Picture,
    Progress,
    Scene,
    Table,
)
from explorer.state.view import View
from explorer.widgets import controls
from explorer.widgets.chart import show_chart
from explorer.widgets.table import download_table, show_table

_SUM_OF_ARCS = re.compile(r"\bx\((?:[^()]|\([^()]*\))*\)")
_BOXES = {"good": st.success, "bad": st.error, "open": st.info}


@dataclass(frozen=True)
class Painter:
    name: str
    """Of the instance, for the names of downloads."""
    height: str
    """Of the scene, as a CSS length."""
    view: Callable[[], View]
    apply: Callable[[Change], None]
    streets: bool = False

    def scene(self, scene: Scene, shares: Sequence[int] = (53, 47)) -> None:
        """All but its controls, which a page puts where it has room."""
        with st.container(key="above", gap="xsmall"):
            if scene.above:
                st.html(table_html(scene.above.rows, scene.above.colours))
        left, right = st.columns(shares, gap="medium") if scene.beside else (st.container(), None)
        with left:
            self.picture(scene.picture)
        if right is not None:
            with right:
                self.beside(scene.beside)
        self.tables(scene.below)
        if scene.above:
            download_table("Download the top table", scene.above.rows, f"{self.name}-summary")

    def beside(self, items: Sequence[Item]) -> None:
        with st.container(key="beside", gap="xsmall"):
            for item in items:
                if isinstance(item, Picture):
                    self.picture(item)
                elif isinstance(item, Table):
                    st.subheader(plain(item.title), anchor=False)
                    show_table(item.rows, f"{self.name}-table")
                elif isinstance(item, Progress):
                    st.progress(min(max(item.share, 0.0), 1.0), item.text)
                else:
                    show_note(item)

    def picture(self, picture: Picture) -> None:
        def pick(what: Any) -> None:
            if picture.on_click is not None:
                self.apply(picture.on_click(self.view(), what))

        show_chart(
            picture.figure,
            key=picture.key,
            description=picture.description,
            file_name=f"{self.name}-{picture.key}",
            height=f"calc({picture.height} * {self.height})",
            on_pick=pick if picture.on_click else None,
            upcoming=picture.upcoming and (_key(picture.upcoming[0]), picture.upcoming[1]),
            streets=self.streets,
        )

    def tables(self, tables: Sequence[Table]) -> None:
        with st.container(key="tables"):
            for number, table in enumerate(tables, 1):
                st.subheader(plain(table.title), anchor=False)
                show_table(table.rows, f"{self.name}-table-{number}", table.colours)

    def controls(self, items: Sequence[Control]) -> None:
        """In the current container, which should be a row."""
        for item in items:
            if isinstance(item, Button):
                self._button(item)
                continue

            def change(value: Any, item: Any = item) -> None:
                self.apply(item.change(value))

            name, bare = _key(item.label), {"label_visibility": "collapsed"}
            if not isinstance(item, Choice):
                controls.text(
                    item.label, name, item.value, change, placeholder=item.placeholder, **bare
                )
            elif item.look == "list":
                controls.select(
                    item.label,
                    name,
                    item.titles,
                    item.value,
                    change,
                    width=item.width or "stretch",
                    **bare,
                )
            elif item.look == "segments":
                controls.segments(item.label, name, item.titles, item.value, change, **bare)
            else:
                controls.slider(item.label, name, item.titles, item.value, change, **bare)

    def _button(self, button: Button) -> None:
        st.button(
            button.label,
            key=_key(button.label),
            type="primary" if button.is_primary else "secondary",
            help=button.help,
            shortcut=button.shortcut,
            disabled=button.change is None,
            on_click=self.apply,
            args=(button.change or Change(),),
        )


def _key(label: str) -> str:
    return f"scene-{label}"


def show_note(note: Note) -> None:
    if note.look in _BOXES:
        _BOXES[note.look](note.text)
    elif note.look in ("small", "usage"):
        st.caption(note.text)
    elif note.look == "title":
        st.subheader(note.text, anchor=False)
    elif note.look == "code":
        st.code(note.text, language=None, wrap_lines=True)
    elif note.look == "large":
        st.markdown(rf"$\Large \boldsymbol{{{note.text}}}$")
    elif note.look == "formula":
        # Inline mathematics breaks into lines where it is too wide. A display would be cut off.
        st.markdown(
            " ".join(rf"$\displaystyle {part.strip()}\quad$" for part in _pieces(note.text))
        )
    else:
        st.markdown(note.text)


def _pieces(latex: str) -> list[str]:
    """A formula and its conditions, which may go on separate lines."""
    if r"\begin" in latex:
        return [latex]
    unbroken = _SUM_OF_ARCS.sub(r"{\g<0>}", latex).replace(r"\le ", r"\le\nobreak ")
    return unbroken.split(r"\quad")
