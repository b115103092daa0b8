"""What a scenario must become for a plan that a panel quotes to be its plan."""

from clusterhire.analysis.shared.account import Quote
from clusterhire.analysis.shared.what_if import WhatIf
from clusterhire.model.api import OPPOSITE, ColumnRule, Plan, RowRule, data_of, dated_tasks, day_of
from clusterhire.workbench.cache import HeldQuote, NamedCell
from clusterhire.workbench.changes.base import OpenScenario
from clusterhire.workbench.changes.pins import add_pin
from clusterhire.workbench.document.scenario import Terms
from clusterhire.workbench.rules import rules_by_row
from clusterhire.workbench.tables import TAGGED


def as_typed(budget: float) -> str:
    return f"{budget:.2f}".removesuffix(".00")


def held_quote(current: OpenScenario, quote: Quote) -> HeldQuote:
    """The terms gain the pins that ask for the plan, lose those that it breaks, and have their limits raised to fit."""
    outcome, plan = current.outcome, quote.plan
    shown = current.cache.shown(current.key, outcome)
    terms = _without_broken_pins(outcome.terms, plan)
    for kind in OPPOSITE:
        for name in getattr(quote.pins, kind):
            add_pin(terms, kind, name)
    terms.assign += [task for task in quote.pins.tasks if task not in terms.assign]
    terms.assign_part += [part for part in quote.pins.parts if part not in terms.assign_part]
    if shown.plan.budget is not None and plan.spend > shown.plan.budget:
        terms.budget = as_typed(plan.spend)
    if terms.max_communication is not None and plan.communication_cost > terms.max_communication * (1 + 1e-9):
        terms.max_communication = plan.communication_cost
    _pin_late_starts(shown.what_if, plan, terms)
    cells: list[NamedCell] = []
    rules: list[int] = []
    if isinstance(rule := quote.lifted, ColumnRule):
        table = next(table for table, kind in TAGGED.items() if kind == rule.subject_kind)
        cells.append(NamedCell(table, rule.subject.text, rule.word, ""))
    elif isinstance(rule, RowRule):
        own = {(one.place, one.content) for one in rule.written_out(data_of(shown.problem))}
        rules = [row for row, one in rules_by_row(shown.tables).items() if (one.place, one.content) in own]
    return HeldQuote(current.key, current.scenario_id, outcome, quote.label, plan, terms, cells, rules)


def _without_broken_pins(terms: Terms, plan: Plan) -> Terms:
    terms, tasks = terms.model_copy(deep=True), {(task.project, task.role, task.expert) for task in plan.assignments}
    for wanted, names in (("hire", set(plan.hired)), ("require", set(plan.projects))):
        setattr(terms, wanted, [name for name in getattr(terms, wanted) if name in names])
        setattr(terms, OPPOSITE[wanted], [name for name in getattr(terms, OPPOSITE[wanted]) if name not in names])
    if plan.calendar:
        parts = {(one.project, one.role, one.expert, one.start, one.end, one.load) for one in dated_tasks(plan)}
        terms.assign = [task for task in terms.assign if task in tasks]
        terms.assign_part = [part for part in terms.assign_part if part in parts]
    return terms


def _pin_late_starts(what_if: WhatIf, plan: Plan, terms: Terms) -> None:
    """A start after the latest is pinned, as a drag would pin it."""
    for name, day in plan.starts.items():
        if (project := what_if.data.projects.directory.find(name)) is None:  # it is history
            continue
        calendar = what_if.data.dated
        if (weeks := int(day_of(day) - calendar.start[project]) // 7) > calendar.most_slip[project]:
            terms.start[name], terms.shifts[name] = day, weeks
            terms.require = [other for other in terms.require if other != name]  # which a pinned start implies
