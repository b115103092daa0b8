"""A caller's pins of a start or a task, checked against the tables."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from clusterhire.errors import InputError, quoted
from clusterhire.messages import Remedy
from clusterhire.model.dated_staffing import DatedStaffing
from clusterhire.model.input.dated_columns import typed_day
from clusterhire.model.problem import Data
from clusterhire.model.workweek import iso
from clusterhire.words import count, listing


def pinned_starts(data: Data, given: Any) -> tuple[tuple[str, str], ...]:
    """From a mapping of projects to dates, or pairs, or texts such as "Audit=2027-03-08"."""
    starts: dict[str, str] = {}
    for pin in _listed(data, "--start", given.items() if isinstance(given, Mapping) else given):
        parts = pin.rsplit("=", 1) if isinstance(pin, str) else _parts(pin)
        day = typed_day(Remedy("start"), parts[-1], data.dated.settings.dates) if len(parts) == 2 else None
        if day is None:
            raise InputError('--start takes a project and a date, as in --start "Audit=2027-03-08".')
        project = data.projects.directory.index(parts[0])
        name, first, weeks = data.projects.names[project], data.dated.start[project], data.dated.most_slip[project]
        if DatedStaffing(data).slip_for(project, day) is None:
            later = f", or whole weeks later up to {iso(first + 7 * weeks)}" * bool(weeks)
            raise InputError(
                f"{name} cannot start on {day}. It can start on {iso(first)}{later}. "
                "Choose such a day, or change its dates in the projects."
            )
        if starts.setdefault(name, day) != day:
            raise InputError(f"{name} is to start on both {starts[name]} and {day}. Keep one.")
    return tuple(sorted(starts.items()))


def pinned_tasks(data: Data, given: Any) -> tuple[tuple[str, str, str], ...]:
    """From triples of a project, a role and a person, or texts such as "Audit/Lead=Ada"."""
    rules, tasks = DatedStaffing(data), set()
    for pin in _listed(data, "--assign", given):
        parts = _split(data, pin) if isinstance(pin, str) else _parts(pin)
        if len(parts) != 3:
            raise InputError('--assign takes a project, a role and a person, as in --assign "Audit/Lead=Ada".')
        project, person = data.projects.directory.index(parts[0]), data.experts.directory.index(parts[2])
        title = data.projects.names[project]
        if (role := rules.need_named(project, str(parts[1]))) is None:
            roles = listing([rules.name_of(one) for one in rules.needs_of(project)], 12)
            raise InputError(f"{title} has no role called {quoted(parts[1])}. Its roles are: {roles}.")
        if not rules.can_fill(person, role):
            name = data.experts.names[person]
            raise InputError(f"{name} lacks the skills for {rules.describe(role)} on {title}. Choose someone else.")
        tasks.add((role, person))
    for role, people in Counter(role for role, _ in tasks).items():
        if people > rules.headcount[role]:
            work = f"{rules.name_of(role)} on {data.projects.names[rules.owner[role]]}"
            raise InputError(f"{work} has {count(rules.headcount[role], 'place')}, and is given to {people}. Drop one.")
    return tuple(
        (data.projects.names[rules.owner[role]], rules.name_of(role), data.experts.names[person])
        for role, person in sorted(tasks)
    )


def _listed(data: Data, flag: str, given: Any) -> list[Any]:
    pins = [] if given is None else _parts(given)
    if pins and data.calendar is None:
        raise InputError(f"{flag} is used only over dates. Add --calendar, or leave it out.")
    return pins


def _parts(given: Any) -> list[Any]:
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def _split(data: Data, text: str) -> list[str]:
    """A name may itself hold a slash or an equals sign, so the split that names the most known things wins."""

    def splits() -> Iterator[list[str]]:
        for slash in (at for at, letter in enumerate(text) if letter == "/"):
            for sign in (at for at, letter in enumerate(text) if letter == "=" and at > slash):
                yield [text[:slash].strip(), text[slash + 1 : sign].strip(), text[sign + 1 :].strip()]

    def known(parts: list[str]) -> int:
        project = data.projects.directory.find(parts[0])
        role = None if project is None else data.dated.role_named(project, parts[1])
        return sum(one is not None for one in (project, role, data.experts.directory.find(parts[2])))

    return max(splits(), key=known, default=[])
