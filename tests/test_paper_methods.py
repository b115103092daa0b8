import random

import numpy as np
import pytest
from effort import some_of
from firms import Firm, random_firm
from transcription import Paper

from clusterhire import Problem, solve
from clusterhire.solvers.undated.paper import contenders, random_groups

METHODS = ["expert-pick", "project-pick", "random"]


def decisions(plan):
    return set(plan.hired), set(plan.projects), set(plan.assignments)


@pytest.mark.parametrize("method", METHODS[:2])
@pytest.mark.parametrize("tradeoff", [0, 0.05, 0.5, 1])
def test_plans_are_those_of_the_transcription(method, tradeoff):
    for seed in range(some_of(100)):
        firm = random_firm(seed, experts=10 + seed * (1 + seed % 2), projects=3 + seed % 9, skills=4 + seed % 11)
        plan = solve(firm.problem(), method=method, tradeoff=tradeoff)
        paper = Paper(firm, tradeoff, plan.unreachable_distance)
        assert decisions(plan) == getattr(paper, method.replace("-", "_"))(), seed
        assert plan.communication_cost == pytest.approx(firm.communication(plan.hired, plan.unreachable_distance))


def test_project_pick_loses_nothing_by_looking_only_at_contenders(monkeypatch):
    depths, narrow = [], contenders.Contenders._narrow
    monkeypatch.setattr(contenders, "_FIRST_DEPTH", 1)
    monkeypatch.setattr(contenders, "_WORTH_NARROWING", 0)
    monkeypatch.setattr(contenders.Contenders, "_narrow", lambda own, depth: depths.append(depth) or narrow(own, depth))
    for seed in range(some_of(25, 0.3)):
        firm = random_firm(seed, experts=300, projects=25, skills=12)
        firm.experts = {
            name: (cost + at % 89, capacity, dict(list(skills.items())[: 1 + (at % 9 == 0)]))
            for at, (name, (cost, capacity, skills)) in enumerate(firm.experts.items())
        }
        firm.budget = 1500
        plan = solve(firm.problem(), method="project-pick", tradeoff=1)
        assert decisions(plan) == Paper(firm, 1, plan.unreachable_distance).project_pick(), seed
    assert len(depths) > some_of(40, 0.2)  # most runs had to look deeper


@pytest.mark.parametrize("method", METHODS)
def test_row_order_and_units_change_no_plan(method):
    for seed in range(15):
        firm = random_firm(seed, experts=20)
        experts, projects, links = (random.Random(seed).sample(rows, len(rows)) for rows in firm.rows())
        other = Problem(
            [(name, round(cost * 37, 2), *rest) for name, cost, *rest in experts],
            [(name, round(profit * 37, 2), skills) for name, profit, skills in projects],
            firm.budget * 37,
            [(b, a, length * 0.07) for a, b, length in links],
        )
        assert decisions(solve(other, method=method)) == decisions(solve(firm.problem(), method=method)), seed


def test_random_returns_the_best_of_its_groups(monkeypatch):
    monkeypatch.setattr(random_groups, "GROUPS", 40)
    urns, draw = [], random_groups._group
    monkeypatch.setattr(random_groups, "_group", lambda urn, state: urns.append(urn) or draw(urn, state))
    for seed in range(12):
        firm = random_firm(seed, experts=25, projects=3, skills=12)
        problem = firm.problem()
        plan = solve(problem, method="random", seed=seed)
        unit = min((length for a, b, length in firm.links if length and a != b), default=1)
        scores = []
        for state in np.random.SeedSequence(seed).generate_state(40, np.uint64):
            team = [problem.experts[at] for at in urns[-1].expert[draw(urns[-1], np.array([state]))]]
            left = firm.budget - sum(firm.experts[name][0] for name in team)
            assert left > -1e-9
            assert all(cost > left for name, (cost, _, _) in firm.experts.items() if name not in team)
            taken = []
            for name in sorted(firm.projects, key=lambda name: -firm.projects[name][0]):
                taken += [name] * firm.can_staff(team, [*taken, name])
            share = sum(firm.projects[name][0] for name in taken) / sum(profit for profit, _ in firm.projects.values())
            scores.append(share / 2 + 0.5 / max(1, firm.communication(team, plan.unreachable_distance) / unit))
        assert plan.paper_objective == pytest.approx(max(scores), rel=1e-12)


def test_an_idle_hire_stays_in_the_plan():
    firm = Firm({"Ada": (1, 1, {"x": 1}), "Bo": (5, 1, {"y": 1})}, {"P": (9, {"x": (0, 1), "y": (0, 1)})}, [], 3)
    plan = solve(firm.problem(), method="expert-pick")
    assert (plan.hired, plan.projects, plan.assignments, plan.spend) == (("Ada",), (), (), 1)


@pytest.mark.parametrize("method", METHODS)
def test_excluding_and_skipping_equal_deleting_the_row(method):
    firm = random_firm(5, experts=20)
    plan = solve(firm.problem(), method=method, tradeoff=1)
    expert, project = plan.hired[0], plan.projects[0]
    constrained = solve(firm.problem(), method=method, tradeoff=1, exclude=expert, skip=[project.lower()])
    del firm.experts[expert], firm.projects[project]
    assert decisions(constrained) == decisions(solve(firm.problem(), method=method, tradeoff=1))
