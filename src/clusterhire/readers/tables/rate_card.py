"""Takes the experts' costs from a rate card, by person or by a column such as Grade that both tables have."""

from collections.abc import Sequence

from clusterhire.errors import quoted
from clusterhire.model import values
from clusterhire.model.values import fold
from clusterhire.readers.cells.headers import plain_header
from clusterhire.readers.tables.entities import aliases, drop_totals, people_names
from clusterhire.readers.tables.number_columns import numbers
from clusterhire.readers.tables.sheet import Sheet


def costs_from(card: Sheet, experts: Sheet) -> Sequence[str] | None:
    """A cost for each row of `experts`, blank where the card has none; or None if the two cannot be joined."""
    drop_totals(card, "cost")
    theirs, ours = people_names(card), people_names(experts)
    keys: Sequence[str]
    if theirs and ours:
        other_names = aliases(experts)
        keys, wanted, key_column = [other_names.get(fold(name), name) for name in theirs[0]], ours[0], theirs[1]
    else:
        headers = [plain_header(header) for header in experts.headers]
        shared = [
            at for at in range(len(card.headers)) if card.headers[at] and plain_header(card.headers[at]) in headers
        ]
        if len(shared) != 1:
            return None
        key_column = shared[0]
        keys, wanted = (
            card.use(key_column, "key"),
            experts.use(headers.index(plain_header(card.headers[key_column])), "cost"),
        )
    column = card.column_of("cost")
    assert column is not None  # that is what makes it a rate card
    costs: dict[str, str] = {}
    for at, (key, cost) in enumerate(zip(keys, numbers(card, column, money=True), strict=True)):
        try:
            values.cents(cost if cost.strip() else 0)
        except ValueError as error:
            card.fault(at, column, f"For {key}, {error}")
            cost = "0"
        if costs.setdefault(fold(key), cost) != cost:
            card.fault(at, key_column, f"{quoted(key)} has two different costs. Keep one.")
    experts.reading.findings.notes.append(card.summary(f"{len(costs):,} rates"))
    return [costs.get(fold(key), "") if key.strip() else "" for key in wanted]
