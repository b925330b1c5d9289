"""What the pages are showing of an instance and its runs. None leaves it to the page."""

from dataclasses import dataclass, replace
from typing import Literal

from engine.problem.network import Arc
from engine.problem.plan import Plan
from engine.runs.settings import Settings
from engine.studies.design import Grouping

MapView = Literal["lp", "cuts", "orders", "routes"]
CurveView = Literal["rounds", "gap"]
TYPED = "typed"
"""In place of a family: the inequality is typed."""
STUDIES = "studies"
"""The one tab that is not about the chosen instance, and that no lesson or handout can show."""
OWN = "own"
"""The study of the configurations in the sidebar."""
STUDY_CHARTS = {"tables": "Tables", "solved": "Solved over time", "profile": "Profile"}
OF_A_STUDY = ("study", "over", "chart", "measure", "by", "effort")

TABS: dict[str, dict[str, str]] = {
    "solve": {},
    "routes": {"timeline": "Timeline", "rides": "Rides"},
    "preprocessing": {"arcs": "Arcs", "windows": "Windows", "pairs": "Requests", "big-m": "Big M"},
    "cuts": {
        "steps": "Step through",
        "own": "Your own cut",
        "families": "Gap closed",
        "example": "Find an example",
    },
    "search": {"tree": "Tree", "alns": "ALNS", "sectors": "Sectors", "time": "Time"},
    "compare": {"maps": "Maps", "curves": "Gap curves", "seeds": "Seeds", STUDIES: "Studies"},
    "lessons": {},
    "instances": {
        name: name.capitalize()
        for name in ("samples", "upload", "generate", "derive", "edit", "download")
    },
}
"""By page. No two pages have a tab of the same name."""
SCENE_PAGES = tuple(page for page in TABS if page not in ("lessons", "instances"))
"""Those that a lesson or a handout can show."""


@dataclass
class View:
    map: MapView | None = None
    curve: CurveView | None = None
    route: int = 0
    """Positions, such as this one in the plan, count from 0 here and from 1 in a link."""
    tab: str | None = None
    streets: bool = False

    stop: int | None = None
    plan: Plan | None = None
    """One that was edited or loaded, and is shown in place of the solver's."""
    earlier_plans: tuple[Plan | None, ...] = ()

    arc: Arc | None = None
    on_map: bool = False
    tail: int | None = None
    """Of an arc whose head is yet to be clicked."""
    pair: tuple[int, int] | None = None
    big_m: int = 0
    node: int | None = None
    move: int = 0
    """A step of the sector search. The start is step 0, in a link too."""
    tour: int | None = None

    step: int = 0
    family: str = "subtour"
    clicks: tuple[int, ...] = ()
    inequality: str = ""
    check: int = 0
    """How hard the inequality has been asked to be checked; 0 if not at all."""
    hint: int = 0
    added: tuple[str, ...] = ()
    sought: str | None = None
    """The family to find an example for. The search runs once it has a `first_seed`."""
    first_seed: int | None = None

    compare: tuple[Settings, ...] = ()
    seeds: int = 1
    race: bool = False
    """Whether the comparison's searches have been started."""
    edited: int = 0

    study: str = OWN
    over: tuple[str, ...] | None = None
    """The instances of one's own study."""
    chart: str = "tables"
    measure: str | None = None
    by: Grouping | None = None
    effort: str | None = None

    lesson: str | None = None
    part: int = 0
    reveal: bool = False

    def tab_on(self, page: str) -> str:
        return self.tab if self.tab and self.tab in TABS[page] else next(iter(TABS[page]), "")

    def for_another_run(self) -> "View":
        of_a_run = ("map", "curve", "step", "node", "move", "tour", "hint", "first_seed")
        return replace(self, **{name: getattr(View, name) for name in of_a_run})

    def for_another_instance(self) -> "View":
        kept: tuple[str, ...] = (
            "tab",
            "streets",
            "on_map",
            "sought",
            "compare",
            "seeds",
            "edited",
            "lesson",
            "part",
        )
        kept += OF_A_STUDY
        return View(**{name: getattr(self, name) for name in kept})
