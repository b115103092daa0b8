"""A request's tables and pins from a day on, and what its user should be told of that."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from clusterhire.messages import Message, Remedy, Subject
from clusterhire.model.history import History
from clusterhire.model.past import slip_so_far
from clusterhire.model.plan import Constraints, Plan, dated_tasks
from clusterhire.model.problem import Data
from clusterhire.model.remaining import remaining
from clusterhire.model.rules import checked_constraints, primitives_of
from clusterhire.model.rules.as_of import AsOf
from clusterhire.model.rules.assign_part import AssignPart
from clusterhire.model.workweek import day_of, iso
from clusterhire.words import amount, count, listing


def from_day_on(
    tables: Data, options: Mapping[str, Any], earlier: Plan | None
) -> tuple[Data, Constraints, list[Message]]:
    """A pin on what is history is not applied."""
    given = checked_constraints(tables, {**options, AssignPart.option: None})
    data = remaining(tables, given.as_of or "", earlier, given)
    history, project = data.history, data.projects.directory.exact
    assert history is not None
    begun = dict(history.starts)
    late = [(name, name) for name, day in given.starts if begun.get(name, day) != day]
    over = [pin for pin in given.tasks if data.dated.role_named(project[pin[0]], pin[1]) is None]
    late += [(name, f"{role} on {name}") for name, role, _ in over]
    constraints = replace(
        given,
        starts=tuple(pin for pin in given.starts if pin[0] not in begun),
        tasks=tuple(pin for pin in given.tasks if pin not in over),
        parts=AssignPart.checked(data, options.get(AssignPart.option)),
    )
    warnings = [_about(name, "pin-overruled", f"{work} has begun, so its pin is not applied.") for name, work in late]
    if earlier is None:
        return data, constraints, [*warnings, *_left_out(data, history), *_waived(history)]
    return (
        data,
        constraints,
        [
            *warnings,
            *_stopped_or_moved(tables, history, earlier),
            *_begun_unawares(tables, history, earlier),
            *_waived(history),
        ],
    )


def work_under_way(data: Data) -> list[Message]:
    """For a request with no `as_of`, whose tables give a first day that signed work began before."""
    if data.calendar is None or (day := data.calendar.settings.first_day) is None:
        return []
    if not (number := int((data.calendar.signed & (data.calendar.begins < day_of(day))).sum())):
        return []
    text = f"{count(number, 'signed project')} began before {day}, so those days are staffed and paid for too. "
    return [Message("work-under-way", text, "To leave them out, plan from that day: ", Remedy("as-of", day), ".")]


def _left_out(data: Data, history: History) -> Iterator[Message]:
    asked = primitives_of(data, [AsOf(history.day, frozenset())])
    too_late = (asked.first_slip > asked.last_slip).nonzero()[0].tolist()
    gone = [at for at in too_late if data.projects.names[at] not in history.closed]
    is_over = {at: iso(history.calendar.ends[at]) < history.first_day for at in gone}
    for wanted, why in ((True, "over by"), (False, "unsigned and due to start before")):
        if names := [data.projects.names[at] for at in gone if is_over[at] == wanted]:
            text = f"Left out, as {why} {history.day}: {listing(names)}."
            yield Message("left-out-by-then", text, subjects=tuple(Subject("project", name) for name in names))


def _stopped_or_moved(tables: Data, history: History, earlier: Plan) -> Iterator[Message]:
    running = {task.project for task in dated_tasks(earlier) if history.is_ahead(task)}
    for name, start in history.starts:
        at = tables.projects.directory.exact.get(name)
        if name in history.closed and name in running:
            why = "it is lost, or no longer in the tables" if at is None else "it is skipped"
            earned = amount(history.ledger.earnings[name].revenue)
            kept = f"Its work so far stays, and earns {earned} for that share of its days."
            fix = (" If it has a new name, give ", Remedy.of("renamed", f"{name}=NEW NAME"), ".") if at is None else ()
            yield _about(name, "begun-but-dropped", f"{name} has begun, but stops, since {why}. {kept}", *fix)
        elif at is not None and name in running and earlier.tables != history.digest:
            now = iso(tables.dated.start[at] + 7 * slip_so_far(tables, at, start))
            if now != start and max(now, start) >= (earlier.constraints.as_of or ""):
                yield _about(name, "begun-but-moved", f"{name} began on {start}, but the tables now start it on {now}.")


def _begun_unawares(tables: Data, history: History, earlier: Plan) -> Iterator[Message]:
    """A firm that marks no project as signed is not asked about each one that begins."""
    project, signed = tables.projects.directory.exact, tables.dated.signed
    names = [name for name, _ in history.starts if name not in history.closed]
    if late := [name for name in names if earlier.starts.get(name, history.day) >= history.first_day]:
        text = f"Signed and under way, with nobody on record before {history.day}: {listing(late)}."
        yield Message("begun-unplanned", text)
    known = earlier.ledger.earnings if earlier.ledger and signed.any() else {}
    if bids := [name for name in names if name in known and not (known[name].signed or signed[project[name]])]:
        text = f"Not signed, but begun by the earlier plan, and so now counted as signed: {listing(bids)}."
        yield Message("begun-unsigned", text)


def _waived(history: History) -> Iterator[Message]:
    if links := [f"{a} {word} {b}" for word, a, b in sorted(history.waived)]:
        text = f"Events have overtaken {count(len(links), 'link')} between projects, no longer held: {listing(links)}."
        yield Message("rules-overtaken", text)


def _about(project: str, code: str, *parts: str | Remedy) -> Message:
    return Message(code, *parts, subjects=(Subject("project", project),))
