"""Check that two versions of the code give the same bounds, plans and models on the samples.

    python benchmarks/same_results.py record FILE [PATTERN]
    python benchmarks/same_results.py compare FILE [PATTERN]

PATTERN is a regular expression that selects cases by name, such as "classroom/.*ropke".
The script uses only the public API, so PYTHONPATH can point it at any release.
Every case has a fixed seed and ends by itself, so its result does not depend on the clock.
"""

import hashlib
import json
import re
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from engine import Instance, MpdptwError, Settings, export_model, read_instance, solve
from sample_data import SAMPLES

FORMULATIONS = ("three-index", "two-index", "arf", "ropke1", "ropke2", "furtado", "lu-dessouky")
MAX_STOPS_FOR_EVERY_SEARCH = 12
MAX_STOPS_FOR_EVERY_MODEL = 26
MAX_STOPS_FOR_PRECEDENCE = 45
TIME_LIMIT = 600


def cases(stops: int) -> Iterator[tuple[str, dict[str, Any]]]:
    """Yield what to do ("solve" or "export") and the settings, for an instance of this size."""
    root = {"root_only": True, "warm_start": False}
    for preset in ("tuned", "paper"):
        yield "solve", {"method": "alns", "preset": preset, "iterations": 1500, "seed": 1}
    yield "solve", {"method": "two-index", "cuts": "subtour,pairing", **root}
    yield "export", {"method": "auto"}
    if stops <= MAX_STOPS_FOR_PRECEDENCE:
        yield "solve", {"method": "routes", "warm_start": False, "threads": 1}
        yield "solve", {"method": "ropke2", "cuts": "all", **root}
        yield "solve", {"method": "dondo", **root}
        yield "export", {"method": "dondo"}
        yield "export", {"method": "dondo", "preprocess": "none"}
    if stops <= MAX_STOPS_FOR_EVERY_MODEL:
        yield "solve", {"method": "two-index", "as_pdptw": True, "cuts": "none", **root}
        for method in FORMULATIONS:
            yield "solve", {"method": method, "cuts": "all", **root}
            yield "export", {"method": method}
            yield "export", {"method": method, "preprocess": "none"}
    if stops <= MAX_STOPS_FOR_EVERY_SEARCH:
        yield "solve", {"method": "auto"}
        yield "solve", {"method": "sectors", "step_seconds": TIME_LIMIT}
        for solver in ("cbc", "highs", "scip"):
            for method in ("two-index", "ropke2", "dondo"):
                yield "solve", {"method": method, "solver": solver, "warm_start": False}


def outcome(action: str, instance: Instance, settings: Settings) -> dict[str, Any]:
    """Return what must stay the same. For an error, that is its type and not its wording."""
    try:
        if action == "export":
            with tempfile.TemporaryDirectory() as folder:
                export_model(instance, settings, path := Path(folder, "model.lp"))
                return {"model": hashlib.sha256(path.read_bytes()).hexdigest()}
        result = solve(instance, settings)
    except MpdptwError as error:
        return {"error": type(error).__name__}
    names = ("status", "ending", "objective", "lower_bound", "lp_bound", "root_bound")
    routes = result.plan.routes if result.plan else ()
    return {name: getattr(result, name) for name in names} | {
        "plan": [[list(route.stops), route.vehicle_type, route.depot] for route in routes],
        "root_cuts": {work.family: work.root_cuts for work in result.families},
    }


def outcomes(pattern: str) -> Iterator[tuple[str, dict[str, Any]]]:
    """Run the cases whose names match the pattern."""
    for sample in SAMPLES.values():
        instance = read_instance(sample.path)
        for action, choices in cases(len(instance.stops)):
            words = " ".join(f"{key}={value}" for key, value in choices.items())
            name = f"{sample.name}/{action} {words}"
            if re.search(pattern, name):
                yield name, outcome(action, instance, Settings(time_limit=TIME_LIMIT, **choices))


def main(command: str, file: str, pattern: str = "") -> int:
    """Record the outcomes in a file, or compare them with it. Return the exit status."""
    if command == "record":
        Path(file).write_text(json.dumps(dict(outcomes(pattern)), indent=1))
        return 0
    recorded = json.loads(Path(file).read_text())
    same = different = 0
    for name, now in outcomes(pattern):
        if now == recorded[name]:
            same += 1
        else:
            different += 1
            print(f"{name}\n  recorded: {recorded[name]}\n  now:      {now}")
    print(f"{same} cases are the same, and {different} differ.")
    return 1 if different else 0


if __name__ == "__main__":
    if len(sys.argv) not in (3, 4) or sys.argv[1] not in ("record", "compare"):
        sys.exit(__doc__)
    sys.exit(main(*sys.argv[1:]))
