"""Each lesson that comes with the explorer is run, and must show what it says."""

import re
from pathlib import Path

import pytest

from engine.analysis.notation import parse_inequality
from explorer.lessons.catalogue import BUILT_IN, built_in_lesson, read_lesson
from explorer.lessons.prepared_step import PreparedStep
from explorer.scenes.scene import Details, Picture
from explorer.state.view import TYPED
from tests.explorer.scene_driver import NO_FOLDER, RESULT_SOURCE, require_valid_figures
from tests.systems import needs_scip

MAX_CHARACTERS = 680
"""About as much as fits beside the scene on a projector, with the answer shown."""
QUIZ = built_in_lesson("valid")


def words_of(step):
    return " ".join(f"{step.title} {step.text} {step.question} {step.answer}".split())


def test_the_course_begins_with_the_model_and_has_the_lessons_on_strength():
    names = list(BUILT_IN)
    assert names[0] == "model"
    assert names.index("geometry") < names.index("facets")
    assert names.index("facets") == names.index("lifting") + 1
    assert names.index("routes") < names.index("relaxations")


@pytest.mark.parametrize(
    "name", [pytest.param(n, marks=needs_scip) if n == "symmetry" else n for n in BUILT_IN]
)
@pytest.mark.mostly_slow(one_in=8)
def test_every_step_has_its_numbers_and_its_phenomenon_occurs(name):
    lesson = read_lesson(BUILT_IN[name], NO_FOLDER)
    prepared = PreparedStep(lesson, RESULT_SOURCE, NO_FOLDER)
    for step in lesson.steps:
        assert step.question and step.expect, step.title
        texts = prepared.script(step, revealed=True)
        assert texts.failed_claims == (), step.title
        words = texts.text + texts.question + texts.answer
        assert not re.search(r"\{\{|…", words)
        assert len(words) <= MAX_CHARACTERS, step.title
        for revealed in (False, True):
            scene = prepared.scene(step, revealed=revealed)
            require_valid_figures(scene)
            errors = [n.text for n in scene.beside if getattr(n, "style", "") == "bad"]
            assert all(text.startswith("**Invalid.**") and revealed for text in errors)


@pytest.mark.parametrize("name", BUILT_IN)
def test_a_lesson_says_what_it_is_about_and_what_was_learned(name):
    first, *_, last = built_in_lesson(name).steps
    assert first.text.startswith(("This lesson", "In this lesson"))
    assert last.title == "What you have learned"


@pytest.mark.parametrize("name", BUILT_IN)
def test_a_lesson_needs_no_paper_and_types_no_computed_number(name):
    for step in built_in_lesson(name).steps:
        words = words_of(step)
        assert not re.search(r"et al\.|\(\d+\)|\brows?\b(?!_)", words), step.title
        assert not re.search(r"\d\.\d\d|\d%", words), step.title
        assert not re.search(r"\bS_[ijpd{]", words + step.inequality), "S is always a set"


@pytest.mark.parametrize("step", QUIZ.steps, ids=lambda step: step.title)
def test_the_quiz_displays_the_inequality_that_it_checks(step):
    link = step.opened(NO_FOLDER)
    instance = link.choices.instance
    displayed = ", ".join([step.inequality, *re.findall(r"\$([ST] = .*?)\$", step.text)])
    displayed = displayed.replace(r"\le", "<=").replace(r"\{", "{").replace(r"\}", "}")
    assert link.view.family == TYPED
    assert parse_inequality(displayed, instance) == parse_inequality(link.view.inequality, instance)


@pytest.mark.slow
def test_the_quiz_shows_no_verdict_and_no_reason_before_the_answer():
    prepared = PreparedStep(QUIZ, RESULT_SOURCE, NO_FOLDER)
    for step in QUIZ.steps:
        scene = prepared.scene(step, revealed=False)
        assert set(scene.facts) == {"bound", "value", "limit", "violated"}, step.title
        assert not any(isinstance(item, Picture | Details) for item in scene.beside), step.title
        verdict = prepared.scene(step, revealed=True).facts["verdict"]
        assert step.answer.startswith("No." if verdict == "invalid" else ("Yes.", "It is valid"))


@pytest.mark.slow
def test_an_answer_that_names_the_family_of_a_typed_inequality_shows_the_same_inequality():
    compared = 0
    for name in BUILT_IN:
        lesson = built_in_lesson(name)
        prepared = PreparedStep(lesson, RESULT_SOURCE, NO_FOLDER)
        for step in lesson.steps:
            if "family=typed" not in step.link or "family=" not in step.reveal:
                continue
            link = step.opened(NO_FOLDER)
            scene = prepared.scene(step, revealed=True)
            chooser = next(control for control in scene.controls if control.label == "Family")
            clicked = chooser.change(TYPED).view["inequality"]
            typed, shown = (
                parse_inequality(text, link.choices.instance)
                for text in (link.view.inequality, clicked)
            )
            assert typed == shown, step.title
            compared += 1
    assert compared >= 3


def test_the_teaching_guide_lists_the_lessons_in_their_order():
    guide = (Path(__file__).parents[3] / "docs" / "teaching.md").read_text(encoding="utf-8")
    listed = re.findall(r"^\| (\d+) \| (.*?) \| `(.*?)` \|", guide, re.MULTILINE)
    assert listed == [(str(k), built_in_lesson(n).title, n) for k, n in enumerate(BUILT_IN, 1)]
