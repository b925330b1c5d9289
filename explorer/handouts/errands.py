"""Handouts as jobs for a worker. One takes many seconds, for which a class would otherwise wait."""

from dataclasses import dataclass, replace
from pathlib import Path

from engine.clock import Clock
from engine.formats.instance_file import InstanceFile
from explorer.handouts.contents import comparison_handout, lesson_handout, run_handout
from explorer.jobs.messages import Question
from explorer.lessons.lesson import Lesson
from explorer.scenes.scene import Context
from explorer.state.choices import Choices
from explorer.state.lab import LocalLab
from explorer.state.sources import DataFolder

SECONDS = 180


@dataclass(frozen=True, eq=False)
class _Parcel:
    """Equal only to itself, since what it holds cannot be hashed."""

    context: Context


def run_errand(context: Context, command: str) -> Question:
    parcel = _parcel(context._replace(lab=LocalLab()))
    return Question(_of_run, (parcel, command), SECONDS, "survey", is_kept=False)


def comparison_errand(context: Context) -> Question:
    """Its lab must be a LocalLab."""
    return Question(_of_comparison, (_parcel(context),), SECONDS, "survey", is_kept=False)


def lesson_errand(lesson: Lesson, folder: Path | None, *, is_built_in: bool) -> Question:
    """The whole class gets one copy of a built-in lesson's."""
    return Question(_of_lesson, (lesson, folder), SECONDS, "survey", is_kept=is_built_in)


def _parcel(context: Context) -> _Parcel:
    """With the instance as it is solved, in place of its file."""
    choices = context.choices
    source = replace(choices.source, file=InstanceFile(replace(choices.instance), None))
    return _Parcel(context._replace(choices=Choices(source, settings=choices.settings)))


def _of_run(parcel: _Parcel, command: str, _: Clock) -> str:
    return run_handout(parcel.context, command)


def _of_comparison(parcel: _Parcel, _: Clock) -> str:
    return comparison_handout(parcel.context)


def _of_lesson(lesson: Lesson, folder: Path | None, _: Clock) -> str:
    return lesson_handout(lesson, LocalLab(), DataFolder(folder))
