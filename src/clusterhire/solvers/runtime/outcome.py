"""What an optimisation hands back."""

from typing import NamedTuple

from clusterhire.model.draft import Draft


class Outcome(NamedTuple):
    """The best plan that a solver found, if any, and what it proved."""

    draft: Draft | None
    proved: bool  # that the draft is best for what was asked; or, with none, that none exists
    stopped_by: str = "finished"
    optimal: bool = False  # proved for the plan's own value, with no other term
    profit_bound: float | None = None  # in cents
    value_bound: float | None = None
    richest: Draft | None = None  # the best plan if distance were free, where that is proved
    may_be_optimal: bool = True  # False while an aim that comes before value is not proved
