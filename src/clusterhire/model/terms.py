"""The options that say how roles may be staffed: by an open seat, in parts, or across an absence."""

from dataclasses import dataclass


@dataclass(frozen=True)
class StaffingTerms:
    """Each field has the name of its option, and of its key in a plan. Money is not in cents."""

    open_rate: float | None = None  # for a day of an open seat; with it, any project may have one
    split: bool = False  # whether a role whose own cell is blank may be done in parts
    split_cost: float | None = None  # for each task of a role beyond its headcount
    cover_after: int | None = None  # the most working days in a row that a task's person may be away
