"""Each lesson that comes with the explorer is run, and must show what it says."""

import re

import pytest

from explorer.lessons.catalogue import BUILT_IN, read_lesson
from explorer.lessons.staging import Stage
from tests.explorer.staged import LAB, NO_FOLDER, require_valid_figures


def test_there_are_at_least_eight():
    assert len(BUILT_IN) >= 8


@pytest.mark.parametrize("name", BUILT_IN)
def test_every_step_has_its_numbers_and_its_phenomenon_occurs(name):
    lesson = read_lesson(BUILT_IN[name], NO_FOLDER)
    stage = Stage(lesson, LAB, NO_FOLDER)
    for step in lesson.steps:
        assert step.question and step.expect, step.title
        script = stage.script(step, revealed=True)
        assert script.doubts == (), step.title
        assert not re.search(r"\{\{|…", script.text + script.question + script.answer)
        for revealed in (False, True):
            scene = stage.scene(step, revealed=revealed)
            require_valid_figures(scene)
            errors = [n.text for n in scene.beside if getattr(n, "look", "") == "bad"]
            assert all(text.startswith("**Invalid.**") and revealed for text in errors)
