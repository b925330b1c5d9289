"""The runs that one set of choices can have, and which of them a page takes its numbers from."""

from dataclasses import dataclass

from engine.runs.events import Conflict, CutRound, LargerFleet, Notice, Stage
from engine.runs.shortage import shortage_of
from explorer.jobs.report import BestKnown, RunReport


@dataclass(frozen=True)
class Runs:
    """The reports of the relaxation, the search and the reference run of one set of choices."""

    relaxation: RunReport
    search: RunReport | None
    """The integer search. It is None until Solve is pressed."""
    reference: RunReport | None = None
    """A run of the fastest method on the same instance, in the background."""

    @property
    def best_known(self) -> BestKnown | None:
        """The cost of the best checked plan of any run. A proven optimum takes precedence."""
        runs = (run for run in (self.search, self.reference) if run is not None)
        known = [BestKnown(run.objective, run.optimal) for run in runs if run.objective is not None]
        return min(known, key=lambda each: (not each.proven, each.cost), default=None)

    @property
    def main(self) -> RunReport:
        """The search if there is one, and otherwise the relaxation."""
        return self.search or self.relaxation

    @property
    def root(self) -> RunReport:
        """The run whose model and cut rounds are shown.

        A search repeats the relaxation, but a time limit may end its rounds at another point. Once
        the search is past the root, its rounds are shown, so that all numbers on a page come from
        one run.
        """
        search = self.search
        if search is None:
            return self.relaxation
        if self.relaxation.lp_bound is None or search.refutes(self.relaxation.root_bound):
            return search
        branching = any(stage.name == "search" for stage in search.every(Stage))
        past_the_root = branching or not (search.active or search.stopped)
        return search if past_the_root and search.lp_bound is not None else self.relaxation

    @property
    def infeasible(self) -> bool:
        """Whether a run found the instance infeasible. A checked plan overrules that claim."""
        return self.main.plan is None and (self.relaxation.infeasible or self.main.infeasible)

    @property
    def shortage(self) -> tuple[Conflict | None, LargerFleet | None]:
        """The requests in conflict and a fleet that suffices, as far as the search knows them."""
        return shortage_of(self.main.events)

    @property
    def without_relaxation(self) -> bool:
        """Whether the method turned out to have no relaxation, as is the case for a heuristic."""
        result = self.relaxation.result
        finished = result is not None and result.ending == "finished"
        return finished and not self.infeasible and not self.root.every(CutRound)

    @property
    def activity(self) -> tuple[bool, bool]:
        """Whether the relaxation is active, and whether the search is."""
        return self.relaxation.active, self.search is not None and self.search.active

    @property
    def notices(self) -> list[str]:
        """The notices of the main run, without duplicates."""
        return list(dict.fromkeys(notice.message for notice in self.main.every(Notice)))
