"""Every figure belongs to the terms on screen, or is marked: through the page's routes, with no browser."""

import io
import json
import threading
import time

import openpyxl
import pytest
from test_workbench import Tab, client, dated

from clusterhire.model.api import Constraints, conditions
from clusterhire.solvers.api import Progress
from clusterhire.web import backend
from clusterhire.web.views.state import pin_chips
from clusterhire.words import figure
from clusterhire.workbench.changes import plans
from clusterhire.workbench.document.scenario import Terms

__all__ = ["client", "dated"]  # fixtures

# Audit needs two people for the same fortnight, and so does Brand. Cy is dear, and Di has a fee.
FIRM = {
    "experts.csv": "name,cost,skills,rate,Notes\nAda,0,SQL,100,\nBo,0,UX,100,\nCy,0,UX,400,\nDi,50,SQL,90,\n",
    "projects.csv": (
        "name,profit,skills,start,end,latest_start,delay_cost\n"
        "Audit,9000,2 x SQL;UX,2027-03-01,2027-03-12,,\n"
        "Brand,5000,SQL,2027-03-01,2027-03-12,,\n"
        "Churn,4000,SQL,2027-03-01,2027-03-12,,70\n"
        "Depot,3000,UX,2027-04-05,2027-04-09,,\n"
    ),
    "rules.csv": "subject,rule,object\nDepot,excludes,Audit\n",
}


def firm(client, **files):
    tab = Tab(client)
    for name, text in (FIRM | {f"{kind}.csv": text for kind, text in files.items()}).items():
        tab.add(name, text)
    assert tab.do(task="best")["plan"], tab.state["error"]
    return tab


@pytest.fixture
def demo(client):
    tab = Tab(client, client.post("/work", json={"kind": "demo without dates"}).json())
    tab.do(task="best")
    return tab


def refusal(tab, kind, **details):
    answer = tab.send("PATCH", json={"change": {"kind": kind, **details}})
    assert answer.status_code == 422
    return answer.json()["detail"]


def quotes(tab, **who):
    answer = tab.get("reason", at_once=False, **who).json()
    return {one["label"]: one | {"sentence": answer["sentences"][one["after"] - 1]} for one in answer["quotes"]}


def take(tab, quote):
    """It returns the changes in profit, spend and charges."""
    before = tab.state["plan"]
    state = tab.send("PATCH", json={"change": {"kind": "take quote", "token": quote["token"]}}).json()
    assert (state["running"], state["plan"]["is_stale"]) == (None, False), state
    after = tab.reload()["plan"]
    assert all(after[name] == quote[name] for name in ("profit", "spend", "charges", "team", "change_count"))
    return tuple(after[name] - before[name] for name in ("profit", "spend", "charges"))


def undo(tab):
    tab.send("POST", "/undo").raise_for_status()
    return tab.reload()


def pins(tab):
    return [pin["text"] for pin in tab.state["pins"]]


def series(tab, kind):
    digest = tab.do(task=kind)["plan"]["series"][kind]
    return digest, json.loads(tab.client.app.state.backend.store.blob(tab.key, digest))["plans"]


def test_a_solve_shows_no_figure_of_its_own_and_its_failure_goes_with_its_terms(dated, monkeypatch):
    begun, go_on, solve = threading.Event(), threading.Event(), backend.solve_scenario

    def held(current, task, progress, is_wanted):
        progress(Progress("searching", 1.0, profit=0))
        begun.set()
        go_on.wait()
        solve(current, task, progress, is_wanted)

    def send(change, task=None):
        dated.send("PATCH", json={"change": change, "task": task}).raise_for_status()
        return dated.reload()

    monkeypatch.setattr(backend, "solve_scenario", held)
    try:
        send({"kind": "set terms", "budget": "lots"}, "best")
        begun.wait()
        running = {"task": "best", "stage": "searching", "seconds": 1.0, "is_stale": False, "has_its_plan": False}
        assert dated.reload()["running"] == running
        assert send({"kind": "set terms", "budget": "900"})["running"]["is_stale"]
    finally:
        go_on.set()
    while dated.reload()["running"]:
        time.sleep(0.01)
    assert (dated.state["error"], dated.state["plan"]["is_stale"]) == ("", True)
    assert "lots" in dated.do("set terms", task="best", budget="lots")["error"]
    assert dated.add("leave.csv", "person,start,end\n")["error"] == ""


def test_details_are_only_those_of_the_plan_that_the_page_names(dated):
    old = dated.state["plan"]["id"]
    new = dated.do("skip", task="best", name="Brand")["plan"]["id"]
    assert [dated.send("GET", "/board", {"plan": plan}).status_code for plan in (old, new)] == [409, 200]


def test_each_budget_of_a_chart_is_solved_as_solve_would_solve_it(demo):
    assert demo.do("set terms", task="best", closeness="strong")["plan"]["profit"] == 597_000
    digest, found = series(demo, "sweep")
    assert [plan["profit"] for plan in found[:3]] == [271_000, 492_000, 597_000]
    demo.do("set terms", budget="75k")
    assert "Solve again first" in refusal(demo, "take from series", series="sweep", digest=digest, number=5)
    assert "Solve again first" in demo.do(task="sweep")["error"]


def test_a_dot_changes_only_the_term_that_its_chart_varies(client):
    tab = Tab(client)
    tab.add("experts.csv", "name,cost,skills\nAda,10,SQL\nBo,10,UX\nCy,10,Go\n")
    tab.add("projects.csv", "name,profit,skills\nAudit,100,SQL;UX\nBrand,60,Go\n")
    tab.add("collaborations.csv", "a,b,distance\nAda,Bo,17.25\nBo,Cy,30\n")
    tab.do("hire", name="Ada")
    terms = tab.do("set terms", task="best", budget="30")["terms"]
    digest, found = series(tab, "frontier")
    assert [plan["communication_cost"] for plan in found] == [0, 17.25, 94.5]
    # The richest plan paid no price for its distances, so it belongs to the terms only under a cap.
    for number, cap in ((2, 94.5), (1, 17.25)):
        state = tab.do("take from series", series="frontier", digest=digest, number=number)
        assert (state["terms"], state["plan"]["is_stale"]) == (terms | {"max_communication": cap}, False)
    assert pins(tab)[-1] == "Communication cost at most 17.25"
    assert "a communication cost of at most 17.25" in tab.get("plan.html").text

    other, found = series(tab, "sweep")
    assert {plan["profit"] for plan in found[1:]} == {100}  # without the cap, 30 would buy 160
    assert "no longer on offer" in refusal(tab, "take from series", series="sweep", digest=digest, number=0)
    state = tab.do("take from series", series="sweep", digest=other, number=5)
    assert state["terms"] == terms | {"max_communication": 17.25, "budget": "60"}
    assert list(state["plan"]["series"]) == ["sweep"]


@pytest.mark.parametrize(("cap", "text"), [(1234.5678, "1,234.5678"), (0.1 + 0.2, "0.3"), (1e-5, "0.00001"), (0, "0")])
def test_a_cap_is_printed_exactly(cap, text):
    assert conditions(Constraints(max_communication=cap)) == [f"a communication cost of at most {text}"]
    assert next(pin_chips(Terms(max_communication=cap), False))["text"].endswith(f" {text}")


def test_a_distance_is_rounded_only_beyond_two_decimals():
    assert list(map(figure, (17.25, 17.0, 100 / 3, 0.00123, 0))) == ["17.25", "17", "33.3", "0.00123", "0"]


def test_offers_without_dates_give_the_plans_that_were_quoted(demo):
    start, offers = demo.state["terms"], quotes(demo, project="Churn forecast")
    forced, added = offers["Take Churn forecast with these changes"], offers["Take Churn forecast as well"]
    assert "Profit changes by -1,000" in forced["sentence"] and "13,100 more budget" in added["sentence"]
    assert (take(demo, forced)[0], demo.state["terms"]) == (-1000, start | {"require": ["Churn forecast"]})
    assert "no longer on offer" in refusal(demo, "take quote", token=added["token"])
    undo(demo)
    assert added["needs"] == ["pins “Take Churn forecast”", "raises the budget to 163,100"]
    assert (take(demo, added)[0], demo.state["terms"]["budget"]) == (58_000, "163100")
    undo(demo)
    (without,) = quotes(demo, expert="Adaeze Nwosu").values()
    assert "loses 269,000" in without["sentence"]
    assert (take(demo, without)[0], demo.state["terms"]["exclude"]) == (-269_000, ["Adaeze Nwosu"])
    (back,) = quotes(demo, expert="Adaeze Nwosu").values()
    take(demo, back)
    assert demo.state["terms"] == start | {"hire": ["Adaeze Nwosu"]}


def test_offers_over_dates_give_the_plans_that_were_quoted(client):
    tab = firm(client)
    tab.do("require", task="best", name="Audit")

    later = quotes(tab, project="Brand")["Take Brand with that team"]
    assert take(tab, later) == (5000, 900, 0)
    assert pins(tab) == ["Take Audit", "Start Brand on 15 Mar 2027, 2 weeks late and outside its dates"]
    undo(tab)
    assert take(tab, quotes(tab, project="Churn")["Take Churn with that team"]) == (4000, 900, 2 * 70)
    assert tab.rows("projects")["Churn"][4:7] == ["2027-03-01", "2027-03-12", ""]
    undo(tab)
    lifting = quotes(tab, project="Depot")["Lift that rule"]
    assert "gains 2,500" in lifting["sentence"]
    assert (take(tab, lifting), tab.rows("rules"), pins(tab)) == ((3000, 500, 0), {}, ["Take Audit"])
    assert (undo(tab)["undo"], list(tab.rows("rules"))) == ("Take Audit", ["Depot"])
    assert take(tab, quotes(tab, expert="Bo")["Give it to Cy"]) == (0, 3000, 0)
    assert pins(tab) == ["Take Audit", "Cy is UX on Audit"]


def test_a_stand_in_saves_the_fee_of_someone_who_is_left_with_no_task(client):
    tab = firm(client, projects="name,profit,skills,start,end\nAudit,9000,SQL,2027-03-01,2027-03-12\n", rules="")
    (offer,) = quotes(tab, expert="Di").values()
    assert "Ada (cost +50)" in offer["sentence"] and take(tab, offer) == (0, 50, 0)


def test_an_offer_is_refused_once_its_scenario_has_changed_or_if_the_evaluator_disagrees(client, monkeypatch):
    tab = firm(client)
    (offer,), base = quotes(tab, expert="Cy").values(), tab.scenario
    tab.do("copy scenario", name="Other")
    assert "no longer on offer" in refusal(tab, "take quote", token=offer["token"])
    tab.scenario = base
    tab.do("set terms", budget="1")
    assert "Solve again first" in refusal(tab, "take quote", token=offer["token"])
    assert quotes(tab, expert="Cy") == {}
    undo(tab)
    request_for = plans.request_for
    monkeypatch.setattr(
        plans, "request_for", lambda current, tables, _: request_for(current, tables, Terms(budget="1"))
    )
    assert "over the budget" in refusal(tab, "take quote", token=offer["token"])


def compared(tab, first):
    return tab.get("comparison", among=[first, tab.scenario]).json()


def test_compare_tells_scenarios_apart_whatever_made_them_differ(client):
    tab = firm(client)
    base = tab.do("set cells", task="best", table="experts", cells=[[2, 4, "110"]])["scenario"]
    tab.do("copy scenario", name="Other")
    answer = compared(tab, base)
    assert (answer["are_plans_the_same"], answer["columns"][1]["other"]) == (True, [])
    tab.do("set cells", task="best", table="experts", cells=[[2, 4, "120"]])
    answer = compared(tab, base)
    assert not answer["are_plans_the_same"]
    assert [one["terms"] for one in answer["columns"]] == [["People: Bo has another rate."]] * 2
    assert answer["columns"][1]["other"] == ["People: Bo has another rate."]

    undo(tab)
    tab.add("experts.csv", FIRM["experts.csv"] + "Ed,0,Go,1,\n")
    tab.do("set options", task="best", options={"currency": "EUR"})
    first, second = compared(tab, base)["columns"]
    assert (first["is_stale"], second["is_stale"]) == (True, False)
    assert second["other"] == [
        "Made with another version of experts.csv.",
        "The setting “Currency” differs.",
        "People: Ed is added.",
    ]


def test_compare_lists_the_edits_of_tables_that_were_typed_in(client):
    tab = Tab(client)
    tab.do("set cells", table="experts", cells=[[1, 0, "Ada"], [1, 3, "SQL"], [1, 4, "10"]])
    project = ["Audit", "900", "SQL", "2027-03-01", "2027-03-05"]
    base = tab.do("set cells", task="best", table="projects", cells=[[1, *cell] for cell in enumerate(project)])
    tab.do("copy scenario", name="Richer")
    tab.do("set cells", task="best", table="projects", cells=[[1, 1, "950"]])
    assert [one["terms"] for one in compared(tab, base["scenario"])["columns"]] == [
        [],
        ["Projects: Audit has profit 950."],
    ]


def test_compare_names_the_plan_that_it_shows(demo):
    base = demo.scenario
    demo.do("copy scenario", name="Without")
    demo.do("exclude", task="fewest", name="Nikhil Rao")
    assert [one["which"] for one in compared(demo, base)["columns"]] == ["Best plan", "Fewest changes"]


def test_only_hires_count_in_use_of_time_and_nobody_excluded_is_free(client):
    tab = firm(client, projects="name,profit,skills,start,end\nAudit,9000,SQL,2027-03-01,2027-03-12\n", rules="")
    base = tab.scenario
    tab.do("copy scenario", name="Without")
    tab.do("exclude", task="best", name="Cy")
    assert [one["time_used"] for one in compared(tab, base)["columns"]] == [1, 1]
    free = {one["name"]: one["free"] for one in tab.get("board").json()["people"]}
    assert free == {"Ada": [23], "Bo": [23], "Cy": [0], "Di": [13]}


def test_the_report_and_the_workbook_list_mends_but_never_pay(client):
    people = "Name,Tagessatz,Skills,Extra\nAda,100,SQL,\nBo,100,UX,\nCy,400,UX,\nDi,90,SQL,\n\nNote: Ada gets 77704\n"
    tab = firm(client, experts=people)
    tab.do("set cells", table="file:experts.csv", cells=[[1, 1, "77701"], [2, 2, "UX;Go"], [2, 3, "77702"]])
    tab.do("set cells", table="file:experts.csv", cells=[[4, 3, "77703"]])
    tab.do("delete rows", task="best", table="file:experts.csv", rows=[3, 6])
    report = tab.get("plan.html", hide_pay=True).text
    book = openpyxl.load_workbook(io.BytesIO(tab.get("plan.xlsx", hide_pay=True).content))
    for text in (report, str([list(sheet.values) for sheet in book])):
        for line in (
            "row 2 (Ada) has another rate.",
            "row 3 (Bo) has Skills UX;Go, another cell changed.",
            "row 4 (Cy) is removed.",
            "row 5 (Di) is edited.",
            "row 7 is removed.",
        ):
            assert f"experts.csv: {line}" in text
        assert "7770" not in text
