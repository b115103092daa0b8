"""Cuts time into periods, and finds who has the time for each slot."""

from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Array, Flags, Floats, Ints, Ragged, ints, offsets
from clusterhire.model.calendar import STAFF, Calendar, in_batches, summed_by_day, ticks
from clusterhire.solvers.dated.instance.arrays import NOBODY, Absences


class Slots(NamedTuple):
    """What the tables of time are made for. The fields are those of `DatedInstance`."""

    origin: int
    first_day: Ints
    after_day: Ints
    starts: Ragged
    share: Floats
    may_split: Flags
    runs_on: Ints  # as in `Absences`

    @property
    def days(self) -> int:
        return int(self.after_day.max(initial=1))

    def cuts(self, days_a_week: int) -> Ints:
        """The days inside a slot on which a part may begin."""
        split = np.repeat(self.may_split, self.starts.sizes())
        inside = summed_by_day(1, 0, self.days, ints(0), self.first_day[split] + 1, self.after_day[split], 1)[0]
        return np.flatnonzero(inside[::days_a_week]) * days_a_week

    def edges(self, days_a_week: int) -> Ints:
        """The days on which a task may begin or end."""
        if not len(self.first_day):
            return ints([0, 1])
        return np.unique(np.concatenate((self.first_day, self.after_day, self.cuts(days_a_week))))

    def columns(self, days_a_week: int, has_staff: bool) -> int:
        """How wide the widest table by person is."""
        return self.days if has_staff or self.may_split.any() else len(self.edges(days_a_week))


class TimeTables(NamedTuple):
    """These are fields of `DatedInstance` too."""

    period_at: Array
    free: Array
    able: Flags
    absences: Absences


def time_tables(
    calendar: Calendar, slots: Slots, people: Ragged, open_person: int, most_in_a_row: int | None
) -> TimeTables:
    everyone, edges, starts = np.arange(len(calendar.rate)), slots.edges(len(calendar.week)), slots.starts
    rows, span = len(everyone) + (open_person != NOBODY), (slots.origin, slots.origin + slots.days)
    first, after = np.searchsorted(edges, slots.first_day), np.searchsorted(edges, slots.after_day)
    able_start, slot_count = offsets(np.repeat(people.sizes(), starts.sizes())), starts.sizes()
    free, able = np.zeros((rows, len(edges) - 1), np.int32), np.ones(able_start[-1], bool)
    kept_days = (slots.days + 1) * bool(slots.may_split.any() or (calendar.kind == STAFF).any())
    away, too_long = np.zeros((2, rows, kept_days), np.int16)
    kept = Absences(away, too_long, min(most_in_a_row or slots.days, slots.days), slots.runs_on)
    pairs, pair_role = Ragged.grouped(people.items, np.arange(len(people.items)), rows), people.owners()
    load = ticks(slots.share)
    for some in in_batches(everyone, max(slots.days, 4 * len(able) // len(everyone))):
        free[some] = np.minimum.reduceat(calendar.free(some, *span), edges[:-1], axis=1)
        absences = _absences(calendar.away(some, *span), kept.most_in_a_row, kept.runs_on - (0, some[0], 0, 0))
        kept.away[some], kept.too_long[some] = absences.away[:, :kept_days], absences.too_long[:, :kept_days]
        pair = pairs.items[pairs.start[some[0]] : pairs.start[some[-1] + 1]]
        role, row = pair_role[pair], people.items[pair] - some[0]
        slot = starts.positions(role)
        rank, row, needed = (np.repeat(one, slot_count[role]) for one in (pair - people.start[role], row, load[role]))
        room = least_between(free[some], row, first[slot], after[slot])
        is_present = absences.allow(
            np.repeat(role, slot_count[role]), row, slots.first_day[slot], slots.after_day[slot]
        )
        able[able_start[slot] + rank] = (room >= needed) & is_present
    cuts = np.searchsorted(edges, slots.cuts(len(calendar.week)))
    free, period = _without_idle_periods(free, np.append(first, cuts), np.append(after, cuts))
    period_at = period[np.searchsorted(edges, np.arange(slots.days + 1))].astype(np.int32)
    return TimeTables(period_at, free, able, kept)


def _absences(is_away: Flags, most_in_a_row: int, runs_on: Ints) -> Absences:
    away = np.pad(np.cumsum(is_away, axis=1, dtype=np.int16), ((0, 0), (1, 0)))
    too_long, run = np.zeros_like(away), most_in_a_row + 1
    too_long[:, run:] = np.cumsum(away[:, run:] - away[:, :-run] == run, axis=1)
    return Absences(away, too_long, most_in_a_row, runs_on)


def least_between(table: Array, row: Ints, first: Ints, after: Ints) -> Array:
    """For each span of columns, none of which is empty. Two windows, of a power of two columns each, cover any span."""
    level = np.frexp(after - first)[1] - 1
    top = int(level.max(initial=0))
    least = np.repeat(table[None], top + 1, axis=0)
    for power in range(top):
        least[power + 1, :, : -(1 << power)] = np.minimum(
            least[power, :, : -(1 << power)], least[power, :, 1 << power :]
        )
    return np.asarray(np.minimum(least[level, row, first], least[level, row, after - (1 << level)]))


def _without_idle_periods(free: Array, first: Ints, after: Ints) -> tuple[Array, Ints]:
    """Drop each period whose tasks all go on into a neighbour, in which nobody has more time.

    Also returns the new number of each old edge between periods.
    """
    period = np.arange(free.shape[1] + 1)
    for forward in (True, False):
        keep, step = np.zeros(free.shape[1], bool), np.diff(free, axis=1)
        if forward:
            keep[period[after] - 1], keep[-1] = True, True
            keep[:-1] |= (step > 0).any(axis=0)
        else:
            keep[period[first]], keep[0] = True, True
            keep[1:] |= (step < 0).any(axis=0)
        free, period = np.ascontiguousarray(free[:, keep]), offsets(keep)[period]
    return free, period
