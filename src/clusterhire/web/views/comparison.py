"""Scenarios side by side, each set against the first."""

from collections.abc import Sequence
from typing import Any

from clusterhire.analysis.comparison import common_period, time_used
from clusterhire.analysis.shared.changes import changes_between
from clusterhire.analysis.shared.roster import average_distance
from clusterhire.model.api import iso, profit_word
from clusterhire.web.backend import current_plan
from clusterhire.web.views.state import is_stale, pin_chips
from clusterhire.words import day_in_words
from clusterhire.workbench.changes.base import OpenScenario
from clusterhire.workbench.edit_list import edits_in_words


def comparison_of(scenarios: Sequence[OpenScenario]) -> dict[str, Any]:
    shown = list(map(current_plan, scenarios))
    period, columns = common_period([one.what_if for one in shown]), []
    for current, one in zip(scenarios, shown, strict=True):
        plan, outcome, changes = one.plan, current.outcome, changes_between(shown[0].plan, one.plan)
        used = time_used(one.what_if, period)
        columns.append(
            {
                "name": current.scenario.name,
                "is_stale": is_stale(current, outcome),
                "budget": plan.budget,
                "profit": plan.profit,
                "spend": plan.spend,
                "margin": round(plan.profit - plan.spend, 2),
                "charges": plan.charges or 0,
                "after_charges": round(plan.profit - plan.spend - (plan.charges or 0), 2),
                "time_used": used and round(used, 2),
                "projects": len(plan.projects),
                "team": len(plan.hired),
                "distance": average_distance(plan),
                "terms": [
                    *(pin["text"] for pin in pin_chips(outcome.terms, bool(plan.calendar))),
                    *edits_in_words(one.tables),
                ],
                "gained": changes.taken,
                "lost": changes.dropped,
                "joins": changes.hired,
                "leaves": changes.released,
                "starts": [f"{name}: {day_in_words(was)} → {day_in_words(now)}" for name, was, now in changes.shifted],
                "tasks": [
                    f"{role} on {name}: {was or 'nobody'} → {now or 'nobody'}" for name, role, was, now in changes.moved
                ],
            }
        )
    return {
        "profit_word": profit_word(*(one.plan for one in shown)),
        "period": period and list(map(iso, period)),
        "columns": columns,
    }
