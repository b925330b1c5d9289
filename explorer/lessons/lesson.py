"""The lesson format, and its reader. docs/lessons.md describes it for instructors."""

import re
from typing import Annotated, Self
from urllib.parse import parse_qsl, urlsplit

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    StringConstraints,
    ValidationError,
    model_validator,
)

from engine.errors import InputError
from engine.formats.toml_text import read_toml
from engine.formats.versions import damage_in, require_version
from explorer.lessons.claims import BEFORE_ANSWER, Claim, quoted_facts
from explorer.state.address import Link, read_address
from explorer.state.sources import DataFolder
from explorer.state.view import SCENE_PAGES, STUDIES

FORMAT = "mpdptw-lesson"
VERSION = 1
"""Increase this when an older reader would misread a new file. Old files must still open.

A new optional key needs no increase, because a reader refuses any key that it does not know.
"""
NonEmptyText = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]


class Step(BaseModel):
    """One step of a lesson: a link to a scene, a text, and optionally a question and answer."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    title: NonEmptyText
    link: NonEmptyText
    text: str = ""
    inequality: str = ""
    """A formula in LaTeX that is shown above the scene, as the largest thing on the screen."""
    question: str = ""
    answer: str = ""
    reveal: str = ""
    """Parameters that are added to the link when the answer is shown."""
    expect: tuple[str, ...] = ()
    """The claims that the engine's results must confirm."""
    name: Annotated[str, StringConstraints(pattern=r"^[a-z_0-9]*$")] = ""
    """The name by which other steps quote the facts of this one."""

    @property
    def page(self) -> str:
        """The page that the link leads to."""
        return urlsplit(self.link).path.strip("/").rpartition("/")[2] or "solve"

    def opened(self, folder: DataFolder, *, revealed: bool = False) -> Link:
        """Read the step's link, with the `reveal` parameters added if the answer is revealed.

        The address bar ignores a parameter that cannot be used, but here it raises InputError.
        """
        extra = self.reveal if revealed else ""
        query = f"{self.link.partition('?')[2]}&{extra}"
        link, notices = read_address(dict(parse_qsl(query)), folder)
        if notices:
            raise InputError(
                notices[0]
                .replace(" was ignored.", " is wrong.")
                .removesuffix(" The default sample is shown instead.")
            )
        if link.view.tab == STUDIES:
            raise InputError("A lesson cannot show the Studies tab.")
        return link

    @model_validator(mode="after")
    def _check_fields(self) -> Self:
        if self.page not in SCENE_PAGES:
            pages = ", ".join(f"/{page}" for page in SCENE_PAGES)
            raise InputError(f"Its link must lead to one of {pages}")
        if bool(self.question) != bool(self.answer) or (self.reveal and not self.answer):
            raise InputError("A question and its answer come together, and `reveal` needs both")
        return self


class Lesson(BaseModel):
    """A lesson, as its TOML file describes it."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    format: str
    version: int
    title: NonEmptyText
    summary: str = ""
    steps: tuple[Step, ...] = Field(alias="step", min_length=1, max_length=100)


def parse_lesson(data: bytes, name: str, folder: DataFolder | None) -> Lesson:
    """Parse and check a lesson file.

    `name` identifies the file in error messages. If a data folder is given, the links are also
    opened with it, to check them.
    """
    content = read_toml(data, name)
    if content.get("format") != FORMAT:
        raise InputError(f'{name} is not a lesson: it must begin with format = "{FORMAT}".')
    require_version(content.get("version"), VERSION, name)
    try:
        lesson = Lesson.model_validate(content)
    except ValidationError as error:
        where, cause = damage_in(error)
        place = re.sub(r"step\.(\d+)\.?", lambda m: f"step {int(m[1]) + 1}, ", where).rstrip(", ")
        raise InputError(f"{name}, {place}: {cause}.") from None
    for number, step in enumerate(lesson.steps, 1):
        try:
            _check_step(lesson, step, folder)
        except InputError as error:
            raise InputError(f"{name}, step {number}: {error}") from None
    return lesson


def _check_step(lesson: Lesson, step: Step, folder: DataFolder | None) -> None:
    if folder is not None:
        step.opened(folder)
        step.opened(folder, revealed=True)
    names = [each.name for each in lesson.steps if each.name]
    if step.name == BEFORE_ANSWER or names.count(step.name) > 1:
        raise InputError(f"The name {step.name!r} is taken.")
    quoted = [
        fact for text in (step.text, step.question, step.answer) for fact in quoted_facts(text)
    ]
    quoted += [fact for claim in step.expect for fact in Claim.parse(claim).facts]
    for fact in quoted:
        if fact.step not in ("", BEFORE_ANSWER, *names):
            raise InputError(f"It quotes {fact}, but no step has the name {fact.step!r}.")
