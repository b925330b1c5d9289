from dataclasses import replace

import pytest

from benchmarks.oversized import OVERSIZED
from engine import Incumbent, InputError, Settings, solve
from engine.formats import json_text
from engine.formats.saved_run import dump_run, parse_run
from engine.formats.sizes import MAX_STOPS, MAX_STOPS_IN_A_REQUEST
from tests.engine.formats.table_files import PLANAR, read


@pytest.mark.parametrize("case", OVERSIZED)
@pytest.mark.slow
def test_a_file_past_a_limit_is_refused_with_that_limit(case):
    make, words = OVERSIZED[case]
    with pytest.raises(InputError, match=words):
        read(make())


def test_a_table_at_the_limits_is_read_whole():
    kinds = ["pickup"] * (MAX_STOPS_IN_A_REQUEST - 1) + ["delivery"]
    rows = [f"{k // len(kinds)},{kinds[k % len(kinds)]},{k},0" for k in range(MAX_STOPS)]
    assert (
        len(read("\n".join(["Title", "request,type,x,y", ",depot,0,0", *rows])).stops) == MAX_STOPS
    )


def test_a_run_that_would_be_too_long_to_open_is_saved_with_fewer_plans(monkeypatch):
    instance = read(PLANAR)
    result = solve(instance)
    plan = next(event for event in result.events if isinstance(event, Incumbent))
    long = replace(result, events=(*[plan] * 1000, *result.events))
    monkeypatch.setattr(json_text, "MAX_JSON_VALUES", 10_000)
    saved = parse_run(dump_run(instance, Settings(), long).encode()).result
    assert 100 < len(saved.events) < 500
    assert replace(saved, events=()) == replace(result, events=())
