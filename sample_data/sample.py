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
    """An instance file that comes with the explorer, and the arguments that generated it.

    Attributes:
        name: The sample's name on the command line and in links. It never changes once released.
        title: The name that the app shows.
        purpose: One sentence on what the sample is good for.
        stops: The number of pickups and deliveries.
        kind: The generator: "mpdptw", "dial-a-ride", "capacitated", "meals" or "general".
        windows: The time windows: "without", "normal" or "large". Only the kind "mpdptw" uses it.
        longest: The most stops in a request, including its delivery. Only the generator of the kind
            "mpdptw" uses it.
        layout: How the stops are spread on the map: "random", "clustered" or "mixed".
        seed: The seed of the generator.
        depots: The number of depots. Only the kind "general" uses it.
        traits: Optional features, such as "soft-windows". Only the kind "general" uses them.
    """

    name: str
    title: str
    purpose: str
    stops: int
    kind: str = "mpdptw"
    windows: str = "normal"
    longest: int = 2
    layout: str = "random"
    seed: int
    depots: int = 2
    traits: tuple[str, ...] = ()

    @property
    def path(self) -> Path:
        """The path of the sample's file, which `engine.read_instance` can read."""
        return Path(__file__).with_name(self.name + _SUFFIXES.get(self.kind, ".txt"))

    @property
    def description(self) -> str:
        """The sample's purpose, followed by a sentence on how it was generated."""
        if self.kind == "general":
            from engine.generate.general import TRAITS

            depots = f"{self.depots} depots" if self.depots > 1 else f"{self.depots} depot"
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
        """The generator's arguments for this sample. `recipe.instance()` generates it again."""
        from engine.generate.recipe import Recipe  # Listing the samples needs no engine.

        return Recipe(
            kind=self.kind,
            stops=self.stops,
            windows=self.windows,
            longest=self.longest,
            layout=self.layout,
            seed=self.seed,
            depots=self.depots,
            traits=self.traits,
        )

    @property
    def command(self) -> str:
        """The command that prints this sample's file."""
        return self.recipe.command
