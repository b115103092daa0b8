"""Reads a stored plan."""

import json
import math
import re
from collections.abc import Callable
from datetime import date
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from clusterhire.errors import InputError, quoted
from clusterhire.messages import Message, Part, Remedy
from clusterhire.model.ledger import Earning, Event, Fee, Ledger
from clusterhire.model.objective import PAPER_TRADEOFF
from clusterhire.model.plan import (
    CALENDAR_FORMAT,
    RULES_FORMAT,
    Assignment,
    CalendarSettings,
    Changes,
    Constraints,
    DatedAssignment,
    Move,
    Plan,
    Recut,
    Renaming,
    Richest,
    Share,
    Shift,
    Totals,
    Work,
    with_leave,
)
from clusterhire.model.values import LARGEST_NUMBER

_REQUIRED = object()
_SURROGATE = re.compile("[\ud800-\udfff]")


def read_plan(path: str | PathLike[str]) -> Plan:
    """Open a plan that was saved as JSON. Raises InputError if it is damaged or of a newer format."""
    try:
        content = json.loads(Path(path).read_bytes())
    except OSError as error:
        parts = f"{error.strerror}. Give a plan saved by solve ", Remedy("out", "plan.json"), "."
        raise InputError(Message("unreadable-plan", *parts, source=str(path))) from None
    except json.JSONDecodeError as error:
        parts = f"This is not a plan, or it is damaged ({error.msg}). Save it again with solve ", Remedy("out"), "."
        fault = Message("plan-not-json", *parts, source=str(path), row=error.lineno, column=str(error.colno))
        raise InputError(fault) from None
    except (ValueError, RecursionError):
        content = None
    return plan_from_dict(content, str(path))


class _Fields(NamedTuple):
    """One object of a plan's JSON, whose values are checked as they are taken."""

    content: dict[str, Any]
    source: str

    def damaged(self, how: str) -> InputError:
        parts = f"The plan is damaged: {how}. Save it again with solve ", Remedy("out"), "."
        return InputError(Message("damaged-plan", *parts, source=self.source))

    def get(self, key: str, test: Callable[[Any], bool], default: Any = _REQUIRED) -> Any:
        value = self.content.get(key)
        if value is None and default is not _REQUIRED:
            return default
        if not test(value):
            raise self.damaged(f'"{key}" is missing' if value is None else f'"{key}" has a wrong value')
        return tuple(value) if isinstance(value, list) else value

    def part(self, key: str) -> "_Fields":
        return _Fields(self.get(key, lambda value: isinstance(value, dict), {}), self.source)


def _format_of(content: Any, source: str) -> int:
    """Refuses whatever is not one plan of a known format."""

    def refuse(code: str, *parts: Part) -> InputError:
        return InputError(Message(code, *parts, source=source))

    if not isinstance(content, dict):
        raise refuse("not-a-plan", "This is not a plan. Give a file saved by solve ", Remedy("out", "plan.json"), ".")
    if content.get("kind") == "forecast":
        text = "This is a forecast, and not a plan. For a plan with its hires, give them to solve with "
        raise refuse("not-a-plan", text, Remedy("hire"), ".")
    if "plans" in content:
        raise refuse(
            "several-plans", 'This holds several plans. Save one entry of its "plans" list as a file of its own.'
        )
    if (version := _Fields(content, source).get("format", lambda value: _is_count(value) and value > 0)) > RULES_FORMAT:
        raise refuse(
            "newer-plan",
            f"The plan has format {version}, newer than this clusterhire reads ({RULES_FORMAT}). Upgrade it.",
        )
    return int(version)


def plan_from_dict(content: Any, source: str = "plan") -> Plan:
    version, fields = _format_of(content, source), _Fields(content, source)
    get, dated = fields.get, version >= CALENDAR_FORMAT
    changes, ledger, richest, settings = map(fields.part, ("changes", "ledger", "richest", "calendar"))
    calendar = CalendarSettings(
        settings.get("workweek", _is_text, "Mon-Fri"),
        settings.get("hours_per_day", _is_amount, 8.0),
        settings.get("dates", _is_text, None),
        *(settings.get(key, _is_date, None) for key in ("first_day", "last_day")),
    )
    plan = Plan(
        calendar=calendar if dated else None,
        starts=get("starts", lambda value: isinstance(value, dict) and all(map(_is_date, value.values())))
        if dated
        else {},
        charges=get("charges", _is_number) if version == RULES_FORMAT else None,
        **{key: get(key, _is_amount, 0) for key in ("open_days", "payroll")},
        **{key: get(key, _is_amount, None) for key in ("open_rate", "split_cost")},
        rule_rows=get("rule_rows", _is_count, 0),
        cover_after=get("cover_after", _is_count, None),
        budget=get("budget", _is_amount, None if dated else _REQUIRED),
        **{key: get(key, _is_text, "") for key in ("method", "status", "stopped_by", "tables")},
        **{key: get(key, _is_amount) for key in ("spend", "profit", "unreachable_distance")},
        **{key: get(key, _is_number, None) for key in ("profit_bound", "value", "value_bound", "tradeoff")},
        **{key: get(key, _is_names) for key in ("hired", "projects")},
        changes=_changes(changes.get) if changes.content else None,
        ledger=_ledger(ledger.get) if dated and content.get("ledger") is not None else None,
        richest=Richest(*(richest.get(key, _is_number) for key in Richest.__annotations__))
        if richest.content
        else None,
        warnings=get("warnings", _is_names, ()),
        seed=get("seed", _is_count, 0),
        seconds=get("seconds", _is_number, 0.0),
        communication_cost=get("communication_cost", _is_number),
        unreachable_pairs=get("unreachable_pairs", _is_count, None),
        distance_price=get("distance_price", lambda value: _is_number(value) and value >= 0, 0.0),
        paper_objective=get("paper_objective", _is_number, None),
        paper_tradeoff=get("paper_tradeoff", lambda value: _is_amount(value) and value <= 1, PAPER_TRADEOFF),
        **{key: get(key, lambda value: isinstance(value, bool), False) for key in ("net", "expected", "split")},
        constraints=_constraints(fields.part("constraints"), version),
        assignments=tuple(
            map(_dated_task, get("assignments", _is_dated_tasks))
            if dated
            else map(_task, get("assignments", _is_tasks))
        ),
    )
    for project in (*plan.projects, *(task.project for task in plan.assignments)) if dated else ():
        if project not in plan.starts:
            raise fields.damaged(f'"starts" has no date for {quoted(project)}')
    return plan


def _changes(get: Callable[..., Any]) -> Changes:
    people, seats = get("people", _is_by_name(_is_work), None), get("open_seats", _is_work, None)
    return Changes(
        *(get(key, _is_names, ()) for key in ("hired", "released", "taken", "dropped")),
        tuple(Move(*map(move.get, Move._fields)) for move in get("moved", _is_moves, ())),  # type: ignore[call-arg]
        tuple(Shift._make(map(shift.get, Shift._fields)) for shift in get("shifted", _is_shifts, ())),
        tuple(map(_recut, get("recut", _is_recuts, ()))),
        None if people is None else {name: _work(work) for name, work in people.items()},
        seats and _work(seats),
        tuple(_record(Renaming, one) for one in get("renamed", _is_renamings, ())),
        get("signed", _is_names, ()),
        get("stopped", _is_names, ()),
        (totals := get("totals_before", _is_totals, None)) and _record(Totals, totals),
    )


def _ledger(get: Callable[..., Any]) -> Ledger:
    return Ledger(
        get("experts", _is_by_name(_is_text), {}),
        get("projects", _is_by_name(_is_text), {}),
        {name: _record(Earning, one) for name, one in get("earnings", _is_by_name(_is_earning), {}).items()},
        get("rates", _is_by_name(_is_amount), {}),
        {name: _record(Fee, one) for name, one in get("fees", _is_by_name(_is_fee), {}).items()},
        tuple(map(tuple, get("payroll", _are_lists_of(_is_date, _is_amount), ()))),
        tuple(_record(Event, one) for one in get("events", _is_events, ())),
    )


def _constraints(fields: _Fields, version: int) -> Constraints:
    get = fields.get
    return Constraints(
        **{key: get(key, _is_names, ()) for key in ("hire", "exclude", "require", "skip")},
        **{key: get(key, _is_amount, None) for key in ("min_profit", "max_communication")},
        as_of=get("as_of", _is_date, None),
        pins_what_has_begun=version == CALENDAR_FORMAT and fields.content.get("as_of") is not None,
        starts=tuple(map(tuple, get("starts", _are_lists_of(_is_text, _is_date), ()))),
        tasks=tuple(map(tuple, get("tasks", _are_lists_of(_is_text, _is_text, _is_text), ()))),
        parts=tuple(map(tuple, get("parts", _are_lists_of(*[_is_text] * 3, *[_is_date] * 2, _is_amount), ()))),
    )


def _task(content: dict[str, Any]) -> Assignment:
    return Assignment._make(map(content.get, Assignment._fields))


def _dated_task(content: dict[str, Any]) -> DatedAssignment:
    return with_leave(DatedAssignment._make(map(content.get, DatedAssignment._fields)), content.get("leave_days"))


def _recut(content: dict[str, Any]) -> Recut:
    sides = (tuple(Share._make(map(one.get, Share._fields)) for one in content[side]) for side in ("before", "after"))
    return Recut(content["project"], content["role"], *sides)


def _work(content: dict[str, Any]) -> Work:
    return Work(*(tuple(map(_dated_task, content[side])) for side in Work._fields))


def _record(kind: Any, content: dict[str, Any]) -> Any:
    return kind._make(map(content.get, kind._fields))


def _is_by_name(test: Callable[[Any], bool]) -> Callable[[Any], bool]:
    return lambda value: isinstance(value, dict) and all(_is_text(name) and test(one) for name, one in value.items())


def _is_work(value: Any) -> bool:
    return _is_rows([value], before=_is_dated_tasks, after=_is_dated_tasks)


def _is_totals(value: Any) -> bool:
    return _is_rows([value], profit=_is_amount, margin=_is_number)


def _is_renamings(value: Any) -> bool:
    return _is_rows(value, kind=_is_text, before=_is_text, after=_is_text)


def _is_earning(value: Any) -> bool:
    amounts = dict.fromkeys(("revenue", "earned_before"), _is_amount)
    return _is_rows([value], start=_is_date, end=_is_date, signed=lambda flag: isinstance(flag, bool), **amounts)


def _is_fee(value: Any) -> bool:
    return _is_rows([value], amount=_is_amount, salary=_is_amount, start=_is_date, end=_is_date)


def _is_events(value: Any) -> bool:
    texts = dict.fromkeys(("uid", "status", "project", "role"), _is_text)
    return _is_rows(
        value, sequence=_is_count, expert=_is_person, start=_is_date, end=_is_date, load=_is_amount, **texts
    )


def _is_person(name: Any) -> bool:
    """None stands for nobody."""
    return name is None or _is_text(name)


def _is_text(value: Any) -> bool:
    """JSON can spell half of a character, which could never be written to a file again."""
    return isinstance(value, str) and not _SURROGATE.search(value)


def _is_count(value: Any) -> bool:
    return type(value) is int and value >= 0


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < 1e300 and not math.isnan(value)


def _is_amount(value: Any) -> bool:
    return _is_number(value) and bool(0 <= value <= LARGEST_NUMBER)


def _is_names(value: Any) -> bool:
    return isinstance(value, list) and all(map(_is_text, value))


def _is_tasks(value: Any) -> bool:
    return _is_rows(value, **dict.fromkeys(Assignment._fields, _is_text))


def _is_dated_tasks(value: Any) -> bool:
    tests = {"role": _is_text, "start": _is_date, "end": _is_date, "load": _is_amount, "cost": _is_amount}
    has_keys = _is_rows(value, project=_is_text, skill=_is_text, expert=_is_person, **tests) and all(
        "expert" in task for task in value
    )
    return has_keys and _is_rows(value, leave_days=lambda days: days is None or _is_count(days))


def _is_moves(value: Any) -> bool:
    return _is_rows(value, project=_is_text, skill=_is_text, before=_is_person, after=_is_person)


def _is_shifts(value: Any) -> bool:
    return _is_rows(value, project=_is_text, before=_is_date, after=_is_date)


def _is_recuts(value: Any) -> bool:
    def is_shares(shares: Any) -> bool:
        return _is_rows(shares, expert=_is_person, start=_is_date, end=_is_date, load=_is_amount)

    return _is_rows(value, project=_is_text, role=_is_text, before=is_shares, after=is_shares)


def _is_date(value: Any) -> bool:
    try:
        return bool(date.fromisoformat(value).isoformat() == value != date.max.isoformat())  # it has no next day
    except (TypeError, ValueError):
        return False


def _are_lists_of(*tests: Callable[[Any], bool]) -> Callable[[Any], bool]:
    def fits(row: Any) -> bool:
        same_shape = isinstance(row, list) and len(row) == len(tests)
        return same_shape and all(test(item) for test, item in zip(tests, row, strict=True))

    return lambda value: isinstance(value, list) and all(map(fits, value))


def _is_rows(value: Any, **tests: Callable[[Any], bool]) -> bool:
    return isinstance(value, list) and all(
        isinstance(row, dict) and all(test(row.get(key)) for key, test in tests.items()) for row in value
    )
