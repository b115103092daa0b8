"""`replan`: a good plan for changed tables or constraints that disturbs few people."""

from dataclasses import replace
from datetime import date
from typing import Any, Unpack, cast

from clusterhire.analysis.dated.earlier_pins import with_earlier_pins
from clusterhire.analysis.dated.started import backdated, with_what_has_begun
from clusterhire.analysis.shared.changes import changes_between
from clusterhire.analysis.shared.what_if import usual_penalty
from clusterhire.errors import InputError
from clusterhire.messages import Message, Remedy
from clusterhire.model.api import (
    OPPOSITE,
    Data,
    Evaluator,
    Plan,
    Problem,
    check_same_kind,
    data_of,
    number,
    option,
    staffing_terms,
    typed_day,
)
from clusterhire.solvers.api import (
    PAPER_METHODS,
    Callback,
    Options,
    Request,
    controlled,
    evaluator_for,
    objective_of,
    run_with_few_changes,
)


def replan(
    problem: Problem,
    plan: Plan,
    *,
    change_penalty: float | None = None,
    keep_constraints: bool = True,
    as_of: date | str | None = None,
    progress: Callback | None = None,
    **options: Unpack[Options],
) -> Plan:
    """A new plan, with its `changes` from `plan`. Each person hired or let go costs `change_penalty`.

    The earlier plan's objective, staffing terms and constraints hold unless `options` change them, and so does its
    budget if the problem has none. It may name people and projects that are gone.

    Over dates, each new hire and each start or task that changes costs the penalty, and whatever has begun by `as_of`
    is left alone.
    """
    check_same_kind(data_of(problem), plan)
    problem = problem if problem.budget is not None else problem.replace(budget=plan.budget)
    request = Request.of(problem, _inherited(data_of(problem), plan, options, keep_constraints))
    if request.method in PAPER_METHODS:
        fix = "Use ", Remedy("method", "search or exact"), "."
        raise InputError(Message("not-in-paper", f"{request.method} cannot weigh changes. ", *fix))
    warnings: list[Message] = []
    if keep_constraints and plan.calendar:
        constraints, warnings = with_earlier_pins(request.data, plan, request.constraints)
        request = replace(request, constraints=constraints)
    if as_of is not None and plan.calendar is None:
        needs = " needs a plan over dates. Make one with ", Remedy("calendar"), ", or leave it out."
        raise InputError(Message("needs-calendar", Remedy("as-of"), *needs))
    if plan.calendar and (day := typed_day(Remedy("as-of"), as_of, plan.calendar.dates) or plan.constraints.as_of):
        constraints, overruled = with_what_has_begun(request.data, plan, request.constraints, day)
        request, warnings = replace(request, constraints=constraints), warnings + overruled
    penalty = None if change_penalty is None else option("change penalty", number, change_penalty)
    with controlled(request, progress) as control:
        same_terms = (problem.budget, request.constraints, request.net) == (plan.budget, plan.constraints, plan.net)
        same_terms &= request.data.terms == staffing_terms(plan)
        same_price = all(
            options.get(name) in (None, getattr(plan, name))
            for name in ("tradeoff", "distance_price", "unreachable_distance")
        )
        if (
            same_terms
            and same_price
            and plan.tables == request.data.digest
            and not Evaluator.for_plan(request.data, plan).faults(plan)
        ):
            return replace(plan, changes=changes_between(plan, plan))
        objective = objective_of(request, control)[0]
        if penalty is None:
            by_closeness = objective.closest_first and request.distances.present
            at_stake = plan.communication_cost * objective.distance_price if by_closeness else plan.profit
            penalty = usual_penalty(plan, at_stake)
        earlier = evaluator_for(request, objective).draft_of(plan)[0]
        new = run_with_few_changes(request, objective, control, earlier, penalty)
    warnings += backdated(plan, new)
    return replace(new, changes=changes_between(plan, new), warnings=(*map(str, warnings), *new.warnings))


def _inherited(data: Data, plan: Plan, options: Options, keep_constraints: bool) -> Options:
    given: dict[str, Any] = {name: value for name, value in options.items() if value is not None}
    merged: dict[str, Any] = {"net": plan.net, "unreachable_distance": plan.unreachable_distance or None}
    if "tradeoff" not in given and "distance_price" not in given and plan.method not in PAPER_METHODS:
        merged |= {"tradeoff": plan.tradeoff} if plan.tradeoff in (0, 1) else {"distance_price": plan.distance_price}
    merged |= vars(staffing_terms(plan)) if plan.calendar else {}
    if not keep_constraints:
        return cast(Options, merged | given)
    merged |= {
        "min_profit": plan.constraints.min_profit,
        "max_communication": plan.constraints.max_communication,
    } | given
    new = {kind: [given[kind]] if isinstance(given.get(kind), str) else list(given.get(kind, ())) for kind in OPPOSITE}
    for kind, opposite in OPPOSITE.items():
        directory = (data.experts if kind in ("hire", "exclude") else data.projects).directory
        gone = {None, *map(directory.find, new[opposite])}
        merged[kind] = new[kind] + [
            name for name in getattr(plan.constraints, kind) if directory.find(name) not in gone
        ]
    return cast(Options, merged)
