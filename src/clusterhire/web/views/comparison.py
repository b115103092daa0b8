"""Scenarios side by side, each set against the first."""

from collections.abc import Iterable, Sequence
from itertools import islice

from clusterhire.analysis.comparison import common_period, time_used
from clusterhire.analysis.shared.changes import changes_between, whole_moves
from clusterhire.analysis.shared.money import margin, spend_word
from clusterhire.analysis.shared.roster import average_distance
from clusterhire.model.api import Plan, iso, profit_word
from clusterhire.web.backend import current_plan
from clusterhire.web.views.state import Facts, pin_chips
from clusterhire.words import day_in_words, figure, with_days_in_words
from clusterhire.workbench.agreed import under_latest_names
from clusterhire.workbench.cache import PlanWithTables
from clusterhire.workbench.changes.base import OpenScenario
from clusterhire.workbench.differences import sources_differences, tables_differences
from clusterhire.workbench.document.scenario import Outcome
from clusterhire.workbench.edit_list import edits_in_words
from clusterhire.workbench.solving import is_stale
from clusterhire.writers.summary import recut_in_words

_MOST_DIFFERENCES = 200
_ORIGINS = {"sweep": "From Compare budgets", "frontier": "From Compare teams", "quote": "From a panel"}


def comparison_of(scenarios: Sequence[OpenScenario]) -> Facts:
    """Each column has the terms that its plan was made under, which are the scenario's unless it is stale."""
    shown = list(map(current_plan, scenarios))
    period, columns = common_period([one.what_if for one in shown]), []
    for current, one in zip(scenarios, shown, strict=True):
        plan, outcome, used = one.plan, current.outcome, time_used(one.what_if, period)
        columns.append(
            {
                "name": current.scenario.name,
                "which": _which_plan(outcome),
                "is_stale": is_stale(current),
                "budget": plan.budget,
                "net": plan.net,
                "closeness": outcome.terms.closeness if outcome.terms.max_communication is None else "capped",
                "distance_price": figure(plan.distance_price),
                "profit": plan.profit,
                "spend": plan.spend,
                "margin": margin(plan),
                "payroll": plan.payroll,
                "open_days": plan.open_days,
                "split": plan.split,
                "split_cost": plan.split_cost,
                "open_rate": plan.open_rate,
                "cover_after": plan.cover_after,
                "charges": plan.charges or 0,
                "after_charges": round(margin(plan) - (plan.charges or 0), 2),
                "time_used": used and round(used, 2),
                "projects": len(plan.projects),
                "team": len(plan.hired),
                "distance": average_distance(plan),
                **_inputs(shown[0], one, outcome),
                **_changes(under_latest_names(scenarios[0], shown[0].plan), under_latest_names(current, plan)),
            }
        )
    return {
        "profit_word": profit_word(*(one.plan for one in shown)),
        "spend_word": spend_word(*(one.plan for one in shown)),
        "period": period and list(map(iso, period)),
        "are_plans_the_same": all(_content(one.plan) == _content(shown[0].plan) for one in shown),
        "columns": columns,
    }


def _which_plan(outcome: Outcome) -> str:
    if outcome.taken_from:
        return _ORIGINS[outcome.taken_from]
    return "Best plan" if outcome.shown == "best" else "Fewest changes"


def _content(plan: Plan) -> tuple[object, ...]:
    """Its decisions, with each task's dates and cost, and its figures."""
    figures = plan.profit, plan.spend, plan.payroll, plan.charges or 0, plan.communication_cost
    return set(plan.hired), set(plan.projects), set(plan.assignments), plan.starts, figures


def _inputs(first: PlanWithTables, own: PlanWithTables, outcome: Outcome) -> Facts:
    """`terms` are its own pins and edits. `other` is whatever else sets its tables apart from the first's."""
    pins = [pin["text"] for pin in pin_chips(outcome.terms, bool(own.plan.calendar))]
    pins += [f"Planned from {day_in_words(outcome.terms.as_of)}"] if outcome.terms.as_of else []
    edits, differences = list(edits_in_words(own.own_tables)), tables_differences(first.own_tables, own.own_tables)
    files = list(sources_differences(first.own_tables.files.sources, own.own_tables.files.sources))
    if not own.own_tables.files.files:  # all of it was typed in, so its edits are those that the first lacks
        return {"terms": [*pins, *_first_few(differences)], "other": files}
    told = set(edits).difference(edits_in_words(first.own_tables))  # both may say "another rate" of two rates
    return {"terms": [*pins, *edits], "other": [*files, *_first_few(one for one in differences if one not in told)]}


def _first_few(lines: Iterable[str]) -> list[str]:
    found = list(islice(lines, _MOST_DIFFERENCES + 1))
    return found if len(found) <= _MOST_DIFFERENCES else [*found[:-1], "There are more."]


def _changes(first: Plan, plan: Plan) -> Facts:
    changes = changes_between(first, plan)
    return {
        "gained": changes.taken,
        "lost": changes.dropped,
        "joins": changes.hired,
        "leaves": changes.released,
        "starts": [f"{name}: {day_in_words(was)} → {day_in_words(now)}" for name, was, now in changes.shifted],
        "tasks": [
            f"{role} on {name}: {was or 'nobody'} → {now or 'nobody'}" for name, role, was, now in whole_moves(changes)
        ],
        "parts": [with_days_in_words(recut_in_words(one)) for one in changes.recut],
    }
