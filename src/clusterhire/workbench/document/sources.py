"""The user's files, how they are read, and edits to tables."""

from typing import Annotated, Literal

from pydantic import Field, StringConstraints

from clusterhire.workbench.document.base import Digest, Name, StrictModel

Column = Annotated[int, Field(ge=0, lt=16_384)]
Use = Literal["experts", "projects", "collaborations", "history", "roles", "bookings", "leave", "rules", "nothing"]
TaggedTable = Literal["experts", "projects"]


class CellEdit(StrictModel):
    """One cell's text, before and after it was typed over."""

    column: Column
    header: str  # by which the column is found again if it moves
    was: str
    now: str


class RowEdit(StrictModel):
    """The changes to one row: it is added, deleted, or has cells typed over."""

    key: list[str] | None  # the words by which the row is found again; None for an added row
    nth: Annotated[int, Field(ge=0)] = 0  # among rows with that key
    cells: list[CellEdit] = []
    deleted: bool = False

    @property
    def changes_nothing(self) -> bool:
        return self.key is not None and not self.cells and not self.deleted


Edits = dict[str, list[RowEdit]]  # by sheet, or by kind of table


class ReadOptions(StrictModel):
    """Those of `read`, and the currency. With no `calendar`, it is on if the tables have dates."""

    calendar: bool | None = None
    currency: Annotated[str, StringConstraints(max_length=12)] | None = None
    columns: dict[str, str] = {}
    default_cost: str | float | None = None
    default_profit: str | float | None = None
    default_capacity: str | int | None = None
    levels: list[str] = []
    where: list[str] = []
    expected: bool = False
    keep_all_rows: bool = False
    encoding: str | None = None
    decimal: str | None = None
    workweek: str | None = None
    hours_per_day: str | float | None = None
    dates: str | None = None
    grid_unit: str | None = None
    first_day: str | None = None
    last_day: str | None = None


class Sources(StrictModel):
    """The user's files and how they are read, which all scenarios share."""

    files: dict[str, Digest] = {}
    uses: dict[str, Use] = {}  # by sheet
    ignored: dict[str, list[str]] = {}  # headers, by sheet
    options: ReadOptions = ReadOptions()
    mends: Edits = {}
    added_columns: dict[TaggedTable, list[Name]] = {}  # for tags, beside those of the files
    stored_before_rules: list[str] = []  # files, by `short_digest`: see `migration`


def short_digest(digest: str) -> str:
    """It tells a file, but does not keep it in the store as a whole digest would."""
    return digest[:16]
