"""Who is free, on a terminal."""

from collections import defaultdict

from rich.console import Console

from clusterhire.analysis.dated.availability import Availability
from clusterhire.analysis.dated.demand import Demand
from clusterhire.analysis.dated.use_of_time import Use, UseOfTime
from clusterhire.words import count, days, listing, percent
from clusterhire.writers.terminal import MOST_PEOPLE, say, show_columns, show_table

_MOST_COLUMNS = 10
_GRADES = {
    "skill": "Grades are the levels of the skill called grade.",
    "column": "Grades are those of the column called grade.",
    None: "There are no grades: the tables have no skill and no column called grade.",
}


def show_availability(console: Console, answer: Availability, with_plan: bool) -> None:
    width = max(4, min(_MOST_COLUMNS, (console.width - 28) // 8))
    if answer.use:
        _show_use(console, answer, answer.use, max(2, (console.width - 48) // 12))
    after = "bookings, leave and the plan" if with_plan else "bookings and leave"
    say(console, f"Free days in each week from {answer.first_day} to {answer.last_day}, after {after}.", "bold")
    _show_free_days(console, answer, width)
    if answer.turned_away:
        say(
            console,
            "\nDays of work turned away, and in brackets those in roles that nobody is free to see through.",
            "bold",
        )
        _show_demand(console, answer.turned_away, width * 2 // 3)
    if answer.recruits:
        say(console, "\nWhom to recruit next", "bold")
        for recruit in answer.recruits:
            say(console, str(recruit))
    elif with_plan:
        say(console, "\nNo role lacks people, so no recruit was tried.")


def _show_use(console: Console, answer: Availability, use: UseOfTime, most_months: int) -> None:
    def show(title: str, rows: list[Use]) -> None:
        columns = {title: [one.name for one in rows]}
        if title == "Grade":
            columns[">People"] = [f"{one.people:,}" for one in rows]
        elif use.grades_from:
            columns["Grade"] = [one.grade or "" for one in rows]
        columns[">Target"] = [percent(one.target) for one in rows]
        columns[">In all"] = [_share_and_bench(one.use, one.bench_days) for one in rows]
        for at, month in enumerate(use.months[:most_months]):
            columns[f">{month}"] = [_share_and_bench(one.use_by_month[at], one.bench_days_by_month[at]) for one in rows]
        show_columns(console, columns)

    when = f"from {answer.first_day} to {answer.last_day}"
    say(console, f"The staff's use of their time {when}, and in brackets their days on the bench.", "bold")
    against = f"{percent(use.firm.use)} of it, against a target of {percent(use.firm.target)}"
    say(console, f"Tasks and bookings take {against}, which leaves {days(use.firm.bench_days)} on the bench.")
    if use.without_work:
        say(console, f"With no work at all: {listing(use.without_work, MOST_PEOPLE)}.")
    say(console, _GRADES[use.grades_from])
    show("Grade", [*use.grades, use.firm])
    show("Person", use.people[:MOST_PEOPLE])
    if use.people[MOST_PEOPLE:]:
        say(console, f"... and {len(use.people) - MOST_PEOPLE:,} more, who are no further below their targets.", "dim")
    if use.months[most_months:]:
        say(console, f"It goes on until {use.months[-1]}. For the rest, use --from or --json.", "dim")
    console.print()


def _share_and_bench(share: float | None, bench: float) -> str:
    return "-" if share is None else f"{percent(share)} ({bench:,.0f})"


def _show_free_days(console: Console, answer: Availability, width: int) -> None:
    weeks, apart = answer.weeks[:width], {*answer.contractors, *answer.candidates}
    skills, has_kinds = answer.skills if answer.own_skills is None else answer.own_skills, answer.own_skills is not None
    tables = {"Skill, among staff" if has_kinds else "Skill": list(skills.items())[: 3 * MOST_PEOPLE]}
    groups = {"Staff" if has_kinds else "Person": [name for name in answer.people if name not in apart]}
    groups |= {"Contractor": answer.contractors, "Candidate, not recruited": answer.candidates}
    for title, names in groups.items():
        rows = [(name, answer.people[name]) for name in names]
        tables[title] = sorted(rows, key=lambda person: -sum(person[1][:width]))[:MOST_PEOPLE]
    for title, rows in tables.items():
        if cells := [(name, *(f"{days:.3g}" if days else "-" for days in free[:width])) for name, free in rows]:
            show_table(console, (title, *(f">{week[5:]}" for week in weeks)), cells)
    people = sum(len(tables[title]) for title in groups)
    if len(weeks) < len(answer.weeks) or people < len(answer.people) or len(skills) > 3 * MOST_PEOPLE:
        shown = f"{len(weeks)} of {count(len(answer.weeks), 'week')}, and the {people} freest people"
        say(console, f"Shown are {shown}. For others, use --from, --skill or --json.", "dim")


def _show_demand(console: Console, demand: list[Demand], most_months: int) -> None:
    months, cells = sorted({one.month for one in demand}), defaultdict[str, dict[str, str]](dict)
    for one in demand:
        cells[one.skill][one.month] = f"{one.days:,.0f}" + (f" ({one.short_days:,.0f})" if one.short_days else "")
    rows = ((skill, *(own.get(month, "-") for month in months[:most_months])) for skill, own in cells.items())
    show_table(console, ("Skill", *(f">{month}" for month in months[:most_months])), rows)
    if months[most_months:]:
        say(console, f"It goes on until {months[-1]}. For the rest, use --from or --json.", "dim")
