"""Our own JSON files: telling them apart, and reading their text."""

import json
from collections import Counter
from typing import Any

from engine.errors import InputError
from engine.formats.sizes import DEEPEST_JSON, LARGEST_FILE, MOST_JSON_VALUES, require_bytes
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

    require_bytes(len(data), LARGEST_FILE, name)
    if not is_light(data):
        raise InputError(
            f"{name} has more than the {MOST_JSON_VALUES:,} values that JSON may have."
        )
    if not (text := decode(data, name)):
        raise InputError(f"{name} is empty.")
    too_deep = InputError(
        f"{name} cannot be read: its JSON is too deep, at over {DEEPEST_JSON} levels."
    )
    try:
        content = json.loads(text, object_pairs_hook=each_key_once)
    except json.JSONDecodeError as error:
        raise InputError(f"{name}, line {error.lineno}: Not valid JSON: {error.msg}.") from None
    except InputError:
        raise
    except RecursionError:
        raise too_deep from None
    except ValueError:
        raise InputError(f"{name} cannot be read: a number in its JSON is too long.") from None
    level = [content] if isinstance(content, dict | list) else []
    for _ in range(DEEPEST_JSON):
        inner = (each.values() if isinstance(each, dict) else each for each in level)
        level = [item for items in inner for item in items if isinstance(item, (dict, list))]
    if level:
        raise too_deep
    return content


def is_light(data: bytes) -> bool:
    """Whether its values would fit in memory. Counted from the signs, before any is made."""
    weights = {b",": 1, b'"': 1, b"[": 2, b"{": 5}
    return sum(weight * data.count(sign) for sign, weight in weights.items()) <= MOST_JSON_VALUES
