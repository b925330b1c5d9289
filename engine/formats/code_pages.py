"""Guessing the code page of text that is not Unicode, since its file does not state one.

The code pages agree on digits and separators. A wrong guess can garble only names.
"""

import re
from itertools import pairwise

LATIN_CODE_PAGES = ("cp1252", "cp1250", "cp1254", "cp1257", "mac_roman", "cp850")
"""The code pages for the Latin script, in the order in which they are tried."""
OTHER_CODE_PAGES = (
    "cp1251",
    "cp1253",
    "cp1255",
    "cp1256",
    "cp874",
    "cp932",
    "gb18030",
    "cp949",
    "cp950",
)
_WORD = re.compile(rb"[A-Za-z\x80-\xff]*[\x80-\xff][A-Za-z\x80-\xff]*")
_SYMBOLS_IN_WORDS = "\N{RIGHT SINGLE QUOTATION MARK}\N{ACUTE ACCENT}\N{EN DASH}\N{NO-BREAK SPACE}·"
SAMPLE_BYTES = 50_000
"""How much of a file is examined, from just before its first byte that is not ASCII."""


def guess_code_page(data: bytes) -> str:
    """Return the name of the most likely encoding of the data.

    For Latin text this is the first code page under which the words look like words. Detection
    libraries are often wrong about the few accents in a table, so one is asked only about other
    scripts, or when no Latin code page fits.
    """
    first = re.search(rb"[\x80-\xff]", data)
    start = max(0, first.start() - 40) if first else 0
    lines = (line[:2000] for line in data[start : start + SAMPLE_BYTES].splitlines())
    words = []
    for line in lines:
        for token in line.split():
            words += _WORD.findall(token[:200])
    letters = b"".join(words)
    as_utf8 = letters.decode(errors="replace")
    invalid = as_utf8.count("\N{REPLACEMENT CHARACTER}")
    if sum(not letter.isascii() for letter in as_utf8) > 4 * invalid:
        return "utf-8"  # The text is UTF-8 apart from a few stray bytes.
    is_latin = sum(byte > 127 for byte in letters) <= max(3, 0.55 * len(letters))
    if is_latin:
        for code_page in LATIN_CODE_PAGES:
            if all(_looks_latin(word.decode(code_page, errors="replace")) for word in words):
                return code_page

    from charset_normalizer import from_bytes

    best = from_bytes(b" ".join(words), cp_isolation=[*OTHER_CODE_PAGES, *LATIN_CODE_PAGES]).best()
    return best.encoding if best else LATIN_CODE_PAGES[0]


def _looks_latin(word: str) -> bool:
    """Return whether a decoded word is plausible in a Latin script.

    A symbol may stand at either end of the word, and an accented capital at its start, but neither
    may interrupt it.
    """
    if "\N{REPLACEMENT CHARACTER}" in word or re.search(r"[^\0-\x7f]{5}", word):
        return False
    if any(a.islower() and b.isupper() and not b.isascii() for a, b in pairwise(word)):
        return False
    return all(letter.isalpha() or letter in _SYMBOLS_IN_WORDS for letter in word[1:-1])
