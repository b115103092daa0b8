"""An edit belongs to a record and a field, whatever becomes of the files."""

import io
from collections import Counter
from pathlib import Path

import pytest
import xlsxwriter
from next_week import fates
from test_workbench import Tab, client_for

from clusterhire.workbench.starting import workspace_for
from clusterhire.workbench.store import Store

STAFF = "Name,Day rate,Skills\nAnna Smith,500,SQL\nTom Gone,300,Design\nIda Roy,400,SQL\n"
DEALS = "Client,Deal,Value,Skills,Start,End\nAcme,Audit,9000,SQL,2027-03-01,2027-03-05\n"
DEALS += "Bolt,Brand,8000,Design,2027-03-08,2027-03-12\n"
BOOKINGS = "person,start,end,load\nAnna Smith,2027-01-04,2027-01-08,40%\nTom Gone,2027-01-04,2027-01-08,50%\n"


@pytest.fixture
def tab(tmp_path):
    tab = Tab(client_for(tmp_path / "work"))
    for name, text in {"staff.csv": STAFF, "deals.csv": DEALS, "bookings.csv": BOOKINGS}.items():
        tab.add(name, text)
    return tab


def rows(tab, table):
    return [row[1:] for row in tab.get("table", table=table).json()["rows"]]


def rates(tab):
    return {row[0]: row[4] for row in rows(tab, "experts")}


def put(tab, table, row, column, *texts):
    tab.do("set cells", table=table, cells=[[row, at, text] for at, text in enumerate(texts, column)])


def questions(tab):
    return [[one["label"] for one in mark["answers"]] for mark in tab.state["data"]["marks"] if mark["answers"]]


def answer(tab, label):
    marks = tab.state["data"]["marks"]
    change = next(one["change"] for mark in marks for one in mark["answers"] if one["label"].startswith(label))
    tab.do(**change)
    return change


def workbook(**sheets):
    with xlsxwriter.Workbook(content := io.BytesIO()) as book:
        for name, text in sheets.items():
            sheet = book.add_worksheet(name)
            for at, line in enumerate(text.splitlines()):
                sheet.write_row(at, 0, line.split(","))
    return content.getvalue()


def test_next_weeks_files_misplace_no_edit():
    found = sum(map(fates, range(16)), Counter())
    assert (found["misplaced"], found["lost"]) == (0, 0)
    assert found["applied"] > 20 * found["asked, unchanged"]


def test_a_first_name_is_not_a_key_and_nor_is_a_client(tab):
    split = "First name,Last name,Day rate,Skills\n{}Anna,Smith,500,SQL\nTom,Gone,300,Design\n"
    tab.add("staff.csv", split.format(""))
    put(tab, "file:staff.csv", 1, 2, "600")
    put(tab, "file:deals.csv", 1, 2, "9500")
    tab.do("delete rows", table="file:bookings.csv", rows=[2])
    tab.do("delete rows", table="file:staff.csv", rows=[2])
    put(tab, "bookings", 1, 3, "45%")
    tab.add("staff.csv", split.format("Anna,Jones,500,SQL\nTom,Able,300,Design\n"))
    tab.add("deals.csv", DEALS.replace("Acme,", "Acme,Apps,9000,SQL,2027-03-01,2027-03-05\nAcme,"))
    tab.add("bookings.csv", BOOKINGS.replace("Anna", "Anna Smith,2026-12-07,2026-12-11,40%\nAnna"))
    assert rates(tab) == {"Anna Jones": "500", "Anna Smith": "600", "Tom Able": "300"}
    assert [row[1] for row in rows(tab, "projects")] == ["9000", "9500", "8000"]
    assert ([row[3] for row in rows(tab, "bookings")], questions(tab)) == (["40%", "45%"], [])


@pytest.mark.parametrize("table", ["file:staff.csv", "experts"])
def test_a_renamed_row_is_asked_about_and_nothing_is_applied_meanwhile(tab, table):
    tab.do("remove file", name="bookings.csv")
    put(tab, table, tab.rows(table)["Anna Smith"][0], 1 if "." in table else 4, "600")
    tab.do("delete rows", table=table, rows=[tab.rows(table)["Tom Gone"][0]])
    tab.add("staff.csv", STAFF.replace("Smith", "Berg").replace("Tom", "Thomas"))
    assert rates(tab) == {"Anna Berg": "500", "Ida Roy": "400", "Thomas Gone": "300"}
    change = answer(tab, 'Apply to "Anna Berg')
    assert tab.send("PATCH", json={"change": change}).status_code == 422  # and not taken for the next question's
    answer(tab, 'Delete "Thomas Gone')
    assert (rates(tab), questions(tab)) == ({"Anna Berg": "600", "Ida Roy": "400"}, [])
    tab.add("staff.csv", STAFF.replace("Anna Smith,500,SQL\n", "").replace("Tom", "Thomas"))
    answer(tab, "Drop the edit")
    assert (tab.get("table", table=table).json()["edits"], questions(tab)) == (1, [])


def test_a_newcomer_under_a_renamed_persons_old_name_gets_no_edit(tab):
    put(tab, "file:staff.csv", 1, 1, "600")
    tab.add("staff.csv", STAFF.replace("Smith", "Berg") + "Anna Smith,450,SQL\n")
    assert (rates(tab)["Anna Smith"], len(questions(tab))) == ("450", 1)


def test_an_id_follows_a_rename_and_tells_a_namesake(tab):
    tab.do("remove file", name="bookings.csv")
    staff = "Employee ID,Name,Day rate,Skills\nE17,Anna Smith,500,SQL\nE40,Tom Gone,300,Design\n"
    tab.add("staff.csv", staff)
    tab.do("set cells", table="experts", cells=[[1, 4, "600"], [2, 4, "350"]])
    tab.add("staff.csv", staff.replace("Smith", "Berg").replace("E40", "E52"))
    assert (rates(tab), len(questions(tab))) == ({"Anna Berg": "600", "Tom Gone": "300"}, 1)


def test_a_repeated_header_is_told_by_its_cell_or_asked_about(tab):
    staff = "Name,Day rate,Skills,Note,Note\nAnna Smith,500,SQL,{}\nTom Gone,300,Design,c,d\n"
    tab.add("staff.csv", staff.format("a,b"))
    put(tab, "file:staff.csv", 1, 4, "mine")
    tab.add("staff.csv", staff.format("b,a"))
    assert (rows(tab, "file:staff.csv")[0][3:], questions(tab)) == (["mine", "a"], [])
    tab.add("staff.csv", staff.format("x,y"))
    assert rows(tab, "file:staff.csv")[0][3:] == ["x", "y"]
    answer(tab, "Put it in column E")
    assert (rows(tab, "file:staff.csv")[0][3:], questions(tab)) == (["x", "mine"], [])


def test_a_renamed_header_and_an_added_column_keep_their_cells(tab):
    tab.do("read column", table="file:staff.csv", column=1, field=None, header="Rate per hour")
    tab.do("read column", table="file:staff.csv", column=3, field=None, header="Availability")
    put(tab, "file:staff.csv", 1, 3, "50%")
    tab.add("staff.csv", "May\nSkills,Name,Office,Day rate\nDesign,Tom Gone,Oslo,30\nSQL,Anna Smith,Rome,50\n")
    assert ([row[4:6] for row in rows(tab, "experts")], questions(tab)) == ([["400", "50%"], ["240", "100%"]], [])


def test_a_value_that_the_file_contradicts_is_settled_either_way(tab):
    tab.do("set cells", table="file:staff.csv", cells=[[1, 1, "600"], [2, 1, "350"]])
    tab.add("staff.csv", STAFF.replace("500", "550").replace("300", "320"))
    answer(tab, 'Use "320"')
    answer(tab, "Keep mine")
    assert (rates(tab), questions(tab)) == ({"Anna Smith": "600", "Ida Roy": "400", "Tom Gone": "320"}, [])


def test_an_added_row_that_turns_up_in_the_files_never_counts_twice(tab):
    put(tab, "file:staff.csv", 4, 0, "Raj Lind", "450", "SQL")
    put(tab, "file:staff.csv", 5, 0, "Eva Mota", "410", "SQL")
    put(tab, "bookings", 3, 0, "Ida Roy", "4 Jan 2027", "8 Jan 2027", "30%")
    tab.add("staff.csv", STAFF + "Eva Mota,410,SQL\nRaj Lind,470,SQL\n")
    assert (rates(tab)["Raj Lind"], len(rows(tab, "file:staff.csv")), len(questions(tab))) == ("470", 5, 1)
    answer(tab, "Use mine")
    tab.add("bookings.csv", BOOKINGS + "Ida Roy,2027-01-04,2027-01-08,20%\n")
    assert (rates(tab)["Raj Lind"], len(rows(tab, "bookings"))) == ("450", 3)
    answer(tab, "Keep both")
    assert (len(rows(tab, "bookings")), questions(tab)) == (4, [])


def test_next_weeks_rows_follow_a_rename_and_a_deletion(tab):
    put(tab, "experts", 1, 0, "")
    put(tab, "experts", 1, 0, "Ida Roy")  # a slip, which must not merge the two
    put(tab, "experts", 1, 0, "Anna Berg")
    tab.do("delete rows", table="experts", rows=[3])
    more = "Anna Smith,2027-02-01,2027-02-05,10%\nTom Gone,2027-02-01,2027-02-05,10%\nIda Roy,2027-02-01,2027-02-05,\n"
    tab.add("bookings.csv", BOOKINGS + more)
    assert [row[0] for row in rows(tab, "bookings")] == ["Anna Berg", "Anna Berg", "Ida Roy"]
    assert (tab.state["data"]["size"]["people"], questions(tab)) == (2, [])


def test_restoring_brings_back_what_went_with_a_person_or_a_project(tab):
    put(tab, "leave", 1, 0, "Tom Gone", "2027-02-01", "2027-02-05")
    tab.do("add rule", subject="Tom Gone", rule="never", object="Audit")
    put(tab, "bookings", 2, 3, "55%")
    before = {table: rows(tab, table) for table in ("roles", "bookings", "leave", "rules")}
    put(tab, "experts", 3, 0, "Tom Berg")
    tab.do("delete rows", table="experts", rows=[3])
    tab.do("delete rows", table="projects", rows=[2])
    assert [len(rows(tab, table)) for table in before] == [1, 1, 0, 0]
    tab.do("restore rows", table="projects")
    tab.do("restore rows", table="experts")
    assert {table: rows(tab, table) for table in before} == before


@pytest.mark.parametrize("foot", ["* Rates exclude VAT\n", "\nAsk Kim in HR about any of these rates\n", ",1200,\n"])
def test_a_footnote_or_a_total_is_no_person_after_a_row_is_added(tab, foot):
    tab.add("staff.csv", STAFF + foot)
    height = tab.get("table", table="file:staff.csv").json()["height"]
    put(tab, "file:staff.csv", height, 0, "Raj Lind")
    assert [mark[:3] for mark in tab.marks() if "missing" in mark[3]] == [("file:staff.csv", height, 1)]
    put(tab, "file:staff.csv", height, 1, "450", "SQL")
    assert sorted(rates(tab)) == ["Anna Smith", "Ida Roy", "Raj Lind", "Tom Gone"]


def test_files_are_read_beside_typed_tables(tmp_path):
    tab = Tab(client_for(tmp_path))
    tab.do("add people", name="Dev", number=2, cells={"skills": "SQL", "rate": "100"})
    put(tab, "projects", 1, 0, "Audit", "5000", "SQL", "2027-03-01", "2027-03-05")
    tab.add("leave.csv", "person,start,end\nDev 1,2027-03-01,2027-03-05\n")
    assert (len(rows(tab, "experts")), len(rows(tab, "leave")), rows(tab, "roles"), tab.marks()) == (2, 1, [], [])
    tab.do(task="best")
    assert tab.plan()["hired"] == ["Dev 2"]
    put(tab, "experts", 2, 4, "soon")
    assert [mark[:3] for mark in tab.marks()] == [("experts", 2, 4)]
    put(tab, "experts", 2, 4, "100")
    tab.do("remove file", name="leave.csv")
    tab.add("staff.csv", "Name,Day rate,SQL,Design,Python\nAnna Smith,500,3,,1\nTom Gone,300,,2,1\n")
    assert tab.state["data"]["size"] == {"people": 4, "projects": 1}


@pytest.mark.parametrize("name", ["deals (1).csv", "export 20270315.csv"])
def test_a_newer_version_under_another_name_is_offered_as_a_replacement(tab, name):
    put(tab, "file:deals.csv", 1, 2, "9500")
    tab.add(name, DEALS.replace("8000", "7000"))
    answer(tab, "Replace deals.csv")
    assert [row[1] for row in rows(tab, "projects")] == ["9500", "7000"]
    assert (tab.state["data"]["mends"][name], questions(tab)) == (['You set Value to "9500" for "Audit, Acme".'], [])


def test_another_office_is_no_newer_version_and_both_can_be_kept(tab):
    tab.add("rome staff.csv", "Name,Day rate,Skills\nRaj Lind,450,SQL\nEva Mota,410,SQL\n")
    assert questions(tab) == (about_reading_both := [["Do not use staff.csv"]])
    tab.add("bookings 2028.csv", BOOKINGS.replace("2027", "2028"))
    answer(tab, "Keep both")
    assert (len(tab.state["data"]["files"]), questions(tab)) == (5, about_reading_both)


def test_edits_follow_a_renamed_sheet_or_ask_where_to_go(tmp_path):
    (tab := Tab(client_for(tmp_path))).add("firm.xlsx", workbook(Staff=STAFF, Deals=DEALS))
    put(tab, "file:firm.xlsx#Staff", 1, 1, "600")
    tab.add("firm.xlsx", workbook(Deals=DEALS, People=STAFF))
    assert rates(tab)["Anna Smith"] == "600"
    tab.add("may.xlsx", workbook(Deals=DEALS, Team=STAFF[:40]), replaces="firm.xlsx")
    assert rates(tab) == {"Anna Smith": "500"}
    answer(tab, "Apply to may.xlsx › Team")
    assert rates(tab) == {"Anna Smith": "600"}


def test_serving_again_takes_in_only_what_changed_on_disk_or_in_the_flags(tmp_path):
    (firm := tmp_path / "firm").mkdir()
    for name, text in {"staff.csv": STAFF, "deals.csv": DEALS, "bookings.csv": BOOKINGS}.items():
        (firm / name).write_text(text)

    def serve(**options):
        key = workspace_for(Store(tmp_path / "work"), firm, sorted(firm.iterdir()), {}, {"calendar": True} | options)
        return Tab(client_for(tmp_path / "work"), key)

    tab = serve(hours_per_day=7)
    tab.add("deals.csv", DEALS.replace("9000", "9900"))
    tab.do("remove file", name="bookings.csv")
    tab.do("set options", options={"calendar": True, "hours_per_day": 6})
    put(tab, "file:staff.csv", 1, 1, "600")
    assert serve(hours_per_day=7).state == tab.state
    (firm / "staff.csv").unlink()
    (firm / "people in May.csv").write_text(STAFF.replace("400", "420"))
    tab = serve(hours_per_day=7, workweek="Sun-Thu")
    data = tab.state["data"]
    assert (data["options"]["hours_per_day"], data["options"]["workweek"]) == (6, "Sun-Thu")
    assert (data["files"], rows(tab, "projects")[0][1]) == (["deals.csv", "people in May.csv"], "9900")
    assert rates(tab) == {"Anna Smith": "600", "Ida Roy": "420", "Tom Gone": "300"}
    tab.send("POST", "/undo").raise_for_status()
    assert rates(serve(hours_per_day=7, workweek="Sun-Thu"))["Ida Roy"] == "400"


def test_edits_of_format_1_open_on_their_rows_and_are_then_as_safe_as_new_ones(tmp_path):
    """Release 1e0a7f1 exported it. It knew Anna by her first name, her booking by hers, and Audit by its client."""
    client, content = client_for(tmp_path), (Path(__file__).parent / "stored" / "edits-of-format-1.zip").read_bytes()
    tab = Tab(client, client.put("/work", params={"name": "a"}, content=content).json())
    assert (rates(tab), tab.state["plan"]["is_stale"]) == ({"Anna Berg": "600", "Ida Roy": "400"}, False)
    assert [len(rows(tab, table)) for table in ("roles", "bookings", "leave")] == [1, 1, 0]
    staff = "Skills,Note,Note,First name,Last name,Day rate\nSQL,b,a,Anna,Jones,500\nSQL,b,a,Anna,Smith,500\n"
    tab.add("staff.csv", staff + "Design,,,Tom,Gone,300\n")
    tab.add("deals.csv", DEALS.replace("Acme,", "Acme,Apps,9000,SQL,2027-03-01,2027-03-05\nAcme,"))
    tab.add("bookings.csv", BOOKINGS.replace("Anna", "Anna Smith,2026-12-07,2026-12-11,40%\nAnna"))
    assert (rates(tab), questions(tab)) == ({"Anna Berg": "600", "Anna Jones": "500"}, [])
    assert [row[1] for row in rows(tab, "file:staff.csv")] == ["b", "mine", ""]
    assert [row[1] for row in rows(tab, "projects")] == ["9000", "9500"]
    assert [row[::3] for row in rows(tab, "bookings")] == [["Anna Berg", "40%"], ["Anna Berg", "45%"]]
    tab.do("restore rows", table="projects")
    tab.do("restore rows", table="experts")
    assert [len(rows(tab, table)) for table in ("roles", "bookings", "leave")] == [3, 3, 1]
    assert tab.state["data"]["size"] == {"people": 3, "projects": 3}
