"""The manual's examples work."""

import re
import shlex
from pathlib import Path

import pytest
from test_readers import from_text

from clusterhire.demo import CALENDAR_FOLDER
from clusterhire.model.api import row_kinds
from clusterhire.model.input.assemble_rules import MOST_PAIRS
from clusterhire.model.input.spans import MOST_SPANS_OF_LEAVE

DOCS = Path(__file__).parent.parent / "docs"


@pytest.mark.parametrize("table", re.findall(r"```csv\n(.*?)```", (DOCS / "spreadsheets.md").read_text("utf-8"), re.S))
def test_each_shape_in_the_manual_is_read(table):
    if table.startswith("Name"):
        data = from_text(experts=table)._data
        assert data.experts.level_of(data.experts.directory.index("Ines"), data.skills.index("Python")) == 3
    else:
        network = from_text(experts="name,cost,skills\nInes,1,SQL\nTom,1,SQL\n", export=table)._data.network
        assert {"Ines", "Tom"} <= set(network.names)


@pytest.mark.parametrize(
    ("page", "least"),
    [
        ("questions.md", 10),
        pytest.param("calendars.md", 10, marks=pytest.mark.slow),
        ("rules.md", 5),
        ("firm.md", 6),
        ("monday.md", 8),
    ],
)
def test_the_how_to_commands_run(page, least, run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```sh\n(.*?)```", (DOCS / page).read_text("utf-8"), re.S)
    commands = [shlex.split(line)[1:] for block in blocks for line in block.splitlines()]
    assert len(commands) >= least
    for words in commands:
        result = run(*words)
        assert (result.exit_code, bool(result.stdout) or words[0] == "export") == (0, True), words
    assert run("check", "firm", "new.json").exit_code == 0


@pytest.mark.slow
def test_the_forecasts_commands_run(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```sh\n(.*?)```", (DOCS / "forecast.md").read_text("utf-8"), re.S)
    for line in "".join(blocks).splitlines():
        result = run(*shlex.split(line)[1:])
        assert result.exit_code == 0 and "of 9 deals" in result.stdout


def test_the_page_on_rules_has_every_rule_the_demos_rows_and_the_true_limits():
    page = (DOCS / "rules.md").read_text("utf-8")
    assert all(f"| `{word}` |" in page for word in row_kinds())
    assert all(f"| {limit:,} |" in page for limit in (*MOST_PAIRS.values(), MOST_SPANS_OF_LEAVE))
    (example,) = re.findall(r"```csv\n(.*?)```", page, re.S)
    assert set(example.splitlines()) <= set((CALENDAR_FOLDER / "rules.csv").read_text().splitlines())


def test_the_library_example_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (example,) = re.findall(r"```python\n(.*?)```", (DOCS / "library.md").read_text("utf-8"), re.S)
    exec(example, {})
    assert (tmp_path / "sweep.html").exists()


def test_every_link_within_the_manual_leads_somewhere():
    root, dead = Path(__file__).parent.parent, []
    for page in (root / "README.md", *(root / "docs").glob("*.md")):
        for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", page.read_text("utf-8")):
            name, _, anchor = link.partition("#")
            target = page.parent / name if name else page
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M) if anchor and target.exists() else []
            anchors = {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}
            if not target.exists() or (anchor and anchor not in anchors):
                dead.append(f"{page.name}: {link}")
    assert not dead
