"""What the report and the workbook both say of a plan: the decision, its totals, and what it rests on."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import NamedTuple

from clusterhire.analysis.answers import answers_for
from clusterhire.analysis.dated.diary import diary_of
from clusterhire.analysis.dated.timeline import Timeline, timeline_of
from clusterhire.analysis.hiring_next import WantedSkill, wanted_skills
from clusterhire.analysis.left_out import LeftOut, left_out
from clusterhire.analysis.shared.charges import charges_by_rule, price_of_distance, value_in_words
from clusterhire.analysis.shared.roster import pay_of
from clusterhire.analysis.shared.terms import EXPECTED, rules_not_applied
from clusterhire.analysis.shared.what_if import WhatIf
from clusterhire.analysis.undated.team_map import TeamMap, team_map
from clusterhire.model.api import Plan, Problem, conditions, data_of, findings_of, iso, money, profit_word
from clusterhire.words import amount, count, day_in_words, figure, listing
from clusterhire.writers.summary import quality

_MOST_LISTED = 20
_MOST_RULES = 48


@dataclass(frozen=True)
class Cover:
    """What the sender adds. With `hide_pay`, the plan comes from `without_pay`, and its spend is not shown."""

    hide_pay: bool = False
    title: str = ""
    changes: tuple[str, ...] = ()  # made to the tables since they were read
    knows_earlier_plan: bool = True  # whether its readers do, so that the changes from it mean something
    cautions: tuple[str, ...] = ()  # to be read before any figure


class ListedRule(NamedTuple):
    """A rule of the tables, with what it charges the plan. That is None where it only forbids."""

    place: str
    words: str
    charges: float | None


class Brief:
    """The parts of a report or a workbook. Each part is worked out only if it is shown."""

    def __init__(self, problem: Problem, plan: Plan, cover: Cover) -> None:
        self.problem, self.plan, self.cover = problem, plan, cover

    @cached_property
    def what_if(self) -> WhatIf:
        return WhatIf(self.problem, self.plan)

    @cached_property
    def timeline(self) -> Timeline | None:
        return timeline_of(diary_of(self.what_if)) if self.plan.calendar else None

    @cached_property
    def left_out(self) -> list[LeftOut]:
        return left_out(self.what_if, self.cover.hide_pay)

    @cached_property
    def wanted(self) -> list[WantedSkill]:
        return wanted_skills(self.what_if)

    @cached_property
    def irreplaceable(self) -> set[str]:
        return set(answers_for(self.what_if).without_stand_in(self.what_if))

    @cached_property
    def network(self) -> TeamMap | None:
        return None if self.plan.calendar else team_map(self.what_if)

    @cached_property
    def rules(self) -> list[ListedRule]:
        """The first few dozen that the plan was made under, and then one entry for all the others."""
        data = self.what_if.data
        charges = charges_by_rule(data, self.plan)
        listed = [
            ListedRule(rule.cited().place, rule.cited().message, None if rule.is_hard else money(cents))
            for rule, cents in zip(data.rules[:_MOST_RULES], charges, strict=False)
        ]
        if others := charges[_MOST_RULES:]:
            listed.append(ListedRule("", f"... and {count(len(others), 'more rule')}", money(sum(others)) or None))
        return listed

    @property
    def decision(self) -> list[str]:
        """Three sentences: what to do, what it brings, and what it gives up."""
        plan, offered = self.plan, count(len(self.problem.projects), "project")
        when = ""
        if self.timeline:
            days = self.timeline.bars[0].first_day, max(bar.last_day for bar in self.timeline.bars)
            when = " from {} to {},".format(*(day_in_words(iso(day)) for day in days))
        action = f"Take {len(plan.projects):,} of {offered},{when} with a team of {len(plan.hired):,}."
        rest = "" if self.cover.hide_pay else self._spending()
        if plan.charges:
            rest += f", before {'charges' if plan.charges > 0 else 'rewards'} of {self._money(abs(plan.charges))}"
        return [
            action if plan.projects else f"Take none of the {offered}.",
            f"That earns {'an expected ' * plan.expected}{self._money(plan.profit)}{rest}.",
            self._given_up(),
        ]

    def _spending(self) -> str:
        plan = self.plan
        budget = "" if plan.budget is None else f" out of a budget of {self._money(plan.budget)}"
        left = f", which leaves {self._money(plan.profit - plan.spend)}" if plan.net else ""
        return f" for a spend of {self._money(plan.spend)}{budget}{left}"

    def _given_up(self) -> str:
        if not self.left_out:
            return "No project is turned down."
        names, worth = [one.project for one in self.left_out], sum(one.profit for one in self.left_out)
        which = listing(names) if len(names) < 3 else count(len(names), "project")
        next_hire = f", and look for {self.wanted[0].skill} in the next hire" if self.wanted else ""
        return f"Turn down {which}, worth {self._money(worth)}{next_hire}."

    def _money(self, value: float) -> str:
        sign = findings_of(self.problem).currency
        return f"{'-' * (value < 0)}{sign}{' ' * sign[-1:].isalpha()}{amount(abs(round(value, 2)))}"

    @property
    def totals(self) -> list[tuple[str, float]]:
        """Each line that follows from others comes after them."""
        plan, pay = self.plan, pay_of(self.plan.assignments)
        lines = [(profit_word(plan), plan.profit)]
        if self.cover.hide_pay:
            return [*lines, ("Charges", plan.charges)] if plan.charges else lines
        if plan.calendar and 0 < pay < plan.spend:
            lines += [("Pay for tasks", pay), ("One-off costs", round(plan.spend - pay, 2))]
        lines += [("Spend", plan.spend), (f"{profit_word(plan)} less spend", round(plan.profit - plan.spend, 2))]
        if plan.charges:
            lines.append(("Charges", plan.charges))
            if distance := price_of_distance(plan):
                lines.append(("Price of distance", distance))
            lines.append(("Value", round(plan.value, 2)))
        if plan.budget is not None:
            lines += [("Budget", plan.budget), ("Budget less spend", round(plan.budget - plan.spend, 2))]
        return lines


def basis(problem: Problem, plan: Plan, cover: Cover) -> list[tuple[str, list[str]]]:
    """Headings, each with its lines."""
    findings = findings_of(problem)
    pins = [text[0].upper() + text[1:] + "." for text in conditions(plan.constraints, _MOST_LISTED)]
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
    yield "A project earns its profit only if all of it is staffed."
    yield "Pay comes out of that profit." if plan.net else "Pay counts against the budget, and not against that profit."
    if plan.charges:
        yield "Charges come from the rules. They lower the plan's value, and are not spend; a reward is a negative one."
        yield from () if cover.hide_pay else value_in_words(plan)
    if plan.charges is None and data_of(problem).rules:
        yield rules_not_applied(data_of(problem))
    if plan.expected:
        yield EXPECTED
    if plan.calendar:
        yield (
            f"People work {plan.calendar.workweek}, {plan.calendar.hours_per_day:g} hours a day, around their bookings "
            "and leave. A start moves only by whole weeks, up to its latest."
        )
    if plan.distance_price:
        who = "people on one project" if plan.calendar else "hires"
        yield (
            f"Teams that know each other are preferred. Each unit of distance between two {who} counts as "
            f"{figure(plan.distance_price)} of profit, and their sum is the communication cost."
        )
    elif data_of(problem).network is None:
        yield "The tables do not say who has worked with whom, so that does not count."
    if cover.hide_pay:
        yield (
            "Pay is left out, and so is all that it could be worked out from, such as the spend and the budget. "
            "A project that could be staffed may have been turned down for its cost."
        )
