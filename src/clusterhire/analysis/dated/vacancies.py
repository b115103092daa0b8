"""Vacancies that a plan opens only because open days come before money."""

from dataclasses import dataclass

from clusterhire.analysis.dated.diary import Diary, diary_of
from clusterhire.analysis.dated.making_room import dropped, may_lose, refilled
from clusterhire.analysis.dated.seats import Change
from clusterhire.analysis.dated.side_plans import checks_allowed, money_after
from clusterhire.analysis.shared.what_if import WhatIf
from clusterhire.messages import Message, Remedy, Subject
from clusterhire.model.api import CANDIDATE, money
from clusterhire.words import amount, days


@dataclass(frozen=True)
class DearVacancy:
    """Without them so many more days are open, and `cost` is saved: their pay, less the bids that need them."""

    name: str
    days: float
    cost: float
    cost_a_day: float

    @property
    def message(self) -> Message:
        text = (
            f"Recruiting {self.name} closes {days(self.days)} of signed work, and costs {amount(self.cost)} more than "
            f"it brings in: {amount(self.cost_a_day)} a day. To leave such a seat open and buy the days in, give "
        )
        return Message("dear-vacancy", text, Remedy("open-rate"), ".", subjects=(Subject("expert", self.name),))


def dear_vacancies(what_if: WhatIf) -> list[DearVacancy]:
    """Those for which a day that is closed costs more than anyone's day rate. The dearest come first."""
    data, plan, found = what_if.data, what_if.plan, []
    if plan.open_rate is not None or not data.dated.signed.any():
        return []
    hired = what_if.draft.hired
    candidates = hired[(data.dated.kind[hired] == CANDIDATE) & ~what_if.primitives.must_hire[hired]]
    for person in candidates[: checks_allowed(what_if)].tolist():
        if (change := _without(diary_of(what_if), person)) is None:
            continue
        other = money_after(what_if, change)
        opened = round(other.open_days - plan.open_days, 2)
        cost = round(
            other.profit - plan.profit + plan.spend - other.spend + (plan.charges or 0) - (other.charges or 0), 2
        )
        if opened > 0 and cost / opened > money(data.dated.rate.max()):
            found.append(DearVacancy(data.experts.names[person], opened, cost, round(cost / opened)))
    return sorted(found, key=lambda one: -one.cost_a_day)


def _without(diary: Diary, person: int) -> Change | None:
    """Whoever is free takes their tasks. Failing that a bid is dropped, and a seat of signed work is left open."""
    data, tasks = diary.data, diary.tasks_of(person)
    is_signed = {task: bool(data.dated.signed[task[0].project(data)]) for task in tasks}
    if not any(is_signed.values()) or not all(may_lose(diary, task) for task in tasks):
        return None
    diary, change = diary.without(person), Change(removed=tasks)
    for task in sorted(tasks, key=is_signed.__getitem__):
        now, project = diary.changed(change), task[0].project(data)
        if project in now.slip_of:
            if (step := refilled(now, [task], is_signed[task]) or dropped(now, project)) is None:
                return None
            change += step
    return change
