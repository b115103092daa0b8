"""The questions whose answers differ over dates, and the one place that chooses between the two kinds."""

from collections.abc import Iterator, Sequence
from typing import Protocol

from clusterhire.analysis.dated import answers as dated
from clusterhire.analysis.shared.account import Account
from clusterhire.analysis.shared.what_if import WhatIf
from clusterhire.analysis.undated import answers as undated


class Answers(Protocol):
    """What `undated.answers` and `dated.answers` both offer. `at_once` leaves out whatever takes a search."""

    def shortfalls(self, what_if: WhatIf, project: int | None = None) -> Account:
        """What is not staffed, and what incumbents lose: in the whole plan, or in one of its projects."""

    def about_taken(self, what_if: WhatIf, project: int) -> Account:
        """What there is to say of a chosen project, beside its profit and its people."""

    def why_not(self, what_if: WhatIf, project: int, at_once: bool) -> Account:
        """What keeps a project out, and what it would take to let it in."""

    def about_hire(self, what_if: WhatIf, expert: int, at_once: bool) -> Account:
        """What depends on them, who is closest to them, and who could stand in."""

    def about_outsider(self, what_if: WhatIf, expert: int, is_excluded: bool) -> Account:
        """What someone who is not in the plan would cost."""

    def supply(self, what_if: WhatIf) -> Account:
        """Which skills are scarce."""

    def reasons_left_out(self, what_if: WhatIf, projects: Sequence[int], hide_pay: bool) -> Iterator[str]:
        """A short reason for each of these projects. Only the first of a great many are costed."""

    def why_empty(self, what_if: WhatIf) -> list[str]:
        """For a plan with no project."""

    def without_stand_in(self, what_if: WhatIf) -> list[str]:
        """The hires whom nobody could replace."""

    def time_used(self, what_if: WhatIf, period: tuple[int, int] | None) -> float | None:
        """The share of the hires' time that is taken, if there is any to take."""


def answers_for(what_if: WhatIf) -> Answers:
    if what_if.plan.calendar is None:
        return undated
    return dated
