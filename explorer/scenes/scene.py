"""The parts of a scene, and the context from which a scene is built."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import takewhile
from typing import Any, Literal, NamedTuple

import pandas as pd
import plotly.graph_objects as go

from explorer.figures.formatting import queue_message
from explorer.figures.markdown import escape_lines
from explorer.state.choices import Choices
from explorer.state.result_source import Reply, ResultSource
from explorer.state.runs import Runs
from explorer.state.sources import Source
from explorer.state.view import View

Facts = Mapping[str, float | str]
"""The numbers and words of a scene that a lesson may quote, by name."""
MAX_PROMPT = 110
"""The most characters in a sentence that counts as short."""


class Context(NamedTuple):
    """Everything that a scene is built from."""

    choices: Choices
    """The instance and the settings."""
    view: View
    """What the visitor has selected on the page, such as a tab, a step or a route."""
    runs: Runs
    result_source: ResultSource
    """Computes any further results that the scene needs."""


@dataclass(frozen=True)
class Change:
    """The effect of using a control.

    It can set fields of the view and of the settings, open another instance, and start a search. A
    lesson offers only the controls that change nothing but the view.
    """

    view: Mapping[str, Any] = field(default_factory=dict)
    settings: Mapping[str, Any] = field(default_factory=dict)
    source: Source | None = None
    solve: bool = False

    @property
    def is_of_view(self) -> bool:
        """Whether this changes nothing but the view."""
        return not (self.settings or self.source or self.solve)


def show(**view: Any) -> Change:
    """Return a change that sets these fields of the view."""
    return Change(view)


class Button(NamedTuple):
    """A button that applies a change."""

    label: str
    change: Change | None
    """None disables the button."""
    help: str | None = None
    is_primary: bool = False
    shortcut: str | None = None


class Choice(NamedTuple):
    """A control that selects one of several values."""

    style: Literal["list", "segments", "slider"]
    label: str
    titles: Mapping[Any, str]
    """The label of each value."""
    value: Any
    change: Callable[[Any], Change]
    """Returns the change for a newly selected value."""
    width: int | None = None
    is_beside_tabs: bool = False
    """Whether a page with tabs puts it in their row, which leaves room for the other controls."""


class TextBox(NamedTuple):
    """A box for one line of text. `change` returns the change for a new text."""

    label: str
    value: str
    change: Callable[[str], Change]
    placeholder: str


Control = Button | Choice | TextBox


class Note(NamedTuple):
    """A piece of text in Markdown, with LaTeX between dollar signs.

    With the style "formula" or "large" the text is pure LaTeX, and with "code" it is shown
    literally. "good", "bad" and "open" are boxes for a success, an error and a neutral message. A
    "usage" note explains clicks and controls, so a handout leaves it out.
    """

    style: Literal[
        "title", "text", "small", "usage", "formula", "large", "code", "good", "bad", "open"
    ]
    text: str


class ProgressBar(NamedTuple):
    """A bar that is filled to a share between 0 and 1, with a caption in Markdown."""

    share: float
    text: str


class Picture(NamedTuple):
    """A figure in a scene."""

    key: str
    """Identifies the chart on its page, and names its download."""
    description: str
    """The text for screen readers."""
    figure: go.Figure
    on_click: Callable[[View, Any], Change] | None = None
    """Returns the change for a click, given the view and what the figure says was clicked."""
    height: float = 1.0
    """The height, as a share of the height of the scene."""
    upcoming: tuple[str, go.Figure] | None = None
    """The label of a button, and the figure that pressing it leads to.

    The browser draws that figure at once, without waiting for the server.
    """
    pixels: int | None = None
    """A fixed height in place of the share, for a figure that is laid out in pixels."""


class Table(NamedTuple):
    """A table in a scene, with its title."""

    title: str
    rows: pd.DataFrame
    colours: Sequence[str] = ()
    """The colour of a dot in front of each row, if any."""
    footnote: Note | None = None
    """For the table above a scene, a note on how to read it. It stands below the scene."""


class Details(NamedTuple):
    """Notes that stay folded away until the reader opens them, such as a proof."""

    title: str
    notes: Sequence[Note]


Item = Note | ProgressBar | Picture | Table | Details


@dataclass(frozen=True)
class Scene:
    """The content of one tab: a main picture, the items around it, and its controls."""

    picture: Picture
    beside: Sequence[Item] = ()
    """The items to the right of the picture. Without any, the picture takes the whole width."""
    controls: Sequence[Control] = ()
    above: Table | None = None
    below: Sequence[Table] = ()
    facts: Facts = field(default_factory=dict)


def opening_of(items: Sequence[Item]) -> tuple[int, int]:
    """Return where the opening text of these items starts and ends, as the bounds of a slice.

    It says what the main picture shows or asks for. It runs from the first note or progress bar to
    the end of the first paragraph below the title, with a short sentence that follows directly.
    A sentence that ends in a colon stays with what it introduces.
    """

    def is_paragraph(item: Item) -> bool:
        return isinstance(item, Note) and item.style in ("text", "usage", "good", "bad", "open")

    def is_text(item: Item) -> bool:
        return isinstance(item, Note | ProgressBar)

    start = next((k for k, item in enumerate(items) if is_text(item)), len(items))
    texts = list(takewhile(is_text, items[start:]))
    titles = (k for k, item in enumerate(texts) if isinstance(item, Note) and item.style == "title")
    for k in range(next(titles, 0), len(texts)):
        if is_paragraph(texts[k]):
            match texts[k + 1 : k + 2]:
                case [Note(text=text) as note] if is_paragraph(note) and len(text) <= MAX_PROMPT:
                    return start, start + k + (1 if text.endswith(":") else 2)
            return start, start + k + 1
    return start, start + len(texts)


def waiting_or_error(reply: Reply[Any], activity: str) -> list[Note]:
    """Return a note on why an answer is missing or incomplete, or no note if it is complete.

    `activity` describes the computation while it is running.
    """
    report = reply.report
    if report.error is not None:
        return [Note("bad", escape_lines(report.error))]
    if report.phase == "queued":
        return [Note("small", queue_message(report.place))]
    if report.active:
        return [Note("small", f"{activity}…")]
    return (
        []
        if reply.is_complete
        else [Note("open", "The computation was stopped, or ran out of time.")]
    )
