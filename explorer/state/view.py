"""What the pages are showing of an instance and its runs."""

from dataclasses import dataclass, replace
from typing import Literal

from engine.problem.network import Arc
from engine.problem.plan import Plan
from engine.problem.schedule import Schedule
from engine.runs.settings import Settings
from engine.studies.design import Grouping

MapView = Literal["lp", "cuts", "orders", "routes"]
CurveView = Literal["rounds", "gap"]
TYPED = "typed"
"""The value of `View.family` when the inequality is typed, and not built from clicks."""
STUDIES = "studies"
"""The one tab that is not about the chosen instance, and that no lesson or handout can show."""
OWN_STUDY = "own"
"""The name of the study that runs the configurations in the sidebar."""
STUDY_CHARTS = {"tables": "Tables", "solved": "Solved over time", "profile": "Profile"}
STUDY_FIELDS = ("study", "over", "chart", "measure", "by", "effort")
"""The fields of the view that belong to the Studies tab."""

TABS: dict[str, dict[str, str]] = {
    "solve": {},
    "routes": {"timeline": "Timeline", "rides": "Rides"},
    "preprocessing": {"arcs": "Arcs", "windows": "Windows", "pairs": "Requests", "big-m": "Big M"},
    "cuts": {
        "steps": "Step through",
        "own": "Your own cut",
        "lift": "Lifting",
        "families": "Gap closed",
        "example": "Find an example",
        "model": "Model",
    },
    "search": {"tree": "Tree", "alns": "ALNS", "sectors": "Sectors", "time": "Time"},
    "compare": {
        "maps": "Maps",
        "shadows": "Shadows",
        "curves": "Gap curves",
        "seeds": "Seeds",
        STUDIES: "Studies",
    },
    "lessons": {},
    "instances": {
        name: name.capitalize()
        for name in ("samples", "upload", "generate", "derive", "edit", "download")
    },
}
"""The names and titles of each page's tabs. No two pages have a tab of the same name."""
SCENE_PAGES = tuple(page for page in TABS if page not in ("lessons", "instances"))
"""The pages that a lesson or a handout can show."""


_INSTANCE_INDEPENDENT = (
    "tab",
    "streets",
    "large",
    "schedule",
    "geometry",
    "on_map",
    "example_family",
    "compare",
    "seeds",
    "edited",
    "lesson",
    "part",
    *STUDY_FIELDS,
)


@dataclass
class View:
    """The open tab and the selections of all pages. A value of None lets the page decide.

    Most fields are named after their link parameters, which `linked_view.py` lists.
    """

    map: MapView | None = None
    curve: CurveView | None = None
    route: int = 0
    """The selected route. Positions such as this one count from 0 here, and from 1 in a link."""
    tab: str | None = None
    streets: bool = False
    large: bool = False
    """Whether the type is larger, for a projector."""

    stop: int | None = None
    plan: Plan | None = None
    """A plan that was edited or loaded, and is shown in place of the solver's."""
    schedule: Schedule = "earliest"
    earlier_plans: tuple[Plan | None, ...] = ()

    arc: Arc | None = None
    on_map: bool = False
    tail: int | None = None
    """The tail of an arc whose head has yet to be clicked."""
    pair: tuple[int, int] | None = None
    big_m: int = 0
    node: int | None = None
    move: int = 0
    """A step of the sector search. The start is step 0, in a link too."""
    tour: int | None = None

    step: int = 0
    prong: int = 0
    """Of the infeasible paths that one cut forbids, the one whose reason is drawn."""
    geometry: bool = False
    """Whether a cut is shown among the feasible plans, and not on the map."""
    dot: int | None = None
    """The feasible plan whose dot was clicked, by its position in the order of cost."""
    family: str = "subtour"
    clicks: tuple[int, ...] = ()
    inequality: str = ""
    check: int = 0
    """The level of the validity check that was requested for the inequality, or 0 for none."""
    hint: int = 0
    added: tuple[str, ...] = ()
    lifted: tuple[Arc, ...] = ()
    """The arcs whose coefficients have been lifted, in the order of lifting."""
    group: str | None = None
    """The selected group of constraints of the model."""
    example_family: str | None = None
    """The family to find an example for. The search runs once it has a `first_seed`."""
    first_seed: int | None = None

    compare: tuple[Settings, ...] = ()
    axis: str = ""
    """The arc expression against which the shadows are drawn. Empty means the vehicles used."""
    seeds: int = 1
    race: bool = False
    """Whether the comparison's searches have been started."""
    edited: int = 0
    """The position of the configuration that the sidebar edits."""

    study: str = OWN_STUDY
    over: tuple[str, ...] | None = None
    """The instances of the visitor's own study."""
    chart: str = "tables"
    measure: str | None = None
    by: Grouping | None = None
    effort: str | None = None

    lesson: str | None = None
    part: int = 0
    reveal: bool = False

    def tab_on(self, page: str) -> str:
        """Return the open tab of a page: the chosen tab if the page has it, or else its first."""
        if self.tab and self.tab in TABS[page]:
            return self.tab
        return next(iter(TABS[page]), "")

    def for_another_run(self) -> "View":
        """Return a copy without the selections that refer to one particular run."""
        run_fields = ("map", "curve", "step", "prong", "node", "move", "tour", "hint", "first_seed")
        return replace(self, **{name: getattr(View, name) for name in run_fields})

    def for_another_instance(self) -> "View":
        """Return a new view that keeps only what does not depend on the instance."""
        return View(**{name: getattr(self, name) for name in _INSTANCE_INDEPENDENT})
