"""The user's files, how they are read, and edits to tables."""

from typing import Annotated, Literal

from pydantic import Field, StringConstraints

from clusterhire.workbench.document.base import Digest, Name, StrictModel

Column = Annotated[int, Field(ge=0, lt=16_384)]
Count = Annotated[int, Field(ge=0)]
Use = Literal["experts", "projects", "collaborations", "history", "roles", "bookings", "leave", "rules", "nothing"]
TaggedTable = Literal["experts", "projects"]


class Record(StrictModel):
    """A row as it was when it was edited, by which it is known again. Its cells are by their columns' labels."""

    version: str = ""  # of the table; for as long as that is the same, `row` says all
    row: Count = 0
    id: dict[str, str] = {}  # at most one cell, which no other row had
    key: dict[str, str] = {}
    rest: dict[str, str] = {}
    rare: list[str] = []  # the labels under which no other row had the same
    telling: list[str] = []  # the labels under which a row with this key must also agree, to be the same
    beside: list[str] = []  # digests of the keys of some other rows that had the same name
    namesakes: Count = 0  # the rows that had this key
    copies: Count = 0  # those of them that had the rest too
    nth: Count = 0  # among the copies


class CellEdit(StrictModel):
    """One cell's text, before and after it was typed over."""

    version: str = ""  # of the table; for as long as that is the same, `column` says all
    column: Column
    header: str
    field: str = ""  # what the column was read as
    among: list[str] = []  # the row's cells under that header, if several columns had it
    was: str
    now: str
    means: str = ""  # of a name that refers to a person or a project: its full name


class RowEdit(StrictModel):
    """The changes to one row: it is added, deleted, or has cells typed over."""

    kind: Literal["row", "header", "added"] = "row"
    record: Record
    cells: list[CellEdit] = []
    deleted: bool = False
    overrides: bool = False  # of an added row: it is typed over the one like it, while the files have one
    known_as: str | None = None  # of a person or a project: the name that what referred to it now has
    went_with: list[str] = []  # deleted people and projects that were typed in it, without which it is hidden

    @property
    def changes_nothing(self) -> bool:
        return self.kind != "added" and not self.cells and not self.deleted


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
    weeks: str | None = None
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
