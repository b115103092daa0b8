"""A plan's headline, in sentences that every format shares."""

from collections import defaultdict
from collections.abc import Iterable

from clusterhire.analysis.obstacles import Emptiness, Shortage, why_empty
from clusterhire.analysis.roster import members
from clusterhire.model.plan import Assignment, Plan
from clusterhire.model.problem import Problem
from clusterhire.writers.words import amount, count, figure, listing, people

_STOPS = {"time_limit": "stopped at the time limit", "interrupt": "interrupted", "callback": "stopped early"}


def headline(problem: Problem, plan: Plan) -> str:
    if not plan.projects:
        return "No project is taken."
    return (
        f"Profit {amount(plan.profit)} from {len(plan.projects):,} of {count(len(problem.projects), 'project')}, "
        f"with a team of {len(plan.hired):,}."
    )


def details(problem: Problem, plan: Plan) -> list[str]:
    lines = [] if plan.projects else _reasons(why_empty(problem, plan), plan)
    lines.append(f"Spend {amount(plan.spend)} of a budget of {amount(plan.budget)}.")
    if plan.net:
        lines.append(f"After salaries, {amount(plan.profit - plan.spend)} is left.")
    if problem._data.network is not None and len(plan.hired) > 1:
        lines.append(closeness(plan))
    if idle := [member for member in members(problem, plan) if not member.tasks]:
        cost = amount(sum(member.cost for member in idle))
        lines.append(f"{people(len(idle))} hired for {cost} {'has' if len(idle) == 1 else 'have'} no task.")
    lines.append(assurance(plan))
    return lines


def closeness(plan: Plan) -> str:
    pairs, apart = len(plan.hired) * (len(plan.hired) - 1) // 2, plan.unreachable_pairs
    if apart == pairs:
        text = "No two teammates have a path between them"
    else:
        mean = figure((plan.communication_cost - apart * plan.unreachable_distance) / (pairs - apart))
        text = f"Teammates are {mean} apart on average, and every pair has a path"
        if apart:
            text = f"Teammates with a path are {mean} apart on average; {apart:,} of {pairs:,} pairs have none"
    return f"{text} (communication cost {figure(plan.communication_cost)})."


def assurance(plan: Plan) -> str:
    stop = f", {_STOPS[plan.stopped_by]}" if plan.stopped_by in _STOPS else ""
    found = f"Found by {plan.method} in {plan.seconds:.2f} s{stop}."
    if plan.profit_bound is None:
        return found
    ceiling = f"no plan can earn more than {amount(plan.profit_bound)}"
    if plan.status == "optimal":
        return f"Proved the best{' balance of profit and closeness' * bool(plan.distance_price)}; {ceiling}. {found}"
    if plan.method == "exact" and plan.value_bound:
        gap = (plan.value_bound - plan.value) / abs(plan.value_bound)
        return f"Its value is within {gap:.2%} of the best possible; {ceiling}. {found}"
    return f"The best found; {ceiling}. {found}"


def duties(tasks: Iterable[Assignment], by: str = "expert") -> list[str]:
    """`Ada (Python, SQL)` for each expert, or for each project, of these tasks."""
    skills = defaultdict(list)
    for task in tasks:
        skills[getattr(task, by)].append(task.skill)
    return [f"{name} ({', '.join(held)})" for name, held in sorted(skills.items())]


def lack(shortage: Shortage) -> str:
    who = f"only {people(shortage.available)}" if shortage.available else "nobody"
    return f"{shortage.project} needs {shortage.requirement}, which {who} available can do"


def _reasons(empty: Emptiness, plan: Plan) -> list[str]:
    lines = [f"{listing([lack(shortage) for shortage in empty.shortages], 3)}."] if empty.shortages else []
    if empty.budget_needed is None:
        return lines or ["Every project is skipped, or needs more capacity than its skills' holders have."]
    first = f"The first project, {empty.first_project}, can be staffed with a budget of {amount(empty.budget_needed)}"
    if empty.budget_needed > plan.budget:
        return [f"{first}.", *lines]
    if plan.method in ("search", "exact") and plan.stopped_by not in _STOPS:
        return [f"{first}, but none is worth taking under this objective and these constraints.", *lines]
    return [f"{first}, but {plan.method} finished none.", *lines]


FIGURES = ("Profit", "Communication cost", "Projects", "Team", "Spend")


def figures(plan: Plan) -> list[str]:
    """A plan as one row among others, under the headers in FIGURES."""
    counts = f"{len(plan.projects):,}", f"{len(plan.hired):,}"
    return [amount(plan.profit), figure(plan.communication_cost), *counts, amount(plan.spend)]
