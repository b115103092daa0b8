"""A table in the tidy form, which remembers where each value came from."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from clusterhire.errors import Fault, InputError
from clusterhire.model.values import is_blank

Value = TypeVar("Value")

FIELDS = {
    "experts": ("name", "cost", "capacity", "skills"),
    "projects": ("name", "profit", "skills"),
    "collaborations": ("a", "b", "distance"),
}
OPTIONAL = {"capacity", "distance"}


@dataclass
class Findings:
    """What reading has turned up so far. Faults are gathered, so that a user can fix them all in one go."""

    faults: list[Fault] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    files: list[Path] = field(default_factory=list)

    def raise_faults(self) -> None:
        if self.faults:
            # One fault to a cell: a later one there is only a consequence of the first.
            first: dict[object, Fault] = {}
            for fault in self.faults:
                first.setdefault((fault.source, fault.row, fault.column or fault.message), fault)
            raise InputError(sorted(first.values(), key=lambda fault: (fault.source, fault.row or 0)))


class Parsed(list[Any]):
    """A column that a reader has already parsed."""


@dataclass(frozen=True)
class Table:
    source: str
    columns: dict[str, Sequence[Any]]
    rows: Sequence[int]
    headers: Mapping[str, str] = field(default_factory=dict)

    def fault(self, at: int, column: str, message: str) -> Fault:
        owner = self.columns["name"][at] if column != "name" and "name" in self.columns else ""
        text = f"{message[0].upper()}{message[1:]}" if is_blank(owner) else f"For {owner}, {message}"
        return Fault(text, self.source, self.rows[at], self.headers.get(column, column))

    def parsed(self, column: str, parse: Callable[[Any], Value], fallback: Value, findings: Findings) -> list[Value]:
        """Parse a column, each distinct value once. A bad value is reported and becomes `fallback`."""
        cells = self.columns.get(column, [None] * len(self.rows))
        if isinstance(cells, Parsed):
            return cells
        try:
            known = {cell: parse(cell) for cell in set(cells)}
            return list(map(known.__getitem__, cells))
        except (TypeError, ValueError, KeyError):  # a list, a bad value or a NaN: go row by row
            pass
        values = []
        for at, cell in enumerate(cells):
            try:
                values.append(parse(cell))
            except ValueError as error:
                findings.faults.append(self.fault(at, column, str(error)))
                values.append(fallback)
        return values

    def names(self, column: str, findings: Findings) -> list[str]:
        cells = self.columns[column]
        try:
            names = list(map(str.strip, cells))
        except TypeError:
            names = ["" if is_blank(cell) else str(cell).strip() for cell in cells]
        if not all(names):
            message = "the name is missing. Fill it in, or delete the row."
            findings.faults += [self.fault(at, column, message) for at, name in enumerate(names) if not name]
        return names


def table_from_objects(kind: str, data: Any) -> Table:
    """Take a data frame, a NetworkX graph, or rows that are mappings, tuples in the tidy order, or other objects."""
    fields = FIELDS[kind]
    if hasattr(data, "edges") and hasattr(data, "nodes"):
        data = [(a, b, link.get("distance", link.get("weight"))) for a, b, link in data.edges(data=True)]
    if hasattr(data, "columns") and hasattr(data, "to_dict"):
        data = (data.reset_index() if data.index.name in fields else data).to_dict("records")
    if isinstance(data, str | bytes | Mapping) or not isinstance(data, Iterable):
        raise InputError(f"{kind} must be a list of rows or a data frame. To open files, use clusterhire.read.")
    rows = [_as_mapping(kind, number, row) for number, row in enumerate(data, 1)]
    return Table(kind, {name: [row.get(name) for row in rows] for name in fields}, range(1, len(rows) + 1))


def _as_mapping(kind: str, number: int, row: Any) -> Mapping[str, Any]:
    fields = FIELDS[kind]
    values: Mapping[str, Any]
    if isinstance(row, Mapping):
        values = {str(key).strip().lower(): value for key, value in row.items()}
    elif hasattr(row, fields[0]) or not isinstance(row, list | tuple):
        values = {name: getattr(row, name) for name in fields if hasattr(row, name)}
    else:
        values = dict(zip(fields, row, strict=False)) if len(row) <= len(fields) else {}
    if missing := [name for name in fields if name not in values and name not in OPTIONAL]:
        raise InputError(Fault(f"No {missing[0]} is given. Each row needs: {', '.join(fields)}.", kind, number))
    if "weight" in values and "distance" in fields and "distance" not in values:
        raise InputError(Fault("A weight could mean near or far. Call it distance if larger is farther.", kind, number))
    return values
