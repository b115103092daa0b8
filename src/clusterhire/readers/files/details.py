"""What a sheet holds beside its plain values. Each kind of workbook finds it in its own way, and it is applied here."""

from dataclasses import dataclass, field

from clusterhire.readers.files.grid import LONGEST_CELL, MOST_SHEET_CELLS, Exact, Grid, Unusable, column_letter, refuse
from clusterhire.readers.files.number_formats import Meaning

ERROR, NO_RESULT = "an error value, such as #REF!", "a formula with no saved value"

Place = tuple[int, int]  # row and column, from 0


@dataclass
class Details:
    """What a workbook's sheet says beside its values, such as errors, number formats and merged cells."""

    source: str
    unusable: dict[Place, str] = field(default_factory=dict)
    meanings: dict[Place, Meaning] = field(default_factory=dict)
    merged: list[tuple[Place, Place]] = field(default_factory=list)  # the first and last cell of each
    hidden_rows: set[int] = field(default_factory=set)
    height: int = 0
    width: int = 0

    def reach(self, row: int, column: int) -> None:
        """Note a value's place, before any memory is spent on the cells above and left of it."""
        self.height, self.width = max(self.height, row + 1), max(self.width, column + 1)
        if self.height * self.width > MOST_SHEET_CELLS:
            far = f"{column_letter(self.width - 1)}{self.height}"
            raise refuse(
                self.source,
                "sheet-too-large",
                f"Values reach {far}, over the limit of {MOST_SHEET_CELLS:,} cells. Delete stray ones.",
            )

    def grid(self, name: str, rows: list[list[str]]) -> Grid:
        for number, row in enumerate(rows, 1):
            if max(map(len, row), default=0) > LONGEST_CELL:
                raise refuse(
                    self.source,
                    "cell-too-long",
                    f"A cell is over the limit of {LONGEST_CELL:,} characters. Split it.",
                    row=number,
                )
        for (at, column), reason in self.unusable.items():
            put(rows, (at, column), Unusable(reason))
        for (at, column), meaning in self.meanings.items():
            if at < len(rows) and column < len(rows[at]) and isinstance(rows[at][column], Exact):
                rows[at][column] = meaning.of(rows[at][column])
        grid = Grid(self.source, name, rows, hidden_rows=self.hidden_rows)
        for (top, left), (bottom, right) in self.merged:
            if top >= len(rows) or left >= len(rows[top]):
                continue
            if right > left and sum(map(bool, rows[top])) == 1:
                grid.banners.add(top)
                continue
            for row in rows[top : bottom + 1]:
                row[left : right + 1] = [rows[top][left]] * len(row[left : right + 1])
        return grid


def put(rows: list[list[str]], place: Place, cell: str) -> None:
    at, column = place
    rows.extend([] for _ in range(at + 1 - len(rows)))
    rows[at].extend([""] * (column + 1 - len(rows[at])))
    rows[at][column] = cell
