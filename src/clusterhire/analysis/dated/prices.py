"""What a team or a change would cost, by the diary. It only ranks proposals: figures come from the evaluator."""

from collections.abc import Iterable
from typing import NamedTuple

from clusterhire.analysis.dated.diary import Diary
from clusterhire.analysis.dated.seats import Change, Placed, Team
from clusterhire.arrays import ints
from clusterhire.model.api import OPEN, pay_for


class Price(NamedTuple):
    """In the order of a plan's aims, so that the least is the best. Money is in cents."""

    days_without_incumbent: float
    open_days: float  # 0 under an open rate, where they are only spend
    lost_value: int
    spend: int


def price_of(diary: Diary, team: Team, other_charges: int = 0) -> Price:
    """Of adding these tasks. Each is charged as a split: any two teams for the same seats differ only by theirs."""
    data, incumbents = diary.data, diary.data.dated.roles.incumbents
    pay, charges = _pay_and_charges(diary, team)
    spend = pay + _fees(diary, (who for _, who in team if who != OPEN and not diary.hired[who]))
    covered = [seat for seat, who in team if len(incumbents.row(seat.role)) and not diary.is_incumbent(seat.role, who)]
    unfilled = [seat for seat, who in team if who == OPEN and data.terms.open_rate is None]
    days = (round(sum(seat.effort(data) for seat in seats), 6) for seats in (covered, unfilled))
    return Price(next(days), next(days), charges + other_charges + (spend if diary.net else 0), spend)


def cost_of(diary: Diary, change: Change) -> int:
    """In cents: the profit that it loses, and the spend and the charges that it adds."""
    data, asked, after = diary.data, diary.primitives, diary.changed(change)
    cost = sum(_pay_and_charges(diary, change.added)) - sum(_pay_and_charges(diary, change.removed))
    cost += int(data.fee[after.hired].sum() - data.fee[diary.hired].sum())
    for project, slip in change.slips.items():
        cost += round(asked.slip_charge[project] * data.weight[project] * ((slip or 0) - diary.slip_of[project]))
        if slip is None:
            seats = data.dated.roles.headcount[data.dated.roles_of(project)].sum()
            cost += int(data.projects.profit[project] + pay_for(asked.split_charge, data.weight[project]) * seats)
    return cost


def _pay_and_charges(diary: Diary, team: Iterable[Placed]) -> tuple[int, int]:
    data, asked, pay, charges = diary.data, diary.primitives, 0, 0
    for seat, who in team:
        pay += int(pay_for(data.open_pay if who == OPEN else data.dated.day_pay[who], seat.paid_days(data)))
        charges += int(pay_for(asked.split_charge, data.weight[seat.project(data)]))
        if who != OPEN and asked.has_day_charges:
            charges += int(diary.charge(seat, ints([who]))[0])
    return pay, charges


def _fees(diary: Diary, people: Iterable[int]) -> int:
    return int(diary.data.fee[sorted(set(people))].sum())
