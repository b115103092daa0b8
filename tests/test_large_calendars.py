"""What keeps a large firm's plan quick, and its ceiling tight."""

from contextlib import closing

import numpy as np
import pytest
from effort import some_of
from small_firms import firm, person, project, role

import clusterhire
from clusterhire.analysis.offers import SEEKING_AN_OFFER, offers
from clusterhire.model.calendar import FULL_DAY
from clusterhire.model.objective import Objective
from clusterhire.research.generate_calendar import generate_calendar
from clusterhire.solvers import solve_dated
from clusterhire.solvers.api import Control, Request
from clusterhire.solvers.dated.bounds import lagrangian
from clusterhire.solvers.dated.bounds.relaxation import optimise_in_two_lanes, optimise_multipliers
from clusterhire.solvers.dated.exact import prove
from clusterhire.solvers.dated.instance.settled import settled_slots, with_time_booked
from clusterhire.solvers.dated.search import choices, shortlisting, stages
from clusterhire.solvers.dated.search.annealing_rounds import Outset
from clusterhire.solvers.dated.search.context import Search
from clusterhire.solvers.dated.search.grafting import offer_grafts
from clusterhire.solvers.runtime.stopping import Stop
from clusterhire.writers.summary import details, headline


def generated(folder, people, projects, seed=0, weeks=26, **how):
    generate_calendar(folder, people, projects, 3, weeks, seed, **how)
    return clusterhire.read(folder, calendar=True)


@pytest.fixture(scope="module")
def sixty(tmp_path_factory):
    return generated(tmp_path_factory.mktemp("firm"), 60, 50)


@pytest.mark.parametrize("seed", range(some_of(4, 0.5)))
def test_the_ceiling_counts_distance_and_is_never_under_the_best(tmp_path, monkeypatch, seed):
    problem = generated(tmp_path, 20, 5, seed, with_staff=seed % 2 == 1)
    terms = {"net": True, "distance_price": 600, "open_rate": 1500 if seed % 2 else None}
    best, free = (clusterhire.solve(problem, method="exact", **terms | more) for more in ({}, {"distance_price": 0}))
    monkeypatch.setattr(prove, "is_small", lambda *_: False)
    searched = clusterhire.solve(problem, iterations=20_000, **terms)
    assert best.status == free.status == "optimal"
    assert best.value <= searched.value_bound
    assert seed % 2 or searched.value_bound < free.value


def test_distance_is_priced_where_the_last_project_has_no_start(sixty):
    plan = clusterhire.solve(sixty, net=True, skip=[sixty.projects[-1]], iterations=20_000)
    assert len(plan.projects) > 10 and sixty.projects[-1] not in plan.projects


def test_two_lanes_price_as_one_does(tmp_path, monkeypatch):
    problem = generated(tmp_path, 30, 25, with_staff=True, with_rules=True)
    request = Request.of(problem.replace(budget=90_000), {"split": True, "open_rate": 1200})
    optimisation = solve_dated.optimisation_for(request, Objective(), Control())
    one = lagrangian.relaxation_for(optimisation.instance, optimisation.formulation)
    monkeypatch.setattr(lagrangian, "_MANY_SLOTS", 0)
    two = lagrangian.relaxation_for(optimisation.instance, optimisation.formulation)
    assert sorted(two.order) == list(one.order) != list(two.order)
    optimise_multipliers(one, Stop.after(np.inf), 12)
    optimise_in_two_lanes(two, Stop.after(np.inf), 12, 2, np.inf)
    assert two.totals["lowest"][0] == pytest.approx(one.totals["lowest"][0], rel=1e-3)


def firm_of_equals(folder, staff, teams):
    """Everyone is alike. Each of two quarters has more projects than fit, and each project needs five people."""
    quarters = ("2027-01-04", "2027-03-26"), ("2027-03-29", "2027-06-18")
    tables = {
        "experts": ["name,skills,rate,kind", *(f"E{at},Audit,300,staff" for at in range(staff))],
        "projects": ["name,profit,start,end"],
        "roles": ["project,role,skills,headcount"],
    }
    for at in range(2 * teams):
        tables["projects"].append(f"P{at},{100_000 + 500 * (at // 2)},{','.join(quarters[at % 2])}")
        tables["roles"].append(f"P{at},Auditor,Audit,5")
    for name, rows in tables.items():
        (folder / f"{name}.csv").write_text("\n".join(rows))
    return clusterhire.read(folder, calendar=True)


def test_a_firm_of_equals_uses_them_all_under_a_close_ceiling(tmp_path, monkeypatch):
    monkeypatch.setattr(choices, "_CHOICES_IN_ALL", 0)  # as in a large firm, not everyone is shortlisted
    monkeypatch.setattr(prove, "is_middling", lambda *_: False)
    plan = clusterhire.solve(firm_of_equals(tmp_path, 150, 45), net=True, iterations=100_000)
    best = 2 * sum(100_000 + 500 * at for at in range(15, 45))  # 150 people make 30 teams
    assert 0.98 * best <= plan.value <= best <= plan.value_bound < 1.05 * best


@pytest.mark.parametrize("tradeoff", [1, None])
def test_a_limit_that_setting_up_uses_up_still_gives_a_plan(sixty, tradeoff):
    plan = clusterhire.solve(sixty, net=True, tradeoff=tradeoff, time_limit=1e-6)
    assert len(plan.projects) > 10 and plan.stopped_by == "time_limit"


def test_that_plan_has_bids_beside_the_signed_work(tmp_path):
    problem = generated(tmp_path, 60, 50, with_staff=True)
    plan = clusterhire.solve(problem, net=True, time_limit=1e-6)
    assert len(plan.projects) > (tmp_path / "projects.csv").read_text().count("signed") > 0


def test_explain_and_replan_agree_on_a_project_that_is_forced_in(sixty):
    plan = clusterhire.solve(sixty, net=True, tradeoff=1, iterations=100_000)
    for name in sorted(set(sixty.projects) - set(plan.projects)):
        if (forcing := clusterhire.explain(sixty, plan, project=name).to_dict()["forcing"])["possible"]:
            break
    new = clusterhire.replan(sixty, plan, require=[name])
    assert forcing["changes"]["taken"] == list(new.changes.taken)
    assert forcing["profit_change"] == new.profit - plan.profit


def test_a_run_that_found_nothing_does_not_say_that_nothing_is_worth_taking(sixty):
    plan = clusterhire.solve(sixty, net=True, progress=lambda _: True)
    assert not plan.projects and "found in time" in headline(sixty, plan)


def test_a_plan_says_what_its_closeness_cost(sixty):
    plan = clusterhire.solve(sixty, net=True, tradeoff=0.7, iterations=100_000)
    more = plan.richest.profit - plan.richest.spend - (plan.profit - plan.spend)
    assert more > 0 and any(line.startswith("Closeness costs") for line in details(sixty, plan))


def test_a_replan_without_one_person_stays_near_and_takes_their_work_on(sixty):
    plan = clusterhire.solve(sixty, net=True, tradeoff=1, iterations=200_000)
    leaver = plan.assignments[0].expert
    new = clusterhire.replan(sixty, plan, exclude=[leaver])
    assert leaver not in new.hired and 0.9 * plan.value < new.value < new.value_bound <= plan.value_bound
    assert len(set(plan.assignments) - set(new.assignments)) < len(plan.assignments) / 4


@pytest.mark.slow
def test_the_search_proves_a_firm_of_middle_size(tmp_path):
    problem, terms = generated(tmp_path, 70, 16, 1), {"net": True, "tradeoff": 1}
    assert not prove.is_small(Request.of(problem, terms).dated_instance, False)
    one, other = (clusterhire.solve(problem, threads=threads, **terms) for threads in (1, 2))
    assert (one.status, one.value) == ("optimal", clusterhire.solve(problem, method="exact", **terms).value)
    assert one.assignments == other.assignments


def test_a_new_pin_gets_its_fewest_changes_first_and_at_the_same_price(sixty):
    earlier = clusterhire.solve(sixty, net=True, iterations=100_000)
    leaver = earlier.assignments[0].expert
    found = offers(sixty, earlier, "fewest", keeps_price=True, net=True, exclude=[leaver])
    with closing(found):
        (plan,) = next(found).values()
    assert plan.distance_price == earlier.distance_price and leaver not in plan.hired
    assert len(set(plan.assignments) & set(earlier.assignments)) > 0.7 * len(earlier.assignments)


def test_once_that_plan_is_final_the_search_is_said_to_be_for_an_offer(sixty):
    earlier, seen = clusterhire.solve(sixty, net=True, iterations=100_000), []
    terms = {"net": True, "exclude": [earlier.assignments[0].expert], "iterations": 400_000}
    found = offers(sixty, earlier, "fewest", keeps_price=True, progress=lambda now: seen.append(now.stage), **terms)
    next(found)
    assert SEEKING_AN_OFFER not in seen
    assert list(found) and seen[-1] == SEEKING_AN_OFFER


def test_a_strict_chain_never_leaves_more_open_than_the_first_aim_did(tmp_path):
    problem = generated(tmp_path, 40, 60, with_staff=True)
    first = solve_dated.optimisation_for(
        Request.of(problem, {"net": True, "iterations": 20_000}), Objective(), Control()
    )
    start = Search(first, None, False)
    plan = first.ranked(start.chain(Outset(start.base)).best)
    limit = first.shortfall(plan).open
    first.formulation = first.formulation._replace(most=first.formulation.most._replace(open=limit))
    ends = {}
    for is_strict in (False, True):
        chain, ends[is_strict] = Search(first, None, False, is_strict=is_strict).chain(Outset(plan)), []
        for _ in range(30):
            chain.calls(2e4, 50.0, 50.0)[0][0]()
            ends[is_strict].append(chain.states[0].now["open"][0])
    assert max(ends[True]) <= limit < max(ends[False])


@pytest.mark.parametrize("split", [False, True])
@pytest.mark.parametrize("seed", range(some_of(6, 0.34)))
def test_incumbents_who_must_stay_lower_the_ceiling_but_never_under_the_best(tmp_path, monkeypatch, seed, split):
    problem, terms = (
        generated(tmp_path, 20, 6, seed, weeks=8, with_staff=True),
        {"net": True, "tradeoff": 1, "split": split},
    )
    best = clusterhire.solve(problem, method="exact", **terms)
    monkeypatch.setattr(prove, "is_small", lambda *_: False)
    monkeypatch.setattr(prove, "is_middling", lambda *_: False)
    searched = clusterhire.solve(problem, iterations=20_000, **terms)
    assert best.status == "optimal" and searched.open_days == best.open_days
    assert searched.value <= best.value <= searched.value_bound


def test_a_role_is_settled_only_where_losing_any_of_it_takes_too_many_days():
    """Ada's two weeks of Audit leave her 40%, which is too little for Brand. Bo's Survey may be split."""
    projects = [project("Audit", 9000, 0, 1), project("Brand", 9000, 0, 1, "bid"), project("Survey", 9000, 2, 3)]
    roles = [
        role("Audit", person="Ada", load=0.6, split="no"),
        role("Brand", load=0.5),
        role("Survey", person="Bo", split="yes"),
    ]
    instance = Request.of(firm([person("Ada"), person("Bo")], projects, roles), {"net": True}).dated_instance
    by_days = [settled_slots(instance, days * FULL_DAY).tolist() for days in (0, 5, 6)]
    assert by_days == [[True, False, True], [True, False, False], [False, False, False]]
    booked = with_time_booked(instance, settled_slots(instance, 0))
    assert [booked.able_people(slot).tolist() for slot in range(3)] == [[0], [1], [1]]


def test_a_lane_that_meets_no_other_keeps_all_of_its_moves(tmp_path):
    """Among equals most moves gain nothing, and those that do gain build on them."""
    request = Request.of(firm_of_equals(tmp_path, 60, 20), {"net": True, "iterations": 20_000})
    search = Search(solve_dated.optimisation_for(request, Objective(), Control()), None, False)
    chain = search.chain(Outset(search.base), 2)
    before = chain.states[0].seats["pair"].copy()
    chain.calls(5e4, 0.1, 0.1)[1][0]()
    chain.merge_lanes()
    assert chain.states[0].seats["pair"].tolist() == chain.states[1].seats["pair"].tolist() != before.tolist()


def test_a_sweep_through_a_firm_in_parts_does_as_well_as_drawing_from_all_of_it(sixty, monkeypatch):
    terms = {"net": True, "tradeoff": 1, "iterations": 60_000}
    whole = clusterhire.solve(sixty, **terms)
    monkeypatch.setattr(shortlisting, "_MANY_PROJECTS", 10)
    monkeypatch.setattr(shortlisting, "_PROJECTS_IN_A_PART", 5)
    swept = clusterhire.solve(sixty, **terms)
    assert swept.assignments != whole.assignments and swept.value > 0.98 * whole.value


def test_a_hurried_firm_closes_its_open_seats_by_searching_near_them(tmp_path, monkeypatch):
    problem, terms = generated(tmp_path, 400, 380, with_staff=True), {"net": True, "tradeoff": 1, "iterations": 150_000}
    was_near, search_near = [], stages.search_near_the_shortfall
    monkeypatch.setattr(stages, "search_near_the_shortfall", lambda *_: False)
    everywhere = clusterhire.solve(problem, **terms)
    monkeypatch.setattr(stages, "search_near_the_shortfall", lambda *own: was_near.append(search_near(*own)) or True)
    assert 0 < clusterhire.solve(problem, **terms).open_days <= everywhere.open_days
    assert was_near and all(was_near)


@pytest.mark.parametrize("seed", range(some_of(8, 0.25)))
def test_the_ceiling_counts_distance_in_roles_that_may_be_split(tmp_path, monkeypatch, seed):
    problem = generated(tmp_path, 12, 2, seed, weeks=8, with_staff=seed % 2 == 1)
    terms = {"net": True, "distance_price": 600, "split": True, "split_cost": 100 + 400 * (seed % 3)}
    best = clusterhire.solve(problem, method="exact", **terms)
    monkeypatch.setattr(prove, "is_small", lambda *_: False)
    monkeypatch.setattr(prove, "is_middling", lambda *_: False)
    searched = clusterhire.solve(problem, iterations=20_000, **terms)
    assert best.status == "optimal" and searched.open_days == best.open_days
    assert best.value <= searched.value_bound


def test_a_graft_keeps_the_bids_of_a_plan_that_breaks_an_aim(tmp_path):
    request = Request.of(generated(tmp_path, 60, 60, with_staff=True), {"net": True, "iterations": 20_000})
    optimisation = solve_dated.optimisation_for(request, Objective(), Control())
    first, instance = Search(optimisation, None, False), optimisation.instance
    kept = first.chain(Outset(first.base)).best
    is_signed = instance.required[instance.role_project[instance.slot_role[kept.tasks.slot]]]
    sound = kept._replace(start=np.where(instance.required, kept.start, -1), tasks=kept.tasks.where(is_signed))
    kept = kept._replace(tasks=kept.tasks.where(~instance.is_incumbent[kept.tasks.pair]))
    optimisation.formulation = optimisation.formulation._replace(
        most=optimisation.shortfall(sound)._replace(open=np.inf)
    )
    offer_grafts(Search(optimisation, kept, False, sound))
    assert optimisation.best.feasible and (optimisation.best.start == kept.start).all()
    assert (kept.start >= 0).sum() > (sound.start >= 0).sum() > 0


@pytest.mark.parametrize("seed", range(4))
def test_a_search_hands_no_part_over_to_whoever_has_it(tmp_path, seed):
    problem = generated(tmp_path, 60, 60)
    plan = clusterhire.solve(problem, net=True, split=True, split_cost=1, iterations=3000, seed=seed)
    ends = {(*task[:1], task.role, task.expert, task.load, np.busday_offset(task.end, 1)) for task in plan.assignments}
    starts = {(*task[:1], task.role, task.expert, task.load, np.datetime64(task.start)) for task in plan.assignments}
    assert len(plan.assignments) > len({(task.project, task.role) for task in plan.assignments}) and not ends & starts


def search_for(problem, **options):
    request = Request.of(problem, {"net": True, "tradeoff": 1} | options)
    return Search(solve_dated.optimisation_for(request, Objective(net=True), Control()), None, False)


def test_a_hurried_first_plan_hands_a_task_on_to_make_room():
    """Ada is the cheaper for Audit, which comes first. Only she can do Brand."""
    people = [person("Ada", "SQL;Tax", "contractor", 100), person("Bo", "SQL", "contractor", 200)]
    projects = [project("Audit", 90_000, 0, 1, "bid"), project("Brand", 9000, 0, 1, "bid")]
    problem = firm(people, projects, [role("Audit"), role("Brand", skills="Tax")])
    taken = {}
    for iterations in (100, 10**6):
        search = search_for(problem, iterations=iterations)
        taken[search.is_hurried] = (search.chain(Outset(search.base)).best.start >= 0).tolist()
    assert taken == {True: [True, True], False: [True, False]}


def test_shaping_counts_the_time_of_just_the_tasks_that_are_held_and_is_gone_by_the_end(sixty):
    search = search_for(sixty, iterations=20_000)
    optimise_multipliers(search.relaxation, Stop.after(1e7), 200)
    chain = search.chain(Outset(search.base, shaping=0.5))
    chain.calls(2e5, 0.1, 0.1)[0][0]()
    state, tasks = chain.states[0], chain.best.tasks
    held = state.seats["time_cost"][state.seats["pair"] >= 0]
    assert held.sum() > 0 and state.now["time_cost"][0] == pytest.approx(held.sum())
    assert tasks.count and chain.best.rank[0] == pytest.approx(search.optimisation.ranked(chain.best).rank[0])
    chain.advance(0.95)
    assert not state.now["shaping"][0]
