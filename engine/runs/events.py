"""A run is a stream of these events. The pages, the progress display and saved runs all read it.

Stops go by their numbers. Both ends of a route are the depot's number.
"""

from dataclasses import dataclass
from typing import Annotated, Literal, NamedTuple

from pydantic import Field

from engine.problem.plan import Plan
from engine.runs.settings import Settings

StageName = Literal["compile", "preprocess", "heuristic", "model", "root", "search"]
Flow = tuple[tuple[int, int, float], ...]
"""(from, to, value) for each arc that a relaxation uses, summed over the vehicles."""
Fate = Literal["branched", "integer", "pruned", "infeasible", "open"]
"""A pruned node holds no cheaper plan than the best. An open one was left when the run ended."""


@dataclass(frozen=True)
class RuleEffect:
    """What one preprocessing rule changed, after the rules before it."""

    rule: str
    arcs_removed: int
    windows_tightened: int
    incompatible_pairs: int
    orders_fixed: int = 0
    assignments_removed: int = 0
    """These two are of the precedence model."""


@dataclass(frozen=True)
class ModelSize:
    """The model as written, before any cut or lazy row."""

    variables: int
    integer_variables: int
    rows: int
    nonzeros: int


@dataclass(frozen=True)
class Witness:
    """What a cut is about, so that it can be drawn: named sets of stops, and a path."""

    sets: tuple[tuple[str, tuple[int, ...]], ...] = ()
    path: tuple[int, ...] = ()

    @property
    def prongs(self) -> list[tuple[int, int]]:
        """Of a fork: the arcs from S1, S2, ... or S into its path, and out to T1, T2, ... or T."""
        sets, path = dict(self.sets), self.path
        if not path or not sets.keys() & {"S1", "T1"}:
            return []
        sets = {"S1": sets.get("S", ()), f"T{len(path)}": sets.get("T", ()), **sets}
        into = [(i, k) for h, k in enumerate(path, 1) for i in sets.get(f"S{h}", ())]
        return into + [(k, j) for h, k in enumerate(path, 1) for j in sets.get(f"T{h}", ())]


class Term(NamedTuple):
    """`weight` times a variable, such as x with the indices (i, j), and its value at a point."""

    letter: str
    indices: tuple[int, ...]
    weight: float
    value: float


@dataclass(frozen=True)
class CutRecord:
    """A cut `left side <= limit`, and the `value` of its left side at the point that it cut off."""

    family: str
    equation: str
    witness: Witness
    value: float
    limit: float
    terms: tuple[Term, ...] = ()
    """Those that are not 0 at that point. Only the cuts of the root's rounds have them."""


@dataclass(frozen=True, kw_only=True)
class Timed:
    seconds: float
    """Wall clock since the run began, compilation left out."""


@dataclass(frozen=True, kw_only=True)
class Stage(Timed):
    """The run turns to another kind of work. `title` says which, for a progress display."""

    name: StageName
    title: str
    kind: Literal["stage"] = "stage"


@dataclass(frozen=True, kw_only=True)
class Notice(Timed):
    """Something that the user should know: a choice made for them, or a toggle left out."""

    message: str
    kind: Literal["notice"] = "notice"


@dataclass(frozen=True, kw_only=True)
class Configured(Timed):
    """The settings in force, with `auto` and every default resolved."""

    settings: Settings
    kind: Literal["configured"] = "configured"


@dataclass(frozen=True, kw_only=True)
class Preprocessed(Timed):
    arcs_before: int
    arcs_after: int
    effects: tuple[RuleEffect, ...]
    kind: Literal["preprocessed"] = "preprocessed"


@dataclass(frozen=True, kw_only=True)
class ModelBuilt(Timed):
    size: ModelSize
    kind: Literal["model"] = "model"


@dataclass(frozen=True, kw_only=True)
class CutRound(Timed):
    """The relaxation after adding `cuts`. Round 0 has none: it is the model's own LP."""

    number: int
    bound: float
    flow: Flow
    cuts: tuple[CutRecord, ...]
    kind: Literal["cut-round"] = "cut-round"


@dataclass(frozen=True, kw_only=True)
class LazyRows(Timed):
    """Rows that belong to the model, and were added once a solution violated them."""

    cuts: tuple[CutRecord, ...]
    kind: Literal["lazy-rows"] = "lazy-rows"


@dataclass(frozen=True)
class Branch:
    """A binary variable of the model, fixed at 0 or 1. `arc` is None if it stands for no arc."""

    variable: str
    value: int
    arc: tuple[int, int] | None


@dataclass(frozen=True, kw_only=True)
class TreeNode(Timed):
    """A node of the branch-and-cut tree has met its fate. The root has no parent and no branch.

    `bound` holds for the node's own plans, not for all. Only the first nodes have their `flow`.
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
    """The best proven lower bound so far, which never falls, and the tree nodes searched."""

    value: float
    nodes: int
    kind: Literal["bound"] = "bound"


@dataclass(frozen=True, kw_only=True)
class Incumbent(Timed):
    """A better plan, which has passed the checker. `source` is what found it, in words."""

    objective: float
    plan: Plan
    source: str
    nodes: int
    kind: Literal["incumbent"] = "incumbent"


@dataclass(frozen=True, kw_only=True)
class Candidate(Timed):
    """The solver logged a cheaper solution but has not handed it over, so it is not checked.

    It is no upper bound: the checker may yet reject it.
    """

    objective: float
    nodes: int
    kind: Literal["candidate"] = "candidate"


@dataclass(frozen=True, kw_only=True)
class FractionalRoutes(Timed):
    """The routes that the relaxation of the route formulation uses, each with its value."""

    routes: tuple[tuple[tuple[int, ...], float], ...]
    kind: Literal["fractional-routes"] = "fractional-routes"


@dataclass(frozen=True, kw_only=True)
class Annealing(Timed):
    """How the ALNS stands. `weights` gives each operator's probability of being drawn."""

    iteration: int
    current: float
    best: float
    temperature: float
    weights: tuple[tuple[str, float], ...]
    kind: Literal["annealing"] = "annealing"


@dataclass(frozen=True, kw_only=True)
class Orderings(Timed):
    """The relaxation of the precedence model, which has no arcs.

    Requests go by their position in the instance, and vehicles by theirs in `vehicle_types`.
    """

    vehicle_types: tuple[int, ...]
    assignments: tuple[tuple[int, int, float], ...]
    """(request, vehicle, Y) for each pair that the model allows."""
    bases: tuple[tuple[int, int, float], ...]
    """(vehicle, depot, X)."""
    orders: tuple[tuple[int, int, float], ...]
    """(i, j, S): how far stop i comes before stop j, for each pair whose order is open."""
    known_orders: tuple[tuple[int, int], ...]
    """(i, j) where i must come first, if they share a vehicle."""
    kind: Literal["orderings"] = "orderings"


@dataclass(frozen=True, kw_only=True)
class SectorStep(Timed):
    """The sector search has its start, or has solved a sub-problem.

    Angles are in radians about `depot`, anticlockwise from east. Tours go by their position in
    `plan`, where a closed one stays as an empty route. Requests go by theirs in the instance.
    """

    problem: Literal["start", "I", "II", "III"]
    plan: Plan
    cost: float
    """These two are as the step left them."""
    turn: int = 0
    depot: int | None = None
    sector: tuple[float, float] = (0.0, 0.0)
    axes: tuple[tuple[int, float], ...] = ()
    """Each tour in the sector, with the angle of its centre of gravity before the step."""
    cones: tuple[float, float] = (0.0, 0.0)
    """How far the slim and the wide cone reach to either side of an axis."""
    mobile: tuple[int, ...] = ()
    moved: tuple[int, ...] = ()
    """The requests that changed tours."""
    proven: bool = False
    """Whether the solver proved that the sub-problem holds nothing better."""
    source: str = ""
    """What found the gain, if there was one."""
    kind: Literal["sector-step"] = "sector-step"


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
    | SectorStep,
    Field(discriminator="kind"),
]
