"""On the page no pin moves the price of distance, and each figure says what it is. No browser is needed."""

import re

from test_figures import firm, quotes, series
from test_workbench import Tab, client

__all__ = ["client"]  # a fixture

# Ada has worked with Cy, and Di only through them with Bo, so the cheapest team is far apart.
PAIRS = {
    "experts": "name,cost,skills,rate\nAda,0,SQL,120\nBo,0,UX,100\nCy,0,UX,110\nDi,0,SQL,90\n",
    "projects": (
        "name,profit,skills,start,end,latest_start,delay_cost\n"
        "Audit,9000,SQL;UX,2027-03-01,2027-03-12,,\n"
        "Brand,3000,SQL;UX,2027-04-05,2027-04-09,,\n"
    ),
    "collaborations": "a,b\nDi,Ada\nAda,Cy\nCy,Bo\n",
    "rules": "subject,rule,object,amount\nBrand,excludes,Audit,\nCy,avoids,Audit,5\n",
}


def price(tab):
    return tab.plan()["distance_price"]


def table(tab, kind):
    """A chart's drawing, its rows by header, and the words of its links."""
    drawing, html = tab.get(f"series/{kind}").json().split("<table>")
    headers = re.findall(r"<th(?: [^>]*)?>(.*?)</th>", html)
    cells = [re.sub("<.*?>", "", cell) for cell in re.findall(r"<td.*?</td>", html)]
    rows = [dict(zip(headers, cells[at:], strict=False)) for at in range(0, len(cells), len(headers))]
    return drawing, rows, re.findall(r'<a href="#plan-\d+">(.*?)</a>', html)


def test_no_pin_moves_the_price_in_a_solve_or_a_chart(client):
    tab = firm(client, **PAIRS)
    first, chart = tab.plan(), series(tab, "sweep")[1]
    assert "Bo" not in first["hired"]
    state = tab.do("exclude", task="best", name="Bo")
    assert (price(tab), tab.plan()["hired"]) == (first["distance_price"], first["hired"])
    assert state["plan"]["new_price"] == ""
    prices = {plan["budget"]: plan["distance_price"] for plan in chart}
    assert {plan["budget"]: plan["distance_price"] for plan in series(tab, "sweep")[1]} == prices


def test_a_start_pinned_outside_its_dates_leaves_the_price(client):
    tab = firm(client, **PAIRS, leave="person,start,end\nBo,2027-02-15,2027-02-26\n")
    before = price(tab)
    tab.do("move start", task="best", project="Audit", day="2027-02-15")
    assert (tab.plan()["starts"], price(tab)) == ({"Audit": "2027-02-15"}, before)


def test_a_pin_leaves_the_price_without_dates_too(client):
    tab = Tab(client)
    tab.add("experts.csv", "name,cost,skills\nAda,12,SQL\nBo,10,UX\nCy,11,UX\nDi,9,SQL\n")
    tab.add("projects.csv", "name,profit,skills\nAudit,900,SQL;UX\n")
    tab.add("collaborations.csv", PAIRS["collaborations"])
    tab.do("set terms", task="best", budget="50")
    before = price(tab)
    tab.do("exclude", task="best", name="Bo")
    assert price(tab) == before > 0


def test_another_price_is_told_in_what_changed_and_in_compare(client):
    tab = firm(client, **PAIRS)
    first = tab.scenario
    tab.do("copy scenario", name="Closer")
    told = tab.do("set terms", task="best", closeness="strong")["plan"]["new_price"]
    assert told.startswith("The price of distance went from 222.2 to 857.1.")
    columns = tab.get("comparison", among=[first, tab.scenario]).json()["columns"]
    assert [column["distance_price"] for column in columns] == ["222.2", "857.1"]


def test_each_figure_says_what_it_is_and_charts_outlast_a_solve_on_the_same_terms(client):
    tab = firm(client, **PAIRS)
    assert "in margin after charges and distance (" in tab.get("reason", project="Brand", at_once=False).text
    tab.do(task="sweep")
    charts = tab.do(task="frontier")["plan"]["series"]
    drawing, teams, links = table(tab, "frontier")
    assert links == [row["Margin after charges"] for row in teams] == ["0", "6,650", "6,950", "7,100"]
    assert ">Margin after charges<" in drawing
    assert not any(header.startswith("Value") for header in teams[0])
    largest = table(tab, "sweep")[1][-1]
    assert (largest["Margin after charges"], largest["Margin after charges and distance"]) == ("6,950", "6,505.56")

    assert tab.do(task="best")["plan"]["series"] == charts
    assert tab.do("set terms", task="best", closeness="none")["plan"]["series"] == {}
    assert "in margin (proved)" in quotes(tab, project="Brand")["Lift that rule"]["sentence"]


def test_an_order_is_no_reason_where_the_other_project_is_turned_down(client):
    projects = (
        "name,profit,skills,start,end,latest_start\n"
        "Audit,9000,SQL,2027-03-01,2027-03-12,\nRollout,5000,UX,2027-03-08,2027-03-12,2027-03-22\n"
    )
    tab = firm(client, projects=projects, rules="subject,rule,object\nRollout,requires,Audit\nRollout,after,Audit\n")
    tab.do("skip", task="best", name="Audit")
    said = " ".join(tab.get("reason", project="Rollout", at_once=False).json()["sentences"])
    assert "Rollout needs Audit, which is not taken" in said
    assert "To follow" not in said


def test_no_plan_is_called_fewest_changes_unless_it_has_fewer(client):
    tab = Tab(client, client.post("/work", json={"kind": "demo"}).json())
    tab.do(task="best")
    assert list(tab.do("exclude", task="fewest", name="Priya Menon")["plan"]["offers"]) == ["best"]
    offers = tab.do("exclude", task="fewest", name="Anders Vik")["plan"]["offers"]
    assert offers["fewest"]["change_count"] < offers["best"]["change_count"]
