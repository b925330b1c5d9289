"""Text that is not Unicode. Its file does not say which code page it is in, so this is a guess.

The code pages agree on digits and separators. A wrong guess can garble only names.
"""

import re
from itertools import pairwise

LATIN = ("cp1252", "cp1250", "cp1254", "cp1257", "mac_roman", "cp850")
"""In the order in which they are tried."""
OTHERS = ("cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb18030", "cp949", "cp950")
_WORD = re.compile(rb"[A-Za-z\x80-\xff]*[\x80-\xff][A-Za-z\x80-\xff]*")
_AMONG_LETTERS = "\N{RIGHT SINGLE QUOTATION MARK}\N{ACUTE ACCENT}\N{EN DASH}\N{NO-BREAK SPACE}·"
SAMPLE = 50_000


def guess_code_page(data: bytes) -> str:
    """The first Latin one that makes words of the letters. Detectors are often wrong on the few
    accents of a table, so they get only the other scripts."""
    first = re.search(rb"[\x80-\xff]", data)
    start = max(0, first.start() - 40) if first else 0
    lines = (line[:2000] for line in data[start : start + SAMPLE].splitlines())
    words = [word for line in lines for run in line.split() for word in _WORD.findall(run[:200])]
    letters = b"".join(words)
    as_utf8 = letters.decode(errors="replace")
    broken = as_utf8.count("\N{REPLACEMENT CHARACTER}")
    if sum(not letter.isascii() for letter in as_utf8) > 4 * broken:
        return "utf-8"  # With a stray byte.
    is_latin = sum(byte > 127 for byte in letters) <= max(3, 0.55 * len(letters))
    for code_page in LATIN if is_latin else ():
        if all(_looks_latin(word.decode(code_page, errors="replace")) for word in words):
            return code_page

    from charset_normalizer import from_bytes

    best = from_bytes(b" ".join(words), cp_isolation=[*OTHERS, *LATIN]).best()
    return best.encoding if best else LATIN[0]


def _looks_latin(word: str) -> bool:
    """A sign at the end of a word is fine, and so is a capital at its start; but not within."""
    if "\N{REPLACEMENT CHARACTER}" in word or re.search(r"[^\0-\x7f]{5}", word):
        return False
    if any(a.islower() and b.isupper() and not b.isascii() for a, b in pairwise(word)):
        return False
    return all(letter.isalpha() or letter in _AMONG_LETTERS for letter in word[1:-1])
