"""Tables as a workbook that can be read again: one sheet each, and nothing else."""

import io
from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any

from clusterhire.errors import InputError
from clusterhire.messages import Message
from clusterhire.writers.worksheets import LONGEST_TEXT, sheet_name

_MOST_ROWS = 2**20


def as_tables_workbook(tables: Iterable[tuple[str, Sequence[Sequence[Any]]]]) -> bytes:
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        day, heading = book.add_format({"num_format": "yyyy-mm-dd"}), book.add_format({"bold": True})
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
                    if not isinstance(cell, str):
                        sheet.write(at, column, cell, day if isinstance(cell, date) else None)
                    elif cell:  # never `write`, which would take "=1+1" for a formula
                        sheet.write_string(at, column, cell, None if at else heading)
            sheet.autofit()
    return content.getvalue()
