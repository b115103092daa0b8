"""Plans on a terminal. Users' text is always given to Rich as `Text`, so it is never read as markup."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import islice

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from clusterhire.analysis.dated.news import News, by_person, by_project, news_of
from clusterhire.analysis.dated.open_seats import open_seats
from clusterhire.analysis.dated.shortfalls import (
    MOST_SEATS_TOLD,
    losses_in_words,
    nearest_in_words,
    open_seats_headline,
    seat_in_words,
    ways_in_words,
)
from clusterhire.analysis.dated.use_of_time import use_over_horizon
from clusterhire.analysis.dated.vacancies import dear_vacancies
from clusterhire.analysis.shared.money import spend_word
from clusterhire.analysis.shared.roster import Member, Roster, average_distance
from clusterhire.analysis.shared.what_if import WhatIf
from clusterhire.analysis.shared.whom import periods_in_words
from clusterhire.model.api import Plan, Problem, Series, Task, data_of, profit_word, with_every_figure
from clusterhire.words import amount, count, figure, listing, people, percent, printable
from clusterhire.writers.forecast_brief import ForecastBrief
from clusterhire.writers.personal import Note
from clusterhire.writers.series import closing_columns, series_headline, series_notes
from clusterhire.writers.summary import change_lines, details, headline, money_moved
from clusterhire.writers.without_pay import without_pay

MOST_PROJECTS = 12
MOST_PEOPLE = 20
_MOST_IN_A_FORECAST = {"vacancies": 40, "deals": 40, "shortages": 8}
_MOST_TASKS = 8  # of one project
_LEAST_NEEDED = (">Average distance", ">Charges", ">Team", ">Projects")  # in a series, on a narrow terminal
_WIDTH_OF_A_NOTE = 24


def say(console: Console, text: str, style: str = "") -> None:
    console.print(Text(printable(text), style), soft_wrap=True)


def show_table(console: Console, headers: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """A header that starts with > marks a column of numbers."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for header in headers:
        table.add_column(header.lstrip(">"), justify="right" if header.startswith(">") else "left", overflow="fold")
    for row in rows:
        table.add_row(*(Text(printable(cell)) for cell in row))
    console.print()
    console.print(table)


def show_columns(console: Console, columns: Mapping[str, Sequence[str]]) -> None:
    show_table(console, list(columns), zip(*columns.values(), strict=True))


def show_plan(console: Console, problem: Problem, plan: Plan, hide_pay: bool = False) -> None:
    if hide_pay:
        problem, plan = without_pay(problem, plan)
    plan = with_every_figure(data_of(problem), plan)
    roster, what_if = Roster(problem, plan), None if plan.charges is None else WhatIf(problem, plan)
    if what_if is not None:
        _show_open_seats(console, what_if, hide_pay)
    say(console, headline(problem, plan), "bold")
    for line in details(problem, plan, hide_pay):
        say(console, line)
    if what_if is not None and (lost := losses_in_words(what_if, MOST_SEATS_TOLD)):
        say(console, "\nWhat incumbents lose", "bold")
        say(console, "\n".join(lost))
    if changes := change_lines(plan, data=roster.data):
        say(console, "\nWhat changes", "bold")
        say(console, "\n".join(filter(None, [money_moved(plan, hide_pay), *changes])))
        _show_news(console, news_of(roster))
    if not plan.projects:
        return
    if what_if is not None and roster.has_kinds:
        are_cut = [
            _show_outsiders(console, what_if, hide_pay),
            _show_projects(console, roster),
            _show_staff(console, what_if),
        ]
    else:
        are_cut = [_show_projects(console, roster), _show_team(console, roster, hide_pay)]
    if any(are_cut):
        say(console, "For the whole plan, use --json or --out FILE.", "dim")


def show_forecast(console: Console, brief: ForecastBrief) -> None:
    say(console, brief.headline, "bold")
    for line in brief.sentences:
        say(console, line)
    say(console, ", ".join(f"{name.lower()} {amount(value)}" for name, value in brief.figures).capitalize() + ".")
    for table in brief.tables:
        most = _MOST_IN_A_FORECAST.get(table.key, MOST_PROJECTS)
        if table.key == "shortages":  # the likeliest come first
            most = max(1, min(most, sum(one.chance > 0 for one in brief.forecast.shortages)))
        say(console, f"\n{table.title}", "bold")
        if table.caption:
            say(console, table.caption, "dim")
        headers = [header if form in ("text", "day") else f">{header}" for header, form in table.columns.items()]
        show_table(console, headers, table.texts[:most])
        if more := len(table.rows[most:]):
            say(console, f"... and {more:,} more. For all, use --json or --out FILE.xlsx.", "dim")
    console.print()
    for heading, lines in brief.basis:
        say(console, f"{heading}: {' '.join(lines)}")


def show_note(console: Console, note: Note) -> None:
    say(console, note.headline, "bold")
    for line in note.changes:
        say(console, f"- {line}")
    if note.duties:
        show_columns(console, note.columns())


def _show_news(console: Console, news: list[News]) -> None:
    people = {name or "Open seats": lines for name, lines in by_person(news).items()}
    for title, groups, most in (("By person", people, MOST_PEOPLE), ("By project", by_project(news), MOST_PROJECTS)):
        if groups:
            say(console, f"\n{title}", "bold")
        for name, lines in islice(groups.items(), most):
            say(console, "\n".join([name, *(f"    {line}" for line in lines)]))
        if len(groups) > most:
            say(console, f"... and {len(groups) - most:,} more. For all, use --out FILE.html or .xlsx.", "dim")


def _show_open_seats(console: Console, what_if: WhatIf, hide_pay: bool) -> None:
    if not (opening := open_seats_headline(what_if, hide_pay)):
        return
    for at, line in enumerate(opening):
        say(console, line, "" if at else "bold red")
    for seat in (shown := open_seats(what_if, most=MOST_SEATS_TOLD)):
        say(console, f"- {seat_in_words(seat)}")
        say(console, f"    Nearest: {nearest_in_words(seat)}")
        say(console, f"    To close it: {ways_in_words(seat, what_if.plan.open_rate is not None, hide_pay)}")
    if others := len(what_if.roster.holes) - len(shown):
        say(console, f"... and {count(others, 'more open seat')}. For all, use --out FILE.html or .xlsx.", "dim")
    console.print()


def _show_projects(console: Console, roster: Roster) -> bool:
    """This and the next three return whether any row was left out."""
    plan, shown, rest = roster.plan, roster.engagements[:MOST_PROJECTS], roster.engagements[MOST_PROJECTS:]
    columns = {"Project": [work.name for work in shown]}
    if any(work.is_signed for work in roster.engagements):
        columns["Status"] = [work.standing for work in shown]
    if plan.calendar:
        columns["Start"] = [plan.starts[work.name] for work in shown]
    columns[f">{profit_word(plan)}"] = [amount(work.profit) for work in shown]
    columns["Who does what"] = [_who_does_what(roster, work.tasks) for work in shown]
    show_columns(console, columns)
    if rest:
        say(console, f"... and {count(len(rest), 'more project')}, earning {amount(sum(p.profit for p in rest))}.")
    return bool(rest)


def _who_does_what(roster: Roster, tasks: Sequence[Task]) -> str:
    """Over dates, a line for each task, so that the parts of a role follow each other."""
    if roster.plan.calendar is None:
        return listing(roster.duties(tasks))
    lines = [line for task in tasks for line in roster.duties([task])]
    if len(lines) > _MOST_TASKS + 1:
        lines[_MOST_TASKS:] = [f"and {len(lines) - _MOST_TASKS:,} more"]
    return "\n".join(lines)


def _show_team(console: Console, roster: Roster, hide_pay: bool) -> bool:
    def load(one: Member) -> str:
        return (
            f"{len(one.tasks)}"
            if one.capacity is None or roster.plan.calendar
            else f"{len(one.tasks)} of {one.capacity}"
        )

    team = roster.members
    shown = team if len(team) <= MOST_PEOPLE else sorted(team, key=lambda one: -len(one.tasks))[: MOST_PEOPLE // 2]
    costs = {} if hide_pay else {">Cost": [amount(one.cost) for one in shown]}
    show_columns(console, {"Hire": [one.name for one in shown], **costs, ">Tasks": list(map(load, shown))})
    if len(shown) < len(team):
        say(console, f"... and {people(len(team) - len(shown))} with no more tasks than these.")
    return len(shown) < len(team)


def _show_outsiders(console: Console, what_if: WhatIf, hide_pay: bool) -> bool:
    is_cut = False
    for kind, title, when in (
        ("candidate", "Vacancy to open", "Paid from"),
        ("contractor", "Contractor to call", "For"),
    ):
        if not (own := sorted(what_if.roster.of_kind(kind), key=lambda one: one.periods)):
            say(console, f"\nNo {title.lower()}.")
            continue
        shown = own if len(own) <= MOST_PEOPLE else own[: MOST_PEOPLE // 2]
        columns = {title: [one.name for one in shown], when: list(map(periods_in_words, shown))}
        columns[">Days of work"] = [figure(round(one.days, 1)) for one in shown]
        show_columns(console, columns | ({} if hide_pay else {">Cost": [amount(one.cost) for one in shown]}))
        if len(shown) < len(own):
            say(console, f"... and {len(own) - len(shown):,} more, who begin no sooner.")
            is_cut = True
        for vacancy in dear_vacancies(what_if)[:MOST_SEATS_TOLD] if kind == "candidate" and not hide_pay else ():
            say(console, str(vacancy.message))
    return is_cut


def _show_staff(console: Console, what_if: WhatIf) -> bool:
    """Those who are furthest below their targets come first."""
    tasks, use = {one.name: len(one.tasks) for one in what_if.roster.of_kind("staff")}, use_over_horizon(what_if)
    if use is None or not (staff := [one for one in use.people if one.name in tasks]):
        return False
    shown = staff if len(staff) <= MOST_PEOPLE else staff[: MOST_PEOPLE // 2]
    columns = {"Staff": [one.name for one in shown]}
    if use.grades_from:
        columns["Grade"] = [one.grade or "" for one in shown]
    columns[">Tasks"] = [str(tasks[one.name]) for one in shown]
    columns[">Use of time"], columns[">Target"] = (
        [percent(one.use) for one in shown],
        [percent(one.target) for one in shown],
    )
    show_columns(console, columns)
    if len(shown) < len(staff):
        say(console, f"... and {len(staff) - len(shown):,} more, who are no further below their targets.")
    return len(shown) < len(staff)


def show_series(console: Console, problem: Problem, series: Series, hide_pay: bool = False) -> None:
    if hide_pay:
        problem, series = without_pay(problem, series)
    say(console, series_headline(series, problem, hide_pay), "bold")
    plans, sweep = series.plans, series.kind == "sweep"
    columns = {">Budget": [amount(plan.budget or 0) for plan in plans]} if sweep and not hide_pay else {}
    columns |= {
        f">{profit_word(*plans)}": [amount(plan.profit) for plan in plans],
        ">Communication cost": [figure(plan.communication_cost) for plan in plans],
        ">Projects": [amount(len(plan.projects)) for plan in plans],
        ">Team": [amount(len(plan.hired)) for plan in plans],
        ">Average distance": [figure(average_distance(plan) or 0) for plan in plans],
    }
    if not hide_pay:
        columns[f">{spend_word(*plans)}"] = [amount(plan.spend) for plan in plans]
    columns |= {f">{header}": list(map(amount, cells)) for header, cells in closing_columns(series, hide_pay).items()}
    columns.pop(">Payroll", None)  # it is the same for all, and the headline has it
    for header in _LEAST_NEEDED:
        if _least_width(columns) > console.width:
            columns.pop(header, None)
    notes, has_room = series_notes(series), _least_width(columns) + _WIDTH_OF_A_NOTE <= console.width
    show_columns(console, columns | ({"The step buys" if sweep else "": notes} if has_room else {}))
    for number, note in enumerate(() if has_room else notes, 1):
        if note:
            say(console, f"{'The step to plan' if sweep else 'Plan'} {number}: {note}.")
    if not sweep:
        say(console, "To see one in full, run solve with --tradeoff 1 and its cost as --max-communication.", "dim")


def _least_width(columns: Mapping[str, Sequence[str]]) -> int:
    """At which no figure, and no word of a header, is broken across lines."""
    return sum(3 + max(map(len, (*header.lstrip(">").split(), *cells))) for header, cells in columns.items()) - 3
