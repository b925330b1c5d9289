"""The order in which Next and Back go through the lessons: question, answer, next step."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from explorer.lessons.lesson import Lesson


class Place(NamedTuple):
    """A place in the lessons. The fields are those of the view."""

    lesson: str
    part: int = 0
    reveal: bool = False


def place_after(place: Place, lesson: Lesson, names: Sequence[str]) -> Place | None:
    """Return where Next leads from a place in `lesson`, or None at the end of the last lesson."""
    if lesson.steps[place.part].answer and not place.reveal:
        return place._replace(reveal=True)
    if place.part + 1 < len(lesson.steps):
        return Place(place.lesson, place.part + 1)
    later = names[names.index(place.lesson) + 1 :]
    return Place(later[0]) if later else None


def place_before(place: Place, read: Callable[[str], Lesson], names: Sequence[str]) -> Place | None:
    """Return the place from which Next leads here, or None at the start of the first lesson.

    `read` returns the lesson of a name.
    """
    name = place.lesson
    steps = read(name).steps
    if steps[place.part].answer and place.reveal:
        return place._replace(reveal=False)
    part = place.part - 1
    if part < 0:
        if name == names[0]:
            return None
        name = names[names.index(name) - 1]
        steps = read(name).steps
        part = len(steps) - 1
    return Place(name, part, bool(steps[part].answer))
