"""The method `alns`: adaptive large neighbourhood search, a heuristic."""

from engine.alns.operators import OPERATORS, PRESETS, REQUIRED_GROUPS, TUNED, Operator
from engine.alns.search import Alns
from engine.errors import InputError
from engine.methods.method import Method
from engine.methods.prepared import PreparedInstance
from engine.methods.warm_start import new_search_state, record_search
from engine.problem.features import ALL_FEATURES
from engine.registry.entry import look_up
from engine.registry.option import Option
from engine.runs.recorder import Recorder
from engine.runs.settings import Settings

NO_RELAXATION = "A heuristic has no relaxation, so there was nothing to do."


def run_alns(prepared: PreparedInstance, settings: Settings, run: Recorder) -> None:
    """Search until the iterations are done, the search stalls or the time is up."""
    if settings.root_only:
        run.notice(NO_RELAXATION)
        return
    run.stage("heuristic", "Searching with the ALNS")
    preset, operators = PRESETS[str(settings.preset)], settings.operators or ()
    state = new_search_state(prepared, preset, operators, settings.seed, run.clock)
    search = Alns(state, run.clock, settings.iterations, settings.local_search or "best")
    record_search(search.run(), run)
    run.clock.check()


def _defaults_of_preset(settings: Settings) -> Settings:
    preset = look_up(PRESETS, str(settings.preset), "preset")
    operators = preset.operators if settings.operators is None else settings.operators
    iterations = settings.iterations or preset.iterations
    return settings.replace(operators=operators, iterations=iterations)


def _require_operator_of_each_group(settings: Settings) -> None:
    for group in REQUIRED_GROUPS:
        members = [name for name, operator in OPERATORS.items() if operator.group == group]
        if not set(members) & set(settings.operators or ()):
            raise InputError(f"The ALNS needs at least one {group} operator: {', '.join(members)}.")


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
    explanation="Chooses the plans that Relocate and Exchange improve, if those operators are on.",
    citation="Naccache et al. (2018), Table 8",
    default="best",
    choices=(
        ("start", "The first plan only"),
        ("best", "Each new best plan"),
        ("update", "At each update of the weights"),
        ("all", "New best plans, and at updates"),
    ),
)

ALNS = Method(
    name="alns",
    title="ALNS heuristic",
    explanation="Repeatedly destroys part of a plan and repairs it. It gives no lower bound.",
    latex=r"P(\text{accept } S') = \min\{1,\ e^{-(f(S') - f(S)) / T}\}",
    citation="Naccache et al. (2018), section 3",
    handles=ALL_FEATURES,
    is_heuristic=True,
    run=run_alns,
    options=(PRESET, LOCAL_SEARCH),
    toggles=(Operator,),
    takes_iterations=True,
    fill_defaults=_defaults_of_preset,
    check_settings=_require_operator_of_each_group,
    why_no_toggles="A heuristic has no model, so it uses no preprocessing rules and no cuts.",
    is_fallback=True,
)
