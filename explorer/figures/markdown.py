"""Escapes text from a file or a link, because Streamlit reads Markdown in most places."""

import re

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit finds links, emoji, icons and arrows even in escaped text. A word joiner, which has no
# width, breaks them up.
_TRIGGER = re.compile(r"(?<=[:@])(?=\S)|(?<=www)(?=\.)|(?<=[-<>~])(?=[-=>])", re.IGNORECASE)


def escape_markdown(text: str) -> str:
    """Return Markdown that shows this text literally, on one line."""
    broken_up = _TRIGGER.sub("\N{WORD JOINER}", " ".join(text.split()))
    return _PUNCTUATION.sub(r"\\\g<0>", broken_up)


def escape_lines(text: str) -> str:
    """Return Markdown that shows this text literally, and keeps its lines."""
    return "  \n".join(map(escape_markdown, text.splitlines()))
