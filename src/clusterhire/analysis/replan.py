"""`replan`: a good plan for changed tables or constraints that disturbs few people."""

from dataclasses import replace
from datetime import date
from typing import Any, Unpack, cast

from clusterhire.analysis.dated.earlier_pins import with_earlier_pins, without_pins_to_blame
from clusterhire.analysis.dated.renaming import Renamed, renamings, under_new_names
from clusterhire.analysis.dated.succession import as_successor
from clusterhire.analysis.shared.aims import with_earlier_ceiling
from clusterhire.analysis.shared.changes import changes_between
from clusterhire.analysis.shared.what_if import only_adds_pins, usual_penalty
from clusterhire.errors import InputError, NoPlanError, conflict_of
from clusterhire.messages import Message, Remedy
from clusterhire.model.api import (
    OPPOSITE,
    Constraints,
    Data,
    Evaluator,
    Plan,
    Problem,
    after_plan,
    as_list,
    check_same_kind,
    data_of,
    fold,
    history_day,
    money,
    number,
    option,
    staffing_terms,
    typed_day,
)
from clusterhire.solvers.api import (
    PAPER_METHODS,
    Callback,
    Control,
    Options,
    Request,
    SolvingOptions,
    controlled,
    evaluator_for,
    objective_of,
    run_unchanged,
    run_with_few_changes,
)

_OF_EFFORT = ("method", "time_limit", "iterations", "seed", "threads")


def replan(
    problem: Problem,
    plan: Plan,
    *,
    change_penalty: float | None = None,
    keep_constraints: bool = True,
    as_of: date | str | None = None,
    renamed: Renamed = None,
    progress: Callback | None = None,
    **options: Unpack[SolvingOptions],
) -> Plan:
    """A new plan, with its `changes` from `plan`. Each person hired or let go costs `change_penalty`.

    The earlier plan's objective, staffing terms and constraints hold unless `options` change them, and so does its
    budget if the problem has none. It may name people and projects that are gone.

    Over dates, each new hire and each start or task that changes costs the penalty, and the days before `as_of` stay
    as they were. `renamed` maps an old name to a new one, or to None for one that is gone.
    """
    check_same_kind(data := data_of(problem), plan)
    if plan.calendar is None and (as_of is not None or renamed):
        needs = " needs a plan over dates. Make one with ", Remedy("calendar"), ", or leave it out."
        raise InputError(Message("needs-calendar", Remedy("renamed" if as_of is None else "as-of"), *needs))
    day = typed_day(Remedy("as-of"), as_of, plan.calendar.dates) or plan.constraints.as_of if plan.calendar else None
    if day and day < (since := history_day(plan) or ""):
        text = f"The plan's days before {since} are history already, so "
        raise InputError(Message("day-is-history", text, Remedy("as-of"), f" cannot be {day}. Give {since} or later."))
    new_names = renamings(data, plan, day, renamed) if plan.calendar else ()
    earlier = under_new_names(plan, new_names)
    problem = problem if problem.budget is not None else problem.replace(budget=plan.budget)
    request = Request.of(
        after_plan(problem, earlier), _inherited(data, earlier, {**options, "as_of": day}, keep_constraints)
    )
    if request.method in PAPER_METHODS:
        fix = "Use ", Remedy("method", "search or exact"), "."
        raise InputError(Message("not-in-paper", f"{request.method} cannot weigh changes. ", *fix))
    given = _given_pins(request, options)
    if keep_constraints and plan.calendar:
        constraints, lapsed = with_earlier_pins(request.data, earlier, request.constraints)
        request = replace(request, constraints=constraints, warnings=(*request.warnings, *lapsed))
    penalty = None if change_penalty is None else option("change penalty", number, change_penalty)
    with controlled(request, progress) as control:
        new = _if_no_news(problem, request, earlier, options, control) or _with_few_changes(
            request, earlier, given, penalty, control
        )
    return (
        as_successor(data, plan, new, new_names) if plan.calendar else replace(new, changes=changes_between(plan, new))
    )


def _given_pins(request: Request, options: SolvingOptions) -> Constraints:
    """Those of the request that the earlier plan did not bring."""
    limits = ("min_profit", "max_communication")
    own: dict[str, Any] = {name: None for name in limits if options.get(name) is None}
    for kind in OPPOSITE:
        asked = set(map(fold, map(str, as_list(options.get(kind)))))
        own[kind] = tuple(name for name in getattr(request.constraints, kind) if fold(name) in asked)
    return replace(request.constraints, **own)


def _if_no_news(
    problem: Problem, request: Request, plan: Plan, options: SolvingOptions, control: Control
) -> Plan | None:
    """The same decisions, where neither the tables nor the terms differ. That time has passed is no news."""
    data, terms = request.data, staffing_terms(plan)
    same_price = all(
        options.get(name) in (None, getattr(plan, name))
        for name in ("tradeoff", "distance_price", "unreachable_distance")
    )
    budget = money(request.budget) if request.has_budget else None
    if not same_price or (budget, request.net, data.digest) != (plan.budget, plan.net, plan.tables):
        return None
    # A plan of format 2 has its begun work pinned, and stands as it is until something new is asked of it.
    is_as_pinned = plan.constraints.pins_what_has_begun and request.constraints.as_of == plan.constraints.as_of
    is_as_pinned &= not any(value for name, value in options.items() if name not in _OF_EFFORT)
    if is_as_pinned or (request.constraints, data.terms) == (plan.constraints, terms):
        return None if Evaluator.for_plan(data_of(problem), plan).faults(plan) else replace(plan, warnings=())
    if options.get("split_cost") is None and terms.split_cost is None:  # begun work may split, which sets a cost
        terms = replace(terms, split_cost=data.terms.split_cost)
    is_looser = replace(request.constraints, as_of=None) != _pins_ahead(request, plan)
    if data.history is None or data.terms != terms or is_looser:
        return None
    objective = objective_of(request, control)[0]
    evaluator = evaluator_for(request, objective)
    draft, faults = evaluator.draft_of(plan)
    return run_unchanged(request, objective, control, draft) if not faults and evaluator.allows(draft) else None


def _pins_ahead(request: Request, plan: Plan) -> Constraints:
    """The plan's own, without those that time has used up."""
    lasting = replace(plan.constraints, as_of=None, starts=(), tasks=(), parts=(), pins_what_has_begun=False)
    return with_earlier_pins(request.data, plan, lasting)[0]


def _with_few_changes(
    request: Request, plan: Plan, given: Constraints, penalty: float | None, control: Control
) -> Plan:
    """With a history there must be a plan, so an earlier pin gives way to what has happened since."""
    objective = objective_of(request, control)[0]
    if penalty is None:
        by_closeness = objective.closest_first and request.distances.present
        penalty = usual_penalty(
            plan, plan.communication_cost * objective.distance_price if by_closeness else plan.profit
        )
    earlier = evaluator_for(request, objective).draft_of(plan)[0]
    request = replace(request, is_local=penalty > 0 and only_adds_pins(request, objective.distance_price, plan))
    while True:
        try:
            new = run_with_few_changes(request, objective, control, earlier, penalty)
            return with_earlier_ceiling(request.data, plan, new) if request.is_local else new
        except NoPlanError as error:
            fewer, lapsed = without_pins_to_blame(request.constraints, given, conflict_of(error))
            if request.data.history is None or error.interrupted or not lapsed:
                raise
            request = replace(request, constraints=fewer, is_local=False, warnings=(*request.warnings, *lapsed))
            control.time_limit = request.time_limit and control.seconds + request.time_limit  # each try has it all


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
