"""Problems with nothing, or one thing, to decide. CI also runs them with Numba's bounds checks on."""

import os
import random

import numpy as np
import pytest
from brute_force import all_plans, allowed
from firms import Firm

import clusterhire
from clusterhire.compiled import inner, kernel
from clusterhire.solvers.dated.exact import prove as prove_schedule
from clusterhire.solvers.undated.exact import richest
from clusterhire.solvers.undated.instance.optimisation import Optimisation
from clusterhire.solvers.undated.search import portfolio, stages

DATES = "2027-01-04", "2027-03-26"
ANN = "Ann", 10, None, "SQL"
# The projects, the options, and the projects of the best plan.
CASES = {
    "one of each": ([("Audit", 90, "SQL")], {}, ["Audit"]),
    "all skipped": ([("Audit", 90, "SQL")], {"skip": ["Audit"]}, []),
    "all excluded": ([("Audit", 90, "SQL")], {"exclude": ["Ann"]}, []),
    "a hire with no work": ([("Audit", 90, "SQL")], {"skip": ["Audit"], "hire": ["Ann"]}, []),
    "no holder": ([("Audit", 90, "Law")], {}, []),
    "too few holders": ([("Audit", 90, "2 x SQL")], {}, []),
    "no requirement": ([("Audit", 90, "")], {}, ["Audit"]),
    "no requirement beside no holder": ([("Audit", 90, ""), ("Bank", 50, "Law")], {}, ["Audit"]),
    "only a loss": ([("Audit", 1, "SQL")], {}, []),
}


@pytest.fixture(params=["with the quick proof", "without it"])
def any_route(request, monkeypatch):
    """A short time limit can cut the quick proof off, which leaves the smallest problems to the search."""
    if request.param == "without it":
        monkeypatch.setattr(prove_schedule, "is_small", lambda *_: False)
        for module in (stages, richest):
            monkeypatch.setattr(module, "branch_and_bound", lambda *_: None)


@pytest.mark.parametrize("network", [None, [("Ann", "Gil", 1)]])
@pytest.mark.parametrize("calendar", [False, True])
@pytest.mark.parametrize("case", CASES)
def test_a_tiny_problem_is_solved_and_replanned(case, calendar, network, any_route):
    rows, options, taken = CASES[case]
    projects = [(*row, *DATES) if calendar else row for row in rows]
    problem = clusterhire.Problem([ANN], projects, 100, network, calendar=calendar)
    earlier = clusterhire.solve(problem, net=True, iterations=200)
    for method in ("search", "exact"):
        terms = {"method": method, "net": True, "iterations": 200, **options}
        assert list(clusterhire.solve(problem, **terms).projects) == taken
        assert list(clusterhire.replan(problem, earlier, **terms).projects) == taken


def bare_firm(rng):
    """Up to three people and two projects. Any of them may lack skills, capacity, a cost or a profit."""

    def skills(level):
        return dict.fromkeys(rng.sample("xy", rng.randint(0, 2)), level)

    experts = {name: (rng.choice([0, 4]), rng.choice([0, 1, None]), skills(1)) for name in "ABC"[: rng.randint(1, 3)]}
    projects = {name: (rng.choice([0, 9]), skills((0, rng.randint(1, 2)))) for name in "PQ"[: rng.randint(1, 2)]}
    return Firm(experts, projects, rng.choice([[], [("A", "Z", 1)]]), rng.choice([0, 4, 12]))


@pytest.mark.parametrize("any_route", ["without it"], indirect=True)
def test_the_undated_search_copes_with_empty_lists(any_route, monkeypatch):
    monkeypatch.setattr(portfolio, "_HEAD_START", 0.0)  # so that every heuristic gets a round
    monkeypatch.setattr(Optimisation, "proved", False)
    for seed in range(100):
        rng = random.Random(seed)
        firm = bare_firm(rng)
        options = {"net": rng.random() < 0.5, "skip": [name for name in firm.projects if rng.random() < 0.3]}
        for flag, name in zip(("hire", "exclude"), rng.sample("ABC", 2), strict=True):
            options[flag] = [name] if name in firm.experts and rng.random() < 0.5 else []
        valid = allowed(all_plans(firm, 9), firm.budget, **options)
        if not valid:
            with pytest.raises(clusterhire.NoPlanError):
                clusterhire.solve(firm.problem(), tradeoff=1, iterations=3000, **options)
            continue
        plan = clusterhire.solve(firm.problem(), tradeoff=1, iterations=3000, **options)
        assert plan.value == max(one.profit - options["net"] * one.spend for one in valid), seed


@inner
def _read(array, at):
    return array[at]


@kernel
def _read_in_a_kernel(array, at):
    return _read(array, at)


@pytest.mark.skipif(os.environ.get("NUMBA_BOUNDSCHECK") != "1", reason="the bounds checks are off")
def test_the_bounds_checks_reach_inner_functions():
    with pytest.raises(IndexError):
        _read_in_a_kernel(np.zeros(3), 3)
