"""The answers without dates. `analysis.answers` says what each function is for."""

from dataclasses import asdict

import numpy as np

from clusterhire.analysis.shared.account import MOST_IN_OVERVIEW, MOST_SHOWN, Account, Facts, Quote, taking
from clusterhire.analysis.shared.changes import differences
from clusterhire.analysis.shared.forcing import forcing_in
from clusterhire.analysis.shared.teammates import closest_teammates
from clusterhire.analysis.shared.what_if import WhatIf
from clusterhire.analysis.undated.obstacles import addition_in_words, extra_budget, shortages
from clusterhire.analysis.undated.obstacles import reasons_left_out as reasons_left_out
from clusterhire.analysis.undated.obstacles import why_empty as why_empty
from clusterhire.analysis.undated.side_plans import adding, lasting_conditions, without
from clusterhire.analysis.undated.stand_ins import best_stand_ins
from clusterhire.analysis.undated.stand_ins import without_stand_in as without_stand_in
from clusterhire.model.api import NO_LIMIT, Constraints, money
from clusterhire.solvers.api import scarce_requirements
from clusterhire.words import amount, count, figure, listing, signed


def shortfalls(what_if: WhatIf, project: int | None = None) -> Account:
    return Account()


def about_taken(what_if: WhatIf, project: int) -> Account:
    return Account()


def why_not(what_if: WhatIf, project: int, at_once: bool) -> Account:
    if lacking := shortages(what_if, project):
        return Account({"missing": list(map(asdict, lacking))}, [f"It needs {listing(list(map(str, lacking)))}."])
    if at_once:
        return Account()
    plan, added, name = what_if.plan, adding(what_if, project), what_if.data.projects.names[project]
    facts: Facts = {"possible": added.plan is not None, "proved": added.proved}
    if added.plan is not None:
        hires = sorted(set(added.plan.hired) - set(plan.hired))
        facts |= {
            "hires": hires,
            "extra_budget": extra_budget(what_if, added),
            **differences(what_if.data, plan, added.plan),
        }
    addition = Account({"addition": facts}, [addition_in_words(what_if, added)])
    if added.plan is not None:
        addition = addition.quoting(taking(name, added.plan, "as well"))
    return addition + forcing_in(what_if, name, what_if.forcing("require", name))


def about_hire(what_if: WhatIf, expert: int, at_once: bool) -> Account:
    closest = closest_teammates(what_if, expert, what_if.draft.hired)
    return closest if at_once else _at_stake(what_if, expert) + closest + _stand_ins(what_if, expert)


def about_outsider(what_if: WhatIf, expert: int, is_excluded: bool) -> Account:
    experts, standing = what_if.data.experts, "excluded on request" if is_excluded else "not hired"
    return Account(
        {}, [f"{experts.names[expert]} would cost {amount(money(experts.cost[expert]))}, and is {standing}."]
    )


def supply(what_if: WhatIf) -> Account:
    scarce: list[Facts] = [
        one._asdict() | {"requirement": what_if.data.describe_requirement(one.requirement)}
        for one in scarce_requirements(what_if.request)[:MOST_IN_OVERVIEW]
    ]
    team = what_if.roster.members
    spare = {one.name: one.capacity and one.capacity - len(one.tasks) for one in team if one.capacity != len(one.tasks)}
    rare = [f"{one['requirement']} ({count(one['holders'], 'holder')})" for one in scarce]
    room = [f"{name} ({'no limit' if free is None else count(free, 'task')})" for name, free in spare.items()]
    return Account(
        {"scarce_skills": scarce, "spare_capacity": spare},
        [f"Scarce skills: {listing(rare, MOST_IN_OVERVIEW)}.", f"Spare capacity: {listing(room)}."],
    )


def time_used(what_if: WhatIf, period: tuple[int, int] | None) -> float | None:
    """The share of the hires' capacity, among those who have a limit."""
    capacity, draft = what_if.data.experts.capacity, what_if.draft
    limited = draft.hired[capacity[draft.hired] < NO_LIMIT]
    room = int(capacity[limited].sum())
    return int(np.isin(draft.tasks[:, 1], limited).sum()) / room if room else None


def _at_stake(what_if: WhatIf, expert: int) -> Account:
    plan, rest = what_if.plan, without(what_if, expert)
    if rest.plan is None:
        return Account()
    lost, at_stake = sorted(set(plan.projects) - set(rest.plan.projects)), round(plan.profit - rest.plan.profit, 2)
    facts = {"profit": at_stake, "projects": lost, "proved": rest.proved, "plan": rest.plan.to_dict()}
    basis = "proved" if rest.proved else "the least found"
    sentence = f"Without them or a stand-in, the team loses {amount(at_stake)} ({basis}): {listing(lost)}."
    if not at_stake:
        return Account({"depends": facts})
    name = what_if.data.experts.names[expert]
    quote = Quote(f"Do without {name} or a stand-in", rest.plan, Constraints(exclude=(name,)))
    return Account({"depends": facts}, [sentence]).quoting(quote)


def _stand_ins(what_if: WhatIf, expert: int) -> Account:
    plan, (spare, found) = what_if.plan, best_stand_ins(what_if, expert, MOST_SHOWN)
    facts: Facts = {"no_stand_in": not spare and not found}
    facts["stand_ins"] = [
        {
            "name": who,
            "extra_budget": round((other.budget or 0) - (plan.budget or 0), 2),
            **differences(what_if.data, plan, other),
        }
        for who, other in found
    ]
    account, name = Account(facts), what_if.data.experts.names[expert]
    for one, (who, other) in zip(facts["stand_ins"], found, strict=True):
        over = f", which needs {amount(one['extra_budget'])} more budget" if one["extra_budget"] else ""
        dearer, farther = signed(one["cost_change"], amount), signed(one["communication_change"], figure)
        sentence = f"{who} could stand in: cost {dearer}, communication cost {farther}{over}."
        quote = Quote(f"Hire {who} instead", other, Constraints(hire=(who,), exclude=(name,)))
        account += Account({}, [sentence]).quoting(quote)
    if not found:
        none = f"They have no stand-in: no one person could take their place (proved{lasting_conditions(plan)})."
        account += Account({}, ["The rest of the team could do their work." if spare else none])
    return account
