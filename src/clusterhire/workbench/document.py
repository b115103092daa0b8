"""What a workspace holds. Files and plans are large, so they are stored beside it and named here by their digests."""

from datetime import date
from typing import Annotated, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, StringConstraints

from clusterhire.analysis.offers import Choice
from clusterhire.model.api import Plan

FORMAT = 2

Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=120)]
Digest = Annotated[str, StringConstraints(pattern="^[0-9a-f]{64}$")]
Day = Annotated[str, AfterValidator(lambda text: date.fromisoformat(text).isoformat())]
Column = Annotated[int, Field(ge=0, lt=16_384)]
Use = Literal["experts", "projects", "collaborations", "history", "roles", "bookings", "leave", "rules", "nothing"]
TaggedTable = Literal["experts", "projects"]
Closeness = Literal["none", "usual", "strong"]
SeriesKind = Literal["frontier", "sweep"]


class StrictModel(BaseModel):
    """A part of the document, or a change. It refuses keys that it does not know."""

    model_config = ConfigDict(extra="forbid")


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


class Terms(StrictModel):
    """What a scenario is solved under: its budget, its objective and its pins."""

    budget: str = ""  # as typed
    net: bool | None = None  # None stands for yes over dates, and otherwise no
    closeness: Closeness = "usual"
    hire: list[str] = []
    exclude: list[str] = []
    require: list[str] = []
    skip: list[str] = []
    start: dict[str, Day] = {}
    assign: list[tuple[str, str, str]] = []
    max_communication: float | None = None


class Outcome(StrictModel):
    """Plans, with all that they were made from, so that they can be shown whatever has changed since."""

    sources: Sources
    edits: Edits
    terms: Terms
    plans: Annotated[dict[Choice, Digest], Field(min_length=1)]
    choice: Choice
    profit_before: float | None = None
    spend_before: float | None = None
    charges_before: float | None = None
    series: dict[SeriesKind, Digest] = {}

    def set_against(self, earlier: Plan) -> None:
        self.profit_before, self.spend_before, self.charges_before = earlier.profit, earlier.spend, earlier.charges

    @property
    def shown(self) -> Choice:
        """The choice, unless there is only the other plan."""
        return self.choice if self.choice in self.plans else next(iter(self.plans))

    @property
    def plan(self) -> str:
        return self.plans[self.shown]


class Scenario(StrictModel):
    """A what-if, with its own edits, terms and latest plans."""

    id: Annotated[str, StringConstraints(pattern=r"^\w{1,32}$")]
    name: Name
    edits: Edits = {}
    terms: Terms = Terms()
    outcome: Outcome | None = None


class Workspace(StrictModel):
    """One firm's saved work: its files, and the scenarios that share them."""

    name: Name
    origin: str = ""  # the SOURCE that `serve` made it from
    origin_files: list[str] = []  # those that came from there
    sources: Sources = Sources()
    scenarios: Annotated[list[Scenario], Field(min_length=1)] = [Scenario(id="base", name="Base")]

    def scenario(self, key: str) -> Scenario | None:
        return next((one for one in self.scenarios if one.id == key), None)

    def digests(self) -> set[str]:
        found = set(self.sources.files.values())
        for outcome in filter(None, (one.outcome for one in self.scenarios)):
            found |= {*outcome.sources.files.values(), *outcome.plans.values(), *outcome.series.values()}
        return found
