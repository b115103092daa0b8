"""With pay hidden, what is written depends on the decisions alone. And a saved file is no more open than it was."""

import os
import re
import sys
import zipfile

import pytest
from playwright.sync_api import expect
from serving import press, shoot
from test_page import browser, page, solved_demo

import clusterhire

__all__ = ["browser", "page"]  # fixtures

PROJECTS = """name,profit,skills,start,end,latest_start
Audit,50000,SQL;Art,2030-03-04,2030-03-15,
Churn,30000,SQL,2030-03-11,2030-03-22,
Deed,500,Law,2030-03-04,2030-03-15,2030-03-18
"""


def firm_with(folder, more):
    """Ada and Bo do Audit, whatever `more` is. It changes every amount, and which of Cy and Di is the cheaper."""
    folder.mkdir(exist_ok=True)
    (folder / "experts.csv").write_text(
        f"name,cost,capacity,skills,rate\nAda,{7171 + more},1,SQL,{717 + more}\nBo,{90 + more},1,Art,{373 + more}\n"
        f"Cy,{3000 + more},1,Law,{900 + more}\nDi,3010,1,Law,910\n"
    )
    (folder / "projects.csv").write_text(PROJECTS)
    (folder / "collaborations.csv").write_text("a,b\nAda,Bo\n")
    rules = f"rate={717 + more},avoids,Audit,5\nCy,avoids,Deed,1\nDi,avoids,Deed,2\n"
    (folder / "rules.csv").write_text(f"subject,rule,object,amount\n{rules}")
    return folder


def content_of(path):
    """Every byte, hidden sheets and charts included, but for the time of writing."""
    if path.suffix != ".xlsx":
        return re.sub(rb"DTSTAMP:\w+", b"", path.read_bytes())
    with zipfile.ZipFile(path) as book:
        return {name: book.read(name) for name in book.namelist() if name != "docProps/core.xml"}


@pytest.mark.parametrize(
    ("command", "formats"),
    [
        ("solve --calendar --net", "html xlsx csv ics"),
        ("solve --calendar --net --tradeoff 0 --require Audit", "html"),
        ("solve --calendar --budget {spend}", "html xlsx"),
        ("solve --net --budget {fees}", "html xlsx csv"),
        ("frontier --calendar --budget {spend}", "html xlsx"),
        ("sweep --calendar --require Audit --budgets {fees},{spend}", "html xlsx csv"),
    ],
)
def test_other_pay_gives_the_same_output(run, tmp_path, command, formats):
    def output(more, extension, *flags):
        fees, path = 7261 + 2 * more, tmp_path / f"plan.{extension}"
        name, *words = command.format(fees=fees, spend=fees + 10_900 + 20 * more).split()
        result = run(name, firm_with(tmp_path / "firm", more), *words, *flags, "--out", path)
        assert result.exit_code == 0, result.output
        return result.stdout, content_of(path)

    for extension in formats.split():
        printed, written = output(0, extension, "--hide-pay")
        assert (printed, written) == output(33.5, extension, "--hide-pay")
        assert "50,000" in printed
        # Nor is the stand-in for pay shown as if it were true.
        assert not re.search(
            r"Spend|Outside spend|\bMargin|Cost\b|less spend|spend of|value is|>0\.02<", f"{printed}{written}"
        )
    assert output(0, "csv") != output(33.5, "csv") or "--calendar" not in command


@pytest.mark.slow
def test_the_page_names_an_export_for_its_pay_and_remembers_the_choice(page):
    def report():
        with page.expect_download() as download:
            press(page, "Report")
        return download.value.suggested_filename.rpartition(", ")[
            2
        ], "Outside spend" in download.value.path().read_text()

    solved_demo(page)
    press(page, "Export")
    assert report() == ("with pay.html", True)
    page.get_by_label("Hide pay").check()
    page.reload()
    press(page, "Export")
    expect(page.get_by_label("Hide pay")).to_be_checked()
    expect(page.get_by_role("button", name="JSON")).to_be_disabled()
    assert report() == ("without pay.html", False)
    shoot(page, "hide-pay")


@pytest.mark.skipif(sys.platform == "win32", reason="It has no modes.")
@pytest.mark.parametrize("mode", [0o600, 0o640, 0o664])
def test_saving_over_a_file_keeps_its_mode(run, firm, tmp_path, mode):
    (path := tmp_path / "plan.csv").touch()
    usual = path.stat().st_mode
    path.chmod(mode)
    os.utime(path, (0, 0))
    for target in (path, tmp_path / "new.csv"):
        run("solve", firm, "--budget", 31, "--method", "project-pick", "--out", target)
    assert (path.stat().st_mode & 0o777, (tmp_path / "new.csv").stat().st_mode) == (mode, usual)
    assert path.stat().st_mtime > 0 and "Ada" in path.read_text()


@pytest.mark.parametrize("extension", ["html", "xlsx", "ics"])
def test_no_character_in_a_name_steers_what_shows_it(tmp_path, extension):
    odd, dates = "\x1b[2J\u202e\u2066\x9b", {"start": "2030-03-04", "end": "2030-03-15"}
    projects = [{"name": f"{name}{odd}", "profit": 9, "skills": f"{name}{odd}", **dates} for name in "PQ"]
    problem = clusterhire.Problem([(f"Ada{odd}", 1, 1, f"P{odd}")], projects, 5, calendar=True)
    clusterhire.save(problem, clusterhire.solve(problem), path := tmp_path / f"plan.{extension}")
    content = content_of(path)
    text = (b"".join(content.values()) if extension == "xlsx" else content).decode()
    assert "x1b[2J" in text and not re.search("[\x1b\u202e\u2066\x9b]|_x001B_", text)
