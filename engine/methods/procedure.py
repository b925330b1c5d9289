"""What a method is that is not an arc formulation, and so runs in its own way."""

from collections.abc import Callable
from dataclasses import dataclass

from engine.method import Method
from engine.runs.recorder import Recorder
from engine.runs.settings import Settings


@dataclass(frozen=True, kw_only=True)
class Procedure(Method):
    run: Callable[[Settings, Recorder], None]
    why_no_toggles: str
    """Why it takes no cut families, and none of the rules on arcs."""
    solver: str | None
    """The default; None if it has no choice of solver."""
