"""Runs a computation under live progress, and hands over its result as the options ask."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import typer

from clusterhire.cli.console import live_progress, note, print_json, stdout, warn
from clusterhire.cli.options import Output
from clusterhire.errors import InputError
from clusterhire.messages import Message, Remedy

if TYPE_CHECKING:
    from clusterhire.model.api import Plan, Problem, Series


def deliver(problem: "Problem", output: Output, compute: Callable[..., "Plan | Series"]) -> None:
    from clusterhire.analysis.shared.roster import Roster
    from clusterhire.model.api import Plan, data_of
    from clusterhire.solvers.api import Control, load_kernels
    from clusterhire.writers.save import note_for, one_plan, save
    from clusterhire.writers.terminal import show_note, show_plan, show_series

    check_output(problem, output)
    with live_progress() as progress:
        result = compute(progress=progress)
        in_depth = output.out is not None and output.out.suffix.lower() in (".html", ".xlsx")
        says_why = in_depth or (isinstance(result, Plan) and not result.projects and not output.json)
        if says_why and data_of(problem).calendar is None:
            load_kernels("search", Control(None, progress))  # saying why a project is left out takes the search
    if output.json or output.person is not None or not isinstance(result, Plan):  # a plan's own text has them already
        plans = [result] if isinstance(result, Plan) else result.plans
        warn(list(dict.fromkeys(text for plan in plans for text in plan.warnings)))
    try:
        if output.person is not None:
            own = note_for(Roster(problem, one_plan(result)), output.person)
            print_json(own.to_dict()) if output.json else show_note(stdout(), own)
        elif output.json:
            print_json(result.to_dict())
        elif isinstance(result, Plan):
            show_plan(stdout(), problem, result, output.hide_pay)
        else:
            show_series(stdout(), problem, result, output.hide_pay)
    finally:  # a closed pipe, as after `| head`, must not cost the file
        if output.out is not None:
            save(problem, result, output.out, hide_pay=output.hide_pay, person=output.person, layout=output.layout)
            note(f"Saved {output.out}.")
    if result.stopped_by == "interrupt":
        raise typer.Exit(130)


def check_output(problem: "Problem", output: Output) -> None:
    """Before any time is spent."""
    from clusterhire.writers.brief import Cover
    from clusterhire.writers.save import check_cover, check_save

    check_cover(problem, cover := Cover(output.hide_pay, person=output.person, layout=output.layout))
    if output.out is not None:
        check_save(problem, output.out, cover)
    elif output.layout is not None:
        raise InputError(Message("layout-without-file", "A layout is of a file. Name one with ", Remedy("out"), "."))
    if output.hide_pay and output.json and output.out is None and output.person is None:
        raise InputError(
            Message(
                "pay-in-json",
                "A plan as JSON is kept whole, so pay cannot be hidden. Leave out ",
                Remedy("json"),
                " or ",
                Remedy("hide-pay"),
                ".",
            )
        )
    if output.hide_pay and output.json and output.person is None:
        warn([f"Pay is hidden only in {output.out}. The JSON that is printed is whole."])
