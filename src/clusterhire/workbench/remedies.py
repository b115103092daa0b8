"""The remedies of a reader's message as buttons, so that each question is answered in one click."""

from collections.abc import Iterator
from typing import Any

from clusterhire.messages import Message, Remedy
from clusterhire.readers.cells.headers import DATED_KINDS, TIDY_KINDS
from clusterhire.readers.tables.sheets.header import columns_titled
from clusterhire.readers.tables.sheets.sheet import field_in_words
from clusterhire.workbench.questions import Answer
from clusterhire.workbench.sources import OLDER_READING, Files
from clusterhire.workbench.tables import SHEET, title_of

_MOST_ANSWERS = 8
# By flag: the setting, and the words for each of its values.
_SETTINGS = {
    "dates": ("dates", {"dmy": "Day first", "mdy": "Month first"}),
    "weeks": ("weeks", {"iso": "Weeks are ISO's", "weeknum": "Weeks are WEEKNUM's"}),
    "decimal": ("decimal", {".": "The decimal mark is a point", ",": "The decimal mark is a comma"}),
    "grid-unit": ("grid_unit", {"hours": "Hours", "days": "Days", "percent": "Percent", "fte": "Whole people"}),
}


def answers_to(message: Message, files: Files) -> list[Answer]:
    """Only for a message about a file, since one about an option gives mere examples."""
    if message.code == OLDER_READING:
        return [Answer("Read them in full", {"kind": "read in full"})]
    if (sheet := message.cell.source if message.cell else message.source) not in files.sheets:
        return []
    choices = [(remedy, value) for remedy in message.remedies for value in remedy.choices]
    if message.fields and not any(remedy.option == "column" for remedy, _ in choices):
        choices[:0] = [(Remedy("column"), f"{message.fields[0]}={title}") for title in _spare_headers(message, files)]
    found = {
        answer.label: answer for remedy, value in choices for answer in _answers(remedy.option, value, sheet, files)
    }
    return list(found.values())[:_MOST_ANSWERS]


def _spare_headers(question: Message, files: Files) -> list[str]:
    """None where there are too many for buttons."""
    outline = files.outline(question.source)
    read = {outline.headers[at] for at, field in outline.fields.items() if field != "title"} if outline else set()
    spare = [title for title in question.options if title not in read]
    return spare if len(spare) < _MOST_ANSWERS else []


def _answers(option: str, value: str, sheet: str, files: Files) -> Iterator[Answer]:
    options = files.sources.options

    def setting(label: str, **values: Any) -> Answer:
        return Answer(label, {"kind": "set options", "options": options.model_dump() | values})

    if option == "column":
        key, _, header = value.partition("=")
        field = field_in_words(key.rpartition(".")[2])
        label = f"“{header}” is the {field}" if header else f"No column is the {field}"
        yield setting(label, columns=files.with_choice(options.columns, sheet, key, header))
    elif option == "where":
        header, _, state = value.partition("=")
        yield setting(f"{'Leave out' if header.endswith('!') else 'Only'} “{state}”", where=[*options.where, value])
    elif option == "levels":
        yield setting("That is their order", levels=value.split(","))
    elif option == "from":
        yield setting(f"Count from {value}", first_day=value)
    elif option in _SETTINGS and value in _SETTINGS[option][1]:
        yield setting(_SETTINGS[option][1][value], **{_SETTINGS[option][0]: value})
    elif option in (*TIDY_KINDS, *DATED_KINDS) and value in files.sheets:
        change = {"kind": "use sheet", "table": SHEET + value, "use": option}
        yield Answer(f"Use {title_of(SHEET + value)} as {'people' if option == 'experts' else option}", change)
    elif option == "ignore":
        yield from _ignoring(value, files)


def _ignoring(value: str, files: Files) -> Iterator[Answer]:
    for sheet, grid in files.grids.items():
        name, table = grid.short_name.removeprefix("#"), SHEET + sheet
        if value == name:
            yield Answer(f"Do not use {name}", {"kind": "use sheet", "table": table, "use": "nothing"})
        elif value.startswith(f"{name}:") and files.outline(sheet):
            for title, column in columns_titled(files.sheets[sheet].rows, [value.removeprefix(f"{name}:")]).items():
                change = {"kind": "read column", "table": table, "column": column, "field": "ignored"}
                yield Answer(f"Do not use “{title}”", change)
