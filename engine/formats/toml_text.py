"""The text of the files that people write in TOML: lessons and studies."""

import re
import tomllib
from typing import Any

from engine.errors import InputError
from engine.formats.sizes import LARGEST_TOML, require_bytes
from engine.formats.text import decode


def read_toml(data: bytes, name: str) -> dict[str, Any]:
    """`name` stands for the file in errors."""
    require_bytes(len(data), LARGEST_TOML, name)
    text = re.sub(r"\r+\n?", "\n", decode(data, name))
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{name} is not valid TOML: {error}.") from None
    except (RecursionError, ValueError):
        raise InputError(f"{name} is nested too deeply, or has too long a number.") from None
