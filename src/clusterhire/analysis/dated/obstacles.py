"""Why a project is not taken, over dates: which role is short of people, when, and what they are doing."""

from dataclasses import dataclass
from typing import NamedTuple

from clusterhire.analysis.dated.diary import Diary, Team
from clusterhire.model.api import DatedStaffing, Plan, cents, iso, money
from clusterhire.words import amount, count, listing, people

_MOST_HOLDERS_NAMED = 5
_STATES = {"unavailable": "does not work enough then", "booked": "is booked", "free": "is free"}


class Gap(NamedTuple):
    role: int
    slip: int
    missing: int  # people


class Opening(NamedTuple):
    """A way to add a project with all else held still."""

    slip: int
    team: Team
    cost: int


@dataclass(frozen=True)
class Holder:
    name: str
    state: str  # free, busy, booked, on leave, unavailable or excluded
    busy_with: list[dict[str, str]]

    def __str__(self) -> str:
        work = [f"{task['project']} until {task['end']}" for task in self.busy_with]
        state = f"is busy with {listing(work, 2)}" if work else _STATES.get(self.state, f"is {self.state}")
        return f"{self.name} {state}"


@dataclass(frozen=True)
class BlockedRole:
    role: str
    start: str
    end: str
    missing: int
    holders: list[Holder]

    def __str__(self) -> str:
        if not self.holders:
            return f"{self.role} cannot be filled, since nobody has its skills."
        shown = [str(one) for one in self.holders[:_MOST_HOLDERS_NAMED]]
        shown += [f"{len(self.holders) - len(shown):,} more have its skills"] * (len(shown) < len(self.holders))
        return f"{self.role} is {people(self.missing)} short from {self.start} to {self.end}: {'; '.join(shown)}."


def gaps_of(diary: Diary, project: int) -> list[Gap]:
    """The roles with too few people free, at the start that lacks fewest."""
    at_each_start = (gaps_at(diary, project, slip) for slip in diary.slips(project))
    return min(at_each_start, key=lambda gaps: sum(gap.missing for gap in gaps), default=[])


def gaps_at(diary: Diary, project: int, slip: int) -> list[Gap]:
    calendar = diary.data.dated
    lack = {
        role: calendar.roles.headcount[role] - len(diary.free_for(role, slip)) for role in calendar.roles_of(project)
    }
    return [Gap(role, slip, int(missing)) for role, missing in lack.items() if missing > 0]


def dates_of(diary: Diary, gap: Gap) -> tuple[str, str]:
    roles = diary.data.dated.roles
    return iso(roles.start[gap.role] + 7 * gap.slip), iso(roles.end[gap.role] + 7 * gap.slip)


def blocked_role(diary: Diary, gap: Gap) -> BlockedRole:
    data, roles, holders = diary.data, diary.data.dated.roles, []
    late = 7 * DatedStaffing(data).slip_by_project(diary.draft)[roles.project]
    for person in diary.holders(gap.role).tolist():
        state, tasks = diary.hindrance(person, gap.role, gap.slip)
        work = [
            {
                "project": data.projects.names[roles.project[role]],
                "role": roles.names[role],
                "start": iso(roles.start[role] + late[role]),
                "end": iso(roles.end[role] + late[role]),
            }
            for role in diary.draft.tasks[tasks, 0]
        ]
        holders.append(Holder(data.experts.names[person], state, work))
    holders.sort(key=lambda one: (one.state != "free", one.state != "busy"))
    return BlockedRole(DatedStaffing(data).describe(gap.role), *dates_of(diary, gap), gap.missing, holders)


def opening_for(diary: Diary, project: int, beyond: bool = False) -> Opening | None:
    """The cheapest that is found among its starts, or with `beyond` the first after its latest start."""
    teams = ((slip, diary.team_for(project, slip)) for slip in diary.slips(project, beyond))
    found = (Opening(slip, team, diary.cost_of(team)) for slip, team in teams if team is not None)
    return next(found, None) if beyond else min(found, key=lambda one: one.cost, default=None)


def opening_in_words(diary: Diary, plan: Plan, project: int, opening: Opening, hide_pay: bool = False) -> str:
    calendar, profit = diary.data.dated, int(diary.data.projects.profit[project])
    start, late = iso(calendar.start[project] + 7 * opening.slip), opening.slip - calendar.most_slip[project]
    when = f"If it could start on {start}, {count(late, 'week')} later than it may," if late > 0 else f"From {start}"
    text = f"{when} people who are free could staff it" + f" for {amount(money(opening.cost))}" * (not hide_pay)
    over = 0 if plan.budget is None else cents(plan.spend) + opening.cost - cents(plan.budget)
    if hide_pay:
        is_a_loss = plan.net and opening.cost >= profit
        return text + (", but at no gain." if is_a_loss else ", with more budget." if over > 0 else ".")
    if plan.net and opening.cost >= profit:
        return f"{text}, which is no less than it earns."
    text += f", a gain of {amount(money(profit - plan.net * opening.cost))}"
    if plan.distance_price or plan.constraints.max_communication is not None:
        text += " before closeness is counted"
    return text + f", with {amount(money(over))} more budget" * (over > 0) + "."


def reason_left_out(diary: Diary, plan: Plan, project: int, hide_pay: bool = False) -> str:
    if not diary.slips(project):
        return f"It would have had to begin by {diary.rules.as_of}."
    if gaps := gaps_of(diary, project):
        return " ".join(_gap_in_words(diary, gap) for gap in gaps[:2])
    if opening := opening_for(diary, project):
        return opening_in_words(diary, plan, project, opening, hide_pay)
    return "Each role has people free, but no team was found for all of them at once."


def _gap_in_words(diary: Diary, gap: Gap) -> str:
    role, (start, end) = DatedStaffing(diary.data).describe(gap.role), dates_of(diary, gap)
    if not len(diary.holders(gap.role)):
        return f"Nobody has the skills for {role}."
    return f"{role} is {people(gap.missing)} short from {start} to {end}."
