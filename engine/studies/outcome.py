"""What a study keeps of one run. These fields are those of the stored format."""

from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any

from engine.problem.plan import Plan
from engine.runs.events import Incumbent, ModelBuilt, Notice
from engine.runs.result import Ending, Result, Status
from engine.studies.design import RunKey
from engine.workers.machine import Machine, this_machine, versions


def _now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


@dataclass(frozen=True, kw_only=True)
class RunOutcome:
    """The result of one run, reduced to what a study stores.

    It is created on the machine that did the run, so `machine` and `versions` describe that one.
    """

    status: Status = "unknown"
    ending: Ending
    message: str
    objective: float | None = None
    distance: float | None = None
    lower_bound: float | None = None
    lp_bound: float | None = None
    root_bound: float | None = None
    seconds: float = 0.0
    plan_seconds: float | None = None
    """When the best plan was found."""
    nodes: int = 0
    variables: int | None = None
    binaries: int | None = None
    rows: int | None = None
    plan: Plan | None = None
    notices: tuple[str, ...] = ()
    in_force: dict[str, Any] = field(default_factory=dict)
    """The settings that were used, with `auto` and every default resolved."""
    machine: Machine = field(default_factory=this_machine)
    versions: dict[str, str] = field(default_factory=versions)
    finished: str = field(default_factory=_now)


@dataclass(frozen=True, kw_only=True)
class RunRecord:
    """One line of results.jsonl: which run it was, what was requested, and its outcome."""

    instance: str
    config: str
    seed: int
    fingerprint: str
    """A hash of the instance with its options. Runs that share it solved the same problem."""
    settings: dict[str, Any]
    """The settings that were requested."""
    workers: int
    """The largest number of runs that the study had under way at once."""
    outcome: RunOutcome

    @property
    def key(self) -> RunKey:
        """The identity of this run within its study."""
        return RunKey(self.instance, self.config, self.seed)


def failure(reason: str, seconds: float = 0.0) -> RunOutcome:
    """Return the outcome of a run that failed for this reason."""
    return RunOutcome(ending="failed", message=reason, seconds=seconds)


def outcome_of(result: Result) -> RunOutcome:
    """Return what a study stores of a result."""
    events = result.events
    size = next((event.size for event in events if isinstance(event, ModelBuilt)), None)
    incumbent_times = [event.seconds for event in events if isinstance(event, Incumbent)]
    return RunOutcome(
        status=result.status,
        ending=result.ending,
        message=result.message,
        objective=result.objective,
        distance=result.distance,
        lower_bound=result.lower_bound,
        lp_bound=result.lp_bound,
        root_bound=result.root_bound,
        seconds=result.seconds,
        plan_seconds=incumbent_times[-1] if incumbent_times else None,
        nodes=result.nodes,
        variables=size.variables if size else None,
        binaries=size.integer_variables if size else None,
        rows=size.rows if size else None,
        plan=result.plan,
        notices=tuple(dict.fromkeys(e.message for e in events if isinstance(e, Notice))),
        in_force=result.settings.model_dump(mode="json", exclude_none=True),
    )
