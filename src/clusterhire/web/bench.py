"""What the page's routes share: the saved work, its token, and the solves that are running."""

import secrets
import threading
from collections.abc import Callable
from functools import partial
from typing import Annotated, Any, Literal

from fastapi import Depends, Header, Request

from clusterhire.errors import InputError, NoPlanError
from clusterhire.messages import Message
from clusterhire.model.api import Problem
from clusterhire.solvers.api import Callback, load_kernels_for
from clusterhire.web.jobs import Job, RefusalError, Runner
from clusterhire.workbench.changes.base import Work
from clusterhire.workbench.desk import Desk, Shown
from clusterhire.workbench.solving import compare_plans, solve_scenario, why_no_plan
from clusterhire.workbench.store import Store
from clusterhire.workbench.wording import error_for_the_page

Task = Literal["best", "fewest", "frontier", "sweep"]

_MOST_PEOPLE_WARMED_FOR = 50_000


class Bench:
    def __init__(self, store: Store) -> None:
        self.store, self.desk, self.token = store, Desk(store), secrets.token_urlsafe(24)
        self._runner, self._lock = Runner(), threading.Lock()
        self._jobs: dict[tuple[str, str], Job] = {}  # the latest, by workspace and scenario
        self._warmed: set[tuple[bool, int]] = set()
        self._questions: dict[str, object] = {}

    def work(self, key: str, scenario: str) -> Work:
        return Work(self.desk, key, self.store.load(key).workspace, scenario)

    def start(self, work: Work, task: Task) -> None:
        """It takes the place of whatever was running for the scenario."""
        place, job = (work.key, work.scenario_id), Job()
        solve: Callable[..., None] = compare_plans if task in ("frontier", "sweep") else solve_scenario

        def run(progress: Callback) -> None:
            try:
                solve(work, task, progress, lambda: self._jobs.get(place) is job)
            except NoPlanError as error:
                if job.stopping and not error.proved:
                    raise InputError(Message("stopped", "It was stopped before any plan was found.")) from None
                raise InputError(why_no_plan(work, error)) from None

        with self._lock:
            self.drop(*place)
            self._jobs[place] = job
        self._runner.queue(job, run)

    def job(self, key: str, scenario: str) -> Job | None:
        return self._jobs.get((key, scenario))

    def drop(self, key: str | None = None, scenario: str | None = None) -> None:
        """Stop solves, and discard what they find."""
        for place in [place for place in list(self._jobs) if key in (None, place[0]) and scenario in (None, place[1])]:
            if job := self._jobs.pop(place, None):
                job.stopping = True

    def progress(self, key: str, scenario: str) -> dict[str, Any]:
        job = self.job(key, scenario) or Job()
        is_running = self.job(key, scenario) is job and not job.finished
        error = error_for_the_page(job.error) if job.error else ""
        return {"running": vars(job.progress) if is_running else None, "error": error}

    def question(self, key: str) -> Callback:
        """A stop signal for an explanation, which the next question on that workspace sets off."""
        self._questions[key] = own = object()
        return lambda _: self._questions.get(key) is not own

    def warm_up(self, problem: Problem, is_dated: bool) -> None:
        """Load the solver while the planner looks at the tables. Larger problems need more of it."""
        kind = is_dated, len(str(len(problem.experts)))
        if kind not in self._warmed and len(problem.experts) <= _MOST_PEOPLE_WARMED_FOR:
            self._warmed.add(kind)
            self._runner.queue(Job(), partial(_load, problem))

    def stop_all(self) -> None:
        self.drop()
        self._questions.clear()


def _load(problem: Problem, _: Callback) -> None:
    load_kernels_for(problem)


def _with_token(request: Request, authorization: Annotated[str, Header()] = "") -> Bench:
    """A header and not a cookie, since a browser sends its cookies to every port of this computer."""
    bench: Bench | None = request.app.state.bench
    if bench is None or not secrets.compare_digest(authorization.encode(), f"Bearer {bench.token}".encode()):
        raise RefusalError(
            401, "Saved work opens only from the link that clusterhire serve printed when it last started."
        )
    return bench


Allowed = Annotated[Bench, Depends(_with_token)]


def _work(bench: Allowed, key: str, scenario: str) -> Work:
    return bench.work(key, scenario)


Current = Annotated[Work, Depends(_work)]


def shown_in(work: Current) -> Shown:
    if (outcome := work.scenario.outcome) is None:
        raise RefusalError(409, f"{work.scenario.name} has no plan yet. Solve it first.")
    return work.desk.shown(work.key, outcome)


Planned = Annotated[Shown, Depends(shown_in)]
