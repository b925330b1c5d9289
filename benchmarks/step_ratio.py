"""How much longer a step of the stepper takes than in another installation, such as a release.

The two are timed in turn, because a machine's speed drifts. The argument is the Python program of
the other installation's environment.
"""

import argparse
import sys
from statistics import median

from benchmarks.browser import visiting
from benchmarks.classroom import steps

TURNS = 2
MAX_RATIO = 1.5
VIEWS = {"With the map and the reason": "", "With the shadow and the reason": "&geometry=1"}


def main() -> None:
    """Run the benchmark and print its results."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python")
    other_python = parser.parse_args().python
    other: list[float] = []
    ours: dict[str, list[float]] = {title: [] for title in VIEWS}
    for _ in range(TURNS):
        with visiting(other_python) as (page, address):
            other += steps(page, address)
        for title, parameters in VIEWS.items():
            with visiting() as (page, address):
                ours[title] += steps(page, address, parameters)

    print(f"The other installation: median {median(other):.3f} s, at most {max(other):.2f} s.")
    ratios = {title: median(seconds) / median(other) for title, seconds in ours.items()}
    for title, seconds in ours.items():
        print(
            f"{title}: median {median(seconds):.3f} s, at most {max(seconds):.2f} s. That is "
            f"{ratios[title]:.2f} times as long, and the target is {MAX_RATIO:g}."
        )
    sys.exit(max(ratios.values()) > MAX_RATIO)


if __name__ == "__main__":
    main()
