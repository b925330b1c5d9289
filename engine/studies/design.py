"""What a study compares, and how it is to be reported. It is stored with the results."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

Grouping = Literal["type", "instance", "requests"]
MOST_RUNS = 200_000


class Key(NamedTuple):
    """The name of one run."""

    instance: str
    config: str
    seed: int


@dataclass(frozen=True)
class Column:
    """A configuration, as the tables see it."""

    name: str
    reference: bool = False
    """Whether it only supplies best known plans. It then runs with one seed, and is in no table."""
    group: str = ""
    """Solved by all, or by none, means by the configurations of one group."""
    published: dict[str, int | float | str] = field(default_factory=dict)
    """A paper's figure for each of some measures."""


@dataclass(frozen=True)
class Row:
    """An instance, as the tables see it. One that could not be read has no size."""

    name: str
    type: str
    requests: int | None = None
    stops: int | None = None


@dataclass(frozen=True, kw_only=True)
class Design:
    title: str
    description: str = ""
    measures: tuple[str, ...]
    group_by: Grouping = "type"
    instances: tuple[Row, ...]
    configs: tuple[Column, ...]
    seeds: tuple[int, ...]

    @property
    def compared(self) -> list[Column]:
        return [config for config in self.configs if not config.reference]

    @property
    def size(self) -> int:
        each = sum(1 if config.reference else len(self.seeds) for config in self.configs)
        return len(self.instances) * each

    def __iter__(self) -> Iterator[Key]:
        """In the order of running, so that a study that is stopped early has treated all alike."""
        configs = sorted(self.configs, key=lambda config: not config.reference)
        for seed in self.seeds:
            for instance in self.instances:
                for config in configs:
                    if seed == self.seeds[0] or not config.reference:
                        yield Key(instance.name, config.name, seed)
