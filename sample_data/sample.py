"""A sample is a file, and the arguments with which the generator makes it."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from engine.generate.recipe import Recipe

_WINDOWS = {
    "without": "no time windows",
    "normal": "normal time windows",
    "large": "large time windows",
}
_KINDS = {
    "dial-a-ride": "narrow time windows, three seats and ride limits",
    "capacitated": "wide time windows and heavy loads",
    "meals": "half-hour windows, in latitudes, longitudes and clock times",
}
_SUFFIXES = {"general": ".json", "meals": ".csv"}


@dataclass(frozen=True, kw_only=True)
class Sample:
    name: str
    """The word for it on the command line and in links. It never changes once released."""
    title: str
    purpose: str
    """One sentence on what it is good for."""
    stops: int
    kind: str = "mpdptw"
    windows: str = "normal"
    longest: int = 2
    """These two are for the kind "mpdptw" alone."""
    layout: str = "random"
    seed: int
    depots: int = 2
    traits: tuple[str, ...] = ()
    """These two are for the kind "general" alone."""

    @property
    def path(self) -> Path:
        return Path(__file__).with_name(self.name + _SUFFIXES.get(self.kind, ".txt"))

    @property
    def description(self) -> str:
        if self.kind == "general":
            from engine.generate.general import TRAITS

            depots = f"{self.depots} depot{'s' * (self.depots > 1)}"
            parts = "; ".join([depots, *(TRAITS[trait] for trait in self.traits)])
            return f"{self.purpose} Generated: {self.stops} stops on a {self.layout} map; {parts}."
        pickups = "one pickup" if self.longest == 2 else f"up to {self.longest - 1} pickups"
        windows = _WINDOWS[self.windows] if self.kind == "mpdptw" else _KINDS[self.kind]
        return (
            f"{self.purpose} Generated: {self.stops} stops on a {self.layout} map, "
            f"{pickups} per request, {windows}."
        )

    @property
    def recipe(self) -> "Recipe":
        from engine.generate.recipe import Recipe  # Listing the samples needs no engine.

        shape = self.kind, self.stops, self.windows, self.longest
        return Recipe(*shape, self.layout, self.seed, self.depots, self.traits)

    @property
    def command(self) -> str:
        """The command that prints this sample's file."""
        return self.recipe.command
