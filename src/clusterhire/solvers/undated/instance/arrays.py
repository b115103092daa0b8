"""The solvers' view of a problem: only the people and projects that matter, as arrays."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from clusterhire.arrays import Array, Flags, Floats, Ints, Ragged, ints, offsets
from clusterhire.compiled import kernel, row_of
from clusterhire.model.draft import Draft
from clusterhire.model.problem import Data


@dataclass(frozen=True, eq=False)
class Instance:
    """Candidates, projects and requirements, each renumbered from 0 in their old order.

    A *need* is a set of requirements that can be staffed as one: the same skill and level, one head each. A
    requirement for several heads is a need of its own, since nobody may fill it twice.
    """

    budget: int
    people: Ints  # each candidate's index in the problem
    cost: Ints
    capacity: Ints
    projects: Ints  # each project's index in the problem
    profit: Ints
    needs: Ragged  # for each project, the need of each requirement
    requirements: Ints  # each requirement's index in the problem
    headcount: Ints
    holders: Ragged  # for each need, the candidates who can fill it
    rarity: Ints  # for each need, a key that sorts the rarest skill first

    @staticmethod
    def of(data: Data, budget: int, available: Flags, projects: Ints, also: Ints | None = None) -> "Instance":
        """The `available` experts who can fill a requirement of `projects`, and those in `also` whatever they can."""
        experts, offered = data.experts, data.projects
        requirements = offered.skills.positions(projects)
        skill, headcount = offered.skills.items[requirements], offered.headcount[requirements]
        keys = np.array((np.where(headcount > 1, requirements, -1), offered.level[requirements], skill))
        order = np.lexsort(keys)
        is_first = np.diff(keys[:, order], prepend=-2).any(axis=0)
        need, first = np.empty(len(order), np.int64), order[is_first]
        need[order] = np.cumsum(is_first) - 1
        need_skill, need_level = skill[first], offered.level[requirements[first]]

        held = experts.holders.positions(need_skill)
        held_need = np.repeat(np.arange(len(first)), experts.holders.sizes()[need_skill])
        holder = experts.holders.items[held]
        holder_count = np.bincount(held_need[available[holder]], minlength=len(first))
        fit = available[holder] & (experts.capacity[holder] > 0) & (experts.level[held] >= need_level[held_need])
        useful = np.zeros(len(available), bool)
        useful[holder[fit]] = True
        if also is not None:
            useful[also] = True
        people, number = np.flatnonzero(useful), np.cumsum(useful) - 1
        return Instance(
            budget=budget,
            people=people,
            cost=experts.cost[people],
            capacity=experts.capacity[people],
            projects=projects,
            profit=offered.profit[projects],
            needs=Ragged(offsets(offered.skills.sizes()[projects]), need),
            requirements=requirements,
            headcount=headcount,
            holders=Ragged(offsets(np.bincount(held_need[fit], minlength=len(first))), number[holder[fit]]),
            rarity=holder_count * len(data.skills) + need_skill,
        )

    @property
    def need_count(self) -> int:
        return len(self.rarity)

    @cached_property
    def owner(self) -> Ints:
        """The project of each requirement."""
        return self.needs.owners()

    @cached_property
    def abilities(self) -> Ragged:
        """For each candidate, the needs that they can fill."""
        return self.holders.transposed(len(self.people))

    @cached_property
    def wanted_by(self) -> Ragged:
        """For each need, its requirements."""
        return Ragged.grouped(self.needs.items, np.arange(len(self.requirements)), self.need_count)

    @cached_property
    def heads(self) -> Ints:
        """For each need, how many different people one of its requirements takes."""
        return self.headcount[self.wanted_by.items[self.wanted_by.start[:-1]]]

    def draft(self, hired: Ints, chosen: Ints, tasks: Ints) -> Draft:
        """Translate a plan from the instance's numbering to the problem's."""
        tasks = ints(tasks).reshape(-1, 2)
        tasks = np.column_stack((self.requirements[tasks[:, 0]], self.people[tasks[:, 1]]))
        return Draft(self.people[hired], self.projects[chosen], tasks)

    @cached_property
    def cheapest(self) -> Ints:
        """For each need, the lowest cost of a holder; 0 if there is none."""
        held = self.holders.sizes() > 0
        cheapest = np.zeros(self.need_count, np.int64)
        cheapest[held] = np.minimum.reduceat(self.cost[self.holders.items], self.holders.start[:-1][held])
        return cheapest

    def within_reach(self, budget: float) -> Flags:
        """For each project, whether each of its requirements, taken alone, has enough holders and is affordable."""
        need = self.needs.items
        blocked = (self.holders.sizes()[need] < self.headcount) | (self.cheapest[need] > budget / self.headcount)
        return np.asarray(np.bincount(self.owner[blocked], minlength=len(self.projects)) == 0)

    def leading_holders(self, reduced_profit: Floats, count: int) -> Ints:
        """Everyone who is among the `count` holders of highest reduced profit for some need."""
        return np.flatnonzero(self.best_place(reduced_profit, count) < count)

    def best_place(self, reduced_profit: Floats, count: int) -> Array:
        """Each candidate's best place by reduced profit among the holders of any need, from 0 to at most `count`."""
        return _best_place(self.holders, reduced_profit, count)

    def among(self, candidates: Ints) -> "Instance":
        """The same projects with only these candidates, who must be in order."""
        abilities = self.abilities.select(candidates)
        kept = {name: getattr(self, name)[candidates] for name in ("people", "cost", "capacity")}
        smaller = replace(self, **kept, holders=abilities.transposed(self.need_count))
        # What is already known need not be derived again.
        vars(smaller).update(abilities=abilities, owner=self.owner, wanted_by=self.wanted_by, heads=self.heads)
        return smaller


@kernel
def _best_place(holders: Ragged, reduced_profit: Floats, count: int) -> Array:
    place, top = np.full(len(reduced_profit), count, np.int32), np.zeros(count + 1, np.int64)
    for need in range(len(holders.start) - 1):
        size, least = 0, -np.inf
        for expert in row_of(holders, need):
            if size == count and not reduced_profit[expert] > least:
                continue
            at = size
            while at and reduced_profit[top[at - 1]] < reduced_profit[expert]:
                top[at] = top[at - 1]
                at -= 1
            top[at], size = expert, min(size + 1, count)
            least = reduced_profit[top[size - 1]]
        for at in range(size):
            place[top[at]] = min(place[top[at]], at)
    return place
