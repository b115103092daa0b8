"""Each heuristic on its own against brute force, and how a search shares its work among them and ends."""

import random
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from brute_force import all_plans, allowed, subsets
from firms import random_firm

import clusterhire
from clusterhire import Problem, solve
from clusterhire.model.objective import Objective
from clusterhire.research.generate import generate
from clusterhire.research.generate_calendar import generate_calendar
from clusterhire.solvers.dated.instance.optimisation import DatedOptimisation
from clusterhire.solvers.dated.search import pipeline as dated_pipeline
from clusterhire.solvers.dated.search import pricing as dated_pricing
from clusterhire.solvers.dated.search import stages as dated_stages
from clusterhire.solvers.dispatch import evaluator_for
from clusterhire.solvers.request import Request
from clusterhire.solvers.runtime.control import Control
from clusterhire.solvers.runtime.effort import WORK_PER_ITERATION, Effort, Stall
from clusterhire.solvers.runtime.stages import Stage
from clusterhire.solvers.runtime.work_shares import Success, WorkShare
from clusterhire.solvers.solve_undated import optimisation_for
from clusterhire.solvers.undated.search import heuristics, stages
from clusterhire.solvers.undated.search.context import Search
from clusterhire.solvers.undated.search.heuristics import CoreMip, SoftAnnealing, TabuSearch


def rounds_from_the_least_plan(kind, problem, rounds, **options):
    """The best plan that the heuristic itself finds, checked, and the optimisation's ceiling on profit."""
    request, objective = Request.of(problem, {"iterations": 10**6, **options}), Objective(net=options.get("net", False))
    optimisation = optimisation_for(request, objective, Control())
    search = Search(optimisation)
    for step in (stages.find_multipliers, stages.choose_starts):
        step(search, 1)
    annealer, least = search.main, optimisation.best
    annealer.admit(least)
    annealer.shortlister.refresh(annealer.elite, False, 0.0)
    heuristic = kind(annealer)
    for _ in range(rounds):
        for plan in heuristic.do_round(1, ThreadPoolExecutor(2)):
            optimisation.offer(plan.team, plan.projects)
    return evaluator_for(request, objective).accept(optimisation.draft(), "search"), optimisation.profit_bound / 100


@pytest.mark.parametrize("scale", [1, 10**9 + 0.01])
@pytest.mark.parametrize("seed", range(6))
def test_tabu_search_solves_set_union_knapsacks(seed, scale):
    rng = random.Random(seed)
    sets = {f"S{at}": rng.sample(range(25), rng.randint(2, 7)) for at in range(11)}
    own, shared = ({key: round(rng.randint(1, 60) * scale, 2) for key in keys} for keys in (sets, range(25)))
    totals = [
        (sum(own[name] for name in chosen), sum(shared[one] for one in {one for name in chosen for one in sets[name]}))
        for chosen in subsets(sets)
    ]
    wholes = [(name, own[name], ";".join(f"s{one}" for one in members)) for name, members in sets.items()]
    parts = [(f"E{one}", amount, f"s{one}") for one, amount in shared.items()]
    for experts, projects, budget, side in ((parts, wholes, 400.5 * scale, 0), (wholes, parts, 90.5 * scale, 1)):
        problem = Problem([(name, cost, None, skills) for name, cost, skills in experts], projects, round(budget, 2))
        best = max(total[side] for total in totals if total[1 - side] <= budget)
        assert rounds_from_the_least_plan(TabuSearch, problem, 2)[0].profit == pytest.approx(best, rel=1e-12)


@pytest.mark.parametrize(("kind", "least_share"), [(TabuSearch, 0.6), (SoftAnnealing, 0.95), (CoreMip, 1)])
def test_each_heuristic_keeps_every_rule_and_mostly_finds_the_best(kind, least_share, monkeypatch):
    monkeypatch.setattr(heuristics, "_CLOSE_CEILING", np.inf)
    monkeypatch.setattr(heuristics, "_FIRST_TABU_RUN", 1e5)
    found = []
    for seed in range(30):
        firm = random_firm(seed, experts=7, projects=4, skills=4)
        cheapest = min(firm.experts, key=lambda name: firm.experts[name][0])
        options = [{}, {"net": True}, {"hire": [cheapest]}][seed % 3]
        valid = allowed(all_plans(firm, 9), firm.budget, **options)
        best = max((plan.profit - plan.spend * ("net" in options) for plan in valid), default=0)
        if best > 0:
            plan, ceiling = rounds_from_the_least_plan(kind, firm.problem(), 2, **options)
            assert plan.value <= best + 1e-9
            assert ceiling >= max(one.profit for one in valid) - 1e-9
            found.append(plan.value == pytest.approx(best))
    assert len(found) > 20
    assert np.mean(found) >= least_share


@pytest.fixture(scope="module")
def middling(tmp_path_factory):
    folder = tmp_path_factory.mktemp("middling")
    generate(folder, 3000, 30, 0, 2)
    return clusterhire.read(folder, 250)


@pytest.mark.slow
def test_a_core_too_small_for_the_best_plan_still_gives_a_true_bound(middling, monkeypatch):
    best = solve(middling, method="exact", tradeoff=1)
    assert best.status == "optimal"
    monkeypatch.setattr(heuristics, "_CLOSE_CEILING", np.inf)
    monkeypatch.setattr(CoreMip, "extra_candidates", 10.0)
    plan, ceiling = rounds_from_the_least_plan(CoreMip, middling, 1)
    assert plan.profit < best.profit <= ceiling


@pytest.mark.slow
def test_more_work_buys_a_lower_bound_and_threads_change_nothing(middling):
    short, long, again = (
        solve(middling, iterations=iterations, threads=threads)
        for iterations, threads in ((20_000, 2), (600_000, 2), (600_000, 1))
    )
    assert long.profit <= long.profit_bound < short.profit_bound
    assert (long.assignments, long.profit_bound) == (again.assignments, again.profit_bound)


def test_work_goes_to_what_succeeds_but_nothing_is_given_up():
    results = {"good": Success.CLOSE, "poor": Success.NOTHING, "hopeless": Success.FAR_OFF}
    shares, rounds = [WorkShare(name) for name in results], []
    for _ in range(300):
        share = min(shares, key=lambda one: one.due)
        share.record(1.0, results[share.heuristic])
        rounds.append(share.heuristic)
    assert rounds.count("good") > 250
    assert rounds.count("poor") > rounds.count("hopeless")
    assert set(rounds[200:]) == set(results)


@pytest.mark.slow
def test_only_the_default_effort_ends_once_it_stalls(tmp_path, monkeypatch):
    generate(tmp_path, 3000, 8, 3, 1)
    problem, efforts = clusterhire.read(tmp_path, 100), []
    monkeypatch.setattr(Effort, "limit", property(lambda effort: efforts.append(effort) or "iterations"))
    usual, again, counted = solve(problem), solve(problem, threads=1), solve(problem, iterations=600_000)
    assert efforts[0].spent == efforts[1].spent < 0.2 * efforts[0].work
    assert efforts[2].spent > 0.9 * 600_000 * WORK_PER_ITERATION > efforts[0].spent
    assert usual.assignments == again.assignments
    assert usual.value == pytest.approx(counted.value)


@pytest.mark.slow
def test_a_core_with_projects_held_still_says_nothing_of_the_bound(middling, monkeypatch):
    best = solve(middling, method="exact", tradeoff=1)
    monkeypatch.setattr(heuristics, "_CLOSE_CEILING", np.inf)
    monkeypatch.setattr(CoreMip, "open_projects", 3.0)
    monkeypatch.setattr(CoreMip, "extra_candidates", 3000.0)
    plan, ceiling = rounds_from_the_least_plan(CoreMip, middling, 1)
    assert 0 < len(plan.projects) <= 3 < len(best.projects)
    assert ceiling >= best.profit


def test_a_stall_comes_after_the_patience_and_the_time_to_the_best():
    effort = Effort(Control(), 1000, patience=10, spent=100)
    stall, seen = Stall(effort), {}
    for effort.spent, value in ((150, -np.inf), (150, 1), (200, 1), (201, 0), (202, 2), (304, 2), (305, 2)):
        stall.notice(value)
        seen[effort.spent] = stall.is_stalled
    assert [spent for spent, is_stalled in seen.items() if is_stalled] == [201, 305]


@pytest.fixture(scope="module")
def half_a_year(tmp_path_factory):
    folder = tmp_path_factory.mktemp("half_a_year")
    generate_calendar(folder, 14, 12, 0, 26, 1)
    return clusterhire.read(folder, calendar=True)


def test_windows_alone_find_a_good_schedule_and_repeat(half_a_year, monkeypatch):
    best = solve(half_a_year, method="exact", net=True, iterations=100_000)
    assert best.status == "optimal"

    def give_empty_plans(search, until):
        search.elite += [search.optimisation.best] * 2

    price, cores = Stage(dated_pricing.price, 0.05), Stage(dated_stages.solve_cores)
    monkeypatch.setattr(dated_pipeline, "SEARCH", (Stage(dated_stages.survey), price, Stage(give_empty_plans), cores))
    plan, again = (solve(half_a_year, net=True, iterations=600_000, threads=threads) for threads in (1, 2))
    assert 0.95 * best.value < plan.value <= best.value
    assert plan.assignments == again.assignments


def test_the_default_effort_over_dates_ends_once_it_stalls(half_a_year, monkeypatch):
    efforts = []
    monkeypatch.setattr(dated_pipeline, "usual_work", lambda _: 1e9)
    monkeypatch.setattr(
        dated_pipeline, "SEARCH", dated_pipeline.SEARCH[:1] + dated_pipeline.SEARCH[3:]
    )  # with no proof
    monkeypatch.setattr(Effort, "limit", property(lambda effort: efforts.append(effort) or "iterations"))
    monkeypatch.setattr(DatedOptimisation, "proved", False)
    solve(half_a_year, net=True)
    assert 1e8 < efforts[0].spent < 0.6e9
