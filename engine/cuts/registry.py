"""The registry of cut families, in the order in which they are separated.

If two families find the same cut, the earlier one is credited with it.
"""

from engine.cuts import (
    capacity,
    crossed_requests,
    d_minus,
    d_plus,
    drop_path,
    fewest_vehicles,
    generalized_order,
    incompatible_path,
    infeasible_path,
    infork,
    lone_request,
    outfork,
    pairing,
    pickup_path,
    predecessor,
    reachability,
    reversed_path,
    ride_path,
    ride_reachability,
    start_time,
    strengthened_capacity,
    subtour,
    successor,
    symmetric_path,
    tournament,
)
from engine.cuts.cut import CutFamily
from engine.registry.entry import registry

GROUPS = {
    "Subtours": (subtour, successor, predecessor, d_plus, d_minus),
    "Order": (pairing, generalized_order, crossed_requests, drop_path, pickup_path, reversed_path),
    "Capacity": (capacity, strengthened_capacity),
    "Infeasible paths": (infeasible_path, tournament, symmetric_path, ride_path, infork, outfork),
    "Reach": (incompatible_path, fewest_vehicles, reachability, ride_reachability),
    "With other variables": (lone_request, start_time),
}
"""The modules of the families, under the headings that the app and the manual show."""
FAMILIES: dict[str, CutFamily] = registry(
    module.FAMILY for group in GROUPS.values() for module in group
)
GROUP_OF = {module.FAMILY.name: title for title, group in GROUPS.items() for module in group}
"""The heading of each family, by the family's name."""
