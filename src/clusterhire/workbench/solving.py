"""Solves a scenario, and saves each plan as it comes."""

import re
from collections.abc import Callable
from dataclasses import replace
from itertools import islice
from typing import Any

from clusterhire.analysis.dated.clashes import clashes
from clusterhire.analysis.frontier import frontier
from clusterhire.analysis.offers import Choice, offers
from clusterhire.analysis.replan import replan
from clusterhire.analysis.sweep import USUAL_STEPS, sweep_as_solved
from clusterhire.errors import InputError, NoPlanError, conflict_of, message_of, quoted
from clusterhire.messages import Message, Remedy
from clusterhire.model.api import DEFAULT_TRADEOFF, OPPOSITE, Plan, Problem
from clusterhire.readers.cells.numbers import typed_money
from clusterhire.solvers.api import Callback, Request
from clusterhire.words import with_days_in_words
from clusterhire.workbench.agreed import with_its_past
from clusterhire.workbench.changes.base import OpenScenario
from clusterhire.workbench.document.scenario import TASK_PINS, Basis, Outcome, SeriesKind, Terms
from clusterhire.workbench.document.workspace import Workspace
from clusterhire.workbench.tables import Tables

_MOST_CLASHES = 4
_TRADEOFFS = {"none": 1.0, "usual": DEFAULT_TRADEOFF, "strong": 0.7}


def is_net(terms: Terms, is_dated: bool) -> bool:
    return is_dated if terms.net is None else terms.net


def basis_of(current: OpenScenario) -> Basis:
    return Basis.of(current.workspace.sources, current.scenario)


def is_stale(current: OpenScenario) -> bool:
    """Whether the tables or the terms have changed since the scenario's plan was made."""
    return not current.outcome.matches(basis_of(current))


def fresh_outcome(current: OpenScenario) -> Outcome:
    """For whatever builds on the plan, and so would mix two sets of terms if it were stale."""
    if is_stale(current):
        raise InputError(Message("stale-plan", "The tables or terms have changed since this plan. Solve again first."))
    return current.outcome


def staffing_options(terms: Terms) -> dict[str, Any]:
    """The terms for splits and open seats, as `solve` takes them."""
    options: dict[str, Any] = {"split": terms.split}
    for name, words in (("split_cost", "cost of a split"), ("open_rate", "cost of a day of an open seat")):
        if typed := getattr(terms, name).strip():
            options[name] = typed_money(words, typed)
    if typed := terms.cover_after.strip():
        if not re.fullmatch(r"[1-9][0-9]{0,3}", typed):
            text = f"{quoted(typed)} will not do as the longest absence. Give a number of working days, such as 5."
            raise InputError(Message("bad-value", text))
        options["cover_after"] = int(typed)
    return options


def request_for(current: OpenScenario, tables: Tables, terms: Terms) -> tuple[Problem, Any]:
    problem, net = with_its_past(current, tables.problem, terms), is_net(terms, tables.is_dated)
    if terms.budget.strip():
        problem = problem.replace(budget=typed_money("budget", terms.budget))
    elif not (net and tables.is_dated):
        other = (", or tick ", Remedy("net")) if tables.is_dated else ()
        raise InputError(Message("no-budget", "Give a budget, such as 150k", *other, "."))
    options: Any = terms.model_dump(include={*OPPOSITE, "max_communication"})
    if tables.is_dated:
        options |= terms.model_dump(include={"start", "as_of", *TASK_PINS}) | staffing_options(terms)
    # A limit already says how close the team is to be.
    options |= {"net": net, "tradeoff": _TRADEOFFS[terms.closeness] if terms.max_communication is None else 1.0}
    try:
        Request.of(problem, options)
    except InputError as error:
        raise InputError(
            message_of(error).within("stale-pin", "A pin no longer fits the tables, so remove it. ")
        ) from None
    return problem, options


def solve_scenario(current: OpenScenario, choice: Choice, progress: Callback, is_wanted: Callable[[], bool]) -> None:
    """`current` is the workspace as it stood when this was asked for. It may have changed when a plan comes."""
    scenario = current.scenario
    problem, options = request_for(current, current.planned_tables(), scenario.terms)
    earlier = current.cache.plan(current.key, scenario.outcome.plan) if scenario.outcome else None
    earlier = earlier if earlier and bool(earlier.calendar) == current.tables.is_dated else None
    keeps_price = earlier is not None and scenario.terms.closeness == current.outcome.terms.closeness
    is_first, unpinned = True, current.tables.problem
    found = offers(problem, earlier, choice, unpinned=unpinned, keeps_price=keeps_price, progress=progress, **options)
    if earlier and earlier.calendar and choice == "fewest" and current.outcome.plan == scenario.terms.since:
        found = iter([{choice: _rolled(current, problem, earlier, options, progress)}])
    for plans in found:
        digests = {name: current.keep(plan.to_json().encode()) for name, plan in plans.items()}
        outcome = Outcome(
            sources=current.workspace.sources, edits=scenario.edits, terms=scenario.terms, plans=digests, choice=choice
        )
        if earlier:
            outcome.set_against(earlier)

        def save(workspace: Workspace, outcome: Outcome = outcome, is_first: bool = is_first) -> list[bytes]:
            if is_wanted() and (own := workspace.scenario(scenario.id)):
                outcome.choice = choice if is_first or not own.outcome else own.outcome.choice
                if own.outcome and own.outcome.matches(outcome):  # the charts still hold, and are slow to make
                    outcome.series = own.outcome.series
                own.outcome = outcome
            return current.blobs

        current.cache.store.amend(current.key, save)
        current.blobs, is_first = [], False


def _rolled(current: OpenScenario, problem: Problem, agreed: Plan, options: Any, progress: Callback) -> Plan:
    """Just what `replan` gives, so that a week with no news changes nothing. The scenario has all the pins."""
    terms, was = current.scenario.terms, current.outcome.terms
    if (terms.closeness, terms.max_communication) == (was.closeness, was.max_communication):
        options = options | {"tradeoff": None}  # the agreed plan's price of distance holds
    keys = "budget", "open_rate", "cover_after", "split_cost"
    cleared: dict[str, Any] = {
        key: None for key in keys if getattr(was, key).strip() and not getattr(terms, key).strip()
    }
    if cleared:
        agreed = replace(agreed, tables="", **cleared)  # or they would be inherited
    return replan(problem, agreed, keep_constraints=False, renamed=terms.renamed, progress=progress, **options)


def why_no_plan(current: OpenScenario, error: NoPlanError) -> list[Message]:
    """The verdict, the pins and rules that conflict, and then anything that is in a pin's way."""
    rules = conflict_of(error)
    what = "all of this" if len(rules) > 1 else "this"
    verdict = f"No plan can meet {what} (proved)." if error.proved else f"No plan was found that meets {what}."
    messages = [
        Message("no-plan", f"{verdict} Remove a pin or a rule, change the terms or the tables, or undo."),
        *rules,
        *filter(None, [error.shortage]),
    ]
    if current.tables.is_dated:
        request = Request.of(*request_for(current, current.planned_tables(), current.scenario.terms))
        sentences = islice(clashes(request.data, request.constraints), _MOST_CLASHES)
        messages += (Message("clash", with_days_in_words(sentence)) for sentence in sentences)
    return messages


def compare_plans(current: OpenScenario, kind: SeriesKind, progress: Callback, is_wanted: Callable[[], bool]) -> None:
    """Under all the terms of the plan that is shown, but for the one that the series varies."""
    outcome = fresh_outcome(current)
    shown = current.cache.shown(current.key, outcome)
    if kind == "frontier":
        problem, options = request_for(
            current, shown.tables, outcome.terms.model_copy(update={"max_communication": None})
        )
        series = frontier(problem, progress=progress, **options)
    else:
        problem, options = request_for(current, shown.tables, outcome.terms)
        budgets = [round((problem.budget or shown.plan.spend) * step, 2) for step in USUAL_STEPS]
        series = sweep_as_solved(problem, current.tables.problem, budgets, progress, options)
        series = replace(series, plans=tuple(_no_worse_than(shown.plan, plan) for plan in series.plans))
    digest = current.keep(series.to_json().encode())

    def save(workspace: Workspace) -> list[bytes]:
        own = workspace.scenario(current.scenario_id)
        if is_wanted() and own and own.outcome and own.outcome.matches(outcome):
            own.outcome.series[kind] = digest
        return current.blobs

    current.cache.store.amend(current.key, save)


def _no_worse_than(shown: Plan, plan: Plan) -> Plan:
    """A series searches less than a solve, so under the same terms the plan on screen may be the better one."""
    is_alike = (shown.budget, shown.distance_price) == (plan.budget, plan.distance_price)
    return replace(shown, changes=None) if is_alike and shown.value > plan.value else plan
