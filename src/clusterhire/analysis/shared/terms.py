"""The terms under which a proof or a ceiling holds."""

from clusterhire.model.api import Constraints, Plan, conditions
from clusterhire.words import listing

EXPECTED = "Every profit here is an expected one: the amount times its probability."


def with_conditions(constraints: Constraints) -> str:
    """Such as ", with Ada hired and Audit skipped", or nothing."""
    parts = conditions(constraints)
    return f", with {listing(parts)}" if parts else ""


def terms_of(plan: Plan) -> str:
    return f"{'at any spend' if plan.budget is None else 'within this budget'}{with_conditions(plan.constraints)}"
