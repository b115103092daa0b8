"""A project with no amount earns what its roles are billed at: rate × days × people."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import partial

import numpy as np

from clusterhire.arrays import frozen
from clusterhire.errors import BadValueError, message_of, quoted
from clusterhire.messages import Message, Part, Remedy
from clusterhire.model import values
from clusterhire.model.input.table import Table
from clusterhire.model.input.working_time import units_in
from clusterhire.model.problem import Data
from clusterhire.model.values import fold
from clusterhire.readers.tables.money.costs import rates_in
from clusterhire.readers.tables.sheets.reading import Reading
from clusterhire.readers.tables.sheets.sheet import Sheet

Work = tuple[str, Sequence[str], float | None]  # a project, what its role is called, and its days for all its people


@dataclass
class Billing:
    """The rates that clients pay, gathered from rate cards and roles."""

    reading: Reading
    rates: dict[tuple[str, str], float] = field(default_factory=dict)  # cents a day, by project ("" for any) and role

    def learn_card(self, card: Sheet, titles: int) -> None:
        """A card's only rate is for billing if no expert's cost came from it."""
        spare = [at for name in ("rate", "cost") for at in card.fields.get(name, ()) if at not in card.used]
        if "bill" not in card.fields and len(spare) == 1 and "cost" not in card.in_english[spare[0]]:
            card.give(spare[0], "bill", likely=True)
        self._learn(card, (("", title, at) for at, title in enumerate(card.use(titles, "title"))))

    def learn_roles(self, sheet: Sheet, table: Table) -> None:
        rows = zip(table.columns["project"], _role_names(table), table.columns["row"], strict=True)
        self._learn(sheet, ((project, names[0], at) for project, names, at in rows if names))

    def _learn(self, sheet: Sheet, rows: Iterable[tuple[str, str, int]]) -> None:
        if (column := sheet.column_of("bill")) is None:
            return
        cells, time = rates_in(sheet, column), self.reading.working_time
        for project, role, at in (row for row in rows if cells[row[2]].strip()):
            try:
                rate = time.rate(cells[at], "day")[0]
                if self.rates.setdefault((project, fold(role)), rate) != rate:
                    raise BadValueError("two-billing-rates", f"{quoted(role)} has two billing rates. Keep one.")
            except ValueError as error:
                sheet.add_fault(at, column, message_of(error))

    def work_in(self, tables: Iterable[Table]) -> Iterator[Work]:
        for table in tables:
            unit = next(iter(units_in(table.header("days"))), "day")
            effort = partial(self.reading.working_time.effort, bare_unit=unit)
            days = table.parsed("days", effort, None, self.reading.findings)
            for project, names, own, heads in zip(
                table.columns["project"], _role_names(table), days, table.columns["headcount"], strict=True
            ):
                yield project, names, None if own is None else own * heads

    def revenues(self, work: Iterable[Work], unpriced: Mapping[str, tuple[Table, int]]) -> dict[str, Decimal]:
        """For the projects that have no amount. One that cannot be priced in full is a fault."""
        cents: dict[str, float] = defaultdict(float)
        default = Remedy("default-profit")
        for project, names, days in (one for one in work if one[0] in unpriced):
            keys = [(scope, fold(name)) for scope in (project, "") for name in names]
            rate = next((self.rates[key] for key in keys if key in self.rates), None)
            if rate is None or days is None:
                lack: list[Part] = ["billing rate"] if rate is None else ["days, or dates with ", Remedy("calendar")]
                parts = f"there is no amount, and {quoted(names[0])} has no ", *lack, ". Add one, or use ", default, "."
                table, at = unpriced[project]
                self.reading.findings.faults.append(table.fault(at, "profit", "unpriced-role", *parts))
            cents[project] += (rate or 0) * (days or 0)
        for project, (table, at) in unpriced.items():
            if project not in cents:
                message = "there is no amount, and no role to bill. Give a number, or use "
                self.reading.findings.faults.append(table.fault(at, "profit", "nothing-to-bill", message, default, "."))
        text = f"{len(cents):,} of the projects earn their roles' days at the billing rates. That is revenue, so use "
        self.reading.findings.notes.append(Message("billed-revenue", text, Remedy("net"), "."))
        return {project: Decimal(round(total)) / 100 for project, total in cents.items()}


def _role_names(table: Table) -> list[list[str]]:
    roles = table.columns.get("role", [""] * len(table.rows))
    return [
        [name for name in (role.strip(), *(one.label for one in skills)) if name]
        for role, skills in zip(roles, table.columns["skills"], strict=True)
    ]


def work_over_dates(data: Data) -> Iterator[Work]:
    """A role that floats is billed for the days that were asked for, though it lasts a whole number of them."""
    roles = data.dated.roles
    effort = np.where(roles.floats, roles.floating_days, data.dated.effort)
    for at, days in enumerate((effort * roles.headcount).tolist()):
        names = [roles.names[at], *(skill.label for skill in data.skills_of_role(at))]
        yield data.projects.names[roles.project[at]], names, days


def with_profits(data: Data, profits: Mapping[str, Decimal]) -> Data:
    cents = np.array(data.projects.profit)
    for name, amount in profits.items():
        cents[data.projects.directory.index(name)] = values.cents(amount)
    return replace(data, projects=replace(data.projects, profit=frozen(cents)))
