"""Runs the paper's experiments into a folder. A run that was killed goes on from the trials that it finished."""

import csv
import io
import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from clusterhire.errors import InputError
from clusterhire.messages import Message
from clusterhire.model.api import Data
from clusterhire.research.figures import FIGURE_FILES, draw_figures
from clusterhire.research.protocol import COLUMNS, Settings, Trial, run_trial, trials
from clusterhire.research.results import Results
from clusterhire.research.verdicts import summary
from clusterhire.solvers.api import Control, completed, core_count, load_kernels
from clusterhire.writers.files import claim_folder, write_file


def reproduce(data: Data, folder: Path, settings: Settings, scheduler: str | None, control: Control) -> str:
    """Write the rows, the figures and the summary, and return the summary."""
    _claim(folder, asdict(settings) | {"tables": data.digest})
    planned = trials(settings)

    def path_of(trial: Trial) -> Path:
        return folder / "trials" / f"{trial.projects}-{trial.run}.json"

    if waiting := [trial for trial in planned if _stored(path_of(trial), trial) is None]:
        for method in () if scheduler else ("search", "random"):  # once here, and not once in each worker
            load_kernels(method, control)
        finished = completed(run_trial, data, waiting, scheduler, core_count(), control.should_stop)
        for done, (at, rows) in enumerate(finished, len(planned) - len(waiting) + 1):
            write_file(path_of(waiting[at]), json.dumps(rows).encode())
            control.report(stage=f"{done} of {len(planned)} trials done")
        if control.cancelled_by:
            raise KeyboardInterrupt
    rows = [row for trial in planned for row in _stored(path_of(trial), trial) or ()]
    text = io.StringIO()
    csv.writer(text).writerows([COLUMNS, *([row[name] for name in COLUMNS] for row in rows)])
    write_file(folder / "runs.csv", text.getvalue().encode())
    results = Results(rows)
    draw_figures(results, folder)
    page = summary(results, settings, data.distances(settings.unreachable_distance).unreachable)
    write_file(folder / "summary.md", page.encode())
    return page


def _claim(folder: Path, settings: dict[str, Any]) -> None:
    record = folder / "settings.json"
    if not record.exists():
        claim_folder(folder, ["runs.csv", "summary.md", "trials", *FIGURE_FILES])
        write_file(record, json.dumps(settings, indent=2).encode())
    earlier = _json_in(record)
    if earlier != settings:
        differing = ", ".join(
            key for key in settings if not isinstance(earlier, dict) or earlier.get(key) != settings[key]
        )
        raise InputError(
            Message(
                "other-run",
                f"It holds a run with other {differing}. Use those again, or another folder.",
                source=str(folder),
            )
        )
    claim_folder(folder / "trials", [])


def _stored(path: Path, trial: Trial) -> list[dict[str, Any]] | None:
    rows = _json_in(path)
    return rows if isinstance(rows, list) and len(rows) == len(trial.solves()) else None


def _json_in(path: Path) -> Any:
    try:
        return json.loads(path.read_bytes())
    except (OSError, ValueError):
        return None
