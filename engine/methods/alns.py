"""The ALNS as a method of its own, and as the warm start of the exact ones."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress

from engine.clock import Clock, Interrupted
from engine.heuristics.alns import Alns, Pulse
from engine.heuristics.general_workshop import GeneralWorkshop
from engine.heuristics.operators import PRESETS, TUNED, Preset
from engine.heuristics.workshop import Workshop
from engine.method import Option
from engine.methods.procedure import Procedure
from engine.problem.features import ALL_FEATURES, DIAL_A_RIDE_FEATURES
from engine.problem.instance import Instance
from engine.problem.network import build_network
from engine.problem.plan import Plan
from engine.runs.events import Annealing
from engine.runs.recorder import Recorder
from engine.runs.settings import Settings

WARM_START_SHARE, WARM_START_SECONDS = 0.15, 3.0
"""The warm start gets at most this share of the time limit, and by default at most this long."""
NO_RELAXATION = "A heuristic has no relaxation, so there was nothing to do."
SECONDS_PER_PLAN = 0.05
"""Early on, better plans come faster than they can be checked. Some are then passed over."""


def run_alns(settings: Settings, run: Recorder) -> None:
    if settings.root_only:
        return run.notice(NO_RELAXATION)
    run.stage("heuristic", "Searching with the ALNS")
    preset, operators = PRESETS[str(settings.preset)], settings.operators or ()
    shop = workshop_for(run.instance, preset, operators, settings.seed, run.clock)
    search = Alns(shop, run.clock, settings.iterations, settings.local_search or "best")
    record(search.run(), run)
    run.clock.check()


def warm_start(
    settings: Settings,
    run: Recorder,
    iterations: int,
    *,
    recombine: bool,
    seconds: float = WARM_START_SECONDS,
) -> None:
    """A short search, of so many iterations per request."""
    if settings.warm_start:
        run.stage("heuristic", "Looking for a first plan")
        shop = workshop_for(
            run.instance, TUNED, tuned_operators(recombine), settings.seed, run.clock
        )
        clock = run.clock.part(WARM_START_SHARE, seconds)
        record(Alns(shop, clock, iterations * len(run.instance.requests)).run(), run)


def tuned_search(instance: Instance, seed: int, clock: Clock) -> Iterator[Plan | Pulse]:
    """It ends quietly when the clock says so, even while it is being set up."""
    with suppress(Interrupted):
        yield from Alns(workshop_for(instance, TUNED, TUNED.operators, seed, clock), clock).run()


def tuned_operators(recombine: bool) -> list[str]:
    return [name for name in TUNED.operators if recombine or name != "recombination"]


def is_general(instance: Instance) -> bool:
    """Whether the ALNS needs its slower kernels, which handle every feature."""
    return not instance.features <= DIAL_A_RIDE_FEATURES


def workshop_for(
    instance: Instance,
    preset: Preset,
    operators: Collection[str],
    seed: int,
    clock: Clock | None = None,
) -> Workshop:
    if is_general(instance):
        return GeneralWorkshop(instance, preset, operators, seed, clock=clock)
    return Workshop(
        build_network(instance, clock), instance.vehicles, preset, operators, seed, clock
    )


def record(news: Iterable[Plan | Pulse], run: Recorder) -> None:
    held, due = None, 0.0
    for item in news:
        if isinstance(item, Plan):
            held = item
        if held is not None and (run.clock.seconds >= due or isinstance(item, Pulse)):
            run.offer(held, "ALNS")
            held, due = None, run.clock.seconds + SECONDS_PER_PLAN
        if isinstance(item, Pulse):
            run.emit(Annealing, **vars(item))
    if held is not None:
        run.offer(held, "ALNS")


PRESET = Option(
    name="preset",
    title="Preset",
    explanation="Sets the operators, how many requests are removed, and the temperatures.",
    default=TUNED.name,
    choices=tuple((preset.name, preset.title) for preset in PRESETS.values()),
)

LOCAL_SEARCH = Option(
    name="local_search",
    title="Local search",
    explanation="Which plans Relocate and Exchange improve, if those operators are on.",
    citation="Naccache et al. (2018), Table 8",
    default="best",
    choices=(
        ("start", "The first plan only"),
        ("best", "Each new best plan"),
        ("update", "At each update of the weights"),
        ("all", "New best plans, and at updates"),
    ),
)

ALNS = Procedure(
    name="alns",
    title="ALNS heuristic",
    explanation="Takes a few requests out and puts them back, over and over. It proves nothing.",
    latex=r"P(\text{accept } S') = \min\{1,\ e^{-(f(S') - f(S)) / T}\}",
    citation="Naccache et al. (2018), section 3",
    options=(PRESET, LOCAL_SEARCH),
    handles=ALL_FEATURES,
    run=run_alns,
    why_no_toggles="A heuristic has no model to reduce or to cut.",
    solver=None,
)
