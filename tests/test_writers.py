import csv
import re
from datetime import date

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
    assert book.sheetnames == ["Summary", "Team", "Projects", "Assignments", "Hire next"]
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


@pytest.fixture
def priced(tmp_path):
    """Ada can do Audit or Churn, and Deed would cost more than it earns."""
    (folder := tmp_path / "firm").mkdir()
    (folder / "experts.csv").write_text(
        "name,cost,skills,rate\nAda,€7171,SQL,€717\nBo,€0,Art,€373\nCy,€0,Law,€979\n", "utf-8"
    )
    (folder / "projects.csv").write_text(
        "name,profit,skills,start,end\nAudit,50000,SQL,2030-03-04,2030-03-15\nBrand,9000,Art,2030-04-01,2030-04-12\n"
        "Churn,30000,SQL,2030-03-11,2030-03-22\nDeed,500,Law,2030-03-04,2030-03-15\n"
    )
    return folder


def text_of(path):
    if path.suffix != ".xlsx":
        return re.sub(r"(?s)<(svg|style).*?</\1>|<[^>]*>", " ", path.read_text("utf-8-sig"))
    return " ".join(str(cell) for sheet in openpyxl.load_workbook(path) for row in sheet.values for cell in row)


@pytest.mark.parametrize("kind", ["html", "xlsx"])
def test_an_export_opens_with_the_decision_and_says_what_it_rests_on(run, priced, tmp_path, kind):
    run("solve", priced, "--calendar", "--net", "--require", "Brand", "--out", path := tmp_path / f"plan.{kind}")
    text = " ".join(text_of(path).replace("None", "").split())
    assert text.replace("Hiring plan ", "").startswith(
        "Take 2 of 4 projects, from 4 Mar 2030 to 12 Apr 2030, with a team of 2. "
        "That earns revenue of €59,000. After outside spend of €18,071, the margin is €40,929. "
    )
    assert "Turn down Churn and Deed, worth €30,500." in text
    today = f"{date.today():%d %b %Y}".lstrip("0")
    for words in (today, "experts.csv and projects.csv", "Currency €", "Brand required", "SQL is 1 person short"):
        assert words in text


def test_every_total_in_the_workbook_adds_up(run, priced, tmp_path):
    run("solve", priced, "--calendar", "--net", "--out", tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    for name, column, total in (
        ("Team", 1, 18071),
        ("Assignments", 6, 10900),
        ("By month", 1, 59000),
        ("By month", 2, 18071),
    ):
        *figures, _, stated = (row[column] for row in list(book[name].values)[1:])
        assert sum(figures) == pytest.approx(stated) == total


@pytest.mark.parametrize("kind", ["html", "xlsx", "csv"])
@pytest.mark.parametrize(
    "command", [("solve", "--net"), ("solve", "--budget", 15000), ("sweep", "--budgets", "4k,20k")]
)
def test_hidden_pay_is_nowhere(run, priced, tmp_path, kind, command):
    def leaks(*flags):
        result = run(command[0], priced, "--calendar", *command[1:], *flags, "--out", path := tmp_path / f"plan.{kind}")
        text = result.stdout + text_of(path)
        return set(re.findall(r"\b(?:7,?171|717|373|979|7,?170|3,?730|9,?790|10,?900)\b", text))

    assert leaks()
    assert leaks("--hide-pay") == set()
    assert run("solve", priced, "--calendar", "--net", "--hide-pay", "--out", tmp_path / "p.json").exit_code == 2


def test_the_frontier_shows_size_and_distance_and_the_drawing_who_worked_together(tmp_path):
    experts = [("Ada", 1, 1, "x"), ("Bo", 1, 1, "y"), ("Cy", 1, 1, "z")]
    links = [("Ada", "Bo", 1), ("Bo", "Gil", 2), ("Gil", "Cy", 2)]
    problem = Problem(experts, [("P", 9, "x;y"), ("Q", 5, "z")], 3, links)
    save(problem, frontier(problem), tmp_path / "series.xlsx")
    rows = list(openpyxl.load_workbook(tmp_path / "series.xlsx")["Summary"].values)[3:]
    assert [(row[5], row[-1]) for row in rows] == [(1, None), (2, 1), (3, pytest.approx(10 / 3))]
    save(problem, frontier(problem), tmp_path / "series.html")
    assert "1 pair has worked together Ada and Bo." in " ".join(text_of(tmp_path / "series.html").split())
