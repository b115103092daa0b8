"""What a report or a workbook rests on: its sources, assumptions and pins, and how good the plan is."""

from collections.abc import Iterator
from datetime import date

from clusterhire.analysis.shared.money import is_in_a_firms_words, payroll_period, value_in_words
from clusterhire.analysis.shared.roster import Roster
from clusterhire.analysis.shared.terms import (
    columns_not_applied,
    expected_note,
    rules_not_applied,
    staffing_conditions,
)
from clusterhire.model.api import Plan, Problem, conditions, data_of, findings_of
from clusterhire.words import day_in_words, figure, listing
from clusterhire.writers.brief import Cover
from clusterhire.writers.summary import quality

_MOST_LISTED = 20


def basis(problem: Problem, plan: Plan, cover: Cover) -> list[tuple[str, list[str]]]:
    """Headings, each with its lines."""
    findings = findings_of(problem)
    terms = [*staffing_conditions(plan), *conditions(plan.constraints, _MOST_LISTED)]
    pins = [text[0].upper() + text[1:] + "." for text in terms]
    changes = list(cover.changes[:_MOST_LISTED])
    changes += [f"There are {len(cover.changes) - len(changes):,} more."] * (len(changes) < len(cover.changes))
    parts = {
        "Date": [day_in_words(date.today().isoformat())],
        "Source files": [
            listing(findings.sources, _MOST_LISTED) if findings.sources else "None: the tables were given directly."
        ],
        "Currency": [findings.currency or "The tables name none."],
        "Assumptions": list(_assumptions(problem, plan, cover)),
        "Pins and limits": pins or ["None."],
        "Changes to the tables": changes,
        "How good it is": quality(problem, plan, cover.hide_pay),
    }
    return [(heading, lines) for heading, lines in parts.items() if lines]


def _assumptions(problem: Problem, plan: Plan, cover: Cover) -> Iterator[str]:
    roster, word = Roster(problem, plan), "revenue" if is_in_a_firms_words(plan) else "profit"
    if roster.open_seats:
        yield f"A project earns all of its {word}, even with a seat open."
    else:
        yield f"A project earns its {word} only if all of it is staffed."
    yield (
        f"Pay comes out of that {word}." if plan.net else "Pay counts against the budget, and not against that profit."
    )
    if roster.has_kinds:
        yield (
            f"Staff are paid whether busy or not, so the payroll is their pay {payroll_period(roster.data)}, bookings "
            "included. Only contractors, new hires and open seats add to the spend."
        )
    if plan.charges:
        source = "the rules and from splits" if plan.split_cost else "the rules"
        yield f"Charges come from {source}. They steer the plan, and are not spend; a reward is a negative one."
        yield from () if cover.hide_pay else value_in_words(plan)
    if plan.charges is None and data_of(problem).rules:
        yield rules_not_applied(data_of(problem))
    if plan.charges is None and plan.calendar:
        yield from columns_not_applied(data_of(problem))
    if plan.expected:
        yield expected_note(plan)
    if plan.calendar:
        yield (
            f"People work {plan.calendar.workweek}, {plan.calendar.hours_per_day:g} hours a day, around their bookings "
            "and leave. A start moves only by whole weeks, up to its latest."
        )
    if plan.distance_price:
        who = "people on one project" if plan.calendar else "hires"
        yield (
            f"Teams that know each other are preferred. Each unit of distance between two {who} counts as "
            f"{figure(plan.distance_price)} of {word}, and their sum is the communication cost."
        )
    elif data_of(problem).network is None:
        yield "The tables do not say who has worked with whom, so that does not count."
    if cover.hide_pay:
        yield (
            "Pay is left out, and so is all that it could be worked out from, such as the spend and the budget. "
            "A project that could be staffed may have been turned down for its cost."
        )
        if plan.calendar:
            yield "So are any charge for splits, and the advice on whom to recruit."
