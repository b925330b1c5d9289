"""Files as editors and spreadsheets really save them."""

import gzip

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.errors import InputError
from engine.formats.instances import parse_instance
from engine.formats.plans import parse_plan
from engine.formats.sizes import MAX_TEXT_BYTES
from tests.engine.formats.small_files import LI_LIM_TEXT, MPDPTW_TEXT


def separated(text, separator):
    return "\n".join(separator.join(line.split()) for line in text.splitlines())


SAVED_AS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "title in a code page": lambda text: f"Tournée de Zoë\n{text}".encode("cp1252"),
    "Windows line ends": lambda text: text.replace("\n", "\r\n").encode() + b"\x1a",
    "old Mac line ends": lambda text: text.replace("\n", "\r").encode(),
    "blank lines": lambda text: text.replace("\n", " \n\n  ").encode(),
    "comments": lambda text: ("#1 of 2\n" + text.replace("\n", " # 1 2\n")).encode(),
    "column names": lambda text: text.replace("\n", "\nid x y load a b s p d\n", 1).encode(),
    "comments that name columns and types": lambda text: (
        "# id\tx\ty\tdemand\n" + separated(text, "\t").replace("\n", "\t# depot\n", 2)
    ).encode(),
    "commas": lambda text: separated(text, ", ").encode(),
    "padded semicolons": lambda text: separated(text, ";").replace("\n", ";;\n;;\n").encode(),
    "no-break spaces": lambda text: separated(text, "\N{NO-BREAK SPACE}").encode(),
    "typeset minus": lambda text: text.replace("-", "\N{MINUS SIGN}").encode(),
}


@pytest.mark.parametrize("text", [MPDPTW_TEXT, LI_LIM_TEXT], ids=["mpdptw", "li-lim"])
@pytest.mark.parametrize("way", SAVED_AS)
def test_a_file_saved_another_way_is_the_same_instance(text, way):
    assert parse_instance(SAVED_AS[way](text), "a.csv") == parse_instance(text.encode(), "a.txt")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "is empty"),
        (b" \n# nothing\n", "is empty"),
        (b"PK\x03\x04rest", "zip archive or a workbook"),
        (gzip.compress(b"2 20", mtime=0), "gzip"),
        (b"%PDF-1.7", "PDF"),
        (b"\xd0\xcf\x11\xe0rest", "Office document"),
        (b"\x7fELF\x02\x01\x01\x00\x00\x00", "not a text file"),
        ("2 20".encode("utf-16")[:-1], "not valid UTF-16"),
        (b"Dear reader,\nhello", "line 1: .* 'Dear reader,' and is in no known instance format"),
    ],
)
def test_what_is_no_instance_is_refused_as_what_it_is(data, cause):
    with pytest.raises(InputError, match=f"^a.txt.*{cause}"):
        parse_instance(data, "a.txt")


def test_an_upload_past_the_limit_is_refused():
    with pytest.raises(InputError, match="larger than 20 MB"):
        parse_instance(b" " * (MAX_TEXT_BYTES + 1), "a.txt")


def test_line_numbers_count_blank_lines_and_comments():
    text = "# note\r\n\r\n" + MPDPTW_TEXT.replace("4.5", "?")
    with pytest.raises(InputError, match="line 8: The y is"):
        parse_instance(text.encode(), "a.txt")


@pytest.mark.parametrize(
    ("parse", "text"),
    [
        (parse_instance, MPDPTW_TEXT),
        (parse_instance, LI_LIM_TEXT),
        (parse_plan, "Solution\nRoute 1 : 1 2 3\nRoute 2 : 4 5\n"),
    ],
    ids=["mpdptw", "li-lim", "plan"],
)
@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(data=st.data())
@pytest.mark.mostly_slow
@pytest.mark.slow
def test_a_mutated_file_gives_a_value_or_our_own_error_naming_the_file(parse, text, data):
    content = bytearray(text.encode())
    pieces = st.binary(max_size=3) | st.text("0123456789 -.,;:e#\n", max_size=4).map(str.encode)
    for _ in range(data.draw(st.integers(1, 3))):
        start = data.draw(st.integers(0, len(content)))
        content[start : start + data.draw(st.integers(0, 25))] = data.draw(pieces)
    try:
        assert parse(bytes(content), "a.txt") is not None
    except InputError as error:
        assert str(error).startswith("a.txt")
