"""The method `sectors`: a heuristic that re-optimises the tours inside a rotating sector."""

from engine.methods.alns import NO_RELAXATION
from engine.methods.method import Method
from engine.methods.prepared import PreparedInstance
from engine.methods.warm_start import tuned_search
from engine.problem.features import ALL_FEATURES
from engine.problem.plan import Plan
from engine.registry.option import Option
from engine.runs.recorder import Recorder
from engine.runs.settings import Settings
from engine.sectors.search import SectorSearch
from engine.sectors.start import angular_start

PAPER = "Dondo et al. (2008), section 4"


def run_sectors(prepared: PreparedInstance, settings: Settings, run: Recorder) -> None:
    """Build a starting solution, and improve it with the sector search."""
    if settings.root_only:
        run.notice(NO_RELAXATION)
        return
    run.stage("heuristic", "Building the angular start")
    start = angular_start(prepared.general_problem, settings.seed, run.clock)
    if start is None:
        run.notice("The angular start needs more vehicles than there are, so the ALNS makes one.")
        reports = tuned_search(prepared, settings.seed, run.clock)
        start = next((report for report in reports if isinstance(report, Plan)), None)
    if start is not None and run.offer_plan(start, "starting solution").feasible:
        SectorSearch(start, settings, run).run()
    run.clock.check()


def _number(
    name: str, title: str, default: float, step: float, text: str, latex: str = ""
) -> Option:
    return Option(name=name, title=title, explanation=text, latex=latex, default=default, step=step)


# fmt: off
OPTIONS = (
    _number("sectors", "Sectors", 12, 1,
            "The number of positions of the sector in one full rotation.", r"\Omega = 2\pi / N"),
    _number("slim_cone", "Slim cone", 0.5, 0.1,
            "A stop within this angle (in radians) of its tour's axis is fixed.", r"\varphi_1"),
    _number("wide_cone", "Wide cone", 1.5, 0.1,
            "A mobile stop within this angle of a tour's axis may move to it.", r"\varphi_0"),
    _number("perturbation_sectors", "Sectors, perturbing", 6, 1,
            "The number of positions of the sector in the perturbation mode."),
    _number("perturbation_cone", "Cone, perturbing", 1.5, 0.1,
            "The wide cone in the perturbation mode, where no request is fixed."),
    _number("reach", "Reach", 1.0, 0.1,
            "How far from a tour's centre a stop may be and still move to it, as a share of the "
            "map's diagonal.", r"d^{\max}"),
    _number("step_seconds", "Seconds per step", 0.5, 0.5,
            "The solver's time limit for one sub-problem."),
)
# fmt: on

SECTORS = Method(
    name="sectors",
    title="Sector search",
    explanation="Improves the tours in a sector that rotates around the depot. It gives no bound.",
    citation=PAPER,
    options=OPTIONS,
    handles=ALL_FEATURES,
    is_heuristic=True,
    run=run_sectors,
    default_solver="scip",
    needs_general_kernels=True,
    why_no_toggles="Its sub-problems are precedence models, with every rule that applies.",
)
