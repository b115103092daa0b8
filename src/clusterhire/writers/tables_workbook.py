"""Tables as a workbook that can be read again: one sheet each, and nothing else."""

import io
import re
from collections.abc import Iterable, Sequence
from datetime import date
from functools import cache
from typing import NamedTuple

from clusterhire.errors import InputError
from clusterhire.messages import Message
from clusterhire.writers.worksheets import LONGEST_TEXT, sheet_name

_MOST_ROWS = 2**20


class Figure(NamedTuple):
    """A number, with what its format is to say of it."""

    value: float
    currency: str = ""
    per: str = ""  # a unit of time
    is_share: bool = False

    @property
    def number_format(self) -> str:
        if self.is_share:
            return "0%" if round(self.value, 2) == self.value else "0.0###%"
        sign = re.sub(r'^\[\$|[\[\]";-]', "", self.currency)  # these would end the format's brackets
        if not (sign or self.per):
            return "General"
        digits = "#,##0" if self.value.is_integer() else "#,##0.00######"
        amount = f"[${sign}]{digits}" if len(sign) == 1 else f"{digits} [${sign}]" if sign else digits
        return f'{amount}" per {self.per}"' if self.per else amount


WorkbookCell = str | date | Figure


def as_tables_workbook(tables: Iterable[tuple[str, Sequence[Sequence[WorkbookCell]]]]) -> bytes:
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        heading, shown_as = book.add_format({"bold": True}), cache(lambda code: book.add_format({"num_format": code}))
        for title, rows in tables:
            if len(rows) > _MOST_ROWS or any(len(str(cell)) > LONGEST_TEXT for row in rows for cell in row):
                raise InputError(
                    Message(
                        "table-too-large",
                        f"{title} has more rows, or a longer cell, than a workbook can hold. Export the workspace.",
                    )
                )
            sheet = book.add_worksheet(sheet_name(book, title))
            sheet.freeze_panes(1, 0)
            for at, row in enumerate(rows):
                for column, cell in enumerate(row):
                    if isinstance(cell, Figure):
                        sheet.write_number(at, column, cell.value, shown_as(cell.number_format))
                    elif isinstance(cell, date):
                        sheet.write_datetime(at, column, cell, shown_as("yyyy-mm-dd"))
                    elif cell:  # never `write`, which would take "=1+1" for a formula
                        sheet.write_string(at, column, cell, None if at else heading)
            sheet.autofit()
    return content.getvalue()
