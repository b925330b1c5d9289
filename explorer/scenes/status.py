"""What a run is doing or has found, in one line."""

from dataclasses import dataclass
from typing import Literal

from engine.runs.events import CutRound, FractionalRoutes, Orderings, Stage
from explorer.figures.orderings import split_requests
from explorer.figures.relaxation_map import is_fractional
from explorer.figures.wording import counted, waiting
from explorer.jobs.report import Report
from explorer.state.runs import Runs

Tone = Literal["busy", "plain", "success", "warning", "error"]
NO_RELAXATION = "This method has no relaxation."


@dataclass(frozen=True)
class Status:
    tone: Tone
    text: str


def run_status(runs: Runs) -> Status:
    report = runs.main
    if report.active:
        return Status("busy", _progress(report))
    if report.error is not None:
        return Status("error", report.error)
    if report.deserted and report.stopped:
        kept = " Its best plan and bound are kept." if report.plan else ""
        return Status("warning", f"The run was stopped, since its tab had closed.{kept}")
    if report.result is None:
        kept = " The best plan and bound so far are kept." if report.plan else ""
        return Status("warning", f"Stopped.{kept}")
    result = report.result
    if report.infeasible or report.failed:
        return Status("error", result.message)
    if runs.search is None:
        return _relaxation_status(report)
    took = f"It took {result.seconds:.1f} s."
    is_done = report.optimal or (result.ending == "finished" and report.plan is not None)
    return Status("success" if is_done else "warning", f"{result.message} {took}")


def why_no_plan(runs: Runs) -> str:
    if runs.infeasible:
        return "No plan exists."
    if runs.search is None:
        return "Press Solve to find routes."
    return "No plan yet." if runs.search.active else "No plan was found."


def _progress(report: Report) -> str:
    if report.phase == "warming-up":
        return "Starting the solver. The very first start compiles it, which takes a minute or two."
    if report.phase == "queued":
        return waiting(report.place)
    if report.phase == "stopping":
        return "Stopping, and collecting the best plan and bound."
    stage, point = report.last(Stage), report.last(CutRound)
    parts = [stage.title if stage else "Starting"]
    if stage and stage.name == "root" and point and point.number:
        parts.append(f"round {point.number}")
    return " · ".join([*parts, f"{report.seconds:.0f} s"])


def _relaxation_status(report: Report) -> Status:
    point = report.last(CutRound)
    if report.result is None or report.result.ending != "finished":
        how = "was stopped" if report.stopped else "reached the time limit"
        kept = "its bound so far is valid" if point else "it has no bound"
        return Status("warning", f"The relaxation {how}; {kept}.")
    if point is None:
        return Status("plain", f"{NO_RELAXATION} Press Solve to find a plan.")
    if orderings := report.last(Orderings):
        split = split_requests(orderings)
        found = (
            f"splits {counted(len(split), 'request')} among vehicles"
            if split
            else "splits no request"
        )
        orders = sum(is_fractional(value) for *_, value in orderings.orders)
        found += f", and has {counted(orders, 'fractional order')}" * bool(orders)
        return Status("plain", f"The relaxation {found}. Press Solve.")
    if fractional := sum(is_fractional(value) for _, _, value in point.flow):
        found = f"has {counted(fractional, 'fractional arc')}"
    elif report.optimal:
        return Status(
            "success", "The relaxation is a feasible plan, so it is optimal. Press Solve."
        )
    else:
        found = "has whole arcs only, yet gives no plan"
    advice = "Press Solve" if report.last(FractionalRoutes) else "Flip a toggle, or press Solve"
    return Status("plain", f"The relaxation {found}. {advice}.")
