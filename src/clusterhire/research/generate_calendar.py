"""Made-up firms over dates: people work in practices, and more work is on offer than they can staff."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import numpy as np

from clusterhire.model.api import BID_FIELDS, CALENDAR_FIELDS
from clusterhire.research.generate_rules import with_rules_added
from clusterhire.research.generate_staff import with_staff_added
from clusterhire.writers.tidy import write_folder

_FIRST_MONDAY = date(2027, 1, 4)
_PRACTICE = 30  # people
_SKILLS_OF_A_PRACTICE = 8
_DAY_RATE = 550
_SHARE_OF_CONTRACTORS = 0.2
_SHARE_OF_ROLES_FROM_ELSEWHERE = 0.1
_CHANCES = "10%", "25%", "25%", "50%", "50%", "75%", "90%"

Row = Sequence[object]


def generate_calendar(
    folder: Path,
    experts: int,
    projects: int,
    links_each: int,
    weeks: int,
    seed: int,
    *,
    with_rules: bool = False,
    with_staff: bool = False,
    with_pipeline: bool = False,
) -> None:
    """A longer horizon stretches every span, and keeps the number of tasks."""
    rng, practices = np.random.default_rng([seed, 2]), max(1, experts // _PRACTICE)
    names, stretch = [f"E{number:07}" for number in range(experts)], weeks / 26
    people, grades = zip(*(_person(name, at % practices, rng) for at, name in enumerate(names)), strict=True)
    work = [_project(f"P{number:05}", practices, stretch, rng) for number in range(projects)]
    bookings = [
        (name, *_span(rng.integers(20), rng.integers(2, 8), stretch), rng.choice(["20%", "50%", "100%"]))
        for name in names
        if rng.random() < 0.4
    ]
    leave = [(name, *_span(rng.integers(25), rng.integers(1, 3), stretch)) for name in names if rng.random() < 0.5]
    links = _links(names, practices, links_each, rng)
    roles = [role for one in work for role in one[1:]]
    rows: list[Sequence[Row]] = [people, [one[0] for one in work], list(links), roles, bookings, leave]
    tables = {kind: (header, own) for (kind, header), own in zip(CALENDAR_FIELDS.items(), rows, strict=True)}
    # Each addition has a generator of its own, so that the rest of the firm is the same with it and without.
    if with_staff:
        tables = with_staff_added(tables, grades, np.random.default_rng([seed, 4]))
    if with_rules:
        tables = with_rules_added(tables, np.random.default_rng([seed, 3]))
    if with_pipeline:
        tables["projects"] = _with_chances(*tables["projects"], np.random.default_rng([seed, 5]))
    write_folder(folder, tables)


def _with_chances(
    header: tuple[str, ...], rows: Sequence[Row], rng: np.random.Generator
) -> tuple[tuple[str, ...], Sequence[Row]]:
    def added(project: dict[str, Any]) -> Row:
        cost = int(round(project["profit"] * rng.uniform(0.005, 0.02), -2))
        return ("", "") if project.get("status") else (rng.choice(_CHANCES), cost)

    return (*header, *BID_FIELDS["projects"]), [(*row, *added(dict(zip(header, row, strict=True)))) for row in rows]


def _skill(practice: Any, number: Any) -> str:
    return f"s{practice * _SKILLS_OF_A_PRACTICE + number:04}"


def _span(first_week: Any, weeks: Any, stretch: float) -> tuple[date, date]:
    """From a Monday to a Friday."""
    start = _FIRST_MONDAY + timedelta(weeks=round(first_week * stretch))
    return start, start + timedelta(7 * max(1, round(weeks * stretch)) - 3)


def _person(name: str, practice: int, rng: np.random.Generator) -> tuple[Row, int]:
    """Their row, and their grade."""
    grade, is_contractor = rng.integers(1, 4), rng.random() < _SHARE_OF_CONTRACTORS
    held = rng.choice(_SKILLS_OF_A_PRACTICE, rng.integers(2, 4), replace=False)
    skills = ";".join(f"{_skill(practice, skill)}={rng.integers(1, grade + 1)}" for skill in held)
    rate = round(_DAY_RATE * (0.6 + 0.2 * grade) * (1 + 0.4 * is_contractor) * rng.lognormal(0, 0.08))
    availability = rng.choice(["100%", "80%", "60%"], p=[0.8, 0.15, 0.05])
    return (name, 2500 * is_contractor, "", skills, rate, availability, "", ""), int(grade)


def _project(name: str, practices: int, stretch: float, rng: np.random.Generator) -> list[Row]:
    """Its row, and then those of its roles."""
    home, weeks, roles, days = rng.integers(practices), rng.integers(3, 13), list[Row](), 0.0
    start, end = _span(rng.integers(24 - weeks), weeks, stretch)
    for number in range(rng.integers(2, 6)):
        practice = rng.integers(practices) if rng.random() < _SHARE_OF_ROLES_FROM_ELSEWHERE else home
        skill = _skill(practice, rng.integers(_SKILLS_OF_A_PRACTICE)) + ">=2" * (number == 0)
        heads, percent = 1 + (rng.random() < 0.2), rng.choice([20, 40, 50, 60, 100])
        roles.append((name, f"Role {number + 1}", skill, heads, f"{percent}%", "", "", ""))
        days += heads * percent / 100 * (end - start).days * 5 / 7
    profit = round(days * _DAY_RATE * rng.lognormal(0.6, 0.2), -2)
    return [(name, int(profit), "", start, end, start + timedelta(weeks=int(rng.integers(6))), ""), *roles]


def _links(names: list[str], practices: int, each: int, rng: np.random.Generator) -> Iterator[Row]:
    """Most join two people of one practice."""
    a = np.repeat(np.arange(len(names)), each)
    near = np.minimum(a % practices + practices * rng.integers(_PRACTICE, size=len(a)), len(names) - 1)
    b = np.where(rng.random(len(a)) < 0.85, near, rng.integers(len(names), size=len(a)))
    return ((names[low], names[high], 1) for low, high in np.unique(np.sort([a, b], axis=0).T, axis=0) if low != high)
