"""Wraps handouts as tasks for a worker process.

A handout takes many seconds. If the server built it, all other visitors would have to wait.
"""

from dataclasses import dataclass, replace
from pathlib import Path

from engine.formats.instance_file import InstanceFile
from engine.runtime.clock import Clock
from explorer.handouts.contents import comparison_handout, lesson_handout, run_handout
from explorer.jobs.messages import AnalysisTask
from explorer.lessons.lesson import Lesson
from explorer.scenes.scene import Context
from explorer.state.choices import Choices
from explorer.state.result_source import LocalResultSource
from explorer.state.sources import DataFolder

TIME_LIMIT_SECONDS = 180


@dataclass(frozen=True, eq=False)
class _HashableContext:
    """Makes a context hashable, as the arguments of a task must be. It equals only itself."""

    context: Context


def run_handout_job(context: Context, command: str) -> AnalysisTask:
    """Return the task that builds the handout of a run."""
    wrapped = _wrap(context._replace(result_source=LocalResultSource()))
    return AnalysisTask(
        _build_run_handout, (wrapped, command), TIME_LIMIT_SECONDS, "survey", is_kept=False
    )


def comparison_handout_job(context: Context) -> AnalysisTask:
    """Return the task that builds the handout of a comparison.

    The context's result source must be a `LocalResultSource`.
    """
    return AnalysisTask(
        _build_comparison_handout, (_wrap(context),), TIME_LIMIT_SECONDS, "survey", is_kept=False
    )


def lesson_handout_job(lesson: Lesson, folder: Path | None, *, is_built_in: bool) -> AnalysisTask:
    """Return the task that builds the handout of a lesson.

    The result for a built-in lesson is cached, so that a whole class shares one copy.
    """
    return AnalysisTask(
        _build_lesson_handout, (lesson, folder), TIME_LIMIT_SECONDS, "survey", is_kept=is_built_in
    )


def _wrap(context: Context) -> _HashableContext:
    """Wrap a context for a worker, with the instance as it is solved in place of its file."""
    choices = context.choices
    file = InstanceFile(replace(choices.instance), None)
    source = replace(choices.source, file=file, reading=None)
    return _HashableContext(context._replace(choices=Choices(source, settings=choices.settings)))


def _build_run_handout(wrapped: _HashableContext, command: str, _: Clock) -> str:
    return run_handout(wrapped.context, command)


def _build_comparison_handout(wrapped: _HashableContext, _: Clock) -> str:
    return comparison_handout(wrapped.context)


def _build_lesson_handout(lesson: Lesson, folder: Path | None, _: Clock) -> str:
    return lesson_handout(lesson, LocalResultSource(), DataFolder(folder))
