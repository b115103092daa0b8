"""What each project earns: its amount, perhaps less its cost or times its margin."""

from collections.abc import Collection, Sequence
from decimal import Decimal

from clusterhire.errors import message_of, quoted
from clusterhire.messages import Remedy
from clusterhire.model import values
from clusterhire.readers.cells import contents
from clusterhire.readers.cells.headers import LIKELY, ranks_of
from clusterhire.readers.cells.vocabulary import english, mentions, plain_header, words
from clusterhire.readers.tables.sheets.number_columns import numbers
from clusterhire.readers.tables.sheets.sheet import Sheet
from clusterhire.words import listing

WEIGHED = frozenset({"expected", "weighted"})
_AFTER_COSTS = frozenset({"profit", "margin", "contribution"})
_LEAST_REVENUE_PER_POINT = 50  # a Margin column that is so much smaller than the revenue is in percent


def amounts(sheet: Sheet) -> tuple[Sequence[str], int] | None:
    """The profits and their column. A note or a warning says which of several figures they are."""
    if not sheet.header.is_tidy and not sheet.choice_for("profit"):
        _prefer_plain_amount(sheet)
    if (column := sheet.column_of("profit")) is None:
        return None
    cells, header = numbers(sheet, column, money=True), quoted(sheet.title(column))
    _warn_of_nothing_earned(sheet, cells, column)
    chosen = [name for name in ("margin", "expenses") if sheet.choice_for(name) and name in sheet.fields]
    if chosen and (other := sheet.column_of(chosen[0])) is not None:
        sheet.note(
            "profit-derived",
            f"the profit is {header} {'times' if chosen[0] == 'margin' else 'less'} {quoted(sheet.title(other))}.",
            column=column,
        )
        return (
            weighed(cells, shares(sheet, other, "margin")) if chosen[0] == "margin" else _less(sheet, cells, other)
        ), column
    rest = {name: sheet.title(sheet.fields[name][0]) for name in ("margin", "expenses") if name in sheet.fields}
    if mentions(sheet.title(column), _AFTER_COSTS):
        if others := _other_amounts(sheet, column):
            sheet.note(
                "profit-chosen", f"{header} is the profit, and not {quoted(sheet.title(others[0]))}.", column=column
            )
    elif rest:
        first, *further = (quoted(f"{name}={title}") for name, title in rest.items())
        remedy, ignored = Remedy("column", first, alternatives=tuple(further)), sheet.fields[next(iter(rest))][0]
        unused = " and ".join(map(quoted, rest.values()))
        sheet.warn(
            "costs-ignored",
            f"{header} became the profit, without regard to {unused}. To allow for that, use ",
            remedy,
            ".",
            column=ignored,
        )
    elif "revenue" in sheet.in_english[column]:
        sheet.note(
            "revenue-as-profit",
            f"{header} is taken as profit. Pay comes out of it only with ",
            Remedy("net"),
            ".",
            column=column,
        )
    return cells, column


def _warn_of_nothing_earned(sheet: Sheet, cells: Sequence[str], column: int) -> None:
    """Work that is billed by time often has a contract value of 0."""
    zeros = (
        {cell for cell in set(cells) if cell.strip() and not cell.strip("0. ")} if not sheet.header.is_tidy else set()
    )
    rows = [at for at, cell in enumerate(cells) if cell in zeros] if zeros else []
    by_time = (mentions(sheet.columns[one][at], words("by_time")) for at in rows for one in sheet.unread())
    if rows and sheet.names and (2 * len(rows) >= len(cells) or any(by_time)):
        names = listing(list(dict.fromkeys(sheet.names[at] for at in rows)), 4)
        text = f"with an amount of 0, these earn nothing: {names}. If they are billed by time, give their amounts, "
        sheet.warn(
            "earns-nothing", text, "or clear the 0 and give billing rates for their roles.", at=rows[0], column=column
        )


def _other_amounts(sheet: Sheet, column: int) -> list[int]:
    """The best first."""
    ranks = {
        at: ranks_of(sheet.headers[at], "projects", False).get("profit", LIKELY)
        for at in sheet.unread()
        if at != column
    }
    found = [
        at
        for at in ranks
        if ranks[at] < LIKELY and contents.share(contents.sample(sheet.columns[at]), contents.is_money) > 0.5
    ]
    return sorted(found, key=ranks.__getitem__)


def _prefer_plain_amount(sheet: Sheet) -> None:
    """A CRM derives figures from its Amount, and a Margin of 0.3 or 30 beside a revenue is a share of it."""
    columns = sheet.fields.get("profit", [])
    plain = [
        at
        for at in (*columns, *(_other_amounts(sheet, columns[0]) if columns else ()))
        if not mentions(sheet.headers[at], WEIGHED)
    ]
    if "probability" in sheet.fields and plain and plain[: len(columns)] != columns:
        sheet.fields["profit"] = columns = [at for at in columns if at in plain] or plain[:1]
    amounts = (
        [at for at in _other_amounts(sheet, columns[0]) if english(plain_header(sheet.headers[at])) == "amount"]
        if columns
        else []
    )
    is_derived = all(
        mentions(sheet.headers[at], words("derived")) and not mentions(sheet.headers[at], _AFTER_COSTS)
        for at in columns
    )
    if (
        len(amounts) == 1
        and is_derived
        and not sheet.reading.earlier_columns.get("projects.profit")
        and sheet.reading.infers
    ):
        text = (
            f"{quoted(sheet.title(amounts[0]))} is the profit, "
            f"since {quoted(sheet.title(columns[0]))} seems to be derived. If not, use "
        )
        sheet.note("profit-chosen", text, sheet.choosing("profit", columns[0]), ".", column=amounts[0])
        sheet.fields["profit"] = columns = amounts
    if len(columns) == 1 and "margin" in sheet.in_english[columns[0]] and (others := _other_amounts(sheet, columns[0])):
        margin, revenue = (
            max((contents.number_in(cell) or 0 for cell in sheet.columns[at]), default=0)
            for at in (columns[0], others[0])
        )
        if margin <= 100 and revenue > _LEAST_REVENUE_PER_POINT * margin:
            sheet.give(columns[0], "margin")
            sheet.give(others[0], "profit")


def _less(sheet: Sheet, cells: Sequence[str], column: int) -> list[str]:
    found = list(cells)
    for at, cost in enumerate(numbers(sheet, column, money=True)):
        try:
            spent = values.exact_number(cost if cost.strip() else 0)
        except ValueError as error:
            sheet.add_fault(at, column, message_of(error).prefixed("The cost: "))
            continue
        if (earned := _number(cells[at])) is not None:
            found[at] = f"{max(earned - spent, Decimal(0)):f}"
            if spent > earned:
                sheet.warn(
                    "loss-making",
                    f"row {sheet.rows[at]} costs more than it earns, so its profit is 0.",
                    at=at,
                    column=column,
                )
    return found


def _number(cell: str) -> Decimal | None:
    """None for a cell that the model will refuse."""
    try:
        return values.exact_number(cell)
    except ValueError:
        return None


def weighed(cells: Sequence[str], weights: Sequence[Decimal]) -> list[str]:
    products = (
        None if (number := _number(cell)) is None else number * weight
        for cell, weight in zip(cells, weights, strict=True)
    )
    return [
        cell if product is None else f"{values.money(values.cents(product))}"
        for cell, product in zip(cells, products, strict=True)
    ]


def shares(sheet: Sheet, column: int, what: str) -> list[Decimal]:
    found = shares_by_name(sheet, column, what)
    return [found.get(name, Decimal(0)) for name in sheet.names]


def shares_by_name(
    sheet: Sheet, column: int, what: str, certain: Collection[str] = (), may_be_blank: bool = False
) -> dict[str, Decimal]:
    """From 0 to 1. Plain numbers are percentages if any is over 1. A row that continues another takes its share.

    It is 1 for the names that are `certain`, whatever their cells say.
    """
    cells = [cell.strip() for cell in sheet.columns[column]]
    plain = [_number(cell.removesuffix("%").strip().replace(",", ".")) for cell in cells]
    in_percent = any(
        number is not None and number > 1 and not cell.endswith("%") for cell, number in zip(cells, plain, strict=True)
    )
    by_name: dict[str, Decimal] = {}
    for at, (cell, number) in enumerate(zip(cells, plain, strict=True)):
        share = None if number is None else number / (100 if in_percent or cell.endswith("%") else 1)
        if sheet.names[at].strip() in certain:
            by_name[sheet.names[at]] = Decimal(1)
        elif share is not None and share <= 1:
            by_name.setdefault(sheet.names[at], share)
        elif cell or not (may_be_blank or sheet.names[at] in by_name):
            shown = f"{quoted(cell)} is not a {what}" if cell else f"The {what} is missing"
            sheet.fault(at, column, "bad-percentage", f"{shown}. Give one from 0% to 100%.")
    return by_name
