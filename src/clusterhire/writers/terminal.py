"""Plans on a terminal. Users' text is always given to Rich as `Text`, so it is never read as markup."""

from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from clusterhire.analysis.shared.roster import average_distance, duties, engagements, members
from clusterhire.model.api import Plan, Problem, Series, data_of, profit_word, with_every_figure
from clusterhire.words import amount, count, figure, listing, people, printable
from clusterhire.writers.summary import change_lines, charge_columns, details, headline, series_headline, series_notes
from clusterhire.writers.without_pay import without_pay

MOST_PROJECTS = 12
MOST_PEOPLE = 20


def say(console: Console, text: str, style: str = "") -> None:
    console.print(Text(printable(text), style), soft_wrap=True)


def show_table(console: Console, headers: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """A header that starts with > marks a column of numbers."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for header in headers:
        table.add_column(header.lstrip(">"), justify="right" if header.startswith(">") else "left", overflow="fold")
    for row in rows:
        table.add_row(*(Text(printable(cell)) for cell in row))
    console.print()
    console.print(table)


def show_plan(console: Console, problem: Problem, plan: Plan, hide_pay: bool = False) -> None:
    if hide_pay:
        problem, plan = without_pay(problem, plan)
    plan = with_every_figure(data_of(problem), plan)
    say(console, headline(problem, plan), "bold")
    for line in details(problem, plan, hide_pay):
        say(console, line)
    if changes := change_lines(plan):
        say(console, "\nWhat changes", "bold")
        say(console, "\n".join(changes))
    if not plan.projects:
        return
    projects, team, dated = engagements(problem, plan), members(problem, plan), plan.calendar is not None
    show_table(
        console,
        ("Project", *["Start"] * dated, f">{profit_word(plan)}", "Who does what"),
        (
            (work.name, *[plan.starts.get(work.name, "")] * dated, amount(work.profit), listing(duties(work.tasks)))
            for work in projects[:MOST_PROJECTS]
        ),
    )
    if rest := projects[MOST_PROJECTS:]:
        say(console, f"... and {count(len(rest), 'more project')}, earning {amount(sum(p.profit for p in rest))}.")
    shown = team if len(team) <= MOST_PEOPLE else sorted(team, key=lambda one: -len(one.tasks))[: MOST_PEOPLE // 2]
    show_table(
        console,
        ("Hire", *[">Cost"] * (not hide_pay), ">Tasks"),
        (
            (
                one.name,
                *[amount(one.cost)] * (not hide_pay),
                f"{len(one.tasks)}" + f" of {one.capacity}" * (one.capacity is not None and not dated),
            )
            for one in shown
        ),
    )
    if len(shown) < len(team):
        say(console, f"... and {people(len(team) - len(shown))} with no more tasks than these.")
    if rest or len(shown) < len(team):
        say(console, "For the whole plan, use --json or --out FILE.", "dim")


def show_series(console: Console, problem: Problem, series: Series, hide_pay: bool = False) -> None:
    if hide_pay:
        problem, series = without_pay(problem, series)
    say(console, series_headline(series, problem, hide_pay), "bold")
    plans, sweep = series.plans, series.kind == "sweep"
    columns = {">Budget": [amount(plan.budget or 0) for plan in plans]} if sweep and not hide_pay else {}
    columns |= {
        f">{profit_word(*plans)}": [amount(plan.profit) for plan in plans],
        ">Communication cost": [figure(plan.communication_cost) for plan in plans],
        ">Projects": [amount(len(plan.projects)) for plan in plans],
        ">Team": [amount(len(plan.hired)) for plan in plans],
        ">Average distance": [figure(average_distance(plan) or 0) for plan in plans],
    }
    if not hide_pay:
        columns[">Spend"] = [amount(plan.spend) for plan in plans]
    columns |= {f">{header}": list(map(amount, cells)) for header, cells in charge_columns(series, hide_pay).items()}
    columns["The step buys" if sweep else ""] = series_notes(series)
    show_table(console, list(columns), zip(*columns.values(), strict=True))
    if not sweep:
        say(console, "To see one in full, run solve with --tradeoff 1 and its cost as --max-communication.", "dim")
