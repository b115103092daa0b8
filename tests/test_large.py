"""Plans of hundreds of projects, which take their own path through the search."""

from types import SimpleNamespace

import numpy as np
import pytest

import clusterhire
from clusterhire import solve
from clusterhire.model.objective import Objective
from clusterhire.network.distances import Distances
from clusterhire.research.generate import generate
from clusterhire.solvers.request import Request
from clusterhire.solvers.runtime.control import Control
from clusterhire.solvers.solve_undated import optimisation_for
from clusterhire.solvers.undated.instance.formulation import Solution
from clusterhire.solvers.undated.instance.optimisation import Optimisation
from clusterhire.solvers.undated.search.large import is_large


@pytest.fixture(scope="module")
def problem(tmp_path_factory):
    folder = tmp_path_factory.mktemp("large")
    generate(folder, 5000, 500, 3, 0)
    problem = clusterhire.read(folder, 1500)
    assert is_large(Request.of(problem, {}).instance)
    return problem


@pytest.fixture(scope="module")
def richest(problem):
    return solve(problem, tradeoff=1, iterations=100_000)


@pytest.fixture(params=["exact distances", "estimates alone"])
def either_way(request, monkeypatch):
    if request.param == "estimates alone":  # as on a network so large that only the team's distances are affordable
        monkeypatch.setattr(Optimisation, "affordable_searches", lambda _, share: 500)


def test_it_beats_project_pick_under_a_true_bound(problem, richest, either_way):
    ours = solve(problem, iterations=100_000)
    peer = solve(problem, method="project-pick", distance_price=ours.distance_price)
    assert ours.value > 1.2 * peer.value
    assert ours.profit_bound >= max(ours.profit, peer.profit, richest.profit)


def test_a_high_price_gives_a_better_value_than_profit_first(problem, richest, either_way):
    plan = solve(problem, tradeoff=0.4, iterations=100_000)
    assert plan.value > 1.05 * (richest.profit - plan.distance_price * richest.communication_cost)


def test_constraints_hold(problem, richest, either_way):
    rules = {"hire": problem.experts[:3], "exclude": richest.hired[-3:], "require": richest.projects[:5]}
    cap, least = richest.communication_cost / 2, richest.profit // 2
    for limits in ({"net": True, "min_profit": least}, {"max_communication": cap}):
        plan = solve(problem, iterations=60_000, **rules, **limits)
        assert set(rules["hire"]) <= set(plan.hired) - set(rules["exclude"])
        assert set(rules["require"]) <= set(plan.projects)
        assert plan.profit >= least
        assert plan.communication_cost <= limits.get("max_communication", float("inf"))


def test_threads_change_nothing(problem, either_way):
    one, three = (solve(problem, iterations=30_000, threads=threads) for threads in (1, 3))
    assert one.assignments == three.assignments


def test_a_stopped_run_keeps_the_plan_that_it_announced(problem, richest, either_way):
    enough = 0.8 * richest.profit
    plan = solve(problem, iterations=100_000, progress=lambda state: (state.profit or 0) > enough)
    assert plan.stopped_by == "callback"
    assert plan.profit > enough


def test_replan_keeps_most_of_the_team(problem, either_way):
    plan = solve(problem, iterations=100_000)
    new = clusterhire.replan(problem, plan, exclude=plan.hired[:2], iterations=60_000)
    assert len(set(new.hired) & set(plan.hired)) > 0.9 * len(plan.hired)
    assert new.value > 0.97 * plan.value


def test_more_time_is_kept_for_the_final_distances_once_they_prove_slow(problem, richest, monkeypatch):
    request = Request.of(problem, {"time_limit": 100})
    optimisation = optimisation_for(request, Objective(0.0, False, 1, 1), Control(100))
    team = np.arange(len(richest.hired))
    with monkeypatch.context() as slow:
        slow.setattr("clusterhire.network.distances.time", SimpleNamespace(perf_counter=iter([0.0, 30.0]).__next__))
        request.distances.communication(team)
    optimisation.announce(Solution(team, np.arange(1)), None)
    assert 30 <= optimisation.effort.reserve < 40


@pytest.mark.parametrize("options", [{}, {"tradeoff": 1}])
def test_a_plan_is_no_larger_than_can_be_measured_in_time(problem, richest, options, monkeypatch):
    most = len(richest.hired) // 2
    monkeypatch.setattr(Distances, "seconds_to_measure", lambda _, people: 1e6 * (people > most))
    plan = solve(problem, time_limit=600, **options, progress=lambda now: (now.team_size or 0) > most / 2)
    assert most / 2 < len(plan.hired) < most + 10
