import re
from pathlib import Path

import pytest

from engine import InputError
from explorer.lessons.available_lessons import AvailableLessons
from explorer.lessons.claims import Claim, fill_in
from explorer.lessons.lesson import parse_lesson
from explorer.lessons.prepared_step import PreparedStep
from explorer.state.sources import DataFolder
from sample_data import SAMPLES
from tests.explorer.scene_driver import NO_FOLDER, RESULT_SOURCE

TEXT = Path(__file__).with_name("version_1.toml").read_text(encoding="utf-8")


def read(text=TEXT):
    return parse_lesson(text.encode(), "mine.toml", NO_FOLDER)


def step_texts(lesson, folder=NO_FOLDER):
    return [
        PreparedStep(lesson, RESULT_SOURCE, folder).script(step, revealed=True)
        for step in lesson.steps
    ]


def test_a_version_1_lesson_opens_and_gets_its_numbers_from_the_engine():
    first, second = step_texts(read())
    assert first.text.replace("\\", "") == "The bound is 1,690.85, on 8 stops."
    assert second.text.replace("\\", "") == "Here $x(S)$ is 1.49."
    assert second.answer.replace("\\", "") == "It is valid, at a bound of 1,690.85."
    assert first.failed_claims + second.failed_claims == ()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_it_opens_however_an_editor_saved_it(encoding, line_end):
    assert (
        parse_lesson(TEXT.replace("\n", line_end).encode(encoding), "mine.toml", NO_FOLDER)
        == read()
    )


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('title = "Café"', "title = Café", "not valid TOML: Invalid value (at line 4"),
        ("mpdptw-lesson", "other", "is not a lesson"),
        ("version = 1\n", "version = 2\n", "upgrade it"),
        ("version = 1\n", "", "no valid format version"),
        ('title = "A cut"\n', "", "step 2, title: Field required"),
        ("question =", "questoin =", "step 2, questoin: Extra inputs"),
        ('question = "Valid?"', "", "step 2: A question and its answer come together"),
        ("/cuts?", "/cats?", "step 2: Its link must lead to one of /solve"),
        (
            "clicks=1,6",
            "clicks=1,66",
            "step 2: The link's clicks=1,66 is wrong. This instance has no",
        ),
        ("check=1", "cheque=1", "cheque=1 is wrong"),
        (
            "?sample=tiny&tab",
            "?file=../tiny.txt&tab",
            "step 2: The file '../tiny.txt' is in a data",
        ),
        ("{{plain.", "{{plane.", "no step has the name 'plane'"),
        ('name = "plain"', 'name = "before"', "'before' is taken"),
        ("before.value > 1", "__import__('os')", "write it like"),
        ('"Two steps."', "[" * 2000, "nested too deeply"),
    ],
)
def test_a_mistake_is_named_with_its_step(old, new, cause):
    assert old in TEXT
    with pytest.raises(InputError, match=f"^mine.toml.*{re.escape(cause)}"):
        read(TEXT.replace(old, new))


def test_a_claim_that_fails_and_a_number_that_does_not_exist_are_reported():
    changed = TEXT.replace("'valid'", "'invalid'").replace("{{lp_bound}}", "{{lp_bond}}")
    first, second = step_texts(read(changed))
    assert first.failed_claims == ("The run of this step gives no number called lp_bond.",)
    assert second.failed_claims == (
        "This step expects verdict == 'invalid', but verdict is valid.",
    )


@pytest.mark.parametrize(
    ("claim", "holds"),
    [
        ("a > 1", False),
        ("a >= 1", True),
        ("a == 100%", True),
        ("a != 1", False),
        ("a < 2", True),
        ("a <= 0.5", False),
        ("a == 'one'", False),
        ("b > 1", None),
    ],
)
def test_claims_allow_for_rounding(claim, holds):
    assert Claim.parse(claim).holds(lambda fact: {"a": 1 + 1e-9}.get(fact.name)) is holds


def test_a_lesson_cannot_make_the_browser_fetch_an_image():
    assert "![" not in fill_in("![x](http://127.0.0.1:9/x.png)", lambda _: None)


def test_a_lesson_in_the_data_folder_can_use_its_files_and_no_others(tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "town.txt").write_bytes(SAMPLES["tiny"].path.read_bytes())
    for path in ("data/mine.toml", "outside.toml"):
        (tmp_path / path).write_text(TEXT.replace("sample=tiny", "file=town.txt"), encoding="utf-8")
    folder, lessons = DataFolder(tmp_path / "data"), AvailableLessons()
    assert (folder.names, list(lessons.titles(folder))[-1]) == (("town.txt",), "mine.toml")
    assert step_texts(lessons.lesson("mine.toml", folder), folder) == step_texts(read())
    with pytest.raises(InputError, match="no lesson called"):
        lessons.lesson("../outside.toml", folder)


def test_the_manuals_example_works():
    manual = (Path(__file__).parents[3] / "docs" / "lessons.md").read_text(encoding="utf-8")
    (example,) = re.findall("```toml\n(.*?)```", manual, re.DOTALL)
    assert [texts.failed_claims for texts in step_texts(read(example))] == [(), ()]


def test_a_step_can_display_an_inequality_and_a_released_file_has_none():
    assert [step.inequality for step in read().steps] == ["", ""]
    changed = TEXT.replace('title = "A cut"\n', "title = \"A cut\"\ninequality = 'x(S) \\le 1'\n")
    assert read(changed).steps[1].inequality == r"x(S) \le 1"
