"""Streamlit reads Markdown in most places. Text from a file or a link must stay text."""

import re

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit finds links, emoji, icons and arrows even in escaped text. A word joiner, which has no
# width, breaks them up.
_TRIGGER = re.compile(r"(?<=[:@])(?=\S)|(?<=www)(?=\.)|(?<=[-<>~])(?=[-=>])", re.IGNORECASE)


def plain(text: str) -> str:
    """Markdown that shows this text as it is, on one line."""
    broken_up = _TRIGGER.sub("\N{WORD JOINER}", " ".join(text.split()))
    return _PUNCTUATION.sub(r"\\\g<0>", broken_up)
