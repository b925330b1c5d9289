"""Builds the handout of a file or a built-in lesson in this process, for the command line."""

from pathlib import Path

from engine.errors import InputError
from engine.formats.instances import open_instance
from engine.problem.options import InstanceOptions
from explorer.handouts.contents import lesson_handout, run_handout
from explorer.lessons.catalogue import BUILT_IN, built_in_lesson, read_lesson
from explorer.repeat import solve_command
from explorer.scenes.scene import Context
from explorer.state.choices import choices_of
from explorer.state.replay import Replay
from explorer.state.result_source import LocalResultSource
from explorer.state.sources import LESSON_SUFFIX, DataFolder, Source
from explorer.state.view import View


def handout_of(name: str) -> str:
    """Return the handout of a saved run or a lesson, given its path or its built-in name.

    The links of a lesson may name files in the lesson's own folder.
    """
    path = Path(name)
    if name in BUILT_IN and not path.is_file():
        return lesson_handout(built_in_lesson(name), LocalResultSource(), DataFolder(None))
    if not path.suffix and not path.exists():
        raise InputError(
            f"There is no file or lesson called {name!r}. The lessons are: {', '.join(BUILT_IN)}."
        )
    if path.suffix.lower() == LESSON_SUFFIX:
        folder = DataFolder(path.parent)
        return lesson_handout(read_lesson(path, folder), LocalResultSource(), folder)
    file = open_instance(path)
    if file.run is None:
        raise InputError(
            f"{path.name} is an instance. Save a run of it with `mpdptw solve --output`."
        )
    choices = choices_of(Source("file", path.name, file, path.name))
    command = solve_command(path.name, InstanceOptions(), file.run.settings)
    return run_handout(
        Context(choices, View(), Replay(file.run).runs(), LocalResultSource()), command
    )
