"""Each rule states itself twice, for the solvers and for the evaluator. This holds the one against the other."""

import random
from dataclasses import replace

import numpy as np
import pytest
from calendars import day, problem_for
from effort import some_of
from rule_firms import firm_with_tags, random_rule

from clusterhire.arrays import ints
from clusterhire.errors import InputError
from clusterhire.model.calendar import pay_for
from clusterhire.model.draft import Draft
from clusterhire.model.evaluate import Evaluator
from clusterhire.model.objective import Objective
from clusterhire.model.plan import Constraints
from clusterhire.model.rules import all_kinds, primitives_of
from clusterhire.model.rules.assign_part import AssignPart
from clusterhire.model.rules.cover_after import CoverAfter
from clusterhire.model.rules.signed import Signed
from clusterhire.model.rules.split_cost import SplitCost
from clusterhire.model.table_rule import ColumnRule, RowRule

# A pin's value has a form of its own, so a new kind of pin needs a line here. A rule of the tables needs none.
PINS = {
    "budget": lambda rng, firm: None,
    "hire": lambda rng, firm: ("E1",),
    "exclude": lambda rng, firm: ("E1",),
    "require": lambda rng, firm: ("P1",),
    "skip": lambda rng, firm: ("P1",),
    "start": lambda rng, firm: (("P1", str(firm["projects"][1]["start"] + (day(7) - day(0)) * rng.randint(0, 1))),),
    "assign": lambda rng, firm: (("P1", "R0", "E1"),),
    "min_profit": lambda rng, firm: 400,
    "max_communication": lambda rng, firm: 2.0,
    "as_of": lambda rng, firm: str(day(rng.randrange(20))),
}
# These have no meaning among whole tasks. `test_firm_optimality` holds them against brute force.
OF_PARTS = AssignPart, CoverAfter, Signed, SplitCost


def evaluator_with_only(kind, seed):
    firm, rng, constraints, budget = firm_with_tags(seed), random.Random(seed), Constraints(), None
    if issubclass(kind, RowRule):
        amounts = [1, 1.5, 2] if kind.amount_is else [None]
        firm["rules"] = [random_rule(firm, rng, kind.word, kind.subject_kind == "expert", amounts) for _ in range(2)]
    elif issubclass(kind, ColumnRule):
        rng.choice(firm[f"{kind.subject_kind}s"])[kind.word] = 12.34
    elif kind.field:
        constraints = replace(constraints, **{kind.field: PINS[kind.option](rng, firm)})
    else:
        budget = 20_000
    data = problem_for(firm)._data
    return Evaluator(data, budget, Objective(), constraints, data.distances(5))


def random_draft(data, rng):
    """Anyone may be in any role, since skills and time are no rule's business."""
    calendar, people = data.dated, range(len(data.experts.names))
    projects = [at for at in range(len(data.projects.names)) if rng.random() < 0.7]
    tasks = [(role, rng.choice(people)) for project in projects for role in calendar.roles_of(project)]
    slips = [rng.randint(0, calendar.most_slip[project]) for project in projects]
    roles, people = ints(tasks).reshape(-1, 2).T
    weeks = ints(slips)[np.searchsorted(projects, calendar.roles.project[roles])]
    return Draft(np.unique(people), ints(projects), calendar.whole_tasks(roles, people, weeks).rows, ints(slips))


def primitives_allow(asked, draft, plan):
    slip, tasks = dict(zip(draft.projects.tolist(), draft.slip.tolist(), strict=True)), draft.tasks[:, :2].tolist()
    return all(
        [
            set(np.flatnonzero(asked.must_hire)) <= set(draft.hired),
            set(np.flatnonzero(asked.must_take)) <= set(slip),
            asked.available[draft.hired].all(),
            all(asked.first_slip[at] <= weeks <= asked.last_slip[at] for at, weeks in slip.items()),
            all([role, who] in tasks for role, people in asked.fixed.items() for who in people),
            not any(asked.is_barred(role, ints([who]))[0] for role, who in tasks),
            all(b in slip for a, b in asked.needs if a in slip),
            all(slip[a] - slip[b] >= weeks for a, b, weeks in asked.lags if a in slip and b in slip),
            asked.budget is None or round(100 * plan.spend) <= asked.budget,
            round(100 * plan.profit) >= asked.min_profit,
            asked.max_communication is None or plan.communication_cost <= asked.max_communication,
        ]
    )


def primitives_charge(asked, draft, effort):
    for_tasks = sum(
        pay_for(asked.day_charge(role, ints([who]))[0], effort[role]) for role, who in draft.tasks[:, :2].tolist()
    )
    return (for_tasks + asked.slip_charge[draft.projects] @ draft.slip) / 100


@pytest.mark.parametrize("kind", [kind for kind in all_kinds() if kind not in OF_PARTS], ids=lambda kind: kind.__name__)
def test_its_primitives_agree_with_its_violations_and_its_charges(kind):
    seen = set()
    for seed in range(some_of(40, 0.5)):
        try:
            evaluator, rng = evaluator_with_only(kind, seed), random.Random(seed)
        except InputError as error:
            assert error.faults[0].code.startswith("circle"), error
            continue
        assert {type(rule) for rule in evaluator.rules} == {kind}
        assert all(str(rule.cited()) for rule in evaluator.rules)
        asked = primitives_of(evaluator.data, evaluator.rules)
        for draft in (random_draft(evaluator.data, rng) for _ in range(8)):
            plan, is_broken = evaluator._measure(draft, "search"), bool(evaluator.broken_rules(draft))
            assert primitives_allow(asked, draft, plan) != is_broken, (seed, draft)
            assert primitives_charge(asked, draft, evaluator.data.dated.effort) == (plan.charges or 0), (seed, draft)
            assert kind.is_hard or not is_broken
            seen.add(is_broken or bool(plan.charges))
    assert seen == {False, True}
