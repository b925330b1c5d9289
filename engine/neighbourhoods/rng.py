"""Random numbers for the kernels.

Each search has its own generator state, so a seed gives the same numbers in any thread.
"""

import numpy as np
from numpy.typing import NDArray

from engine.problem.network import Floats
from engine.runtime.kernel import inline_kernel

RngState = NDArray[np.uint64]
"""The state of a generator. It is an array of one number, so that a kernel can update it."""


def new_rng(seed: int) -> RngState:
    """Return the generator state for a seed, which may be any integer."""
    return np.random.SeedSequence(seed % 2**64).generate_state(1, np.uint64).astype(np.uint64)


@inline_kernel
def uniform(rng: RngState) -> float:
    """Draw a number in [0, 1) from the top bits of Knuth's 64-bit linear congruential generator."""
    rng[0] = rng[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return np.int64(rng[0] >> np.uint64(11)) * 2.0**-53


@inline_kernel
def random_below(rng: RngState, count: int) -> int:
    """Draw an integer from 0 to `count - 1`."""
    return int(uniform(rng) * count)


@inline_kernel
def roulette_wheel(rng: RngState, weights: Floats) -> int:
    """Draw an index, with a probability in proportion to its weight."""
    total, chosen = 0.0, 0
    for index in range(len(weights)):
        total += weights[index]
        if uniform(rng) * total < weights[index]:
            chosen = index
    return chosen
