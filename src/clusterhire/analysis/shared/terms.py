"""The terms under which a proof or a ceiling holds."""

from collections import Counter

from clusterhire.model.api import YES, ColumnRule, Constraints, Data, Plan, conditions, profit_word
from clusterhire.words import amount, count, listing


def expected_note(*plans: Plan) -> str:
    word = profit_word(*plans).lower().removeprefix("expected ")
    text = f"Every {word} here is an expected one: the amount times its probability."
    if all(plan.net and plan.charges is not None for plan in plans):
        text += " So are the pay and the charges for each bid's tasks, but not one-off costs or salaries."
    return text


def with_conditions(constraints: Constraints, plan: Plan | None = None) -> str:
    """Such as ", with Ada hired and Audit skipped", or nothing. With a plan, its staffing terms come first."""
    parts = [*(staffing_conditions(plan) if plan else ()), *conditions(constraints)]
    return f", with {listing(parts, 12)}" if parts else ""


def staffing_conditions(plan: Plan) -> list[str]:
    """An amount of 0 is not given, so nor is one that is hidden."""
    parts = []
    if plan.open_rate is not None:
        parts.append(f"open seats at {amount(plan.open_rate)} a day" if plan.open_rate else "open seats allowed")
    if plan.split or plan.split_cost:
        where = "splits allowed" if plan.split else "splits"
        parts.append(f"{where} at {amount(plan.split_cost)} each" if plan.split_cost else where)
    if plan.cover_after is not None:
        parts.append(f"cover for any absence of over {count(plan.cover_after, 'working day')}")
    return parts


def terms_of(data: Data, plan: Plan) -> str:
    return ("at any spend" if plan.budget is None else "within this budget") + conditions_of(data, plan)


def conditions_of(data: Data, plan: Plan, with_aims: bool = True) -> str:
    """All of its terms but the budget. Beside a plan that does worse on the first aims, they are put another way."""
    aims = _among_equals(data, plan) if with_aims else ", with incumbents and open seats counting before money"
    return under_rules(data, plan) + with_conditions(plan.constraints, plan) + aims


def _among_equals(data: Data, plan: Plan) -> str:
    """Value is weighed only among plans that do as well on the aims that come before it."""
    if plan.charges is None:
        return ""
    begun = data.history and data.history.tasks
    aims = ["take no more days from incumbents"] if len(data.dated.roles.incumbents.items) or begun else []
    if plan.open_rate is None and (data.dated.signed.any() or begun):
        aims.append("leave no more days open" if plan.open_days else "leave no seat open")
    return f", among plans that {listing(aims)}" if aims else ""


def columns_not_applied(data: Data) -> list[str]:
    """For a plan of format 2: what these tables say that it is not held to, beside their rules."""
    calendar, roles = data.dated, data.dated.roles
    gained = {
        "staff and candidates (kind)": calendar.kind.any(),
        "signed work (status)": calendar.signed.any(),
        "incumbents (person)": len(roles.incumbents.items),
        "roles in parts (split)": (roles.split == YES).any(),
        "roles that float (days with load)": roles.floats.any(),
    }
    if not (names := [name for name, is_there in gained.items() if is_there]):
        return []
    return [
        f"The tables have {listing(names)}, which this plan is not held to, since it was made without any (format 2). "
        "For a plan that counts them, use replan."
    ]


def under_rules(data: Data, plan: Plan) -> str:
    """Such as " under the 7 rules in rules.csv", or nothing."""
    return f" under {_rules_in_words(data)}" if data.rules and plan.charges is not None else ""


def rules_not_applied(data: Data) -> str:
    """For a plan whose format had no rules, where the tables now have some."""
    return f"This plan was not made under {_rules_in_words(data)}, so no rule counts here until you replan."


def _rules_in_words(data: Data) -> str:
    rows = Counter(rule.cited().source for rule in data.rules if not isinstance(rule, ColumnRule))
    columns = dict.fromkeys((rule.word, rule.place.source) for rule in data.rules if isinstance(rule, ColumnRule))
    parts = [(f"the {count(number, 'rule')}", source) for source, number in rows.items()]
    parts += [(f"the {word} column", source) for word, source in columns]
    return listing([what if source in ("", "rules") else f"{what} in {source}" for what, source in parts])
