"""A search of the generator's seeds for a small instance on which one family matters."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count

from engine.clock import Clock
from engine.configure import configure, why_unavailable
from engine.cuts.cut import Family
from engine.cuts.registry import FAMILIES
from engine.errors import InputError
from engine.formats.instance_file import InstanceFile
from engine.formats.registry import FORMATS
from engine.generate.recipe import MPDPTW, Recipe
from engine.inquiry.family_bounds import root_of
from engine.problem.features import Feature
from engine.problem.instance import Instance
from engine.runs.settings import Settings
from engine.solve import solve

CONVINCING = 0.25
"""The search ends at the first instance where the family closes this share of the gap."""
LEAST_RISE = 0.002
"""Of the bound. Less would not show on a projector."""
SHAPES = (
    Recipe(MPDPTW, 8, "large", 3),
    Recipe(MPDPTW, 10, "large", 4),
    Recipe(MPDPTW, 10, "without", 3),
    Recipe("dial-a-ride", 12),
    Recipe("capacitated", 10),
    Recipe(MPDPTW, 13, "large", 3),
)


@dataclass(frozen=True)
class Example:
    recipe: Recipe
    without: float
    """The root bound with the other families of the settings."""
    bound: float
    optimum: float

    @property
    def share(self) -> float:
        """Of the gap that the other families leave."""
        return (self.bound - self.without) / (self.optimum - self.without)


@dataclass(frozen=True)
class ExampleSearch:
    tried: int = 0
    best: Example | None = None
    next_seed: int = 0


def find_example(
    family: str, settings: Settings, first_seed: int, clock: Clock
) -> Iterator[ExampleSearch]:
    """It matters if it raises the bound above what the settings' other families give."""
    shapes = _shapes_for(FAMILIES[family], settings)
    search = ExampleSearch()
    for seed in count(first_seed):
        for shape in shapes:
            example = _try(replace(shape, seed=seed), family, settings, clock)
            best = max(filter(None, (search.best, example)), key=lambda e: e.share, default=None)
            search = ExampleSearch(search.tried + 1, best, seed + 1)
            yield search
            if best is not None and best.share >= CONVINCING:
                return


def _shapes_for(family: Family, settings: Settings) -> list[Recipe]:
    reasons = {}
    for shape in SHAPES:
        instance = _instance(shape)
        reasons[shape] = why_unavailable(family, instance, configure(instance, settings)[0])
    if shapes := [shape for shape, reason in reasons.items() if reason is None]:
        return shapes
    fitting = SHAPES[-2] if family.works_on is Feature.CAPACITY else SHAPES[0]
    raise InputError(f"{family.title}: {reasons[fitting]}")


def _try(recipe: Recipe, family: str, settings: Settings, clock: Clock) -> Example | None:
    instance = _instance(recipe)
    others = tuple(name for name in configure(instance, settings)[0].cuts or () if name != family)
    added = root_of(instance, settings.replace(cuts=(*others, family)), clock)
    if not any(work.root_cuts for work in added.families if work.family == family):
        return None
    bound, without = added.root_bound or 0.0, added.lp_bound or 0.0
    if others:
        without = root_of(instance, settings.replace(cuts=others), clock).root_bound or 0.0
    if bound <= without * (1 + LEAST_RISE):
        return None
    exact = solve(instance, Settings(threads=1), should_stop=lambda: clock.over)
    if exact.status != "optimal" or exact.objective is None:
        return None
    return Example(recipe, without, bound, exact.objective)


def _instance(recipe: Recipe) -> Instance:
    """As its file would be read."""
    return InstanceFile(recipe.instance(), FORMATS[recipe.format]).instance()
