"""Simulated annealing's cooling schedule, and its rule for which trials are kept."""

import math

from clusterhire.arrays import Array
from clusterhire.compiled import inline
from clusterhire.solvers.runtime.rng import uniform


@inline
def cooled(first: float, last: float, done: float) -> float:
    """Geometric cooling: the temperature once the share `done` of a run is over is first × (last / first)^done."""
    return math.pow(last / first, done) * first


@inline
def least_gain(rng: Array, temperature: float) -> float:
    """The least gain to accept, by Metropolis's rule: a loss of d passes with probability exp(-d / temperature)."""
    return temperature * math.log(uniform(rng) + 1e-300)
