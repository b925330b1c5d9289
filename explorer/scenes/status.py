"""Says in one line what a run is doing or has found."""

from dataclasses import dataclass
from typing import Literal

from engine.formulations.size_limit import ADVICE
from engine.methods.auto import AUTO
from engine.methods.registry import METHODS
from engine.runs.events import CutRound, FractionalRoutes, Orderings, Stage
from engine.runs.shortage import NO_PLAN
from explorer.figures.formatting import format_count, queue_message
from explorer.figures.orderings import split_requests
from explorer.figures.relaxation_map import is_fractional
from explorer.jobs.report import RunReport
from explorer.state.choices import Choices
from explorer.state.runs import Runs

Tone = Literal["busy", "plain", "success", "warning", "error"]
NO_RELAXATION = "This method has no relaxation."
LARGE_GAP = 0.05
MANY_STOPS = 40
PATIENCE_SECONDS = 10
"""With many stops, a run that has a large gap or no plan after this time is taken to be stuck."""


@dataclass(frozen=True)
class StatusLine:
    """The status line of a run. Its tone decides how the line is styled."""

    tone: Tone
    text: str


def run_status(runs: Runs) -> StatusLine:
    """Return the status of the search or, if there is no search, of the relaxation."""
    report = runs.main
    if report.active:
        return StatusLine("busy", _progress(report))
    if report.error is not None:
        return StatusLine("error", report.error)
    if report.was_abandoned and report.stopped:
        kept = " Its best plan and bound are kept." if report.plan else ""
        return StatusLine("warning", f"The run was stopped, since its tab had closed.{kept}")
    if report.result is None:
        kept = " The best plan and bound so far are kept." if report.plan else ""
        return StatusLine("warning", f"Stopped.{kept}")
    result = report.result
    if report.infeasible and runs.search is None and result.message.startswith(NO_PLAN):
        return StatusLine("error", f"{result.message} Press Solve to see why.")
    if report.infeasible or report.failed:
        return StatusLine("error", result.message)
    if runs.search is None:
        return _relaxation_status(report)
    took = f"It took {result.seconds:.1f} s."
    is_done = report.optimal or (result.ending == "finished" and report.plan is not None)
    return StatusLine("success" if is_done else "warning", f"{result.message} {took}")


def why_no_plan(runs: Runs) -> str:
    """Return the hint for a map that has no plan to show."""
    if runs.infeasible:
        return "No plan exists."
    if runs.search is None:
        return "Press Solve to find routes."
    return "No plan yet." if runs.search.active else "No plan was found."


def why_hopeless(choices: Choices, runs: Runs) -> str | None:
    """Return why the chosen model is unlikely to solve the instance, or None if it may well do so.

    Automatic has no better method to offer in its place, and a heuristic proves nothing anyway.
    """
    method = METHODS.get(choices.settings.method)
    if method is None or method is AUTO or method.is_heuristic or runs.infeasible:
        return None
    report = runs.main
    if report.error is not None:
        return "This model is too large for this instance." if ADVICE in report.error else None
    if report.gap is not None and report.gap <= LARGE_GAP:
        return None
    if runs.search is None:
        lacks = "has not finished its relaxation"
    elif report.plan is None:
        lacks = "has found no plan"
    else:
        lacks = "has no lower bound" if report.gap is None else "has left a large gap"
    ending = report.result.ending if report.result else None
    if ending in ("time-limit", "memory-limit"):
        return f"This model {lacks} within the {ending.replace('-', ' ')}."
    is_slow = report.seconds >= PATIENCE_SECONDS and len(choices.instance.stops) >= MANY_STOPS
    if is_slow and (report.phase == "running" or report.stopped):
        return f"This model {lacks} so far, and the instance is large."
    return None


def _progress(report: RunReport) -> str:
    if report.phase == "warming-up":
        return "Starting the solver."
    if report.phase == "compiling":
        return "Waiting until the solver is compiled."
    if report.phase == "queued":
        return queue_message(report.place)
    if report.phase == "stopping":
        return "Stopping, and collecting the best plan and bound."
    stage = report.last(Stage)
    point = report.last(CutRound)
    parts = [stage.title if stage else "Starting"]
    if stage and stage.name == "root" and point and point.number:
        parts.append(f"round {point.number}")
    return " · ".join([*parts, f"{report.seconds:.0f} s"])


def _relaxation_status(report: RunReport) -> StatusLine:
    point = report.last(CutRound)
    if report.result is None or report.result.ending != "finished":
        how = "was stopped" if report.stopped else "reached the time limit"
        kept = "its bound so far is valid" if point else "it has no bound"
        return StatusLine("warning", f"The relaxation {how}; {kept}.")
    if point is None:
        return StatusLine("plain", f"{NO_RELAXATION} Press Solve to find a plan.")
    if orderings := report.last(Orderings):
        split = split_requests(orderings)
        found = (
            f"splits {format_count(len(split), 'request')} among vehicles"
            if split
            else "splits no request"
        )
        orders = sum(is_fractional(value) for *_, value in orderings.orders)
        if orders:
            found += f", and has {format_count(orders, 'fractional order')}"
        return StatusLine("plain", f"The relaxation {found}. Press Solve.")
    if fractional := sum(is_fractional(value) for _, _, value in point.flow):
        found = f"has {format_count(fractional, 'fractional arc')}"
    elif report.optimal:
        return StatusLine(
            "success", "The relaxation is a feasible plan, so it is optimal. Press Solve."
        )
    else:
        found = "has only integer arcs, but gives no feasible plan"
    advice = "Press Solve" if report.last(FractionalRoutes) else "Change a setting, or press Solve"
    return StatusLine("plain", f"The relaxation {found}. {advice}.")
