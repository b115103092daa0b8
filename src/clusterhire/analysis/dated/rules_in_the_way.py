"""The rules of the tables that stand between a project and the plan."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from clusterhire.analysis.dated.diary import Diary, diary_of
from clusterhire.analysis.dated.links import Link, overlap
from clusterhire.analysis.dated.obstacles import Gap
from clusterhire.analysis.dated.origins import Origins
from clusterhire.analysis.dated.side_plans import Addition
from clusterhire.analysis.shared.account import MOST_SHOWN, Account
from clusterhire.analysis.shared.charges import charges_by_rule, citation
from clusterhire.analysis.shared.what_if import WhatIf
from clusterhire.arrays import ints
from clusterhire.model.api import OPEN, DatedStaffing, Plan, Rule, iso, money
from clusterhire.words import amount, count, listing


class Obstacle(NamedTuple):
    """A rule, and what it does to a project."""

    rule: Rule
    kind: str  # needs, follows, precedes, rival, start, barred or charge
    effect: str

    def __str__(self) -> str:
        return f"{self.effect} ({self.rule.cited()})."


def each_rule_once(obstacles: Iterable[Obstacle]) -> Iterator[Obstacle]:
    seen = set()
    for obstacle in obstacles:
        if id(obstacle.rule) not in seen:
            seen.add(id(obstacle.rule))
            yield obstacle


def rules_in_the_way(what_if: WhatIf, project: int, gaps: list[Gap], addition: Addition | None) -> Iterator[Obstacle]:
    """Those that keep it out come before those that only make it dearer. A rule may come more than once."""
    if not what_if.data.rules:
        return
    diary, origins, name = diary_of(what_if), what_if.once(Origins), what_if.data.projects.names[project]
    for rule in origins.of_slip_limit.get(project, ()):
        yield Obstacle(rule, "start", f"{name} may not use every start that its dates allow")
    links = _links_in_the_way(diary, project)
    yield from _of_links(diary, origins, project, [link for left, link in links if not left])
    yield from _of_people(diary, origins, project, gaps, addition, bars=True)
    yield from _of_links(diary, origins, project, [link for left, link in links if left])
    yield from _of_people(diary, origins, project, gaps, addition, bars=False)
    if addition is not None and addition.slip:
        for rule in origins.of_slip_charge.get(project, ()):
            yield Obstacle(rule, "charge", f"{name} is charged for each week that it slips")


def charges_of_forcing(what_if: WhatIf, forced: Plan) -> Iterator[Obstacle]:
    """The rules that charge more once it is forced in: for a project that has to make way, say."""
    now, then = (charges_by_rule(what_if.data, plan) for plan in (what_if.plan, forced))
    rises = [
        (after - before, rule)
        for rule, before, after in zip(what_if.data.rules, now, then, strict=True)
        if after > max(before, 0)  # to lift a reward would gain nothing
    ]
    for rise, rule in sorted(rises, key=lambda pair: -pair[0]):
        yield Obstacle(rule, "charge", f"Forcing it in would add {amount(money(rise))} in charges under one rule")


def rules_on_person(what_if: WhatIf, expert: int) -> Account:
    """The first few rules that bar them from, or charge them for, a role whose skills they have."""
    data, staffing = what_if.data, DatedStaffing(what_if.data)
    found = [
        (one, roles)
        for one in what_if.once(Origins).restrictions
        if expert in one.people and (roles := [role for role in one.roles if staffing.can_fill(expert, role)])
    ]
    facts, sentences = [], []
    for one, roles in found[:MOST_SHOWN]:
        projects = sorted({data.projects.names[at] for at in staffing.owner[roles]})
        day_charge = None if one.day_charge is None else money(round(one.day_charge))
        facts.append(
            citation(one.rule) | {"projects": projects, "barred": day_charge is None, "day_charge": day_charge}
        )
        effect = "may not work"
        if day_charge is not None:
            effect = f"would be {'charged' if day_charge >= 0 else 'rewarded with'} {amount(abs(day_charge))} a day"
        sentences.append(f"They {effect} on {listing(projects, 3)} ({one.rule.cited()}).")
    if others := len(found) - len(facts):
        sentences.append(f"{count(others, 'more rule covers', 'more rules cover')} them.")
    return Account({"rules": facts, "more_rules": others}, sentences)


def _links_in_the_way(diary: Diary, project: int) -> list[tuple[int, Link]]:
    """Each link that takes starts from the project, with how many it leaves. Those that leave fewest come first."""
    own, needed, found = diary.slips(project), set(diary.prerequisites_lacking(project)), []
    for link in diary.links.get(project, ()):
        if link.kind == "needs":
            left = 0 if link.other in needed else len(own)
        elif link.kind != "rival" and not diary.slips(link.other):
            continue  # an order holds only if both are taken, and the other cannot be
        elif link.other in diary.slip_of or link.other in needed:
            left = len(overlap(own, link.slips_allowed(diary.slips_held_still(link.other))))
        else:
            continue
        if left < len(own):
            found.append((left, link))
    return sorted(found, key=lambda pair: pair[0])


def _of_links(diary: Diary, origins: Origins, project: int, links: list[Link]) -> Iterator[Obstacle]:
    for link in links:
        effect = _link_in_words(diary, project, link)
        yield from (Obstacle(rule, link.kind, effect) for rule in origins.of_link.get(link.primitive, ()))


def _link_in_words(diary: Diary, project: int, link: Link) -> str:
    name, other = diary.data.projects.names[project], diary.data.projects.names[link.other]
    if link.kind == "needs":
        return f"{name} needs {other}, which is not taken"
    if link.kind == "rival":
        return f"{name} cannot be taken with {other}, which {'is taken' if link.other in diary.slip_of else 'it needs'}"
    own, allowed = diary.slips(project), link.slips_allowed(diary.slips_held_still(link.other))

    def start(slip: int) -> str:
        return iso(diary.data.dated.start[project] + 7 * slip)

    if link.kind == "follows":
        text = f"To follow {other}, {name} cannot start before {start(allowed.start)}"
        return text if overlap(own, allowed) else f"{text}, and its latest start is {start(own[-1])}"
    text = f"To come before {other}, {name} must start by {start(allowed.stop - 1)}"
    return text if overlap(own, allowed) else f"{text}, and its earliest start is {start(own[0])}"


def _of_people(
    diary: Diary, origins: Origins, project: int, gaps: list[Gap], addition: Addition | None, bars: bool
) -> Iterator[Obstacle]:
    """The bars on those who could otherwise make a difference, or else the charges on them, the highest first."""
    data, roles = diary.data, diary.data.dated.roles
    if addition is None and any(len(diary.holders(gap.role)) < roles.headcount[gap.role] for gap in gaps):
        return  # too few have the skills, whatever the rules
    found = []
    for role in [gap.role for gap in gaps] if gaps and bars else data.dated.roles_of(project):
        own = [one for one in origins.on_role.get(role, ()) if (one.day_charge is None) == bars]
        if own:
            wanted = _worth_having(diary, role, addition, bars)
            found += [(one, role, people) for one in own if (people := one.people & wanted)]
    for one, role, people in sorted(found, key=lambda entry: -(entry[0].day_charge or 0)):
        who = listing([data.experts.names[at] for at in sorted(people)], 3)
        work = f"{roles.names[role]} on {data.projects.names[project]}"
        if one.day_charge is None:
            yield Obstacle(one.rule, "barred", f"{who} may not do {work}")
        elif one.day_charge > 0:
            yield Obstacle(
                one.rule, "charge", f"{who} would be charged {amount(one.day_charge / 100)} a day for {work}"
            )


def _worth_having(diary: Diary, role: int, addition: Addition | None, with_barred: bool) -> set[int]:
    """The role's holders. Where a team is free, only its members and those who would cost less than one of them."""
    people = diary.holders(role)
    people = people[~diary.is_excluded(role, people) & (with_barred | ~diary.primitives.is_barred(role, people))]
    if addition is None:
        return set(people.tolist())
    found = set()
    for seat, who in (task for task in addition.team if task[0].role == role):
        if who == OPEN:
            return set(people.tolist())
        price = (diary.cost(seat, ints([who])) + diary.charge(seat, ints([who])))[0]
        found |= {who, *people[diary.cost(seat, people) < price].tolist()}
    return found
