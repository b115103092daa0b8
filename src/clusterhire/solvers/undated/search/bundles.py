"""Lists the bundles that `tabu` chooses among: each person alone, and each project's likeliest team.

A bundle holds those people and every project for which they have all the skills.
"""

import numpy as np

from clusterhire.arrays import Floats, Ints, Ragged, offsets
from clusterhire.compiled import kernel, row_of
from clusterhire.solvers.undated.instance.arrays import Instance
from clusterhire.solvers.undated.instance.formulation import Formulation
from clusterhire.solvers.undated.search.tabu import Bundles

_MOST_PROJECT_MENTIONS = 2_000_000
_LARGEST_SUM = 2**29


def bundles_for(instance: Instance, formulation: Formulation, reduced_profit: Floats) -> Bundles:
    """Elements are numbered people first, and then projects. Those who must be hired are paid for beforehand.

    Amounts are scaled so that any sum of them fits in 32 bits.
    """
    scoring, people, chosen = formulation.scoring, len(instance.people), ~formulation.forced
    reachable = instance.within_reach(scoring.budget)
    bundle, person = _likeliest_teams(instance, reduced_profit, np.flatnonzero(reachable))
    teams = Ragged.grouped(
        np.concatenate((np.arange(people), people + bundle)),
        np.concatenate((np.arange(people), person)),
        people + len(instance.projects),
    )
    wanting = Ragged(instance.wanted_by.start, instance.owner[instance.wanted_by.items])
    sizes, found = np.zeros(len(teams.start) - 1, np.int64), np.empty(_MOST_PROJECT_MENTIONS, np.int64)
    wanted = np.where(reachable, instance.needs.sizes(), -1)
    _find_projects(teams, instance.abilities, instance.heads, wanting, wanted, sizes, found)
    useful = np.flatnonzero(sizes)
    teams, projects = teams.select(useful), Ragged(offsets(sizes[useful]), people + found[: sizes.sum()])
    elements = Ragged.grouped(
        np.concatenate((teams.owners(), projects.owners())), np.concatenate((teams.items, projects.items)), len(useful)
    )

    cost = np.concatenate((instance.cost * chosen, np.zeros_like(instance.profit)))
    charges = (scoring.per_spend * instance.cost + formulation.hire_charge) * chosen
    gain = np.concatenate((-charges, scoring.per_profit * instance.profit))
    cost_unit, gain_unit = (max(1.0, np.abs(amounts).sum() / _LARGEST_SUM) for amounts in (cost, gain))
    cost_unit = max(cost_unit, float(np.gcd.reduce(cost)))
    amount = np.array([np.ceil(cost / cost_unit), np.rint(gain / gain_unit)], np.int32)
    budget = min((scoring.budget - instance.cost[~chosen].sum()) / cost_unit, amount[0].sum())
    return Bundles.of(elements, amount, int(budget))


def _likeliest_teams(instance: Instance, reduced_profit: Floats, projects: Ints) -> tuple[Ints, Ints]:
    """Pairs of a project and a holder of highest reduced profit, for projects that take more than one person."""
    holders, requirements = instance.holders, instance.needs.positions(projects)
    ranked = holders.items[np.lexsort((-reduced_profit[holders.items], holders.owners()))]
    heads = instance.headcount[requirements]
    seat = np.repeat(requirements, heads)
    place = np.arange(len(seat)) - np.repeat(offsets(heads)[:-1], heads)
    person = ranked[holders.start[instance.needs.items[seat]] + place]
    project, person = np.divmod(np.unique(instance.owner[seat] * len(reduced_profit) + person), len(reduced_profit))
    several = np.bincount(project)[project] > 1
    return project[several], person[several]


@kernel
def _find_projects(
    teams: Ragged, abilities: Ragged, heads: Ints, wanting: Ragged, wanted: Ints, sizes: Ints, found: Ints
) -> None:
    """List the projects for which each team has all the skills, for as long as `found` has room."""
    members, met, count = np.zeros(len(heads), np.int64), np.zeros(len(wanted), np.int64), 0
    for team in range(len(sizes)):
        for sign in (1, -1):  # the second pass clears the counts
            for person in row_of(teams, team):
                for need in row_of(abilities, person):
                    members[need] += sign
                    if members[need] == heads[need] - (sign < 0):
                        for project in row_of(wanting, need):
                            met[project] += sign
                            if sign > 0 and met[project] == wanted[project] and count < len(found):
                                found[count] = project
                                count += 1
                                sizes[team] += 1
