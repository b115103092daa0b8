"""`Rollout after Assessment`, with an optional gap in weeks"""

import re
from collections.abc import Iterator, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import Self

from clusterhire.errors import BadValueError, quoted
from clusterhire.messages import Message
from clusterhire.model import values
from clusterhire.model.primitives import Primitives
from clusterhire.model.problem import Data
from clusterhire.model.rule import PlanView
from clusterhire.model.table_rule import RowRule
from clusterhire.model.workweek import day_of
from clusterhire.words import amount, listing

_MOST_WEEKS = 52 * 50


class After(RowRule):
    """It compares the projects' own starts and ends, and not those of their roles."""

    word = "after"
    meaning = "If both are taken, the subject starts after the object has ended, and the amount in weeks has passed."
    subject_kind = "project"
    amount_is = "weeks"

    @classmethod
    def checked_amount(cls, cell: object) -> float:
        text = re.sub(r"(?<=\d) ?(w|wks?|weeks?)$", "", values.fold(values.name_text(cell)))
        if not re.fullmatch(r"\d*\.?\d*", text) or text == "." or float(text or 0) > _MOST_WEEKS:
            fix = f"Give a number from 0 to {_MOST_WEEKS:,}, or leave it blank for no gap."
            raise BadValueError("bad-weeks", f"{quoted(cell)} is not a gap in weeks. {fix}")
        return float(text or 0)

    @classmethod
    def faults_among(cls, rules: Sequence[Self]) -> Iterator[Message]:
        stated_by = {(a, b): rule for rule in rules for a in rule.subject.names for b in rule.object.names if a != b}
        order = TopologicalSorter[str]()
        for name, earlier in stated_by:
            order.add(name, earlier)
        try:
            order.prepare()
        except CycleError as error:
            circle = error.args[1][::-1]
            rows = {rule.place.row or 0: rule for rule in map(stated_by.__getitem__, pairwise(circle))}
            shown = circle if len(circle) <= 8 else [*circle[:6], "...", circle[-1]]
            where = f"rows {listing(list(map(str, sorted(rows))))}" if len(rows) > 1 else "this row"
            text = f"No order can meet {where}: {' after '.join(shown)}. Delete or correct one of these steps."
            yield rows[max(rows)].at_its_row("circle-of-after", text)

    @property
    def words(self) -> str:
        gap = f", with a gap of {amount(self.amount)} {'week' if self.amount == 1 else 'weeks'}" if self.amount else ""
        return f"{self.subject.text} after {self.object.text}{gap}"

    def impose(self, data: Data, primitives: Primitives) -> None:
        start, end, gap = data.dated.start, data.dated.end, int(7 * self.amount)
        primitives.lags += ((a, b, int(end[b] + gap - start[a]) // 7 + 1) for a, b in self.project_pairs(data))

    def violations(self, view: PlanView) -> Iterator[Message]:
        for name, other in view.taken_together(self.subject.names, self.object.names):
            start, end = view.plan.starts[name], view.end_of(other)
            if day_of(start) - day_of(end) <= 7 * self.amount and self.binds(view.data, name, other):
                gap = f", and {amount(self.amount)} more weeks" if self.amount else ""
                text = f"{name} starts on {start}, but must wait until {other} has ended, on {end}{gap}."
                yield self.violation(text, name, other)
