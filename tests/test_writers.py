import csv

import openpyxl
import pytest

from clusterhire import Problem, frontier, save, solve, sweep
from clusterhire.solvers import api
from clusterhire.writers.tidy import write_tidy

NAMES = ["=1+1", "<b>Ada</b>", "[red]Bo", "Zoë $x$ \x1b[2J"]


@pytest.fixture(scope="module")
def problem():
    experts = [(name, 10.5, 1, f"s{at}") for at, name in enumerate(NAMES)]
    projects = [("<i>P</i>", 1000, "s0;s1;s2;s3"), ("@Q", 5, "s9")]
    return Problem(experts, projects, 50, [(name, "<script>go</script>") for name in NAMES])


def test_names_stay_text_in_the_workbook_and_numbers_are_numbers(problem, tmp_path):
    save(problem, solve(problem), tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert book.sheetnames == ["Summary", "Team", "Projects", "Assignments"]
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    assert ("=1+1", 10.5, 1, 1) in [row[:4] for row in book["Team"].values]


def test_the_csv_has_a_mark_for_excel_and_no_formula(problem, tmp_path):
    save(problem, solve(problem), tmp_path / "plan.csv")
    assert (tmp_path / "plan.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    with open(tmp_path / "plan.csv", encoding="utf-8-sig", newline="") as file:
        assert [row["Expert"] for row in csv.DictReader(file)] == ["'=1+1", *NAMES[1:]]


@pytest.mark.parametrize("make", [solve, frontier, lambda problem: sweep(problem, [1, 50])])
def test_the_report_escapes_names_and_needs_no_other_file(problem, tmp_path, make):
    result = make(problem)
    save(problem, result, tmp_path / "report.xlsx")
    save(problem, result, tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text("utf-8")
    assert all(text in page for text in ("&lt;b&gt;Ada", "&lt;script&gt;go", "s9, which nobody"))
    assert not any(text in page for text in ("<b>", "<i>", "<script", " src=", "<link", 'href="http'))


def test_names_stay_text_on_the_terminal(problem, run, tmp_path):
    write_tidy(tmp_path, problem._data)
    shown = run("solve", tmp_path, "--budget", 50).stdout
    assert "[red]Bo" in shown and "\x1b" not in shown


@pytest.mark.parametrize("target", ["plan.pdf", "nowhere/plan.html", "experts.csv"])
def test_a_bad_target_is_refused_before_the_solve(run, firm, monkeypatch, target):
    monkeypatch.setattr(api, "solve", lambda *_, **__: pytest.fail("it solved first"))
    assert run("solve", firm, "--budget", 31, "--out", firm / target).exit_code == 2
