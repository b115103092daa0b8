"""Random numbers for kernels: SplitMix64 without its last xor-shift. The state is one word that the caller owns."""

import numpy as np

from clusterhire.arrays import Array
from clusterhire.compiled import inline


def generator(*seeds: int) -> Array:
    return np.random.SeedSequence(seeds).generate_state(1, np.uint64)


@inline
def uniform(state: Array) -> float:
    """A number in [0, 1)."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    word = state[0]
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64(word >> np.uint64(11))) * 2.0**-53


@inline
def below(state: Array, limit: int) -> int:
    """A whole number in [0, limit). For a limit of 0 it is 0, which is no index: check first that a list has items."""
    return int(uniform(state) * limit)


@inline
def scattered(one: int, other: int) -> float:
    """A number from 0 to 1 that looks random, and is always the same for these two."""
    mixed = (one * 2654435761 + other * 40503) % 1000003
    return (mixed * mixed + 12345 * mixed) % 1000003 / 1000003
