"""What each choice is worth, from samples of what switching it has gained in single outcomes."""

from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Flags, Floats
from clusterhire.solvers.forecast.choices import Choices
from clusterhire.solvers.forecast.outcomes import tail_weights

_PRIOR = 0.5  # how many samples of other outcomes count beside an outcome's own


class Gains(NamedTuple):
    """By free choice. One that has no samples has no gain, and an infinite error."""

    gain: Floats  # that having it adds to the value, after its cost
    error: Floats  # the standard error of that
    if_active: Floats  # that it adds to an outcome in which it comes, on average


class Samples:
    """Sums that fade: of 1, of the gains and of their squares, by direction, outcome and free choice."""

    def __init__(self, choices: Choices, won: Flags) -> None:
        self._cost, self._sums = choices.cost[choices.free], np.zeros((3, 2, len(won), len(choices.free)))
        self._could_be_active = choices.active(np.ones(len(choices.fixed), bool), won)[:, choices.free]

    @property
    def counts(self) -> Floats:
        """By free choice."""
        return np.asarray(self._sums[0].sum(axis=(0, 1)))

    def add(self, outcome: int, choice: int, went_on: bool, gain: float) -> None:
        if not np.isnan(gain):
            self._sums[:, int(went_on), outcome, choice] += 1, gain if went_on else -gain, gain**2

    def fade(self, share_kept: float) -> None:
        self._sums *= share_kept

    def gains(self, values: Floats, on: Flags, share: Floats, caution: float) -> Gains:
        """The outcomes have these `values` with these choices `on`, and each is meant to be on in its `share`."""
        count, total, squares = self._sums
        counts = np.maximum(count.sum(axis=1), 1e-300)
        mean, is_known = total.sum(axis=1) / counts, count.any(axis=1)
        cells = (total + _PRIOR * mean[:, None]) / (count + _PRIOR)
        directions = np.maximum(is_known.sum(axis=0), 1)
        by_outcome, chance = self._could_be_active * cells.sum(axis=0) / directions, self._could_be_active.mean(axis=0)
        gain = plain = by_outcome.mean(axis=0)
        if caution and np.isfinite(values).all():
            # First without the luck of which choices happen to be on in each outcome, and then without each in turn.
            values = values + ((share - on) * (by_outcome - self._cost)).sum(axis=1)
            without = values[:, None] - share * by_outcome
            in_tail = tail_weights(len(values)) @ (np.sort(without + by_outcome, axis=0) - np.sort(without, axis=0))
            gain = plain + caution * (in_tail - plain)
        variance = np.maximum(squares.sum(axis=1) / counts - mean**2, 0) / np.maximum(counts - 1, 1)
        error, is_told = chance * np.sqrt(variance.sum(axis=0)) / directions, is_known.any(axis=0) | (chance == 0)
        return Gains(
            np.where(is_told, gain - self._cost, 0), np.where(is_told, error, np.inf), plain / chance.clip(1e-300)
        )
