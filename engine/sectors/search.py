"""The search with a rotating sector, Figure 3 of Dondo et al. (2008).

In the normal mode, each sector solves sub-problem I, which exchanges requests between tours, and
then sub-problem II, which reorders each tour. In the perturbation mode it solves sub-problem III,
which does both at once.
"""

import math
from collections.abc import Mapping
from typing import Any, Literal

from engine.problem.check import check_plan
from engine.problem.plan import Plan
from engine.runs.events import SectorStep
from engine.runs.recorder import Recorder
from engine.runs.result import OPTIMALITY_GAP
from engine.runs.settings import Settings
from engine.sectors.geometry import Cones, axes_in_sector, diameter, mobile_requests, requests_on
from engine.sectors.subproblem import SubProblem, SubProblemResult, solve_subproblem

Candidates = Mapping[int, tuple[int, ...]]
"""For each request that may move, the tours that it may join."""


class SectorSearch:
    """Improves a plan, and reports each step to the run. No request changes its depot.

    The paper finishes one depot before it starts the next. Here each turn of the sector visits all
    depots, so that a time limit leaves none of them untouched.
    """

    def __init__(self, start: Plan, settings: Settings, run: Recorder) -> None:
        self._settings = settings
        self._run = run
        self._instance = run.instance
        self._tours = list(start.routes)
        self._turn = 0
        self._reach = (settings.reach or 0) * diameter(run.instance)
        self._solved: set[SubProblem] = set()
        self._record("start")

    def run(self) -> None:
        """Search until, at each depot, a normal turn and then a perturbation turn gain nothing."""
        is_perturbing = dict.fromkeys(self._instance.depots, False)  # For each unfinished depot.
        while is_perturbing:
            self._turn += 1
            for depot, perturbs in list(is_perturbing.items()):
                if self._rotate(depot, perturbs):
                    is_perturbing[depot] = False
                elif perturbs:
                    del is_perturbing[depot]
                else:
                    is_perturbing[depot] = True

    def _rotate(self, depot: int, perturbs: bool) -> bool:
        """Turn the sector once around a depot, and return whether that improved the plan.

        The sector stays at each position for as long as the plan improves there.
        """
        settings = self._settings
        cost_at_start = self._cost
        count = (settings.perturbation_sectors if perturbs else settings.sectors) or 1
        mode = "perturbation" if perturbs else "normal"
        where = f" around depot {depot}" if len(self._instance.depots) > 1 else ""
        self._run.stage("search", f"Turn {self._turn}{where}, in the {mode} mode")
        for m in range(count):
            sector = (m * math.tau / count, (m + 1) * math.tau / count)
            previous_cost = math.inf
            while self._has_improved_on(previous_cost):
                previous_cost = self._cost
                if perturbs:
                    self._exchange("III", depot, sector, 0.0, settings.perturbation_cone or 0)
                else:
                    self._exchange(
                        "I", depot, sector, settings.slim_cone or 0, settings.wide_cone or 0
                    )
                    self._reorder(depot, sector)
        return self._has_improved_on(cost_at_start)

    def _exchange(
        self,
        problem: Literal["I", "III"],
        depot: int,
        sector: tuple[float, float],
        slim: float,
        wide: float,
    ) -> None:
        """Solve sub-problem I or III: let the mobile requests move among the sector's tours."""
        instance = self._instance
        old_tours = list(self._tours)
        axes = axes_in_sector(instance, old_tours, depot, sector)
        mobile = mobile_requests(instance, old_tours, axes, Cones(slim, wide, self._reach))
        result = self._solve(list(axes), mobile)
        if result is None:
            return
        old_tour_of = {i: k for k in axes for i in old_tours[k].stops}
        new_tour_of = {i: k for k in axes for i in self._tours[k].stops}
        first_stops = {r: instance.requests[r].stops[0] for r in sorted(mobile)}
        self._record(
            problem,
            depot=depot,
            sector=sector,
            axes=tuple(axes.items()),
            cones=(slim, wide),
            mobile=tuple(first_stops),
            moved=tuple(r for r, i in first_stops.items() if old_tour_of[i] != new_tour_of[i]),
            proven=result.proven,
            source=result.source,
        )

    def _reorder(self, depot: int, sector: tuple[float, float]) -> None:
        """Solve sub-problem II for each of the sector's tours, and record them as one step."""
        axes = axes_in_sector(self._instance, self._tours, depot, sector)
        results = []
        for k in axes:
            requests = requests_on(self._instance, [self._tours[k]])
            result = self._solve([k], dict.fromkeys(requests, (k,)))
            if result is not None:
                results.append(result)
        if results:
            self._record(
                "II",
                depot=depot,
                sector=sector,
                axes=tuple(axes.items()),
                proven=all(result.proven for result in results),
                source=" and ".join(sorted({result.source for result in results} - {""})),
            )

    def _solve(self, tours: list[int], free: Candidates) -> SubProblemResult | None:
        """Re-optimise these tours. Return None if no request is free, or if it was done before."""
        self._run.clock.check()
        # A tour that no request may leave or join is left to sub-problem II.
        tours = [k for k in tours if any(k in candidates for candidates in free.values())]
        # A sub-problem refers to its tours by their positions among its own.
        local = tuple(
            (r, tuple(map(tours.index, candidates))) for r, candidates in sorted(free.items())
        )
        problem = SubProblem(tuple(self._tours[k] for k in tours), local)
        if not free or problem in self._solved:
            return None
        result = solve_subproblem(self._instance, problem, self._settings, self._run.clock)
        self._solved |= {problem, SubProblem(result.tours, local)}
        for k, tour in zip(tours, result.tours, strict=True):
            self._tours[k] = tour
        plan = Plan(tuple(tour for tour in self._tours if tour.stops))
        self._run.offer_plan(plan, "sector search")
        return result

    def _record(self, problem: str, **details: Any) -> None:
        """Update the current cost, and emit the step as an event."""
        plan = Plan(tuple(self._tours))
        self._cost = check_plan(self._instance, plan).objective or 0.0
        self._run.emit(
            SectorStep, problem=problem, plan=plan, cost=self._cost, turn=self._turn, **details
        )

    def _has_improved_on(self, cost: float) -> bool:
        return self._cost < cost * (1 - OPTIMALITY_GAP)
