"""The arguments from which the generator makes an instance, short enough to stand in a link."""

from dataclasses import dataclass

from engine.errors import InputError
from engine.generate.derive import generate_instance
from engine.generate.general import generate_general
from engine.generate.meals import generate_meals
from engine.generate.paired import STYLES, generate_paired
from engine.problem.instance import Instance

MPDPTW, GENERAL, MEALS = "mpdptw", "general", "meals"


@dataclass(frozen=True)
class Recipe:
    """The arguments of the generator, which determine one instance.

    `windows` and `longest` apply only to the kind "mpdptw". `depots` and `traits` apply only to the
    kind "general".
    """

    kind: str
    stops: int
    windows: str = "normal"
    longest: int = 2
    layout: str = "random"
    seed: int = 0
    depots: int = 2
    traits: tuple[str, ...] = ()

    @classmethod
    def parse(cls, text: str) -> "Recipe":
        """Read a recipe from the text that `str` gives for it."""
        words = [int(w) if w.isdecimal() and len(w) < 10 else w for w in text.split(",")]
        match words:
            case ["mpdptw", int(stops), str(windows), int(longest), str(layout), int(seed)]:
                return cls(MPDPTW, stops, windows, longest, layout, seed)
            case ["general", int(stops), int(depots), str(layout), int(seed), *rest]:
                traits = tuple(map(str, rest))
                return cls(GENERAL, stops, layout=layout, seed=seed, depots=depots, traits=traits)
            case [str(kind), int(stops), str(layout), int(seed)] if kind in (*STYLES, MEALS):
                return cls(kind, stops, layout=layout, seed=seed)
        raise InputError(
            "A generated instance is written as mpdptw,STOPS,WINDOWS,LONGEST,LAYOUT,SEED, "
            "as general,STOPS,DEPOTS,LAYOUT,SEED and then its features, "
            f"or as KIND,STOPS,LAYOUT,SEED with the kind {', '.join(STYLES)} or {MEALS}."
        )

    def __str__(self) -> str:
        kind_words: dict[str, list[str | int]] = {
            MPDPTW: [self.windows, self.longest],
            GENERAL: [self.depots],
        }
        words = [self.kind, self.stops, *kind_words.get(self.kind, []), self.layout, self.seed]
        return ",".join(map(str, [*words, *self.traits]))

    @property
    def format(self) -> str:
        """The name of the format in which `mpdptw generate` writes it."""
        if self.kind in STYLES:
            return STYLES[self.kind].format
        return {MPDPTW: MPDPTW, MEALS: "csv"}.get(self.kind, "json")

    @property
    def suffix(self) -> str:
        """The suffix of the file in which the instance is written."""
        return {GENERAL: ".json", MEALS: ".csv"}.get(self.kind, ".txt")

    @property
    def command(self) -> str:
        """The command line that generates this instance."""
        if self.kind == MPDPTW:
            kind_flags = f"--windows {self.windows} --longest {self.longest}"
        else:
            kind_flags = f"--kind {self.kind}"
        if self.kind == GENERAL:
            kind_flags += f" --depots {self.depots}"
            if self.traits:
                kind_flags += f" --features {','.join(self.traits)}"
        random_flags = f"--layout {self.layout} --seed {self.seed}"
        return f"mpdptw generate --stops {self.stops} {kind_flags} {random_flags}"

    def instance(self) -> Instance:
        """Generate the instance, with the capacity that its file would state."""
        if self.kind == GENERAL:
            return generate_general(
                self.stops, self.depots, self.traits, self.layout, self.seed
            ).instance
        if self.kind == MEALS:
            return generate_meals(self.stops, self.layout, self.seed).instance
        if self.kind != MPDPTW:
            return generate_paired(self.kind, self.stops, self.layout, self.seed).instance
        return generate_instance(
            self.stops,
            layout=self.layout,
            windows=self.windows,
            longest=self.longest,
            seed=self.seed,
        ).instance
