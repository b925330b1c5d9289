"""The rotating sector, in its normal and its perturbation mode: Figure 3."""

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
from engine.sectors.subproblem import Answer, SubProblem, solve_subproblem

Candidates = Mapping[int, tuple[int, ...]]


class SectorSearch:
    """No request changes depots. The paper takes the depots one after another; here each turn
    visits them all, so that a time limit leaves none untouched."""

    def __init__(self, start: Plan, settings: Settings, run: Recorder) -> None:
        self._settings, self._run, self._instance = settings, run, run.instance
        self._tours, self._turn = list(start.routes), 0
        self._reach = (settings.reach or 0) * diameter(run.instance)
        self._tried: set[SubProblem] = set()
        self._record("start")

    def run(self) -> None:
        """A depot is done once a normal turn, and then a perturbation, have gained nothing."""
        is_perturbing = dict.fromkeys(self._instance.depots, False)
        while is_perturbing:
            self._turn += 1
            for depot, perturbs in list(is_perturbing.items()):
                has_gained = self._sweep(depot, perturbs)
                is_perturbing[depot] = not has_gained
                if perturbs and not has_gained:
                    del is_perturbing[depot]

    def _sweep(self, depot: int, perturbs: bool) -> bool:
        settings, at_first = self._settings, self._cost
        count = (settings.perturbation_sectors if perturbs else settings.sectors) or 1
        mode = "perturbation" if perturbs else "normal"
        where = f" about depot {depot}" * (len(self._instance.depots) > 1)
        self._run.stage("search", f"Turn {self._turn}{where}, in the {mode} mode")
        for m in range(count):
            sector, before = (m * math.tau / count, (m + 1) * math.tau / count), math.inf
            while self._has_gained_since(before):
                before = self._cost
                if perturbs:
                    self._exchange("III", depot, sector, 0.0, settings.perturbation_cone or 0)
                else:
                    self._exchange(
                        "I", depot, sector, settings.slim_cone or 0, settings.wide_cone or 0
                    )
                    self._reorder(depot, sector)
        return self._has_gained_since(at_first)

    def _exchange(
        self,
        problem: Literal["I", "III"],
        depot: int,
        sector: tuple[float, float],
        slim: float,
        wide: float,
    ) -> None:
        instance, before = self._instance, list(self._tours)
        axes = axes_in_sector(instance, before, depot, sector)
        mobile = mobile_requests(instance, before, axes, Cones(slim, wide, self._reach))
        if answer := self._solve(list(axes), mobile):
            tour_of = [{i: k for k in axes for i in t[k].stops} for t in (before, self._tours)]
            firsts = {r: instance.requests[r].stops[0] for r in sorted(mobile)}
            self._record(
                problem,
                depot=depot,
                sector=sector,
                axes=tuple(axes.items()),
                cones=(slim, wide),
                mobile=tuple(firsts),
                moved=tuple(r for r, i in firsts.items() if tour_of[0][i] != tour_of[1][i]),
                proven=answer.proven,
                source=answer.source,
            )

    def _reorder(self, depot: int, sector: tuple[float, float]) -> None:
        """Sub-problem II, for each tour by itself. They are recorded as one step."""
        axes = axes_in_sector(self._instance, self._tours, depot, sector)
        free = {k: dict.fromkeys(requests_on(self._instance, [self._tours[k]]), (k,)) for k in axes}
        if answers := list(filter(None, (self._solve([k], free[k]) for k in axes))):
            self._record(
                "II",
                depot=depot,
                sector=sector,
                axes=tuple(axes.items()),
                proven=all(answer.proven for answer in answers),
                source=" and ".join(sorted({answer.source for answer in answers} - {""})),
            )

    def _solve(self, tours: list[int], free: Candidates) -> Answer | None:
        """None if there is nothing to do that has not been tried."""
        self._run.clock.check()
        # A tour that no request may leave or join is left to sub-problem II.
        tours = [k for k in tours if any(k in candidates for candidates in free.values())]
        local = tuple((r, tuple(map(tours.index, own))) for r, own in sorted(free.items()))
        problem = SubProblem(tuple(self._tours[k] for k in tours), local)
        if not free or problem in self._tried:
            return None
        answer = solve_subproblem(self._instance, problem, self._settings, self._run.clock)
        self._tried |= {problem, SubProblem(answer.tours, local)}
        for k, tour in zip(tours, answer.tours, strict=True):
            self._tours[k] = tour
        self._run.offer(Plan(tuple(tour for tour in self._tours if tour.stops)), "sector search")
        return answer

    def _record(self, problem: str, **more: Any) -> None:
        plan = Plan(tuple(self._tours))
        self._cost = check_plan(self._instance, plan).objective or 0.0
        self._run.emit(
            SectorStep, problem=problem, plan=plan, cost=self._cost, turn=self._turn, **more
        )

    def _has_gained_since(self, cost: float) -> bool:
        return self._cost < cost * (1 - OPTIMALITY_GAP)
