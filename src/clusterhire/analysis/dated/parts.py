"""Filling one seat with those who are free: by one person, or where its role may be split, in parts."""

from collections import Counter
from collections.abc import Iterator
from functools import partial

import numpy as np

from clusterhire.analysis.dated.diary import Diary, running_totals
from clusterhire.analysis.dated.prices import price_of
from clusterhire.analysis.dated.seats import Change, Seat, Team
from clusterhire.arrays import Flags, Ints, ints
from clusterhire.model.api import OPEN, WHOLE, Data, DatedAssignment, day_of, in_batches

# In cents a day, so that one number orders parts as a plan's aims do.
_WITHOUT_INCUMBENT, _UNFILLED = 1e13, 1e10
_WEIGHT_OF_SPEND_IN_A_TIE = 1e-3


def is_a_part(data: Data, task: DatedAssignment) -> bool:
    """Whether it is less than one head of its role from start to end."""
    role = data.dated.role_named(data.projects.directory.index(task.project), task.role)
    days = data.dated.week.before(day_of(task.end) + 1) - data.dated.week.before(day_of(task.start))
    return role is not None and bool(task.load * days < data.dated.effort[role] * (1 - 1e-6))


def week_edges(diary: Diary, seat: Seat) -> Ints:
    """The days on which a part of the seat may begin or end, counted from its first."""
    days = np.arange(seat.first + 1, seat.after)
    return ints([seat.first, *days[diary.data.dated.week.place_in_week(days) == 0], seat.after]) - seat.first


def halves_on_offer(diary: Diary, seat: Seat) -> Ints:
    """By week of the seat: the most halves that the free could carry, in parts of any length. No team can beat it."""
    edges, people = week_edges(diary, seat), diary.allowed_for(seat.role)
    weeks, offer = np.arange(len(edges) - 1), np.zeros((len(people), len(edges) - 1), np.int64)
    for halves in (1, WHOLE) if diary.data.dated.roles.can_be_halved[seat.role] else (WHOLE,):
        for some, fits in _parts_that_fit(diary, seat._replace(halves=halves), edges):
            furthest = np.maximum.accumulate((fits * np.arange(len(edges))).max(axis=2), axis=1)
            rows = np.searchsorted(people, some)
            offer[rows] = np.where(furthest[:, :-1] > weeks, halves, offer[rows])
    return ints(offer.sum(axis=0))


def filled(diary: Diary, seat: Seat, may_be_open: bool = False, may_split: bool | None = None) -> Team | None:
    """The best way found to fill an empty seat. `may_split` overrules what the tables say of its role."""
    free = diary.free_for(seat).tolist()
    first_choices = [*[one for one in free if diary.is_incumbent(seat.role, one)][:1], *free[:1]]
    teams = [[(seat, person)] for person in (*first_choices, OPEN)]
    if diary.data.may_split[seat.role] if may_split is None else may_split:
        price = min(price_of(diary, team) for team in teams)
        if any(price[:2]) or price.lost_value > 2 * diary.primitives.split_charge or not free:
            teams += _in_parts(diary, seat)
    allowed = [team for team in teams if may_be_open or all(person != OPEN for _, person in team)]
    return min(allowed, key=partial(price_of, diary), default=None)


def _in_parts(diary: Diary, seat: Seat) -> Iterator[Team]:
    """Handed over; then with its open weeks shared; then shared throughout."""
    yield (handed_over := _lane(diary, seat))
    if seat.halves != WHOLE or not diary.data.dated.roles.can_be_halved[seat.role]:
        return
    staffed = [task for task in handed_over if task[1] != OPEN]
    if staffed and (holes := [part for part, person in handed_over if person == OPEN]):
        others = diary.changed(Change(added=staffed))
        yield staffed + [task for hole in holes for task in _shared(others, hole)]
    yield _shared(diary, seat)


def _shared(diary: Diary, seat: Seat) -> Team:
    first = _lane(diary, seat._replace(halves=1))
    both = Counter(first + _lane(diary.changed(Change(added=first)), seat._replace(halves=1)))
    return [(part._replace(halves=halves), person) for (part, person), halves in both.items()]


def _lane(diary: Diary, seat: Seat) -> Team:
    """The cheapest parts at the seat's load that follow each other through it, as a shortest path. Any may be open."""
    data, edges, incumbents = diary.data, week_edges(diary, seat), diary.data.dated.roles.incumbents.row(seat.role)
    effort = seat.load(data) * (edges[None, :] - edges[:, None])  # by first and last edge
    weight, outsider = 1 if diary.net else _WEIGHT_OF_SPEND_IN_A_TIE, _WITHOUT_INCUMBENT if len(incumbents) else 0
    price = effort * (outsider + (_UNFILLED if data.terms.open_rate is None else weight * data.open_pay))
    holder = np.full(price.shape, OPEN)
    for people, fits in _parts_that_fit(diary, seat, edges):
        daily = weight * data.dated.day_pay[people] + diary.primitives.day_charge(seat.role, people)
        daily += outsider * ~np.isin(people, incumbents)
        fee = weight * data.fee[people] * ~diary.hired[people]
        prices = np.where(fits, daily[:, None, None] * effort + fee[:, None, None], np.inf)
        least = prices.min(axis=0)
        holder, price = np.where(least <= price, people[prices.argmin(axis=0)], holder), np.minimum(least, price)
    total, before = np.zeros(len(edges)), [0] * len(edges)
    for end in range(1, len(edges)):
        options = total[:end] + price[:end, end] + diary.primitives.split_charge + 2  # of equals, the fewest parts
        total[end], before[end] = options.min(), int(options.argmin())
    team, end = Team(), len(edges) - 1
    while end:
        begin = before[end]
        part = seat._replace(first=seat.first + int(edges[begin]), after=seat.first + int(edges[end]))
        team.insert(0, (part, int(holder[begin, end])))
        end = begin
    return team


def _parts_that_fit(diary: Diary, seat: Seat, edges: Ints) -> Iterator[tuple[Ints, Flags]]:
    """Some people at a time, and by each of them, first edge and last edge: whether they could take that part."""
    begin, end = np.triu_indices(len(edges), 1)
    for people in in_batches(diary.allowed_for(seat.role), len(edges) ** 2):
        days = diary.days(people, seat)
        lacking = running_totals(~diary.has_time(people, seat, days))[:, edges]
        if len(rows := np.flatnonzero((np.diff(lacking) == 0).any(axis=1))):
            fits = np.zeros((len(rows), len(edges), len(edges)), bool)
            is_present = diary.is_present(days.away[rows], edges[begin], edges[end])
            fits[:, begin, end] = is_present & (lacking[rows][:, end] == lacking[rows][:, begin])
            yield people[rows], fits
