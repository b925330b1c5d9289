"""What a study compares, and how it is to be reported. It is stored with the results."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

Grouping = Literal["type", "instance", "requests"]
MAX_RUNS = 200_000


class RunKey(NamedTuple):
    """The identity of one run within a study."""

    instance: str
    config: str
    seed: int


@dataclass(frozen=True)
class ConfigInfo:
    """A configuration, with what the tables need to know about it."""

    name: str
    reference: bool = False
    """Whether it only supplies best known plans. It then has one seed and is in no table."""
    group: str = ""
    """The measures "solved by all" and "solved by none" compare within one group."""
    published: dict[str, int | float | str] = field(default_factory=dict)
    """The figures that a paper reports for this configuration, by the name of the measure."""


@dataclass(frozen=True)
class InstanceInfo:
    """An instance, with what the tables need to know about it. An unreadable one has no size."""

    name: str
    type: str
    requests: int | None = None
    stops: int | None = None


@dataclass(frozen=True, kw_only=True)
class StudyDesign:
    """The instances, configurations and seeds of a study, and the measures to report."""

    title: str
    description: str = ""
    measures: tuple[str, ...]
    group_by: Grouping = "type"
    instances: tuple[InstanceInfo, ...]
    configs: tuple[ConfigInfo, ...]
    seeds: tuple[int, ...]

    @property
    def compared(self) -> list[ConfigInfo]:
        """The configurations that appear in the tables, which are all but the references."""
        return [config for config in self.configs if not config.reference]

    @property
    def size(self) -> int:
        """The number of runs."""
        runs_per_instance = sum(
            1 if config.reference else len(self.seeds) for config in self.configs
        )
        return len(self.instances) * runs_per_instance

    def __iter__(self) -> Iterator[RunKey]:
        """Yield the runs in their running order.

        The configurations take turns, so a study that is stopped early has treated them all alike.
        """
        configs = sorted(self.configs, key=lambda config: not config.reference)
        for seed in self.seeds:
            for instance in self.instances:
                for config in configs:
                    if seed == self.seeds[0] or not config.reference:
                        yield RunKey(instance.name, config.name, seed)
