"""What next week's files do to edits of bookings, of namesakes, and of rows that are left out."""

import pytest
from test_edits import answer, put, questions, rows
from test_workbench import Tab, client_for

PEOPLE = "Name,Skills,Day rate,Office\nAnn Lee,Python,500,Oslo\nBob Ray,SQL,510,Rome\nCy Dunn,SQL,520,Oslo\n"
ACME = "Audit,Acme,50000,2027-01-11,2027-02-19,Python,Open\n"
DEALS = f"Deal,Client,Value,Start,End,Skills,Stage\n{ACME}Audit,Bolt,60000,2027-02-01,2027-03-19,SQL,Open\n"
DEALS += "Comet,Core,70000,2027-03-01,2027-03-26,SQL,Won\nDelta,Core,40000,2027-03-01,2027-03-26,Python,Open\n"
BOOKINGS = "Person,Project,From,To,Allocation\n" + "".join(
    f"{who},2027-01-04,2027-01-29,{load}%\n"
    for who, load in (("Bob Ray,Old A", 40), ("Ann Lee,Old B", 30), ("Ann Lee,Old A", 20))
)


@pytest.fixture
def tab(tmp_path):
    tab = Tab(client_for(tmp_path))
    for name, text in {"people.csv": PEOPLE, "deals.csv": DEALS, "bookings.csv": BOOKINGS}.items():
        tab.add(name, text)
    return tab


def texts(tab, faults=False):
    return [mark["text"] for mark in tab.state["data"]["marks"] if mark["is_fault"] == faults]


def column(tab, table, at):
    return [row[at] for row in rows(tab, table)]


def test_another_booking_on_the_same_dates_gets_no_edit(tab):
    tab.do("delete rows", table="bookings", rows=[3])
    put(tab, "bookings", 1, 3, "25%")
    tab.add("bookings.csv", BOOKINGS.replace("Old A", "New Z"))
    assert column(tab, "bookings", 3) == ["20%", "30%", "40%"]
    assert questions(tab)[1][0] == 'Apply to "Ann Lee, 2027-01-04, 2027-01-29, 20%, New Z"'
    assert "Old B" not in str(questions(tab)[1])
    tab.add("bookings.csv", BOOKINGS.replace("40%", "90%").replace("30%", "10%").replace("20%", "25%"))
    assert (column(tab, "bookings", 3), len(questions(tab))) == (["10%", "25%", "90%"], 1)
    tab.add("bookings.csv", BOOKINGS.replace("30%", "10%"))
    assert (column(tab, "bookings", 3), questions(tab)) == (["10%", "25%"], [])


def test_edits_and_rules_follow_a_deal_as_its_namesake_goes_and_comes(tab):
    tab.do("set cells", table="projects", cells=[[1, 1, "51000"], [2, 1, "61000"]])
    put(tab, "roles", 2, 4, "50%")
    tab.do("add rule", subject="Bob Ray", rule="never", object="Audit (Bolt)")
    tab.do("require", name="Audit (Bolt)")
    tab.add("deals.csv", DEALS.replace(ACME, ""))
    assert tab.state["terms"]["require"] == ["Audit"]
    assert (rows(tab, "projects")[0][:2], rows(tab, "roles")[0][4]) == (["Audit", "61000"], "50%")
    assert (column(tab, "rules", 2), texts(tab, faults=True), questions(tab)) == (["Audit"], [], [["Drop the edit"]])
    tab.do("add rule", subject="Cy Dunn", rule="never", object="Audit")
    tab.add("deals.csv", DEALS.replace("60000", "62000"))
    assert tab.state["terms"]["require"] == ["Audit (Bolt)"]
    assert (column(tab, "rules", 2), texts(tab, faults=True)) == (["Audit (Bolt)"] * 2, [])
    assert 'You changed profit for "Audit, Bolt" from "60000" to "61000", and your files now have' in texts(tab)[0]


def test_what_names_a_row_that_is_left_out_lapses_until_it_is_back(tab):
    tab.do("add rule", subject="Cy Dunn", rule="never", object="Comet")
    tab.do("add rule", subject="Delta", rule="requires", object="Comet")
    put(tab, "roles", 5, 0, "Comet", "Lead", "Python")
    put(tab, "projects", 3, 1, "71000")
    put(tab, "leave", 1, 0, "Bob Ray", "2027-02-01", "2027-02-05")
    put(tab, "leave", 2, 0, "Office=Rome", "2027-02-08", "2027-02-09")
    before = texts(tab)
    tab.add("deals.csv", DEALS.replace("Won", "Lost"))
    tab.do("set options", options={"where": ["Office=Oslo"]})
    assert (texts(tab, faults=True), questions(tab)) == ([], [["Drop the edit"]])
    assert tab.state["data"]["size"] == {"people": 2, "projects": 2}
    assert sum('Comet is left out because Stage is "Lost"' in text for text in texts(tab)) == 3
    assert not any("whose Stage" in text for text in texts(tab))
    assert "This row has no effect while Bob Ray is left out by the setting “Only rows where”." in texts(tab)
    tab.add("deals.csv", DEALS)
    tab.do("set options", options={})
    assert (texts(tab), column(tab, "projects", 1)[2]) == (before, "71000")


@pytest.mark.parametrize(("table", "value"), [("file:deals.csv", 2), ("projects", 1)])
def test_an_added_row_that_was_used_instead_of_the_files_outlasts_it(tab, table, value):
    put(tab, table, 5, 0, "Kilo", *["Core"] * (value - 1), "9000", *["SQL"] * (2 - value), "2027-03-01", "2027-03-05")
    kilo = "Kilo,Core,8000,2027-03-01,2027-03-05,SQL,Open\n"
    tab.add("deals.csv", DEALS + kilo)
    answer(tab, "Use mine")
    assert column(tab, table, value)[4:] == ["9000"]
    put(tab, table, 5, value, "9500")
    for deals in (DEALS, DEALS + kilo):
        tab.add("deals.csv", deals)
        assert (column(tab, table, value)[4:], questions(tab)) == (["9500"], [])


def test_a_renamed_header_is_asked_about_once(tab):
    tab.do("set cells", table="file:people.csv", cells=[[1, 2, "600"], [2, 2, "610"]])
    put(tab, "file:people.csv", 4, 0, "Di Fox", "SQL", "400")
    tab.add("people.csv", PEOPLE.replace("Day rate,Office", "Daily rate,Location").replace("510", "515"))
    assert questions(tab) == [["Put them in column C, Daily rate", "Drop the edits"]]
    answer(tab, "Put them")
    assert (column(tab, "experts", 4), questions(tab)) == (["600", "610", "520", "400"], [["Keep mine", 'Use "515"']])
