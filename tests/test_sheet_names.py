"""Every sheet that is written has a name that Excel accepts."""

import io

import openpyxl

import clusterhire
from clusterhire.writers.tables_workbook import as_tables_workbook
from clusterhire.writers.template import template


def names_in(content):
    return openpyxl.load_workbook(io.BytesIO(content)).sheetnames


def test_no_name_is_reserved_repeated_or_malformed():
    titles = "History", "a 3", "a", "A", "'q1/q2'\x1b", "", "x" * 40
    names = names_in(as_tables_workbook((title, [["name"]]) for title in titles))
    assert names == ["History 1", "a 3", "a", "A 4", "q1 q2", "Sheet", "x" * 27]
    assert "history" not in map(str.lower, names_in(template()))


def test_a_renamed_history_reads_back(tmp_path):
    tables = {
        "experts": [["name", "cost", "skills"], ["Ada", "1", "A"], ["Bo", "1", "B"]],
        "projects": [["name", "profit", "skills"], ["Churn", "9", "A;B"]],
        "history": [["person", "project"], ["Ada", "Atlas"], ["Bo", "Atlas"], ["Ada", "Bix"], ["Bo", "Bix"]],
    }
    (tmp_path / "firm.xlsx").write_bytes(as_tables_workbook(tables.items()))
    plan = clusterhire.solve(clusterhire.read(tmp_path / "firm.xlsx", 2), method="project-pick")
    assert plan.communication_cost == 0.5
