"""What each expert costs: from their own row, or from a rate card that is joined to it."""

import re
from collections.abc import Sequence

from clusterhire.errors import message_of, quoted
from clusterhire.messages import Remedy
from clusterhire.model import values
from clusterhire.model.input.working_time import WorkingTime, units_in
from clusterhire.readers.cells.numbers import written_number
from clusterhire.readers.tables.rows.joins import Joined
from clusterhire.readers.tables.sheets.number_columns import numbers
from clusterhire.readers.tables.sheets.sheet import Columns, Sheet
from clusterhire.readers.tables.sheets.unread import Column, unread_columns

PAY = ("cost", "rate")
_LEAST_YEARLY_SALARY = 15_000


def settle_pay_columns(sheet: Sheet, is_card: bool = False, is_salaried: bool = False) -> None:
    """Over dates, a cost for a unit of time is a rate. Beside such a cost, a plain rate is what the client pays."""
    if len(sheet.fields.get("cost", ())) != 1 or sheet.header.is_tidy:
        return
    if key := sheet.choice_of("cost", column := sheet.fields["cost"][0]):
        if sheet.reading.calendar and units_in(sheet.in_english[column]) and not sheet.choice_for("rate"):
            sheet.reading.used_columns.add(key)
            sheet.note(
                "cost-as-rate",
                f"{quoted(sheet.title(column))} is for a unit of time, so it is the rate.",
                column=column,
            )
            sheet.give(column, "rate")
        return
    if is_card and "bill" not in sheet.fields:
        rates = [
            *sheet.fields.get("rate", ()),
            *(at for at in sheet.unread() if "rate" in sheet.in_english[at].split()),
        ]
        if len(rates) == 1 and "cost" not in sheet.in_english[rates[0]] and "cost" in sheet.in_english[column]:
            sheet.give(rates[0], "bill")
            sheet.fields.update({"rate": sheet.fields.pop("cost")} if sheet.reading.calendar else {})
    if not sheet.reading.calendar or "cost" not in sheet.fields:
        return
    header, written = sheet.in_english[column], map(written_number, set(sheet.columns[column]))
    beside = (cell for at in sheet.fields.get("unit", ()) for cell in set(sheet.columns[at]))
    has_unit = units_in(header) or any(number and number.unit for number in written)
    is_rate = has_unit or ("rate" not in sheet.fields and ("rate" in header.split() or any(map(units_in, beside))))
    if is_rate or (is_salaried and _is_a_yearly_salary(sheet, column)):
        _as_rate(sheet, column)
    elif re.search("salary|wage|pay", header):
        shown = sheet.headers[column]
        text = (
            f"{quoted(shown)} is paid once, in full. If it is a rate, add its unit, as in {shown} per year. "
            "If not, use "
        )
        sheet.warn("salary-paid-once", text, sheet.choosing("cost", column), ".", column=column)


def _is_a_yearly_salary(sheet: Sheet, column: int) -> bool:
    amounts = Column(sheet, column).numbers
    return "salary" in sheet.in_english[column].split() and min(amounts, default=0) >= _LEAST_YEARLY_SALARY


def _as_rate(sheet: Sheet, column: int) -> None:
    """The cost column gives pay. A rate beside it stands if it is pay too, as a Daily cost is, or was chosen."""
    del sheet.fields["cost"]
    rates = sheet.fields.get("rate", [])
    is_replayed = any(sheet.headers[at] in sheet.reading.earlier_columns.get("experts.rate", ()) for at in rates)
    if is_replayed or any(sheet.choice_of("rate", at) or _is_pay_for_less_time(sheet, at, column) for at in rates):
        return
    sheet.fields["rate"] = [column]
    if len(rates) == 1 and "bill" not in sheet.fields and not re.search("cost|pay|salary", sheet.in_english[rates[0]]):
        sheet.fields["bill"] = rates
        text = (
            f"beside {quoted(sheet.title(column))}, {quoted(sheet.title(rates[0]))} is what clients pay. "
            "If it is your cost, use "
        )
        sheet.note("rate-is-billed", text, sheet.choosing("rate", rates[0]), ".", column=rates[0])
    fees = [one for one in unread_columns(sheet) if "cost" in one.named and one.hints_at("cost") and one.has_money]
    if len(fees) == 1 and sheet.reading.infers and not units_in(fees[0].header):
        sheet.give(fees[0].at, "cost")


def _is_pay_for_less_time(sheet: Sheet, rate: int, cost: int) -> bool:
    """A year's total may be for fewer days than a whole year has."""
    units = [next(iter(units_in(sheet.in_english[at])), "day") for at in (rate, cost)]
    shorter, longer = map(sheet.reading.working_time.days_in, units)
    return bool(re.search("cost|pay|wage", sheet.in_english[rate])) and shorter < longer


def rates_in(sheet: Sheet, column: int) -> list[str]:
    """Each with its unit, where the cell, the header or a column beside it gives one."""
    rates, beside = numbers(sheet, column, money=True, is_rate=True), sheet.column_of("unit")
    usual = units_in(sheet.in_english[column])
    if not usual and _is_a_yearly_salary(sheet, column):
        usual = ["year"]
        sheet.note("salary-by-the-year", f"by its size, {quoted(sheet.title(column))} is for a year.", column=column)
    units = [units_in(cell) or usual for cell in sheet.columns[beside]] if beside is not None else [usual] * len(rates)
    found = [
        f"{rate} per {per[0]}" if per and any(map(str.isdigit, rate)) and " per " not in rate else rate
        for rate, per in zip(rates, units, strict=True)
    ]
    if sheet.in_english[column] not in ("rate", "tjm") and any(rate.strip() and " per " not in rate for rate in found):
        header = sheet.title(column)
        sheet.warn(
            "rate-without-unit",
            f"{quoted(header)} was read as per day. If it is not, add its unit, as in {header} per hour.",
            column=column,
        )
    return found


def pay_columns(
    sheet: Sheet, cards: Sequence[Joined], staff: set[str], is_salaried: bool
) -> tuple[Columns, dict[str, int]]:
    """The cost and, over dates, the rate, with the columns that they are from. Cards fill in what is blank.

    The `staff` may do without either. `is_salaried` says that the sheet has staff or candidates.
    """
    settle_pay_columns(sheet, is_salaried=is_salaried)
    cards = [card for card in cards if card.rows[sheet] and card.sheet.fields.keys() & {*PAY, "bill"}]
    if any(card.sheet.fields.keys() & set(PAY) for card in cards) and "cost" in sheet.header.likely:
        sheet.fields.pop("cost", None)
    sources = sheet, *(card.sheet for card in cards)
    has_pay = any(one.fields.keys() & set(PAY) for one in sources)
    for source in () if staff and staff.issuperset(sheet.names) else sources:
        if not any(one.fields.keys() & set(PAY) for one in sources):
            _bill_as_cost(source)
    places = {name: at for name in PAY if (at := sheet.column_of(name)) is not None}
    columns: Columns = {name: _read(sheet, name, at) for name, at in places.items()}
    if "rate" in columns:
        columns["rate"] = _with_rates_of_the_unsalaried(sheet, columns["rate"], staff)
    blank = (
        [not any(cell.strip() for cell in row) for row in zip(*columns.values(), strict=True)]
        if cards and columns
        else [True] * len(sheet.rows) * bool(cards)
    )
    for card in cards if any(blank) else ():
        for name in PAY:
            if (at := card.sheet.column_of(name)) is not None:
                found, own = (
                    card.looked_up(sheet, _checked(card.sheet, name, at), name),
                    columns.get(name, [""] * len(blank)),
                )
                columns[name] = [
                    new if is_blank and not old.strip() else old
                    for new, old, is_blank in zip(found, own, blank, strict=True)
                ]
    if staff and not has_pay and "rate" in columns:  # what clients pay for them is no payroll
        columns["rate"] = [
            "" if name in staff else rate for name, rate in zip(sheet.names, columns["rate"], strict=True)
        ]
    if cards and columns and sheet.reading.default_cost is None:
        priced = {name for name, *row in zip(sheet.names, *columns.values(), strict=True) if any(map(str.strip, row))}
        for at in (at for at, name in enumerate(sheet.names) if name not in priced and name not in staff):
            fix = f"Add it to {cards[0].sheet.grid.source}, or use ", Remedy("default-cost"), "."
            problem = f"No table gives the cost of {quoted(sheet.names[at])}. "
            sheet.fault(at, places.get("rate", places.get("cost")), "missing-cost", problem, *fix)
            columns["cost"] = [cell or "0" for cell in columns.get("cost", [""] * len(blank))]
    return columns, places


def _with_rates_of_the_unsalaried(sheet: Sheet, rates: Sequence[str], staff: set[str]) -> Sequence[str]:
    """One table may have a salary for its staff, and only a day rate for its contractors."""
    others = [one.at for one in unread_columns(sheet) if not one.named.isdisjoint(PAY) and units_in(one.header)]
    others += [at for at in sheet.fields.get("bill", ()) if "rate" in Column(sheet, at).named]
    blank = [at for at, rate in enumerate(rates) if not rate.strip() and sheet.names[at] not in staff]
    if len(others) != 1 or not any(sheet.columns[others[0]][at].strip() for at in blank):
        return rates
    filled, theirs = list(rates), rates_in(sheet, others[0])
    for at in blank:
        filled[at] = theirs[at]
    sheet.use(others[0], "rate")
    text = (
        f"where {quoted(sheet.title(sheet.fields['rate'][0]))} is blank, {quoted(sheet.title(others[0]))} is the pay."
    )
    sheet.note("second-rate-read", text, column=others[0])
    return filled


def _bill_as_cost(sheet: Sheet) -> None:
    if "bill" in sheet.fields and (column := sheet.column_of("bill")) is not None:
        if sheet.choice_of("bill", column) and sheet.reading.default_cost is not None:
            return
        sheet.fields["rate" if sheet.reading.calendar else "cost"] = [column]
        sheet.warn(
            "billing-rate-as-cost",
            f"{quoted(sheet.title(column))} is what clients pay, but is all that could be the cost, so it is. ",
            "Confirm it with ",
            sheet.choosing("rate" if sheet.reading.calendar else "cost", column),
            ".",
            column=column,
        )


def _read(sheet: Sheet, name: str, column: int) -> Sequence[str]:
    return rates_in(sheet, column) if name == "rate" else numbers(sheet, column, money=True)


def _checked(card: Sheet, name: str, column: int) -> list[str]:
    """A bad amount is reported where it stands, and not in the row that it is looked up for."""
    found = list(_read(card, name, column))
    for at, cell in enumerate(found):
        try:
            WorkingTime(8, 5).rate(cell, "day") if name == "rate" else values.cents(cell if cell.strip() else 0)
        except ValueError as error:
            card.add_fault(at, column, message_of(error).capitalised())
            found[at] = "0"
    return found
