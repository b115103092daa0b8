"""Writes an optimisation as a mixed-integer program. The first columns are the hires, and the next the projects."""

import numpy as np

from clusterhire.arrays import Flags
from clusterhire.solvers.runtime.highs.program import Program
from clusterhire.solvers.undated.instance.optimisation import Optimisation

_MOST_FOR_PAIRS = 120


class HiringProgram(Program):
    """With x_e = 1 if e is hired, y_p = 1 if p is taken, and t_en the tasks of need n that e does:

        maximise  per_profit × Σ profit_p y_p - Σ (per_spend × cost_e + charge_e) x_e - per_distance × Σ d_ab x_a x_b
        such that Σ cost_e x_e ≤ budget
                  heads_r y_p ≤ Σ x_e over the holders of r,  for each requirement r of each p
                  Σ heads_r y_p ≤ Σ_e t_en,                   for each need n, over its requirements
                  Σ_n t_en ≤ capacity_e x_e,                  for each e

    The products x_a x_b are linearised in `_add_distances`.
    """

    def __init__(self, optimisation: Optimisation, hopeful: Flags, allowed: Flags | bool = True) -> None:
        """Only the `hopeful` candidates may be hired, and only the `allowed` projects taken."""
        instance, formulation, scoring = (
            optimisation.instance,
            optimisation.formulation,
            optimisation.formulation.scoring,
        )
        super().__init__(float(max(1, np.gcd.reduce(instance.profit))) if scoring.per_profit else 1.0)
        self.hire = self.add_columns(
            -scoring.per_spend * instance.cost - formulation.hire_charge, formulation.forced, hopeful, integer=True
        )
        self.take = self.add_columns(
            scoring.per_profit * instance.profit,
            formulation.required,
            instance.within_reach(scoring.budget) & allowed,
            integer=True,
        )

        step = max(1, np.gcd.reduce(instance.cost))
        self.add_limit(self.hire, instance.cost / step, scoring.budget // step)
        if scoring.min_profit:
            step = max(1, np.gcd.reduce(instance.profit))
            self.add_limit(self.take, -instance.profit / step, -scoring.min_profit // step)
        # Each requirement has its holders on the team. This is what makes the relaxation tight.
        held = instance.holders.select(instance.needs.items)
        rows = self.add_rows(len(instance.requirements), 0)
        self.put(rows, self.take[instance.owner], instance.headcount)
        self.put(rows[held.owners()], self.hire[held.items], -1)
        self._add_capacities(optimisation)
        if scoring.weighs_distance:
            self._add_distances(optimisation)

    def _add_capacities(self, optimisation: Optimisation) -> None:
        """Tasks are pooled by need, and counted only for people whose capacity could run out."""
        instance = optimisation.instance
        need, expert = instance.holders.owners(), instance.holders.items
        most = np.minimum(instance.wanted_by.sizes()[need], instance.capacity[expert])
        tight = (np.bincount(expert, most, len(instance.people)) > instance.capacity)[expert]
        tasks = self.add_columns(np.zeros(tight.sum()), 0, most[tight])
        rows = self.add_rows(instance.need_count, 0)
        self.put(rows[instance.needs.items], self.take[instance.owner], instance.headcount)
        self.put(rows[need[tight]], tasks, -1)
        self.put(rows[need[~tight]], self.hire[expert[~tight]], -most[~tight])
        rows = self.add_rows(len(tasks), 0)
        self.put(rows, tasks, 1)
        self.put(rows, self.hire[expert[tight]], -most[tight])
        busy, which = np.unique(expert[tight], return_inverse=True)
        rows = self.add_rows(len(busy), 0)
        self.put(rows[which], tasks, 1)
        self.put(rows, self.hire[busy], -instance.capacity[busy])

    def _add_distances(self, optimisation: Optimisation) -> None:
        """Among few candidates, each pair gets a column z_ab ≥ x_a + x_b - 1. Among more, that is too many columns."""
        scoring = optimisation.formulation.scoring
        distance = np.triu(optimisation.distances.table(optimisation.instance.people, optimisation.instance.people))
        a, b = np.nonzero(distance)
        if len(distance) <= _MOST_FOR_PAIRS:
            weight = distance[a, b]
            both = self.add_columns(-scoring.per_distance * weight, 0, 1)
            rows = self.add_rows(len(both), 1)
            self.put(rows, self.hire[a], 1)
            self.put(rows, self.hire[b], 1)
        else:  # Glover's linearisation: one column a person, for their distance to the hires after them
            weight, most = np.ones(len(distance)), distance.sum(axis=1)
            both = self.add_columns(-scoring.per_distance * weight, 0, most)
            rows = self.add_rows(len(both), most)
            self.put(rows, self.hire, most)
            self.put(rows[a], self.hire[b], distance[a, b])
        self.put(rows, both, -1)
        self.communication = both, weight
        if scoring.max_communication < np.inf:
            self.add_limit(both, weight, scoring.max_communication * (1 + 1e-10))
