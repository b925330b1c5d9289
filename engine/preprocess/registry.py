"""Every preprocessing rule, in the order in which they are applied."""

from engine.preprocess import (
    big_m,
    incompatible_arcs,
    incompatible_pairs,
    late_arcs,
    neighbour_windows,
    pair_arcs,
    precedence_arcs,
    request_arcs,
    request_windows,
    ride_windows,
)
from engine.registry.entry import registry

RULES = registry(
    [
        incompatible_pairs.RULE,
        ride_windows.RULE,
        neighbour_windows.RULE,
        request_windows.RULE,
        precedence_arcs.RULE,
        late_arcs.RULE,
        incompatible_arcs.RULE,
        request_arcs.RULE,
        pair_arcs.RULE,
        big_m.RULE,
    ]
)
