"""The compiled loops of the ALNS, which run the iterations between two updates of the weights."""

import math
from typing import NamedTuple

import numpy as np

from engine.neighbourhoods.destroy import DestroyBuffers, destroy
from engine.neighbourhoods.insertion_cost import InsertionBuffers
from engine.neighbourhoods.repair import repair
from engine.neighbourhoods.rng import RngState, random_below, roulette_wheel, uniform
from engine.neighbourhoods.route_pool import RoutePool, record_route
from engine.neighbourhoods.solution import UNSERVED, WorkingSolution, commit, roll_back, total_cost
from engine.problem.network import Floats, Ints, Network
from engine.runtime.kernel import inline_kernel, lean_kernel

NEW_BEST_SCORE, BETTER_SCORE, ACCEPTED_SCORE = 33.0, 13.0, 9.0
"""The scores theta_1 to theta_3 of Naccache et al. (2018), section 3.1."""
COST_TOLERANCE = 1e-9
"""Two costs that differ by less than this share count as equal."""
DESTROY, REPAIR = range(2)
"""The rows of the arrays in `OperatorWeights`."""


class OperatorWeights(NamedTuple):
    """What an iteration draws from: the two roulette wheels, and the range of requests to remove.

    Each array has the rows DESTROY and REPAIR, and a column for each operator code.
    """

    weights: Floats
    scores: Floats
    uses: Floats
    """These two are sums over the current segment."""
    min_removed: int
    max_removed: int


@lean_kernel
def anneal(
    net: Network,
    solution: WorkingSolution,
    insertion_buffers: InsertionBuffers,
    destroy_buffers: DestroyBuffers,
    operators: OperatorWeights,
    pool: RoutePool,
    saved: Ints,
    best_cost: float,
    temperature: float,
    cooling_rate: float,
    iterations: int,
) -> int:
    """Run the loop of Algorithm 1 of Naccache et al. (2018), and return the iterations done.

    The solution must serve every request. The loop ends early when it finds a new best solution.
    """
    rng = insertion_buffers.rng
    vehicles = len(solution.size) - 1
    cost = total_cost(solution)
    for done in range(1, iterations + 1):
        # A solution that costs d more is accepted with probability exp(-d / T). The limit that
        # this implies is drawn first, so that the repair operator can give up early.
        cost_limit = cost - temperature * math.log(1 - uniform(rng))
        temperature *= cooling_rate
        destroy_operator, repair_operator, count = _draw_operators(operators, rng)
        destroy(net, solution, destroy_buffers, rng, destroy_operator, count)
        unserved = repair(net, solution, insertion_buffers, repair_operator, vehicles, cost_limit)
        for k in range(vehicles):
            if solution.changed[k] and solution.size[k] > 2:
                record_route(net, solution, pool, k)
        if unserved > 0 or total_cost(solution) >= cost_limit:
            roll_back(net, solution, saved)
            continue

        commit(solution, saved)
        previous_cost = cost
        cost = total_cost(solution)
        is_best = cost < best_cost * (1 - COST_TOLERANCE)
        if abs(cost - previous_cost) > COST_TOLERANCE * previous_cost:
            if is_best:
                score = NEW_BEST_SCORE
            elif cost < previous_cost:
                score = BETTER_SCORE
            else:
                score = ACCEPTED_SCORE
            operators.scores[DESTROY, destroy_operator] += score
            operators.scores[REPAIR, repair_operator] += score
        if is_best:
            return done
    return iterations


@lean_kernel
def minimise_fleet(
    net: Network,
    solution: WorkingSolution,
    insertion_buffers: InsertionBuffers,
    destroy_buffers: DestroyBuffers,
    operators: OperatorWeights,
    saved: Ints,
    absences: Floats,
    fleet: int,
    iterations: int,
) -> int:
    """Try to serve every request with `fleet` routes, at any cost. Return the iterations done.

    This follows the fleet minimisation of Christiaens and Vanden Berghe (2020). `absences` counts
    the iterations in which each request was unserved. A solution is accepted if it has fewer
    unserved requests, or if their absences are no higher. The loop ends early when all are served.
    """
    rng = insertion_buffers.rng
    unserved, total_absences = _count_absences(solution, absences, 0.0)
    for done in range(1, iterations + 1):
        destroy_operator, repair_operator, count = _draw_operators(operators, rng)
        destroy(net, solution, destroy_buffers, rng, destroy_operator, count)
        repair(net, solution, insertion_buffers, repair_operator, fleet, np.inf)
        new_unserved, new_absences = _count_absences(solution, absences, 0.0)
        if new_unserved < unserved or new_absences <= total_absences:
            commit(solution, saved)
        else:
            roll_back(net, solution, saved)
        unserved, total_absences = _count_absences(solution, absences, 1.0)
        if unserved == 0:
            return done
    return iterations


@inline_kernel
def _draw_operators(operators: OperatorWeights, rng: RngState) -> tuple[int, int, int]:
    """Draw a destroy operator, a repair operator and the number of requests to remove."""
    destroy_operator = roulette_wheel(rng, operators.weights[DESTROY])
    repair_operator = roulette_wheel(rng, operators.weights[REPAIR])
    operators.uses[DESTROY, destroy_operator] += 1
    operators.uses[REPAIR, repair_operator] += 1
    choices = operators.max_removed - operators.min_removed + 1
    return destroy_operator, repair_operator, operators.min_removed + random_below(rng, choices)


@inline_kernel
def _count_absences(
    solution: WorkingSolution, absences: Floats, increase: float
) -> tuple[int, float]:
    """Add `increase` to the absences of the unserved requests. Return their number and the sum."""
    count, total = 0, 0.0
    for request in range(len(absences)):
        if solution.route_of[request] == UNSERVED:
            absences[request] += increase
            count += 1
            total += absences[request]
    return count, total
