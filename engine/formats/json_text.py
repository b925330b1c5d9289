"""Our own JSON files: telling them apart, and reading their text."""

import json
from collections import Counter
from typing import Any

from engine.errors import InputError
from engine.formats.text import decode, quoted


def is_json(data: bytes) -> bool:
    """Whether a file is meant as JSON. No other format begins with a brace."""
    return data[:64].translate(None, b"\0\xef\xbb\xbf\xfe\xff").lstrip().startswith(b"{")


def read_json(data: bytes, name: str) -> Any:
    """`name` stands for the file in errors."""

    def each_key_once(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(members := dict(pairs)) < len(pairs):
            [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
            raise InputError(f"{name} has the key {quoted(key)} twice in one object.")
        return members

    if not (text := decode(data, name, unicode_only=True)):
        raise InputError(f"{name} is empty.")
    try:
        return json.loads(text, object_pairs_hook=each_key_once)
    except json.JSONDecodeError as error:
        raise InputError(f"{name}, line {error.lineno}: Not valid JSON: {error.msg}.") from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError(f"{name} cannot be read: its JSON is too deep or too long.") from None
