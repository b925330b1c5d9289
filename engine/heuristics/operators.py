"""Every part of the ALNS that can be switched off, and the presets that choose among them."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from engine.entry import Entry, registry
from engine.heuristics import insertion, placing, removal
from engine.problem.features import ALL_FEATURES, Feature

Group = Literal["removal", "insertion", "stop order", "improvement"]
REQUIRED_GROUPS: tuple[Group, ...] = ("removal", "insertion", "stop order")
PAPER = "Naccache et al. (2018), section "
FEW_REQUESTS = 60
"""Up to this many, a cycle converges quickly, so many short ones do better than a few long ones."""
SLACK_INDUCTION = "After Christiaens and Vanden Berghe (2020)"


@dataclass(frozen=True, kw_only=True)
class Operator(Entry):
    handles: frozenset[Feature] = ALL_FEATURES
    group: Group
    code: int
    """Its number in the kernels."""


def _group(group: Group, *rows: tuple[int, str, str, str, str]) -> list[Operator]:
    return [
        Operator(group=group, code=code, name=name, title=title, explanation=text, citation=source)
        for code, name, title, text, source in rows
    ]


# fmt: off
OPERATORS = registry([
    *_group(
        "removal",
        (removal.AT_RANDOM, "random-removal", "Random removal",
         "Removes requests at random.", PAPER + "3.2"),
        (removal.RELATED, "shaw-removal", "Shaw removal",
         "Removes requests whose deliveries lie close together.", PAPER + "3.2"),
        (removal.DEAR_STOPS, "dear-stops", "Most expensive stops",
         "Removes the requests of the stops that cost the longest detours.", PAPER + "3.2"),
        (removal.DEAR_REQUESTS, "dear-requests", "Most expensive requests",
         "Removes the requests that add most to their routes.", PAPER + "3.2"),
        (removal.STRINGS, "string-removal", "String removal",
         "Removes the requests of a few stops in a row, from neighbouring routes.",
         SLACK_INDUCTION),
        (removal.SAME_ROUTE, "route-removal", "Removal by route",
         "Removes requests that share a route, so that it can be rebuilt or closed.", ""),
    ),
    *_group(
        "insertion",
        (insertion.GREEDY, "greedy", "Greedy insertion",
         "Inserts first the request that adds least.", PAPER + "3.3"),
        (insertion.REGRET_3, "regret-3", "Regret-3",
         "Inserts first the request whose second and third routes are much dearer than its best.",
         PAPER + "3.3"),
        (insertion.REGRET_M, "regret-m", "Regret-m",
         "Inserts first the request whose other routes, all together, are dearest.", PAPER + "3.3"),
        (insertion.NOISY_REGRET_3, "noisy-regret-3", "Regret-3 with noise",
         "Regret-3, on insertion costs that are disturbed at random.", PAPER + "3.3"),
        (insertion.NOISY_REGRET_M, "noisy-regret-m", "Regret-m with noise",
         "Regret-m, on insertion costs that are disturbed at random.", PAPER + "3.3"),
        (insertion.ONE_BY_ONE, "one-by-one", "One by one",
         "Fixes an order of the requests beforehand, and so prices each only once.",
         SLACK_INDUCTION),
    ),
    *_group(
        "stop order",
        (placing.GIVEN, "given-pickups", "Pickups as given",
         "Places a request's pickups in the order of the instance.", PAPER + "3.3.1"),
        (placing.RANDOM, "random-pickups", "Pickups at random",
         "Places a request's pickups in a random order.", PAPER + "3.3.1"),
        (placing.CHEAPEST, "cheapest-pickups", "Cheapest pickup first",
         "Always places next the pickup that adds least.", PAPER + "3.3.1"),
        (placing.DEAREST, "dearest-pickups", "Most expensive pickup first",
         "Always places next the pickup that adds most.", PAPER + "3.3.1"),
        (placing.DELIVERY_FIRST, "delivery-first", "Delivery first",
         "Places the delivery, and then the pickups before it in a random order.", ""),
    ),
    *_group(
        "improvement",
        (0, "relocate", "Relocate",
         "Moves single requests of each new best plan while that saves cost.", PAPER + "3.4"),
        (1, "exchange", "Exchange",
         "Swaps requests between the routes of each new best plan while that saves cost.",
         PAPER + "3.4"),
        (2, "exact-insertion", "Exact insertion",
         "Searches for the best places of all the stops of a request together.", ""),
        (3, "route-elimination", "Route elimination",
         "If vehicles have a fixed cost, empties a route and tries to fit its requests elsewhere.",
         SLACK_INDUCTION),
        (4, "recombination", "Recombination",
         "Builds plans by set partitioning, from the routes seen and from routes that their "
         "dual prices suggest.", ""),
    ),
])
# fmt: on


@dataclass(frozen=True, kw_only=True)
class Preset(Entry):
    """The search runs in cycles, each of which heats up and cools down. `r` counts the requests."""

    operators: tuple[str, ...]
    removed: Callable[[int], tuple[float, float]]
    """From r: the fewest and the most requests to remove."""
    first_cycle: Callable[[int], int]
    growth: Callable[[int], float]
    """Each cycle has this many times the iterations of the one before."""
    hottest: Callable[[float, int], float]
    """From the distance of the first plan, and r."""
    cooling: float
    """The temperature at the end of a cycle, as a share of that at its start."""
    restarts: bool
    """Whether a cycle starts from the best plan or a new one, and not where the last one ended."""
    iterations: int | None
    """None goes on until the time is up, or until the search has long been fruitless."""


TUNED = Preset(
    name="tuned",
    title="Tuned",
    explanation="The operators and parameters that did best in our benchmarks.",
    operators=(
        "random-removal",
        "shaw-removal",
        "string-removal",
        "route-removal",
        "one-by-one",
        "random-pickups",
        "delivery-first",
        "exact-insertion",
        "route-elimination",
        "recombination",
    ),
    removed=lambda r: (2, 10),
    first_cycle=lambda r: 40 * r,
    growth=lambda r: 1.2 if r <= FEW_REQUESTS else 1.5,
    hottest=lambda distance, r: 0.6 * distance / r,
    cooling=0.05,
    restarts=True,
    iterations=None,
)

AS_PUBLISHED = Preset(
    name="paper",
    title="As in the paper",
    explanation="The operators and parameters that Naccache et al. settled on.",
    citation=PAPER + "4.2, with the temperature corrected",
    operators=(
        "random-removal",
        "shaw-removal",
        "dear-stops",
        "dear-requests",
        "greedy",
        "regret-3",
        "noisy-regret-3",
        "noisy-regret-m",
        "random-pickups",
        "relocate",
        "exchange",
    ),
    removed=lambda r: (min(6, 0.15 * r), min(18, 0.4 * r)),
    first_cycle=lambda r: 30_000,
    growth=lambda r: 1,
    # A plan that is 5% worse is accepted every second time. The printed 1.05 d accepts 95% of them.
    hottest=lambda distance, r: 0.05 * distance / math.log(2),
    cooling=0.9995**30_000,
    restarts=False,
    iterations=100_000,
)

PRESETS = registry([TUNED, AS_PUBLISHED])
