"""The liftings (14)-(19) of Ropke et al. (2007), from Desrochers and Laporte (1991).

The paper's B_i is S_i here, and its window [e_i, l_i] is [a_i, b_i]. As printed, four of the six
liftings remove feasible plans. Their docstrings say what is corrected.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pulp

from engine.formulations.linear import Linear, total
from engine.formulations.model import Model
from engine.formulations.symbols import define
from engine.formulations.times import big_m_notation, time_big_m
from engine.preprocess import big_m, precedence_arcs
from engine.problem.features import ARC_FEATURES, Feature
from engine.problem.instance import Instance
from engine.problem.network import Floats
from engine.registry.algebra import ConstraintGroup, Symbol
from engine.registry.entry import Entry, registry
from engine.runs.settings import Settings


@dataclass(frozen=True, kw_only=True)
class Lifting(Entry):
    """A way to strengthen the constraints or bounds on times or loads."""

    handles: frozenset[Feature] = ARC_FEATURES
    equation: str
    group: str
    """The name of its group of constraints. It replaces a group of the model with that name."""
    constraints: str
    """How the built model names these constraints, as in `ConstraintGroup`."""
    symbols: tuple[Symbol, ...]
    apply: Callable[[Model], None]
    """Changes or adds constraints. The model must have its MTZ constraints already."""


def lift_mtz_times(model: Model) -> None:
    """Add a term in x_ji to each MTZ time constraint: if (j, i) is used, S_i - S_j is limited.

    The paper limits it by a_i - b_j, which forbids waiting that is needed. a_i - a_j keeps the
    earliest schedule. Under ride or duration limits that schedule may be infeasible, so b_i - a_j
    is used, which keeps every schedule.
    """
    S, a, b, tau = model.S, model.net.earliest, model.net.latest, model.net.tau
    reversed_arcs = _reversed_arcs(model)
    either_way = model.graph.allowed.copy()
    for arc in reversed_arcs:
        either_way[arc] = True
    M_of_removed = time_big_m(model, either_way)
    for i, j in reversed_arcs:
        mtz = model.problem.get_constraint_by_name(f"time_{i}_{j}")
        M = M_of_removed.item(i, j) if mtz is None else -mtz[model["x", i, j]]
        gap = b[i] - a[j] if model.net.has_limits else a[i] - a[j]
        # Ropke (14), corrected: S_j >= S_i + tau_ij - M (1 - x_ij) + g x_ji
        g = float(M - tau[i, j] - max(tau[j, i], gap))
        if mtz is not None:
            _add_to_right_side(mtz, g, model["x", j, i])
        elif g > 0:
            model.add(f"time_{i}_{j}", S[j] >= S[i] + tau.item(i, j) - M + g * model.x(j, i))
    if model.graph.per_arc_big_m:
        _forbid_two_cycles(model)


def _forbid_two_cycles(model: Model) -> None:
    """Allow only one of the two arcs between a pickup and its delivery.

    In a lifted constraint, M multiplies 1 - x_ij - x_ji. A smaller M is stronger only where that is
    not negative. The pairing constraints ensure this for any two stops except these.
    """
    x = model.x
    for p, d in model.graph.pickups_and_deliveries:
        if (p, d) in model.arc_variables and (d, p) in model.arc_variables:
            model.add(f"two_cycle_{p}_{d}", x(p, d) + x(d, p) <= 1)  # Ours


def lift_mtz_loads(model: Model) -> None:
    """Add a term in x_ji to each MTZ load constraint: if (j, i) is used, Q_i - Q_j is q_i."""
    Q, q, capacity = model.Q, model.net.load.tolist(), model.net.capacity
    if not Q:
        return
    for i, j in _reversed_arcs(model):
        mtz = model.problem.get_constraint_by_name(f"load_{i}_{j}")
        W = min(capacity, capacity + q[i])
        # Ropke (15): Q_j >= Q_i + q_j - W (1 - x_ij) + g x_ji
        g = W - q[i] - q[j]
        if mtz is not None:
            _add_to_right_side(mtz, g, model["x", j, i])
        elif g > 0:
            model.add(f"load_{i}_{j}", Q[j] >= Q[i] + q[j] - W + g * model.x(j, i))


def lift_earliest_starts(model: Model) -> None:
    """Raise the lower bound of S_i by what the previous stop implies.

    The paper prints t_ij where t_ji is meant.
    """
    S, a, tau = model.S, model.net.earliest, model.net.tau
    for i in model.graph.stops:
        # Ropke (16), corrected
        model.add(f"earliest_{i}", S[i] >= a[i] + _sum_into(model, i, a + tau[:, i] - a[i]))


def lift_latest_starts(model: Model) -> None:
    """Lower the upper bound of S_i by what the next stop implies."""
    S, b, tau = model.S, model.net.latest, model.net.tau
    for i in model.graph.stops:
        # Ropke (17)
        model.add(f"latest_{i}", S[i] <= b[i] - _sum_out_of(model, i, b[i] + tau[i] - b))


def lift_min_loads(model: Model) -> None:
    """Raise the lower bound of Q_i by what was picked up at the previous stop.

    Unlike in the paper, a delivery's own pickups do not count: their load has just been unloaded.
    """
    Q, q = model.Q, model.net.load
    for i in Q:
        q_kept = np.where(model.net.delivery == i, 0, q)
        # Ropke (18), corrected
        model.add(f"least_load_{i}", Q[i] >= max(0, q[i]) + _sum_into(model, i, q_kept))


def lift_max_loads(model: Model) -> None:
    """Lower the upper bound of Q_i at the first stop of a route, and before a pickup.

    The bound of a delivery already allows for the room that it frees. The next pickup may use that
    room, which the paper overlooks.
    """
    Q, q, capacity, depot = model.Q, model.net.load, model.net.capacity, model.net.start
    for i in Q:
        bound = model["Q", i].upBound
        q_max = max(q[j] for j in (depot, *model.graph.stops) if j != i)
        if_first = max(0, capacity - q_max - q[i]) * model.x(depot, i)
        for_next = _sum_out_of(model, i, q + min(0, q[i]))
        model.add(f"most_load_{i}", Q[i] <= bound - if_first - for_next)  # Ropke (19), corrected


def lifting_algebra(lifting: Lifting, instance: Instance, settings: Settings) -> ConstraintGroup:
    """Return the formula of a lifting, in the form that is used with this instance and settings."""
    latex, symbols = lifting.latex, lifting.symbols
    if instance.features & {Feature.RIDE_LIMITS, Feature.ROUTE_DURATION}:
        latex = latex.replace("a_i - a_j", "b_i - a_j")
    if "M_{ij}" in latex:
        M, symbols_of_M = big_m_notation(settings)
        latex, symbols = latex.replace("M_{ij}", M), symbols + symbols_of_M
    return ConstraintGroup(
        name=lifting.group,
        equation=lifting.equation,
        title=f"{lifting.title}, lifted",
        latex=latex,
        meaning=lifting.explanation,
        symbols=symbols,
        constraints=(lifting.constraints,),
    )


def two_cycle_algebra(settings: Settings) -> tuple[ConstraintGroup, ...]:
    """Return the formula of `_forbid_two_cycles`, if these settings can make it add anything."""
    rules, liftings = settings.preprocess or (), settings.liftings or ()
    has_both_arcs = precedence_arcs.RULE.name not in rules
    if not ("time-rows" in liftings and big_m.RULE.name in rules and has_both_arcs):
        return ()
    group = ConstraintGroup(
        name="two-cycle",
        title="No cycle of a pickup and its delivery",
        latex=r"x_{p,d_r} + x_{d_r,p} \le 1 \quad p \in P_r,\ r \in R",
        meaning=(
            "Only one of the two arcs between a pickup and its delivery is used. With a large $M$, "
            "the lifted time constraints nearly say this. With a small one, they do not."
        ),
        symbols=define("x request R"),
        constraints=("two_cycle_i_j",),
    )
    return (group,)


def _reversed_arcs(model: Model) -> list[tuple[int, int]]:
    """Return the pairs of stops (i, j) for which the model has the arc (j, i).

    Preprocessing may have removed (i, j) itself. Its lifted constraint still limits x_ji, so it is
    kept, with x_ij = 0. Otherwise removing an arc could lower the LP bound.
    """
    start, end = model.graph.start, model.graph.end
    return [(i, j) for j, i in model.arc_variables if j != start and i != end]


def _add_to_right_side(
    constraint: pulp.LpConstraint, coefficient: float, x: pulp.LpVariable
) -> None:
    """Turn `left >= right` into `left >= right + coefficient * x`, if that is stronger."""
    if coefficient > 0:
        constraint.expr.addterm(x, -float(coefficient))


def _sum_into(model: Model, i: int, weights: Floats) -> Linear:
    """Return the sum over j of max(0, weights[j]) x_ji."""
    positive = ((j, w) for j, w in enumerate(weights.tolist()) if w > 0)
    return total(w * model.x(j, i) for j, w in positive if (j, i) in model.arc_variables)


def _sum_out_of(model: Model, i: int, weights: Floats) -> Linear:
    """Return the sum over j of max(0, weights[j]) x_ij."""
    positive = ((j, w) for j, w in enumerate(weights.tolist()) if w > 0)
    return total(w * model.x(i, j) for j, w in positive if (i, j) in model.arc_variables)


LIFTINGS = registry(
    [
        Lifting(
            name="time-rows",
            title="MTZ time constraints",
            explanation="Strengthens each MTZ time constraint with a term for the reverse arc.",
            latex=(
                r"\begin{aligned} B_j \ge{} & B_i + s_i + t_{ij} - M_{ij} (1 - x_{ij})"
                r" + \max\{0, g_{ij}\}\, x_{ji} \\"
                r"g_{ij} ={} & M_{ij} - s_i - t_{ij} - \max\{s_j + t_{ji},\ a_i - a_j\} \\"
                r"& (i, j) \in A, \text{ or } (j, i) \in A \text{ with } i, j \in N"
                r"\end{aligned}"
            ),
            equation="(14)",
            group="time",
            constraints="time_i_j",
            symbols=define("B s t x A depot N"),
            citation="Ropke et al. (2007), (14), corrected; with ride limits, b_i - a_j",
            correction=(
                "The lifting uses the starts of both time windows, where the paper has the end of "
                "the second. Under ride or duration limits it uses the end of the first. As "
                "printed, it removes feasible plans."
            ),
            apply=lift_mtz_times,
        ),
        Lifting(
            name="load-rows",
            title="MTZ load constraints",
            explanation="Strengthens each MTZ load constraint with a term for the reverse arc.",
            latex=(
                r"Q_j \ge Q_i + q_j - W_i (1 - x_{ij}) + \max\{0,\ W_i - q_i - q_j\}\, x_{ji}"
                r" \quad W_i = \min\{Q, Q + q_i\}"
                r" \quad (i, j) \in A \text{ or } (j, i) \in A;\ i, j \in N"
            ),
            equation="(15)",
            group="load",
            constraints="load_i_j",
            symbols=define("Q_after q W Q x A depot N"),
            citation="Ropke et al. (2007), (15)",
            apply=lift_mtz_loads,
            works_on=Feature.CAPACITY,
        ),
        Lifting(
            name="earliest-start",
            title="Earliest starts",
            explanation="Service starts no earlier than the previous stop's window allows.",
            latex=(
                r"B_i \ge a_i + \sum_j \max\{0,\ a_j + s_j + t_{ji} - a_i\}\, x_{ji} \quad i \in N"
            ),
            equation="(16)",
            group="earliest-start",
            constraints="earliest_i",
            symbols=define("B window s t x N"),
            citation="Ropke et al. (2007), (16), corrected",
            correction=(
                "The travel time is that of the arc into the stop, and the constraint does "
                "not apply to the depot. As printed, it removes feasible plans."
            ),
            apply=lift_earliest_starts,
        ),
        Lifting(
            name="latest-start",
            title="Latest starts",
            explanation="Service starts no later than the next stop's window allows.",
            latex=(
                r"B_i \le b_i - \sum_j \max\{0,\ b_i + s_i + t_{ij} - b_j\}\, x_{ij} \quad i \in N"
            ),
            equation="(17)",
            group="latest-start",
            constraints="latest_i",
            symbols=define("B window s t x N"),
            citation="Ropke et al. (2007), (17)",
            correction="It does not apply to the depot, which has several outgoing arcs.",
            apply=lift_latest_starts,
        ),
        Lifting(
            name="least-load",
            title="Minimum loads",
            explanation="The previous stop's pickup is still on board, unless delivered here.",
            latex=(
                r"Q_i \ge \max\{0, q_i\} + \sum_{j : d_{r(j)} \ne i} \max\{0, q_j\}\, x_{ji}"
                r" \quad i \in N"
            ),
            equation="(18)",
            group="least-load",
            constraints="least_load_i",
            symbols=define("Q_after q x request request_of N"),
            citation="Ropke et al. (2007), (18), corrected",
            correction=(
                "A delivery's own pickups are left out of the sum. As printed, it removes feasible "
                "plans."
            ),
            apply=lift_min_loads,
            works_on=Feature.CAPACITY,
        ),
        Lifting(
            name="most-load",
            title="Maximum loads",
            explanation="A vehicle leaves the depot empty, and keeps room for the next pickup.",
            latex=(
                r"\begin{aligned} Q_i \le{} & \min\{Q, Q + q_i\}"
                r" - \max\{0,\ Q - \textstyle\max_{j \ne i} q_j - q_i\}\, x_{0i} \\"
                r"& - \textstyle\sum_j \max\{0,\ q_j + \min\{0, q_i\}\}\, x_{ij}"
                r" \qquad i \in N \end{aligned}"
            ),
            equation="(19)",
            group="most-load",
            constraints="most_load_i",
            symbols=define("Q_after q Q x depot N"),
            citation="Ropke et al. (2007), (19), corrected",
            correction=(
                "The coefficient of an arc out of a delivery allows for what is unloaded there. As "
                "printed, it removes feasible plans."
            ),
            apply=lift_max_loads,
            works_on=Feature.CAPACITY,
        ),
    ]
)
