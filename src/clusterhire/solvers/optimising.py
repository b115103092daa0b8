"""Runs `search` and `exact` for a request."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from clusterhire.model.evaluate import Draft
from clusterhire.model.objective import Objective
from clusterhire.model.values import cents
from clusterhire.solvers.baselines import baseline
from clusterhire.solvers.control import Control
from clusterhire.solvers.exact.prove import prove
from clusterhire.solvers.goal import Goal, Solution, Terms
from clusterhire.solvers.request import Request
from clusterhire.solvers.search.stages import Search
from clusterhire.solvers.task import WORK_PER_ITERATION, Task, usual_work

_SEARCH_SHARE_OF_EXACT = 0.15
_PATIENCE_OF_EXACT = 20
_MOST_WORK_FOR_RIVALS = 3e8


def task_for(request: Request, objective: Objective, control: Control) -> Task:
    pool, rules, unit = request.pool, request.constraints, request.distances.unit
    weights = 1.0, float(objective.net), 100.0 * objective.distance_price * unit * request.distances.present
    limited = rules.max_communication is not None and request.distances.present
    terms = Terms(
        *((0.0, 0.0, 1.0) if objective.closest_first and request.distances.present else weights),
        net=float(objective.net),
        budget=float(request.budget),
        min_profit=float(cents(rules.min_profit or 0)),
        max_communication=(rules.max_communication or 0) / unit if limited else math.inf,
    )
    forced = np.isin(pool.people, request.experts_named(rules.hire))
    required = np.isin(pool.projects, request.projects_named(rules.require))
    work = None if control.time_limit is not None else usual_work(pool) * request.effort
    if request.iterations is not None:
        work = float(request.iterations * WORK_PER_ITERATION)
    goal = Goal(terms, forced, np.zeros(len(pool.people)), required)
    task = Task(pool, goal, request.distances, control, work, request.seed, request.threads)
    if set(rules.hire) & set(rules.exclude) or set(rules.require) & set(rules.skip):
        task.value_bound = -math.inf
    return task


def optimise(request: Request, task: Task, starts: list[Solution] | None = None, against_greedy: bool = True) -> None:
    def rivals(should_stop: Callable[[], bool]) -> Iterator[Draft]:
        # They search the network once for each person considered, which on a huge one would take hours.
        quick = len(request.pool.requirements) * request.distances.work_per_source < _MOST_WORK_FOR_RIVALS
        for method in ("project-pick", "expert-pick") if against_greedy and quick else ():
            yield baseline(request, method, request.paper_tradeoff, should_stop)

    if task.impossible:
        return
    search = Search(task, starts or ())
    if request.method == "search":
        search.optimise(1.0, rivals)
    else:
        search.optimise(_SEARCH_SHARE_OF_EXACT, rivals, _PATIENCE_OF_EXACT)
        # With a time limit, the last part is kept for ties, which HiGHS does not see.
        spare = 0.9 if task.work is None and task.distances.present and not task.goal.terms.per_distance else math.inf
        if not task.proved and not task.impossible:
            prove(task, lambda: task.should_stop() or task.work_until(spare) < 0)
        if task.proved and not task.ties_settled and task.goal.terms.per_profit == 0 and not task.goal.fee.any():
            _prove_richest_of_the_closest(task)
    search.break_ties()


def _prove_richest_of_the_closest(task: Task) -> None:
    """Where closeness comes first, profit is still part of the value, so it needs its own proof."""
    best, net = task.best, task.goal.terms.net
    goal = task.goal.changed(per_profit=1.0, per_spend=net, per_distance=0.0, max_communication=best.communication)
    second = Task(task.pool, goal, task.distances, task.control.part(), task.work)
    second.offer(best.team, best.projects)
    prove(second, second.should_stop)
    task.offer(second.best.team, second.best.projects)
    task.ties_settled = second.proved
