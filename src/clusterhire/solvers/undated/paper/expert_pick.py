"""Expert-Pick: Algorithm 1 of Patel and Kargar (2017). Comments give its line numbers."""

from collections.abc import Callable

import numpy as np

from clusterhire.arrays import Flags, Floats, Ints, Ragged
from clusterhire.compiled import kernel, row_of
from clusterhire.model.draft import Draft
from clusterhire.network.distances import Distances
from clusterhire.solvers.undated.instance.arrays import Instance
from clusterhire.solvers.undated.paper.greedy import Greedy, first_best, ratio


def expert_pick(instance: Instance, distances: Distances, tradeoff: float, should_stop: Callable[[], bool]) -> Draft:
    state = Greedy(instance, distances, tradeoff)  # 1
    worth = np.zeros(len(instance.people))  # max over p of PF(p)·min{Skill(e,p), Cap(e)}; negative if e covers nothing
    stale = np.ones(len(instance.people), bool)  # worth only falls, so an old figure is a ceiling (lazy greedy)
    _refresh(state, worth, stale, np.flatnonzero(stale))
    while state.spent < instance.budget and not should_stop():  # 2
        expert = _best_expert(state, worth, stale)  # 3-18
        if expert is None:
            break  # 7-8
        requirements = state.open_to(expert)
        projects, gain = _gains(state, expert, requirements)
        each = np.full(len(projects), expert)
        project = projects[first_best(state.score(ratio(gain, state.cost[each]), state.distance_to_team[each]))]  # 18
        state.hire(expert)  # 19, 23
        while True:
            here = instance.owner[requirements] == project
            for requirement in requirements[here][: state.capacity[expert]]:  # 20-22, 24-25 and 28-32
                state.assign(expert, requirement)
            requirements = requirements[~here]
            if state.capacity[expert] == 0 or len(requirements) == 0:  # 26
                break
            projects, gain = _gains(state, expert, requirements)
            project = projects[first_best(gain)]  # 27
        stale[:] = True
    return state.draft()  # 33


def _best_expert(state: Greedy, worth: Floats, stale: Flags) -> int | None:
    """The expert of line 18's best pair. Only those whose ceiling could win have their worth recomputed."""
    batch = 64
    while len(candidates := np.flatnonzero(state.affordable() & (worth >= 0))):  # 3-6
        scores = state.score(ratio(worth[candidates], state.cost[candidates]), state.distance_to_team[candidates])
        best = int(candidates[first_best(scores)])  # 12-15
        if not stale[best] and not stale[candidates[scores.argmax()]]:
            return best
        leading = np.argpartition(-scores, min(batch, len(scores)) - 1)[:batch]
        _refresh(state, worth, stale, np.append(candidates[leading], (best, candidates[scores.argmax()])))
        batch *= 4
    return None


def _gains(state: Greedy, expert: int, requirements: Ints) -> tuple[Ints, Floats]:
    """The projects of these requirements, and PF(p)·min{Skill(e,p), Cap(e)} for each."""
    projects, skills = np.unique(state.instance.owner[requirements], return_counts=True)
    return projects, state.profit[projects] * np.minimum(skills, state.capacity[expert])


def _refresh(state: Greedy, worth: Floats, stale: Flags, experts: Ints) -> None:
    instance = state.instance
    open_project = np.where(state.open_heads > 0, instance.owner, -1)[instance.wanted_by.items]
    wanting = Ragged(instance.wanted_by.start, open_project)
    worth[experts] = _worth(experts, state.capacity, instance.abilities, wanting, state.profit)
    stale[experts] = False


@kernel
def _worth(experts: Ints, capacity: Ints, abilities: Ragged, wanting: Ragged, profit: Floats) -> Floats:
    worth = np.empty(len(experts))
    skills, counted_for = np.zeros(len(profit), np.int64), np.zeros(len(profit), np.int64)
    for at in range(len(experts)):
        expert, best = experts[at], -1.0
        for need in row_of(abilities, expert):  # 9-11
            for project in row_of(wanting, need):
                if project >= 0:
                    skills[project] = skills[project] + 1 if counted_for[project] == at + 1 else 1
                    counted_for[project] = at + 1
                    best = max(best, profit[project] * min(skills[project], capacity[expert]))
        worth[at] = best
    return worth
