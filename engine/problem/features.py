"""The optional features of an instance. Methods, rules and families declare which they handle."""

from collections.abc import Set
from enum import Enum

from engine.errors import UnsupportedError


class Feature(Enum):
    """An optional feature. Each value completes the sentence "The instance has ..."."""

    SEVERAL_PICKUPS = "several pickups in a request"
    CAPACITY = "a vehicle capacity"
    VEHICLE_COST = "a fixed cost per vehicle"
    TRAVEL_MATRIX = "a travel matrix"
    RIDE_LIMITS = "ride limits"
    ROUTE_DURATION = "a limit on route duration"
    SEVERAL_DELIVERIES = "several deliveries in a request"
    DEPOT_CARGO = "cargo from or to the depot"
    SEVERAL_DEPOTS = "several depots"
    VEHICLE_TYPES = "several vehicle types"
    VEHICLE_RATES = "a speed or a cost per distance other than 1"
    FIXED_START = "vehicles that must leave when the depot opens"
    SOFT_WINDOWS = "soft time windows"
    OVERTIME = "a price for overtime"
    WEIGHTS = "a weighted objective"
    SPEED = "travel times that differ from the distances"
    GEOGRAPHIC = "latitudes and longitudes"
    OPEN_ROUTES = "routes that end at their last stop"
    END_POINT = "routes that end at another place than their depot"
    MIXED_ENDS = "vehicle types whose routes end in different ways"
    MISSING_ROADS = "pairs of locations with no road"


MPDPTW_FEATURES = frozenset(
    {Feature.SEVERAL_PICKUPS, Feature.CAPACITY, Feature.VEHICLE_COST}
    | {Feature.TRAVEL_MATRIX, Feature.SPEED, Feature.GEOGRAPHIC}
)
"""The problem of Aziez et al. (2020), with capacity, vehicle cost and any travel times."""
DIAL_A_RIDE_FEATURES = MPDPTW_FEATURES | {Feature.RIDE_LIMITS, Feature.ROUTE_DURATION}
NETWORK_FEATURES = frozenset({Feature.OPEN_ROUTES, Feature.END_POINT, Feature.MISSING_ROADS})
"""The features that change only the numbers of a `Network`."""
ARC_FEATURES = DIAL_A_RIDE_FEATURES | NETWORK_FEATURES | {Feature.VEHICLE_TYPES}
"""The features that a model on the arcs of one graph can handle. Vehicle types become dummy
requests there."""
ALL_FEATURES = frozenset(Feature)
"""The general problem of Dondo et al. (2008), with ride limits too."""


def is_general(features: Set[Feature]) -> bool:
    """Return whether these are features of the general problem, which needs its own ALNS."""
    return not features <= DIAL_A_RIDE_FEATURES | NETWORK_FEATURES


def describe(features: Set[Feature]) -> str:
    """Return the features as an English list, in the order in which they are declared."""
    words = [feature.value for feature in Feature if feature in features]
    if len(words) <= 1:
        return "".join(words)
    return f"{', '.join(words[:-1])} and {words[-1]}"


def require_handled(
    features: Set[Feature], handled: Set[Feature], by: str, advice: str = ""
) -> None:
    """Raise UnsupportedError if one of `features` is not in `handled`.

    Ignoring the feature would solve a different problem. In the message, `by` names what cannot
    handle it, and `advice` is added at the end.
    """
    if missing := features - handled:
        refusal = f"The instance has {describe(missing)}, which {by} does not handle."
        raise UnsupportedError(f"{refusal} {advice}".strip())
