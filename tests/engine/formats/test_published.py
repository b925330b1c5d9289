"""The published instances and plans, read from their own folder."""

import csv
import re
from dataclasses import replace

import pytest

from engine.formats.convert import convert
from engine.formats.instances import format_instance, open_instance, parse_instance, read_instance
from engine.formats.plans import read_plan
from engine.problem.check import check_plan


@pytest.mark.parametrize(
    ("folder", "count"), [("mpdptw", 150), ("li-lim", 62), ("sartori-buriol", 11)]
)
@pytest.mark.slow
def test_every_published_instance_is_detected_read_whole_and_written_back(
    benchmarks, folder, count
):
    paths = sorted((benchmarks / folder).glob("*.txt"))
    assert len(paths) == count
    for path in paths:
        file = open_instance(path)
        rows = sum(len(line.split()) == 9 for line in path.read_text().splitlines())
        assert (file.format.name, len(file.stated.stops)) == (folder, rows - 1), path.name
        assert parse_instance(format_instance(file.stated, folder).encode(), path.name) == file


@pytest.mark.parametrize(
    ("folder", "format_name"), [("darp", "cordeau"), ("ropke-cordeau", "pdptw")]
)
@pytest.mark.slow
def test_the_instances_of_ropke_have_the_sizes_that_their_names_say(
    benchmarks, folder, format_name
):
    paths = sorted((benchmarks / folder).iterdir())
    assert len(paths) == 42
    for path in paths:
        file = open_instance(path)
        requests = int(re.search(r"\d\d", path.name)[0])
        assert (file.format.name, len(file.stated.requests)) == (format_name, requests), path.name
        assert parse_instance(format_instance(file.stated, format_name).encode(), path.name) == file


@pytest.mark.slow
def test_every_best_known_plan_is_feasible_at_its_published_value(benchmarks):
    with open(benchmarks / "reference.csv", newline="") as table:
        published = {(row["file"], row["options"]): row for row in csv.DictReader(table)}
    paths = sorted(benchmarks.glob("*/*.sol"))
    assert len(paths) == 73
    for path in paths:
        instance = read_instance(path.with_suffix(".txt"), vehicle_cost=10_000)
        verdict = check_plan(instance, read_plan(path))
        row = published[f"{path.parent.name}/{path.stem}.txt", "--vehicle-cost 10000"]
        assert verdict.violations == (), path.name
        assert verdict.vehicles == int(row["vehicles"]), path.name
        assert verdict.objective == pytest.approx(float(row["objective"]), abs=0.01), path.name


@pytest.mark.slow
def test_every_published_instance_goes_through_a_table_and_json_unchanged(benchmarks):
    paths = [path for path in benchmarks.glob("*/*") if path.suffix != ".sol"]
    assert len(paths) == 307
    for path in paths:
        instance = open_instance(path).stated
        for name in ("json", "xlsx" if instance.matrix else "csv"):
            back = parse_instance(convert(instance, name).content, path.name).stated
            assert set(back.requests) == set(instance.requests), path.name
            assert replace(back, requests=instance.requests) == instance, path.name
