"""Follows people and projects from an earlier plan to today's tables, through a change of name."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from clusterhire.errors import InputError, quoted
from clusterhire.messages import Message, Remedy, Subject
from clusterhire.model.api import (
    Data,
    DatedAssignment,
    DatedStaffing,
    Directory,
    Event,
    Kind,
    Plan,
    Renaming,
    as_list,
    dated_tasks,
    day_of,
    fold,
    iso,
    ledger_for,
    with_leave,
)

Renamed = Mapping[str, str | None] | Iterable[str] | None  # nothing for a new name says that it is gone
_Row = TypeVar("_Row", DatedAssignment, Event)
_Names = Mapping[str, str]
_ALIKE = 0.75


def renamings(data: Data, plan: Plan, day: str | None, renamed: Renamed) -> tuple[Renaming, ...]:
    """By the user's word, then by id, then by spelling. Raises InputError where work may be under a new name."""
    ledger, found, questions = ledger_for(data, plan), list[Renaming](), list[Message]()
    told = _told(data, renamed, {*ledger.experts, *ledger.projects, *plan.hired, *plan.projects})
    kinds: tuple[tuple[Kind, Directory, _Names, Iterable[str]], ...] = (
        ("expert", data.experts.directory, ledger.experts, (*plan.hired, *plan.constraints.exclude)),
        ("project", data.projects.directory, ledger.projects, (*plan.projects, *plan.constraints.skip)),
    )
    for kind, directory, known, in_plan in kinds:
        by_id, now = {code: name for name, code in data.ids.get(kind, {}).items()}, dict[str, str | None]()
        for name in dict.fromkeys((*known, *in_plan)):
            at = directory.find(told.get(name, by_id.get(known.get(name, ""), name)) or "")
            now[name] = None if at is None else directory.names[at]
        heirs = {new for name, new in now.items() if new and new != name}
        now |= {name: f"{name} (earlier)" for name, new in now.items() if name in heirs and new in (name, None)}
        found += [Renaming(kind, name, new) for name, new in now.items() if new and new != name]
        fresh = [name for name in directory.names if name not in set(now.values())] if None in now.values() else []
        for name in (name for name, new in now.items() if new is None and name not in told):
            others = [new for new in fresh if not (known.get(name) and data.ids.get(kind, {}).get(new))]
            questions += _doubts(data, plan, day, Subject(kind, name), others) if day else ()
    if questions:
        raise InputError(questions)
    return tuple(found)


def _told(data: Data, renamed: Renamed, known: set[str]) -> dict[str, str | None]:
    def split(text: str) -> tuple[str, str]:
        """A name may itself hold an equals sign."""
        ways = [(text[: sign.start()].strip(), text[sign.end() :].strip()) for sign in re.finditer("=", text)]
        if not ways:
            usage = " takes an old name and a new one, as in ", Remedy("renamed", '"Audit=Audit 2027"'), "."
            raise InputError(Message("bad-renaming", Remedy("renamed"), *usage))
        return max(ways, key=lambda way: way[0] in known)

    earlier, told = Directory(sorted(known), "person or project in the earlier plan"), dict[str, str | None]()
    today = Directory([*data.experts.names, *data.projects.names], "person or project in the tables")
    for old, new in renamed.items() if isinstance(renamed, Mapping) else map(split, as_list(renamed)):
        told[earlier.names[earlier.index(old)]] = today.names[today.index(new)] if new else None
    return told


def _doubts(data: Data, plan: Plan, day: str, gone: Subject, fresh: list[str]) -> Iterator[Message]:
    """Asking about every leaver would stop every Monday, so a newcomer must be plainly like them."""
    tasks = [task for task in dated_tasks(plan) if getattr(task, gone.kind) == gone.name]
    if not any(task.end >= day for task in tasks):
        return
    began = min(task.start for task in tasks)
    if gone.kind == "project":
        likely = [new for new in fresh if began < day and _could_be_project(data, new, gone.name, tasks, day)]
    else:
        likely = [new for new in fresh if _are_alike(gone.name, new) and _could_be_person(data, new, tasks, began)]
    if likely:
        likely.sort(key=lambda new: not _are_alike(gone.name, new))
        what, ended = ("is under way", "it has stopped") if gone.kind == "project" else ("has work", "they have left")
        text = f"{gone.name} {what} in the earlier plan, but is not in the tables. "
        text += f"If the name is now {quoted(likely[0])}, add "
        same = Remedy.of("renamed", f"{gone.name}={likely[0]}", label=f"It is now called {likely[0]}")
        other = Remedy.of("renamed", f"{gone.name}=", label=ended.capitalize())
        yield Message("perhaps-renamed", text, same, f". If {ended}, add ", other, ".", subjects=(gone,))


def _could_be_project(data: Data, name: str, old: str, tasks: list[DatedAssignment], day: str) -> bool:
    calendar, at = data.dated, data.projects.directory.exact[name]
    has_its_roles = any(calendar.role_named(at, task.role) is not None for task in tasks)
    is_running = iso(calendar.begins[at]) < day <= iso(calendar.ends[at] + 7 * calendar.most_slip[at])
    return (is_running and has_its_roles) or (_are_alike(old, name) and (is_running or has_its_roles))


def _could_be_person(data: Data, name: str, tasks: list[DatedAssignment], since: str) -> bool:
    staffing, person, projects = DatedStaffing(data), data.experts.directory.exact[name], data.projects.directory.exact
    roles = [staffing.need_named(projects[task.project], task.role) for task in tasks if task.project in projects]
    was_there = data.dated.joins[person] <= day_of(since)
    return bool(was_there) and all(staffing.can_fill(person, role) for role in roles if role is not None)


def _are_alike(one: str, other: str) -> bool:
    """Names that are numbered differently are not."""
    from rapidfuzz.distance import JaroWinkler

    numbers = [re.findall(r"\d+", name) for name in (one, other)]
    words = [set(re.findall(r"[^\W\d_]{2,}", fold(name))) for name in (one, other)]
    is_near = bool(words[0] & words[1]) or JaroWinkler.similarity(fold(one), fold(other)) >= _ALIKE
    return is_near and (numbers[0] == numbers[1] or not all(numbers))


def under_new_names(plan: Plan, changed: Iterable[Renaming]) -> Plan:
    people, work = ({one.before: one.after for one in changed if one.kind == kind} for kind in ("expert", "project"))
    if not (people or work):
        return plan

    def row(one: _Row) -> _Row:
        return one._replace(project=work.get(one.project, one.project), expert=people.get(one.expert or "", one.expert))

    def pin(cells: tuple[Any, ...]) -> Any:
        return work.get(cells[0], cells[0]), cells[1], *_listed(people, cells[2:3]), *cells[3:]

    pins, ledger = plan.constraints, plan.ledger
    lists = {"hire": people, "exclude": people, "require": work, "skip": work}
    renamed: dict[str, Any] = {
        kind: tuple(sorted(_listed(names, getattr(pins, kind)))) for kind, names in lists.items()
    }
    renamed |= {kind: tuple(map(pin, getattr(pins, kind))) for kind in ("starts", "tasks", "parts")}
    if ledger is not None:
        keys = {"experts": people, "projects": work, "earnings": work, "rates": people, "fees": people}
        keyed: dict[str, Any] = {key: _keyed(names, getattr(ledger, key)) for key, names in keys.items()}
        ledger = replace(ledger, **keyed, events=tuple(map(row, ledger.events)))
    return replace(
        plan,
        hired=_listed(people, plan.hired),
        projects=_listed(work, plan.projects),
        starts=_keyed(work, plan.starts),
        assignments=tuple(with_leave(row(task), task.leave_days) for task in dated_tasks(plan)),
        constraints=replace(pins, **renamed),
        ledger=ledger,
    )


def _listed(names: _Names, old: Iterable[str]) -> tuple[str, ...]:
    return tuple(names.get(name, name) for name in old)


def _keyed(names: _Names, old: Mapping[str, Any]) -> dict[str, Any]:
    return {names.get(name, name): value for name, value in old.items()}
