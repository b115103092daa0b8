"""The row of a file that each of a calendar's bookings came from."""

from dataclasses import replace

import numpy as np

from clusterhire.messages import Cell
from clusterhire.model.input.assemble_calendar import DatedTables
from clusterhire.model.input.dated_columns import DatedColumns
from clusterhire.model.input.spans import bookings_in, references
from clusterhire.model.input.table import Findings
from clusterhire.model.names import Directory


def booking_origins(dated: DatedTables, people: Directory) -> list[Cell]:
    """In the calendar's order, which is by person, dates and load."""
    table, findings = dated.table("bookings"), Findings()
    # With a person of its own for each row, the spans stay in the order of the rows.
    numbers = [f"row {at}" for at in range(len(table.rows))]
    numbered = replace(table, columns=table.columns | {"person": numbers})
    spans = bookings_in(
        numbered, Directory(numbers, "expert"), DatedColumns(dated.tables.values(), dated.settings, findings)
    )
    order = np.lexsort((*spans[:0:-1], references(table, "person", people, findings)))
    return [table.cell(at, "person") for at in order.tolist()]
