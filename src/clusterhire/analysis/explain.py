"""`explain`: the answers to a meeting's questions, as facts and then as sentences."""

from dataclasses import asdict, dataclass
from typing import Any

from clusterhire.analysis.changes import changes_between, in_words
from clusterhire.analysis.obstacles import addition_in_words, extra_budget, left_out, shortages
from clusterhire.analysis.roster import duties, members
from clusterhire.analysis.stand_ins import best_stand_ins, without_stand_in
from clusterhire.analysis.terms import exclusions, terms_of, with_conditions
from clusterhire.analysis.what_if import Answer, WhatIf
from clusterhire.errors import InputError
from clusterhire.model.api import Plan, Problem, data_of, money
from clusterhire.network.routes import nearest_teammates
from clusterhire.solvers.api import Callback, controlled, scarce_requirements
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
    data, what_if = data_of(problem), WhatIf(problem, plan)
    at = data.projects.directory.index(project) if project is not None else None
    who = data.experts.directory.index(expert) if expert is not None else None
    with controlled(what_if.request, progress) as what_if.control:
        if at is not None:
            kind, name, (facts, sentences) = "project", data.projects.names[at], _project(what_if, at)
        elif who is not None and who in what_if.draft.hired:
            kind, name, (facts, sentences) = "hire", data.experts.names[who], _hire(what_if, who)
        elif who is not None:
            kind, name, (facts, sentences) = "outsider", data.experts.names[who], _outsider(what_if, who)
        else:
            kind, name, (facts, sentences) = "overview", None, _overview(problem, what_if)
    if what_if.control.cancelled_by == "interrupt":
        raise KeyboardInterrupt
    return Explanation(kind, name, facts, tuple(sentences))


def _forced(what_if: WhatIf, answer: Answer, doing: str) -> tuple[Facts, str]:
    """What a pin at this budget changes."""
    plan, other = what_if.plan, answer.plan
    if other is None:
        verdict = "is impossible (proved)" if answer.proved else "gave no plan in the time allowed"
        return {
            "possible": False,
            "proved": answer.proved,
        }, f"{doing} under this budget and these constraints {verdict}."
    changes = changes_between(plan, other)
    facts = {"possible": True, "proved": answer.proved, "changes": changes.to_dict(), **_differences(plan, other)}
    return facts, (
        f"{doing} at this budget {in_words(changes)}. Profit changes by {signed(facts['profit_change'], amount)} and "
        f"communication cost by {signed(facts['communication_change'], figure)} "
        f"({'proved the best way' if answer.proved else 'the best way found'}{with_conditions(other.constraints)})."
    )


def _differences(plan: Plan, other: Plan) -> Facts:
    return {
        "profit_change": round(other.profit - plan.profit, 2),
        "cost_change": round(other.spend - plan.spend, 2),
        "communication_change": round(other.communication_cost - plan.communication_cost, 9),
        "plan": other.to_dict(),
    }


def _project(what_if: WhatIf, project: int) -> tuple[Facts, list[str]]:
    plan, name = what_if.plan, what_if.data.projects.names[project]
    profit = money(what_if.data.projects.profit[project])
    facts: Facts = {"taken": name in plan.projects, "profit": profit}
    if facts["taken"]:
        tasks = [task for task in plan.assignments if task.project == name]
        facts["tasks"] = [task._asdict() for task in tasks]
        return facts, [
            f"{name} is taken, and earns {amount(profit)}.",
            f"It is staffed by {listing(duties(tasks), 20)}.",
        ]
    skipped, lacking = name in plan.constraints.skip, shortages(what_if, project)
    facts |= {"skipped": skipped, "missing": list(map(asdict, lacking)), "addition": None, "forcing": None}
    sentences = [f"{name} would earn {amount(profit)}, and is {'skipped on request' if skipped else 'not taken'}."]
    if lacking:
        return facts, [*sentences, f"It needs {listing(list(map(str, lacking)))}."]
    added = what_if.adding(name)
    facts["addition"] = {"possible": added.plan is not None, "proved": added.proved}
    if added.plan is not None:
        hires = sorted(set(added.plan.hired) - set(plan.hired))
        facts["addition"] |= {
            "hires": hires,
            "extra_budget": extra_budget(what_if, added),
            **_differences(plan, added.plan),
        }
    facts["forcing"], forcing = _forced(what_if, what_if.forcing(require=name), "Forcing it in")
    return facts, [*sentences, addition_in_words(what_if, added), forcing]


def _hire(what_if: WhatIf, expert: int) -> tuple[Facts, list[str]]:
    plan, name, cost = what_if.plan, what_if.data.experts.names[expert], money(what_if.data.experts.cost[expert])
    tasks = [task for task in plan.assignments if task.expert == name]
    facts: Facts = {"cost": cost, "tasks": [task._asdict() for task in tasks]}
    work = f"works on {listing(duties(tasks, 'project'))}" if tasks else "has no task"
    sentences = [f"{name} is hired for {amount(cost)}, and {work}."]

    rest = what_if.without(name)
    if rest.plan is not None:
        lost, at_stake = sorted(set(plan.projects) - set(rest.plan.projects)), round(plan.profit - rest.plan.profit, 2)
        facts["depends"] = {"profit": at_stake, "projects": lost, "proved": rest.proved, "plan": rest.plan.to_dict()}
        if at_stake:
            basis = "proved" if rest.proved else "the least found"
            sentences.append(
                f"Without them or a stand-in, the team loses {amount(at_stake)} ({basis}): {listing(lost)}."
            )

    closest = nearest_teammates(what_if.request.distances, expert, what_if.draft.hired, _MOST_SHOWN)
    facts["closest"] = [{"name": path[-1], "distance": apart, "path": path} for apart, path in closest]
    if closest:
        ways = [f"{path[-1]} ({figure(apart)}, {_way(path)})" for apart, path in closest]
        sentences.append(f"Closest teammates: {listing(ways)}.")
    elif what_if.request.distances.present and len(plan.hired) > 1:
        sentences.append("They have no path to any teammate.")

    spare, found = best_stand_ins(what_if, expert, _MOST_SHOWN)
    facts["no_stand_in"] = not spare and not found
    facts["stand_ins"] = [
        {"name": who, "extra_budget": round(other.budget - plan.budget, 2), **_differences(plan, other)}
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


def _outsider(what_if: WhatIf, expert: int) -> tuple[Facts, list[str]]:
    name, cost = what_if.data.experts.names[expert], money(what_if.data.experts.cost[expert])
    excluded, answer = name in what_if.plan.constraints.exclude, what_if.forcing(hire=name)
    hiring, sentence = _forced(what_if, answer, "Insisting on them")
    sentences = [
        f"{name} would cost {amount(cost)}, and is {'excluded on request' if excluded else 'not hired'}.",
        sentence,
    ]
    if answer.plan is not None:
        tasks = [task for task in answer.plan.assignments if task.expert == name]
        sentences.append(
            f"They would work on {listing(duties(tasks, 'project'))}." if tasks else "They would have no task."
        )
    return {"cost": cost, "excluded": excluded, "hiring": hiring}, sentences


def _overview(problem: Problem, what_if: WhatIf) -> tuple[Facts, list[str]]:
    data, plan = what_if.data, what_if.plan
    scarce: list[Facts] = [
        one._asdict() | {"requirement": data.describe_requirement(one.requirement)}
        for one in scarce_requirements(what_if.request)[:_MOST_SCARCE]
    ]
    team = members(problem, plan)
    spare = {one.name: one.capacity and one.capacity - len(one.tasks) for one in team if one.capacity != len(one.tasks)}
    omitted, irreplaceable = left_out(what_if), without_stand_in(what_if)
    facts = {
        "scarce_skills": scarce,
        "spare_capacity": spare,
        "no_stand_in": irreplaceable,
        "left_out": list(map(asdict, omitted)),
    }
    rare = [f"{one['requirement']} ({count(one['holders'], 'holder')})" for one in scarce]
    room = [f"{name} ({'no limit' if free is None else count(free, 'task')})" for name, free in spare.items()]
    return facts, [
        f"The plan earns {amount(plan.profit)} from {count(len(plan.projects), 'project')} "
        f"with {people(len(team))}, and is {'proved the best' if plan.status == 'optimal' else 'the best found'} "
        f"{terms_of(plan)}.",
        f"Scarce skills: {listing(rare, _MOST_SCARCE)}.",
        f"Spare capacity: {listing(room)}.",
        f"Hires with no stand-in: {listing(irreplaceable)}.",
        *(f"{one.project} ({amount(one.profit)}) is left out. {one.reason}" for one in omitted[:_MOST_SCARCE]),
    ]
