"""Count the work of each cut family during a run."""

from collections import Counter, defaultdict

from engine.runs.result import FamilyWork


class FamilyStatistics:
    """The separation calls, cuts and seconds of each cut family so far, keyed by its name."""

    def __init__(self) -> None:
        self.calls: Counter[str] = Counter()
        self.root_cuts: Counter[str] = Counter()
        self.search_cuts: Counter[str] = Counter()
        self.seconds: dict[str, float] = defaultdict(float)

    def work(self) -> tuple[FamilyWork, ...]:
        """Return the totals of each family that was called or added a cut."""
        names = dict.fromkeys([*self.calls, *self.root_cuts, *self.search_cuts])
        return tuple(
            FamilyWork(
                family=name,
                calls=self.calls[name],
                root_cuts=self.root_cuts[name],
                search_cuts=self.search_cuts[name],
                seconds=self.seconds[name],
            )
            for name in names
        )
