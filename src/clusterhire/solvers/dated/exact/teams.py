"""The communication cost, as columns and rows of the program over dates."""

import math
from collections.abc import Iterator
from itertools import combinations

import numpy as np

from clusterhire.arrays import Floats, Ints, Ragged, ints
from clusterhire.solvers.dated.instance.arrays import Placements
from clusterhire.solvers.dated.instance.optimisation import DatedOptimisation
from clusterhire.solvers.runtime.highs.program import Program


def groups(keys: Ints, count: int) -> Iterator[Ints]:
    """For each key in turn, its positions."""
    grouped = Ragged.grouped(keys, np.arange(len(keys)), count)
    return map(grouped.row, range(count))


def weigh_distances(
    program: Program, optimisation: DatedOptimisation, tasks: Placements, give: Ints
) -> tuple[Ints, Floats]:
    """Adds a column for each two people who could be on one project. Returns them all, with their distances."""
    instance, scoring = optimisation.instance, optimisation.formulation.scoring
    staffed = np.flatnonzero(instance.people.items[tasks.pair] != instance.open_person)
    by_project = groups(instance.slot_project[tasks.slot[staffed]], len(instance.profit))
    found = [
        _weigh_team(program, optimisation, tasks.where(staffed[own]), give[staffed[own]])
        for own in by_project
        if len(own)
    ]
    columns = np.concatenate([ints(), *(columns for columns, _ in found)])
    lengths = np.concatenate([np.zeros(0), *(lengths for _, lengths in found)])
    if scoring.max_communication < math.inf:
        program.add_limit(columns, lengths, scoring.max_communication * (1 + 1e-10))
    return columns, lengths


def _weigh_team(
    program: Program, optimisation: DatedOptimisation, tasks: Placements, give: Ints
) -> tuple[Ints, Floats]:
    instance = optimisation.instance
    people, who = np.unique(instance.people.items[tasks.pair], return_inverse=True)
    roles, what = np.unique(instance.slot_role[tasks.slot], return_inverse=True)
    a, b = ints(list(combinations(range(len(people)), 2))).reshape(-1, 2).T
    lengths = optimisation.table[people[a], people[b]]
    member = program.add_columns(np.zeros(len(people)), 0, 1)
    both = program.add_columns(-optimisation.formulation.scoring.per_distance * lengths, 0, 1)
    pairs, which = np.unique(what * len(people) + who, return_inverse=True)
    portion = tasks.halves * (tasks.after_day - tasks.first_day) / (2 * instance.length[roles[what]])
    program.at_most(give, which, member[pairs % len(people)], portion)
    parts = np.flatnonzero(portion < 1)
    program.at_most(give[parts], np.arange(len(parts)), member[who[parts]])
    rows = program.add_rows(len(both), 1)
    for columns, weight in ((member[a], 1), (member[b], 1), (both, -1)):
        program.put(rows, columns, weight)

    # Whoever is on the project is with as many others as each role has heads, unless they are one of those.
    one, other, both_ways = np.concatenate((a, b)), np.concatenate((b, a)), np.tile(both, 2)
    program.at_most(both_ways, np.arange(len(one)), member[one])
    rows = program.add_rows(len(people), 0)
    program.put(rows, member, 1)
    program.put(rows[who], give, -1)
    for at in np.flatnonzero(~instance.may_be_open[roles]):
        rows, holds = program.add_rows(len(people), 0), np.isin(other, who[what == at])
        program.put(rows, member, instance.heads[roles[at]])
        program.put(rows[one[holds]], both_ways[holds], -1)
        program.put(rows[who[what == at]], give[what == at], -1)
    return both, lengths
