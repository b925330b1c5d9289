"""The gap that the cuts leave in `two-index`, and their time, beside Aziez et al. (2020)."""

import argparse
from statistics import mean

from benchmarks.published import cases
from engine import Result, Settings, Stage, solve

TABLE_6 = {
    "n_4": (8.6, 15.3, 23.2, 38.4),
    "n_8": (1.4, 2.8, 4.7, 10.3),
    "l_4": (27.6, 34.2, 44.0, 54.6),
    "l_8": (9.5, 15.5, 22.5, 36.0),
}
"""The paper's two-index "Gap root" in percent, by type, for each of the sizes."""
SIZES = (25, 35, 50, 100)


def in_the_loop(result: Result) -> float:
    """Return the seconds of the root loop, without preprocessing and building the model."""
    began = next(e.seconds for e in result.events if isinstance(e, Stage) and e.name == "root")
    return result.seconds - began


def main() -> None:
    """Run the benchmark and print its results."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", nargs="*", type=int, default=SIZES, help="numbers of stops")
    sizes = parser.parse_args().sizes

    settings = Settings(method="two-index", cuts="all", root_only=True, warm_start=False)
    ours, theirs = [], []
    for kind, published in TABLE_6.items():
        for size in sizes:
            runs = [(c, solve(c.instance(), settings)) for c in cases([f"{kind}_{size}_?"])]
            gaps = [100 * (1 - (r.root_bound or 0) / (c.objective or 1)) for c, r in runs]
            ours.append(mean(gaps))
            theirs.append(published[SIZES.index(size)])
            loop, whole = max(in_the_loop(r) for _, r in runs), max(r.seconds for _, r in runs)
            print(
                f"{kind}_{size:<4} gap {ours[-1]:5.2f}%, the paper's {theirs[-1]:4.1f}%; "
                f"at most {loop:.2f} s in the loop, and {whole:.2f} s in all",
                flush=True,
            )
    print(f"mean     gap {mean(ours):5.2f}%, the paper's {mean(theirs):4.1f}%")


if __name__ == "__main__":
    main()
