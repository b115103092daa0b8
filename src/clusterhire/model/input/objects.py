"""Tables from Python objects: pandas and Polars frames, NetworkX graphs, and lists of rows."""

from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

from clusterhire.errors import InputError, quoted
from clusterhire.messages import Message, Subject
from clusterhire.model.input.table import (
    BID_FIELDS,
    CALENDAR_FIELDS,
    CALENDAR_REQUIRED,
    FIELDS,
    FIRM_FIELDS,
    OPTIONAL,
    RULE_FIELDS,
    Findings,
    Table,
)
from clusterhire.model.rules import rule_columns


def table_from_objects(kind: str, data: Any, findings: Findings, dated: bool = False) -> Table:
    """A row is a mapping, a tuple in the tidy order, or any object with the fields as attributes."""
    fields = (*(CALENDAR_FIELDS | {"rules": RULE_FIELDS})[kind], *rule_columns(kind)) if dated else FIELDS[kind]
    fields += (*FIRM_FIELDS.get(kind, ()), *BID_FIELDS.get(kind, ())) if dated else ()
    required = CALENDAR_REQUIRED[kind] if dated else tuple(name for name in fields if name not in OPTIONAL)
    if hasattr(data, "edges") and hasattr(data, "nodes"):
        data = _links(data, findings)
    data = _frame_rows(data, fields)
    if isinstance(data, str | bytes | Mapping) or not isinstance(data, Iterable):
        text = f"{kind} must be a list of rows or a data frame. To open files, use clusterhire.read."
        raise InputError(Message("not-a-table", text, subjects=(Subject("table", kind),)))
    rows = [_as_mapping(kind, fields, required, number, row) for number, row in enumerate(data, 1)]
    others = dict.fromkeys(name for row in rows for name in row if name not in fields) if dated else {}
    columns, other_columns = ({name: [row.get(name) for row in rows] for name in names} for names in (fields, others))
    return Table(kind, dict(columns), range(1, len(rows) + 1), other_columns=other_columns)


def _key(label: object) -> str:
    return str(label).strip().lower().replace(" ", "_")


def _frame_rows(data: Any, fields: tuple[str, ...]) -> Any:
    """A frame's rows. Anything else is returned as it is."""
    if hasattr(type(data), "collect") and hasattr(type(data), "lazy") and not hasattr(type(data), "iter_rows"):
        data = data.collect()
    if hasattr(type(data), "iter_rows"):
        return data.iter_rows(named=True)
    if hasattr(data, "columns") and hasattr(data, "to_dict"):
        present = set(map(_key, data.columns))
        levels = [name for name in data.index.names if _key(name) in fields and _key(name) not in present]
        return (data.reset_index(levels) if levels else data).to_dict("records")
    return data


def _links(graph: Any, findings: Findings) -> list[tuple[Any, Any, Any]]:
    links, unused = [], set()
    for a, b, attributes in graph.edges(data=True):
        link = {_key(label): value for label, value in attributes.items()} | attributes
        links.append((a, b, link.get("distance", link.get("weight"))))
        if links[-1][2] is None:
            unused |= {str(label) for label, value in attributes.items() if isinstance(value, Real)}
    if unused:
        text = f"The links' {quoted(min(unused))} is not used, so they have distance 1. Call it distance to use it."
        findings.warnings.append(Message("unused-link-attribute", text, subjects=(Subject("header", min(unused)),)))
    return links


def _as_mapping(
    kind: str, fields: tuple[str, ...], required: tuple[str, ...], number: int, row: Any
) -> Mapping[str, Any]:
    values: Mapping[str, Any]
    if isinstance(row, tuple) and len(row) == 2 and hasattr(row[1], "to_dict"):  # from `iterrows`
        row = row[1]
    if hasattr(row, "to_dict") and hasattr(row, "index") and hasattr(row, "dtype"):
        # A pandas Series has a `name` of its own: its label, which stands for the row's name only if it is text.
        values = {"name": row.name} if isinstance(row.name, str) else {}
        values = {**values, **{_key(label): value for label, value in row.items()}}
    elif isinstance(row, Mapping):
        values = {_key(label): value for label, value in row.items()}
    elif hasattr(row, fields[0]) or not isinstance(row, list | tuple):
        names = [*fields, *getattr(row, "_fields", ()), *getattr(row, "__dict__", ())]  # any of them may be a tag's
        values = {name: getattr(row, name) for name in names if not name.startswith("_") and hasattr(row, name)}
    else:
        values = dict(zip(fields, row, strict=False)) if len(row) <= len(fields) else {}
    if missing := [name for name in required if name not in values]:
        text = f"No {missing[0]} is given. Each row needs: {', '.join(required)}."
        raise InputError(Message("missing-field", text, source=kind, row=number))
    if "weight" in values and "distance" in fields and "distance" not in values:
        text = "A weight could mean near or far. Call it distance if larger is farther."
        raise InputError(Message("ambiguous-weight", text, source=kind, row=number))
    return values
