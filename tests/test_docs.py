"""The manual's examples work."""

import re
import shlex
from pathlib import Path

import pytest
from test_readers import from_text

DOCS = Path(__file__).parent.parent / "docs"


@pytest.mark.parametrize("table", re.findall(r"```csv\n(.*?)```", (DOCS / "spreadsheets.md").read_text("utf-8"), re.S))
def test_each_shape_in_the_manual_is_read(table):
    if table.startswith("Name"):
        data = from_text(experts=table)._data
        assert data.experts.level_of(data.experts.directory.index("Ines"), data.skills.index("Python")) == 3
    else:
        network = from_text(experts="name,cost,skills\nInes,1,SQL\nTom,1,SQL\n", export=table)._data.network
        assert {"Ines", "Tom"} <= set(network.names)


@pytest.mark.parametrize("page", ["questions.md", "calendars.md"])
def test_the_how_to_commands_run(page, run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```sh\n(.*?)```", (DOCS / page).read_text("utf-8"), re.S)
    commands = [shlex.split(line)[1:] for block in blocks for line in block.splitlines()]
    assert len(commands) >= 10
    for words in commands:
        result = run(*words)
        assert (result.exit_code, bool(result.stdout)) == (0, True), words
    assert run("check", "firm", "new.json").exit_code == 0


def test_the_library_example_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (example,) = re.findall(r"```python\n(.*?)```", (DOCS / "library.md").read_text("utf-8"), re.S)
    exec(example, {})
    assert (tmp_path / "sweep.html").exists()
