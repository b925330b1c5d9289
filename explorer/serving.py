"""What `mpdptw app` tells the server. It goes by environment variables, which `streamlit run` and
a service manager can set as well."""

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any

from engine.errors import InputError
from explorer.jobs.limits import SHARED, Caps

OPEN_STREET_MAP = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
LEAST_GIGABYTES = 0.5
"""A worker that has done nothing yet holds over half of this."""


@dataclass(frozen=True)
class Serving:
    """Each field is the variable MPDPTW_ and its name in capitals."""

    data: Path | None = None
    share: bool = False
    max_time: float | None = None
    max_memory: float | None = None
    tiles: str = OPEN_STREET_MAP
    tiles_credit: str = "© OpenStreetMap contributors"

    def __post_init__(self) -> None:
        if self.max_time is not None and not 1 <= self.max_time < math.inf:
            raise InputError(f"The most time for a run is {self.max_time:g} s; give at least 1.")
        if self.max_memory is not None and not LEAST_GIGABYTES <= self.max_memory < math.inf:
            raise InputError(
                f"The most memory is {self.max_memory:g} GB; give at least {LEAST_GIGABYTES}."
            )
        is_web = self.tiles.startswith(("http://", "https://"))
        if not (is_web and all(f"{{{letter}}}" in self.tiles for letter in "zxy")):
            raise InputError(f"The address of the tiles must be like {OPEN_STREET_MAP}.")

    @classmethod
    def from_environment(cls, variables: Mapping[str, str] = os.environ) -> "Serving":
        readers: dict[str, Any] = {"data": Path, "max_time": float, "max_memory": float}
        readers["share"] = lambda text: text.lower() not in ("0", "false", "no")
        given = {}
        for name in (field.name for field in fields(cls)):
            if text := variables.get(_variable(name)):
                try:
                    given[name] = readers.get(name, str)(text)
                except ValueError:
                    raise InputError(f"{_variable(name)} is {text!r}, not a number.") from None
        return cls(**given)

    def environment(self) -> dict[str, str]:
        given = {name: value for name, value in vars(self).items() if value is not None}
        return {_variable(name): str(value) for name, value in given.items()}

    @property
    def caps(self) -> Caps:
        caps = SHARED if self.share else Caps()
        seconds, gigabytes = self.max_time or caps.seconds, self.max_memory or caps.gigabytes
        return replace(caps, seconds=seconds, gigabytes=gigabytes)


def _variable(name: str) -> str:
    return f"MPDPTW_{name.upper()}"
