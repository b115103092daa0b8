"""`explain`: the answers to a meeting's questions, as facts and then as sentences."""

from collections import Counter
from contextlib import nullcontext
from copy import copy
from dataclasses import asdict, dataclass
from typing import Any

from clusterhire.analysis.changes import changes_between, differences, in_words
from clusterhire.analysis.dated.demand import open_gaps, turned_away
from clusterhire.analysis.dated.explain import cover, why_not
from clusterhire.analysis.dated.obstacles import reason_left_out
from clusterhire.analysis.obstacles import addition_in_words, extra_budget, left_out, shortages
from clusterhire.analysis.roster import duties, members, pay_of
from clusterhire.analysis.stand_ins import best_stand_ins, without_stand_in
from clusterhire.analysis.terms import EXPECTED, exclusions, terms_of, with_conditions
from clusterhire.analysis.what_if import Answer, WhatIf
from clusterhire.errors import InputError
from clusterhire.model.api import Plan, Problem, data_of, money
from clusterhire.network.routes import nearest_teammates
from clusterhire.solvers.api import Callback, Control, controlled, scarce_requirements
from clusterhire.words import amount, count, figure, listing, people, signed

_MOST_SHOWN = 3
_MOST_SCARCE = 8

Facts = dict[str, Any]


@dataclass(frozen=True)
class Explanation:
    """`kind` is overview, project, hire or outsider. `facts` is plain data, with the plan behind each figure."""

    kind: str
    name: str | None
    facts: Facts
    sentences: tuple[str, ...]

    def to_dict(self) -> Facts:
        return {"kind": self.kind, "name": self.name, **self.facts, "sentences": list(self.sentences)}

    def __str__(self) -> str:
        return "\n".join(self.sentences)


def explain(
    problem: Problem,
    plan: Plan,
    *,
    project: str | None = None,
    expert: str | None = None,
    progress: Callback | None = None,
) -> Explanation:
    """Explain one project or one person, or with neither give an overview. The plan must be valid for the problem."""
    if project is not None and expert is not None:
        raise InputError("Ask about a project or an expert, not both.")
    return explanation(problem, WhatIf(problem, plan), project, expert, progress)


def explanation(
    problem: Problem,
    what_if: WhatIf,
    project: str | None,
    expert: str | None,
    progress: Callback | None,
    at_once: bool = False,
) -> Explanation:
    """`at_once` leaves out whatever takes a search."""
    data, what_if = data_of(problem), copy(what_if)  # its control is this question's own
    at = data.projects.directory.index(project) if project is not None else None
    who = data.experts.directory.index(expert) if expert is not None else None
    with nullcontext(Control()) if at_once else controlled(what_if.request, progress) as what_if.control:
        if at is not None:
            kind, name, (facts, sentences) = "project", data.projects.names[at], _project(what_if, at, at_once)
        elif who is not None and who in what_if.draft.hired:
            kind, name, (facts, sentences) = "hire", data.experts.names[who], _hire(what_if, who, at_once)
        elif who is not None:
            kind, name, (facts, sentences) = "outsider", data.experts.names[who], _outsider(what_if, who, at_once)
        else:
            kind, name, (facts, sentences) = "overview", None, _overview(problem, what_if)
    if what_if.control.cancelled_by == "interrupt":
        raise KeyboardInterrupt
    if data.expected:
        facts, sentences = facts | {"expected": True}, [*sentences, EXPECTED]
    return Explanation(kind, name, facts, tuple(sentences))


def _forced(what_if: WhatIf, answer: Answer, doing: str) -> tuple[Facts, str]:
    """What a pin at this budget changes."""
    plan, other = what_if.plan, answer.plan
    if other is None:
        verdict = "is impossible (proved)" if answer.proved else "gave no plan in the time allowed"
        return {
            "possible": False,
            "proved": answer.proved,
        }, f"{doing} under {'this budget and ' * (plan.budget is not None)}these constraints {verdict}."
    changes = changes_between(plan, other)
    facts = {"possible": True, "proved": answer.proved, "changes": changes.to_dict(), **differences(plan, other)}
    spend = f", spend by {signed(facts['cost_change'], amount)}" * bool(plan.calendar)
    return facts, (
        f"{doing}{' at this budget' * (plan.budget is not None)} {in_words(changes)}. "
        f"Profit changes by {signed(facts['profit_change'], amount)}{spend} and "
        f"communication cost by {signed(facts['communication_change'], figure)} "
        f"({'proved the best way' if answer.proved else 'the best way found'}{with_conditions(other.constraints)})."
    )


def _project(what_if: WhatIf, project: int, at_once: bool) -> tuple[Facts, list[str]]:
    plan, name = what_if.plan, what_if.data.projects.names[project]
    profit = money(what_if.data.projects.profit[project])
    facts: Facts = {"taken": name in plan.projects, "profit": profit}
    if facts["taken"]:
        tasks = [task for task in plan.assignments if task.project == name]
        facts["tasks"] = [task._asdict() for task in tasks]
        return facts, [
            f"{name} is taken, and earns {amount(profit)}.",
            *([f"It starts on {plan.starts[name]}."] if plan.calendar else []),
            f"It is staffed by {listing(duties(tasks), 20)}.",
        ]
    skipped, lacking = name in plan.constraints.skip, [] if plan.calendar else shortages(what_if, project)
    facts |= {"skipped": skipped, "missing": list(map(asdict, lacking)), "addition": None, "forcing": None}
    sentences = [f"{name} would earn {amount(profit)}, and is {'skipped on request' if skipped else 'not taken'}."]
    if lacking:
        return facts, [*sentences, f"It needs {listing(list(map(str, lacking)))}."]
    if at_once:
        return facts, sentences + ([reason_left_out(what_if.diary, plan, project)] if plan.calendar else [])
    more, reasons = (why_not if plan.calendar else _addition)(what_if, project)
    facts["forcing"], forcing = _forced(what_if, what_if.forcing(require=name), "Forcing it in")
    return facts | more, [*sentences, *reasons, forcing]


def _addition(what_if: WhatIf, project: int) -> tuple[Facts, list[str]]:
    plan, added = what_if.plan, what_if.adding(what_if.data.projects.names[project])
    facts: Facts = {"possible": added.plan is not None, "proved": added.proved}
    if added.plan is not None:
        hires = sorted(set(added.plan.hired) - set(plan.hired))
        facts |= {"hires": hires, "extra_budget": extra_budget(what_if, added), **differences(plan, added.plan)}
    return {"addition": facts}, [addition_in_words(what_if, added)]


def _hire(what_if: WhatIf, expert: int, at_once: bool) -> tuple[Facts, list[str]]:
    plan, name, cost = what_if.plan, what_if.data.experts.names[expert], money(what_if.data.experts.cost[expert])
    tasks = [task for task in plan.assignments if task.expert == name]
    cost = round(cost + pay_of(tasks), 2)
    facts: Facts = {"cost": cost, "tasks": [task._asdict() for task in tasks]}
    work = f"works on {listing(duties(tasks, 'project'))}" if tasks else "has no task"
    sentences = [f"{name} is hired for {amount(cost)}, and {work}."]

    if not (plan.calendar or at_once) and (rest := what_if.without(name)).plan is not None:
        lost, at_stake = sorted(set(plan.projects) - set(rest.plan.projects)), round(plan.profit - rest.plan.profit, 2)
        facts["depends"] = {"profit": at_stake, "projects": lost, "proved": rest.proved, "plan": rest.plan.to_dict()}
        if at_stake:
            basis = "proved" if rest.proved else "the least found"
            sentences.append(
                f"Without them or a stand-in, the team loses {amount(at_stake)} ({basis}): {listing(lost)}."
            )

    team = what_if.draft.hired
    if plan.calendar:
        shared = {task.project for task in tasks}
        team = what_if.request.experts_named(
            sorted({name, *(one.expert for one in plan.assignments if one.project in shared)})
        )
    closest = nearest_teammates(what_if.request.distances, expert, team, _MOST_SHOWN)
    facts["closest"] = [{"name": path[-1], "distance": apart, "path": path} for apart, path in closest]
    if closest:
        ways = [f"{path[-1]} ({figure(apart)}, {_way(path)})" for apart, path in closest]
        sentences.append(f"Closest teammates: {listing(ways)}.")
    elif what_if.request.distances.present and len(team) > 1:
        sentences.append("They have no path to any teammate.")

    if at_once and not plan.calendar:
        return facts, sentences
    more, reasons = (cover if plan.calendar else _stand_ins)(what_if, expert)
    return facts | more, sentences + reasons


def _stand_ins(what_if: WhatIf, expert: int) -> tuple[Facts, list[str]]:
    plan, (spare, found), sentences = what_if.plan, best_stand_ins(what_if, expert, _MOST_SHOWN), []
    facts: Facts = {"no_stand_in": not spare and not found}
    facts["stand_ins"] = [
        {"name": who, "extra_budget": round((other.budget or 0) - (plan.budget or 0), 2), **differences(plan, other)}
        for who, other in found
    ]
    for one in facts["stand_ins"]:
        over = f", which needs {amount(one['extra_budget'])} more budget" if one["extra_budget"] else ""
        dearer, farther = signed(one["cost_change"], amount), signed(one["communication_change"], figure)
        sentences.append(f"{one['name']} could stand in: cost {dearer}, communication cost {farther}{over}.")
    if not found:
        none = f"They have no stand-in: no one person could take their place (proved{exclusions(plan)})."
        sentences.append("The rest of the team could do their work." if spare else none)
    return facts, sentences


def _way(path: list[str]) -> str:
    return f"through {' → '.join(path[1:-1])}" if path[2:] else "directly"


def _outsider(what_if: WhatIf, expert: int, at_once: bool) -> tuple[Facts, list[str]]:
    name, cost = what_if.data.experts.names[expert], money(what_if.data.experts.cost[expert])
    excluded = name in what_if.plan.constraints.exclude
    rate = f" and {amount(what_if.data.dated.rate[expert] / 100)} a day" if what_if.plan.calendar else ""
    opening = f"{name} would cost {amount(cost)}{rate}, and is {'excluded on request' if excluded else 'not hired'}."
    if at_once:
        return {"cost": cost, "excluded": excluded}, [opening]
    answer = what_if.forcing(hire=name)
    hiring, sentence = _forced(what_if, answer, "Insisting on them")
    sentences = [opening, sentence]
    if answer.plan is not None:
        tasks = [task for task in answer.plan.assignments if task.expert == name]
        sentences.append(
            f"They would work on {listing(duties(tasks, 'project'))}." if tasks else "They would have no task."
        )
    return {"cost": cost, "excluded": excluded, "hiring": hiring}, sentences


def _overview(problem: Problem, what_if: WhatIf) -> tuple[Facts, list[str]]:
    plan, omitted, irreplaceable = what_if.plan, left_out(what_if), without_stand_in(what_if)
    facts, supply = _supply_over_dates(what_if) if plan.calendar else _supply(problem, what_if)
    return facts | {"no_stand_in": irreplaceable, "left_out": list(map(asdict, omitted))}, [
        f"The plan earns {amount(plan.profit)} from {count(len(plan.projects), 'project')} "
        f"with {people(len(plan.hired))}, and is {'proved the best' if plan.status == 'optimal' else 'the best found'} "
        f"{terms_of(plan)}.",
        *supply,
        f"Hires with no stand-in: {listing(irreplaceable)}.",
        *(f"{one.project} ({amount(one.profit)}) is left out. {one.reason}" for one in omitted[:_MOST_SCARCE]),
    ]


def _supply(problem: Problem, what_if: WhatIf) -> tuple[Facts, list[str]]:
    scarce: list[Facts] = [
        one._asdict() | {"requirement": what_if.data.describe_requirement(one.requirement)}
        for one in scarce_requirements(what_if.request)[:_MOST_SCARCE]
    ]
    team = members(problem, what_if.plan)
    spare = {one.name: one.capacity and one.capacity - len(one.tasks) for one in team if one.capacity != len(one.tasks)}
    rare = [f"{one['requirement']} ({count(one['holders'], 'holder')})" for one in scarce]
    room = [f"{name} ({'no limit' if free is None else count(free, 'task')})" for name, free in spare.items()]
    facts = {"scarce_skills": scarce, "spare_capacity": spare}
    return facts, [f"Scarce skills: {listing(rare, _MOST_SCARCE)}.", f"Spare capacity: {listing(room)}."]


def _supply_over_dates(what_if: WhatIf) -> tuple[Facts, list[str]]:
    short = Counter[str]()
    for one in turned_away(what_if.diary, open_gaps(what_if.diary)):
        short[one.skill] += round(one.short_days)
    scarce = (+short).most_common(_MOST_SCARCE)
    rare = [f"{skill} ({count(days, 'day')} short)" for skill, days in scarce]
    facts = {"scarce_skills": [{"skill": skill, "short_days": days} for skill, days in scarce]}
    return facts, [f"Scarce skills: {listing(rare, _MOST_SCARCE)}."]
