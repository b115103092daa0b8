import itertools
import json

import pytest
from brute_force import all_plans, allowed
from firms import random_firm

from clusterhire import frontier, solve


@pytest.mark.parametrize("options", [{}, {"net": True}, {"hire": ["E001"]}])
def test_a_small_frontier_is_complete_and_marks_the_papers_optimum(options):
    for seed in range(25):
        firm = random_firm(seed, experts=7, projects=4, skills=4)
        firm.budget += 9
        plans = allowed(all_plans(firm, 9), firm.budget, **options)
        net = options.get("net", False)
        points = {(round(plan.communication, 6), round(plan.profit - net * plan.spend, 2)) for plan in plans}
        best = [p for p in sorted(points) if not any(q != p and q[0] <= p[0] and q[1] >= p[1] for q in points)]
        found = frontier(firm.problem(), unreachable_distance=9, **options)
        assert [(round(plan.communication_cost, 6), round(plan.value, 2)) for plan in found.plans] == best, seed
        if not net:
            unit = min((length for *_, length in firm.graph().edges(data="weight") if length), default=1)
            everything = sum(profit for profit, _ in firm.projects.values())
            top = max(plan.profit / everything / 2 + 0.5 / max(1, plan.communication / unit) for plan in plans)
            assert found.paper_optimum.paper_objective == pytest.approx(top), seed


def test_a_large_frontier_rises_and_has_no_weak_stretch():
    problem = random_firm(3, experts=300, projects=60, skills=80).problem()
    plans = frontier(problem, iterations=8000).plans
    assert len(plans) >= 9
    assert all(
        a.profit < b.profit and a.communication_cost < b.communication_cost for a, b in itertools.pairwise(plans)
    )
    middle = plans[len(plans) * 2 // 3]
    other_way = solve(problem, tradeoff=0, min_profit=middle.profit * 1.05, iterations=20_000)
    assert other_way.communication_cost > middle.communication_cost


@pytest.mark.parametrize("method", ["search", "project-pick"])
def test_each_plan_of_the_json_passes_check(run, firm, tmp_path, method):
    plans = json.loads(run("frontier", firm, "--budget", 31, "--json", "--method", method).stdout)["plans"]
    assert sum(plan["paper_optimum"] for plan in plans) == 1
    for plan in plans:
        (tmp_path / "plan.json").write_text(json.dumps(plan))
        assert run("check", firm, tmp_path / "plan.json").exit_code == 0
