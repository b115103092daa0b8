"""Who is free, on a terminal."""

from collections import defaultdict

from rich.console import Console

from clusterhire.analysis.dated.availability import Availability
from clusterhire.analysis.dated.demand import Demand, Recruit
from clusterhire.words import amount, count, listing
from clusterhire.writers.terminal import MOST_PEOPLE, say, show_table

_MOST_COLUMNS = 10


def show_availability(console: Console, answer: Availability, with_plan: bool) -> None:
    after = "bookings, leave and the plan" if with_plan else "bookings and leave"
    say(console, f"Free days in each week from {answer.first_day} to {answer.last_day}, after {after}.", "bold")
    width = max(4, min(_MOST_COLUMNS, (console.width - 28) // 8))
    weeks, skills = answer.weeks[:width], answer.skills
    freest = sorted(answer.people.items(), key=lambda person: -sum(person[1][:width]))[:MOST_PEOPLE]
    for title, rows in (("Skill", list(skills.items())[: 3 * MOST_PEOPLE]), ("Person", freest)):
        cells = ((name, *(f"{days:.3g}" if days else "-" for days in free[:width])) for name, free in rows)
        show_table(console, (title, *(f">{week[5:]}" for week in weeks)), cells)
    if len(weeks) < len(answer.weeks) or len(freest) < len(answer.people) or len(skills) > 3 * MOST_PEOPLE:
        shown = f"{len(weeks)} of {count(len(answer.weeks), 'week')}, and the {len(freest)} freest people"
        say(console, f"Shown are {shown}. For others, use --from, --skill or --json.", "dim")
    if answer.turned_away:
        say(console, "\nDays of work turned away, and in brackets those for which nobody is free.", "bold")
        _show_demand(console, answer.turned_away, width * 2 // 3)
    if answer.recruits:
        say(console, "\nWhom to recruit next", "bold")
        for recruit in answer.recruits:
            say(console, _in_words(recruit))
    elif with_plan:
        say(console, "\nNo role that is turned away lacks people, so no recruit was tried.")


def _show_demand(console: Console, demand: list[Demand], most_months: int) -> None:
    months, cells = sorted({one.month for one in demand}), defaultdict[str, dict[str, str]](dict)
    for one in demand:
        cells[one.skill][one.month] = f"{one.days:,.0f}" + f" ({one.short_days:,.0f})" * bool(one.short_days)
    rows = ((skill, *(own.get(month, "-") for month in months[:most_months])) for skill, own in cells.items())
    show_table(console, ("Skill", *(f">{month}" for month in months[:most_months])), rows)
    if months[most_months:]:
        say(console, f"It goes on until {months[-1]}. For the rest, use --from or --json.", "dim")


def _in_words(recruit: Recruit) -> str:
    fee = f" and {amount(recruit.cost)} once" if recruit.cost else ""
    who = f"One more person with {listing(recruit.skills)}, at {amount(recruit.rate)} a day{fee},"
    basis = "proved" if recruit.proved else "the best found"
    text = f"{who} adds {amount(recruit.gain)} ({basis}), from {recruit.start}: {listing(recruit.projects, 3)}."
    if recruit.start is None:
        text = f"{who} adds nothing alone ({basis})."
    if recruit.rules is None:
        return text
    if not recruit.rules:
        return f"{text} No rule covers them."
    others = f", and {count(len(recruit.rules) - 1, 'more rule')}" if recruit.rules[1:] else ""
    return f"{text} Like a typical holder, they are covered by {recruit.rules[0]}{others}."
