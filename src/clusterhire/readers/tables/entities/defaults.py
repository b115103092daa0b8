"""What `--default-cost`, `--default-capacity` and `--default-profit` fill in, and the faults where none is given."""

from dataclasses import replace

from clusterhire.messages import Message, Remedy, Subject
from clusterhire.model import values
from clusterhire.model.calendar import KINDS, STAFF
from clusterhire.model.input.table import Table
from clusterhire.model.values import option
from clusterhire.readers.cells.numbers import typed_amount, written_number
from clusterhire.readers.tables.sheets.sheet import Sheet


def with_default(table: Table, sheet: Sheet, name: str, default: object) -> Table:
    cells = table.columns.get(name, [""] * len(table.rows))
    if default is None:
        return table if name == "capacity" else _without_blanks(table, sheet, name)
    default = option(f"default {name}", typed_amount, str(default))
    option(f"default {name}", values.capacity if name == "capacity" else values.cents, default)
    if blanks := sum(not cell.strip() for cell in cells):
        once = (
            " It is paid once. For pay by the day, write it like 450/day."
            if name == "cost" and sheet.reading.calendar
            else ""
        )
        _note(sheet, f"A default {name} of {default} fills in for {blanks:,} of the {sheet.kind}.{once}")
    return replace(table, columns=table.columns | {name: [cell if cell.strip() else default for cell in cells]})


def with_default_pay(table: Table, sheet: Sheet, has_rates: bool) -> Table:
    """It is a rate where others have rates, or it has a unit of time. Only those with no pay at all get it."""
    default, time = sheet.reading.default_cost, sheet.reading.working_time
    written = None if default is None else written_number(str(default))
    if default is None or not sheet.reading.calendar or not (has_rates or (written and written.unit)):
        return with_default(table, sheet, "cost", default)
    amount = written.value(".") if written and written.unit else option("default cost", typed_amount, str(default))
    rate = f"{amount} per {(written and written.unit) or 'day'}"
    option("default cost", lambda text: time.rate(text, "day"), rate)
    pay = zip(table.columns["cost"], table.columns.get("rate", [""] * len(table.rows)), strict=True)
    rates = [(own, bool(own.strip() or cost.strip())) for cost, own in pay]
    if blanks := sum(not is_priced for _, is_priced in rates):
        _note(sheet, f"A default rate of {rate} fills in for {blanks:,} of the {sheet.kind}.")
    return replace(table, columns=table.columns | {"rate": [own if is_priced else rate for own, is_priced in rates]})


def _note(sheet: Sheet, text: str) -> None:
    sheet.reading.findings.notes.append(Message("default-used", text, subjects=(Subject("table", sheet.kind),)))


def _without_blanks(table: Table, sheet: Sheet, name: str) -> Table:
    """Each blank is reported once, and counts as 0 from then on. Beside a rate, or for staff, a cost may be blank."""
    cells = table.columns.get(name, [""] * len(table.rows))
    rates, kinds = (table.columns.get(other, cells) for other in ("rate", "kind"))
    if all(cells) or all(rates):
        return table
    wanted, filled = "rate" if name == "cost" and "rate" in table.positions else name, list(cells)
    parts = f"the {wanted} is missing. Give a number, or use ", Remedy(f"default-{name}"), "."
    for at, cell in enumerate(cells):
        if not cell.strip() and not rates[at].strip() and kinds[at] != KINDS[STAFF]:
            sheet.reading.findings.faults.append(table.fault(at, wanted, "missing-value", *parts))
            filled[at] = "0"
    return replace(table, columns=table.columns | {name: filled})
