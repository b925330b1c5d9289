"""The arguments from which the generator makes an instance, short enough to stand in a link."""

from dataclasses import dataclass

from engine.errors import InputError
from engine.generate.derive import generate_instance
from engine.generate.paired import STYLES, generate_paired
from engine.problem.instance import Instance

MPDPTW = "mpdptw"


@dataclass(frozen=True)
class Recipe:
    kind: str
    stops: int
    windows: str = "normal"
    longest: int = 2
    """These two are for the kind "mpdptw" alone."""
    layout: str = "random"
    seed: int = 0

    @classmethod
    def parse(cls, text: str) -> "Recipe":
        """The reverse of `str`."""
        words = [int(w) if w.isdecimal() and len(w) < 10 else w for w in text.split(",")]
        match words:
            case ["mpdptw", int(stops), str(windows), int(longest), str(layout), int(seed)]:
                return cls(MPDPTW, stops, windows, longest, layout, seed)
            case [str(kind), int(stops), str(layout), int(seed)] if kind in STYLES:
                return cls(kind, stops, layout=layout, seed=seed)
        raise InputError(
            "A generated instance is written as mpdptw,STOPS,WINDOWS,LONGEST,LAYOUT,SEED, "
            f"or as KIND,STOPS,LAYOUT,SEED with the kind {' or '.join(STYLES)}."
        )

    def __str__(self) -> str:
        shape = [self.windows, self.longest] if self.kind == MPDPTW else []
        return ",".join(map(str, [self.kind, self.stops, *shape, self.layout, self.seed]))

    @property
    def format(self) -> str:
        """The name of the format in which `mpdptw generate` writes it."""
        return MPDPTW if self.kind == MPDPTW else STYLES[self.kind].format

    @property
    def command(self) -> str:
        shape = f"--windows {self.windows} --longest {self.longest}"
        shape = shape if self.kind == MPDPTW else f"--kind {self.kind}"
        drawn = f"--layout {self.layout} --seed {self.seed}"
        return f"mpdptw generate --stops {self.stops} {shape} {drawn}"

    def instance(self) -> Instance:
        """With the capacity that its file states."""
        if self.kind != MPDPTW:
            return generate_paired(self.kind, self.stops, self.layout, self.seed).instance
        return generate_instance(
            self.stops,
            layout=self.layout,
            windows=self.windows,
            longest=self.longest,
            seed=self.seed,
        ).instance
