"""Which trials an annealing run keeps."""

import math

from clusterhire.arrays import Array
from clusterhire.compiled import inline
from clusterhire.solvers.runtime.rng import uniform


@inline
def cooled(first: float, last: float, done: float) -> float:
    """The temperature once this share of a run is done. It falls geometrically."""
    return math.pow(last / first, done) * first


@inline
def least_gain(rng: Array, temperature: float) -> float:
    """Metropolis's rule as a threshold: a loss of d passes it with probability exp(-d / temperature)."""
    return temperature * math.log(uniform(rng) + 1e-300)
