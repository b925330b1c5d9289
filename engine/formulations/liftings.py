"""The liftings (14)-(19) of Ropke et al. (2007), from Desrochers and Laporte (1991).

Four of the six remove feasible plans as printed. Each docstring says what differs here.
"""

from collections.abc import Callable
from dataclasses import dataclass

import pulp

from engine.entry import Entry, registry
from engine.formulations.model import Model
from engine.method import RowGroup
from engine.problem.features import ARC_FEATURES, Feature
from engine.problem.instance import Instance
from engine.problem.network import Floats


@dataclass(frozen=True, kw_only=True)
class Lifting(Entry):
    handles: frozenset[Feature] = ARC_FEATURES
    equation: str
    apply: Callable[[Model], None]
    """Changes or adds rows of a model that has its time and load rows."""


def lift_time_rows(model: Model) -> None:
    """With the reverse arc in use, i starts at most `lead` after j.

    The paper's e_i - l_j forbids waiting that is needed. With e_i - e_j the earliest schedule is
    kept. Under ride limits that may not be feasible, and l_i - e_j keeps every schedule.
    """
    net = model.net
    for i, j in _two_way_arcs(model):
        if (row := model.problem.get_constraint_by_name(f"time_{i}_{j}")) is not None:
            M, start_of_i = -row[model["x", i, j]], net.latest if net.has_limits else net.earliest
            lead = max(net.tau[j, i], start_of_i[i] - net.earliest[j])
            _lift(row, model["x", j, i], M - net.tau[i, j] - lead)


def lift_load_rows(model: Model) -> None:
    q = model.net.load
    for i, j in _two_way_arcs(model):
        if (row := model.problem.get_constraint_by_name(f"load_{i}_{j}")) is not None:
            W = -row.get(model["x", i, j], 0)
            _lift(row, model["x", j, i], W - q[i] - q[j])


def lift_earliest_starts(model: Model) -> None:
    """The paper prints t_ij for t_ji."""
    e, tau = model.net.earliest, model.net.tau
    for i in model.graph.stops:
        delay = _weighted(model, i, e + tau[:, i] - e[i], into=True)
        model.add(f"earliest_{i}", model["S", i] >= float(e[i]) + delay)


def lift_latest_starts(model: Model) -> None:
    late, tau = model.net.latest, model.net.tau
    for i in model.graph.stops:
        haste = _weighted(model, i, late[i] + tau[i] - late, into=False)
        model.add(f"latest_{i}", model["S", i] <= float(late[i]) - haste)


def lift_least_loads(model: Model) -> None:
    """The load of a delivery's own pickup has just left the vehicle, so it must not count."""
    q, delivery = model.net.load, model.net.delivery
    for i in _loaded_stops(model):
        before = _weighted(model, i, q * (delivery != i), into=True)
        model.add(f"least_load_{i}", model["Q", i] >= max(0.0, float(q[i])) + before)


def lift_most_loads(model: Model) -> None:
    """The room that a delivery has freed is already in the first term, and may be used again."""
    net, q = model.net, model.net.load
    for i in _loaded_stops(model):
        heaviest = max(q[j] for j in (net.start, *model.graph.stops) if j != i)
        first = max(0.0, float(net.capacity - heaviest - q[i])) * model.x(net.start, i)
        after = _weighted(model, i, q + min(0.0, float(q[i])), into=False)
        model.add(f"most_load_{i}", model["Q", i] <= model["Q", i].upBound - first - after)


def lifting_algebra(lifting: Lifting, instance: Instance) -> RowGroup:
    """In the form that holds for this instance."""
    has_limits = instance.features & {Feature.RIDE_LIMITS, Feature.ROUTE_DURATION}
    latex = lifting.latex.replace("a_i - a_j", "b_i - a_j") if has_limits else lifting.latex
    return RowGroup(lifting.equation, f"{lifting.title}, lifted", latex)


def _two_way_arcs(model: Model) -> list[tuple[int, int]]:
    return [(i, j) for i, j in model.arc_variables if (j, i) in model.arc_variables]


def _loaded_stops(model: Model) -> list[int]:
    return [i for i in model.graph.stops if ("Q", i) in model.variables]


def _lift(row: pulp.LpConstraint, reverse: pulp.LpVariable, by: float) -> None:
    """Raise the right side of a row `left >= right` by so much times the reverse arc."""
    if by > 0:
        row.expr.addterm(reverse, -float(by))


def _weighted(model: Model, i: int, weights: Floats, *, into: bool) -> pulp.LpAffineExpression:
    """The sum over j of max(0, weights[j]) times x_ji, or times x_ij."""
    keys = ((j, ("x", j, i) if into else ("x", i, j)) for j in range(model.graph.end + 1))
    terms = ((model[key], float(weights[j])) for j, key in keys if key in model.variables)
    return pulp.LpAffineExpression((x, w) for x, w in terms if w > 0)


LIFTINGS = registry(
    [
        Lifting(
            name="time-rows",
            title="Time rows",
            explanation="Uses the slack of a time row to say something of the reverse arc too.",
            latex=(
                r"\begin{aligned} S_j \ge{} & S_i + s_i + t_{ij} - M_{ij} (1 - x_{ij}) \\"
                r"& + (M_{ij} - s_i - t_{ij} - \max\{s_j + t_{ji},\ a_i - a_j\})\, x_{ji}"
                r"\end{aligned}"
            ),
            equation="(14)",
            citation="Ropke et al. (2007), (14), corrected; with ride limits, b_i - a_j",
            correction=(
                "The lifting has the opening of both windows, where the paper has the close of the "
                "second. Under ride or duration limits it has the close of the first. As printed, "
                "it removes feasible plans."
            ),
            apply=lift_time_rows,
        ),
        Lifting(
            name="load-rows",
            title="Load rows",
            explanation="Uses the slack of a load row to say something of the reverse arc too.",
            latex=(
                r"\begin{aligned} Q_j &\ge Q_i + q_j - W (1 - x_{ij}) + (W - q_i - q_j)\, x_{ji} \\"
                r"W &= \min\{Q, Q + q_i\} \end{aligned}"
            ),
            equation="(15)",
            citation="Ropke et al. (2007), (15)",
            apply=lift_load_rows,
            works_on=Feature.CAPACITY,
        ),
        Lifting(
            name="earliest-start",
            title="Earliest starts",
            explanation="Service starts no sooner than the window of the stop before allows.",
            latex=r"S_i \ge a_i + \sum_j \max\{0,\ a_j + s_j + t_{ji} - a_i\}\, x_{ji}",
            equation="(16)",
            citation="Ropke et al. (2007), (16), corrected",
            correction=(
                "The travel time is that of the arc into the stop, and the row is not for the "
                "depot. As printed, it removes feasible plans."
            ),
            apply=lift_earliest_starts,
        ),
        Lifting(
            name="latest-start",
            title="Latest starts",
            explanation="Service starts no later than the window of the next stop allows.",
            latex=r"S_i \le b_i - \sum_j \max\{0,\ b_i + s_i + t_{ij} - b_j\}\, x_{ij}",
            equation="(17)",
            citation="Ropke et al. (2007), (17)",
            correction="It is not for the depot, which has several arcs out.",
            apply=lift_latest_starts,
        ),
        Lifting(
            name="least-load",
            title="Least loads",
            explanation="What was collected at the stop before is on board, unless delivered here.",
            latex=r"Q_i \ge \max\{0, q_i\} + \sum_{j : d_{r(j)} \ne i} \max\{0, q_j\}\, x_{ji}",
            equation="(18)",
            citation="Ropke et al. (2007), (18), corrected",
            correction=(
                "A delivery's own pickups are left out of the sum. As printed, it removes feasible "
                "plans."
            ),
            apply=lift_least_loads,
            works_on=Feature.CAPACITY,
        ),
        Lifting(
            name="most-load",
            title="Greatest loads",
            explanation="A vehicle leaves the depot empty, and keeps room for the next pickup.",
            latex=(
                r"\begin{aligned} Q_i \le{} & \min\{Q, Q + q_i\}"
                r" - (Q - \textstyle\max_{j \ne i} q_j - q_i)\, x_{0i} \\"
                r"& - \textstyle\sum_j \max\{0,\ q_j + \min\{0, q_i\}\}\, x_{ij} \end{aligned}"
            ),
            equation="(19)",
            citation="Ropke et al. (2007), (19), corrected",
            correction=(
                "The coefficient of an arc out of a delivery allows for what is unloaded there. As "
                "printed, it removes feasible plans."
            ),
            apply=lift_most_loads,
            works_on=Feature.CAPACITY,
        ),
    ]
)
