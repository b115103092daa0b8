"""How the tables and the files of two plans differ, whatever brought that about. It never says what anyone is paid."""

from collections import defaultdict
from collections.abc import Iterator

from clusterhire.workbench.document.sources import Sources
from clusterhire.workbench.edit_list import cell_in_words, columns_to_tell, name_of
from clusterhire.workbench.tables import TITLES, Tables
from clusterhire.workbench.wording import SETTINGS

_FLAGS = {"first_day": "from", "last_day": "until"}  # where an option's flag is not its own name


def sources_differences(first: Sources, other: Sources) -> Iterator[str]:
    """All scenarios share their files, but one may have been solved before those changed."""
    for name in sorted(first.files.keys() | other.files.keys()):
        if name not in first.files or name not in other.files:
            yield f"Made {'with' if name in other.files else 'without'} {name}."
        elif first.files[name] != other.files[name]:
            yield f"Made with another version of {name}."
    for option, value in first.options:
        if option != "columns" and value != getattr(other.options, option):
            flag = _FLAGS.get(option, option.replace("_", "-"))
            yield f"The setting “{SETTINGS.get(flag, flag.capitalize())}” differs."
    choices = [(one.options.columns, one.uses, one.ignored) for one in (first, other)]
    if choices[0] != choices[1]:
        yield "Sheets or columns were read as something else."


def tables_differences(first: Tables, other: Tables) -> Iterator[str]:
    """In the words of the edits that would turn the first into the other."""
    for kind in TITLES if first is not other else ():
        sides = [tables for tables in (first, other) if kind in tables.kinds]
        if len(sides) == 2 and first.tables[kind].rows == other.tables[kind].rows:
            continue
        fields = list(dict.fromkeys(field for tables in sides for _, field in columns_to_tell(tables, kind)))
        before, after = (_records(tables, kind, fields) for tables in (first, other))
        for name in before | after:
            if before.get(name) != after.get(name):
                yield f"{TITLES[kind]}: {name} {_change(fields, before.get(name), after.get(name))}."


def _records(tables: Tables, kind: str, fields: list[str]) -> dict[str, list[list[str]]]:
    """Those fields of the rows that have each name."""
    if kind not in tables.kinds:
        return {}
    table, found = tables.tables[kind], defaultdict(list)
    places = [tables.headers[kind].index(field) if field in tables.headers[kind] else None for field in fields]
    for row in range(1, len(table.rows)):
        if name := name_of(kind, table.rows[row]):
            found[name].append(["" if at is None else table.cell(row, at) for at in places])
    return {name: sorted(rows) for name, rows in found.items()}


def _change(fields: list[str], before: list[list[str]] | None, after: list[list[str]] | None) -> str:
    if not before or not after:
        return "is added" if after else "is removed"
    if len(before) > 1 or len(after) > 1:
        return "has other rows"
    cells = zip(fields, before[0], after[0], strict=True)
    return "has " + ", ".join(cell_in_words(field, now) for field, was, now in cells if was != now)
