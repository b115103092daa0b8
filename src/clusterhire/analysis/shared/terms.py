"""The terms under which a proof or a ceiling holds."""

from collections import Counter

from clusterhire.model.api import ColumnRule, Constraints, Data, Plan, conditions
from clusterhire.words import count, listing

EXPECTED = "Every profit here is an expected one: the amount times its probability."


def with_conditions(constraints: Constraints) -> str:
    """Such as ", with Ada hired and Audit skipped", or nothing."""
    parts = conditions(constraints)
    return f", with {listing(parts)}" if parts else ""


def terms_of(data: Data, plan: Plan) -> str:
    spend = "at any spend" if plan.budget is None else "within this budget"
    return f"{spend}{under_rules(data, plan)}{with_conditions(plan.constraints)}"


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
