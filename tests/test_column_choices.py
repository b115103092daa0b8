"""A column's menu, and each setting, does what it says. So do their flags."""

import io
import zipfile

import pytest
from python_calamine import load_workbook
from test_edits import DEALS, put, rows
from test_workbench import Tab, client_for

import clusterhire
from clusterhire.model.api import findings_of
from clusterhire.writers.tidy import tidy_rows


@pytest.fixture
def tab(tmp_path):
    (tab := Tab(client_for(tmp_path / "work"))).add("deals.csv", DEALS)
    return tab


def read(folder, staff, deals=DEALS, **options):
    (folder / "staff.csv").write_text(staff)
    (folder / "deals.csv").write_text(deals)
    return clusterhire.read(folder, calendar=True, **options)


@pytest.mark.parametrize(
    ("headers", "columns", "cost", "rate"),
    [
        ("Day rate,Agreed", {"rate": "Agreed"}, 0, 450),
        ("Rate,Agreed", {"rate": "Agreed"}, 0, 450),
        ("Salary per year,Agreed", {"rate": "Agreed"}, 0, 450),
        ("Fee,Agreed", {"rate": "Agreed"}, 500, 450),
        ("Rate,Day rate", {"bill": "Rate"}, 0, 450),
        ("Day rate,Notes", {"cost": "Day rate"}, 0, 500),
        ("Rate,Rate", {"rate": "Rate #2", "bill": "rate #1"}, 0, 450),
    ],
)
def test_a_chosen_column_is_read_as_chosen_and_no_other_becomes_a_fee(tmp_path, headers, columns, cost, rate):
    data = read(tmp_path, f"Name,{headers},Skills\nAda,500,450,SQL\n", columns=columns)._data
    assert (data.experts.cost[0] / 100, data.calendar.rate[0] / 100) == (cost, rate)


def test_the_menus_of_two_columns_with_one_header_are_their_own(tab):
    tab.add("staff.csv", "Name,Rate,Rate,Skills\nAda,500,450,SQL;Design\n")

    def choose(column, field):
        tab.do("read column", table="file:staff.csv", column=column, field=field)
        chosen = [one["chosen"] for one in tab.get("table", table="file:staff.csv").json()["columns"]]
        return chosen[1:3], rows(tab, "experts")[0][4]

    assert choose(2, "ignored") == ([None, "ignored"], "500")
    assert choose(2, "rate") == ([None, "rate"], "450")
    assert choose(1, "ignored") == (["ignored", "rate"], "450")
    assert choose(1, "bill") == (["bill", "rate"], "450")


@pytest.mark.parametrize(("where", "kept"), [("Stage!=On hold", ["Won"]), ("Stage=Lost", ["Lost"])])
def test_turning_one_stage_away_brings_no_lost_deal_back(tmp_path, where, kept):
    deals = "".join(f"{stage},9000,SQL,2027-03-01,2027-03-05,{stage}\n" for stage in ("Won", "Lost", "On hold"))
    problem = read(
        tmp_path, "Name,Rate,Skills\nAda,500,SQL\n", f"Deal,Value,Skills,Start,End,Stage\n{deals}", where=where
    )
    assert (list(problem.projects), list(problem.warnings)) == (kept, [])


@pytest.mark.parametrize("levels", [["None,Some,Expert"], ["None; Some; Expert"], ["None", "Some", "Expert"]])
def test_words_for_levels_are_taken_as_either_example_writes_them(tab, levels):
    tab.add("staff.csv", "Name,Rate,Skills\nAda,500,SQL=Expert;Design=Some\n")
    tab.do("set options", options={"levels": levels, "encoding": "cp1250", "workweek": "Mon-Fri", "hours_per_day": "8"})
    assert rows(tab, "experts")[0][3] == "Design;SQL=2"


def test_a_blank_rate_is_marked_once_and_in_its_own_cell(tab):
    tab.add("staff.csv", "Name,Skills,Day rate\nAda,SQL;Design,\nBo,SQL,400\n")
    text = "For Ada, the rate is missing. Give a number, or use the setting “Cost where none is given”."
    assert tab.marks() == [("file:staff.csv", 1, 2, text)]
    put(tab, "file:staff.csv", 1, 2, "500")
    put(tab, "experts", 3, 0, "Cy", "", "", "SQL")
    assert [mark[:3] for mark in tab.marks()] == [("experts", 3, 4)]


@pytest.mark.parametrize("ending", [";" * 999_000, ';"' + "a;" * 499_000 + '"'], ids=["bare", "quoted"])
def test_a_million_separators_make_no_more_columns(tab, ending):
    tab.add("staff.csv", f"Name;Rate;Skills;Notes\nAda;500;SQL,Design{ending}\nBo;400;SQL;\n")
    assert len(tab.get("table", table="file:staff.csv").json()["columns"]) == 4
    tab.add("staff.csv", "Name,Rate,Skills,Notes\nAda,500,SQL," + "a;" * 499_000 + "\nBo,400,Design,\n")
    assert tab.state["data"]["size"]["people"] == 2
    tab.add("staff.csv", "Name;Rate;Skills\nAda;500;" + "a;" * 499_000 + "\nBo;400;SQL\n")
    assert "The row has 499,002 cells" in tab.marks()[0][3]


@pytest.mark.parametrize("which", ["tables", "sheets"])
def test_a_download_has_real_amounts_and_dates_and_reads_back_with_its_currency(tab, tmp_path, which):
    staff = "Name;Pay;Skills;Availability;From\nAda;62,5 € per hour;SQL;80%;13/01/2027\n"
    tab.add("staff.csv", staff + "007;1.250 € per day;Design;;02/03/2027\n* Rates exclude VAT\n")
    put(tab, "file:staff.csv", 4, 0, "Cy", "400 € per day", "SQL")
    (path := tmp_path / "back.xlsx").write_bytes(content := tab.get(f"workbook/{which}").content)
    back = clusterhire.read(path, calendar=True)
    people = [[*map(str, row), "contractor", ""] for row in tidy_rows(back._data)["experts"]]
    assert (people, back.projects, findings_of(back).currency) == (rows(tab, "experts"), ("Audit", "Brand"), "€")
    name = "staff" if which == "sheets" else "Experts"
    cells = load_workbook(path).get_sheet_by_name(name, load_merged_cells=False).to_python()
    ada = next(row for row in cells if row[0] == "Ada")
    assert [cell for cell in ada if cell and isinstance(cell, str)][:2] == ["Ada", "SQL"]
    assert "[$€]#,##0" in zipfile.ZipFile(io.BytesIO(content)).read("xl/styles.xml").decode()
