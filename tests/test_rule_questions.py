"""Questions and exports under the tables' rules, against cases worked on paper and against brute force."""

import csv
import json
from dataclasses import replace
from functools import partial

import openpyxl
import pytest
from calendars import UNREACHABLE, best_value, problem_for
from effort import some_of
from rule_firms import charges_of, firm_with_rules, terms_with_pins

from clusterhire import NoPlanError, Problem, availability, explain, frontier, replan, save, solve, sweep
from clusterhire.analysis.dated.board import board_of, takers
from clusterhire.analysis.dated.clashes import clashes
from clusterhire.analysis.explain import explanation
from clusterhire.analysis.offers import offers
from clusterhire.analysis.shared.what_if import WhatIf
from clusterhire.messages import Cell
from clusterhire.model.api import Evaluator, RowRule, Selection, data_of, findings_of, problem_of
from clusterhire.readers.plan_file import plan_from_dict
from clusterhire.solvers.dated.exact import prove
from clusterhire.writers.summary import details


class KeptOff(RowRule):
    """A rule that the product has never heard of."""

    word, subject_kind = "is kept off", "expert"

    def impose(self, data, primitives):
        primitives.bar(*self.people_and_roles(data))

    def violations(self, view):
        for task in view.tasks_of(self.subject.names, self.object.names):
            yield self.violation("They are kept off it.", task.expert, task.project)


def firm(*rules, kept_off=(), delay_cost=None, more=()):
    """Each project takes ten days. With no rule, Ada does Audit and Bo does Brand, for a value of 4,000 + 3,500.

    Cy could do Brand too, and Ada could do Churn, each at a loss of 500. Nobody can do Deck.
    """
    experts = [("Ada", "SQL", 100, "Oslo"), ("Bo", "Design", 50, "Rome"), ("Cy", "Design", 450, "Oslo")]
    projects = [
        ("Audit", 5000, "SQL", "2027-03-01", "2027-03-12", None, None),
        ("Brand", 4000, "Design", "2027-03-01", "2027-03-12", "2027-03-15", delay_cost),
        ("Churn", 500, "SQL", "2027-03-15", "2027-03-26", None, None),
        ("Deck", 100, "Law", "2027-03-01", "2027-03-12", None, None),
        *more,
    ]
    columns = "name", "profit", "skills", "start", "end", "latest_start", "delay_cost"
    problem = Problem(
        [dict(zip(("name", "skills", "rate", "office"), row, strict=True)) for row in experts],
        [dict(zip(columns, row, strict=True)) for row in projects],
        calendar=True,
        rules=list(rules) or None,
    )
    bars = [
        KeptOff(Cell("bars.csv", row), Selection(person, (person,)), 0, Selection(project, (project,)))
        for row, (person, project) in enumerate(kept_off, 2)
    ]
    return problem_of(replace(data_of(problem), rules=(*data_of(problem).rules, *bars)), findings_of(problem))


def why_not(problem, project="Brand", **options):
    return explain(problem, solve(problem, net=True, **options), project=project)


def priced(answer):
    """Each rule that is named, and what lifting it gains."""
    assert all(rule["lifting"]["proved"] for rule in answer.facts["rules"])
    return [(rule["kind"], rule["rule"], rule["lifting"]["gain"]) for rule in answer.facts["rules"]]


def test_a_rival_is_named_with_its_row_and_priced():
    answer = why_not(firm(("Ada", "avoids", "Churn", 1), ("Audit", "excludes", "Brand", None)))
    assert priced(answer) == [("rival", "Audit excludes Brand", 3500)]
    assert answer.sentences[1:3] == (
        "Brand cannot be taken with Audit, which is taken (rules, row 2: Audit excludes Brand).",
        "Lifting that rule gains 3,500 in margin (proved): the plan then hires Bo; takes Brand.",
    )
    assert answer.facts["addition"] == {"possible": False, "proved": True}
    assert (answer.facts["forcing"]["value_change"], answer.facts["later_start"]) == (-500, None)


def test_on_a_large_problem_a_rule_is_not_credited_with_what_a_longer_search_finds(monkeypatch):
    """The plan given lacks Extra, which any search adds, for 2,000."""
    extra = "Extra", 3000, "SQL", "2027-04-05", "2027-04-16", None, None
    problem = firm(("Audit", "excludes", "Brand", None), more=[extra])
    plan = solve(problem, net=True, skip="Extra")
    plan = replace(plan, status="feasible", constraints=replace(plan.constraints, skip=()))
    monkeypatch.setattr(prove, "is_small", lambda *_: False)
    [rule] = explain(problem, plan, project="Brand").facts["rules"]
    assert (rule["lifting"]["gain"], rule["lifting"]["taken"]) == (3500, True)


def test_a_prerequisite_that_nobody_can_staff_is_explained_too():
    answer = why_not(firm(("Brand", "requires", "Deck", None)))
    assert priced(answer) == [("needs", "Brand requires Deck", 3500)]
    assert answer.facts["prerequisites"] == [{"project": "Deck", "reason": "Nobody has the skills for Law."}]
    assert answer.facts["forcing"] == {"possible": False, "proved": True}


def test_a_prerequisite_that_is_not_worth_taking_brings_its_own_rules():
    """Churn loses 500 + 10 x 400. Without the charge, Brand would pay for it and leave 3,000."""
    answer = why_not(firm(("Brand", "requires", "Churn", None), ("Ada", "avoids", "Churn", 400)))
    assert [gain for _, _, gain in priced(answer)] == [3500, 3000]
    assert "for 1,000 plus charges of 4,000, which is no less than" in answer.facts["prerequisites"][0]["reason"]


def test_a_start_that_an_order_rules_out_gives_the_first_that_would_do():
    answer = why_not(firm(("Brand", "after", "Audit", 1)))
    assert priced(answer) == [("follows", "Brand after Audit, with a gap of 1 week", 3500)]
    assert "cannot start before 2027-03-22, and its latest start is 2027-03-15" in answer.sentences[1]
    assert (answer.facts["later_start"]["start"], answer.facts["later_start"]["value_change"]) == ("2027-03-22", 3500)


def test_a_project_that_must_come_first_is_told_by_when():
    answer = why_not(firm(("Audit", "after", "Brand", None)))
    assert priced(answer) == [("precedes", "Audit after Brand", 3500)]
    assert "must start by 2027-02-15, and its earliest start is 2027-03-01" in answer.sentences[1]


def test_an_order_and_a_delay_cost_are_each_priced():
    """To follow Audit it slips two weeks, for 3,600."""
    answer = why_not(firm(("Brand", "after", "Audit", None), delay_cost=1800))
    assert [(kind, gain) for kind, _, gain in priced(answer)] == [("follows", 3500), ("charge", 3500)]
    assert (answer.facts["addition"]["charges_change"], answer.facts["addition"]["value_change"]) == (3600, -100)


def test_the_delay_cost_of_a_project_that_would_make_way_is_named():
    """Only Bo is left for both, and Brand would have to slip two weeks, for 1,200, to let Logo gain 1,000."""
    problem = firm(delay_cost=600, more=[("Logo", 1500, "Design", "2027-03-01", "2027-03-12", None, None)])
    assert priced(why_not(problem, "Logo", exclude="Cy")) == [("charge", "Brand has a delay cost of 600", 1000)]


def test_barred_holders_are_said_to_be_barred():
    answer = why_not(firm(kept_off=[("Bo", "Brand"), ("Cy", "Brand")]))
    assert priced(answer) == [("barred", "Bo is kept off Brand", 3500), ("barred", "Cy is kept off Brand", 0)]
    assert [holder["state"] for holder in answer.facts["blocked_roles"][0]["holders"]] == ["barred", "barred"]
    assert [(rule["source"], rule["row"]) for rule in answer.facts["rules"]] == [("bars.csv", 2), ("bars.csv", 3)]


def test_a_bar_or_a_charge_on_the_cheaper_person_is_named_though_another_is_free():
    for problem in (firm(kept_off=[("Bo", "Brand")]), firm(("office=Rome", "avoids", "Brand", 900))):
        answer = why_not(problem)
        assert [gain for _, _, gain in priced(answer)] == [3500]
        assert answer.facts["addition"]["hires"] == ["Cy"]


def test_a_barred_person_is_no_stand_in_and_cannot_be_pinned():
    problem = firm(kept_off=[("Cy", "Brand")])
    plan = solve(problem, net=True)
    assert explain(problem, plan, expert="Bo").facts["no_stand_in"]
    assert [one["state"] for one in takers(WhatIf(problem, plan), "Brand", "Design")] == ["barred"]
    assert "They may not work on Brand (bars.csv, row 2: Cy is kept off Brand)." in str(
        explain(problem, plan, expert="Cy")
    )
    pinned = replace(plan.constraints, tasks=(("Brand", "Design", "Cy"),))
    assert list(clashes(data_of(problem), pinned)) == ["For Design on Brand, Cy is barred by a rule."]


def test_a_person_is_told_their_charges_and_those_of_a_stand_in():
    problem = firm(("Bo", "avoids", "Brand", 30), ("office=Rome", "prefers", "Brand", 5), ("Cy", "avoids", "Brand", 7))
    plan = solve(problem, net=True)
    facts = explain(problem, plan, expert="Bo").facts
    assert (facts["charges"], [one["amount"] for one in facts["charged_by"]]) == (250, [300, -50])
    assert facts["cover"][0]["stand_ins"] == [{"name": "Cy", "cost_change": 4000, "charges_change": -180}]
    assert takers(WhatIf(problem, plan), "Brand", "Design") == [
        {"name": "Cy", "kind": None, "state": "free", "cost": 4500, "charges": 70}
    ]
    assert [one["day_charge"] for one in explain(problem, plan, expert="Cy").facts["rules"]] == [7]
    assert explain(problem, plan, project="Brand").facts["charges"] == 250


def test_the_panel_and_the_overview_name_the_rule_without_a_search(monkeypatch):
    problem = firm(("Audit", "excludes", "Brand", None))
    plan = solve(problem, net=True)
    monkeypatch.delattr(WhatIf, "solved_again")
    answer, overview = explanation(problem, WhatIf(problem, plan), "Brand", None, None, True), explain(problem, plan)
    assert [rule["rule"] for rule in answer.facts["rules"]] == ["Audit excludes Brand"]
    assert overview.facts["left_out"][0]["reason"] == answer.sentences[1]
    assert "proved the best at any spend under the 1 rule." in overview.sentences[0]


def test_of_a_great_many_rules_only_the_heaviest_few_are_named():
    answer = why_not(firm(*(("Bo", "avoids", "Brand", 1 + row / 100) for row in range(2000))))
    assert ([rule["row"] for rule in answer.facts["rules"]], answer.facts["more_rules"]) == ([2000, 1999, 1998], 1997)


def test_a_plan_from_before_the_rules_is_explained_without_them():
    plan, problem = solve(firm(), net=True), firm(("Audit", "excludes", "Brand", None), ("Ada", "avoids", "Churn", 9))
    answer, before = (explain(one, plan, project="Churn") for one in (problem, firm()))
    assert answer.sentences[:-1] == before.sentences
    assert answer.sentences[-1].startswith("This plan was not made under the 2 rules")
    new = replan(problem, plan)
    assert (new.changes.dropped, new.charges) == (("Brand",), 0)


@pytest.mark.parametrize(
    ("rule", "gain", "covered"),
    [(("office=Oslo", "avoids", "Extra", 30), 1700, 1), (("Ada", "avoids", "Extra", 30), 2000, 0)],
)
def test_a_recruit_has_the_tags_of_the_typical_holder_but_not_their_name(rule, gain, covered):
    """Ada stays on Audit, which the recruit is not wanted for, and Extra earns 3,000 for a pay of 1,000."""
    problem = firm(rule, more=[("Extra", 3000, "SQL", "2027-03-01", "2027-03-12", None, None)])
    [recruit] = availability(problem, solve(problem, net=True), skill="SQL").recruits
    assert (recruit.gain, len(recruit.rules), recruit.proved) == (gain, covered, True)


def test_the_board_has_each_projects_links():
    problem = firm(
        ("Brand", "requires", "Audit", None), ("Brand", "after", "Audit", 0), ("Churn", "excludes", "Deck", 0)
    )
    links = {one["name"]: one["links"] for one in board_of(WhatIf(problem, solve(problem, net=True)))["projects"]}
    assert links == {
        "Audit": [],
        "Brand": [{"to": "Audit", "kind": "needs"}, {"to": "Audit", "kind": "follows"}],
        "Churn": [{"to": "Deck", "kind": "rival"}],
        "Deck": [{"to": "Churn", "kind": "rival"}],
    }


def test_every_export_gives_the_charges_and_the_rules(tmp_path):
    problem = firm(("Bo", "avoids", "Brand", 30), *[("Churn", "excludes", "Deck", None)] * 59)
    plan = solve(problem, net=True)
    lines = details(problem, plan)
    assert lines[:3] == ["Outside spend 1,500.", "Margin 7,500.", "After charges of 300, the margin comes to 7,200."]
    assert lines[-1].startswith("Proved the best margin after charges at any spend under the 60 rules.")
    for name in ("plan.xlsx", "plan.html"):
        save(problem, plan, tmp_path / name)
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    figures, rules = {row[0]: row[1] for row in book["Summary"].values}, list(book["Rules"].values)
    totals = [figures[name] for name in ("Revenue", "Outside spend", "Margin", "Charges", "Margin after charges")]
    assert totals == [9000, 1500, 7500, 300, 7200]
    assert (rules[1][1:], rules[-3][1]) == (("Bo avoids Brand (30 a day)", 300), "... and 12 more rules")
    report = (tmp_path / "plan.html").read_text("utf-8")
    assert all(text in report for text in ("Bo avoids Brand (30 a day)", "12 more rules", "<dd>7,200</dd>"))


def test_a_sweep_shows_what_lower_charges_are_bought(tmp_path):
    """Where pay does not lower the value, a budget of 5,500 buys Cy in place of Bo."""
    problem = firm(("Bo", "avoids", "Brand", 30))
    series = sweep(problem, [1500, 5500], skip="Churn")
    for name in ("sweep.csv", "sweep.xlsx", "sweep.html"):
        save(problem, series, tmp_path / name)
    rows = csv.DictReader((tmp_path / "sweep.csv").read_text("utf-8-sig").splitlines())
    assert [(row["Charges"], row["Value"], row["Note"]) for row in rows] == [
        ("300", "8700", ""),
        ("0", "9000", "lower charges"),
    ]
    assert '<td class="number">8,700</td>' in (tmp_path / "sweep.html").read_text("utf-8")


def solved(seed):
    tables = firm_with_rules(seed)
    budget, terms = terms_with_pins(tables, seed)
    problem = problem_for(tables, budget)
    try:
        return tables, budget, terms, problem, solve(problem, unreachable_distance=UNREACHABLE, **terms)
    except NoPlanError:
        return None


def best(tables, budget, terms):
    return best_value(tables, budget, terms, partial(charges_of, tables))


def without(tables, rule):
    """The tables without the row or the cell that an answer cites."""
    at = rule["row"] - 1
    if rule["source"] == "rules":
        return tables | {"rules": tables["rules"][:at] + tables["rules"][at + 1 :]}
    return tables | {
        "projects": [row | {"delay_cost": None} if n == at else row for n, row in enumerate(tables["projects"])]
    }


def test_gains_additions_and_forcing_match_brute_force():
    gains = []
    for tables, budget, terms, problem, plan in filter(None, map(solved, range(some_of(60, 0.6)))):
        for name in set(problem.projects) - set(plan.projects) - set(terms.get("skip", ())):
            facts = json.loads(json.dumps(explain(problem, plan, project=name).to_dict()))
            for rule in facts.get("rules", ()):
                gains.append(rule["lifting"]["gain"])
                assert gains[-1] == pytest.approx(best(without(tables, rule), budget, terms) - plan.value, abs=0.006)
            if facts["addition"]["possible"]:
                larger = plan_from_dict(facts["addition"]["plan"])
                assert not Evaluator.for_plan(data_of(problem), larger).faults(larger)
            forced = best(tables, budget, terms | {"require": [name, *terms.get("require", ())]})
            assert facts["forcing"].get("plan", {}).get("value") == pytest.approx(forced)
        what_if = WhatIf(problem, plan)
        for name in problem.experts:
            assert explanation(problem, what_if, None, name, None, True).name == name
        for task in plan.assignments:  # it raises if the evaluator finds one who is not free
            assert task.expert not in [one["name"] for one in takers(what_if, task.project, task.role)]
    assert sum(gain > 0 for gain in gains) >= 10


def test_sweeps_frontiers_and_offers_are_the_best_by_value():
    for tables, budget, terms, problem, plan in filter(None, map(solved, range(20))):
        options = terms | {"unreachable_distance": UNREACHABLE}
        for one in sweep(problem, [150, 400, 900], **options).plans if budget else ():
            assert one.value == pytest.approx(best(tables, one.budget, terms))
        for one in frontier(problem, **options).plans:
            capped = terms | {"distance_price": 0, "max_communication": one.communication_cost}
            assert one.value == pytest.approx(best(tables, budget, capped))
        *_, last = offers(problem, plan, "fewest", **options)
        assert last["best"].value == pytest.approx(best(tables, budget, terms))
