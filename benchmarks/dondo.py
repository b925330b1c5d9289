"""The three experiments of Dondo et al. (2008): the exact model, the sector search, more depots."""

import argparse
import json
from collections import Counter
from dataclasses import replace
from itertools import pairwise
from statistics import mean
from typing import Any

from benchmarks.published import cases
from engine import Instance, SectorStep, Settings, read_plan, solve
from engine.problem.check import check_plan

TABLE_4 = ("lc102", "lc201", "lr103", "lr104", "lr105", "lr106", "lr107", "lr108", "lr202")
FURTHER_DEPOTS = ((55, 55), (35, 75))
"""Table 5."""
TABLE_6 = {
    (2, "lr103"): 1295.5,
    (2, "lr105"): 1568.5,
    (2, "lr202"): 1612.3,
    (3, "lr103"): 1387.7,
    (3, "lr105"): 1476.9,
    (3, "lr202"): 1649.6,
}
"""The final distance, by the number of depots and the instance."""


def exact(seconds: float = 120, **settings: Any) -> None:
    """Solve the instances of Table 1 with the precedence model."""
    for case in (case for case in cases(["li-lim/*"]) if "--first" in case.options):
        result = solve(case.instance(), Settings(method="dondo", time_limit=seconds, **settings))
        agrees = abs((result.objective or 0) - (case.objective or 0)) <= case.rounding
        print(
            f"{case.name:9} {result.status:8} {result.seconds:6.1f} s; {result.objective:.2f}, "
            f"{'as' if agrees else 'NOT as'} the reference; LP bound {result.lp_bound:.2f}, "
            f"bound {result.lower_bound:.2f}",
            flush=True,
        )


def sectors(seconds: float = 300, **settings: Any) -> None:
    """Run the sector search on the instances of Table 4."""
    gaps, gains = [], Counter[str]()
    for case in cases(TABLE_4):
        instance = case.instance()
        known = check_plan(instance, read_plan(case.path.with_suffix(".sol"))).distance
        result = solve(instance, Settings(method="sectors", time_limit=seconds, **settings))
        assert known is not None and result.distance is not None
        steps = [event for event in result.events if isinstance(event, SectorStep)]
        gaps.append(result.distance / known - 1)
        gains.update(step.source for _, step in pairwise(steps) if step.source)
        print(
            f"{case.name} from {steps[0].cost:.1f} to {result.distance:.1f} with {result.vehicles} "
            f"vehicles, gap {gaps[-1]:.1%}; {result.ending} after {result.seconds:.0f} s; "
            f"{sum(step.proven for step in steps)} of {len(steps) - 1} steps proven",
            flush=True,
        )
    print(f"Mean gap {mean(gaps):.2%}. Steps with a gain, by what found it: {dict(gains)}")


def depots(seconds: float = 10, **settings: Any) -> None:
    """Solve the instances with several depots of Tables 5 and 6."""
    for (count, name), published in TABLE_6.items():
        (case,) = cases([name])
        result = solve(
            with_depots(case.instance(), count), Settings(time_limit=seconds, **settings)
        )
        print(
            f"D{count}-{name} {result.distance:.1f} with {result.vehicles} vehicles in "
            f"{result.seconds:.1f} s; Table 6 has {published}",
            flush=True,
        )


def with_depots(instance: Instance, count: int) -> Instance:
    """Add depots. The fleet stays the same, and each vehicle may be based at any depot."""
    more = [replace(instance.locations[0], x=x, y=y) for x, y in FURTHER_DEPOTS[: count - 1]]
    numbers = tuple(range(len(instance.locations), len(instance.locations) + len(more)))
    fleet = tuple(replace(vehicles, other_depots=numbers) for vehicles in instance.fleet)
    return replace(instance, locations=(*instance.locations, *more), fleet=fleet)


def main() -> None:
    """Run the experiment that the command line names."""
    experiments = {run.__name__: run for run in (exact, sectors, depots)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("experiment", choices=experiments)
    parser.add_argument("--seconds", type=float, help="for each instance")
    parser.add_argument("--settings", type=json.loads, default={}, help="further Settings, as JSON")
    arguments = parser.parse_args()
    limit = {} if arguments.seconds is None else {"seconds": arguments.seconds}
    experiments[arguments.experiment](**limit, **arguments.settings)


if __name__ == "__main__":
    main()
