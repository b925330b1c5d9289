"""The configuration that `mpdptw app` gives the server.

It is passed in environment variables, which `streamlit run` and a service manager can set too.
"""

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any

from engine.errors import InputError
from explorer.jobs.limits import SHARED, VisitorLimits

OPEN_STREET_MAP = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
MIN_GIGABYTES = 0.5
"""The lowest memory limit. A worker that has done nothing yet holds over half of this."""


@dataclass(frozen=True)
class Serving:
    """The server's configuration. The variable of a field is MPDPTW_ and its name in capitals."""

    data: Path | None = None
    share: bool = False
    max_time: float | None = None
    max_memory: float | None = None
    tiles: str = OPEN_STREET_MAP
    tiles_credit: str = "© OpenStreetMap contributors"

    def __post_init__(self) -> None:
        if self.max_time is not None and not 1 <= self.max_time < math.inf:
            raise InputError(f"The time limit for a run is {self.max_time:g} s; give at least 1.")
        if self.max_memory is not None and not MIN_GIGABYTES <= self.max_memory < math.inf:
            raise InputError(
                f"The memory limit is {self.max_memory:g} GB; give at least {MIN_GIGABYTES}."
            )
        is_web = self.tiles.startswith(("http://", "https://"))
        if not (is_web and all(f"{{{letter}}}" in self.tiles for letter in "zxy")):
            raise InputError(f"The address of the tiles must be like {OPEN_STREET_MAP}.")

    @classmethod
    def from_environment(cls, variables: Mapping[str, str] = os.environ) -> "Serving":
        """Read the configuration from environment variables. Raise InputError for a bad value."""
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
        """Return the environment variables that hold this configuration."""
        given = {name: value for name, value in vars(self).items() if value is not None}
        return {_variable(name): str(value) for name, value in given.items()}

    @property
    def visitor_limits(self) -> VisitorLimits:
        """The limits on each visitor: the shared or private defaults, with any given overrides."""
        visitor_limits = SHARED if self.share else VisitorLimits()
        seconds = self.max_time or visitor_limits.seconds
        gigabytes = self.max_memory or visitor_limits.gigabytes
        return replace(visitor_limits, seconds=seconds, gigabytes=gigabytes)


def _variable(name: str) -> str:
    return f"MPDPTW_{name.upper()}"
