"""Results go to standard output; notes, warnings and progress go to standard error."""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from rich.console import Console
from rich.text import Text

from clusterhire.errors import SCREENFUL
from clusterhire.words import amount, figure, printable

if TYPE_CHECKING:
    from clusterhire.solvers.api import Callback, Progress


def stdout() -> Console:
    console = Console()
    return console if console.is_terminal else Console(width=120)


def note(text: str, style: str = "dim") -> None:
    Console(stderr=True).print(Text(printable(text), style), soft_wrap=True)


def warn(warnings: Sequence[str]) -> None:
    for text in warnings[:SCREENFUL]:
        note(f"Warning: {text}", "yellow")
    if len(warnings) > SCREENFUL:
        note(f"... and {len(warnings) - SCREENFUL:,} more warnings.", "yellow")


def print_json(content: object) -> None:
    print(json.dumps(content, indent=2))


@contextmanager
def live_progress() -> Iterator["Callback"]:
    """A callback that keeps one line up to date on a terminal. In a pipe it mentions only compiling."""
    console, told = Console(stderr=True), False

    def show(progress: "Progress") -> None:
        nonlocal told
        if progress.stage == "compiling" and not told:
            told = True
            console.print("Compiling the solver. This happens once, and the time limit starts after it.", style="dim")
        parts = [f"{progress.stage.capitalize()}, {progress.seconds:.1f} s"]
        if progress.profit is not None:
            parts.append(f"earning {amount(progress.profit)}")
        if progress.profit_bound is not None:
            parts.append(f"at most {amount(progress.profit_bound)}")
        if progress.communication_cost:
            parts.append(f"communication cost {figure(progress.communication_cost)}")
        status.update(Text(" · ".join(parts)))

    status = console.status("Starting")
    if not console.is_terminal:
        yield show
        return
    with status:
        yield show
