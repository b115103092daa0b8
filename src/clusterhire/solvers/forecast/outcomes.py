"""Draws outcomes, and sums up a decision's values over them."""

import numpy as np

from clusterhire.arrays import Flags, Floats

_TAIL = 0.2  # the share of outcomes, the worst, that caution looks at


def drawn(probability: Floats, count: int, rng: np.random.Generator) -> Flags:
    """A row for each outcome. Each deal is won in its own share of them, to the nearest one (a Latin hypercube)."""
    strata = rng.permuted(np.tile(np.arange(count)[:, None], len(probability)), axis=0)
    won: Flags = (strata + rng.random(len(probability))) / count < probability
    return won


def tail_weights(count: int) -> Floats:
    """For values in rising order. The last outcome of the worst fifth may count only in part."""
    share = np.clip(_TAIL * count - np.arange(count), 0, 1)
    return np.asarray(share / share.sum())


def worst_fifth(values: Floats) -> float:
    """Their mean, which is known as the conditional value at risk."""
    return float(np.sort(values) @ tail_weights(len(values)))


def worth(values: Floats, caution: float) -> float:
    """Minus infinity if any outcome has no plan."""
    if not np.isfinite(values).all():
        return -np.inf
    return (1 - caution) * float(values.mean()) + caution * worst_fifth(values)
