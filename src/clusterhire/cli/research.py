"""The commands for researchers."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from clusterhire.cli.console import live_progress, note, warn
from clusterhire.cli.options import Folder, Scheduler, Source, Tables
from clusterhire.errors import InputError
from clusterhire.messages import Message, Remedy

Seed = Annotated[int, typer.Option(min=0, metavar="N", help="Seed for random choices.")]
Projects = Annotated[int, typer.Option(min=1, max=100_000, metavar="N", help="How many projects to draw.")]
Year = Annotated[int | None, typer.Option(metavar="YEAR", help="Limit the years.")]

_RUNS, _QUICK_RUNS = 100, 8


class Skills(StrEnum):
    uniform = "uniform"
    holders = "holders"


def import_dblp(
    file: Annotated[Path, typer.Argument(help="dblp.xml or dblp.xml.gz.", show_default=False)],
    out: Folder,
    venue: Annotated[
        list[str] | None, typer.Option(metavar="KEY", help="Such as kdd or journals/tods, for the paper's. Repeatable.")
    ] = None,
    first_year: Year = None,
    last_year: Year = None,
    min_papers: Annotated[int, typer.Option(min=1, metavar="N", help="Papers that make an author an expert.")] = 1,
    min_joint: Annotated[int, typer.Option(min=1, metavar="N", help="Joint papers that make a link.")] = 2,
    min_titles: Annotated[int, typer.Option(min=1, metavar="N", help="Titles that make a word a skill.")] = 2,
    weighted: Annotated[bool, typer.Option("--weighted", help="Put authors of n joint papers 1/n apart.")] = False,
    projects: Projects = 25,
    seed: Seed = 0,
) -> None:
    """Build the paper's experts, projects and network from dblp."""
    from clusterhire.research.dblp import Recipe, import_dblp
    from clusterhire.solvers.api import Control

    venues = [name for names in venue or () for name in names.split(",")] or Recipe.venues
    recipe = Recipe(venues, first_year, last_year, min_papers, min_joint, min_titles, weighted, projects, seed)
    with live_progress() as progress:
        control = Control(None, progress)
        counts = import_dblp(file, out, recipe, lambda share: control.report(stage=f"{share:.0%} read"))
    print(", ".join(f"{count:,} {name}" for name, count in counts.items()))
    if not counts["authors"]:
        warn(["The file has no paper in these venues and years, so the tables are empty. Check --venue and the years."])
    note(f"Wrote the tables in {out}. Credit dblp.org (ODC-BY) wherever you show results from them.")


def generate(
    out: Folder,
    experts: Annotated[int, typer.Option(min=1, max=9_999_999, metavar="N", help="How many experts.")] = 1000,
    projects: Projects = 25,
    links: Annotated[int, typer.Option(min=0, max=50, metavar="N", help="Links that each expert starts.")] = 5,
    seed: Seed = 0,
    calendar: Annotated[bool, typer.Option("--calendar", help="A firm with dates, roles and bookings.")] = False,
    weeks: Annotated[int, typer.Option(min=4, max=2500, metavar="N", help="The horizon, with --calendar.")] = 26,
    rules: Annotated[bool, typer.Option("--rules", help="With --calendar: add offices, clients and rules.")] = False,
    staff: Annotated[
        bool, typer.Option("--staff", help="With --calendar: add staff, candidates, grades and signed work.")
    ] = False,
    pipeline: Annotated[
        bool, typer.Option("--pipeline", help="Like --calendar --staff, with a probability and a cost for each bid.")
    ] = False,
) -> None:
    """Make up a problem of any size."""
    from clusterhire.research.generate import generate
    from clusterhire.research.generate_calendar import generate_calendar

    calendar, staff = calendar or pipeline, staff or pipeline
    if rules and not calendar:
        raise InputError(Message("needs-calendar", "Rules hold only over dates. Add ", Remedy("calendar"), "."))
    if staff and not calendar:
        raise InputError(Message("needs-calendar", "Staff are planned only over dates. Add ", Remedy("calendar"), "."))
    if calendar:
        generate_calendar(
            out, experts, projects, links, weeks, seed, with_rules=rules, with_staff=staff, with_pipeline=pipeline
        )
    else:
        generate(out, experts, projects, links, seed)
    flags = "--calendar --net" if calendar else f"--budget {10 * projects}"
    note(f"Wrote the tables in {out}. Try: clusterhire {f'forecast {out}' if pipeline else f'solve {out} {flags}'}")


def reproduce(
    source: Source = None,
    *,
    out: Folder,
    runs: Annotated[int | None, typer.Option(min=1, metavar="N", help=f"Draws of projects (default {_RUNS}).")] = None,
    quick: Annotated[bool, typer.Option("--quick", help=f"Only {_QUICK_RUNS} runs.")] = False,
    skills: Annotated[Skills, typer.Option(help="How projects' skills are drawn.")] = Skills.uniform,
    unreachable_distance: Annotated[
        float | None, typer.Option(metavar="D", help="What a pair with no path costs.")
    ] = None,
    iterations: Annotated[int, typer.Option(min=1, metavar="N", help="The work that search gets.")] = 8000,
    seed: Seed = 0,
    scheduler: Scheduler = None,
    tables: Tables,
) -> None:
    """Run the paper's experiments, draw its figures, and test its claims."""
    from clusterhire.model.api import data_of, number, option
    from clusterhire.research.protocol import Settings
    from clusterhire.research.reproduce import reproduce
    from clusterhire.solvers.api import Control

    if tables.calendar:
        raise InputError(
            Message(
                "experiments-have-no-dates",
                "The paper's experiments have no dates. Leave out ",
                Remedy("calendar"),
                ".",
            )
        )
    if unreachable_distance is not None:
        option("unreachable distance", number, unreachable_distance)
    settings = Settings(runs or (_QUICK_RUNS if quick else _RUNS), seed, skills.value, unreachable_distance, iterations)
    data = data_of(tables.read(source))
    with live_progress() as progress, (control := Control(None, progress)).catching_interrupts():
        summary = reproduce(data, out, settings, scheduler, control)
    print(summary, end="")
    note(f"Wrote the rows, figures and summary in {out}.")
