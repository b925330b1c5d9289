"""Every part of the ALNS that can be switched off, and the presets that choose among them."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from engine.neighbourhoods import destroy, insertion_positions, repair
from engine.problem.features import ALL_FEATURES, Feature
from engine.registry.entry import Entry, registry

Group = Literal["removal", "insertion", "stop order", "improvement"]
"""The destroy operators are the group "removal", and the repair operators are "insertion"."""
REQUIRED_GROUPS: tuple[Group, ...] = ("removal", "insertion", "stop order")
FEW_REQUESTS = 60
"""With up to so many requests a cycle converges quickly, so many short cycles do best."""
NACCACHE = "Naccache et al. (2018)"
CHRISTIAENS = "After Christiaens and Vanden Berghe (2020)"


@dataclass(frozen=True, kw_only=True)
class Operator(Entry):
    """A part of the ALNS that can be switched on or off."""

    handles: frozenset[Feature] = ALL_FEATURES
    group: Group
    code: int
    """Its number within its group, by which the kernels know it."""


OPERATORS = registry(
    [
        # The destroy operators.
        Operator(
            name="random-removal",
            title="Random removal",
            explanation="Removes requests at random.",
            citation=f"{NACCACHE}, section 3.2",
            group="removal",
            code=destroy.RANDOM,
        ),
        Operator(
            name="shaw-removal",
            title="Shaw removal",
            explanation="Removes requests whose deliveries lie close together.",
            citation=f"{NACCACHE}, section 3.2",
            group="removal",
            code=destroy.SHAW,
        ),
        Operator(
            name="dear-stops",
            title="Most expensive stops",
            explanation="Removes the requests whose stops cause the longest detours.",
            citation=f"{NACCACHE}, section 3.2",
            group="removal",
            code=destroy.EXPENSIVE_STOPS,
        ),
        Operator(
            name="dear-requests",
            title="Most expensive requests",
            explanation="Removes the requests that add the most cost to their routes.",
            citation=f"{NACCACHE}, section 3.2",
            group="removal",
            code=destroy.EXPENSIVE_REQUESTS,
        ),
        Operator(
            name="string-removal",
            title="String removal",
            explanation="Removes the requests of a few consecutive stops from neighbouring routes.",
            citation=CHRISTIAENS,
            group="removal",
            code=destroy.STRINGS,
        ),
        Operator(
            name="route-removal",
            title="Removal by route",
            explanation="Removes requests that share a route, so that it can be rebuilt or closed.",
            group="removal",
            code=destroy.SAME_ROUTE,
        ),
        # The repair operators.
        Operator(
            name="greedy",
            title="Greedy insertion",
            explanation="Inserts the request with the lowest insertion cost first.",
            citation=f"{NACCACHE}, section 3.3",
            group="insertion",
            code=repair.GREEDY,
        ),
        Operator(
            name="regret-3",
            title="Regret-3",
            explanation=(
                "Starts with the request that loses most in its second and third best routes."
            ),
            citation=f"{NACCACHE}, section 3.3",
            group="insertion",
            code=repair.REGRET_3,
        ),
        Operator(
            name="regret-m",
            title="Regret-m",
            explanation=(
                "Starts with the request that loses most in all routes other than its best."
            ),
            citation=f"{NACCACHE}, section 3.3",
            group="insertion",
            code=repair.REGRET_M,
        ),
        Operator(
            name="noisy-regret-3",
            title="Regret-3 with noise",
            explanation=(
                "Applies regret-3 insertion with random noise added to the insertion costs."
            ),
            citation=f"{NACCACHE}, section 3.3",
            group="insertion",
            code=repair.NOISY_REGRET_3,
        ),
        Operator(
            name="noisy-regret-m",
            title="Regret-m with noise",
            explanation=(
                "Applies regret-m insertion with random noise added to the insertion costs."
            ),
            citation=f"{NACCACHE}, section 3.3",
            group="insertion",
            code=repair.NOISY_REGRET_M,
        ),
        Operator(
            name="one-by-one",
            title="One by one",
            explanation="Sorts the requests beforehand, and so evaluates each of them only once.",
            citation=CHRISTIAENS,
            group="insertion",
            code=repair.ONE_BY_ONE,
        ),
        # The orders in which a repair operator inserts the stops of one request.
        Operator(
            name="given-pickups",
            title="Pickups as given",
            explanation="Inserts a request's pickups in the order of the instance.",
            citation=f"{NACCACHE}, section 3.3.1",
            group="stop order",
            code=insertion_positions.GIVEN_ORDER,
        ),
        Operator(
            name="random-pickups",
            title="Pickups at random",
            explanation="Inserts a request's pickups in a random order.",
            citation=f"{NACCACHE}, section 3.3.1",
            group="stop order",
            code=insertion_positions.RANDOM_ORDER,
        ),
        Operator(
            name="cheapest-pickups",
            title="Cheapest pickup first",
            explanation="Always inserts the pickup with the lowest insertion cost next.",
            citation=f"{NACCACHE}, section 3.3.1",
            group="stop order",
            code=insertion_positions.CHEAPEST_FIRST,
        ),
        Operator(
            name="dearest-pickups",
            title="Most expensive pickup first",
            explanation="Always inserts the pickup with the highest insertion cost next.",
            citation=f"{NACCACHE}, section 3.3.1",
            group="stop order",
            code=insertion_positions.MOST_EXPENSIVE_FIRST,
        ),
        Operator(
            name="delivery-first",
            title="Delivery first",
            explanation="Inserts the delivery, and then the pickups before it in a random order.",
            group="stop order",
            code=insertion_positions.DELIVERY_FIRST,
        ),
        # The optional improvements. The search looks for these by name.
        Operator(
            name="relocate",
            title="Relocate",
            explanation="Moves single requests of each new best plan while that lowers the cost.",
            citation=f"{NACCACHE}, section 3.4",
            group="improvement",
            code=0,
        ),
        Operator(
            name="exchange",
            title="Exchange",
            explanation=(
                "Swaps requests between the routes of each new best plan while that lowers the "
                "cost."
            ),
            citation=f"{NACCACHE}, section 3.4",
            group="improvement",
            code=1,
        ),
        Operator(
            name="exact-insertion",
            title="Exact insertion",
            explanation="Searches for the best positions of all the stops of a request together.",
            group="improvement",
            code=2,
        ),
        Operator(
            name="route-elimination",
            title="Route elimination",
            explanation=(
                "If vehicles have a fixed cost, empties a route and tries to fit its requests "
                "elsewhere."
            ),
            citation=CHRISTIAENS,
            group="improvement",
            code=3,
        ),
        Operator(
            name="recombination",
            title="Recombination",
            explanation=(
                "Builds plans by set partitioning, from the routes seen and from routes that "
                "their dual prices suggest."
            ),
            group="improvement",
            code=4,
        ),
    ]
)


@dataclass(frozen=True, kw_only=True)
class Preset(Entry):
    """A choice of operators and parameters. Below, r is the number of requests.

    The search runs in cycles. Each starts at a high temperature and cools down.
    """

    operators: tuple[str, ...]
    removal_range: Callable[[int], tuple[float, float]]
    """The fewest and the most requests to remove in an iteration, as a function of r."""
    first_cycle_length: Callable[[int], int]
    """The iterations of the first cycle, as a function of r."""
    cycle_growth: Callable[[int], float]
    """The factor by which each cycle is longer than the one before, as a function of r."""
    start_temperature: Callable[[float, int], float]
    """The temperature at the start of a cycle, from the distance of the first plan and from r."""
    cooling: float
    """The temperature at the end of a cycle, as a share of that at its start."""
    restarts: bool
    """Whether a cycle starts from the best plan or a new one, and not where the last one ended."""
    iterations: int | None
    """The default number of iterations. With None, the search runs until it stalls or time ends."""


TUNED = Preset(
    name="tuned",
    title="Tuned",
    explanation="Uses the operators and parameters that did best in our benchmarks.",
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
    removal_range=lambda r: (2, 10),
    first_cycle_length=lambda r: 40 * r,
    cycle_growth=lambda r: 1.2 if r <= FEW_REQUESTS else 1.5,
    start_temperature=lambda distance, r: 0.6 * distance / r,
    cooling=0.05,
    restarts=True,
    iterations=None,
)

AS_PUBLISHED = Preset(
    name="paper",
    title="As in the paper",
    explanation="Uses the operators and parameters that Naccache et al. chose.",
    citation=f"{NACCACHE}, section 4.2, with the temperature corrected",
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
    removal_range=lambda r: (min(6, 0.15 * r), min(18, 0.4 * r)),
    first_cycle_length=lambda r: 30_000,
    cycle_growth=lambda r: 1,
    # This accepts a plan that is 5% worse with probability 1/2, as the paper's text intends. Its
    # printed formula, 1.05 times the distance, would accept it with probability 0.95.
    start_temperature=lambda distance, r: 0.05 * distance / math.log(2),
    cooling=0.9995**30_000,
    restarts=False,
    iterations=100_000,
)

PRESETS = registry([TUNED, AS_PUBLISHED])
