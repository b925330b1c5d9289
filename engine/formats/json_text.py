"""Recognising JSON files, and decoding them within limits on size and depth."""

import json
from collections import Counter
from typing import Any

from engine.errors import InputError
from engine.formats.sizes import MAX_FILE_BYTES, MAX_JSON_DEPTH, MAX_JSON_VALUES, require_bytes
from engine.formats.text import decode, quoted


def is_json(data: bytes) -> bool:
    """Return whether a file is meant as JSON. No other format begins with a brace."""
    return data[:64].translate(None, b"\0\xef\xbb\xbf\xfe\xff").lstrip().startswith(b"{")


def read_json(data: bytes, name: str) -> Any:
    """Decode JSON, refusing repeated keys and excessive size or depth.

    Errors call the file `name`.
    """

    def refuse_repeated_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        members = dict(pairs)
        if len(members) < len(pairs):
            [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
            raise InputError(f"{name} has the key {quoted(key)} twice in one object.")
        return members

    require_bytes(len(data), MAX_FILE_BYTES, name)
    if not fits_in_memory(data):
        raise InputError(f"{name} has more than the {MAX_JSON_VALUES:,} values that JSON may have.")
    if not (text := decode(data, name)):
        raise InputError(f"{name} is empty.")
    too_deep = InputError(
        f"{name} cannot be read: its JSON is too deep, at over {MAX_JSON_DEPTH} levels."
    )
    try:
        content = json.loads(text, object_pairs_hook=refuse_repeated_keys)
    except json.JSONDecodeError as error:
        raise InputError(f"{name}, line {error.lineno}: Not valid JSON: {error.msg}.") from None
    except InputError:
        raise
    except RecursionError:
        raise too_deep from None
    except ValueError:
        raise InputError(f"{name} cannot be read: a number in its JSON is too long.") from None
    level = [content] if isinstance(content, dict | list) else []
    for _ in range(MAX_JSON_DEPTH):
        level = _containers_within(level)
    if level:
        raise too_deep
    return content


def _containers_within(containers: list[Any]) -> list[Any]:
    """Return the objects and arrays that are one level deeper than these."""
    inner = []
    for container in containers:
        items = container.values() if isinstance(container, dict) else container
        inner += [item for item in items if isinstance(item, (dict, list))]
    return inner


def fits_in_memory(data: bytes) -> bool:
    """Return whether the decoded JSON would fit in memory.

    The values are estimated from the punctuation, before any of them is created.
    """
    weights = {b",": 1, b'"': 1, b"[": 2, b"{": 5}
    return (
        sum(weight * data.count(character) for character, weight in weights.items())
        <= MAX_JSON_VALUES
    )
