"""Draws the parts of a scene, and passes on what the visitor does with them."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import streamlit as st

from explorer.figures.markdown import escape_markdown
from explorer.figures.table_html import table_html
from explorer.scenes.scene import (
    Button,
    Change,
    Choice,
    Control,
    Details,
    Item,
    Note,
    Picture,
    ProgressBar,
    Scene,
    Table,
    opening_of,
)
from explorer.state.view import View
from explorer.widgets import controls
from explorer.widgets.chart import show_chart
from explorer.widgets.table import download_table, show_table

_SUM_OF_ARCS = re.compile(r"\bx\((?:[^()]|\([^()]*\))*\)")
_GAP = re.compile(r"\\q?quad")
_BEFORE_LAST_NUMBER = re.compile(r"(?<= )(=|\\ge) (?=-?[\d./]+,?\s*$)")
_IN_LESSONS = {"Back": "Earlier", "Next": "Later", "Next point": "Skip the round"}
_BOXES = {"good": st.success, "bad": st.error, "open": st.info}


@dataclass(frozen=True)
class SceneRenderer:
    """Draws scenes. `view` returns the current view, and `apply` carries out a visitor's change."""

    name: str
    """The name of the instance, for the names of downloaded files."""
    height: str
    """The height of the scene, as a CSS length."""
    view: Callable[[], View]
    apply: Callable[[Change], None]
    streets: bool = False
    is_in_lesson: bool = False
    """A lesson has its own Next, so the scene's buttons must not look or read like it."""

    def scene(self, scene: Scene, shares: Sequence[int] = (53, 47)) -> None:
        """Draw all of a scene except its controls, which a page puts where it has room.

        `shares` are the relative widths of the picture and of the column beside it.
        """
        with st.container(key="above", gap="xsmall"):
            if scene.above:
                st.html(table_html(scene.above.rows, scene.above.colours))
        with st.container(key="scene"):
            if scene.beside:
                left, right = st.columns(shares, gap="medium")
                with left:
                    self.picture(scene.picture)
                with right:
                    self.beside(scene.beside)
            else:
                self.picture(scene.picture)
        with st.container(key="footnote"):
            if scene.above and scene.above.footnote:
                show_note(scene.above.footnote)
        self.tables(scene.below)
        if scene.above:
            download_table("Download the top table", scene.above.rows, f"{self.name}-summary")

    def beside(self, items: Sequence[Item]) -> None:
        """Draw the notes, tables and small pictures that stand beside the main picture.

        On a phone, the opening text comes before the main picture, and the other items after it.
        """
        start, end = opening_of(items)
        parts = {"leading": items[:start], "opening": items[start:end], "rest": items[end:]}
        with st.container(key="beside", gap="xsmall"):
            for key, part in parts.items():
                with st.container(key=key, gap="xsmall"):
                    for item in part:
                        self._item(item)

    def _item(self, item: Item) -> None:
        if isinstance(item, Picture):
            self.picture(item)
        elif isinstance(item, Table):
            st.subheader(escape_markdown(item.title), anchor=False)
            show_table(item.rows, f"{self.name}-table")
        elif isinstance(item, ProgressBar):
            st.progress(min(max(item.share, 0.0), 1.0), item.text)
        elif isinstance(item, Details):
            # The browser would lay out the notes at every step, so they are sent only when open.
            title = escape_markdown(item.title)
            folded = st.expander(title, key=_key(item.title), on_change="rerun")
            if folded.open:
                with folded:
                    for note in item.notes:
                        show_note(note)
        else:
            show_note(item)

    def picture(self, picture: Picture) -> None:
        """Draw a figure, and pass clicks on it to the picture's handler."""

        def pick(what: Any) -> None:
            if picture.on_click is not None:
                self.apply(picture.on_click(self.view(), what))

        upcoming = None
        if picture.upcoming:
            button_label, figure = picture.upcoming
            upcoming = (_key(button_label), figure)
        height = f"calc({picture.height} * {self.height})"
        if picture.pixels is not None:
            height = f"calc({picture.pixels}px * var(--type))"
        show_chart(
            picture.figure,
            key=picture.key,
            description=picture.description,
            file_name=f"{self.name}-{picture.key}",
            height=height,
            on_pick=pick if picture.on_click else None,
            upcoming=upcoming,
            streets=self.streets,
        )

    def tables(self, tables: Sequence[Table]) -> None:
        """Draw the tables below the picture, each with its title and a download button."""
        with st.container(key="tables"):
            for number, table in enumerate(tables, 1):
                st.subheader(escape_markdown(table.title), anchor=False)
                show_table(table.rows, f"{self.name}-table-{number}", table.colours)

    def controls(self, items: Sequence[Control]) -> None:
        """Draw the controls in the current container, which should be a row."""
        for item in items:
            if isinstance(item, Button):
                self._button(item)
                continue

            def change(value: Any, item: Any = item) -> None:
                self.apply(item.change(value))

            name = _key(item.label)
            no_label = {"label_visibility": "collapsed"}
            if not isinstance(item, Choice):
                controls.text(
                    item.label, name, item.value, change, placeholder=item.placeholder, **no_label
                )
            elif item.style == "list":
                controls.select(
                    item.label,
                    name,
                    item.titles,
                    item.value,
                    change,
                    width=item.width or "stretch",
                    **no_label,
                )
            elif item.style == "segments":
                controls.segments(item.label, name, item.titles, item.value, change, **no_label)
            else:
                controls.slider(item.label, name, item.titles, item.value, change, **no_label)

    def _button(self, button: Button) -> None:
        st.button(
            _IN_LESSONS.get(button.label, button.label) if self.is_in_lesson else button.label,
            key=_key(button.label),
            type="primary" if button.is_primary and not self.is_in_lesson else "secondary",
            help=button.help,
            shortcut=button.shortcut,
            disabled=button.change is None,
            on_click=self.apply,
            args=(button.change or Change(),),
        )


def _key(label: str) -> str:
    return f"scene-{label}"


def show_note(note: Note) -> None:
    """Draw a note in the style that it asks for."""
    if note.style in _BOXES:
        _BOXES[note.style](note.text)
    elif note.style in ("small", "usage"):
        st.caption(note.text)
    elif note.style == "title":
        st.subheader(note.text, anchor=False)
    elif note.style == "code":
        st.code(note.text, language=None, wrap_lines=True)
    elif note.style == "large":
        st.markdown(rf"$\Large \boldsymbol{{{note.text}}}$")
    elif note.style == "formula":
        show_formula(note.text)
    else:
        st.markdown(note.text)


def show_formula(latex: str) -> None:
    """Draw LaTeX as inline mathematics, which breaks into lines where it is too wide."""
    pieces = _pieces(" ".join(latex.split()))
    st.markdown(" ".join(rf"$\displaystyle {part.strip()}\quad$" for part in pieces))


def _pieces(latex: str) -> list[str]:
    """Split a formula from its conditions, so that they may go on separate lines.

    A line does not end inside a sum of arcs, or just before the number on the right side.
    """
    if r"\begin" in latex:
        return [latex]
    unbroken = _SUM_OF_ARCS.sub(r"{\g<0>}", latex).replace(r"\le ", r"\le\nobreak ")
    return [_BEFORE_LAST_NUMBER.sub(r"\1\\nobreak ", piece) for piece in _GAP.split(unbroken)]
