"""The commands that make and check a plan."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from clusterhire.cli.console import note, stdout, warn
from clusterhire.cli.delivery import check_output, deliver
from clusterhire.cli.forecasting import deliver_forecast
from clusterhire.cli.options import Budget, Folder, Output, Scheduler, Solving, Source, Tables
from clusterhire.demo import BUDGET
from clusterhire.demo import tables as demo_tables
from clusterhire.errors import InputError
from clusterhire.messages import Message, Remedy
from clusterhire.words import count

if TYPE_CHECKING:
    from clusterhire.model.api import Plan, Problem


SourceAndPlan = Annotated[list[Path], typer.Argument(metavar="[SOURCE] PLAN.json", show_default=False)]


def solve(source: Source = None, *, budget: Budget = None, tables: Tables, solving: Solving, output: Output) -> None:
    """Decide whom to hire, which projects to take, and who does what.

    Over dates: clusterhire solve firm.xlsx --calendar --net --out plan.html

    With only a budget: clusterhire solve firm.xlsx --budget 150k
    """
    _solve(tables.read(source, budget), solving, output)


def frontier(
    source: Source = None,
    *,
    budget: Budget = None,
    scheduler: Scheduler = None,
    tables: Tables,
    solving: Solving,
    output: Output,
) -> None:
    """List the best plans, from the least communication cost to the most profit."""
    from clusterhire.analysis.frontier import frontier

    problem = tables.read(source, budget)
    deliver(problem, output, partial(frontier, problem, scheduler=scheduler, **solving.given()))


def demo(
    out: Annotated[Path | None, typer.Option(metavar="FOLDER", help="Write its tables here, as a template.")] = None,
    calendar: Annotated[bool, typer.Option("--calendar", help="Plan over dates.")] = False,
    forecast: Annotated[bool, typer.Option("--forecast", help="Decide its hires and bids instead.")] = False,
) -> None:
    """Plan for a made-up consultancy."""
    from clusterhire.readers.source import read_files, reading_for
    from clusterhire.readers.tables.discovery.folder import File
    from clusterhire.writers.files import claim_folder, replacing

    calendar, flags = calendar or forecast, "--calendar --net" if calendar else f"--budget {BUDGET}"
    command = f"forecast {out}" if forecast else f"solve {out} {flags}"
    tables = demo_tables(calendar)
    if out is not None:
        claim_folder(out, list(tables))
        with replacing(*(out / name for name in tables)) as drafts:
            for content, draft in zip(tables.values(), drafts, strict=True):
                draft.write_bytes(content)
        note(f"Wrote the demo's tables. Edit them, then run: clusterhire {command}")
    # By their bare names, so that the plan cites "rules.csv" and not a path inside the installation.
    files = [File(name, partial(bytes, content)) for name, content in tables.items()]
    problem = read_files(files, reading_for(None, calendar=calendar), {})
    if forecast:
        deliver_forecast(problem, Solving(), Output())
    else:
        _solve(problem.replace(budget=None if calendar else BUDGET), Solving(net=calendar), Output())


def check(paths: SourceAndPlan, *, tables: Tables) -> None:
    """Recheck a saved plan against the tables."""
    from clusterhire.analysis.shared.money import is_in_a_firms_words, margin, spend_word
    from clusterhire.analysis.shared.terms import columns_not_applied
    from clusterhire.model.api import Evaluator, data_of, profit_word
    from clusterhire.words import amount, count, days, figure
    from clusterhire.writers.terminal import say

    problem, plan = read_with_plan(paths, tables)
    console = stdout()
    if plan.charges is None and (rules := data_of(problem).rules):
        unchecked = f"The tables have {count(len(rules), 'rule')}, which this plan is not held to"
        warn([f"{unchecked}, since it was made without any (format 2). For a plan that keeps to them, use replan."])
    if plan.charges is None and plan.calendar:
        warn(columns_not_applied(data_of(problem)))
    evaluator = Evaluator.for_plan(data_of(problem), plan)
    if faults := evaluator.faults(plan):
        say(console, f"The plan has {count(len(faults), 'fault')}:", "bold red")
        for fault in faults:
            say(console, f"  - {fault}")
        raise typer.Exit(1)
    budget = "" if plan.budget is None else f" of {amount(plan.budget)}"
    figures = (
        f"{profit_word(plan).lower()} {amount(plan.profit)}, {spend_word(plan).lower()} {amount(plan.spend)}{budget}"
    )
    now = evaluator.measured(plan)  # salaries may have changed, which makes no plan invalid
    if now.payroll:
        figures += f", payroll {amount(now.payroll)}"
    if is_in_a_firms_words(plan):
        figures += f", margin {amount(margin(now))}"
    say(console, f"The plan is valid: {figures}, communication cost {figure(plan.communication_cost)}.")
    if seats := [task for task in plan.assignments if task.expert is None]:
        say(console, f"It has {count(len(seats), 'open seat')}, with {days(plan.open_days)} of work.")


def export(
    paths: SourceAndPlan,
    *,
    each_person: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="Write a diary (.ics) and a note (.html) for each person.")
    ] = None,
    tables: Tables,
    output: Output,
) -> None:
    """Show a saved plan, or write it in another form, without solving again."""
    from clusterhire.analysis.shared.what_if import WhatIf
    from clusterhire.writers.save import save, save_for_each

    problem, plan = read_with_plan(paths, tables)
    WhatIf(problem, plan)  # it refuses a plan that does not fit the tables
    if output.json or (output.out is None and each_person is None):
        deliver(problem, output, lambda progress: plan)
    else:
        check_output(problem, output)
        if output.out is not None:
            save(problem, plan, output.out, hide_pay=output.hide_pay, person=output.person, layout=output.layout)
            note(f"Saved {output.out}.")
    if each_person is not None:
        note(f"Saved {count(len(save_for_each(problem, plan, each_person)), 'file')} in {each_person}.")


def tidy(source: Source = None, *, out: Folder, tables: Tables) -> None:
    """Write the tables as they were understood, and the settings to read next month's in the same way."""
    from clusterhire.model.api import data_of, findings_of
    from clusterhire.writers.tidy import SETTINGS_FILE, write_tidy

    problem = tables.read(source)
    write_tidy(out, data_of(problem), findings_of(problem).choices)
    note(f"Wrote the tidy tables in {out}. To read other files in the same way, use --settings {out / SETTINGS_FILE}.")


def template(
    *, out: Annotated[Path, typer.Option(metavar="FILE.xlsx", help="Where to write.", show_default=False)]
) -> None:
    """Write a workbook to fill in, with examples."""
    from clusterhire.writers.files import claim_folder, write_file
    from clusterhire.writers.template import template

    if out.suffix.lower() != ".xlsx":
        raise InputError(Message("unknown-format", f"{out}: The name must end in .xlsx."))
    claim_folder(out.parent, [out.name])
    write_file(out, template())
    note(f"Wrote {out}. Fill it in, then run: clusterhire solve {out} --budget AMOUNT")


def read_with_plan(paths: list[Path], tables: Tables, budget: str | None = None) -> tuple["Problem", "Plan"]:
    from clusterhire.model.api import data_of, findings_of
    from clusterhire.readers.plan_file import read_plan

    if len(paths) > 2:
        raise InputError(
            Message("too-many-paths", "Too many paths. Give the tables' folder or workbook, then the plan.")
        )
    plan = read_plan(paths[-1])
    if plan.calendar is not None:
        recorded = {name: value for name, value in vars(plan.calendar).items() if getattr(tables, name) is None}
        tables = replace(tables, calendar=True, **recorded)
    source, amount = paths[0] if len(paths) == 2 else None, plan.budget if budget is None else budget
    try:
        problem = replace(tables, expected=tables.expected or plan.expected).read(source, amount)
    except InputError as error:
        if tables.expected or not any("projects.probability" in fault.fields for fault in error.faults):
            raise
        problem = tables.read(source, amount)  # tidy tables, whose profits are weighed already
    findings_of(problem).files.append(paths[-1])
    if plan.rule_rows and not data_of(problem).rule_rows:
        text = f"{paths[-1]} was made under {count(plan.rule_rows, 'rule')}, and these tables have none. "
        lost = Message(
            "rules-missing", text, "If they are in a file of their own, name it again with ", Remedy("rules"), "."
        )
        findings_of(problem).warnings.append(lost)
        warn([str(lost)])
    return problem, plan


def _solve(problem: "Problem", solving: Solving, output: Output) -> None:
    from clusterhire.solvers import api

    deliver(problem, output, partial(api.solve, problem, **solving.given()))
