import io
import zipfile

import pytest

from engine import InputError
from engine.formats.archives import pack
from engine.formats.parts import SeveralPartsError
from tests.engine.formats.small_files import LI_LIM_TEXT, MPDPTW_TEXT
from tests.engine.formats.table_files import opened

CLUTTER = {"README.txt": b"Hello", "__MACOSX/._a.txt": b"\0", "set/a.sol": b"Route 1 : 1"}
BENCHMARK = pack(CLUTTER | {"set/a.txt": MPDPTW_TEXT.encode(), "set/b.txt": LI_LIM_TEXT.encode()})


def test_the_only_instance_in_an_archive_opens_under_its_own_name():
    assert opened(pack(CLUTTER | {"x/a.txt": MPDPTW_TEXT.encode()})) == opened(MPDPTW_TEXT, "a.txt")


def test_of_several_one_is_chosen_by_its_path_or_its_name():
    with pytest.raises(SeveralPartsError) as several:
        opened(BENCHMARK, "all.zip")
    assert several.value.parts == ("set/a.txt", "set/b.txt")
    for part in ("set/b.txt", "b.txt", "B"):
        assert opened(BENCHMARK, "all.zip", part=part) == opened(LI_LIM_TEXT, "b.txt")


def test_an_error_names_the_archive_and_the_member():
    with pytest.raises(InputError, match=r"^all.zip: a.txt, line 1"):
        opened(pack({"a.txt": b"nonsense"}), "all.zip")


def test_an_archive_that_could_unpack_without_limit_is_refused():
    with pytest.raises(InputError, match="archive inside an archive"):
        opened(pack({"inner.zip": BENCHMARK}))
    with zipfile.ZipFile(out := io.BytesIO(), "w", zipfile.ZIP_BZIP2) as archive:
        archive.writestr("a.txt", MPDPTW_TEXT)
    with pytest.raises(InputError, match="compressed in an unusual way"):
        opened(out.getvalue())
