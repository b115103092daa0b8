"""The commands that defend and change a plan."""

import re
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from clusterhire.cli.console import live_progress, print_json, stdout
from clusterhire.cli.delivery import deliver
from clusterhire.cli.options import Output, Scheduler, Solving, Source, Tables
from clusterhire.cli.planning import SourceAndPlan, read_with_plan
from clusterhire.errors import InputError
from clusterhire.messages import Message, Remedy


def explain(
    paths: SourceAndPlan,
    *,
    project: Annotated[str | None, typer.Option(metavar="NAME", help="Why, or why not, this project?")] = None,
    expert: Annotated[str | None, typer.Option(metavar="NAME", help="Why, or why not, this person?")] = None,
    json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
    tables: Tables,
) -> None:
    """Answer a question about a saved plan, or give an overview of it."""
    from clusterhire.analysis.explain import explain
    from clusterhire.writers.terminal import say

    problem, plan = read_with_plan(paths, tables)
    with live_progress() as progress:
        answer = explain(problem, plan, project=project, expert=expert, progress=progress)
    if json:
        print_json(answer.to_dict())
    else:
        for at, sentence in enumerate(answer.sentences):
            say(stdout(), sentence, "" if at else "bold")


def sweep(
    source: Source = None,
    *,
    budgets: Annotated[str, typer.Option(metavar="B1,B2,...", help="Such as 100k,150k,200k.", show_default=False)],
    scheduler: Scheduler = None,
    tables: Tables,
    solving: Solving,
    output: Output,
) -> None:
    """Show what more money buys."""
    from clusterhire.analysis.sweep import sweep
    from clusterhire.readers.cells.numbers import typed_money

    parts = re.split(";" if ";" in budgets else ", " if ", " in budgets else ",", budgets)
    if any(re.match(r"0\d\d\b", part) for part in parts):
        raise InputError(
            Message("ambiguous-budgets", "Commas separate the budgets. Write 40k,60k, or put semicolons between them.")
        )
    amounts = [typed_money("budget", part) for part in parts if part.strip()]
    problem = tables.read(source)
    deliver(problem, output, partial(sweep, problem, amounts, scheduler=scheduler, **solving.given()))


def replan(
    paths: SourceAndPlan,
    *,
    budget: Annotated[str | None, typer.Option(metavar="AMOUNT", help="If not the earlier plan's.")] = None,
    change_penalty: Annotated[
        str | None,
        typer.Option(metavar="AMOUNT", help="The price of each person hired or let go, and over dates of each move."),
    ] = None,
    keep_constraints: Annotated[bool, typer.Option(help="Keep the earlier plan's constraints.")] = True,
    renamed: Annotated[
        list[str] | None, typer.Option(metavar="OLD=NEW", help="A change of name; OLD= if it is gone. Repeatable.")
    ] = None,
    tables: Tables,
    solving: Solving,
    output: Output,
) -> None:
    """Change a saved plan as little as the new tables or constraints allow."""
    from clusterhire.analysis.replan import replan
    from clusterhire.readers.cells.numbers import typed_money

    problem, plan = read_with_plan(paths, tables, budget)
    penalty = None if change_penalty is None else typed_money("change penalty", change_penalty)
    terms = {"change_penalty": penalty, "keep_constraints": keep_constraints, "renamed": renamed, **solving.given()}
    deliver(problem, output, partial(replan, problem, plan, **terms))


def availability(
    paths: Annotated[list[Path] | None, typer.Argument(metavar="SOURCE [PLAN.json]", show_default=False)] = None,
    *,
    skill: Annotated[str | None, typer.Option(metavar="NAME", help="Only this skill, and its holders.")] = None,
    json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
    tables: Tables,
) -> None:
    """Show who is free when, the use of time against target, and with a plan, whom to recruit next."""
    from clusterhire.analysis.dated.availability import availability
    from clusterhire.analysis.shared.terms import expected_note
    from clusterhire.model.api import data_of
    from clusterhire.writers.availability import show_availability
    from clusterhire.writers.terminal import say

    paths, plan = paths or [], None
    if len(paths) > 1 or (paths and paths[0].suffix.lower() == ".json"):
        # The period only narrows the view: the horizon is the one that the plan records.
        problem, plan = read_with_plan(paths, replace(tables, first_day=None, last_day=None))
        if plan.calendar is None:
            raise InputError(
                Message(
                    "plan-without-dates",
                    f"{paths[-1]} has no dates. Make a plan with ",
                    Remedy("calendar"),
                    ", or leave it out.",
                )
            )
    else:
        problem = replace(tables, calendar=True).read(paths[0] if paths else None)
    with live_progress() as progress:
        answer = availability(
            problem, plan, skill=skill, first_day=tables.first_day, last_day=tables.last_day, progress=progress
        )
    if json:
        print_json(answer.to_dict() | ({"expected": True} if data_of(problem).expected else {}))
    else:
        show_availability(stdout(), answer, plan is not None)
        if plan is not None and answer.recruits and data_of(problem).expected:
            say(stdout(), expected_note(plan))
