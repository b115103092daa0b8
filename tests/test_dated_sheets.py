"""Schedules, leave and contracts as people keep them. Each case is a few lines, and its answer is worked on paper."""

from collections import Counter
from datetime import date, timedelta

import advice
import pytest
from shapes import write_workbook

from clusterhire import InputError, read
from clusterhire.model.api import findings_of
from clusterhire.writers.tidy import tidy_tables

CREW = "Name,Day rate,Skills\nUna Roe,300,Go\nVic Tam,350,Tax\n"
DEALS = "Deal,Amount,Skills,Start,End\nPier,8000,Go,2027-06-07,2027-06-18\n"


def written(folder, files):
    """Beside two people and a project from Monday 7 to Friday 18 June 2027, unless the files have their own."""
    for name, text in ({"crew": CREW, "deals": DEALS} | files).items():
        (folder / f"{name}.csv").write_text(text, "utf-8")
    return folder


def tables(problem):
    found = tidy_tables(problem._data).items()
    return {kind: [dict(zip(header, map(str, row), strict=True)) for row in rows] for kind, (header, rows) in found}


def days(problem, kind):
    """By first name, the days of June that are taken, each as often as it has quarters taken."""
    found = {}
    for row in tables(problem)[kind]:
        first, last = (date.fromisoformat(row[side]) for side in ("start", "end"))
        own = found.setdefault(row["person"].split()[0] if row["person"] else "all", Counter())
        for day in (first + timedelta(step) for step in range((last - first).days + 1)):
            if day.weekday() < 5:
                own[day.day if (day.year, day.month) == (2027, 6) else str(day)] += float(
                    row.get("load", "100").rstrip("%")
                )
    return {who: {day: round(load) for day, load in own.items()} for who, own in found.items()}


def at(load, *numbers):
    return dict.fromkeys(numbers, load)


WEEK, NEXT = range(7, 12), range(14, 19)
JUNE = [day for day in range(1, 31) if date(2027, 6, day).weekday() < 5]
# The files, the bookings, the leave, and the codes of the warnings.
TIME = {
    "a request with no name": (
        {"absences": "Who,From,To,Why\nUna Roe,2027-06-07,2027-06-07,Sick\n,2027-06-08,2027-06-09,Sick\n"},
        {},
        {"Una": at(100, 7)},
        ["leave-without-person"],
    ),
    "a request for everyone": (
        {"absences": "Who,From,To\nUna Roe,2027-06-07,2027-06-07\nEveryone,2027-06-08,2027-06-08\n"},
        {},
        {"Una": at(100, 7), "all": at(100, 8)},
        [],
    ),
    "refusals and days at home": (
        {
            "pto": "Employee,Category,From,To,State\nUna Roe,WFH,2027-06-07,2027-06-08,Approved\n"
            "Una Roe,Vacation,2027-06-09,2027-06-09,Turned down\nVic Tam,Sick leave,2027-06-10,2027-06-10,Approved\n"
        },
        {},
        {"Vic": at(100, 10)},
        [],
    ),
    "a sort of leave that is not known": (
        {"pto": "Employee,Type,From,To\nUna Roe,Flexi,2027-06-07,2027-06-07\n"},
        {},
        {"Una": at(100, 7)},
        ["unknown-leave-type"],
    ),
    "a state of leave that is not known": (
        {"pto": "Employee,From,To,Status\nUna Roe,2027-06-07,2027-06-07,Parked\n"},
        {},
        {"Una": at(100, 7)},
        ["unknown-status"],
    ),
    "the day of return": (
        {"leave": "Name,First day,Returns to desk\nUna Roe,2027-06-07,2027-06-10\n"},
        {},
        {"Una": at(100, 7, 8, 9)},
        ["likely-column"],
    ),
    "hours of leave": (
        {"leave": "Name,Date,Hours\nUna Roe,2027-06-07,2\nVic Tam,2027-06-08,16\n"},
        {"Una": at(25, 7)},
        {"Vic": at(100, 8, 9)},
        [],
    ),
    "minutes off each day": (
        {
            "time off": "Name,Start Date,End Date,Minutes per day\nUna Roe,2027-06-07,2027-06-08,240\n"
            "Vic Tam,2027-06-09,2027-06-09,\n"
        },
        {"Una": at(50, 7, 8)},
        {"Vic": at(100, 9)},
        [],
    ),
    "an afternoon, and two days and a half": (
        {"leave": "Name,From,To,Days,Session\nUna Roe,2027-06-07,2027-06-07,,PM\nVic Tam,2027-06-07,2027-06-09,2.5,\n"},
        {"Una": at(50, 7)},
        {"Vic": at(100, 7, 8, 9)},
        ["part-days-as-whole"],
    ),
    "holidays with no header": (
        {"bank holidays": "7 June 2027,Fair\n9 June 2027,Regatta\n"},
        {},
        {"all": at(100, 7, 9)},
        ["no-header"],
    ),
    "holidays by site, and a working day": (
        {
            "crew": "Name,Day rate,Skills,Base\nUna Roe,300,Go,Cork\nVic Tam,350,Tax,Graz\n",
            "holidays": 'Day,Location,Working day?\n2027-06-07,Cork,No\n2027-06-08,"Cork, Graz",No\n2027-06-09,All,No\n'
            "2027-06-10,Graz,Yes\n",
        },
        {},
        {"Base=Cork": at(100, 7, 8), "Base=Graz": at(100, 8), "all": at(100, 9)},
        [],
    ),
    "holidays by the name of their list, and by marks": (
        {
            "crew": "Name,Day rate,Skills,Site\nUna Roe,300,Go,Cork\nVic Tam,350,Tax,Graz\n",
            "holidays_Cork": "Date,Name\n2027-06-07,Fair\n",
            "bank hols": "Date,Cork,Graz\n2027-06-08,x,x\n2027-06-09,-,x\n",
        },
        {},
        {"Site=Cork": at(100, 7, 8), "Site=Graz": at(100, 8, 9)},
        [],
    ),
    "leave that was taken back": (
        {
            "leave": "Name,From,To,Days,Withdrawn on,Note\nUna Roe,2027-06-07,2027-06-07,1,2027-01-05,\n"
            "Una Roe,2027-06-08,2027-06-08,1,,Cancelled\nVic Tam,2027-06-09,2027-06-09,1,,\n"
            "Vic Tam,2027-06-09,2027-06-09,-1,,\nVic Tam,2027-06-10,2027-06-10,1,,\n"
        },
        {},
        {"Vic": at(100, 10)},
        ["leave-reversed"],
    ),
    "fewer days than the dates have": (
        {"leave": "Name,From,To,Days\nUna Roe,2027-06-07,2027-06-11,1\n"},
        {},
        {"Una": at(100, *WEEK)},
        ["part-days-as-whole"],
    ),
    "a booking that repeats, in two versions": (
        {
            "bookings": "Who,From,To,Load,Pattern,Scenario\nUna Roe,2027-06-07,2027-06-08,20%,Every Monday,Plan\n"
            "Una Roe,2027-06-07,2027-06-08,20%,,Budget\n"
        },
        {"Una": at(40, 7, 8)},
        {},
        ["unread-repeats", "unread-versions"],
    ),
    "balances": ({"leave balances": "Name,Start,End,Taken\nUna Roe,2027-01-01,2027-12-31,3\n"}, {}, {}, []),
    "days by their numbers": (
        {"attendance": "June 2027\nName,1,2,3,4,5\nUna Roe,P,AL,HD,P,\n"},
        {"Una": at(50, 3)},
        {"Una": at(100, 2)},
        [],
    ),
    "holidays by a place that people lack": (
        {"holidays": "Date,Country\n2027-06-07,IE\n2027-06-08,AT\n"},
        {},
        {"all": at(100, 7, 8)},
        ["unread-place"],
    ),
    "a load under a header that is not known": (
        {"bookings": "Who,From,To,Involvement\nUna Roe,2027-06-07,2027-06-08,0.25\n"},
        {"Una": at(25, 7, 8)},
        {},
        ["likely-column"],
    ),
    "fractions under a header in percent": (
        {
            "bookings": "Who,From,To,allocation_pct\nUna Roe,2027-06-07,2027-06-07,0.5\n"
            "Vic Tam,2027-06-07,2027-06-07,1\n"
        },
        {"Una": at(50, 7), "Vic": at(100, 7)},
        {},
        [],
    ),
    "numbers beside bookings": (
        {"bookings": "Who,From,To,Qz\nUna Roe,2027-06-07,2027-06-07,12\n"},
        {"Una": at(100, 7)},
        {},
        ["unread-column"],
    ),
    "a booking with no end": (
        {"bookings": "Who,From,To,Load\nUna Roe,2027-06-14,until further notice,50%\n"},
        {"Una": at(50, *NEXT)},
        {},
        [],
    ),
    "stamps in UTC": (
        {
            "bookings": "Who,From,To\nUna Roe,2027-06-06T22:00:00Z,2027-06-08T21:59:59Z\n"
            "Vic Tam,2027-06-09 08:00,2027-06-10 00:00\n"
        },
        {"Una": at(100, 7, 8), "Vic": at(100, 9)},
        {},
        ["midnight-stamp", "midnight-stamp"],
    ),
    "dates from the project": (
        {"team allocation": "Deal,Consultant,FTE\nPier,Una Roe,0.2\n"},
        {"Una": at(20, *WEEK, *NEXT)},
        {},
        ["booked-and-planned"],
    ),
    "dates from a stage": (
        {
            "allocations": "stage_id,Person,Load\n7,Vic Tam,30%\n",
            "stages": "id,Start,End\n6,2027-06-07,2027-06-08\n7,2027-06-09,2027-06-10\n",
        },
        {"Vic": at(30, 9, 10)},
        {},
        [],
    ),
    "a tracker's tasks": (
        {"board": 'Card,Assignees,Start,Due\nSketch,"Una Roe, Vic Tam",2027-06-07,2027-06-07\nLater,Una Roe,,\n'},
        {"Una": at(100, 7), "Vic": at(100, 7)},
        {},
        ["likely-bookings", "bookings-passed-over"],
    ),
    "courses": (
        {"courses": "Name,Course,Start,End\nUna Roe,First aid,2027-06-07,2027-06-08\n"},
        {},
        {},
        ["unread-table"],
    ),
    "hours by the week": (
        {"outlook": "Resource,Client,Week,Planned hours\nUna Roe,Mill,2027-06-07,10\n"},
        {"Una": at(25, *WEEK)},
        {},
        ["likely-bookings"],
    ),
    "months on their first days": (
        {"bookings": "Who,Date,Days\nUna Roe,2027-05-01,0\nUna Roe,2027-06-01,11\n"},
        {"Una": at(50, *JUNE)},
        {},
        ["periods-assumed"],
    ),
    "a year and a month's number": (
        {"bookings": "Who,Year,Month,FTE\nUna Roe,2027,6,0.5\n"},
        {"Una": at(50, *JUNE)},
        {},
        [],
    ),
    "months over two columns, below a filter": (
        {
            "schedule": "From,Jun 2027,To,Jul 2027\n\n,Jun 2027,,Jul 2027,\nName,Cost,FTE,Cost,FTE\n"
            "Una Roe,900,0.5,0,0\n"
        },
        {"Una": at(50, *JUNE)},
        {},
        [],
    ),
    "a spare day": (
        {"schedule in hours": "Name,2027-06-07,2027-06-08,2027-06-07\nUna Roe,4,2,\n"},
        {"Una": {7: 50, 8: 25}},
        {},
        [],
    ),
    "codes with a legend": (
        {"rota": "O = On site; X = Annual leave\nName,2027-06-07,2027-06-08\nUna Roe,O,X\n"},
        {},
        {"Una": at(100, 8)},
        [],
    ),
    "bars that hold nothing": (
        {
            "gantt": "Task,Assigned to,Start,Finish,Jun 2027,Jul 2027\nBuild,,,,,\n"
            "Wire,Vic Tam,2027-06-07,2027-06-08,,\n"
        },
        {"Vic": at(100, 7, 8)},
        {},
        ["likely-bookings"],
    ),
    "a schedule that is empty": ({"schedule": "Name,Jun 2027,Jul 2027\nUna Roe,,\n"}, {}, {}, ["empty-schedule"]),
    "a budget by month": ({"spending": "Line,Jul 2027,Jun 2027\nRent,900,900\n"}, {}, {}, []),
    "one schedule twice": (
        {
            "by person (hours)": "Person,2027-06-07,2027-06-14\nUna Roe,30,\n",
            "by project (hours)": "Project,Person,2027-06-07,2027-06-14\nMill,Una Roe,10,\nDam,Una Roe,20,\n",
        },
        {"Una": at(75, *WEEK)},
        {},
        [],
    ),
    "plain week numbers": (
        {"schedule 2027 (days)": "Name,Week 23,Week 24\nUna Roe,5,\n"},
        {"Una": at(100, *WEEK)},
        {},
        ["week-numbering"],
    ),
    "fewer hours from a day on": (
        {"working time": "Name,Effective date,FTE\nUna Roe,2025-01-01,1\nUna Roe,2027-06-14,0.6\n"},
        {"Una": at(40, *NEXT)},
        {},
        [],
    ),
    "a short week": (
        {"crew": "Name,Day rate,Skills,Works on\nUna Roe,300,Go,Tue to Thu\nVic Tam,350,Tax,\n"},
        {},
        {"Una": at(100, 7, 11, 14, 18)},
        ["days-off-as-leave"],
    ),
    "a day off that an FTE allows for": (
        {"crew": "Name,Day rate,Skills,FTE,Day off\nUna Roe,300,Go,0.8,Fri\nVic Tam,350,Tax,1,\n"},
        {},
        {},
        [],
    ),
}


@pytest.mark.parametrize("case", TIME)
def test_time_is_taken_as_the_tables_mean_it(tmp_path, case):
    files, bookings, leave, codes = TIME[case]
    problem = read(written(tmp_path, files), calendar=True)
    assert (days(problem, "bookings"), days(problem, "leave")) == (bookings, leave)
    assert [one.code for one in findings_of(problem).warnings if one.code != "dead-end"] == codes


def with_column(table, header, *cells):
    first, *rows = table.splitlines()
    return "\n".join([f"{first},{header}", *(f"{row},{cell}" for row, cell in zip(rows, cells, strict=True))])


BARE = "Deal,Amount,Start,End\nPier,8000,2027-06-07,2027-06-18\n"
# The files, and then a tidy table, some of its columns, and their cells row by row.
CELLS = {
    "a share of time": (
        {"crew": with_column(CREW, "Pensum", "60%", "100%")},
        "experts",
        "availability",
        ["60%", "100%"],
    ),
    "contracts": (
        {"contracts": "Name,Start date,Weekly hours\nUna Roe,2020-01-06,20\nVic Tam,2027-06-14,40\n"},
        "experts",
        "availability from",
        ["50% 2020-01-06", "100% 2027-06-14"],
    ),
    "hours beside a grid": (
        {"schedule (hours)": "Name,Capacity,2027-06-07,2027-06-14\nUna Roe,24,8,\n"},
        "experts",
        "availability",
        ["60%", "100%"],
    ),
    "a first and a last day": (
        {"crew": with_column(with_column(CREW, "Hired on", "3-May-96", "14-Jun-27"), "Notice ends", "2027-06-09", "")},
        "experts",
        "from until",
        ["1996-05-03 2027-06-09", "2027-06-14 "],
    ),
    "a status that both tables have": (
        {"crew": with_column(CREW, "Status", "Active", "Active"), "deals": with_column(DEALS, "Status", "Active")},
        "roles",
        "skills",
        ["Go"],
    ),
    "hours by the day of the week": (
        {"crew": "Name,Day rate,Skills,Mon,Tue,Wed,Thu,Fri\nUna Roe,300,Go,8,8,4,,0\nVic Tam,350,Tax,8,8,8,8,8\n"},
        "experts",
        "availability",
        ["50%", "100%"],
    ),
    "a chance in percent": ({"deals": with_column(DEALS, "Win %", "30%")}, "roles", "load", ["100%"]),
    "a whole name": (
        {"crew": with_column(CREW, "Given name", "Una", "Vic")},
        "experts",
        "name",
        ["Una Roe", "Vic Tam"],
    ),
    "a grade called level": (
        {"crew": with_column(CREW, "Level", "Partner", "Analyst")},
        "experts",
        "skills",
        ["Go", "Tax"],
    ),
    "a year's cost beside a day's": (
        {"crew": "Name,Skills,Cost per day,Annual cost\nUna Roe,Go,300,30000\n"},
        "experts",
        "cost rate",
        ["0 300"],
    ),
    "a salary, or else a rate": (
        {
            "crew": "Name,Skills,Salary,Day rate,Worker type\nUna Roe,Go,52000,900,Permanent\n"
            "Vic Tam,Tax,,350,Freelance\n"
        },
        "experts",
        "rate kind",
        ["200 staff", "350 contractor"],
    ),
    "an effort for two trades": (
        {"deals": with_column(DEALS.replace(",Go,", ",Go;Tax,"), "Budgeted hours", "40")},
        "roles",
        "role load",
        ["Go 25%", "Tax 25%"],
    ),
    "more effort than one person has": (
        {"deals": with_column(DEALS, "Person days", "15")},
        "roles",
        "headcount load",
        ["2 75%"],
    ),
    "days by trade": (
        {"deals": with_column(with_column(BARE, "Go (days)", "4"), "Tax (days)", "0")},
        "roles",
        "skills load",
        ["Go 40%"],
    ),
    "a tracker's estimate": (
        {"deals": BARE, "roles": "Deal,Role,Sizing\nPier,Go,1d 4h\nPier,Tax,8:00\n"},
        "roles",
        "role load",
        ["Go 15%", "Tax 10%"],
    ),
    "one role in two phases": (
        {"deals": BARE, "roles": "Deal,Phase,Role,Load\nPier,Plan,Go,20%\nPier,Build,Go,90%\n"},
        "roles",
        "role skills",
        ["Go (Build) Go", "Go (Plan) Go"],
    ),
    "days by the calendar": (
        {"deals": "Deal,Amount,Skills,Start,Duration\nPier,8000,Go,2027-06-07,9 edays\n"},
        "projects",
        "end",
        ["2027-06-15"],
    ),
    "an amount beside a derived one": (
        {"deals": with_column(DEALS, "Weighted revenue", "4000")},
        "projects",
        "profit",
        ["8000"],
    ),
    "issues of one project": (
        {
            "deals": "Project,Title,Value,Skills,Start,End\nOps,Pier,80,Go,2027-06-07,2027-06-18\n"
            "Ops,Dam,70,Go,2027-06-07,2027-06-18\n"
        },
        "projects",
        "name",
        ["Dam", "Pier"],
    ),
}


@pytest.mark.parametrize("case", CELLS)
def test_columns_give_the_cells_that_they_mean(tmp_path, case):
    files, kind, fields, expected = CELLS[case]
    rows = tables(read(written(tmp_path, files), calendar=True))[kind]
    assert [" ".join(row[field] for field in fields.split()) for row in rows] == expected


# The files, and words of the refusal.
REFUSED = {
    "a period out of step": (
        {"schedule": "Name,Jun 2027,Jul 2027,May 2027\nUna Roe,1,1,1\n"},
        'column D (May 2027): "May 2027" is out of',
    ),
    "two currencies": (
        {"deals": with_column(DEALS + "Dam,700,Go,2027-06-07,2027-06-18\n", "Amount ccy iso", "SEK", "GBP")},
        "This is in",
    ),
    "a weekend": (
        {"deals": BARE.replace("06-07", "06-12").replace("06-18", "06-13"), "roles": "Deal,Role\nPier,Go\n"},
        "deals.csv, row 2, column D (End)",
    ),
    "someone with no rate": ({"crew": CREW.replace("350", "")}, "--default-cost"),
    "no pay": (
        {"crew": "Name,Skills,Yearly package\nUna Roe,Go,52000\n"},
        "--column rate=HEADER or --column cost=HEADER",
    ),
}


@pytest.mark.parametrize("case", REFUSED)
def test_a_refusal_names_its_cause(tmp_path, case):
    with pytest.raises(InputError) as error:
        read(written(tmp_path, REFUSED[case][0]), calendar=True)
    assert REFUSED[case][1] in str(error.value)


def test_every_remedy_gets_past_its_message(tmp_path_factory):
    cases = [files for files, *_ in (*TIME.values(), *CELLS.values(), *REFUSED.values())]
    results = [advice.failures(written(tmp_path_factory.mktemp("case"), files), ["--calendar"]) for files in cases]
    assert [line for _, lines in results for line in lines] == []
    assert sum(tried for tried, _ in results) > 30


def test_a_default_cost_is_a_rate_beside_rates_and_a_chosen_cost_keeps_its_unit(tmp_path):
    def pay(crew, **options):
        rows = tables(read(written(tmp_path, {"crew": crew}), calendar=True, **options))["experts"]
        return [(row["cost"], row["rate"]) for row in rows]

    assert pay(CREW.replace("350", ""), default_cost=410) == [("0", "300"), ("0", "410")]
    assert pay("Name,Skills\nUna Roe,Go\n", default_cost="50/hour") == [("0", "400")]
    assert pay("Name,Skills\nUna Roe,Go\n", default_cost=410) == [("410", "0")]
    assert pay("Name,Skills,Yearly package\nUna Roe,Go,52000\n", columns={"cost": "Yearly package"}) == [("0", "200")]


def test_weeks_may_be_counted_as_a_spreadsheet_does(tmp_path):
    files = {
        "schedule 2027 (days)": "Name,Week 24,Week 25\nUna Roe,5,\n",
        "leave": "Name,From,To\nVic Tam,Week 25 2027,Week 25 2027\n",
    }
    problem = read(written(tmp_path, files), calendar=True, weeks="weeknum")
    assert (days(problem, "bookings"), days(problem, "leave")) == ({"Una": at(100, *WEEK)}, {"Vic": at(100, *NEXT)})
    assert problem.warnings == ()


def test_a_workbook_with_hours_as_times_and_dates_half_swapped(tmp_path):
    import openpyxl

    book = openpyxl.load_workbook(
        path := write_workbook(
            {name: [row.split(",") for row in text.splitlines()] for name, text in (("crew", CREW), ("deals", BARE))},
            tmp_path / "firm.xlsx",
        )
    )
    for title, rows in {
        "roles": [["Deal", "Role", "Hours"], ["Pier", "Go", timedelta(hours=30)]],
        "leave": [["Name", "From"], ["Una Roe", date(2027, 7, 6)], ["Vic Tam", "16/6/2027"]],
    }.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    problem = read(path, calendar=True)
    assert tables(problem)["roles"][0]["load"] == "37.5%"
    assert [one.code for one in findings_of(problem).warnings] == ["dates-may-be-swapped"]


def test_tables_and_columns_can_be_left_out_and_settings_remember_it(run, tmp_path):
    (firm := tmp_path / "firm").mkdir()
    written(firm, {"crew": with_column(CREW, "Zorp", "2", "3")} | TIME["courses"][0])
    assert len(read(firm, calendar=True).warnings) == 2
    done = run(
        "tidy", firm, "--calendar", "--ignore", "courses", "--ignore", "crew.csv:zorp", "--out", tmp_path / "tidy"
    )
    assert (done.exit_code, "Warning" in done.stderr) == (0, False)
    assert read(firm, settings=tmp_path / "tidy" / "settings.json").warnings == ()
    assert "matches nothing" in read(firm, calendar=True, ignore=["courses", "*:Zorp", "Zorp"]).warnings[0]
