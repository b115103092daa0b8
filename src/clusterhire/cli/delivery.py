"""Runs a computation under live progress, and hands over its result as the options ask."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import typer

from clusterhire.cli.console import live_progress, print_json, stdout
from clusterhire.cli.options import Output
from clusterhire.errors import InputError

if TYPE_CHECKING:
    from clusterhire.model.plan import Plan
    from clusterhire.model.problem import Problem
    from clusterhire.model.series import Series


def deliver(problem: "Problem", output: Output, compute: Callable[..., "Plan | Series"]) -> None:
    from clusterhire.model.plan import Plan
    from clusterhire.writers.files import check_target, write_file
    from clusterhire.writers.terminal import show_frontier, show_plan

    if output.out is not None:
        if output.out.suffix.lower() != ".json":
            raise InputError(f"{output.out}: The name must end in .json.")
        check_target(output.out, problem._findings.files)
    with live_progress() as progress:
        result = compute(progress=progress)
    if output.json:
        print_json(result.to_dict())
    elif isinstance(result, Plan):
        show_plan(stdout(), problem, result)
    else:
        show_frontier(stdout(), result)
    if output.out is not None:
        write_file(output.out, result.to_json().encode())
    if result.stopped_by == "interrupt":
        raise typer.Exit(130)
