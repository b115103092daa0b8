"""One plan over dates as the successor of another: whose work differs, and how diaries learn of it."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import compress, count
from typing import TypeVar

from clusterhire.analysis.dated.renaming import under_new_names
from clusterhire.analysis.shared.changes import changes_between
from clusterhire.analysis.shared.money import margin
from clusterhire.model.api import (
    Data,
    DatedAssignment,
    Event,
    Plan,
    Renaming,
    Totals,
    Work,
    dated_tasks,
    day_of,
    fold,
    history_day,
    ledger_for,
)

Row = TypeVar("Row", DatedAssignment, Event)
CANCELLED = "CANCELLED"


def as_successor(data: Data, earlier: Plan, plan: Plan, renamed: Sequence[Renaming] = ()) -> Plan:
    """With its `changes`, and with events that update those of the earlier plan."""
    events = tuple(events_of(data, earlier))  # before any renaming, since their ids come from the names
    before = under_new_names(replace(earlier, ledger=replace(ledger_for(data, earlier), events=events)), renamed)
    assert before.ledger is not None
    kept, signed = (
        sorted(plan.starts.keys() & before.ledger.earnings.keys()),
        set(compress(data.projects.names, data.dated.signed)),
    )
    stopping, going_on = (
        {one.project for one in dated_tasks(own) if one.end >= (history_day(plan) or "")} for own in (before, plan)
    )
    totals = Totals(earlier.profit, margin(earlier))
    was, now = _by_person(before), _by_person(plan)
    work = {name: Work(tuple(was[name]), tuple(now[name])) for name in {*was, *now} if _differ(was[name], now[name])}
    changes = replace(
        changes_between(before, plan),
        people={name: work[name] for name in sorted(name for name in work if name is not None)},
        open_seats=work.get(None),
        renamed=tuple(renamed),
        signed=tuple(name for name in kept if name in signed and not before.ledger.earnings[name].signed),
        stopped=tuple(name for name in kept if name in stopping and name not in going_on),
        totals_before=None if totals == Totals(plan.profit, margin(plan)) else totals,
    )
    ledger = replace(ledger_for(data, plan), events=())
    first = list(events_of(data, replace(plan, ledger=ledger)))
    away = {_key(task): task.leave_days for task in dated_tasks(plan)}
    other_leave = {_key(task) for task in dated_tasks(before) if away.get(_key(task)) != task.leave_days}
    pairs = zip(events, before.ledger.events, strict=True)
    reworded = {old.uid for old, new in pairs if old != new or new[3:] in other_leave}
    updated = list(_updated(before.ledger.events, first, reworded))
    return replace(plan, changes=changes, ledger=replace(ledger, events=_only_unusual(updated, first)))


def events_of(data: Data, plan: Plan) -> Iterator[Event]:
    """One for each task, and then those that were cancelled.

    A first plan's ids depend only on who does what, so that even two separate solves agree on most of them.
    """
    ledger, recorded, seen = ledger_for(data, plan), defaultdict(list), Counter[tuple[str, ...]]()
    for event in ledger.events:
        recorded[event.status == CANCELLED or event[3:]].append(event)
    for task in dated_tasks(plan):
        names, earning = (task.project, task.role, task.expert or ""), ledger.earnings.get(task.project)
        status = "CONFIRMED" if earning and earning.signed else "TENTATIVE"
        event = Event(_uid(names, seen[names]), 0, status, *names[:2], task.expert, task.start, task.end, task.load)
        seen[names] += 1
        yield own.pop(0) if (own := recorded[event[3:]]) else event
    yield from recorded[True]


def paired(before: Iterable[Row], after: Iterable[Row]) -> Iterator[tuple[Row | None, Row | None]]:
    """Tasks of one person in one role are the same task, the most alike first."""
    groups = defaultdict[object, tuple[list[Row], list[Row]]](lambda: ([], []))
    for side, rows in enumerate((before, after)):
        for row in rows:
            groups[row.project, fold(row.role), row.expert][side].append(row)
    for old, new in groups.values():
        while old and new:
            _, one, other = min((_distance(a, b), at, to) for at, a in enumerate(old) for to, b in enumerate(new))
            yield old.pop(one), new.pop(other)
        yield from ((row, None) for row in old)
        yield from ((None, row) for row in new)


def _distance(one: Row, other: Row) -> tuple[bool, int, bool]:
    apart = abs(day_of(one.start) - day_of(other.start)) + abs(day_of(one.end) - day_of(other.end))
    return one.start != other.start, apart, one.load != other.load


def _updated(before: Sequence[Event], after: list[Event], reworded: set[str]) -> Iterator[Event]:
    """An event that comes back takes up its old id."""
    cancelled = {event.uid: event for event in before if event.status == CANCELLED}
    used = {event.uid for event in before if event.status != CANCELLED}
    for old, new in paired((event for event in before if event.uid in used), after):
        if old and new:
            is_changed = old[2:] != new[2:] or old.uid in reworded
            yield new._replace(uid=old.uid, sequence=old.sequence + is_changed)
        elif old:
            yield old._replace(status=CANCELLED, sequence=old.sequence + 1)
        elif new:
            ids = (_uid((new.project, new.role, new.expert or ""), number) for number in count())
            used.add(uid := next(one for one in ids if one not in used))
            yield new._replace(uid=uid, sequence=cancelled.pop(uid).sequence + 1 if uid in cancelled else 0)
    yield from (old._replace(sequence=old.sequence + (old.uid in reworded)) for old in cancelled.values())


def _only_unusual(events: list[Event], usual: list[Event]) -> tuple[Event, ...]:
    """Two tasks may be just alike, and are then recorded together or not at all."""
    plain = set(usual)
    unusual = {event[3:] for event in events if event not in plain}
    return tuple(event for event in events if event[3:] in unusual)


def _key(task: DatedAssignment) -> tuple[object, ...]:
    """As the last fields of its event."""
    return task.project, task.role, task.expert, task.start, task.end, task.load


def _uid(names: tuple[str, ...], number: int) -> str:
    key = "\0".join((*names, str(number)) if number else names).encode(errors="replace")
    return f"{hashlib.sha256(key).hexdigest()[:32]}@clusterhire"


def _by_person(plan: Plan) -> dict[str | None, list[DatedAssignment]]:
    tasks = defaultdict(list)
    for task in dated_tasks(plan):
        tasks[task.expert].append(task)
    return tasks


def _differ(before: list[DatedAssignment], after: list[DatedAssignment]) -> bool:
    """A plan from an older release does not count days of leave."""
    if Counter(before) != Counter(after):
        return True
    away = {task: task.leave_days for task in after}
    return any(task.leave_days not in (None, away[task]) for task in before)
