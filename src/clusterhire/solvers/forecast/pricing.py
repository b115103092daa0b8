"""Prices whole decisions by staffing each of their outcomes, and improves a small one by trying its neighbours."""

from collections.abc import Iterator, Sequence
from itertools import combinations, product

import numpy as np

from clusterhire.arrays import Flags, Floats
from clusterhire.solvers.dated.instance.formulation import Schedule
from clusterhire.solvers.forecast.choices import Choices
from clusterhire.solvers.forecast.crew import Crew
from clusterhire.solvers.forecast.outcomes import worth
from clusterhire.solvers.forecast.staffing import Job

_CARE_FOR_ANOTHER_TRY = 1.5e5  # beyond this, two short runs do better than a long one
_FEW_SEATS = 10.0  # are added to every count, since even the smallest staffing needs some work
_MOST_FOR_PAIRS = 14  # of the closest calls, among which two are switched at once


class Book:
    """Staffings that were all made with the same care, so that they can be compared. None is made twice."""

    def __init__(self, crew: Crew, care: float) -> None:
        """`care` is the work for each seat."""
        self.crew, self.care, self.choices = crew, care, crew.staffer.choices
        self._known: dict[bytes, Schedule] = {}

    def work_for(self, decisions: Sequence[Flags], won: Flags) -> float:
        return sum(job.work + self.crew.staffer.work_to_set_up for job in self._jobs(decisions, won).values())

    def _jobs(self, decisions: Sequence[Flags], won: Flags) -> dict[bytes, Job]:
        rows = (active for decision in decisions for active in self.choices.active(decision, won))
        wanted = {key: active for active in rows if (key := active.tobytes()) not in self._known}
        seats, people = self.choices.instance.seats_by_project, self.choices.people
        tries = 1 + int(self.care // _CARE_FOR_ANOTHER_TRY)
        return {
            key: Job(active, self.crew.staffer.base, 0, self.care * (seats @ active[people:] + _FEW_SEATS), tries=tries)
            for key, active in wanted.items()
        }

    def staff(self, decisions: Sequence[Flags], won: Flags) -> None:
        jobs = {key: job._replace(stream=self.crew.new_stream()) for key, job in self._jobs(decisions, won).items()}
        results = self.crew.run(list(jobs.values()), sum(job.work for job in jobs.values()))
        self._known |= {key: result.schedule for key, result in zip(jobs, results, strict=True)}

    def schedules(self, decision: Flags, won: Flags) -> list[Schedule]:
        self.staff([decision], won)
        return [self._known[active.tobytes()] for active in self.choices.active(decision, won)]

    def values(self, decision: Flags, won: Flags) -> Floats:
        """By outcome, after the costs of the hires and the bids."""
        cost = float(self.choices.cost @ decision)
        return np.array([one.rank[0] - cost for one in self.schedules(decision, won)])

    def best(self, decisions: Sequence[Flags], won: Flags, caution: float) -> Flags:
        """Among equals, the one that costs least, and then the one with fewest hires and bids."""
        self.staff(decisions, won)

        def rank(one: Flags) -> tuple[float, ...]:
            return (
                float(np.round(worth(self.values(one, won), caution), 2)),
                -float(self.choices.cost @ one),
                -one.sum(),
            )

        return max(decisions, key=rank)


def every_decision(choices: Choices) -> list[Flags]:
    found = []
    for flags in product((False, True), repeat=len(choices.free)):
        found.append(decision := choices.fixed.copy())
        decision[choices.free] = flags
    return list(filter(choices.allows, found))


def climbed(book: Book, best: Flags, won: Flags, caution: float, doubt: Floats, until: float) -> list[Flags]:
    """Tries the neighbours of the best decision, the closest calls first. Returns all that it tried, the best first."""
    effort, tried = book.crew.effort, {best.tobytes(): best}
    order = book.choices.free[np.argsort(doubt, kind="stable")].tolist()
    while (
        other := next((one for one in _near(book.choices, best, order) if one.tobytes() not in tried), None)
    ) is not None:
        if effort.should_stop() or book.work_for([other], won) > effort.work_until(until):
            break
        tried[other.tobytes()], best = other, book.best([best, other], won, caution)
        effort.spent += book.crew.staffer.work_to_set_up  # or one whose outcomes are all known would be free
    return [best, *tried.values()]


def _near(choices: Choices, decision: Flags, order: list[int]) -> Iterator[Flags]:
    singles = (choices.switched(decision, one) for one in order)
    pairs = (
        choices.switched(choices.switched(decision, one), other)
        for one, other in combinations(order[:_MOST_FOR_PAIRS], 2)
    )
    for group in (singles, pairs):
        yield from filter(choices.allows, group)
