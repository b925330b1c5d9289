"""How close the ALNS, and other people's heuristics, come to the reference values in a set time."""

import argparse
import json
from itertools import groupby
from statistics import mean
from typing import NamedTuple

from benchmarks import peers
from benchmarks.published import ROUNDING, PublishedCase, cases
from engine import Instance, Plan, Settings, check_plan, solve


class Run(NamedTuple):
    """The checked result of one heuristic on one instance."""

    case: PublishedCase
    objective: float | None
    vehicles: int
    fixed_cost: float

    @property
    def gap(self) -> float | None:
        """The gap in distance. With a cost per vehicle, the fleet must match the reference."""
        reference, fixed = self.case.objective, self.fixed_cost * self.vehicles
        if self.objective is None or reference is None:
            return None
        if fixed and self.vehicles != self.case.vehicles:
            return None
        excess = self.objective - reference
        return 0.0 if abs(excess) <= ROUNDING else excess / (reference - fixed)


def main() -> None:
    """Run the benchmark and print its results."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("patterns", nargs="+", help="instance names, such as 'lr1??'")
    parser.add_argument("--seconds", type=float, required=True)
    parser.add_argument("--solvers", default="alns", help="alns, or-tools or pyvrp, with commas")
    parser.add_argument("--options", default="", help="as in reference.csv: '--capacity file'")
    parser.add_argument("--settings", type=json.loads, default={}, help="further Settings, as JSON")
    arguments = parser.parse_args()

    def alns(instance: Instance, seconds: float) -> Plan | None:
        return solve(
            instance, Settings(method="alns", time_limit=seconds, **arguments.settings)
        ).plan

    for name in arguments.solvers.split(","):
        solver, runs = {"alns": alns, "or-tools": peers.or_tools, "pyvrp": peers.pyvrp}[name], []
        for case in cases(arguments.patterns, arguments.options):
            instance = case.instance()
            verdict = check_plan(instance, solver(instance, arguments.seconds) or Plan(()))
            objective = verdict.objective if verdict.feasible else None
            runs.append(Run(case, objective, verdict.vehicles, instance.fleet[0].fixed_cost))
            print(f"{name} {case.name:10} {summarise(runs[-1:])}", flush=True)
        for kind, group in groupby(runs, key=lambda run: run.case.type):
            print(f"{name} {kind:10} {summarise(list(group))}")
        print(f"{name} {'all':10} {summarise(runs)}\n")


def summarise(runs: list[Run]) -> str:
    """Describe the mean cost and the mean gap of some runs."""
    objectives = [run.objective for run in runs if run.objective is not None]
    gaps = [run.gap for run in runs if run.gap is not None]
    text = f"checked plans for {len(objectives)} of {len(runs)}"
    if objectives:
        text += f"; mean cost {mean(objectives):.2f}"
    if gaps:
        text += f"; {len(gaps)} comparable, with a mean gap of {mean(gaps):.3%}"
        text += f", {sum(gap <= 0 for gap in gaps)} at the reference value or below"
    return text


if __name__ == "__main__":
    main()
