"""A search among generated instances for a small one on which a cut family raises the bound."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count

from engine.analysis.family_bounds import run_root_loop
from engine.cuts.cut import CutFamily
from engine.cuts.registry import FAMILIES
from engine.errors import InputError
from engine.formats.instance_file import InstanceFile
from engine.formats.registry import FORMATS
from engine.generate.recipe import MPDPTW, Recipe
from engine.pipeline.configure import configure, why_unavailable
from engine.pipeline.solve import solve
from engine.problem.features import Feature
from engine.problem.instance import Instance
from engine.runs.settings import Settings
from engine.runtime.clock import Clock

MIN_CONVINCING_SHARE = 0.25
"""The search ends at the first instance on which the family closes this share of the gap."""
MIN_RISE = 0.002
"""The family must raise the bound by this share. A smaller rise would not show on a projector."""
CAPACITATED_RECIPE = Recipe("capacitated", 10)
RECIPES = (
    Recipe(MPDPTW, 8, "large", 3),
    Recipe(MPDPTW, 10, "large", 4),
    Recipe(MPDPTW, 10, "without", 3),
    Recipe("dial-a-ride", 12),
    CAPACITATED_RECIPE,
    Recipe(MPDPTW, 13, "large", 3),
)
"""The kinds of instance that are tried with each seed."""


@dataclass(frozen=True)
class Example:
    """A generated instance, with its root bounds without and with the family, and its optimum."""

    recipe: Recipe
    without: float
    """The root bound with only the other families of the settings."""
    bound: float
    """The root bound when the family is added to them."""
    optimum: float

    @property
    def share(self) -> float:
        """The share that the family closes of the gap that the other families leave."""
        return (self.bound - self.without) / (self.optimum - self.without)


@dataclass(frozen=True)
class ExampleSearch:
    """The progress of a search: the number of instances tried, the best, and where to go on."""

    tried: int = 0
    best: Example | None = None
    next_seed: int = 0


def find_example(
    family: str, settings: Settings, first_seed: int, clock: Clock
) -> Iterator[ExampleSearch]:
    """Search for an instance on which the family improves on the other families of the settings.

    Yield the progress after each instance, until an example closes MIN_CONVINCING_SHARE of the gap.
    """
    recipes = _recipes_for(FAMILIES[family], settings)
    tried = 0
    best: Example | None = None
    for seed in count(first_seed):
        for recipe in recipes:
            example = _evaluate(replace(recipe, seed=seed), family, settings, clock)
            tried += 1
            if example is not None and (best is None or example.share > best.share):
                best = example
            yield ExampleSearch(tried, best, seed + 1)
            if best is not None and best.share >= MIN_CONVINCING_SHARE:
                return


def _recipes_for(family: CutFamily, settings: Settings) -> list[Recipe]:
    """Return the recipes on which the family can be used. If there are none, raise the reason."""
    reasons = {}
    for recipe in RECIPES:
        instance = _instance_of(recipe)
        configured, _ = configure(instance, settings)
        reasons[recipe] = why_unavailable(family, instance, configured)
    if usable := [recipe for recipe, reason in reasons.items() if reason is None]:
        return usable
    most_suitable = CAPACITATED_RECIPE if family.works_on is Feature.CAPACITY else RECIPES[0]
    raise InputError(f"{family.title}: {reasons[most_suitable]}")


def _evaluate(recipe: Recipe, family: str, settings: Settings, clock: Clock) -> Example | None:
    """Return the instance as an example if the family raises its bound and it can be solved."""
    instance = _instance_of(recipe)
    configured, _ = configure(instance, settings)
    others = tuple(name for name in configured.cuts or () if name != family)
    with_family = run_root_loop(instance, settings.replace(cuts=(*others, family)), clock)
    if not any(work.root_cuts for work in with_family.families if work.family == family):
        return None
    bound = with_family.root_bound or 0.0
    if others:
        without = run_root_loop(instance, settings.replace(cuts=others), clock).root_bound or 0.0
    else:
        without = with_family.lp_bound or 0.0
    if bound <= without * (1 + MIN_RISE):
        return None
    exact = solve(instance, Settings(threads=1), should_stop=lambda: clock.is_over)
    if exact.status != "optimal" or exact.objective is None:
        return None
    return Example(recipe, without, bound, exact.objective)


def _instance_of(recipe: Recipe) -> Instance:
    """Return the generated instance as it would be read back from its file."""
    return InstanceFile(recipe.instance(), FORMATS[recipe.format]).instance()
