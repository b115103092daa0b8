"""Calendars as people and their planning tools keep them. The layouts are the tools'; every row is made up."""

import pytest
from test_readers import from_text

from clusterhire import InputError
from clusterhire.model.api import EVERYONE, iso
from clusterhire.model.plan import CalendarSettings
from clusterhire.readers.tables.sheets.reading import Reading

STAFF = "Name,Day rate,Role\nAda Lund,600,Designer\nBo Ek,400,Developer\n"
WORK = "Project,Profit,Skills,Start,End\nDock,90000,Designer,2027-03-01,2027-04-30\n"


def dated(options=None, **texts):
    reading = Reading(calendar=CalendarSettings(), **options or {})
    return from_text(reading, **{"experts": STAFF, "projects": WORK} | texts)


def spans(problem, kind):
    names = dict(enumerate(problem.experts)) | {EVERYONE: ""}
    rows = zip(*getattr(problem._data.calendar, kind), strict=True)
    return [(names[who][:2], iso(start)[5:], iso(end)[5:], round(load, 3)) for who, start, end, load in rows]


def roles(problem):
    data, own = problem._data, problem._data.calendar.roles
    skills = (";".join(skill.label for skill in data.skills_of_role(at)) for at in range(len(own.names)))
    rows = zip(own.project, skills, own.headcount, own.load, own.start, own.end, strict=True)
    return [
        (problem.projects[at], skill, heads, round(load, 3), iso(a)[5:], iso(b)[5:])
        for at, skill, heads, load, a, b in rows
    ]


@pytest.mark.parametrize(
    "grid",
    [
        "Person,2027-03-01,2027-03-08,2027-03-15\nAda Lund,24,24,40\n",
        "Person,2027-03-01,2027-03-08,2027-03-15,Total\nAda Lund,3 d,60%,40:00,11\nTotal,3,3,5,11\n",
        "Days booked in 2027\nWho,KW 9,KW 10,KW 11\nAda Lund,3,3,5\n",
        "Name,w/e 5 Mar,w/e 12 Mar,w/e 19 Mar\nAda Lund,0.6,0.6,1\n",
        "Name,02/28/2027,03/07/2027,03/14/2027\nAda Lund,60,60,100\n",
        ",March,,\nResource,01/03/2027,08/03/2027,15/03/2027\nAda Lund,60%,60%,Retainer\n",
        "Name,Project,46447,46454,46461\nAda Lund,,24,24,40\n,Retainer,24,24,40\n",
        "Employee,Project,Week,Hours\nAda Lund,X,2027-03-08,24\nAda Lund,X,2027-03-01,24\nAda Lund,X,2027-03-15,40\n",
        "Person,Start,Duration,Total hours\nAda Lund,2027-03-01,2 weeks,48\nAda Lund,2027-03-15,5 days,40\n",
    ],
)
def test_one_persons_bookings_in_many_shapes(grid):
    days = {
        (day, load)
        for _, start, end, load in spans(dated(bookings=grid), "bookings")
        for day in range(int(start[3:]), int(end[3:]) + 1)
        if day % 7 not in (0, 6)
    }
    assert days == {(day, 0.6 if day < 15 else 1) for day in range(1, 20) if day % 7 not in (0, 6)}


def test_a_month_is_spread_over_its_working_days():
    problem = dated(plan="Hours\nName,Mar 2027,Apr 2027\nBo Ek,92,44\n")
    assert spans(problem, "bookings") == [("Bo", "03-01", "03-31", 0.5), ("Bo", "04-01", "04-30", 0.25)]


@pytest.mark.parametrize(
    "demand",
    [
        "FTE\nProject,Role,2027-W09,2027-W10,2027-W11\nDock,Designer,0.5,0.5,\n,Developer,,1.5,1\n",
        "Project,Role,Period,Hours\nDock,Designer,2027W09,20\nDock,Developer,2027W10,60\n"
        "Dock,Designer,2027W10,20\nDock,Developer,2027W11,40\n",
    ],
)
def test_roles_by_week_are_demand(demand):
    problem = dated(projects="Project,Profit\nDock,90000\n", demand=demand)
    assert roles(problem) == [
        ("Dock", "Designer", 1, 0.5, "03-01", "03-12"),
        ("Dock", "Developer", 2, 0.75, "03-08", "03-12"),
        ("Dock", "Developer", 1, 1, "03-15", "03-19"),
    ]


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"bookings": "Name,Mar 2027,Apr 2027\nBo Ek,50,80\n"}, "could be hours or percent.*--grid-unit hours"),
        ({"bookings": "Name,01/03/2027,01/04/2027,01/05/2027\nBo Ek,1,1,1\n"}, "--dates dmy"),
        ({"bookings": "Name,2027-03-01,2027-03-08\nBo Ek,8h,4x\n"}, 'row 2, column C .*"4x"'),
        ({"bookings": "Name,2027-03-01,2027-03-08\nBo Eck,8,8\nAda Lund,8,8\n"}, 'Did you mean "Bo Ek"'),
        (
            {"projects": "Project,Profit,Skills,Start,Duration\nDock,9,Designer,2027-03-01,6\n"},
            "put the unit in the header",
        ),
    ],
)
def test_what_a_schedule_leaves_open_is_asked(tables, words):
    with pytest.raises(InputError, match=words):
        dated(**tables)


def test_a_role_with_dates_is_no_schedule_and_hours_a_week_are_its_load():
    rows = "Project,Skill,Hours per week,Start,End\nDock,Developer,10,2027-03-01,2027-03-08\nDock,Designer,20,,\n"
    assert roles(dated(projects="Project,Profit,Start,End\nDock,90000,2027-03-01,2027-04-30\n", needs=rows)) == [
        ("Dock", "Designer", 1, 0.5, "03-01", "04-30"),
        ("Dock", "Developer", 1, 0.25, "03-01", "03-08"),
    ]


def test_the_unit_can_be_given():
    problem = dated({"grid_unit": "percent"}, bookings="Name,Mar 2027,Apr 2027\nBo Ek,50,50\n")
    assert spans(problem, "bookings") == [("Bo", "03-01", "04-30", 0.5)]


@pytest.mark.parametrize(
    ("length", "end"),
    [("10 days", "03-12"), ("6 weeks", "04-09"), ("2 months", "04-30"), ("10 calendar days", "03-10")],
)
def test_a_duration_stands_for_an_end(length, end):
    problem = dated(projects=f"Project,Profit,Skills,Start,Duration\nDock,90000,Designer,2027-03-01,{length}\n")
    assert iso(problem._data.calendar.end[0])[5:] == end


def test_two_files_of_people_keep_their_own_units():
    problem = dated(experts=None, staff=STAFF, contractors="Contractor,Hourly rate,Role\nCy,100,Designer\n")
    assert problem._data.calendar.rate.tolist() == [60_000, 40_000, 80_000]


def test_harvest_forecast():
    problem = dated(
        experts=None,
        harvest_people="First Name,Last Name,Email,Roles,Capacity,Billable Rate,Cost Rate\n"
        'Ada,Lund,a@x.example,"Designer, Lead",32,150,75\nBo,Ek,b@x.example,Developer,40,110,50\n',
        projects="Project,Profit\nDock,90000\n",
        export="Client,Project,Project Code,Project Label,Project Tags,Person,Roles,2027-03-01,2027-03-08\n"
        'Quay Trust,Retainer,Q1,blue,,Ada Lund,"Designer, Lead",4,4\n'
        "Ostler,Dock,O1,red,,Developer Placeholder,Developer,20,20\n"
        ",Time Off,,,,Bo Ek,Developer,0,40\n",
    )
    calendar = problem._data.calendar
    assert (calendar.rate.tolist(), calendar.availability.tolist()) == ([60_000, 40_000], [0.8, 1])
    assert problem._data.experts.cost.tolist() == [0, 0]
    assert spans(problem, "bookings") == [("Ad", "03-01", "03-12", 0.1)]
    assert spans(problem, "leave") == [("Bo", "03-08", "03-12", 1)]
    assert roles(problem) == [("Dock", "Developer", 1, 0.5, "03-01", "03-12")]


def test_runn():
    problem = dated(
        experts=None,
        projects=None,
        People="First Name,Last Name,Email,Job Title,Default Role Name,Team,Cost to Business (per hour),Start Date,End "
        "Date\n"
        "Ada,Lund,a@x.example,Head of craft,Designer,Studio,75,2025-01-06,\n"
        "Bo,Ek,b@x.example,Engineer II,Developer,Studio,,2026-02-02,\n",
        Roles="Role ID,Role Name,Default Cost,Default Rate\n1,Designer,60,150\n2,Developer,50,100\n",
        Projects="Project ID,Project Name,Client Name,Status,Start Date,End Date\n"
        "5,Dock,Ostler,Tentative,2027-03-01,2027-03-12\n",
        budget_by_role="Project ID,Project Name,Role Name,Hours\n5,Dock,Designer,40\n5,Dock,Developer,80\n",
        Assignments="Person Email,Project Name,Role Name,Start Date,End Date,Minutes per day\n"
        "a@x.example,Retainer,Designer,2027-03-01,2027-03-05,120\n",
        time_off="Email,Start Date,End Date,Note\nb@x.example,2027-03-15,2027-03-16,Move\n",
    )
    assert problem._data.calendar.rate.tolist() == [60_000, 40_000]
    assert problem._data.projects.profit.tolist() == [100 * (40 * 150 + 80 * 100)]
    assert roles(problem) == [
        ("Dock", "Designer", 1, 0.5, "03-01", "03-12"),
        ("Dock", "Developer", 1, 1, "03-01", "03-12"),
    ]
    assert (spans(problem, "bookings"), spans(problem, "leave")) == (
        [("Ad", "03-01", "03-05", 0.25)],
        [("Bo", "03-15", "03-16", 1)],
    )
    assert "Nobody has" not in "".join(problem.warnings)


def test_float_and_a_crm():
    problem = dated(
        experts=None,
        projects=None,
        float_people="Name,Email,Role,Department,Tags,People Type,Cost Rate,Bill Rate,Start Date,End Date\n"
        'Ada Lund,a@x.example,Designer,Studio,"Figma, Print",1,75,150,,\n'
        "Bo Ek,b@x.example,Developer,Studio,Go,2,50,100,,\nNew hire,,Developer,Studio,Go,3,50,100,,\n",
        report="Opportunity Name,Account Name,Opportunity Owner,Stage,Amount,Expected Revenue,Probability (%),Close "
        "Date,"
        "Duration (weeks),Required Skills\nDock,Ostler,Bo Ek,Proposal,90000,45000,50,2027-03-01,2,Figma\n"
        "Mill,Ostler,Bo Ek,Closed Lost,70000,0,0,2027-01-04,4,Go\n",
        float_schedule="Name,Role,Department,Task,Project,Client,Time off,28 Feb 2027,07 Mar 2027\n"
        "SCHEDULED,,,,,,,8,8\n"
        "CAPACITY,,,,,,,80,80\n"
        "Ada Lund,Designer,Studio,Layout,Retainer,Quay Trust,,8,8\nBo Ek,Developer,Studio,,,,Paid time off,16,0\n",
    )
    assert problem._data.calendar.rate.tolist() == [60_000, 40_000]
    assert (problem._data.projects.profit.tolist(), roles(problem)) == (
        [9_000_000],
        [("Dock", "Figma", 1, 1, "03-01", "03-12")],
    )
    assert (spans(problem, "bookings"), spans(problem, "leave")) == (
        [("Ad", "03-01", "03-12", 0.2)],
        [("Bo", "03-01", "03-02", 1)],
    )
    assert any("part of a week" in warning for warning in problem.warnings)


def test_rows_of_a_list_that_are_leave_declined_or_totals():
    problem = dated(
        bookings="Person,Project,Start,End,Load\nBo Ek,Annual leave,2027-03-01,2027-03-02,\n"
        "Ada Lund,X,2027-03-01,2027-03-02,50%\n",
        absences="Staff,From,Days,Status\nAda Lund,2027-04-02,2,Approved\nAda Lund,2027-05-03,5,Declined\n",
        roles="Project,Role,Days\nDock,Developer,9\nTotal,,9\n",
    )
    assert spans(problem, "leave") == [("Ad", "04-02", "04-05", 1), ("Bo", "03-01", "03-02", 1)]
    assert (len(spans(problem, "bookings")), len(roles(problem))) == (1, 2)
