"""Records the files and columns that a reading chose, and holds a later reading to them."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from clusterhire.errors import quoted
from clusterhire.messages import Message, Subject
from clusterhire.readers.tables.discovery.folder import Folder
from clusterhire.readers.tables.sheets.reading import Reading
from clusterhire.readers.tables.sheets.sheet import Sheet

_OWN_TABLES = ("collaborations", "history", "bookings", "leave", "rules")
_OPTIONS = (
    "columns",
    "default_cost",
    "default_capacity",
    "default_profit",
    "encoding",
    "decimal",
    "levels",
    "expected",
    "where",
    "keep_all_rows",
    "grid_unit",
    "weeks",
    "ignore",
)


def take_earlier_tables(folder: Folder) -> None:
    """Where all the files of a table are still there, they are that table again."""
    for kind, names in folder.reading.earlier_tables.items():
        grids = [grid for grid in folder.grids if grid.short_name in names]
        if kind not in folder.given and len(grids) == len(names):
            folder.given[kind] = folder.take(grids)


def record_choices(reading: Reading, sheets: Sequence[Sheet], mains: Sequence[Sheet]) -> None:
    """An extra table's columns are found by agreement each time, and so are the columns of a skills matrix."""
    tables, columns = defaultdict(list), defaultdict(list)
    # A table of phases, which only lends its dates to bookings, is found again through those.
    own = (one for one in sheets if one.kind in _OWN_TABLES and (one.kind != "bookings" or one.names or not one.rows))
    for sheet in (*mains, *own):
        tables[sheet.kind].append(sheet.grid.short_name)
        times = Counter(sheet.used.values())
        for at, name in sheet.used.items():
            if times[name] == 1 and sheet.fields.get(name) == [at] and sheet.headers[at]:
                columns[f"{sheet.kind}.{name}"].append(sheet.headers[at])
    for key, headers in reading.earlier_columns.items():
        if set(headers).isdisjoint(columns.get(key, ())) and not reading.choices(*key.split(".", 1)):
            now = f"{quoted(columns[key][0])} is read instead" if key in columns else "no one column is read for it"
            reading.warn(
                Message(
                    "settings-column-gone",
                    f"The settings have {quoted(headers[0])} for {key}, but {now}.",
                    subjects=(Subject("header", headers[0]),),
                )
            )
    given = {
        name: value
        for name in _OPTIONS
        if (value := getattr(reading, name)) not in (None, False, (), [], {}) or (value == 0 and value is not False)
    }
    dated = (
        {"calendar": True, **{name: value for name, value in vars(reading.calendar).items() if value}}
        if reading.calendar
        else {}
    )
    dated = {name: value for name, value in dated.items() if name not in reading.assumed}
    options = given | dated | reading.findings.choices
    reading.findings.choices = {"options": options, "tables": dict(tables), "columns": dict(columns)}
