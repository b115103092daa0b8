"""Staff, signed work and roles in parts, mixed with the rules and the pins, against brute force on every aim."""

import pytest
from calendars import UNREACHABLE, problem_for
from effort import some_of
from going_concerns import aims_of, best_aims, going_concern

import clusterhire
from clusterhire.solvers.dated.exact import prove as prove_schedule

SEEDS = range(some_of(400, 0.15))


def solved(seed, **options):
    """None where brute force finds no plan either."""
    firm, budget, terms, _ = going_concern(seed)
    problem, options = problem_for(firm, budget), terms | options | {"unreachable_distance": UNREACHABLE}
    if best_aims(seed) is None:
        with pytest.raises(clusterhire.NoPlanError):
            clusterhire.solve(problem, **options)
        return None
    return clusterhire.solve(problem, **options)


@pytest.mark.slow
def test_the_firms_are_varied():
    found = [aims for seed in SEEDS if (aims := best_aims(seed))]
    taken, opened, _, distance, _, slip, splits, spare, _ = (sum(map(bool, aim)) for aim in zip(*found, strict=True))
    assert len(SEEDS) - len(found) > 5
    assert taken >= 1
    assert min(opened, distance, slip, splits, spare) > 5


@pytest.mark.parametrize("method", ["search", "exact"])
def test_small_firms_are_best_on_every_aim_in_order(method):
    for seed in SEEDS:
        if plan := solved(seed, method=method):
            assert aims_of(seed, plan) == best_aims(seed), seed
            assert (plan.status, plan.value) == ("optimal", pytest.approx(-best_aims(seed)[2] / 100)), seed


def test_the_route_for_large_firms_reaches_the_first_three_aims_under_a_true_ceiling(monkeypatch):
    monkeypatch.setattr(prove_schedule, "is_small", lambda *_: False)
    for seed in SEEDS[: len(SEEDS) // 2]:
        if plan := solved(seed, iterations=3000):
            assert aims_of(seed, plan)[:3] == best_aims(seed)[:3], seed
            assert plan.value_bound >= plan.value, seed
