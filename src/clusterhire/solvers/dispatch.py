"""`solve`: from a problem and options to a checked plan."""

from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from types import ModuleType
from typing import Unpack

from clusterhire.model.draft import WHOLE, Draft, Tasks
from clusterhire.model.evaluate import Evaluator
from clusterhire.model.objective import Objective
from clusterhire.model.plan import Plan, Richest, tolerance
from clusterhire.model.problem import Problem
from clusterhire.model.values import money
from clusterhire.model.whole_plan import most_from_history
from clusterhire.solvers import solve_dated, solve_undated
from clusterhire.solvers.baselines import baseline, objective_of
from clusterhire.solvers.dated.search.warm_up import load_schedule_kernels
from clusterhire.solvers.no_plan import no_plan
from clusterhire.solvers.request import PAPER_METHODS, Options, Request
from clusterhire.solvers.runtime.control import Callback, Control
from clusterhire.solvers.runtime.outcome import Outcome
from clusterhire.solvers.undated.exact.prove import check_size
from clusterhire.solvers.warm_up import load_distance_kernels, load_kernels

_TASKS_CHECKED_FOR_JOINS = 15_000


def solve(problem: Problem, *, progress: Callback | None = None, **options: Unpack[Options]) -> Plan:
    """Find a plan. The options are the command line's, with underscores: `tradeoff=0.9`, `exclude=["Ada"]`.

    `progress` is called about ten times a second with the run's state; returning True stops the run, as Ctrl-C does.
    Raises InputError for a bad option, and NoPlanError if the constraints are not met.
    """
    request = replace(Request.of(problem, options), prices_closeness=True)
    with controlled(request, progress) as control:
        return run(request, control)


@contextmanager
def controlled(request: Request, progress: Callback | None) -> Iterator[Control]:
    """A control whose clock starts once the kernels are ready, and which turns Ctrl-C into an orderly stop."""
    if request.method == "exact" and request.data.calendar is None:
        check_size(request.instance, request.weighs_distance)
    control = Control(None, progress)
    if request.data.calendar is None:
        load_kernels(request.method, control)
    else:
        solve_dated.check_size(request)
        if not solve_dated.needs_no_search(request):
            load_schedule_kernels(control)
    load_distance_kernels(request, control)
    control.time_limit = request.time_limit
    with control.catching_interrupts(), ThreadPoolExecutor(1) as aside:
        if request.distances.is_vast and request.threads > 1:
            aside.submit(getattr, request.distances, "component")  # seconds of work, while one core is idle
        yield control


def run(request: Request, control: Control, priced: tuple[Objective, Draft | None] | None = None) -> Plan:
    """`priced` is what `objective_of` gives, for a caller who already has it."""
    control.report(stage="starting")
    objective, reference = priced or objective_of(request, control)
    if request.method in PAPER_METHODS:
        control.report(stage=request.method)
        draft = baseline(request, request.method, request.paper_tradeoff, control.should_stop)
        stopped_by = control.stopped_by or "finished"
        return _stamped(evaluator_for(request, objective).accept(draft, request.method), request, control, stopped_by)
    outcome = _planner(request).best(request, objective, control, known=reference)
    if outcome.draft is not None and request.data.calendar is not None and not outcome.proved:
        outcome = outcome._replace(draft=_with_parts_joined(evaluator_for(request, objective), outcome.draft, None))
    return _plan_or_conflict(request, objective, control, outcome)


def run_near(request: Request, objective: Objective, control: Control, start: Draft) -> Plan:
    """Search on from a plan that may break the request's constraints."""
    return _plan_or_conflict(request, objective, control, _planner(request).best(request, objective, control, start))


def run_with_few_changes(
    request: Request, objective: Objective, control: Control, earlier: Draft, penalty: float
) -> Plan:
    outcome = _planner(request).best_with_few_changes(request, objective, control, earlier, penalty)
    if outcome.draft is not None and request.data.calendar is not None:
        settled = earlier if request.is_local else None
        outcome = outcome._replace(draft=_with_parts_joined(evaluator_for(request, objective), outcome.draft, settled))
    return _plan_or_conflict(request, objective, control, outcome)


def run_unchanged(request: Request, objective: Objective, control: Control, draft: Draft) -> Plan:
    """A valid draft over dates as it is, under a ceiling that holds on the request's terms."""
    return _plan_or_conflict(request, objective, control, solve_dated.with_ceiling(request, objective, control, draft))


def _with_parts_joined(evaluator: Evaluator, draft: Draft, settled: Draft | None) -> Draft:
    """A search can leave someone with two parts in a row, and a replan is even paid to. That hands nothing over.

    Each try is a whole check, so all are tried at once first, and roles that are as in `settled` get none.
    """
    rows = Tasks.of(draft).rows.tolist()
    ends = {(role, person, after, halves) for role, person, _, after, halves in rows}
    roles = {role for role, person, first, _, halves in rows if (role, person, first, halves) in ends}
    roles |= {row[0] for row, copies in Counter(map(tuple, rows)).items() if copies > 1 and row[-1] < WHOLE}
    if settled is not None:
        roles &= {row[0] for row in set(map(tuple, rows)) - set(map(tuple, Tasks.of(settled).rows.tolist()))}
    if len(roles) > 1 and evaluator.allows(joined := draft._replace(tasks=Tasks.of(draft).joined_in(*roles).rows)):
        return joined
    for role in sorted(roles)[: 1 + _TASKS_CHECKED_FOR_JOINS // (1 + len(rows))]:
        joined = draft._replace(tasks=Tasks.of(draft).joined_in(role).rows)
        draft = joined if evaluator.allows(joined) else draft
    return draft


def evaluator_for(request: Request, objective: Objective) -> Evaluator:
    budget = request.budget if request.has_budget else None
    return Evaluator(request.data, budget, objective, request.constraints, request.distances)


def load_kernels_for(problem: Problem) -> None:
    """Ahead of a solve, so that it can start at once."""
    with controlled(Request.of(problem.replace(budget=problem.budget or 0), {"tradeoff": 1}), None):
        pass


def _planner(request: Request) -> ModuleType:
    """Both have `best`, `best_with_few_changes` and `any_plan`."""
    return solve_undated if request.data.calendar is None else solve_dated


def _plan_or_conflict(request: Request, objective: Objective, control: Control, outcome: Outcome) -> Plan:
    """The plan, checked, with what was proved about it."""
    if outcome.draft is None:
        raise no_plan(request, outcome.proved, control, _planner(request).any_plan)
    evaluator = evaluator_for(request, objective)
    plan = evaluator.accept(outcome.draft, request.method)
    if outcome.richest is not None:
        other = evaluator.accept(outcome.richest, request.method)
        plan = replace(plan, richest=Richest(other.profit, other.spend, other.communication_cost))
    history = request.data.history
    past = most_from_history(request.data, plan, evaluator.rules, objective, request.distances)
    value_bound = None if outcome.value_bound is None else max(plan.value, outcome.value_bound / 100 + past)
    meets_bound = plan.calendar is not None and value_bound is not None and value_bound <= plan.value + 1e-6
    # A proof for the days to come does not know what a handover on the first of them is charged.
    optimal = (outcome.optimal and not (history and history.tasks)) or (meets_bound and outcome.may_be_optimal)
    earned = history.earned if history else 0
    plan = replace(
        plan,
        status="optimal" if optimal else "feasible",
        profit_bound=None if outcome.profit_bound is None else money(int(outcome.profit_bound) + earned),
        value_bound=plan.value if optimal else value_bound,
    )
    return _stamped(_with_room_for_rounding(plan, request), request, control, outcome.stopped_by)


def _with_room_for_rounding(plan: Plan, request: Request) -> Plan:
    """At huge amounts a solver cannot see a difference of cents, so its ceilings are raised to stay true."""
    all_profit = money(request.data.projects.profit.sum())
    if not (slack := tolerance(plan, all_profit)):
        return plan
    return replace(
        plan,
        profit_bound=None if plan.profit_bound is None else min(all_profit, round(plan.profit_bound + slack, 2)),
        value_bound=None if plan.value_bound is None else plan.value_bound + slack,
    )


def _stamped(plan: Plan, request: Request, control: Control, stopped_by: str) -> Plan:
    return replace(
        plan,
        stopped_by=stopped_by,
        seed=request.seed,
        seconds=round(control.seconds, 4),
        warnings=(*map(str, request.warnings), *control.failures),
    )
