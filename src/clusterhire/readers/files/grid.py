"""A grid: the cells of one file or sheet as text, before anything is known of their meaning."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePath

from clusterhire.errors import InputError
from clusterhire.messages import Message, Part

MOST_BYTES = 1024 * 2**20
MOST_WORKBOOK_BYTES = 500 * 2**20  # unpacked
MOST_SHEET_CELLS = 50_000_000
MOST_COLUMNS = 16_384  # a spreadsheet's; only a text file whose rows are all that long may have more
LONGEST_CELL = 1_000_000


class Exact(str):
    """A number that a workbook stored as a number, so that no convention for separators applies."""


class Unusable(str):
    """Stands for a cell with no usable value, and says why."""


@dataclass(eq=False)
class Grid:
    """The rows of one file or sheet."""

    source: str
    name: str  # of the file without its extension, or of the sheet
    rows: Sequence[list[str]]
    separator: str = ""  # none in a workbook
    banners: set[int] = field(default_factory=set)  # rows that are one cell, merged across the sheet
    warnings: list[Message] = field(default_factory=list)
    counts_from_1904: bool = False
    is_turned: bool = False  # its rows are the sheet's columns
    hidden_rows: set[int] = field(default_factory=set)
    unmended: Sequence[list[str]] | None = None  # the file's own rows, if the user has edited them or added more

    @property
    def short_name(self) -> str:
        """Without its folder, or for a sheet without its workbook, whose name may change from month to month."""
        return f"#{self.name}" if self.source.endswith(f"#{self.name}") else PurePath(self.source).name

    def without(self, columns: Collection[int]) -> "Grid":
        """With these columns blank, so that the others keep their letters."""

        def blanked(rows: Sequence[list[str]]) -> list[list[str]]:
            return [["" if at in columns else cell for at, cell in enumerate(row)] for row in rows]

        if not columns:
            return self
        return replace(self, rows=blanked(self.rows), unmended=self.unmended and blanked(self.unmended))


def refuse(source: str, code: str, *parts: Part, row: int | None = None) -> InputError:
    return InputError(Message(code, *parts, source=source, row=row))


def column_letter(at: int) -> str:
    return column_letter(at // 26 - 1) + chr(65 + at % 26) if at >= 0 else ""
