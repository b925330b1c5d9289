"""What a scene is made from, and what it is made of."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import pandas as pd
import plotly.graph_objects as go

from explorer.figures.markdown import plain
from explorer.figures.wording import waiting
from explorer.state.choices import Choices
from explorer.state.lab import Lab, Reply
from explorer.state.runs import Runs
from explorer.state.sources import Source
from explorer.state.view import View

Facts = Mapping[str, float | str]
"""What a lesson may quote of a scene, by name."""


class Context(NamedTuple):
    choices: Choices
    view: View
    runs: Runs
    lab: Lab


@dataclass(frozen=True)
class Change:
    """What a control does. A lesson offers only those that change nothing but the view."""

    view: Mapping[str, Any] = field(default_factory=dict)
    settings: Mapping[str, Any] = field(default_factory=dict)
    source: Source | None = None
    solve: bool = False

    @property
    def is_of_view(self) -> bool:
        return not (self.settings or self.source or self.solve)


def show(**view: Any) -> Change:
    return Change(view)


class Button(NamedTuple):
    label: str
    change: Change | None
    """None disables it."""
    help: str | None = None
    is_primary: bool = False
    shortcut: str | None = None


class Choice(NamedTuple):
    look: Literal["list", "segments", "slider"]
    label: str
    titles: Mapping[Any, str]
    value: Any
    change: Callable[[Any], Change]
    width: int | None = None


class TextBox(NamedTuple):
    label: str
    value: str
    change: Callable[[str], Change]
    placeholder: str


Control = Button | Choice | TextBox


class Note(NamedTuple):
    """Markdown, with LaTeX between dollars. The last three looks are boxes for a verdict.

    A note on "usage" is about clicks and controls, so a handout leaves it out.
    """

    look: Literal[
        "title", "text", "small", "usage", "formula", "large", "code", "good", "bad", "open"
    ]
    text: str


class Progress(NamedTuple):
    share: float
    text: str


class Picture(NamedTuple):
    key: str
    description: str
    figure: go.Figure
    on_click: Callable[[View, Any], Change] | None = None
    height: float = 1.0
    """As a share of the height of the scene."""
    upcoming: tuple[str, go.Figure] | None = None
    """A button's label, and the figure after it. The browser draws that without waiting for us."""


class Table(NamedTuple):
    title: str
    rows: pd.DataFrame
    colours: Sequence[str] = ()
    """Of a dot in front of each row."""


Item = Note | Progress | Picture | Table


@dataclass(frozen=True)
class Scene:
    picture: Picture
    beside: Sequence[Item] = ()
    """With nothing beside it, the picture takes the whole width."""
    controls: Sequence[Control] = ()
    above: Table | None = None
    below: Sequence[Table] = ()
    facts: Facts = field(default_factory=dict)


def waiting_or_error(reply: Reply[Any], doing: str) -> list[Note]:
    """Why an answer is not there, or not whole."""
    report = reply.report
    if report.error is not None:
        return [Note("bad", plain(report.error))]
    if report.phase == "queued":
        return [Note("small", waiting(report.place))]
    if report.active:
        return [Note("small", f"{doing}…")]
    return [] if reply.is_whole else [Note("open", "It was stopped, or ran out of time.")]
