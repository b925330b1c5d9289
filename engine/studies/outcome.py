"""What a study keeps of one run. These fields are those of the stored format."""

from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any

from engine.problem.plan import Plan
from engine.runs.events import Incumbent, ModelBuilt, Notice
from engine.runs.result import Ending, Result, Status
from engine.studies.design import Key
from engine.workers.machine import Machine, this_machine, versions


def _now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """It is made on the machine that did the run, and describes that one."""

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
    """The settings, with `auto` and every default resolved."""
    machine: Machine = field(default_factory=this_machine)
    versions: dict[str, str] = field(default_factory=versions)
    finished: str = field(default_factory=_now)


@dataclass(frozen=True, kw_only=True)
class Record:
    instance: str
    config: str
    seed: int
    fingerprint: str
    """Of the instance with its options. Runs that share it are of one problem."""
    settings: dict[str, Any]
    """Those that were asked for."""
    workers: int
    """How many runs the study had under way at once, at most."""
    outcome: Outcome

    @property
    def key(self) -> Key:
        return Key(self.instance, self.config, self.seed)


def failure(reason: str, seconds: float = 0.0) -> Outcome:
    return Outcome(ending="failed", message=reason, seconds=seconds)


def outcome_of(result: Result) -> Outcome:
    events = result.events
    size = next((event.size for event in events if isinstance(event, ModelBuilt)), None)
    plans = [event.seconds for event in events if isinstance(event, Incumbent)]
    return Outcome(
        status=result.status,
        ending=result.ending,
        message=result.message,
        objective=result.objective,
        distance=result.distance,
        lower_bound=result.lower_bound,
        lp_bound=result.lp_bound,
        root_bound=result.root_bound,
        seconds=result.seconds,
        plan_seconds=plans[-1] if plans else None,
        nodes=result.nodes,
        variables=size.variables if size else None,
        binaries=size.integer_variables if size else None,
        rows=size.rows if size else None,
        plan=result.plan,
        notices=tuple(dict.fromkeys(e.message for e in events if isinstance(e, Notice))),
        in_force=result.settings.model_dump(mode="json", exclude_none=True),
    )
