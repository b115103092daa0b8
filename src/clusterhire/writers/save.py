"""`save`: a plan or a series in the format that a file's name asks for."""

from os import PathLike
from pathlib import Path

from clusterhire.analysis.shared.roster import Roster
from clusterhire.errors import InputError
from clusterhire.messages import Message, Remedy
from clusterhire.model.api import Plan, Problem, Series, data_of, findings_of, with_every_figure
from clusterhire.writers.brief import Cover
from clusterhire.writers.events import as_events
from clusterhire.writers.files import check_target, write_file
from clusterhire.writers.without_pay import without_pay

FORMATS = (".json", ".csv", ".xlsx", ".html", ".ics")


def save(problem: Problem, result: Plan | Series, path: str | PathLike[str], *, hide_pay: bool = False) -> None:
    """Write a plan, a frontier or a sweep as .json, .csv, .xlsx or .html, and a plan over dates also as .ics.

    `hide_pay` leaves out pay, and all that it could be worked out from, such as the spend and the budget.
    It never writes over the problem's files.
    """
    check_save(problem, Path(path), hide_pay)
    write_file(Path(path), as_bytes(problem, result, Path(path).suffix.lower(), Cover(hide_pay)))


def check_save(problem: Problem, path: Path, hide_pay: bool = False) -> None:
    if path.suffix.lower() not in FORMATS:
        raise InputError(
            Message("unknown-format", f"The name must end in one of: {', '.join(FORMATS)}.", source=str(path))
        )
    if path.suffix.lower() == ".ics" and data_of(problem).calendar is None:
        raise InputError(
            Message(
                "needs-calendar",
                "Events need dates. Add ",
                Remedy("calendar"),
                ", or choose another format.",
                source=str(path),
            )
        )
    if path.suffix.lower() == ".json" and hide_pay:
        raise InputError(
            Message(
                "pay-in-json",
                "A plan as JSON is kept whole, so pay cannot be hidden. Use .html or .xlsx.",
                source=str(path),
            )
        )
    check_target(path, findings_of(problem).files)


def as_bytes(problem: Problem, result: Plan | Series, extension: str, cover: Cover) -> bytes:
    if extension == ".json":
        return result.to_json().encode()
    if extension == ".ics":
        if not isinstance(result, Plan):
            raise InputError(
                Message("events-of-a-series", "Events are of one plan, and this is a series. Choose another format.")
            )
        return as_events(Roster(problem, result))
    if cover.hide_pay:
        problem, result = without_pay(problem, result)
    elif isinstance(result, Plan):
        result = with_every_figure(data_of(problem), result)
    if extension == ".html":
        from clusterhire.writers.report import as_report

        return as_report(problem, result, cover)
    from clusterhire.writers.sheets import as_csv, as_workbook

    return (as_csv if extension == ".csv" else as_workbook)(problem, result, cover)
