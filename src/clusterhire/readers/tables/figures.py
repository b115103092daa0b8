"""What was understood, in figures that a planner knows by heart and can check at a glance."""

from collections.abc import Iterator

import numpy as np

from clusterhire.model.calendar import CANDIDATE, CONTRACTOR, EVERYONE, STAFF, Calendar, in_batches
from clusterhire.model.problem import Data
from clusterhire.model.values import money
from clusterhire.model.workweek import iso
from clusterhire.words import amount, count, days, exactly, listing, people

_KINDS = {STAFF: ("member of staff", "staff"), CONTRACTOR: ("contractor", None), CANDIDATE: ("candidate", None)}


def figures_of(data: Data) -> dict[str, str]:
    """By label, for tables over dates. Days are working days within the horizon."""
    calendar = data.dated
    first, last = calendar.horizon
    roles, profit = calendar.roles, data.projects.profit
    parts = {"Signed": calendar.signed, "Bids": ~calendar.signed}
    return {
        "People": listing(list(_people(calendar))),
        "Booked": days(_days_booked(calendar)) if len(calendar.bookings.person) else "nothing",
        "Leave": _leave(calendar),
        "Demand": f"{days(round(float(calendar.effort @ roles.headcount)))} in {count(len(roles.names), 'role')}",
        **{
            label: f"{amount(money(profit[own].sum()))} in {count(int(own.sum()), 'project')}"
            if own.any()
            else "nothing"
            for label, own in parts.items()
        },
        "Horizon": f"{iso(first)} to {iso(last)}",
    }


def _people(calendar: Calendar) -> Iterator[str]:
    for kind, names in _KINDS.items():
        if len(shares := calendar.availability[calendar.kind == kind]):
            heads = count(len(shares), *names) if calendar.kind.any() else f"{people(len(shares))} paid by the day"
            yield f"{heads} ({exactly(round(float(shares.sum()), 1))} FTE)"


def _days_booked(calendar: Calendar) -> float:
    (first, last), spans, before = calendar.horizon, calendar.bookings, calendar.week.before
    lengths = before(np.minimum(spans.end, last) + 1) - before(np.maximum(spans.start, first))
    return float(np.maximum(lengths, 0) @ spans.load)


def _leave(calendar: Calendar) -> str:
    first, after = calendar.week.before(np.add(calendar.horizon, (0, 1)))
    holidays = calendar.away(np.array([EVERYONE]), first, after)[0]
    batches = in_batches(np.setdiff1d(calendar.leave.person, EVERYONE), after - first)
    own = np.concatenate(
        [np.zeros(0, np.int64), *((calendar.away(some, first, after) & ~holidays).sum(axis=1) for some in batches)]
    )
    parts = [f"{days(int(own.sum()))} for {people(int((own > 0).sum()))}"] if own.any() else []
    parts += [f"{count(int(holidays.sum()), 'day')} off for everyone"] if holidays.any() else []
    return listing(parts)
