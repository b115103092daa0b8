"""The terms under which a proof or a ceiling holds."""

from clusterhire.model.api import Constraints, Plan, begun_under
from clusterhire.words import amount, figure, listing


def conditions(rules: Constraints, most: int = 3) -> list[str]:
    """`most` is how many pins of one kind are spelt out."""
    named = {"hired": rules.hire, "excluded": rules.exclude, "required": rules.require, "skipped": rules.skip}
    parts = [f"{listing(names, most)} {state}" for state, names in named.items() if names]
    begun = begun_under(rules)
    starts = [f"{project} starting on {day}" for project, day in rules.starts if project not in begun]
    tasks = [f"{person} as {role} on {project}" for project, role, person in rules.tasks if project not in begun]
    parts += [listing(pins, most) for pins in (starts, tasks) if pins]
    if rules.min_profit is not None:
        parts.append(f"a profit of at least {amount(rules.min_profit)}")
    if rules.max_communication is not None:
        parts.append(f"a communication cost of at most {figure(rules.max_communication)}")
    if rules.as_of is not None:
        parts.append(f"all that has begun by {rules.as_of} left alone")
    return parts


EXPECTED = "Every profit here is an expected one: the amount times its probability."


def with_conditions(rules: Constraints) -> str:
    """Such as ", with Ada hired and Audit skipped", or nothing."""
    parts = conditions(rules)
    return f", with {listing(parts)}" if parts else ""


def terms_of(plan: Plan) -> str:
    return f"{'at any spend' if plan.budget is None else 'within this budget'}{with_conditions(plan.constraints)}"


def exclusions(plan: Plan) -> str:
    """For an answer that sets aside the budget and every pin, except who is excluded."""
    return with_conditions(Constraints(exclude=plan.constraints.exclude))
