"""Writes an optimisation as a mixed-integer program. The first columns are the hires, and the next the projects."""

from typing import Any

import numpy as np

from clusterhire.arrays import Array, Flags, Floats, Ints
from clusterhire.solvers.instance.optimisation import Optimisation

_MOST_FOR_PAIRS = 120


class Program:
    """It maximises the optimisation's value, divided by `scale`."""

    def __init__(self, optimisation: Optimisation, hopeful: Flags) -> None:
        """Only the `hopeful` candidates may be hired."""
        instance, formulation, scoring = (
            optimisation.instance,
            optimisation.formulation,
            optimisation.formulation.scoring,
        )
        self._columns: list[Array] = []
        self._entries: list[Array] = []
        self._limits: list[Array] = []
        self._column_count = self._row_count = 0
        self.scale = float(max(1, np.gcd.reduce(instance.profit))) if scoring.per_profit else 1.0
        self.hire = self._add_columns(-scoring.per_spend * instance.cost - formulation.fee, formulation.forced, hopeful)
        self.take = self._add_columns(
            scoring.per_profit * instance.profit, formulation.required, instance.within_reach(scoring.budget)
        )

        step = max(1, np.gcd.reduce(instance.cost))
        self.add_limit(self.hire, instance.cost / step, scoring.budget // step)
        if scoring.min_profit:
            step = max(1, np.gcd.reduce(instance.profit))
            self.add_limit(self.take, -instance.profit / step, -scoring.min_profit // step)
        # Each requirement has its holders on the team. This is what makes the relaxation tight.
        held = instance.holders.select(instance.needs.items)
        rows = self._add_rows(len(instance.requirements), 0)
        self._put(rows, self.take[instance.owner], instance.headcount)
        self._put(rows[held.owners()], self.hire[held.items], -1)
        self._add_capacities(optimisation)
        if scoring.weighs_distance:
            self._add_distances(optimisation)

    def _add_capacities(self, optimisation: Optimisation) -> None:
        """Tasks are pooled by need, and counted only for people whose capacity could run out."""
        instance = optimisation.instance
        need, expert = instance.holders.owners(), instance.holders.items
        most = np.minimum(instance.wanted_by.sizes()[need], instance.capacity[expert])
        tight = (np.bincount(expert, most, len(instance.people)) > instance.capacity)[expert]
        tasks = self._add_columns(np.zeros(tight.sum()), 0, most[tight])
        rows = self._add_rows(instance.need_count, 0)
        self._put(rows[instance.needs.items], self.take[instance.owner], instance.headcount)
        self._put(rows[need[tight]], tasks, -1)
        self._put(rows[need[~tight]], self.hire[expert[~tight]], -most[~tight])
        rows = self._add_rows(len(tasks), 0)
        self._put(rows, tasks, 1)
        self._put(rows, self.hire[expert[tight]], -most[tight])
        busy, which = np.unique(expert[tight], return_inverse=True)
        rows = self._add_rows(len(busy), 0)
        self._put(rows[which], tasks, 1)
        self._put(rows, self.hire[busy], -instance.capacity[busy])

    def _add_distances(self, optimisation: Optimisation) -> None:
        scoring = optimisation.formulation.scoring
        distance = np.triu(optimisation.distances.table(optimisation.instance.people, optimisation.instance.people))
        a, b = np.nonzero(distance)
        if len(distance) <= _MOST_FOR_PAIRS:
            weight = distance[a, b]
            both = self._add_columns(-scoring.per_distance * weight, 0, 1)
            rows = self._add_rows(len(both), 1)
            self._put(rows, self.hire[a], 1)
            self._put(rows, self.hire[b], 1)
        else:  # Glover's form: one column a person, for their distance to the hires after them
            weight, most = np.ones(len(distance)), distance.sum(axis=1)
            both = self._add_columns(-scoring.per_distance * weight, 0, most)
            rows = self._add_rows(len(both), most)
            self._put(rows, self.hire, most)
            self._put(rows[a], self.hire[b], distance[a, b])
        self._put(rows, both, -1)
        if scoring.max_communication < np.inf:
            self.add_limit(both, weight, scoring.max_communication * (1 + 1e-10))

    def add_limit(self, columns: Ints, weights: Any, limit: float) -> None:
        self._put(self._add_rows(1, limit), columns, weights)

    def _add_columns(self, gain: Array, lower: Any, upper: Any) -> Ints:
        self._columns.append(np.array(np.broadcast_arrays(gain / self.scale, lower, upper), float))
        self._column_count += len(gain)
        return np.arange(self._column_count - len(gain), self._column_count)

    def _add_rows(self, count: int, upper: Any) -> Ints:
        self._limits.append(np.broadcast_to(upper, count))
        self._row_count += count
        return np.arange(self._row_count - count, self._row_count)

    def _put(self, rows: Ints, columns: Ints, weights: Any) -> None:
        self._entries.append(np.array(np.broadcast_arrays(rows, columns, weights), float))

    def arrays(self, start: Floats | None) -> dict[str, Any]:
        """The program in the plain form that the worker takes. Every row is an upper limit."""
        gain, lower, upper = np.concatenate(self._columns, axis=1)
        entries = np.concatenate(self._entries, axis=1)
        row, column, weight = entries[:, np.argsort(entries[0], kind="stable")]
        return {
            "gain": gain,
            "lower": lower,
            "upper": upper,
            "limit": np.concatenate(self._limits).astype(float),
            "row_start": np.searchsorted(row, np.arange(self._row_count + 1)).astype(np.int32),
            "column": column.astype(np.int32),
            "weight": weight,
            "integers": len(self.hire) + len(self.take),
            "start": start,
        }
