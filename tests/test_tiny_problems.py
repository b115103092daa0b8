"""Problems with nothing, or one thing, to decide. CI also runs them with Numba's bounds checks on."""

import os

import numpy as np
import pytest

import clusterhire
from clusterhire.compiled import inner, kernel
from clusterhire.solvers.dated.exact import prove as prove_schedule
from clusterhire.solvers.undated.exact import richest
from clusterhire.solvers.undated.search import stages

pytestmark = pytest.mark.bounds_checked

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
