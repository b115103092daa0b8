"""Staffs one outcome with the dated search. A job needs nothing of any other, so it can run anywhere."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Array, Flags, Floats, Ints, frozen, ints
from clusterhire.compiled import records
from clusterhire.solvers.dated.instance.arrays import Placements
from clusterhire.solvers.dated.instance.formulation import NOT_TAKEN, Schedule
from clusterhire.solvers.dated.instance.optimisation import DatedOptimisation
from clusterhire.solvers.dated.search.annealing_rounds import Chain, Outset
from clusterhire.solvers.dated.search.annealing_run import anneal
from clusterhire.solvers.dated.search.shortlist import Shortlist
from clusterhire.solvers.dated.search.state import Switch
from clusterhire.solvers.forecast.choices import Choices
from clusterhire.solvers.runtime.stopping import Stop

AFRESH = 0.12, 0.005  # the first and the last temperature, as shares of a mean project's margin
_MORE_FOR_A_PERSON = 2.0  # to use a hire well, projects must often move
_WORK_TO_SET_UP, _SET_UP_FOR_A_SEAT = 6e4, 40.0


class Job(NamedTuple):
    """Staff the active subjects, from `start` on. Then make the switches, and anneal for `work`."""

    active: Flags
    start: Schedule
    stream: int  # of random numbers
    work: float
    temperatures: tuple[float, float] = AFRESH  # the search near a switch has the last
    switches: Ints = frozen(ints())
    work_near_a_switch: float = 0.0  # for each role
    tries: int = 1  # that share the work, of which the best is kept


class Staffed(NamedTuple):
    """What came of a job. Its schedule is not feasible if the rules could not all be met."""

    schedule: Schedule
    gains: Floats  # by switch, or NaN
    work: float


@dataclass(frozen=True, eq=False)
class Staffer:
    """All that the jobs share."""

    choices: Choices
    optimisation: DatedOptimisation
    shortlist: Shortlist
    base: Schedule  # what an outcome that is staffed afresh begins with
    halt: Array = field(default_factory=lambda: np.zeros(1, np.uint8))  # once it is raised, jobs do the least they can

    @cached_property
    def _order(self) -> Ints:
        """Of the starts: those that others need come first, and then the most promising."""
        starts, depth = self.shortlist.starts, np.zeros(len(self.choices.fixed))
        for subject, needed in self.choices.foundations.items():
            depth[subject] = len(needed)
        order = np.lexsort((-starts["margin"], depth[self.choices.people + starts["project"]]))
        return order[starts["margin"][order] > -np.inf]

    @property
    def work_to_set_up(self) -> float:
        """What a job takes outside its kernel."""
        return _WORK_TO_SET_UP + _SET_UP_FOR_A_SEAT * self.optimisation.instance.seat_count

    def staff(self, job: Job) -> Staffed:
        each = job._replace(work=job.work / job.tries)
        found = self._annealed(each)
        for again in range(1, job.tries):
            other = self._annealed(each._replace(stream=job.stream + (again << 32)))
            found = (other if other.schedule.beats(found.schedule) else found)._replace(work=found.work + other.work)
        if found.schedule.feasible or len(job.switches) or (starts := self.choices.earliest_starts(job.active)) is None:
            return found
        return self._annealed(job._replace(start=Schedule(starts, Placements.joined())))  # these keep every lag

    def _annealed(self, job: Job) -> Staffed:
        people, instance = self.choices.people, self.optimisation.instance
        taken, tasks = job.active[people:], job.start.tasks
        terms = replace(self.optimisation, formulation=self.optimisation.formulation._replace(required=taken))
        start = Schedule(np.where(taken, job.start.start, NOT_TAKEN), tasks)
        then = self._order[(taken & (start.start < 0))[instance.start_project[self._order]]]
        chain = Chain(
            terms, self.shortlist, Outset(start, then, np.flatnonzero(~job.active[:people])), stream=job.stream
        )
        switches = records(Switch, len(job.switches))
        switches["subject"], switches["work"] = job.switches, job.work_near_a_switch
        switches["work"][job.switches < people] *= _MORE_FOR_A_PERSON
        run = chain.runs[0]._replace(
            stop=Stop(float(job.work), self.halt),
            start_temperature=job.temperatures[0],
            final_temperature=job.temperatures[1],
            switches=switches,
        )
        anneal(chain.states[0], run)
        work = chain.states[0].now["work"][0] + self.work_to_set_up
        return Staffed(chain.best, np.array(switches["gain"]), float(work))


def staff_all(staffer: Staffer, jobs: Sequence[Job]) -> list[Staffed]:
    return [staffer.staff(job) for job in jobs]
