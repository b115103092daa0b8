"""What the page's routes share: the saved work, its token, and the solves that are running."""

import secrets
import threading
from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from typing import Annotated, Any

from fastapi import Depends, Header, Request

from clusterhire.analysis.offers import SEEKING_AN_OFFER
from clusterhire.errors import InputError, NoPlanError
from clusterhire.messages import Message
from clusterhire.model.api import Problem
from clusterhire.solvers.api import Callback, load_kernels_for
from clusterhire.web.jobs import Job, RefusalError, Runner
from clusterhire.workbench.cache import PlanWithTables, StoreCache
from clusterhire.workbench.changes.base import OpenScenario
from clusterhire.workbench.document.scenario import Basis, Task
from clusterhire.workbench.forecasts import forecast_scenario
from clusterhire.workbench.marks import marks_for
from clusterhire.workbench.solving import basis_of, compare_plans, solve_scenario, why_no_plan
from clusterhire.workbench.store import Store
from clusterhire.workbench.wording import error_for_the_page

_MOST_PEOPLE_WARMED_FOR = 50_000
_SOLVERS: dict[Task, Callable[..., None]] = {
    "frontier": compare_plans,
    "sweep": compare_plans,
    "forecast": forecast_scenario,
}


class ScenarioJob(Job):
    """A job that knows what it solves for, so that it can be started again, and under which tables and terms."""

    def __init__(self, task: Task, basis: Basis) -> None:
        super().__init__()
        self.task, self.basis = task, basis


class Backend:
    """The server's side of the page: one store, the token that opens it, and each scenario's latest solve."""

    def __init__(self, store: Store) -> None:
        self.store, self.cache, self.token = store, StoreCache(store), secrets.token_urlsafe(24)
        self._runner, self._lock = Runner(), threading.Lock()
        self._jobs: dict[tuple[str, str], ScenarioJob] = {}  # the latest, by workspace and scenario
        self._warmed: set[tuple[bool, int]] = set()
        self._questions: dict[str, object] = {}

    def open(self, key: str, scenario: str) -> OpenScenario:
        return OpenScenario(self.cache, key, self.store.load(key).workspace, scenario)

    def start(self, current: OpenScenario, task: Task) -> None:
        """It takes the place of whatever was running for the scenario."""
        place, job = (current.key, current.scenario_id), ScenarioJob(task, basis_of(current))
        solve = _SOLVERS.get(task, solve_scenario)

        def run(progress: Callback) -> None:
            try:
                solve(current, task, progress, lambda: self._jobs.get(place) is job)
            except NoPlanError as error:
                if job.stopping and not error.proved:
                    raise InputError(Message("stopped", "It was stopped before any plan was found.")) from None
                raise InputError(why_no_plan(current, error)) from None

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

    def cut_off(self, key: str, scenario: str) -> Task | None:
        """Drop a scenario's solve, and say what it was for if it still had work to do."""
        job = self._jobs.get((key, scenario))
        task = job.task if job and not (job.finished or job.stopping) else None
        self.drop(key, scenario)
        return task

    def progress(self, key: str, scenario: str) -> dict[str, Any]:
        """A failure is told only while the scenario has the tables and terms that it is about."""
        job = self._jobs.get((key, scenario))
        facts: dict[str, Any] = {"running": None, "error": "", "error_marks": []}
        if job is None or (job.finished and not job.error):
            return facts
        workspace = self.store.load(key).workspace
        own = workspace.scenario(scenario)
        is_stale = own is None or not job.basis.matches(Basis.of(workspace.sources, own))
        if not job.finished:
            stage, seconds = job.progress.stage, job.progress.seconds
            facts["running"] = {"task": job.task, "stage": stage, "seconds": seconds, "is_stale": is_stale}
            facts["running"]["has_its_plan"] = stage == SEEKING_AN_OFFER
        elif job.error and not is_stale:
            marks = self.marks_for(key, scenario, job.error) if isinstance(job.error, InputError) else []
            facts |= {"error": error_for_the_page(job.error), "error_marks": marks}
        return facts

    def marks_for(self, key: str, scenario_id: str, error: InputError) -> list[dict[str, Any]]:
        """An error's messages, with links to their rows and their remedies."""
        workspace = self.store.load(key).workspace
        scenario = workspace.scenario(scenario_id) or workspace.scenarios[0]
        return list(map(asdict, marks_for(self.cache.tables(key, workspace.sources, scenario.edits), error.faults)))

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


def _with_token(request: Request, authorization: Annotated[str, Header()] = "") -> Backend:
    """A header and not a cookie, since a browser sends its cookies to every port of this computer."""
    backend: Backend | None = request.app.state.backend
    if backend is None or not secrets.compare_digest(authorization.encode(), f"Bearer {backend.token}".encode()):
        raise RefusalError(
            401, "Saved work opens only from the link that clusterhire serve printed when it last started."
        )
    return backend


AuthorisedBackend = Annotated[Backend, Depends(_with_token)]


def _current_scenario(backend: AuthorisedBackend, key: str, scenario: str) -> OpenScenario:
    return backend.open(key, scenario)


CurrentScenario = Annotated[OpenScenario, Depends(_current_scenario)]


def current_plan(current: CurrentScenario, plan: str | None = None) -> PlanWithTables:
    """`plan` is the digest of the one whose headline the page shows, which must get no other's details."""
    if (outcome := current.scenario.outcome) is None:
        raise RefusalError(409, f"{current.scenario.name} has no plan yet. Solve it first.")
    if plan not in (None, outcome.plan):
        raise RefusalError(409, "A newer plan has taken the place of this one.")
    return current.cache.shown(current.key, outcome)


CurrentPlan = Annotated[PlanWithTables, Depends(current_plan)]


def refuse_to_hide_pay(_: AuthorisedBackend, hide_pay: bool = False) -> None:
    """For a download of the user's own data, where any column may hold pay."""
    if hide_pay:
        raise InputError(Message("pay-in-data", "Your data is kept whole, so pay cannot be hidden in it."))
