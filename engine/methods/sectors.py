"""A run of the sector search: its start, and the turns of the sector."""

from engine.method import Option
from engine.methods.alns import NO_RELAXATION, tuned_search
from engine.methods.procedure import Procedure
from engine.problem.features import ALL_FEATURES
from engine.problem.plan import Plan
from engine.runs.recorder import Recorder
from engine.runs.settings import Settings
from engine.sectors.search import SectorSearch
from engine.sectors.start import angular_start

PAPER = "Dondo et al. (2008), section 4"


def run_sectors(settings: Settings, run: Recorder) -> None:
    if settings.root_only:
        return run.notice(NO_RELAXATION)
    run.stage("heuristic", "Building the angular start")
    if (start := angular_start(run.instance, settings.seed, run.clock)) is None:
        run.notice("The angular start needs more vehicles than there are, so the ALNS makes one.")
        news = tuned_search(run.instance, settings.seed, run.clock)
        start = next((item for item in news if isinstance(item, Plan)), None)
    if start is not None and run.offer(start, "starting solution").feasible:
        SectorSearch(start, settings, run).run()
    run.clock.check()


def _number(
    name: str, title: str, default: float, step: float, text: str, latex: str = ""
) -> Option:
    return Option(name=name, title=title, explanation=text, latex=latex, default=default, step=step)


# fmt: off
OPTIONS = (
    _number("sectors", "Sectors", 12, 1,
            "How many places the sector takes in a turn.", r"\Omega = 2\pi / N"),
    _number("slim_cone", "Slim cone", 0.5, 0.1,
            "A stop within this angle of its tour's axis is fixed. In radians.", r"\varphi_1"),
    _number("wide_cone", "Wide cone", 1.5, 0.1,
            "A mobile stop within this angle of a tour's axis may move to it.", r"\varphi_0"),
    _number("perturbation_sectors", "Sectors, perturbing", 6, 1,
            "The places of the sector in the perturbation mode."),
    _number("perturbation_cone", "Cone, perturbing", 1.5, 0.1,
            "The wide cone in the perturbation mode, where no request is fixed."),
    _number("reach", "Reach", 1.0, 0.1,
            "How far from a tour's centre a stop may be and still move to it, as a share of the "
            "map's diagonal.", r"d^{\max}"),
    _number("step_seconds", "Seconds per step", 0.5, 0.5,
            "The most time that the solver gets for one sub-problem."),
)
# fmt: on

SECTORS = Procedure(
    name="sectors",
    title="Sector search",
    explanation="Turns a sector about the depot, and improves the tours in it. It proves nothing.",
    citation=PAPER,
    options=OPTIONS,
    handles=ALL_FEATURES,
    run=run_sectors,
    why_no_toggles="Its sub-problems are precedence models, with every rule that applies.",
    solver="scip",
)
