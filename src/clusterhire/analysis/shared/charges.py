"""A plan's charges, rule by rule."""

from collections import Counter, defaultdict
from collections.abc import Callable

from clusterhire.analysis.shared.account import MOST_SHOWN, Account, Facts
from clusterhire.model.api import (
    Constraints,
    Data,
    DatedAssignment,
    Plan,
    PlanView,
    Rule,
    TableRule,
    money,
    pay_for,
    rules_under,
)
from clusterhire.words import amount, count, listing


def citation(rule: Rule) -> Facts:
    cited = rule.cited()
    return {"rule": cited.message, "source": cited.source, "row": cited.row}


def charges_by_rule(data: Data, plan: Plan) -> list[int]:
    """In cents, beside `data.rules`. The plan rounds by task, so their sum may differ from its own by cents."""
    view = PlanView(plan, data.with_the_past)
    return [round(sum(charge.cents for charge in rule.charges(view))) for rule in data.rules]


def splits_in(data: Data, plan: Plan) -> int:
    """How many tasks its roles have beyond their headcounts."""
    if plan.calendar is None:
        return 0
    calendar, splits = data.with_the_past.dated, 0
    for (name, title), size in Counter((task.project, task.role) for task in plan.assignments).items():
        project = data.projects.directory.find(name)
        if project is not None and (role := calendar.role_named(project, title)) is not None:
            splits += max(0, size - int(calendar.roles.headcount[role]))
    return splits


def charging_rules(data: Data) -> list[Rule]:
    """Those of the tables, and the charge for splits."""
    return [rule for rule in rules_under(data, Constraints()) if not rule.is_hard or isinstance(rule, TableRule)]


def charges_on(data: Data, plan: Plan, who: str, is_theirs: Callable[[DatedAssignment | str], bool]) -> Account:
    """What one person or project is charged. `is_theirs` is asked of a task, or of a project's name."""
    if not (rules := charging_rules(data)):
        return Account()
    view, by_task, by_rule = PlanView(plan, data.with_the_past), defaultdict[object, float](float), []
    for rule in rules:
        own = [charge for charge in rule.charges(view) if is_theirs(charge.on)]
        for charge in own:
            by_task[charge.on if isinstance(charge.on, str) else id(charge.on)] += charge.cents
        if cents := round(sum(charge.cents for charge in own)):
            by_rule.append((money(cents), rule))
    by_rule.sort(key=lambda pair: -abs(pair[0]))
    total, shown = money(sum(pay_for(cents, 1) for cents in by_task.values())), by_rule[:MOST_SHOWN]
    facts = {"charges": total, "charged_by": [citation(rule) | {"amount": part} for part, rule in shown]}
    if not by_rule:
        return Account(facts)
    parts = [
        f"{amount(part)} ({rule.cited()})" if isinstance(rule, TableRule) else f"{amount(part)} for splits"
        for part, rule in shown
    ]
    if others := len(by_rule) - len(shown):
        parts.append(f"the rest under {count(others, 'more rule')}")
    sum_of = listing(parts) if len(by_rule) == 1 else f"{amount(total)}: {listing(parts)}"
    return Account(facts, [f"The charges on {who} come to {sum_of}."])
