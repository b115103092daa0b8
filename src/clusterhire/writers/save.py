"""`save`: a plan or a series in the format that a file's name asks for."""

import io
import re
from collections.abc import Callable
from os import PathLike
from pathlib import Path

from clusterhire.analysis.forecast.result import Forecast
from clusterhire.analysis.shared.roster import Roster
from clusterhire.errors import InputError, quoted
from clusterhire.messages import Message, Part, Remedy
from clusterhire.model.api import Plan, Problem, Series, data_of, findings_of, fold, with_every_figure
from clusterhire.writers.allocations import LAYOUTS, Allocations
from clusterhire.writers.brief import Cover
from clusterhire.writers.events import Diaries
from clusterhire.writers.files import check_target, make_folder, replacing, write_file
from clusterhire.writers.personal import Note, Notes, person_named
from clusterhire.writers.without_pay import without_pay
from clusterhire.writers.worksheets import Rows

FORMATS = (".json", ".csv", ".xlsx", ".html", ".ics")
BOARD = "board"
_FORMAT_OF = {BOARD: ".html", **dict.fromkeys(LAYOUTS, ".csv")}


def save(
    problem: Problem,
    result: Plan | Series | Forecast,
    path: str | PathLike[str],
    *,
    hide_pay: bool = False,
    person: str | None = None,
    layout: str | None = None,
) -> None:
    """Write a plan, a series or a forecast as .json, .csv, .xlsx or .html, and a plan over dates also as .ics.

    `hide_pay` leaves out pay, and all that it could be worked out from, such as the spend and the budget.
    Over dates, `person` keeps only their work and changes, and `layout` is "board" for the report's first page, or
    "allocations", "runn" or "weeks" for a CSV. It never writes over the problem's files.
    """
    cover = Cover(hide_pay, person=person, layout=layout)
    check_save(problem, Path(path), cover)
    extension = Path(path).suffix.lower()
    if isinstance(result, Forecast):
        write_file(Path(path), forecast_bytes(result, extension, cover))
    else:
        write_file(Path(path), as_bytes(problem, result, extension, cover))


def check_forecast_cover(extension: str, cover: Cover) -> None:
    if extension == ".ics" or (cover.person, cover.layout) != (None, None):
        text = "Events, layouts and one person's work are of one plan, and a forecast has many. Use solve for those."
        raise InputError(Message("events-of-a-forecast", text))


def forecast_bytes(forecast: Forecast, extension: str, cover: Cover) -> bytes:
    check_forecast_cover(extension, cover)
    if extension == ".json":
        return forecast.to_json().encode()
    from clusterhire.writers.forecast_files import forecast_html, forecast_rows, forecast_workbook

    if extension == ".html":
        return forecast_html(forecast, cover).encode()
    return _csv(forecast_rows(forecast, cover)) if extension == ".csv" else forecast_workbook(forecast, cover)


def save_for_each(problem: Problem, plan: Plan, folder: Path) -> list[str]:
    """A diary and a note for everyone who has an event or news. Returns their names."""
    check_cover(problem, Cover(person=""))
    roster = Roster(problem, plan)
    files = files_for_each(roster)
    make_folder(folder)
    for name in files:
        check_target(folder / name, findings_of(problem).files)
    with replacing(*(folder / name for name in files)) as drafts:
        for draft, content in zip(drafts, files.values(), strict=True):
            draft.write_bytes(content)
    return list(files)


def files_for_each(roster: Roster) -> dict[str, bytes]:
    diaries, notes, files, stems = Diaries(roster), Notes(roster), dict[str, bytes](), set[str]()
    for person in sorted({*notes.people, *(name for name in diaries.by_person if name)}):
        stem = re.sub(r"[^\w' -]+", "_", person).strip()[:60] or "_"
        stem += "_" * bool(re.fullmatch(r"con|prn|aux|nul|(com|lpt)\d", stem, re.IGNORECASE))  # Windows keeps these
        while fold(stem) in stems:
            stem += "_"
        stems.add(fold(stem))
        files |= {f"{stem}.ics": diaries.of(person), f"{stem}.html": _note_as(".html", notes.of(person))}
    return files


def check_save(problem: Problem, path: Path, cover: Cover) -> None:
    def refuse(code: str, *parts: Part) -> InputError:
        return InputError(Message(code, *parts, source=str(path)))

    check_cover(problem, cover)
    if (extension := path.suffix.lower()) not in FORMATS:
        raise refuse("unknown-format", f"The name must end in one of: {', '.join(FORMATS)}.")
    if extension == ".ics" and data_of(problem).calendar is None:
        raise refuse("needs-calendar", "Events need dates. Add ", Remedy("calendar"), ", or choose another format.")
    if extension == ".json" and cover.hide_pay and cover.person is None:
        raise refuse("pay-in-json", "A plan as JSON is kept whole, so pay cannot be hidden. Use .html or .xlsx.")
    if cover.layout is not None and extension != _FORMAT_OF[cover.layout]:
        raise refuse("layout-of-another-format", f"For this layout the name must end in {_FORMAT_OF[cover.layout]}.")
    check_target(path, findings_of(problem).files)


def check_cover(problem: Problem, cover: Cover) -> None:
    if cover.layout not in (None, *_FORMAT_OF):
        text = f"There is no layout {quoted(cover.layout)}. Choose one of: {', '.join(_FORMAT_OF)}."
        raise InputError(Message("unknown-layout", text))
    if cover.layout == BOARD and cover.person is not None:
        fix = "Leave out ", Remedy("person"), " or ", Remedy("layout"), "."
        raise InputError(Message("rival-options", "The board's page is about the whole firm. ", *fix))
    if (cover.layout, cover.person) != (None, None) and data_of(problem).calendar is None:
        what = "A layout" if cover.person is None else "One person's work"
        raise InputError(
            Message("needs-calendar", f"{what} needs a plan over dates. Make one with ", Remedy("calendar"), ".")
        )


def one_plan(result: Plan | Series) -> Plan:
    if not isinstance(result, Plan):
        text = "Events, layouts and one person's work are of one plan, and this is a series. Choose another format."
        raise InputError(Message("events-of-a-series", text))
    return result


def note_for(roster: Roster, person: str) -> Note:
    return Notes(roster).of(person_named(roster, person))


def as_bytes(problem: Problem, result: Plan | Series, extension: str, cover: Cover) -> bytes:
    if extension == ".ics" or cover.person is not None or cover.layout in LAYOUTS:
        roster = Roster(problem, one_plan(result))
        person = None if cover.person is None else person_named(roster, cover.person)
        if cover.layout in LAYOUTS:
            return _csv(LAYOUTS[cover.layout](Allocations(roster, person)))
        return (
            Diaries(roster).of(person) if extension == ".ics" else _note_as(extension, note_for(roster, person or ""))
        )
    if extension == ".json":
        return result.to_json().encode()
    if cover.hide_pay:
        problem, result = without_pay(problem, result)
    elif isinstance(result, Plan):
        result = with_every_figure(data_of(problem), result)
    if extension == ".html":
        from clusterhire.writers.report import as_report

        return as_report(problem, one_plan(result) if cover.layout else result, cover)
    from clusterhire.writers.sheets import as_csv, as_workbook

    return (as_csv if extension == ".csv" else as_workbook)(problem, result, cover)


def _note_as(extension: str, note: Note) -> bytes:
    from clusterhire.writers.report import as_note

    ways: dict[str, Callable[[], bytes]] = {
        ".json": lambda: note.to_json().encode(),
        ".csv": lambda: _csv(note.rows()),
        ".xlsx": note.as_workbook,
        ".html": lambda: as_note(note),
    }
    return ways[extension]()


def _csv(rows: Rows) -> bytes:
    from clusterhire.writers.tidy import write_csv

    write_csv(text := io.StringIO(), rows)
    return text.getvalue().encode("utf-8-sig")
