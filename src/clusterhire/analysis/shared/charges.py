"""A plan's charges, rule by rule."""

from collections import defaultdict
from collections.abc import Callable

from clusterhire.analysis.shared.account import MOST_SHOWN, Account, Facts
from clusterhire.model.api import Data, DatedAssignment, Plan, PlanView, Rule, money, pay_for, profit_word
from clusterhire.words import amount, count, listing


def citation(rule: Rule) -> Facts:
    cited = rule.cited()
    return {"rule": cited.message, "source": cited.source, "row": cited.row}


def charges_by_rule(data: Data, plan: Plan) -> list[int]:
    """In cents, beside `data.rules`. The plan rounds by task, so their sum may differ from its own by cents."""
    view = PlanView(plan, data)
    return [round(sum(charge.cents for charge in rule.charges(view))) for rule in data.rules]


def charges_on(data: Data, plan: Plan, who: str, is_theirs: Callable[[DatedAssignment | str], bool]) -> Account:
    """What one person or project is charged. `is_theirs` is asked of a task, or of a project's name."""
    if not data.rules:
        return Account()
    view, by_task, by_rule = PlanView(plan, data), defaultdict[object, float](float), []
    for rule in data.rules:
        own = [charge for charge in rule.charges(view) if is_theirs(charge.on)]
        for charge in own:
            by_task[charge.on] += charge.cents
        if cents := round(sum(charge.cents for charge in own)):
            by_rule.append((money(cents), rule))
    by_rule.sort(key=lambda pair: -abs(pair[0]))
    total, shown = money(sum(pay_for(cents, 1) for cents in by_task.values())), by_rule[:MOST_SHOWN]
    facts = {"charges": total, "charged_by": [citation(rule) | {"amount": part} for part, rule in shown]}
    if not by_rule:
        return Account(facts)
    parts = [f"{amount(part)} ({rule.cited()})" for part, rule in shown]
    if others := len(by_rule) - len(shown):
        parts.append(f"the rest under {count(others, 'more rule')}")
    sum_of = listing(parts) if len(by_rule) == 1 else f"{amount(total)}: {listing(parts)}"
    return Account(facts, [f"The charges on {who} come to {sum_of}."])


def price_of_distance(plan: Plan) -> float:
    return round(plan.distance_price * plan.communication_cost, 2)


def earnings(plan: Plan) -> float:
    """Its value before distance is priced: the money that a frontier trades for closeness."""
    return round(plan.profit - plan.net * plan.spend - (plan.charges or 0), 2)


def earnings_word(*plans: Plan) -> str:
    """What the page calls the `earnings` of these plans, which were made under the same terms."""
    is_charged = any(plan.charges for plan in plans)
    if plans[0].net:
        return "After charges" if is_charged else "Margin"
    return f"{profit_word(*plans)} after charges" if is_charged else profit_word(*plans)


def gain_in_words(before: Plan, after: Plan) -> str:
    """A rise in value, with what it is a rise in, such as "900 in margin after charges"."""
    measure = "margin" if after.net else profit_word(after).lower()
    if after.distance_price:
        measure = "value, after the price of distance"
    elif before.charges or after.charges:
        measure += " after charges"
    return f"{amount(round(after.value - before.value, 2))} in {measure}"


def value_in_words(plan: Plan) -> list[str]:
    """How a plan's value adds up, if charges are a part of it."""
    if not plan.charges:
        return []
    costs = ["spend"] if plan.net else []
    if plan.charges > 0:
        costs.append(f"charges of {amount(plan.charges)}")
    if distance := price_of_distance(plan):
        costs.append(f"distance priced at {amount(distance)}")
    less = f" less {listing(costs)}" if costs else ""
    plus = f", plus rewards of {amount(-plan.charges)}" if plan.charges < 0 else ""
    return [f"Its value is {amount(round(plan.value, 2))}: profit{less}{plus}."]
