"""Build a transformed instance by adding stops to an existing one."""

from dataclasses import replace

import numpy as np

from engine.problem.instance import Instance, Location


class InstanceBuilder:
    """A mutable copy of an instance's locations, requests and fleet.

    `origin` maps each added stop to the original location that it is a copy of.
    """

    def __init__(self, instance: Instance) -> None:
        self.original = instance
        self.locations = list(instance.locations)
        self.requests = list(instance.requests)
        self.fleet = instance.fleet
        self.origin: dict[int, int] = {}

    def add_stop(self, origin: int, location: Location) -> int:
        """Add a stop at the same place as the location `origin`, and return its number."""
        self.origin[len(self.locations)] = origin
        self.locations.append(location)
        return len(self.locations) - 1

    def instance(self) -> Instance:
        """Return the transformed instance. A travel matrix is extended to the added stops."""
        matrix = None
        if self.original.matrix is not None:
            rows = np.array([self.origin.get(k, k) for k in range(len(self.locations))])
            distances = self.original.distances[np.ix_(rows, rows)]
            distances[rows[:, None] == rows] = 0  # Copies of one location are no distance apart.
            matrix = tuple(map(tuple, distances.tolist()))
        return replace(
            self.original,
            locations=tuple(self.locations),
            requests=tuple(self.requests),
            fleet=self.fleet,
            matrix=matrix,
        )
