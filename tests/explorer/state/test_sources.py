import shutil

import pytest

from engine.errors import InputError
from explorer.state.sources import DataFolder
from sample_data import SAMPLES
from tests.systems import can_link, needs_links


@pytest.fixture
def data(tmp_path):
    (tmp_path / "data" / "week 2").mkdir(parents=True)
    for name in ("data/a.txt", "data/week 2/b.txt", "data/.hidden", "data/README.md", "secret.txt"):
        shutil.copy(SAMPLES["tiny"].path, tmp_path / name)
    for left_by_windows in ("desktop.ini", "Thumbs.db", "~$orders.xlsx"):
        (tmp_path / "data" / left_by_windows).touch()
    if can_link():
        (tmp_path / "data" / "link.txt").symlink_to(tmp_path / "secret.txt")
        (tmp_path / "data" / "up").symlink_to(tmp_path)
    return tmp_path / "data"


def test_the_folder_offers_its_own_files_at_any_depth(data):
    folder = DataFolder(data)
    assert folder.names == ("a.txt", "week 2/b.txt")
    assert len(folder.open("week 2/b.txt").file.stated.stops) == SAMPLES["tiny"].stops


def test_no_name_leads_out_of_the_folder(data):
    folder = DataFolder(data)
    for name in ("../secret.txt", str(data.parent / "secret.txt"), "link.txt", "up/secret.txt", ""):
        with pytest.raises(InputError, match="There is no file"):
            folder.open(name)


@needs_links
def test_a_file_that_has_become_a_link_to_the_outside_is_refused(data):
    folder = DataFolder(data)
    (data / "link.txt").replace(data / "a.txt")
    with pytest.raises(InputError, match="There is no file"):
        folder.open("a.txt")
