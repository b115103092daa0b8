"""Runs jobs on threads or on a cluster, and charges their work to the forecast's effort."""

import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass

from clusterhire.solvers.forecast.staffing import Job, Staffed, Staffer, staff_all
from clusterhire.solvers.runtime.effort import Effort
from clusterhire.solvers.runtime.workers import Submit, cluster

_SECONDS_BETWEEN_POLLS = 0.05
_PARCELS_ON_A_CLUSTER, _WORK_WORTH_A_PARCEL = 8, 5e6  # at least; sending one costs about as much as 5e5


@dataclass(eq=False)
class Crew:
    """The order of the results is that of the jobs, so where they ran changes nothing but the speed."""

    staffer: Staffer
    effort: Effort
    submit: Submit
    is_remote: bool
    streams: int = 0  # of random numbers, used so far

    def new_stream(self) -> int:
        self.streams += 1
        return self.streams

    def run(self, jobs: Sequence[Job], work: float) -> list[Staffed]:
        """`work` is about what they will take together."""
        started, count = time.perf_counter(), len(jobs)
        if self.is_remote:
            count = min(count, max(_PARCELS_ON_A_CLUSTER, int(work / _WORK_WORTH_A_PARCEL)))
        parcels = [jobs[at * len(jobs) // count : (at + 1) * len(jobs) // count] for at in range(count)]
        futures = [self.submit(staff_all, parcel) for parcel in parcels]
        while True:
            self.staffer.halt[0] = self.effort.control.should_stop()
            if not wait(futures, _SECONDS_BETWEEN_POLLS).not_done:
                break
        results = [one for future in futures for one in future.result()]
        if results:
            self.effort.record(sum(one.work for one in results), max(1e-7, time.perf_counter() - started))
        return results


@contextmanager
def crew_for(staffer: Staffer, effort: Effort, scheduler: str | None) -> Iterator[Crew]:
    if scheduler is not None:
        with cluster(scheduler, staffer) as submit:
            yield Crew(staffer, effort, submit, True)
        return
    with ThreadPoolExecutor(effort.threads) as threads:
        try:
            yield Crew(staffer, effort, lambda function, job: threads.submit(function, staffer, job), False)
        finally:
            staffer.halt[0] = 1
