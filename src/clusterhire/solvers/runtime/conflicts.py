"""Finds a small set of rules that is to blame when they cannot all be met."""

from collections.abc import Callable
from typing import TypeVar

from clusterhire.solvers.runtime.outcome import Outcome

Rule = TypeVar("Rule")


def narrowed(
    rules: list[Rule], proved: bool, attempt: Callable[[list[Rule]], Outcome], should_stop: Callable[[], bool]
) -> tuple[list[Rule], bool]:
    """A deletion filter: drop rules, many at a time and then singly, for as long as the rest still have no plan.

    A proved conflict is never given up for an unproved one. Returns the rules that are left, and whether they are
    proved to conflict.
    """
    size = len(rules)
    while size > 1:
        size, at = (size + 1) // 2, 0
        while at < len(rules) and not should_stop():
            fewer = rules[:at] + rules[at + size :]
            outcome = attempt(fewer)
            if outcome.draft is None and (outcome.proved or not (proved or should_stop())):
                rules, proved = fewer, outcome.proved
            else:
                at += size
    return rules, proved
