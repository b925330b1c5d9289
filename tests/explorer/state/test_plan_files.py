import shutil

import pytest

from engine.errors import InputError
from explorer.state import plan_files
from explorer.state.plan_files import open_plan
from explorer.state.sources import DataFolder, open_upload
from sample_data import SAMPLES
from tests.systems import can_link, needs_links

PLAN = "Route 1 : 1 2 3\nRoute 2 : 4 5\nRoute 3 : 6 7 8\n"


@pytest.fixture
def data(tmp_path):
    folder = tmp_path / "data"
    (folder / "a.d").mkdir(parents=True)
    for name in ("a.txt", "a.2.txt", "a.d/a.txt", "alone.txt"):
        shutil.copy(SAMPLES["tiny"].path, folder / name)
    for name in ("a.sol", "a.best.SOL", "a.2.sol", "a1.sol", "a.d/a.sol", ".a.sol", "../out.sol"):
        (folder / name).write_text(PLAN)
    if can_link():
        (folder / "a.link.sol").symlink_to(tmp_path / "out.sol")
    return folder


def load(data, name):
    folder = DataFolder(data)
    return open_plan(folder, name, folder.open("a.txt").file.stated)


def test_an_instance_is_offered_only_the_plans_of_its_name_in_its_own_folder(data):
    folder = DataFolder(data)
    assert {name: folder.plans_beside(folder.open(name)) for name in folder.names} == {
        "a.txt": ["a.sol", "a.best.SOL"],
        "a.2.txt": ["a.2.sol"],
        "a.d/a.txt": ["a.d/a.sol"],
        "alone.txt": [],
    }
    assert folder.plans_beside(open_upload("a.txt", SAMPLES["tiny"].path.read_bytes())) == []
    assert [route.stops for route in load(data, "a.sol").routes] == [(1, 2, 3), (4, 5), (6, 7, 8)]


@pytest.mark.parametrize("name", ["../out.sol", "a.link.sol", ".a.sol", "a.txt", ""])
def test_no_other_file_opens_as_a_plan(data, name):
    with pytest.raises(InputError, match="There is no file"):
        load(data, name)


@needs_links
def test_a_plan_that_has_become_a_link_to_the_outside_is_refused(data):
    folder = DataFolder(data)
    (data / "a.link.sol").replace(data / "a.sol")
    with pytest.raises(InputError, match="There is no file"):
        open_plan(folder, "a.sol", folder.open("a.txt").file.stated)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PLAN + "Route 4 : 9 10", "not a plan for this instance. Route 4 visits stop 9"),
        ("Route 1 : 1 2 3", "not a plan for this instance. It leaves out 5 of the 8 stops"),
        ("Optimal - objective value 12", "a.sol has no line of the form"),
    ],
)
def test_a_file_that_is_no_plan_for_the_instance_is_refused_with_the_reason(data, text, message):
    (data / "a.sol").write_text(text)
    with pytest.raises(InputError, match=message):
        load(data, "a.sol")


def test_an_infeasible_plan_opens_so_that_the_page_can_explain_it(data):
    (data / "a.sol").write_text("Route 1 : 8 7 6 5 4 3 2 1")
    assert load(data, "a.sol").routes[0].stops == (8, 7, 6, 5, 4, 3, 2, 1)


def test_an_error_does_not_tell_where_the_folder_is(data, monkeypatch):
    monkeypatch.setattr(plan_files, "MAX_TEXT_BYTES", 10)
    with pytest.raises(InputError, match=r"^Cannot read a\.sol: it is larger"):
        load(data, "a.sol")
