"""Every output of a firm with staff, signed work and parts: on a case worked on paper, and on random firms."""

import csv
import io
import json
import re
from dataclasses import replace
from datetime import date

import icalendar
import openpyxl
import pytest
from calendars import UNREACHABLE, _fits, day, is_away, problem_for, working_days
from going_concerns import _is_barred, going_concern
from rich.console import Console
from small_firms import away, covered_holiday, firm, person, project, role, weeks
from test_hidden_pay import content_of
from test_writers import text_of

from clusterhire import NoPlanError, frontier, read_plan, replan, save, solve, sweep
from clusterhire.analysis.dated.diary import diary_of
from clusterhire.analysis.dated.months import months_of
from clusterhire.analysis.dated.proposals import proposals
from clusterhire.analysis.dated.side_plans import money_after
from clusterhire.analysis.explain import explanation
from clusterhire.analysis.shared.what_if import WhatIf
from clusterhire.model.api import OPEN, data_of
from clusterhire.writers.terminal import show_plan, show_series
from clusterhire.writers.tidy import write_tidy


def printed(show, *given, width=200):
    show(Console(file=(text := io.StringIO()), width=width), *given)
    return text.getvalue()


@pytest.fixture(scope="module")
def holiday():
    return (problem := covered_holiday()), solve(problem, net=True)


def test_the_terminal_opens_with_what_is_open_and_speaks_of_a_margin(holiday):
    lines = printed(show_plan, *holiday).splitlines()
    assert lines[0] == "2 days of signed work cannot be staffed, in 1 open seat."
    assert lines[5:10] == [
        "Revenue 20,000 from 1 of 1 project (1 signed), with 1 of 2 staff and 1 contractor.",
        "Outside spend 3,000, on contractors.",
        "Payroll 4,500 from 2027-03-01 to 2027-04-09.",
        "Margin 12,500.",
        "After charges of 400, the margin comes to 12,100.",
    ]
    assert ["Cy", "2027-03-15", "to", "2027-03-26", "10", "3,000"] in [line.split() for line in lines]
    assert not re.search("[Hh]ire", "\n".join(lines))


def test_a_plan_with_no_proof_does_not_say_that_its_open_days_are_the_fewest(holiday):
    problem, plan = holiday
    text = printed(show_plan, problem, replace(plan, status="feasible", value_bound=17_000))
    assert "cannot be staffed" not in text and "not proved that these are the fewest" in text
    assert "Its margin after charges is 12,100; on those terms no plan's is over 12,500." in text


def test_the_report_and_the_workbook_open_with_it_too(holiday, tmp_path):
    for name in ("plan.html", "plan.xlsx"):
        save(*holiday, tmp_path / name)
        text = text_of(tmp_path / name)
        assert text.index("cannot be staffed") < text.index("Take 1 of")
        assert text.index("Counsel") < text.index("Lead from")
        assert "Lead from 15 Mar 2027 to 26 Mar 2027 at 100%" in text and "2 splits of roles, at 200 each" in text
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert list(book["By month"].values)[-1] == ("Total", 20_000, 3000, 4500, 12_500)
    assert [row[0] for row in book["Timeline"].values][2:4] == ["Counsel: Open seat, 40%", "Lead: Ada, 100%"]
    assert (tmp_path / "plan.html").read_text("utf-8").count('<tr class="part') == 4


def test_events_have_lasting_ids_and_an_open_seat_books_nobody(holiday, tmp_path):
    def events(plan):
        save(holiday[0], plan, tmp_path / "plan.ics")
        found = icalendar.Calendar.from_ical((tmp_path / "plan.ics").read_bytes()).walk("VEVENT")
        return {str(one["uid"]): (one["summary"], one["dtstart"].dt.day, one["transp"]) for one in found}

    before, after = events(holiday[1]), events(solve(holiday[0], net=True, exclude=["Cy"]))
    assert list(before.values()) == [
        ("Open seat: Counsel on Audit (40%)", 1, "TRANSPARENT"),
        ("Ada: Lead on Audit (100%)", 1, "TRANSPARENT"),
        ("Cy: Lead on Audit (100%)", 15, "TRANSPARENT"),
        ("Ada: Lead on Audit (100%)", 29, "TRANSPARENT"),
    ]
    assert [after[uid] for uid in before if uid in after] == [one for one in before.values() if "Cy" not in one[0]]
    assert ("Open seat: Lead on Audit (100%)", 15, "TRANSPARENT") in after.values()


@pytest.mark.parametrize("has_open_rate", [False, True])
def test_hidden_pay_leaks_through_neither_the_payroll_nor_the_open_rate_nor_splits(has_open_rate, tmp_path):
    def outputs(more):
        problem = covered_holiday(more)
        plan = solve(problem, net=True, open_rate=900 + more if has_open_rate else None)
        for name in (names := ("plan.html", "plan.xlsx", "plan.csv")):
            save(problem, plan, tmp_path / name, hide_pay=True)
        return printed(show_plan, problem, plan, True), [content_of(tmp_path / name) for name in names]

    assert (first := outputs(0)) == outputs(17)
    assert "Counsel" in first[0] and not re.search("Payroll|Margin|spend [0-9]|a day", first[0])


def test_a_larger_budget_is_spent_on_open_days_though_the_margin_falls(holiday):
    series = sweep(holiday[0], [0, 5000], net=True)
    assert [(plan.open_days, plan.spend) for plan in series.plans] == [(12, 0), (2, 3000)]
    assert "10 days fewer open" in (text := printed(show_series, holiday[0], series, width=80)) and "12,100" in text


def test_a_frontier_keeps_a_plan_that_is_dearer_but_leaves_less_open():
    experts, roles = [person("Ada"), person("Cy", "Art", "contractor")], [role("Audit"), role("Audit", "Artist", "Art")]
    problem = firm(experts, [project("Audit", 9000, 0, 0)], roles, network=[("Ada", "Cy", 1)])
    plans = frontier(problem, net=True).plans
    assert [(plan.communication_cost, plan.open_days, plan.spend) for plan in plans] == [(0, 5, 0), (1, 0, 500)]


def test_check_warns_of_columns_that_an_older_plan_is_not_held_to(run, tmp_path):
    roles = [role("Audit")]
    before = firm([person("Ada", kind=None)], [project("Audit", 9000, 0, 3, None)], roles)
    save(before, solve(before, net=True), tmp_path / "plan.json")
    write_tidy(tmp_path / "firm", data_of(firm([person("Ada")], [project("Audit", 9000, 0, 3)], roles)))
    result = run("check", tmp_path / "firm", tmp_path / "plan.json")
    assert (result.exit_code, "outside spend 2,000, margin 7,000" in result.stdout) == (0, True)
    assert "staff and candidates (kind) and signed work (status), which this plan is not held to" in result.stderr


def test_a_replan_keeps_the_terms_and_the_pinned_parts_and_lists_what_is_recut(tmp_path):
    problem, part = covered_holiday(), ("Audit", "Lead", "Cy", *weeks(5, 5).values(), 1.0)
    plan = solve(problem, net=True, open_rate=900, split_cost=7, cover_after=3, assign_part=[part])
    new = replan(problem, plan, split_cost=8)
    assert (new.open_rate, new.split_cost, new.cover_after, new.constraints.parts) == (900, 8, 3, (part,))
    new = replan(problem, plan, exclude=["Cy"])
    [recut] = new.changes.recut
    assert [{one.expert for one in side} for side in recut[2:]] == [{"Ada", "Cy"}, {"Ada", None}]
    assert "Lead on Audit: new, from 2027-03-15 to 2027-03-26 at 100%" in printed(show_plan, problem, new)
    save(problem, new, tmp_path / "new.json")
    assert read_plan(tmp_path / "new.json").changes == new.changes


def test_a_floating_role_does_not_move_into_days_gone_by():
    """The booking that kept it to the last week is gone, and a richer bid wants that week."""
    roles, audit = [role("Audit", days=5, load=1)], project("Audit", 9000, 0, 3)
    plan = solve(firm([person("Ada")], [audit], roles, bookings=[away("Ada", 0, 2)]), net=True)
    later = firm([person("Ada")], [audit, project("Brand", 50_000, 3, 3, "bid")], [*roles, role("Brand")])
    assert replan(later, plan).projects == ("Audit", "Brand")
    new = replan(later, plan, as_of="2027-03-17")
    assert new.assignments == plan.assignments == replan(later, new, as_of="2027-03-24").assignments


def solved(seed):
    tables, budget, terms, ways = going_concern(seed)
    problem = problem_for(tables, budget)
    try:
        return tables, terms, ways, problem, solve(problem, unreachable_distance=UNREACHABLE, **terms)
    except NoPlanError:
        return None


@pytest.fixture(scope="module")
def random_plans():
    return list(filter(None, map(solved, range(50))))


def days_of(tables, task):
    return working_days(tables, date.fromisoformat(task.start), date.fromisoformat(task.end))


def test_the_figures_add_up_on_random_firms(random_plans, tmp_path):
    for tables, _, _, problem, plan in random_plans:
        what_if, experts = WhatIf(problem, plan), {one["name"]: one for one in tables["experts"]}
        months, roster = months_of(what_if.roster), what_if.roster
        totals = [sum(getattr(month, name) for month in months) for name in ("profit", "spend", "payroll")]
        assert totals == pytest.approx([plan.profit, plan.spend, plan.payroll])
        assert sum(roster.spend_by_kind.values()) == pytest.approx(plan.spend) or not roster.has_kinds
        save(problem, plan, tmp_path / "plan.csv")
        rows = [
            row for row in csv.DictReader((tmp_path / "plan.csv").read_text("utf-8-sig").splitlines()) if row["Role"]
        ]
        assert sum(float(row["Days"]) for row in rows if not row["Expert"]) == pytest.approx(plan.open_days, abs=0.03)
        staffed = [task for task in plan.assignments if task.expert]
        on_leave = [is_away(tables, experts[task.expert], one) for task in staffed for one in days_of(tables, task)]
        assert sum(int(row["Days of leave"]) for row in rows) == sum(on_leave)
        assert printed(show_plan, problem, plan).startswith(("To be", "No", "Revenue", "Profit", *"0123456789"))
        for name in problem.experts:
            json.dumps(explanation(problem, what_if, None, name, None, True).to_dict())


def test_every_way_to_close_a_seat_passes_the_evaluator_and_closes_it(random_plans):
    kinds = set()
    for *_, problem, plan in random_plans:
        what_if = WhatIf(problem, plan)
        for seat, _ in diary_of(what_if).tasks_of(OPEN):
            for proposal in proposals(what_if, seat):
                other = money_after(what_if, proposal.change, proposal.data)
                assert other.open_days <= plan.open_days - seat.effort(what_if.data) + 1e-5
                kinds.add(proposal.kind)
    assert len(kinds) >= 4


def _is_linked(tables):
    return any(word in ("requires", "excludes", "after") for _, word, _, _ in tables["rules"])


def test_a_role_is_called_short_only_where_brute_force_finds_no_team(random_plans):
    blocked = 0
    for tables, terms, ways, problem, plan in random_plans:
        experts = {one["name"]: one for one in tables["experts"]}
        held = [(experts[one.expert], one.load - 1e-9, days_of(tables, one)) for one in plan.assignments if one.expert]
        what_if = WhatIf(problem, plan)
        for row, own in zip(tables["projects"], ways, strict=True):
            if row["name"] in (*plan.projects, *terms.get("skip", ())) or _is_linked(tables):
                continue
            allowed = {name for name, one in experts.items() if not _is_barred(tables, one, row)}
            allowed -= set(terms.get("exclude", ()))
            teams = [one.way.tasks for one in own if all(task[0]["name"] in allowed for task in one.way.tasks)]
            fits = any(_fits(tables, [*held, *team]) for team in teams)
            addition = explanation(problem, what_if, row["name"], None, None).facts["addition"]
            assert addition["possible"] == fits
            blocked += addition["proved"]
    assert blocked >= 5


def test_begun_parts_stay_as_they_were_on_random_firms(random_plans):
    for *_, problem, plan in random_plans[:25]:
        new = replan(problem, plan, as_of=day(9))
        assert {task for task in plan.assignments if task.expert and task.start <= str(day(9))} <= set(new.assignments)
