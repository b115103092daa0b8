"""The tables of a workbook that only a firm over dates has: open seats, outsiders, incumbents, recruits and use."""

from clusterhire.analysis.dated.use_of_time import Use, UseOfTime
from clusterhire.analysis.shared.roster import Roster
from clusterhire.analysis.shared.whom import periods_in_words
from clusterhire.words import with_days_in_words
from clusterhire.writers.brief import Brief
from clusterhire.writers.worksheets import Rows, dated

_ACTIONS = {"candidate": "Open the vacancy", "contractor": "Call the contractor"}
_RECRUITS = {"candidate": "New hire", "contractor": "Contractor", None: "Paid by the day"}


def open_seats(brief: Brief) -> Rows:
    rows: Rows = [("Project", "Role", "Skills", "Start", "End", "Load", "Days", "Nearest", "To close it", "Cost")]
    for seat, nearest, ways in brief.open_seats:
        when = dated(seat.start), dated(seat.end), seat.load, seat.days
        advice = map(with_days_in_words, (nearest, ways))
        rows.append((seat.project, seat.role, ", ".join(seat.skills), *when, *advice, seat.cost))
    return [row[:-1] for row in rows] if brief.plan.open_rate is None else rows


def outsiders(roster: Roster) -> Rows:
    rows: Rows = [("What to do", "Who", "From", "Dates", "Days of work", "Cost", "Projects")]
    for kind, action in _ACTIONS.items():
        for one in sorted(roster.of_kind(kind), key=lambda one: one.periods):
            first = dated(one.periods[0][0]) if one.periods else None
            dates = with_days_in_words(f" {periods_in_words(one)}").strip()
            projects = "; ".join(sorted({task.project for task in one.tasks}))
            rows.append((action, one.name, first, dates, one.days, one.cost, projects))
    return rows


def losses(brief: Brief) -> Rows:
    rows: Rows = [("Incumbent", "Project", "Role", "Start", "End", "Days lost", "Why, and who covers")]
    for one in brief.losses:
        when = dated(one.start), dated(one.end), one.days
        rows.append((one.incumbent.name, one.project, one.role, *when, with_days_in_words(one.reason)))
    return rows


def recruits(brief: Brief) -> Rows:
    who = "Recruit as", "Skills", "Grade", "From", "Last task ends", "Days of work", "Day rate", "Pay in all"
    adds = f"Adds to the {brief.recruits[0].measure}", "After charges and distance"
    rows: Rows = [(*who, *adds, "Open days closed", "Lets in", "Basis")]
    for one in brief.recruits:
        terms = dated(one.start), dated(one.end), one.days, one.rate or None, one.pay or None
        effect = one.adds, one.gain, one.closes_open_days, "; ".join(one.lets_in)
        basis = "proved" if one.proved else "the best found"
        rows.append((_RECRUITS[one.kind], one.skills_in_words, one.grade, *terms, *effect, basis))
    return rows


def use_of_time(use: UseOfTime) -> tuple[Rows, Rows]:
    """By person, and then the totals by grade."""

    def row(name: str, one: Use) -> tuple[object, ...]:
        return name, one.grade, one.target, one.use, one.bench_days, *one.use_by_month, *one.bench_days_by_month

    by_month = [f"{figure} {month}" for figure in ("Use", "Bench") for month in use.months]
    rows: Rows = [("Person", "Grade", "Target", "Use", "Days on the bench", *by_month)]
    rows += [row(one.name, one) for one in use.people]
    return rows, [*(row("All of grade" if one.grade else one.name, one) for one in use.grades), row("All", use.firm)]
