"""The one place where bytes become text, however an editor or a spreadsheet saved them."""

import codecs
import re
from dataclasses import dataclass

from engine.errors import InputError
from engine.formats.code_pages import guess_code_page
from engine.formats.sizes import MAX_LINE_LENGTH, MAX_LINES, MAX_ROWS, MAX_TEXT_BYTES, require_bytes

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BINARY_SIGNATURES = {
    b"PK\x03\x04": "a zip archive or a workbook",
    b"\x1f\x8b": "compressed with gzip",
    b"%PDF": "a PDF document",
    b"\xd0\xcf\x11\xe0": "an Office document",
}
# What word processors and web pages leave in copied text.
_TO_PLAIN_TEXT = str.maketrans({"\N{MINUS SIGN}": "-", "\N{ZERO WIDTH SPACE}": "", "\ufeff": ""})
# Neither the numbering in "Route #1" nor a spreadsheet's error, such as "#REF!", is a comment.
_COMMENT = re.compile(r"(?:^\s*#|#(?!\d))(?!N/A|(?:REF|VALUE|NUM|NULL|DIV/0)!|NAME\?)")


@dataclass(frozen=True)
class Line:
    """A line of a file that is neither blank nor a comment.

    `number` counts from 1 and includes blank lines, as in an editor.
    """

    file: str
    number: int
    text: str

    def error(self, cause: str) -> InputError:
        """Return an InputError that gives the file, this line's number and the cause."""
        return InputError(f"{self.file}, line {self.number}: {cause}")


def decode(data: bytes, file: str) -> str:
    """Return the text of a file in a Unicode encoding, without its byte-order mark."""
    text, _ = _decode(data, file, "utf-8")
    return text


def decode_text(data: bytes, file: str, encoding: str | None = None) -> tuple[str, str | None]:
    """Decode a text file within the size limits. Return its text and any guessed code page."""
    require_bytes(len(data), MAX_TEXT_BYTES, file)
    text, guess = _decode(data, file, encoding)
    if max(text.count("\n"), text.count("\r")) > MAX_ROWS:
        raise InputError(f"{file} has more than {MAX_ROWS:,} lines.")
    for number, line in enumerate(split_lines(text), 1):
        if len(line) > MAX_LINE_LENGTH:
            raise Line(file, number, "").error(f"It is longer than {MAX_LINE_LENGTH:,} characters.")
    return text, guess


def _decode(data: bytes, file: str, stated: str | None) -> tuple[str, str | None]:
    """Return the text and any guessed code page.

    UTF-16 and UTF-32 override the `stated` encoding.
    """
    for signature, kind in _BINARY_SIGNATURES.items():
        if data.startswith(signature):
            raise InputError(f"{file} is {kind}, not a text file.")
    wide = _wide_encoding(data)
    guess = None
    without_mark = data.removeprefix(codecs.BOM_UTF8)
    try:
        text = data.decode(wide) if wide else without_mark.decode(stated or "utf-8")
    except LookupError:
        raise InputError(f"There is no encoding {stated!r}. Try cp1252 or utf-8.") from None
    except UnicodeError as error:
        if wide:
            raise InputError(f"{file} is damaged: it is not valid {wide.upper()}.") from None
        if stated:
            line = Line(file, without_mark.count(b"\n", 0, getattr(error, "start", 0)) + 1, "")
            cause = f"The text is not valid {stated.upper()}; save the file as UTF-8."
            raise line.error(cause) from None
        guess = guess_code_page(without_mark)
        text = without_mark.decode(guess, errors="replace")
    if "\0" in text:
        raise InputError(f"{file} is not a text file.")
    # DOS ended its files with Ctrl-Z. A last tab may stand for an empty cell.
    return text.lstrip("\ufeff").rstrip(" \r\n").removesuffix("\x1a"), guess


def read_lines(data: bytes, file: str) -> list[Line]:
    """Decode a text file and return its lines, as `lines_of` does."""
    return lines_of(decode_text(data, file)[0], file)


def lines_of(text: str, file: str) -> list[Line]:
    """Return the trimmed lines of a text, without blank lines and without comments from `#` on."""
    lines = []
    for number, raw_line in enumerate(split_lines(text.translate(_TO_PLAIN_TEXT)), 1):
        if not raw_line:
            continue
        content = _COMMENT.split(raw_line.strip(), maxsplit=1)[0].strip()
        if content:
            lines.append(Line(file, number, content))
        if len(lines) > MAX_LINES:
            raise InputError(f"{file} has more than {MAX_LINES:,} lines that are not blank.")
    if not lines:
        raise InputError(f"{file} is empty.")
    return lines


def split_lines(text: str) -> list[str]:
    """Split text at the line ends of any system, including those doubled by a faulty transfer."""
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").split("\n")


def quoted(text: str) -> str:
    """Quote a piece of a file so that it is short and printable enough for a message."""
    return repr(text if len(text) <= 40 else text[:40] + "...")


def _wide_encoding(data: bytes) -> str | None:
    """Return the name of the encoding if the data is UTF-16 or UTF-32, and otherwise None."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows itself by the zero in every other byte of plain characters.
    even, odd = data[0:200:2], data[1:200:2]
    if odd.count(0) > len(odd) / 2 and 0 not in even:
        return "utf-16-le"
    if even.count(0) > len(even) / 2 and 0 not in odd:
        return "utf-16-be"
    return None
