"""The text of the files that people write in TOML: lessons and studies."""

import re
import tomllib
from typing import Any

from engine.errors import InputError
from engine.formats.sizes import MAX_TOML_BYTES, require_bytes
from engine.formats.text import decode


def read_toml(data: bytes, name: str) -> dict[str, Any]:
    """Decode the content of a TOML file. Errors call the file `name`."""
    require_bytes(len(data), MAX_TOML_BYTES, name)
    text = re.sub(r"\r+\n?", "\n", decode(data, name))
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{name} is not valid TOML: {error}.") from None
    except (RecursionError, ValueError):
        raise InputError(f"{name} is nested too deeply, or has too long a number.") from None
