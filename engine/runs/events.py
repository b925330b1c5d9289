"""The events that a run reports. The explorer, the progress display and saved runs all read them.

A stop is identified by its number in the instance. The depot has the same number at both ends of a
route.
"""

from dataclasses import dataclass
from typing import Annotated, Literal, NamedTuple

from pydantic import Field

from engine.problem.plan import Plan
from engine.runs.settings import Settings

StageName = Literal["compile", "preprocess", "heuristic", "model", "root", "search"]
Flow = tuple[tuple[int, int, float], ...]
"""A triple (from, to, value) for each arc that a relaxation uses, summed over the vehicles."""
Fate = Literal["branched", "integer", "pruned", "infeasible", "open"]
"""What happened to a node of the search tree. A pruned node has no plan that is cheaper than the
incumbent. An open node was still unsolved when the run ended."""


@dataclass(frozen=True)
class RuleEffect:
    """What one preprocessing rule changed, in addition to the rules before it.

    Attributes:
        rule: The name of the rule.
        arcs_removed: The number of arcs that it removed.
        windows_tightened: The number of stops whose time window it tightened.
        incompatible_pairs: The number of pairs of requests that it found unable to share a vehicle.
        orders_fixed: In the precedence model, the number of pairs of stops whose order it fixed.
        assignments_removed: In the precedence model, the number of assignments of a request to a
            vehicle that it ruled out.
    """

    rule: str
    arcs_removed: int
    windows_tightened: int
    incompatible_pairs: int
    orders_fixed: int = 0
    assignments_removed: int = 0


@dataclass(frozen=True)
class ModelSize:
    """The size of a model before any cut or lazy constraint is added.

    Attributes:
        variables: The number of variables.
        integer_variables: How many of them are integer or binary.
        rows: The number of constraints.
        nonzeros: The number of nonzero coefficients in the constraints.
    """

    variables: int
    integer_variables: int
    rows: int
    nonzeros: int


@dataclass(frozen=True)
class Witness:
    """The structure that defines a cut, so that the cut can be drawn.

    Attributes:
        sets: Pairs of a name, such as "S", and the stops in that set.
        path: The stops of the cut's path in order, if it has one.
    """

    sets: tuple[tuple[str, tuple[int, ...]], ...] = ()
    path: tuple[int, ...] = ()

    @property
    def prongs(self) -> list[tuple[int, int]]:
        """The arcs that enter and leave the path of a fork cut. Other cuts have none.

        Arcs lead from the set Sh to the h-th stop of the path, and from that stop to the set Th.
        A set named S belongs to the first stop, and a set named T to the last.
        """
        sets = dict(self.sets)
        if not self.path or ("S1" not in sets and "T1" not in sets):
            return []
        sets.setdefault("S1", sets.get("S", ()))
        sets.setdefault(f"T{len(self.path)}", sets.get("T", ()))
        entering, leaving = [], []
        for h, k in enumerate(self.path, 1):
            entering += [(i, k) for i in sets.get(f"S{h}", ())]
            leaving += [(k, j) for j in sets.get(f"T{h}", ())]
        return entering + leaving


class Term(NamedTuple):
    """One term of a cut's left side.

    Attributes:
        letter: The name of the variable, such as "x".
        indices: Its indices, such as (i, j).
        weight: Its coefficient in the cut.
        value: Its value in the solution that was cut off.
    """

    letter: str
    indices: tuple[int, ...]
    weight: float
    value: float


@dataclass(frozen=True)
class CutRecord:
    """A cut `left side <= limit` that was added to a model.

    Attributes:
        family: The name of the cut family.
        equation: The number of the inequality in its paper, if it has one.
        witness: The sets and the path that define the cut.
        value: The value of the left side in the solution that was cut off.
        limit: The right side.
        terms: The terms that are not 0 in that solution. They are recorded only for the cuts of the
            cutting-plane loop at the root.
    """

    family: str
    equation: str
    witness: Witness
    value: float
    limit: float
    terms: tuple[Term, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Timed:
    """The base class of all events.

    Attributes:
        seconds: The wall-clock time since the run began, without compilation.
    """

    seconds: float


@dataclass(frozen=True, kw_only=True)
class Stage(Timed):
    """The run begins another kind of work.

    Attributes:
        seconds: The wall-clock time since the run began, without compilation.
        name: The kind of work: "compile", "preprocess", "heuristic", "model", "root" or "search".
        title: A description of the work, for a progress display.
        kind: Always "stage".
    """

    name: StageName
    title: str
    kind: Literal["stage"] = "stage"


@dataclass(frozen=True, kw_only=True)
class Notice(Timed):
    """Something that the user should know, such as a choice made for them or an ignored setting.

    Attributes:
        seconds: The wall-clock time since the run began, without compilation.
        message: The text for the user. Its wording may change between releases.
        kind: Always "notice".
    """

    message: str
    kind: Literal["notice"] = "notice"


@dataclass(frozen=True, kw_only=True)
class Configured(Timed):
    """The run has chosen its `settings`, with `auto` and every default resolved."""

    settings: Settings
    kind: Literal["configured"] = "configured"


@dataclass(frozen=True, kw_only=True)
class Preprocessed(Timed):
    """Preprocessing has ended.

    Attributes:
        arcs_before: The number of arcs before preprocessing. It is 0 for the precedence model.
        arcs_after: The number of arcs that remain.
        effects: What each rule changed, in the order in which the rules were applied.
    """

    arcs_before: int
    arcs_after: int
    effects: tuple[RuleEffect, ...]
    kind: Literal["preprocessed"] = "preprocessed"


@dataclass(frozen=True, kw_only=True)
class ModelBuilt(Timed):
    """The model has been built, and has this `size`."""

    size: ModelSize
    kind: Literal["model"] = "model"


@dataclass(frozen=True, kw_only=True)
class CutRound(Timed):
    """The LP relaxation has been solved in one round of the cutting-plane loop.

    Attributes:
        seconds: The wall-clock time since the run began, without compilation.
        number: The number of the round. Round 0 is the relaxation of the model itself, without
            cuts.
        bound: The lower bound from the relaxation, after the cuts of this round were added.
        flow: A triple (from, to, value) for each arc that its solution uses, summed over the
            vehicles. It is empty for the precedence model, which has no arcs.
        cuts: The cuts added in this round. Each has its `family`, its `equation`, its right side
            `limit`, and the `value` of its left side in the solution that it cut off.
        kind: Always "cut-round".
    """

    number: int
    bound: float
    flow: Flow
    cuts: tuple[CutRecord, ...]
    kind: Literal["cut-round"] = "cut-round"


@dataclass(frozen=True, kw_only=True)
class LazyRows(Timed):
    """Lazy constraints were added. They belong to the model, but are added only once violated."""

    cuts: tuple[CutRecord, ...]
    kind: Literal["lazy-rows"] = "lazy-rows"


@dataclass(frozen=True)
class Branch:
    """A branching decision, which fixes a binary variable of the model.

    Attributes:
        variable: The name of the variable.
        value: The value at which it is fixed, 0 or 1.
        arc: The arc that the variable stands for, or None if it is not an arc variable.
    """

    variable: str
    value: int
    arc: tuple[int, int] | None


@dataclass(frozen=True, kw_only=True)
class TreeNode(Timed):
    """A node of the branch-and-cut tree has been processed, or was left open at the end.

    Attributes:
        seconds: The wall-clock time since the run began, without compilation.
        number: The number of the node. The root is node 1.
        parent: The number of its parent, or None for the root.
        depth: Its depth in the tree. The root has depth 0.
        branch: The `variable` that was fixed to create the node, with its `value` and its `arc`. It
            is None for the root, and if the solver branched in another way.
        bound: A lower bound for the plans in this node only, or None if none is known.
        fate: What happened to the node: "branched", "integer", "pruned" (it has no plan cheaper
            than the incumbent), "infeasible", or "open" (the run ended first).
        flow: The solution of its relaxation, as in `CutRound`. It is recorded only for the first
            nodes of a search, and is None otherwise.
        kind: Always "tree-node".
    """

    number: int
    parent: int | None
    depth: int
    branch: Branch | None
    bound: float | None
    fate: Fate
    flow: Flow | None
    kind: Literal["tree-node"] = "tree-node"


@dataclass(frozen=True, kw_only=True)
class Bound(Timed):
    """The proven lower bound or the number of search nodes has changed.

    Attributes:
        seconds: The wall-clock time since the run began, without compilation.
        value: The best lower bound so far. It never decreases during a run.
        nodes: The number of search tree nodes processed so far.
        kind: Always "bound".
    """

    value: float
    nodes: int
    kind: Literal["bound"] = "bound"


@dataclass(frozen=True, kw_only=True)
class Incumbent(Timed):
    """A new best plan has been found, and has passed the checker.

    Attributes:
        seconds: The wall-clock time since the run began, without compilation.
        objective: The cost of the plan.
        plan: The plan.
        source: What found the plan, in words, such as "set partitioning".
        nodes: The number of search tree nodes processed so far.
        kind: Always "incumbent".
    """

    objective: float
    plan: Plan
    source: str
    nodes: int
    kind: Literal["incumbent"] = "incumbent"


@dataclass(frozen=True, kw_only=True)
class Candidate(Timed):
    """The solver's log reports a cheaper solution, but the solver has not returned it yet.

    Its `objective` is not an upper bound, because the checker may still reject the solution.
    """

    objective: float
    nodes: int
    kind: Literal["candidate"] = "candidate"


@dataclass(frozen=True, kw_only=True)
class FractionalRoutes(Timed):
    """The routes in the LP solution of the route formulation, as pairs of stops and value."""

    routes: tuple[tuple[tuple[int, ...], float], ...]
    kind: Literal["fractional-routes"] = "fractional-routes"


@dataclass(frozen=True, kw_only=True)
class Annealing(Timed):
    """A snapshot of the ALNS and its simulated annealing.

    Attributes:
        seconds: The wall-clock time since the run began, without compilation.
        iteration: The number of iterations so far.
        current: The cost of the current solution.
        best: The cost of the best solution so far.
        temperature: The temperature of the acceptance criterion, in units of cost.
        weights: Pairs of an operator's name and its probability of being chosen.
        kind: Always "annealing".
    """

    iteration: int
    current: float
    best: float
    temperature: float
    weights: tuple[tuple[str, float], ...]
    kind: Literal["annealing"] = "annealing"


@dataclass(frozen=True, kw_only=True)
class Orderings(Timed):
    """The LP solution of the precedence model of Dondo et al. (2008), which has no arc variables.

    A request is identified by its index in `Instance.requests`, and a vehicle by its index in
    `vehicle_types`.

    Attributes:
        seconds: The wall-clock time since the run began, without compilation.
        vehicle_types: For each vehicle of the model, the index of its type in `Instance.fleet`.
        assignments: A triple (request, vehicle, Y) for each assignment that the model allows. Y is
            1 if the vehicle serves the request.
        bases: Triples (vehicle, depot, X). X is 1 if the vehicle is based at the depot.
        orders: A triple (i, j, S) for each pair of stops whose order is not fixed. S is 1 if stop i
            comes before stop j.
        known_orders: The pairs (i, j) in which stop i must come first if both share a vehicle.
        kind: Always "orderings".
    """

    vehicle_types: tuple[int, ...]
    assignments: tuple[tuple[int, int, float], ...]
    bases: tuple[tuple[int, int, float], ...]
    orders: tuple[tuple[int, int, float], ...]
    known_orders: tuple[tuple[int, int], ...]
    kind: Literal["orderings"] = "orderings"


@dataclass(frozen=True, kw_only=True)
class SectorStep(Timed):
    """The sector search has found its starting plan, or has solved a sub-problem.

    Angles are in radians around `depot`, anticlockwise from east. A tour is identified by its index
    in `plan`, and a request by its index in `Instance.requests`. The fields from `turn` to `source`
    are 0, None or empty where they do not apply.

    Attributes:
        seconds: The wall-clock time since the run began, without compilation.
        problem: "start" for the starting plan, or the sub-problem: "I" exchanges requests between
            tours, "II" reorders each tour, and "III" exchanges requests in the perturbation mode.
        plan: The plan after this step. A tour that has lost all its stops stays as an empty route.
        cost: The cost of that plan.
        turn: The number of the sector's current rotation, counted from 1.
        depot: The depot around which the sector rotates.
        sector: The angles at which the sector begins and ends.
        axes: Pairs of a tour in the sector and its axis, which is the angle of its centre of
            gravity before the step.
        cones: How far the slim cone and the wide cone extend on either side of an axis.
        mobile: The requests that were allowed to change tours.
        moved: The requests that did change tours.
        proven: Whether the solver proved that the sub-problem has no better solution.
        source: What found the improvement, if there was one.
        kind: Always "sector-step".
    """

    problem: Literal["start", "I", "II", "III"]
    plan: Plan
    cost: float
    turn: int = 0
    depot: int | None = None
    sector: tuple[float, float] = (0.0, 0.0)
    axes: tuple[tuple[int, float], ...] = ()
    cones: tuple[float, float] = (0.0, 0.0)
    mobile: tuple[int, ...] = ()
    moved: tuple[int, ...] = ()
    proven: bool = False
    source: str = ""
    kind: Literal["sector-step"] = "sector-step"


@dataclass(frozen=True, kw_only=True)
class Conflict(Timed):
    """It is proven that the fleet cannot serve a set of requests. A later set replaces this one.

    Attributes:
        seconds: The wall-clock time since the run began, without compilation.
        requests: Their indices in `Instance.requests`. No plan serves all of them, whichever of the
            other requests it serves too.
        is_minimal: Whether it is also proven that the fleet can serve them without any one of them.
        kind: Always "conflict".
    """

    requests: tuple[int, ...]
    is_minimal: bool
    kind: Literal["conflict"] = "conflict"


@dataclass(frozen=True, kw_only=True)
class LargerFleet(Timed):
    """The instance has no plan, but a larger fleet has one. A later event replaces this one.

    Attributes:
        seconds: The wall-clock time since the run began, without compilation.
        counts: The number of vehicles of each type in `Instance.fleet`. None means no limit.
        plan: A plan that has passed the checker with that fleet. It need not be optimal.
        objective: The cost of the plan.
        is_smallest: Whether it is proven that adding fewer vehicles does not suffice.
        kind: Always "larger-fleet".
    """

    counts: tuple[int | None, ...]
    plan: Plan
    objective: float
    is_smallest: bool
    kind: Literal["larger-fleet"] = "larger-fleet"


Event = Annotated[
    Stage
    | Notice
    | Configured
    | Preprocessed
    | ModelBuilt
    | CutRound
    | LazyRows
    | TreeNode
    | Bound
    | Incumbent
    | Candidate
    | FractionalRoutes
    | Annealing
    | Orderings
    | SectorStep
    | Conflict
    | LargerFleet,
    Field(discriminator="kind"),
]
"""Any event of a run. Each has `seconds` and a `kind`, which tells the classes apart."""
