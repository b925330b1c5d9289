from pathlib import Path

import pytest

from engine import InputError, load_study
from engine.studies.results import dump_results, load_results, parse_results
from engine.studies.tables import StudyTables
from tests.engine.studies.made_up import RACE

TEXT = dump_results(RACE)
VERSION_1 = Path(__file__).with_name("results_version_1.jsonl")


def parsed(text):
    return parse_results(text.encode() if isinstance(text, str) else text, "r.jsonl")


def test_results_come_back_as_they_were_written():
    assert parsed(TEXT) == RACE


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_they_may_have_been_saved_again_on_windows(encoding):
    assert parsed(TEXT.replace("\n", "\r\n").encode(encoding)) == RACE


def test_a_file_of_version_1_opens_whole():
    results, table = load_results(VERSION_1), load_study(VERSION_1)
    assert dump_results(results) == VERSION_1.read_text()
    assert list(table["status"]) == ["optimal", "optimal", "unknown", "unknown"]
    assert table["objective"][0] == pytest.approx(1946.3124)
    assert [row[:3] for row in StudyTables(results).summary().rows] == [("ARF", 2, 1)]


def test_wherever_the_last_line_is_cut_off_the_others_are_kept():
    start = TEXT.rindex("\n", 0, -1) + 1
    for end in range(start, len(TEXT) - 1, 7):
        assert len(parsed(TEXT[:end]).records) == len(RACE.records) - 1
    assert parsed(TEXT[:-1]) == parsed(TEXT + "\0" * 50) == RACE


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"version":1', '"version":2', "newer"),
        ("mpdptw-study-results", "other", "does not hold the results"),
        ('"seeds":[0]', '"seeds":[0,0]', "line 1, is damaged"),
        ('{"instance":"a1"', '"instance":"a1"', "line 2, is damaged: it is not a JSON object"),
        ('"status":"optimal"', '"status":"great"', "line 2, is damaged at outcome.status"),
        ('"root_bound":90', '"root_bound":190', "bound is above"),
        ('"lower_bound":100', '"lower_bound":50', "a gap remains"),
        ('"nodes":10', '"nodes":-10', "negative"),
        ('"seconds":1.0', '"seconds":NaN', "not finite"),
    ],
)
def test_damage_is_refused_with_its_line(old, new, cause):
    assert old in TEXT
    with pytest.raises(InputError, match=cause):
        parsed(TEXT.replace(old, new, 1))


def test_the_csv_table_is_not_mistaken_for_the_results():
    with pytest.raises(InputError, match=r"Those are the file results\.jsonl"):
        parsed("instance,config,seed\ntiny,a,0\n")
