"""Each project's probability, from its own column or from its stage, and the cost of bidding for it."""

from collections.abc import Callable, Collection
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from clusterhire.errors import quoted
from clusterhire.messages import Message, Remedy
from clusterhire.model.input.table import Findings, Table
from clusterhire.model.values import fold
from clusterhire.readers.cells import contents
from clusterhire.readers.cells.vocabulary import mentions, says
from clusterhire.readers.files.grid import Grid
from clusterhire.readers.tables.money.profits import WEIGHED, shares_by_name
from clusterhire.readers.tables.rows.roster import Roster
from clusterhire.readers.tables.sheets.number_columns import numbers
from clusterhire.readers.tables.sheets.sheet import Sheet
from clusterhire.words import listing

_MOST_ROWS_OF_STAGES = 40


class _Stages(NamedTuple):
    """A table that gives each stage a probability."""

    sheet: Sheet
    column: int  # of its stages
    in_projects: dict[Sheet, int]


class BidColumns:
    """Without `expected` only a forecast needs these, so what is wrong with them is kept in `doubts` until then."""

    def __init__(self, work: Roster, take: Callable[[Callable[[Grid], bool]], Grid | None]) -> None:
        """`take` gives the first unused grid that passes a test."""
        self.reading, self.doubts = work.sheets[0].reading, Findings()
        self.weights: dict[str, Decimal] = {}  # by name, and only with `expected`
        self.sheets: list[Sheet] = []  # that of the stages, if there is one
        self._stages, self._by_stage = None, dict[str, Decimal]()
        is_wanted = self.reading.expected or (self.reading.calendar and self.reading.infers)
        grid = take(lambda one: _stages_in(work, one) is not None) if is_wanted else None
        if grid and (stages := _stages_in(work, grid)):
            self._stages, sheet = stages, stages.sheet
            sheet.names = [fold(cell) for cell in sheet.columns[stages.column]]
            self._by_stage = shares_by_name(sheet, sheet.fields["probability"][0], "probability", may_be_blank=True)
            self._keep(sheet)
            used = {stages.column: "stage", sheet.fields["probability"][0]: "probability"}
            self.sheets.append(replace(sheet, kind="codes", used=used, names=()))
            text = f"it gives a probability for each of {listing(list(sheet.columns[stages.column]), 6)}."
            self.reading.findings.notes.append(Message("stages-read", text, source=grid.source))

    def add_to(self, table: Table, sheet: Sheet) -> None:
        """Over dates, the table gets the tidy columns."""
        rows = zip(table.columns["name"], table.columns.get("status", ()), strict=False)
        signed, names = {name.strip() for name, status in rows if status == "signed"}, table.columns["name"]
        column = self._stages.in_projects.get(sheet) if self._stages else None
        has_any = column is not None or "probability" in sheet.fields
        self._tell(sheet, has_any, bool(signed))
        if not (self.reading.expected or self.reading.calendar):
            return
        trial = sheet if self.reading.expected else sheet.copy_on_trial()
        if has_any:
            found = self._probabilities(trial, column, signed)
            self.weights |= {
                name.strip(): found.get(name.strip(), Decimal(1)) for name in names if self.reading.expected
            }
            if self.reading.calendar:
                table.columns["probability"] = [f"{found.get(name.strip(), '')}" for name in names]
        elif set(map(str.strip, names)) - signed:
            text = "no column gives a probability, so every bid counts as sure to be won. If one does, name it with "
            trial.warn("probability-missing", text, Remedy("column", "projects.probability=HEADER"), ".")
        if self.reading.calendar and "bid_cost" in sheet.fields:
            self._add_costs(table, sheet)
        if trial is not sheet:
            self._keep(trial)
            sheet.used |= {at: name for at, name in trial.used.items() if name == "probability"}

    def _keep(self, trial: Sheet) -> None:
        found, kept = trial.reading.findings, self.reading.findings if self.reading.expected else self.doubts
        kept.faults += found.faults
        kept.warnings += found.warnings

    def _probabilities(self, sheet: Sheet, stage: int | None, signed: Collection[str]) -> dict[str, Decimal]:
        column, may_be_blank = sheet.column_of("probability"), bool(self.reading.calendar) or stage is not None
        own = {} if column is None else shares_by_name(sheet, column, "probability", signed, may_be_blank)
        found = {name.strip(): share for name, share in own.items()} | dict.fromkeys(signed, Decimal(1))
        for at, name in enumerate(map(str.strip, sheet.names) if stage is not None else ()):
            if name in found or not (cell := sheet.columns[stage or 0][at]).strip():
                continue
            if fold(cell) in self._by_stage:
                found[name] = self._by_stage[fold(cell)]
            else:
                text = f"The stage {quoted(cell)} has no probability. Add it to the table of stages."
                sheet.fault(at, stage, "unknown-stage", text)
        blank = list(dict.fromkeys(name for name in map(str.strip, sheet.names) if name not in found))
        if blank and may_be_blank and not sheet.reading.findings.faults:
            text = f"with no probability, these count as sure to be won: {listing(blank, 4)}. If they are, give 100%."
            sheet.warn("probability-missing", text, column=column)
        for at in sheet.fields.get("profit", ()):
            if mentions(sheet.headers[at], WEIGHED):
                text = f"{quoted(sheet.headers[at])} may be weighed already. If it is, "
                fix = Remedy("expected", off=True) if self.reading.expected else "give the whole amounts"
                sheet.warn("weighed-twice", text, fix, ".", column=at)
        return found

    def _add_costs(self, table: Table, sheet: Sheet) -> None:
        trial = sheet.copy_on_trial()
        if (column := trial.column_of("bid_cost")) is not None:
            cells = zip(sheet.names, numbers(trial, column, money=True), strict=True)
            costs = {name.strip(): cell for name, cell in cells if cell.strip() and not says(cell, "nothing")}
            table.columns["bid_cost"] = [costs.get(name.strip(), "") for name in table.columns["name"]]
            sheet.used[column] = "bid_cost"
        self.doubts.faults += trial.reading.findings.faults
        self.doubts.warnings += trial.reading.findings.warnings

    def _tell(self, sheet: Sheet, has_any: bool, has_signed: bool) -> None:
        column = sheet.fields.get("probability", [None])[0]
        source = "its stage" if column is None else quoted(sheet.title(column))
        forecast = " To decide on hires and bids before the deals are known, run clusterhire forecast."
        if has_any and self.reading.expected:
            text = f"each profit is an expected one, weighed by {source}."
            text += " Signed work counts in full." if has_signed else ""
            if self.reading.calendar:
                text += f" A plan still keeps people free for every bid that it takes, and ignores bid costs.{forecast}"
            sheet.note("profits-weighed", text, column=column)
        elif has_any:
            text = f"every profit counts in full. To weigh it by {source}, use "
            sheet.note("probability-unused", text, Remedy("expected"), f".{forecast if self.reading.calendar else ''}")
        elif self.reading.expected:
            more = ", or ", Remedy("expected", off=True)
            sheet.ask(["probability"], "No column gives the probability.", more=more)


def _stages_in(work: Roster, grid: Grid) -> _Stages | None:
    """It has probabilities, beside the words that fill a column of the projects."""
    if len(grid.rows) > _MOST_ROWS_OF_STAGES:
        return None
    sheet = Sheet.on_trial(grid, "projects", work.sheets[0].reading)
    for at, cells in enumerate(sheet.columns if "probability" in sheet.fields else ()):
        stages = {fold(cell) for cell in cells if contents.is_text(cell)}
        found = {main: column for main in work.sheets if (column := _column_of(main, stages)) is not None}
        if found and not any(map(work.find, stages)):
            return _Stages(sheet, at, found)
    return None


def _column_of(sheet: Sheet, stages: Collection[str]) -> int | None:
    for at, cells in enumerate(sheet.columns):
        filled = [fold(cell) for cell in contents.sample(cells)]
        if filled and 2 * sum(cell in stages for cell in filled) >= len(filled):
            return at
    return None
