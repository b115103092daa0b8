"""Finds a good decision by letting each choice lean one way or the other, until it settles.

A choice that is in doubt is on in some outcomes and off in the rest, in the shares that its leaning gives. Each round
switches a few in each outcome, and mends the staffing near them. What a switch gains is a sample of that choice's
worth, and the leanings follow the means (mirror ascent on the multilinear extension of the decision's value).

A switch is judged against a staffing that was polished without it, so every switch looks worse than it is. The mean of
what switching on gains and what switching off loses cancels that. And a vacancy that is half open can draw in the bids
that it needs, as one that is tried all at once cannot.
"""

from copy import deepcopy
from dataclasses import dataclass, replace

import numpy as np

from clusterhire.arrays import Flags, Floats, Ints, ints
from clusterhire.solvers.dated.instance.formulation import Schedule
from clusterhire.solvers.forecast.choices import Choices
from clusterhire.solvers.forecast.crew import Crew
from clusterhire.solvers.forecast.gains import Gains, Samples
from clusterhire.solvers.forecast.staffing import Job

ROUNDS = 40
_TRAVEL, _FIRMNESS = 16.0, 6.0  # how far a leaning can move in a whole search, and how fast it firms up near the end
_STEEPEST, _MOST_LEANING = 1.5, 4.0
_LEAST_SHARE = 0.04  # of the outcomes, in which even a settled choice goes the other way
_MEMORY = 0.15  # the share of the search over which a sample fades
_WORK_NEAR_A_SWITCH = 150.0  # for each role in focus
_TEMPERATURES = 0.02, 0.004
_MOST_RATE = 0.5  # the chance that a choice is drawn afresh in an outcome, in one round
_SHARE_FOR_THE_WHOLE = 0.15  # of a round's work, at least: for annealing all of each outcome
_ROUNDS_OF_PROBES, _SHARE_PROBED, _SAMPLES_TO_BEGIN = 8, 0.1, 0.5


@dataclass(eq=False)
class Leanings:
    """A search in progress. Rows are outcomes."""

    choices: Choices
    won: Flags
    leaning: Floats  # by free choice: the log odds that it is on
    on: Flags  # each outcome's own decision
    schedules: list[Schedule]
    samples: Samples
    rng: np.random.Generator
    work_for_a_switch: float = 3e4

    def loosened(self) -> "Leanings":
        """A copy whose choices can move again."""
        own = self.leaning / _MOST_LEANING * _STEEPEST, self.on.copy(), list(self.schedules), deepcopy(self.samples)
        return Leanings(self.choices, self.won, *own, self.rng, self.work_for_a_switch)

    @property
    def decision(self) -> Flags:
        order = np.argsort(-self.leaning, kind="stable")
        return self.choices.decision_with(self.choices.free[order[self.leaning[order] > 0]])

    def gains(self, caution: float) -> Gains:
        values = np.array([one.rank[0] for one in self.schedules]) - self.on @ self.choices.cost
        return self.samples.gains(values, self.on[:, self.choices.free], _share(self.leaning), caution)


def _share(leaning: Floats) -> Floats:
    return np.asarray(np.clip(1 / (1 + np.exp(-leaning)), _LEAST_SHARE, 1 - _LEAST_SHARE))


def begun(crew: Crew, won: Flags, guess: Floats, work: float, rng: np.random.Generator) -> Leanings:
    """`guess` is at each subject's gain, and `work` is for a first staffing of all the outcomes."""
    choices = crew.staffer.choices
    leaning = np.clip(guess[choices.free] / choices.clear_gain - 0.5, -1, 1)  # prices flatter every choice a little
    drawn, unlimited = rng.random((len(won), len(leaning))) < _share(leaning), replace(choices, budget=np.inf)
    on = np.array([unlimited.decision_with(rng.permutation(choices.free[row])) for row in drawn])
    jobs = [Job(active, crew.staffer.base, crew.new_stream(), work / len(won)) for active in choices.active(on, won)]
    return Leanings(
        choices, won, leaning, on, [one.schedule for one in crew.run(jobs, work)], Samples(choices, won), rng
    )


def settle(crew: Crew, search: Leanings, caution: float, until: float, done: float = 0.0) -> None:
    """Move the leanings until this share of the effort is used. `done` is the share of the way to begin from."""
    effort, choices = crew.effort, search.choices
    choice, rival = np.searchsorted(choices.free, choices.rivals[np.isin(choices.rivals, choices.free).all(axis=1)]).T
    while done < 1 - 1e-9 and not effort.should_stop() and (left := effort.work_until(until)) > 0:
        step = min(1 - done, 1 / ROUNDS)
        work = _sample(crew, search, _share(search.leaning), left * step / (1 - done))
        step = min(1 - done, max(step, (1 - done) * work / left))
        gain, done = search.gains(caution).gain, done + step
        gain -= np.bincount(choice, (_share(search.leaning) * np.maximum(gain, 0))[rival], len(gain))  # it ousts these
        firmer = search.leaning * np.exp(_FIRMNESS * step * done**2)
        search.leaning = _within_budget(choices, firmer, gain / choices.clear_gain, _TRAVEL * step)
        search.samples.fade(np.exp(-step / _MEMORY))


def fixed_at(choices: Choices, decision: Flags, won: Flags, schedules: list[Schedule], stream: int) -> Leanings:
    """For probing a decision that no search led to. `schedules` are its staffing of the outcomes."""
    on, rng = np.tile(decision, (len(won), 1)), np.random.default_rng(stream)
    return Leanings(choices, won, np.zeros(len(choices.free)), on, schedules, Samples(choices, won), rng)


def probed(crew: Crew, search: Leanings, decision: Flags, caution: float, until: float) -> Gains:
    """What each choice is worth beside the rest of this decision. Those with fewest samples are switched most."""
    is_on = decision[search.choices.free]
    search.leaning = np.where(is_on, _MOST_LEANING, -_MOST_LEANING)
    for left in range(_ROUNDS_OF_PROBES, 0, -1):
        if not crew.effort.should_stop() and (work := crew.effort.work_until(until)) > 0:
            need = 1 / (_SAMPLES_TO_BEGIN + search.samples.counts)
            away = np.minimum(_SHARE_PROBED * need / need.mean(), 0.5) * (left > 1)  # the last round only switches back
            _sample(crew, search, np.where(is_on, 1 - away, away), work / left)
    return search.gains(caution)


def _within_budget(choices: Choices, leaning: Floats, slope: Floats, step: float) -> Floats:
    """One step, at the least price on money that keeps the mean decision within the budget."""
    cost = choices.cost[choices.free]
    room, weight = choices.budget - choices.cost @ choices.fixed, cost / choices.clear_gain

    def after(price: float) -> Floats:
        moved = leaning + step * np.clip(slope - price * weight, -_STEEPEST - price * weight, _STEEPEST)
        return np.asarray(np.clip(moved, -_MOST_LEANING, _MOST_LEANING))

    price = 0.0
    while price < 1e4 and cost @ (_share(after(price)) - _LEAST_SHARE) > room:
        price = 1.1 * price + 0.01
    return after(price)


def _sample(crew: Crew, search: Leanings, share: Floats, work: float) -> float:
    """One round of switches, for about this much work, towards these shares. Returns the work that it took."""
    choices, rng, outcomes = search.choices, search.rng, len(search.won)
    spare = max(0.0, work / outcomes - crew.staffer.work_to_set_up)
    # A deal that is seldom won is seldom sampled, so it is drawn more often.
    odds = np.where(search.on[:, choices.free], 1 - share, share) / np.sqrt(choices.chance[choices.free].clip(0.01))
    expected = (odds * search.won[:, choices.free]).sum() / outcomes * search.work_for_a_switch
    rate = min(_MOST_RATE, max(search.work_for_a_switch, (1 - _SHARE_FOR_THE_WHOLE) * spare) / max(expected, 1.0))
    whole, jobs, changes = max(_SHARE_FOR_THE_WHOLE * spare, spare - rate * expected), [], []
    for row, picked in enumerate(rng.random(odds.shape) < rate * odds):
        active = choices.active(search.on[row], search.won[row])
        on, switches, owners = _switches(
            choices, search.on[row], search.won[row], rng.permutation(np.flatnonzero(picked))
        )
        start = search.schedules[row]
        jobs.append(Job(active, start, crew.new_stream(), whole, _TEMPERATURES, switches, _WORK_NEAR_A_SWITCH))
        changes.append((on, owners))
    results = crew.run(jobs, work)
    for row, ((on, owners), result) in enumerate(zip(changes, results, strict=True)):
        if result.schedule.feasible:
            search.on[row], search.schedules[row] = on, result.schedule
            for owner in np.unique(owners).tolist():
                search.samples.add(row, owner, on[choices.free[owner]], float(result.gains[owners == owner].sum()))
    total = sum(one.work for one in results)
    if count := sum(len(job.switches) for job in jobs):
        each = (total - outcomes * (whole + crew.staffer.work_to_set_up)) / count
        search.work_for_a_switch = (search.work_for_a_switch + max(each, _WORK_NEAR_A_SWITCH)) / 2
    return total


def _switches(choices: Choices, on: Flags, won: Flags, picked: Ints) -> tuple[Flags, Ints, Ints]:
    """An outcome's decision after these free choices are switched, the subjects that change, and for which."""
    before, on, active, switches, owners = on, on.copy(), choices.active(on, won), list[int](), list[int]()
    for subject in choices.free[picked].tolist():
        rivals = [] if on[subject] else [one for one in choices.rivals_of.get(subject, ()) if on[one]]
        if any(on[one] != before[one] or choices.fixed[one] for one in (*rivals, subject)):
            continue  # none is switched twice in a round
        for one in (*rivals, subject):
            on[one] = not on[one]
            was, active = active, choices.active(on, won)
            changed = np.flatnonzero(was != active).tolist()
            switches += sorted(changed, key=lambda at: len(choices.foundations.get(at, ())), reverse=not on[one])
            owners += [int(np.searchsorted(choices.free, one))] * len(changed)
    return on, ints(switches), ints(owners)
