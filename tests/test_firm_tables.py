"""Kinds, targets, statuses, incumbents and splits, from files in any shape. Each case can be checked on paper."""

import pytest
from test_readers import from_text

from clusterhire import InputError, Problem
from clusterhire.model.api import KINDS, NO, YES, data_of, findings_of, money
from clusterhire.readers.source import reading_for

PEOPLE = """Emp ID,KIND,Name,E-mail,Skills,Target %,Day rate
E1,Staff,Priya Nair,pn@firm.example,SQL,70,400
E2,,Tom Berg,tb@firm.example,SQL,n/a,900
E3, candidate. ,Uma Shah,us@firm.example,SQL;Go,,500
"""
WORK = """Status,Project,Profit,Start,End
SIGNED,Audit,10000,2027-03-01,2027-03-26
Bid,Build,20000,2027-03-01,2027-03-26
Lost,Care,30000,2027-03-01,2027-03-26
"""
ROLES = """Person,Project,Role,Skills,Split?
pn@firm.example,Audit,Lead,SQL,N
TBD,Build,Lead,SQL,x
"""
TIDY_PEOPLE = "name,cost,capacity,skills,rate,availability,from,until,kind,target\n"
TIDY_ROLES = "project,role,skills,headcount,load,days,start,end,person,split\n"
PLAIN = {
    "experts": "Name,Skills,Day rate\nPriya Nair,SQL,400\nTom Berg,SQL,900\nUma Shah,SQL;Go,500\n",
    "projects": "Project,Profit,Start,End\nAudit,10000,2027-03-01,2027-03-26\nBuild,20000,2027-03-01,2027-03-26\n",
    "roles": "Project,Role,Skills\nAudit,Lead,SQL\nBuild,Lead,SQL\n",
}
AS_IT_IS = {
    "kind": ["staff", "contractor", "candidate"],
    "target": [0.7, 0.8, 0.8],
    "signed": ["Audit"],
    "incumbents": [["Priya Nair"], []],
    "split": [NO, YES],
}


def firm(options=None, **texts):
    reading = reading_for(None, calendar=True, **(options or {}))
    return from_text(reading, **{"experts": PEOPLE, "projects": WORK, "roles": ROLES} | texts)


def facts(problem):
    calendar = data_of(problem).dated
    roles = calendar.roles
    return {
        "kind": [KINDS[kind] for kind in calendar.kind],
        "target": calendar.target.tolist(),
        "signed": [name for name, signed in zip(problem.projects, calendar.signed, strict=True) if signed],
        "incumbents": [[problem.experts[at] for at in roles.incumbents.row(role)] for role in range(len(roles.names))],
        "split": roles.split.tolist(),
    }


def plus(text, header, *cells):
    return "".join(f"{row},{cell}\n" for row, cell in zip(text.splitlines(), (header, *cells), strict=True))


def warned(problem):
    return [warning.code for warning in findings_of(problem).warnings]


def noted(problem, code):
    return [note for note in findings_of(problem).notes if note.code == code]


def faults(options=None, **texts):
    with pytest.raises(InputError) as caught:
        firm(options, **texts)
    return caught.value.faults


def test_the_columns_are_read_in_any_case_and_place_and_lost_deals_still_go():
    problem = firm()
    assert (facts(problem), problem.projects, problem.warnings) == (AS_IT_IS, ("Audit", "Build"), ())


def test_each_note_names_the_flag_that_gives_the_firm_without_its_column():
    flags = [note.remedies[0].value for note in noted(firm(), "firm-column-read")]
    assert sorted(flags) == ["kind=", "roles.person=", "split=", "status=", "target="]
    without = firm({"columns": {flag.removesuffix("="): "" for flag in flags}})
    assert (data_of(without).digest, noted(without, "firm-column-read")) == (data_of(firm(**PLAIN)).digest, [])


def test_without_a_calendar_they_mean_nothing():
    work = plus(WORK, "Skills", "SQL", "SQL", "SQL")
    problem = from_text(experts=PEOPLE, projects=work)
    assert data_of(problem).experts.cost.tolist() == [40000, 90000, 50000]
    assert noted(problem, "firm-column-read") == []
    with pytest.raises(InputError, match="Day rate"):
        from_text(experts=PEOPLE.replace(",400", ","), projects=work)


def test_any_column_can_be_chosen():
    chosen = {"kind": "Basis", "target": "Goal", "status": "Stage", "roles.person": "Held by", "split": "In parts"}
    problem = firm(
        {"columns": chosen},
        experts=PEOPLE.replace("KIND", "Basis").replace("Target %", "Goal"),
        projects=WORK.replace("Status", "Stage"),
        roles=ROLES.replace("Person", "Held by").replace("Split?", "In parts"),
    )
    assert (facts(problem), problem.projects, problem.warnings) == (AS_IT_IS, ("Audit", "Build"), ())


@pytest.mark.parametrize("is_tidy", [False, True])
@pytest.mark.parametrize(
    ("table", "header", "cells"),
    [
        ("experts", "kind", ["Engineer", "Designer", "Engineer"]),
        ("experts", "kind", ["Principal", "Staff", "Senior"]),
        ("experts", "kind", ["Contractor", "Person", "Contractor"]),
        ("experts", "target", ["250000", "tbd", "90000"]),
        ("experts", "status", ["Signed", "Signed", "Active"]),
        ("projects", "status", ["Green", "Assigned"]),
        ("projects", "status", ["Not signed", "To be signed"]),
        ("projects", "kind", ["Staff", "Candidate"]),
        ("projects", "target", ["80%", "Q3"]),
        ("roles", "person", ["Ms Client", "2"]),
        ("roles", "split", ["60/40", "50%"]),
    ],
)
def test_a_column_about_something_else_changes_nothing(table, header, cells, is_tidy):
    tidy = {
        "experts": TIDY_PEOPLE.replace(",kind,target", "")
        + "Priya Nair,0,,SQL,400,,,\nTom Berg,0,,SQL,900,,,\nUma Shah,0,,SQL;Go,500,,,\n",
        "projects": "name,profit,skills,start,end,latest_start,load\n"
        "Audit,10000,,2027-03-01,2027-03-26,,\nBuild,20000,,2027-03-01,2027-03-26,,\n",
        "roles": TIDY_ROLES.replace(",person,split", "") + "Audit,Lead,SQL,,,,,\nBuild,Lead,SQL,,,,,\n",
    }
    tables = tidy if is_tidy else PLAIN
    problem = firm(**tables | {table: plus(tables[table], header, *cells)})
    assert data_of(problem).digest == data_of(firm(**PLAIN)).digest
    assert noted(problem, "firm-column-read") == []


@pytest.mark.parametrize(
    ("header", "cells", "targets"),
    [
        ("Target", ["0.7", "", "1"], [0.7, 0.8, 1]),
        ("Target (%)", ["0.7", "", "0.5"], [0.7, 0.8, 0.5]),
        ("Target (%)", ["1", "", "50"], [0.01, 0.8, 0.5]),
        ("Target", ["70", "60", "0"], [0.7, 0.8, 0]),
        ("Target (h/week)", ["30", "", "20"], [0.75, 0.8, 0.5]),
        ("Target", ["4 days/week", "", '"62,5 %"'], [0.8, 0.8, 0.625]),
        ("Target (€k)", ["90", "", "70"], [0.8] * 3),
        ("Target", ["250000", "", "90000"], [0.8] * 3),
    ],
)
def test_a_target_is_a_share_of_time_in_any_unit(header, cells, targets):
    people = plus(plus(PLAIN["experts"], "Kind", "staff", "", "staff"), header, *cells)
    assert facts(firm(**PLAIN | {"experts": people}))["target"] == targets


@pytest.mark.parametrize(
    "cell",
    ["Priya Nair;Uma Shah", "e1 | US@firm.example", '"Priya Nair, Uma Shah"', "Uma Shah & E1; TBC", "\"['E1', 'E3']\""],
)
def test_incumbents_go_by_name_id_or_address(cell):
    problem = firm(roles=f"Project,Role,Skills,Headcount,Person\nAudit,Lead,SQL,3,{cell}\nBuild,Lead,SQL,1,-\n")
    assert (facts(problem)["incumbents"], problem.warnings) == ([["Priya Nair", "Uma Shah"], []], ())


@pytest.mark.parametrize(("skills", "lacks"), [("SQL;Go", False), ("Go;SQL>=2", True), ("SQL;Design", True)])
def test_an_incumbent_without_the_roles_skills_gets_a_warning(skills, lacks):
    problem = firm(roles=ROLES.replace("pn@firm.example,Audit,Lead,SQL", f"E3,Audit,Lead,{skills}"))
    assert ("incumbent-lacks-skills" in warned(problem)) == lacks


def test_several_incumbents_with_no_headcount_get_a_warning():
    assert warned(firm(roles=ROLES.replace("pn@firm.example", "E1;E2"))) == ["crowded-role"]


def test_a_role_may_take_a_row_for_each_person_or_for_each_skill():
    rows = "Audit,Dev,SQL,E1\nAudit,Dev,SQL,E2\nAudit,Dev,SQL,\nBuild,Lead,SQL,\nBuild,Lead,Go,E3\n"
    problem = firm(roles=f"Project,Role,Skill,Person\n{rows}")
    roles = data_of(problem).dated.roles
    assert (roles.headcount.tolist(), roles.skills.sizes().tolist()) == ([3, 1], [1, 2])
    assert facts(problem)["incumbents"] == [["Priya Nair", "Tom Berg"], ["Uma Shah"]]


def test_a_list_of_skills_keeps_its_projects_load_when_it_names_people():
    work = plus(PLAIN["projects"], "Load", "40%", "")
    problem = firm(projects=work, roles=None, requirements="Project,Skill,Person\nAudit,SQL,E1\nBuild,SQL,\n")
    assert (data_of(problem).dated.roles.load.tolist(), facts(problem)["incumbents"][0]) == ([0.4, 1], ["Priya Nair"])


def test_an_incumbent_who_has_left_leaves_the_role_to_others():
    problem = firm(experts=plus(PEOPLE, "Active", "no", "yes", "yes"))
    assert (facts(problem)["incumbents"], warned(problem)) == ([[], []], ["incumbents-left-out"])


DATED_ROLES = "Project,Role,Person,Start,End,Allocation\nAudit,SQL,E1,2027-03-01,2027-03-12,50%\n"


@pytest.mark.parametrize(
    ("name", "projects_have_skills", "is_roles"),
    [("Positions", True, True), ("Sheet3", False, True), ("Assignments", True, False), ("Sheet3", True, False)],
)
def test_who_does_what_is_roles_if_so_called_or_if_nothing_else_is(name, projects_have_skills, is_roles):
    work = plus(PLAIN["projects"], "Skills", "Go", "Go") if projects_have_skills else PLAIN["projects"]
    calendar = data_of(firm(projects=work, roles=None, **{name: DATED_ROLES})).dated
    assert (len(calendar.roles.incumbents.items), len(calendar.bookings.person)) == ((1, 0) if is_roles else (0, 1))


@pytest.mark.parametrize("row", ["Internal,SQL,E2,2027-03-01,2027-03-12,50%", "Audit,SQL,E2,2027-03-15,2027-03-19,80%"])
def test_rows_that_can_only_be_bookings_stay_so_under_any_name(row):
    problem = firm(projects=plus(PLAIN["projects"], "Skills", "Go", "Go"), roles=f"{DATED_ROLES}{row}\n")
    assert (len(data_of(problem).dated.bookings.person), "roles-or-bookings" in warned(problem)) == (2, True)


def test_a_choice_of_person_for_the_bookings_does_not_bind_the_roles():
    bookings = "Whose,Start,End,Load\nTom Berg,2027-03-01,2027-03-05,50%\n"
    assert facts(firm({"columns": {"person": "Whose"}}, bookings=bookings)) == AS_IT_IS
    roles = plus(PLAIN["roles"], "Whose", "Sales", "Finance")
    assert facts(firm({"columns": {"person": "Whose"}}, bookings=bookings, roles=roles))["incumbents"] == [[], []]


def test_joined_tables_give_kinds_targets_and_statuses():
    problem = firm(
        experts=plus(plus(PLAIN["experts"], "Grade", "Senior", "Junior", "Junior"), "Email", "pn@firm.example", "", ""),
        projects=PLAIN["projects"],
        hr="Employee,Kind\npn@firm.example,staff\nUma Shah,Candidate\n",
        grades="Grade,Target\nSenior,70%\nJunior,80%\n",
        crm="Project,Status\nAudit,Signed\nBuild,Lost\n",
    )
    assert (facts(problem), warned(problem)) == (AS_IT_IS, ["lost-but-kept"])


def test_a_joined_table_with_several_statuses_for_a_project_is_about_something_else():
    papers = "Project,Paper,Status\n" + "".join(f"{one},NDA,Signed\n{one},Order,Sent\n" for one in ("Audit", "Build"))
    assert facts(firm(**PLAIN, papers=papers))["signed"] == []


def test_a_kind_may_stand_on_the_first_of_a_persons_rows_and_may_key_a_rate_card():
    people = "Name,Kind,Skill\nPriya Nair,Staff,SQL\nPriya Nair,,Go\nTom Berg,Contractor,SQL\n"
    problem = firm(**PLAIN | {"experts": people}, rates="Kind,Day rate\nStaff,400\nContractor,900\n")
    assert (facts(problem)["kind"], data_of(problem).dated.rate.tolist()) == (["staff", "contractor"], [40000, 90000])


@pytest.mark.parametrize(
    "texts",
    [
        {"experts": "Name,Kind,Skills\nPriya Nair,staff,SQL\n"},
        {"experts": "Name,Kind,Skills,Day rate,Cost\nPriya Nair,staff,SQL,,\nTom Berg,,SQL,900,\n"},
        {
            "experts": "Name,Kind,Skills\nPriya Nair,staff,SQL\nTom Berg,,SQL\n",
            "rates": "Name,Day rate\nTom Berg,900\n",
        },
    ],
)
def test_staff_need_no_rate_and_no_cost(texts):
    problem = firm(**PLAIN | texts)
    (note,) = noted(problem, "staff-without-pay")
    assert (note.subjects[0].name, data_of(problem).dated.payroll.sum(), problem.warnings) == ("Priya Nair", 0, ())


def test_from_python_too_but_a_candidate_needs_one():
    work = [{"name": "Audit", "profit": 9, "skills": "SQL", "start": "2027-03-01", "end": "2027-03-05"}]
    assert "no rate" in Problem([{"name": "Ada", "skills": "SQL", "kind": "Staff"}], work, calendar=True).notes[0]
    (fault,) = faults(experts=PEOPLE.replace(",500", ","))
    assert (fault.code, fault.row) == ("missing-value", 4)


BAD_CELLS = {
    "experts": TIDY_PEOPLE
    + "Priya Nair,,,SQL,400,,,,staf,70%\nTom Berg,,,SQL,400,,,,staff,130%\nUma Shah,,,SQL,400,,,,visitor,most\n"
    + "Vik Lund,,,SQL,400,,,,staff,60%\n",
    "roles": TIDY_ROLES + "Audit,Lead,SQL,2,,,,,Priya Niar;Vik Lund,yes\nBuild,Lead,SQL,,,,,,Tom Berg,maybe\n",
}
THEIR_PLACES = [
    ("experts.csv", 2, "i (kind)", 'Did you mean "staff"?'),
    ("experts.csv", 3, "j (target)", "Give 0% to 100%."),
    ("experts.csv", 4, "i (kind)", "Give staff, contractor or candidate."),
    ("experts.csv", 4, "j (target)", "Write it like 60%"),
    ("roles.csv", 2, "i (person)", 'Did you mean "Priya Nair"?'),
    ("roles.csv", 3, "j (split)", "Give yes or no."),
]


def assert_each_is_told_once(messages):
    ordered = sorted(messages, key=lambda one: (one.source, one.row, one.column))
    for message, (*place, fix) in zip(ordered, THEIR_PLACES, strict=True):
        assert ([message.source, message.row, message.column.lower()], fix in message.message) == (place, True)


def test_a_bad_cell_of_a_tidy_table_is_a_fault():
    assert_each_is_told_once(faults(**BAD_CELLS))


def test_elsewhere_it_is_a_warning_and_counts_as_blank_unless_its_column_was_chosen():
    untidy = {kind: text[: text.index("\n")].title() + text[text.index("\n") :] for kind, text in BAD_CELLS.items()}
    problem = firm(**untidy)
    assert_each_is_told_once(findings_of(problem).warnings)
    assert facts(problem)["kind"] == ["contractor", "staff", "contractor", "staff"]
    assert facts(problem)["incumbents"] == [["Vik Lund"], ["Tom Berg"]]
    chosen = {"kind": "Kind", "target": "Target", "roles.person": "Person", "split": "Split"}
    assert_each_is_told_once(faults({"columns": chosen}, **untidy))


@pytest.mark.parametrize("status", ["Singed", "signed?"])
def test_a_status_that_is_nearly_signed_is_a_bid_with_one_warning(status):
    problem = firm(projects=WORK.replace("SIGNED", status))
    (warning,) = findings_of(problem).warnings
    assert (warning.code, warning.row, warning.column, facts(problem)["signed"]) == (
        "nearly-signed",
        2,
        "A (Status)",
        [],
    )


@pytest.mark.parametrize("stated", ["", "90%", "n/a"])
def test_signed_work_is_certain(stated):
    problem = firm({"expected": True}, projects=plus(WORK, "Probability", stated, "25%", "0%"))
    assert list(map(money, data_of(problem).projects.profit)) == [10000, 5000]


def test_a_role_that_floats_is_billed_for_its_days():
    """Seven days at 60% last twelve working days, and the other role has all twenty."""
    roles = "Project,Role,Skills,Load,Days,Bill rate\nAudit,Lead,SQL,60%,7,1000\nBuild,Lead,SQL,50%,,1000\n"
    work = (
        "Project,Status,Start,End,Probability\nAudit,signed,2027-03-01,2027-03-26,\nBuild,,2027-03-01,2027-03-26,50%\n"
    )
    problem = firm({"expected": True}, projects=work, roles=roles)
    assert list(map(money, data_of(problem).projects.profit)) == [7000, 5000]
    assert (data_of(problem).dated.length.tolist(), len(noted(problem, "roles-float"))) == ([12, 20], 1)


@pytest.mark.parametrize(("kind", "rates"), [("staff", [0, 0]), ("contractor", [0, 100000])])
def test_a_billing_rate_earns_revenue_and_is_never_the_pay_of_staff(kind, rates):
    problem = firm(
        experts=f"Name,Kind,Job title,Skills\nAda,staff,Lead,SQL\nBo,{kind},Lead,SQL\n",
        projects="Project,Start,End\nAudit,2027-03-01,2027-03-05\nBuild,2027-03-01,2027-03-12\n",
        roles=PLAIN["roles"],
        rates="Role,Bill rate per day\nLead,1000\n",
    )
    assert list(map(money, data_of(problem).projects.profit)) == [5000, 10000]
    assert data_of(problem).dated.rate.tolist() == rates


def test_a_salary_among_day_rates_is_implausible_and_an_unspent_cost_of_staff_is_not():
    assert warned(firm(experts=PEOPLE.replace(",500", ",65000"))) == ["implausible-rates-out-of-scale"]
    assert warned(firm(experts=PEOPLE.replace(",500", ",65000 per year"))) == []
    people = "Name,Kind,Skills,Cost\nAda,staff,SQL,9000000\nBo,staff,SQL,9000000\nCy,,SQL,4000\n"
    assert warned(firm(**PLAIN | {"experts": people})) == []
    assert warned(firm(**PLAIN | {"experts": people.replace("staff", "")})) == ["implausible-amounts-out-of-scale"]
