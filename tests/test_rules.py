"""Rules on cases worked on paper, and at sizes that the quick proof does not reach."""

from datetime import date, timedelta

import pytest

import clusterhire
from clusterhire.errors import conflict_of
from clusterhire.solvers.dated.exact import prove

MONDAY = date(2027, 1, 4)


def project(name, profit, weeks=1, slack=0, **more):
    dates = {"start": MONDAY, "end": MONDAY + timedelta(7 * weeks - 3), "latest_start": MONDAY + timedelta(7 * slack)}
    return {"name": name, "profit": profit, "skills": "SQL", **dates, **more}


def firm(people, projects, rules):
    experts = [{"name": f"E{at}", "cost": 0, "skills": "SQL"} for at in range(people)]
    return clusterhire.Problem(experts, projects, calendar=True, rules=rules)


@pytest.fixture
def search_alone(monkeypatch):
    monkeypatch.setattr(prove, "is_small", lambda *_: False)


def test_a_loss_is_taken_for_the_work_that_it_leads_to():
    experts = [{"name": "Ann", "cost": 0, "skills": "SQL", "rate": 100}]
    projects = [project("Assess", 300), project("Build", 2000, 2, slack=4, delay_cost=50)]
    rules = [("Build", "requires", "Assess"), ("Build", "after", "Assess", 1)]
    plan = clusterhire.solve(clusterhire.Problem(experts, projects, calendar=True, rules=rules), net=True)
    # Assess ends on a Friday, so a week's gap puts Build two Mondays after its own start.
    assert plan.starts == {"Assess": "2027-01-04", "Build": "2027-01-18"}
    assert (plan.spend, plan.charges, plan.value, plan.status) == (1500, 100, 700, "optimal")
    assert plan.to_dict()["format"] == 3


def test_a_long_sequence_is_packed_without_a_gap(search_alone):
    """Two people share 40 weeks of steps, in four strands of five. The last project can start after 20 weeks."""
    steps = [project(f"S{strand}-{at}", 0, 1 + (strand + at) % 3, 60) for strand in range(4) for at in range(5)]
    steps[0] = project("S0-0", 0, 2, 60)
    assert sum((step["end"] - step["start"]).days // 7 + 1 for step in steps) == 40
    order = [(f"S{strand}-{at + 1}" if at < 4 else "End", f"S{strand}-{at}") for strand in range(4) for at in range(5)]
    rules = [(later, word, earlier) for later, earlier in order for word in ("requires", "after")]
    problem = firm(2, [*steps, project("End", 1000, 1, 60, delay_cost=1)], rules)
    assert clusterhire.solve(problem, net=True, iterations=20_000).value == 1000 - 20


def test_the_best_of_each_group_of_rivals_is_found(search_alone):
    projects = [
        project(f"P{group}-{at}", 10 + (7 * at + group) % 9, group=group) for group in range(12) for at in range(9)
    ]
    problem = firm(12, projects, [(f"group={group}", "excludes", f"group={group}") for group in range(12)])
    assert clusterhire.solve(problem, net=True, iterations=20_000).value == 12 * 18


def test_the_ceiling_knows_of_rivals(search_alone):
    projects = [project(f"{side}{at}", 100) for at in range(10) for side in "AB"]
    plan = clusterhire.solve(firm(30, projects, [(f"A{at}", "excludes", f"B{at}") for at in range(10)]), net=True)
    assert plan.value == 1000 <= plan.value_bound < 1050


@pytest.mark.parametrize("is_small", [True, False])
def test_a_conflict_names_the_rows_to_blame_and_no_others(is_small, monkeypatch):
    monkeypatch.setattr(prove, "is_small", lambda *_: is_small)
    rules = [("D", "excludes", "A"), ("A", "requires", "B"), ("E0", "avoids", "A", 5), ("B", "excludes", "C")]
    with pytest.raises(clusterhire.NoPlanError) as caught:
        clusterhire.solve(firm(4, [project(name, 10) for name in "ABCD"], rules), net=True, require=["A", "C"])
    assert caught.value.proved
    assert caught.value.conflict == (
        "--require A",
        "--require C",
        "rules, row 2: A requires B",
        "rules, row 4: B excludes C",
    )
    assert [one.row for one in conflict_of(caught.value)] == [None, None, 2, 4]


def test_someone_who_is_excluded_cannot_be_assigned():
    with pytest.raises(clusterhire.NoPlanError) as caught:
        clusterhire.solve(firm(2, [project("A", 10)], None), net=True, exclude=["E0"], assign=["A/SQL=E0"])
    assert (caught.value.proved, caught.value.conflict) == (True, ("--exclude E0", "--assign A/SQL=E0"))


def test_closeness_first_outweighs_any_charge():
    experts = [{"name": name, "cost": 0, "skills": "SQL"} for name in ("Ann", "Bo", "Cy")]
    links, rules = [("Ann", "Bo", 1), ("Bo", "Cy", 2)], [("Ann", "avoids", "A", 9000)]
    problem = clusterhire.Problem(experts, [project("A", 10, skills="2 x SQL")], 5, links, calendar=True, rules=rules)
    assert clusterhire.solve(problem, tradeoff=0, require=["A"]).hired == ("Ann", "Bo")


def test_a_replan_leaves_a_plan_that_a_new_rule_forbids(search_alone):
    projects = [project("A", 30), project("B", 20), project("C", 15)]
    earlier = clusterhire.solve(firm(3, projects, None), net=True)
    plan = clusterhire.replan(
        firm(3, projects, [("A", "excludes", "B"), ("C", "requires", "B")]), earlier, iterations=500
    )
    assert (plan.projects, plan.changes.dropped) == (("B", "C"), ("A",))


@pytest.mark.parametrize("method", ["search", "exact"])
def test_never_holds_on_its_own_projects_and_not_on_others_with_the_same_skills(method):
    experts = [{"name": name, "cost": 0, "skills": "SQL", "rate": rate} for name, rate in (("Ann", 100), ("Bo", 300))]
    projects = [
        project(name, 2000, slack=2, client=client) for name, client in (("A", "Acme"), ("B", "Bolt"), ("C", "Acme"))
    ]
    problem = clusterhire.Problem(experts, projects, calendar=True, rules=[("Ann", "never", "client=acme")])
    plan = clusterhire.solve(problem, net=True, method=method)
    assert {task.project: task.expert for task in plan.assignments} == {"A": "Bo", "B": "Ann", "C": "Bo"}
    without_bo = clusterhire.solve(problem, net=True, exclude=["Bo"])
    assert "Ann never client=Acme" in str(clusterhire.explain(problem, without_bo, project="A"))
    with pytest.raises(clusterhire.NoPlanError) as caught:
        clusterhire.solve(problem, net=True, method=method, assign=["A/SQL=Ann"])
    assert caught.value.conflict == ("--assign A/SQL=Ann", "rules, row 1: Ann never client=Acme")
