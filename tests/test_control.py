import os
import signal
import subprocess
import sys

import pytest
from firms import random_firm

import clusterhire
from clusterhire import InputError, NoPlanError, solve


@pytest.fixture(scope="module")
def large():
    firm = random_firm(3, experts=300, projects=60, skills=80)
    assert firm.links
    return firm


def test_the_plan_depends_on_the_seed_and_not_on_the_threads(large):
    def trace(**options):
        seen = []
        plan = solve(large.problem(), iterations=20_000, progress=lambda state: seen.append(state.profit), **options)
        return plan.assignments, plan.profit_bound, list(dict.fromkeys(seen))

    assert trace(threads=1) == trace(threads=2) == trace(threads=5) != trace(threads=1, seed=1)


def test_even_the_shortest_search_is_no_worse_than_the_greedy_methods():
    for seed in range(8):
        problem = random_firm(seed, experts=200, projects=40, skills=50).problem()
        ours = solve(problem, distance_price=0.01, iterations=1)
        for method in ("project-pick", "expert-pick"):
            assert ours.value >= solve(problem, method=method, distance_price=0.01).value - 1e-9


@pytest.mark.parametrize("method", ["search", "exact"])
def test_a_callback_stops_the_run_and_keeps_its_plan(large, method):
    plan = solve(large.problem(), method=method, time_limit=600, progress=lambda state: (state.profit or 0) > 300)
    assert plan.stopped_by == "callback"
    assert 300 < plan.profit <= plan.profit_bound


def test_exact_gives_its_plan_and_gap_at_the_time_limit(large):
    plan = solve(large.problem(), method="exact", time_limit=2)
    assert (plan.status, plan.stopped_by) == ("feasible", "time_limit")
    assert 0 < plan.value < plan.value_bound <= plan.profit_bound


def test_highs_in_its_own_process_proves_profit(large):
    plan = solve(large.problem(), method="exact", tradeoff=1, iterations=1)
    assert (plan.status, plan.profit_bound) == ("optimal", plan.profit)
    assert plan.profit >= solve(large.problem(), tradeoff=1, iterations=20_000).profit


@pytest.mark.parametrize(("method", "stage"), [("search", "searching"), ("exact", "proving")])
def test_ctrl_c_gives_the_best_plan_so_far(large, method, stage):
    def interrupt(state):
        if state.stage == stage and state.profit and signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
            signal.raise_signal(signal.SIGINT)

    plan = solve(large.problem(), method=method, progress=interrupt, iterations=10**9 if method == "search" else 10)
    assert (plan.stopped_by, plan.profit > 0) == ("interrupt", True)


@pytest.mark.skipif(os.name == "nt", reason="Windows has no SIGINT to send")
def test_the_command_exits_with_130_when_interrupted(large, tmp_path):
    script = (
        "import signal; from clusterhire.cli.app import main\n"
        "from clusterhire.solvers.undated.instance.optimisation import Optimisation\n"
        "usual = Optimisation.limit_profit\n"
        "def interrupting(self, ceiling): usual(self, ceiling); Optimisation.limit_profit = usual; "
        "signal.raise_signal(2)\n"
        "Optimisation.limit_profit = interrupting; main()"
    )
    words = ["solve", large.write(tmp_path), "--budget", "100", "--time-limit", "600"]
    result = subprocess.run([sys.executable, "-c", script, *words], capture_output=True, text=True, timeout=300)
    assert result.returncode == 130
    assert "interrupted" in result.stdout


def test_the_demo_is_proved(run):
    assert "Proved the best" in run("demo").stdout


def test_a_conflict_is_named_and_exits_with_1(run, firm):
    result = run("solve", firm, "--budget", 31, "--require", "Portal", "--exclude", "Bo", "--hire", "Cy")
    assert result.exit_code == 1
    assert result.stderr.splitlines()[-2:] == ["  - --exclude Bo", "  - --require Portal"]
    assert "Proved impossible" in result.stderr


def test_none_found_is_not_called_impossible(large):
    richest = solve(large.problem(), tradeoff=1, iterations=50_000)
    with pytest.raises(NoPlanError, match="None found") as caught:
        solve(
            large.problem(), min_profit=richest.profit, max_communication=richest.communication_cost / 3, iterations=500
        )
    assert not caught.value.proved


def test_the_papers_methods_refuse_other_constraints(firm):
    with pytest.raises(InputError, match="no --hire or --net"):
        solve(clusterhire.read(firm, 31), method="random", hire="Ada", net=True)


def test_exact_refuses_a_price_on_too_many_candidates():
    problem = clusterhire.Problem([(f"E{at}", 1, 1, "x") for at in range(1001)], [("P", 1, "x")], 1, [("E1", "E2")])
    with pytest.raises(InputError, match="--method search"):
        solve(problem, method="exact")
