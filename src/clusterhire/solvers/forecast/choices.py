"""What a forecast decides, and which decisions are allowed.

A *subject* is a person or a project, numbered with the people first, as in a `Switch`. A *decision* flags the subjects
that are hired or bid for, with all that were never in doubt. An *outcome* flags the deals that would be won, with all
the people. The subjects that both have are *active*: they are what that outcome's plan must make do with, and do.
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from clusterhire.arrays import Flags, Floats, Ints
from clusterhire.solvers.dated.instance.arrays import DatedInstance

_CLEAR = 0.1  # as a share of a fee, or of an expected profit


@dataclass(frozen=True, eq=False)
class Choices:
    """Arrays are by subject, and money is in cents."""

    instance: DatedInstance  # in which candidates have no fee
    fixed: Flags  # in every decision
    free: Ints  # the subjects that are to be decided
    cost: Floats  # of a hire or a bid
    probability: Floats
    budget: float
    _can_keep_lags: dict[bytes, bool] = field(default_factory=dict)  # by the projects with lags that are taken

    @property
    def people(self) -> int:
        return len(self.instance.fee)

    @cached_property
    def rivals(self) -> Ints:
        """Each pair of subjects both ways round."""
        pairs = self.instance.links.rivals + self.people
        return np.concatenate((pairs, pairs[:, ::-1]))

    @cached_property
    def rivals_of(self) -> dict[int, list[int]]:
        found: dict[int, list[int]] = {}
        for one, other in self.rivals.tolist():
            found.setdefault(one, []).append(other)
        return found

    @cached_property
    def clear_gain(self) -> Floats:
        """By free choice: the scale on which its gain is judged."""
        size = np.concatenate((self.cost[: self.people], self.instance.profit)) * self.chance
        return _CLEAR * np.maximum(np.maximum(size, self.cost), 100.0)[self.free]

    @cached_property
    def foundations(self) -> dict[int, Ints]:
        """For each subject that needs others: itself, and all that it needs through any chain."""
        links, projects = self.instance.links, np.arange(len(self.instance.profit))
        return {
            self.people + at: self.people + np.flatnonzero(links.with_their_needs(projects == at))
            for at in np.unique(links.needs[:, 0]).tolist()
        }

    @cached_property
    def chance(self) -> Floats:
        """That a subject is active, if it is chosen with all that it needs."""
        chance = self.probability.copy()
        for subject, needed in self.foundations.items():
            chance[subject] = self.probability[needed].prod()
        return chance

    def active(self, decision: Flags, won: Flags) -> Flags:
        """`won` is one outcome, or a row for each of several."""
        found: Flags = decision & won
        for subject, needed in self.foundations.items():
            found[..., subject] = found[..., needed].all(axis=-1)
        return found

    def earliest_starts(self, active: Flags) -> Ints | None:
        """By project, and negative for one that is not active. None if the links leave one of them no start."""
        instance, taken = self.instance, active[self.people :]
        possible = instance.links.propagated(instance.slips, instance.possible & taken[instance.start_project], taken)
        starts, found = np.flatnonzero(possible)[::-1], np.full(len(taken), -1)
        found[instance.start_project[starts]] = starts
        return None if (taken & (found < 0)).any() else found

    def allows(self, decision: Flags) -> bool:
        """It must be within the budget, and all of its bids must be able to go ahead together."""
        together = self.active(decision, np.ones(len(decision), bool))
        if self.cost @ decision > self.budget or (decision & ~together & ~self.fixed).any():
            return False
        if decision[self.rivals].all(axis=1).any():
            return False
        lagged = np.zeros(len(decision), bool)
        lagged[self.instance.links.lags[:, :2] + self.people] = True
        if (key := (together & lagged).tobytes()) not in self._can_keep_lags:
            self._can_keep_lags[key] = not lagged.any() or self.earliest_starts(together) is not None
        return self._can_keep_lags[key]

    def decision_with(self, wanted: Ints) -> Flags:
        """As many of these as are allowed, with what they need. The earlier ones go first."""
        decision = self.fixed.copy()
        decision[wanted] = True
        if self.allows(decision):
            return decision
        decision = self.fixed
        for subject in wanted.tolist():
            more = self.switched(decision, subject) if not decision[subject] else decision
            decision = more if (more >= decision).all() and self.allows(more) else decision
        return decision

    def switched(self, decision: Flags, subject: int) -> Flags:
        """A subject comes with what it needs, and in place of its rivals. It goes with what needs it."""
        other, is_free = decision.copy(), np.isin(np.arange(len(decision)), self.free)
        other[subject] = not decision[subject]
        if other[subject]:
            coming = self.foundations.get(subject, np.array([subject]))
            other[coming[is_free[coming]]] = True
            going = self.rivals[np.isin(self.rivals[:, 0], coming), 1]
            other[going[is_free[going]]] = False
        return self.active(other, np.ones(len(other), bool)) | self.fixed
