"""How `auto` hands over to another method, when the instance or the settings call for one."""

from collections.abc import Mapping

from engine.formulations.registry import FORMULATIONS
from engine.methods.alns import ALNS
from engine.methods.dondo import DONDO
from engine.methods.method import Method, MethodChoice
from engine.methods.routes import ROUTES
from engine.precedence.rules import PRECEDENCE_RULES
from engine.problem.features import ARC_FEATURES, Feature, describe
from engine.problem.instance import Instance
from engine.runs.settings import Settings
from engine.solvers import scip

MAX_STOPS_FOR_REPRESENTATIVES = 120


def choose_method(
    instance: Instance, settings: Settings, methods: Mapping[str, Method]
) -> MethodChoice:
    """Choose the method and the default solver of a run. The method may stay `auto`."""
    if settings.tree_search or not instance.features <= ROUTES.handles:
        settings = settings.replace(solver=settings.solver or scip.SOLVER.name)
    if needed := _method_needed(instance, settings, methods):
        name, reason = needed
        return MethodChoice(settings.replace(method=name), reason)
    return MethodChoice(settings)


def choose_model_to_export(
    instance: Instance, settings: Settings, methods: Mapping[str, Method]
) -> MethodChoice:
    """Choose a model that a file can hold in full."""
    if not instance.features <= ARC_FEATURES:
        reason = "no arc formulation can model this instance"
        return MethodChoice(settings.replace(method=DONDO.name), reason)
    choice = choose_method(instance, settings, methods)
    if choice.settings.method == DONDO.name:
        return choice
    if not instance.features <= ROUTES.handles:
        return MethodChoice(settings.replace(method="furtado"), "it has no lazy constraints")
    if choice.settings.method in FORMULATIONS:
        return choice
    name = fastest_arc_formulation(instance)
    return MethodChoice(settings.replace(method=name), "it is the most likely to be solved")


def fastest_arc_formulation(instance: Instance) -> str:
    """Return the name of the arc formulation that is usually fastest on such an instance."""
    if not instance.features <= ROUTES.handles:
        return "ropke2"
    is_small = len(instance.stops) <= MAX_STOPS_FOR_REPRESENTATIVES
    if is_small and Feature.SEVERAL_PICKUPS in instance.features:
        return "arf"
    return "two-index"


def _method_needed(
    instance: Instance, settings: Settings, methods: Mapping[str, Method]
) -> tuple[str, str] | None:
    """Return the name of a method and the reason for it, or None if `auto` can do the run."""
    arcs = fastest_arc_formulation(instance)
    for method in (methods[arcs], *methods.values()):
        for option in method.options:
            if getattr(settings, option.name) is not None:
                return method.name, f'it has the option "{option.title}"'
    if settings.operators or settings.iterations:
        return ALNS.name, "it has operators and iterations"

    names_rules = isinstance(settings.preprocess, tuple)
    if names_rules and settings.preprocess and set(settings.preprocess) <= PRECEDENCE_RULES.keys():
        return DONDO.name, "the selected preprocessing rules belong to it"
    if not instance.features <= ARC_FEATURES:
        return (DONDO.name, "preprocessing rules were selected") if names_rules else None
    if settings.liftings:
        lifted = next(each for each in FORMULATIONS.values() if each.has_liftings)
        return lifted.name, "it has liftings"
    if unsupported := instance.features - ROUTES.handles:
        return arcs, f"the route formulation cannot model {describe(unsupported)}"
    if settings.tree_search:
        return arcs, "the tree search applies only to an arc formulation"
    if settings.cuts or names_rules:
        return arcs, "the rules and cuts that were chosen work on arcs"
    return None
