"""Random choices that are the same on every machine and in every version of Python."""

import random
from collections.abc import Iterable
from typing import TypeVar

Item = TypeVar("Item")


class StableRandom:
    """A seeded random number generator whose sequence never changes.

    Python promises a repeatable sequence only for `random()`, so every method is built on it.
    """

    def __init__(self, purpose: str, seed: int) -> None:
        # Two steps that are given the same seed should not make the same choices.
        self._random = random.Random(f"{purpose} {seed}")

    def fraction(self) -> float:
        """Return a uniform number that is at least 0 and less than 1."""
        return self._random.random()

    def integer(self, low: int, high: int) -> int:
        """Return a uniform integer from `low` to `high`, both included."""
        return low + int(self.fraction() * (high - low + 1))

    def shuffled(self, items: Iterable[Item]) -> list[Item]:
        """Return the items in a random order."""
        return sorted(items, key=lambda _: self.fraction())
