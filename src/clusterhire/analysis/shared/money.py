"""A plan's sums of money, and the one word for each.

Over dates with `net`, they are a firm's: margin = revenue - outside spend - payroll.
"""

from clusterhire.analysis.shared.roster import Roster
from clusterhire.model.api import Data, Plan, day_of, iso, money, profit_word
from clusterhire.words import amount, listing, period

_NEVER_PAID = "Nobody pays the price of distance: it only favours close teams."


def is_in_a_firms_words(*plans: Plan) -> bool:
    return all(plan.calendar and plan.net for plan in plans)


def spend_word(*plans: Plan) -> str:
    return "Outside spend" if plans and is_in_a_firms_words(*plans) else "Spend"


def margin(plan: Plan) -> float:
    return _to_the_cent(plan.profit - earned_before(plan) - plan.spend - plan.payroll)


def earned_before(plan: Plan) -> float:
    """The revenue of running projects from before they were planned. The plan has none of what those days cost."""
    return round(sum(one.earned_before for one in plan.ledger.earnings.values()), 2) if plan.ledger else 0


def price_of_distance(plan: Plan) -> float:
    return round(plan.distance_price * plan.communication_cost, 2)


def earnings(plan: Plan) -> float:
    """Its `score` before distance is priced: the money that a frontier trades for closeness."""
    return round((margin(plan) if plan.net else plan.profit) - (plan.charges or 0), 2)


def earnings_word(*plans: Plan) -> str:
    """For plans that were made under the same terms."""
    word = "Margin" if plans[0].net else profit_word(*plans)
    return f"{word} after charges" if any(plan.charges for plan in plans) else word


def score(plan: Plan, value: float | None = None) -> float:
    """Its value, or a ceiling on that, as people are shown it. Under a margin, the payroll comes off too."""
    return _to_the_cent(
        (plan.value if value is None else value) - (plan.payroll + earned_before(plan) if plan.net else 0)
    )


def score_word(*plans: Plan) -> str:
    if not is_in_a_firms_words(*plans):
        return "Value"
    costs = {"charges": any(plan.charges for plan in plans), "distance": any(plan.distance_price for plan in plans)}
    return f"Margin after {listing(named)}" if (named := [name for name in costs if costs[name]]) else "Margin"


def _measure(before: Plan, after: Plan) -> str:
    """What a difference in value between these plans is a difference in."""
    if is_in_a_firms_words(after):
        return score_word(before, after).lower()
    return "value, after the price of distance" if after.distance_price else earnings_word(after, before).lower()


def gain_in_words(before: Plan, after: Plan) -> str:
    """A difference in value, without its sign, such as "900 in margin after charges"."""
    return f"{amount(abs(round(after.value - before.value, 2)))} in {_measure(before, after)}"


def payroll_period(data: Data) -> str:
    """The horizon, with any history."""
    if data.history and (steps := data.history.ledger.payroll):
        return period(steps[0][0], iso(day_of(steps[-1][0]) - 1))
    return period(*map(iso, data.dated.horizon))


def money_in_words(roster: Roster) -> list[str]:
    """All that follows the profit."""
    plan = roster.plan
    budget = "" if plan.budget is None else f" of a budget of {amount(plan.budget)}"
    parts = [f"{amount(cost)} on {name.lower()}" for name, cost in roster.spend_by_kind.items()]
    made_of = f": {listing(parts)}" if parts[1:] else "".join(f", on {name.lower()}" for name in roster.spend_by_kind)
    lines = [f"{spend_word(plan)} {amount(plan.spend)}{budget}{made_of}."]
    if before := earned_before(plan):
        left = ", so it is no part of the margin" if plan.net else ""
        lines.insert(0, f"Of that, {amount(before)} falls before the days that are planned{left}.")
    if plan.payroll:
        apart = "" if plan.net else ", which is no part of the spend"
        lines.append(f"Payroll {amount(plan.payroll)} {payroll_period(roster.data)}{apart}.")
    if plan.net:
        lines.append(
            f"Margin {amount(margin(plan))}." if plan.calendar else f"After salaries, {amount(margin(plan))} is left."
        )
    return [*lines, *value_in_words(plan)]


def value_in_words(plan: Plan) -> list[str]:
    """How a plan's score adds up, if charges are a part of it, or if a margin has distance taken off."""
    distance, is_margin = price_of_distance(plan), is_in_a_firms_words(plan)
    if not (plan.charges or (distance and is_margin and plan.tradeoff != 0)):
        return []
    charges = plan.charges or 0
    costs = [f"charges of {amount(charges)}"] if charges > 0 else []
    costs += [f"distance priced at {amount(distance)}"] if distance else []
    rewards = [f"rewards of {amount(-charges)}"] if charges < 0 else []
    if is_margin:
        text = f"After {listing([*rewards, *costs])}, the margin comes to {amount(score(plan))}."
        return [f"{text} {_NEVER_PAID}" if distance else text]
    less = f" less {listing(costs)}" if costs else ""
    plus = f", plus {rewards[0]}" if rewards else ""
    return [f"Its value is {amount(score(plan))}: profit{less}{plus}."]


def _to_the_cent(total: float) -> float:
    return money(round(100 * total))
