"""How many published instances a method proves, how fast, and whether at the reference values."""

import argparse
import json
import sys
from itertools import groupby
from statistics import mean

from benchmarks.published import PublishedCase, cases
from engine import Result, Settings, solve


def main() -> None:
    """Run the benchmark. The exit status is 1 if a result disagrees with a reference value."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("patterns", nargs="+", help="instance names, such as 'n_4_25_*'")
    parser.add_argument("--methods", default="auto", help="names with commas")
    parser.add_argument("--options", default="", help="as in reference.csv: '--capacity file'")
    parser.add_argument("--settings", type=json.loads, default={}, help="further Settings, as JSON")
    parser.add_argument("--max-requests", type=int, default=10**9, help="skip larger instances")
    arguments = parser.parse_args()

    wrong = False
    for method in arguments.methods.split(","):
        runs = []
        for case in cases(arguments.patterns, arguments.options):
            instance = case.instance()
            if len(instance.requests) > arguments.max_requests:
                continue
            result = solve(instance, Settings(method=method, **arguments.settings))
            runs.append((case, result))
            wrong |= bool(disagreement(case, result))
            print(f"{method} {case.name:10} {describe(result)} {disagreement(case, result)}")
            sys.stdout.flush()
        for name, group in groupby(runs, key=lambda run: run[0].type):
            print(f"{method} {name:10} {summarise(list(group))}")
        print(f"{method} {'all':10} {summarise(runs)}\n")
    sys.exit(wrong)


def describe(result: Result) -> str:
    """Describe one result in one line."""
    values = (result.objective, result.lower_bound, result.root_bound, result.lp_bound)
    plan, bound, root, lp = ("-" if value is None else f"{value:.2f}" for value in values)
    return (
        f"{result.status:8} {result.seconds:6.2f} s  plan {plan:>9}  bound {bound:>9}  "
        f"root {root:>9}  LP {lp:>9}  {result.nodes} nodes"
        + (f"  {result.message}" if result.ending == "failed" else "")
    )


def disagreement(case: PublishedCase, result: Result) -> str:
    """Say how the result contradicts the reference value, or return an empty string."""
    if case.objective is None:
        return ""
    if result.status == "infeasible" or (result.lower_bound or 0) > case.objective + case.rounding:
        return f"WRONG: the bound is above the reference value {case.objective}"
    if result.objective is not None and result.objective < case.objective - case.rounding:
        return f"BETTER: the checked plan is below the reference value {case.objective}"
    return ""


def summarise(runs: list[tuple[PublishedCase, Result]]) -> str:
    """Describe how many of the runs were proven, and how long they took."""
    seconds = [result.seconds for _, result in runs]
    proven = sum(result.status == "optimal" for _, result in runs)
    gaps = [
        max(0, 1 - result.root_bound / case.objective)
        for case, result in runs
        if case.objective and result.root_bound
    ]
    return (
        f"{proven} of {len(runs)} proven; {sum(seconds):.1f} s in all, {max(seconds):.1f} s at most"
        + (f"; mean root gap {mean(gaps):.2%}" if gaps else "")
    )


if __name__ == "__main__":
    main()
