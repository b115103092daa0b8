"""What the report and the workbook both say of a plan: what is open, the decision, and its totals."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from clusterhire.analysis.answers import answers_for
from clusterhire.analysis.dated.diary import diary_of
from clusterhire.analysis.dated.incumbents import Loss, losses
from clusterhire.analysis.dated.open_seats import OpenSeat, open_seats
from clusterhire.analysis.dated.recruits import Recruit, recruits
from clusterhire.analysis.dated.shortfalls import nearest_in_words, open_seats_headline, ways_in_words
from clusterhire.analysis.dated.timeline import Timeline, timeline_of
from clusterhire.analysis.dated.use_of_time import Use, UseOfTime, use_over_horizon
from clusterhire.analysis.dated.vacancies import dear_vacancies
from clusterhire.analysis.left_out import LeftOut, left_out
from clusterhire.analysis.shared.charges import charges_by_rule, splits_in
from clusterhire.analysis.shared.money import (
    earned_before,
    is_in_a_firms_words,
    margin,
    payroll_period,
    price_of_distance,
    score,
    score_word,
    spend_word,
)
from clusterhire.analysis.shared.roster import pay_of
from clusterhire.analysis.shared.what_if import WhatIf
from clusterhire.analysis.shared.whom import team_in_words
from clusterhire.analysis.undated.hiring_next import WantedSkill, wanted_skills
from clusterhire.analysis.undated.team_map import TeamMap, team_map
from clusterhire.model.api import DatedAssignment, Plan, Problem, dated_tasks, findings_of, iso, money, profit_word
from clusterhire.words import amount, count, day_in_words, listing, with_days_in_words

_MOST_RULES = 48


@dataclass(frozen=True)
class Cover:
    """What the sender adds. With `hide_pay`, the plan comes from `without_pay`, and its spend is not shown."""

    hide_pay: bool = False
    title: str = ""
    changes: tuple[str, ...] = ()  # made to the tables since they were read
    knows_earlier_plan: bool = True  # whether its readers do, so that the changes from it mean something
    cautions: tuple[str, ...] = ()  # to be read before any figure
    person: str | None = None  # if it is for them, and about them alone
    layout: str | None = None


class ListedRule(NamedTuple):
    """A rule of the tables, with what it charges the plan. That is None where it only forbids."""

    place: str
    words: str
    charges: float | None


class ListedSeat(NamedTuple):
    """An open seat, with who comes nearest and what would close it in words."""

    seat: OpenSeat
    nearest: str
    ways: str


class Brief:
    """The parts of a report or a workbook. Each part is worked out only if it is shown."""

    def __init__(self, problem: Problem, plan: Plan, cover: Cover) -> None:
        self.problem, self.plan, self.cover = problem, plan, cover

    @cached_property
    def what_if(self) -> WhatIf:
        return WhatIf(self.problem, self.plan)

    @cached_property
    def timeline(self) -> Timeline | None:
        return timeline_of(self.what_if) if self.plan.calendar else None

    @cached_property
    def left_out(self) -> list[LeftOut]:
        return left_out(self.what_if, self.cover.hide_pay)

    @cached_property
    def wanted(self) -> list[WantedSkill]:
        return [] if self.plan.calendar else wanted_skills(self.what_if)

    @cached_property
    def recruits(self) -> list[Recruit]:
        """Those who would add something. What they add is a matter of pay, so it goes when that is hidden."""
        found = recruits(self.what_if) if self.plan.calendar and not self.cover.hide_pay else []
        return [recruit for recruit in found if recruit.start]

    @property
    def unstaffed(self) -> list[str]:
        return open_seats_headline(self.what_if, self.cover.hide_pay)

    @cached_property
    def open_seats(self) -> list[ListedSeat]:
        is_bought, hide_pay = self.plan.open_rate is not None, self.cover.hide_pay
        return [
            ListedSeat(seat, nearest_in_words(seat), ways_in_words(seat, is_bought, hide_pay))
            for seat in (open_seats(self.what_if) if self.plan.open_days else ())
        ]

    @cached_property
    def losses(self) -> list[Loss]:
        return losses(diary_of(self.what_if)) if self.plan.calendar else []

    @cached_property
    def dear_vacancies(self) -> list[str]:
        found = dear_vacancies(self.what_if) if self.plan.calendar and not self.cover.hide_pay else []
        return [str(one.message) for one in found]

    @cached_property
    def use(self) -> UseOfTime | None:
        return use_over_horizon(self.what_if) if self.plan.calendar else None

    @property
    def use_by_name(self) -> dict[str, Use]:
        return {one.name: one for one in self.use.people} if self.use else {}

    @cached_property
    def drawn_tasks(self) -> dict[str, list[DatedAssignment]]:
        """By project, those that a timeline draws by themselves: open seats, parts, and roles that float."""
        roster, found = self.what_if.roster, defaultdict(list)
        for task in dated_tasks(roster.plan):
            if task.expert is None or roster.has_own_days(task):
                found[task.project].append(task)
        return dict(found)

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
        if self.plan.split_cost and (splits := splits_in(data, self.plan)):
            words = f"{count(splits, 'split')} of roles, at {amount(self.plan.split_cost)} each"
            listed.append(ListedRule("Splits", words, round(splits * self.plan.split_cost, 2)))
        return listed

    @property
    def decision(self) -> list[str]:
        """Three sentences: what to do, what it brings, and what it gives up."""
        return [*self.opening, self.given_up]

    @property
    def opening(self) -> list[str]:
        """The first two, which need no search."""
        plan, offered = self.plan, count(len({*self.problem.projects, *self.plan.projects}), "project")
        when = ""
        if self.timeline:
            days = self.timeline.bars[0].first_day, max(bar.last_day for bar in self.timeline.bars)
            when = " from {} to {},".format(*(day_in_words(iso(day)) for day in days))
        team = team_in_words(self.what_if.roster) or f"a team of {len(plan.hired):,}"
        action = f"Take {len(plan.projects):,} of {offered}{self.what_if.roster.standings},{when} with {team}."
        rest = "" if self.cover.hide_pay else self._spending()
        if plan.charges:
            rest += f", before {'charges' if plan.charges > 0 else 'rewards'} of {self._money(abs(plan.charges))}"
        earned = "an expected " if plan.expected else ""
        if is_in_a_firms_words(plan):
            earned = f"{profit_word(plan).lower()} of "
        return [
            action if plan.projects else f"Take none of the {offered}.",
            f"That earns {earned}{self._money(plan.profit)}{rest}.",
        ]

    def _spending(self) -> str:
        plan = self.plan
        budget = "" if plan.budget is None else f" out of a budget of {self._money(plan.budget)}"
        if is_in_a_firms_words(plan):
            when = with_days_in_words(payroll_period(self.what_if.data))
            payroll = f" and a payroll of {self._money(plan.payroll)} {when}" if plan.payroll else ""
            left = f"the margin is {self._money(margin(plan))}"
            before = f", of which {self._money(earned)} falls before it" if (earned := earned_before(plan)) else ""
            return f"{before}. After outside spend of {self._money(plan.spend)}{budget}{payroll}, {left}"
        left = f", which leaves {self._money(plan.profit - plan.spend)}" if plan.net else ""
        return f" for a spend of {self._money(plan.spend)}{budget}{left}"

    @property
    def given_up(self) -> str:
        if not self.left_out:
            return "No project is turned down."
        names, worth = [one.project for one in self.left_out], sum(one.profit for one in self.left_out)
        which = listing(names) if len(names) < 3 else count(len(names), "project")
        next_hire = f", and look for {self.wanted[0].skill} in the next hire" if self.wanted else ""
        if post := next((one for one in self.recruits if one.kind == "candidate"), None):
            next_hire = f", and look for {post.profile} in the next hire"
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
        if (before := earned_before(plan)) and is_in_a_firms_words(plan):
            lines.append(("Earned before this plan", before))
        if plan.calendar and 0 < pay < plan.spend and not self.what_if.roster.has_kinds:
            lines += [("Pay for tasks", pay), ("One-off costs", round(plan.spend - pay, 2))]
        lines.append((spend_word(plan), plan.spend))
        payroll = [("Payroll", plan.payroll)] if plan.payroll else []
        if is_in_a_firms_words(plan):
            lines += [*payroll, ("Margin", margin(plan))]
        else:
            lines += [(f"{profit_word(plan)} less spend", round(plan.profit - plan.spend, 2)), *payroll]
        if plan.charges:
            lines.append(("Charges", plan.charges))
            if distance := price_of_distance(plan):
                lines.append(("Price of distance", distance))
            lines.append((score_word(plan), score(plan)))
        if plan.budget is not None:
            lines += [
                ("Budget", plan.budget),
                (f"Budget less {spend_word(plan).lower()}", round(plan.budget - plan.spend, 2)),
            ]
        return lines
