"""A scenario: its terms, and the plans that were made for it."""

from typing import Annotated, Literal

from pydantic import Field, StringConstraints

from clusterhire.analysis.offers import Choice
from clusterhire.model.api import Plan
from clusterhire.workbench.document.base import Day, Digest, Name, StrictModel
from clusterhire.workbench.document.sources import Edits, Sources

Closeness = Literal["none", "usual", "strong"]
SeriesKind = Literal["frontier", "sweep"]
Origin = Literal["frontier", "sweep", "quote"]  # where a plan can be taken from, with no new solve
Task = Literal["best", "fewest", "frontier", "sweep", "forecast"]  # what a scenario can be solved for
PartPin = tuple[str, str, str, Day, Day, float]  # a project, a role, a person, the first and last days, and the load
TASK_PINS = ("assign", "assign_part")  # each begins with a project, a role and a person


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
    shifts: dict[str, int] = {}  # for a start pinned beyond its tables' dates: the weeks from the project's own
    assign: list[tuple[str, str, str]] = []
    assign_part: list[PartPin] = []
    max_communication: float | None = None
    split: bool = False  # a new workspace turns it on; work that was saved without it keeps its plans
    split_cost: str = ""  # these three are as typed
    open_rate: str = ""
    cover_after: str = ""
    as_of: Day | None = None  # these three are set by rolling forward
    since: Digest | None = None  # the agreed plan that has the days before `as_of`
    renamed: list[str] = []  # answers on names that differ from that plan's, as `--renamed` takes them


class Basis(StrictModel):
    """All that a solve is given. Its plans, its charts and its failure hold only while the scenario still has it."""

    sources: Sources
    edits: Edits
    terms: Terms

    @staticmethod
    def of(sources: Sources, scenario: "Scenario") -> "Basis":
        return Basis(sources=sources, edits=scenario.edits, terms=scenario.terms)

    def matches(self, other: "Basis") -> bool:
        """A column that is added changes nothing until a cell of it is edited."""
        sources = other.sources.model_copy(update={"added_columns": self.sources.added_columns})
        return (self.sources, self.edits, self.terms) == (sources, other.edits, other.terms)


class Outcome(Basis):
    """Plans, with all that they were made from, so that they can be shown whatever has changed since."""

    plans: Annotated[dict[Choice, Digest], Field(min_length=1)]
    choice: Choice
    profit_before: float | None = None
    spend_before: float | None = None
    charges_before: float | None = None
    distance_price_before: float | None = None
    payroll_before: float = 0
    open_days_before: float = 0
    series: dict[SeriesKind, Digest] = {}
    taken_from: Origin | None = None  # None for the plans of a solve

    def set_against(self, earlier: Plan) -> None:
        self.profit_before, self.spend_before, self.charges_before = earlier.profit, earlier.spend, earlier.charges
        self.distance_price_before = earlier.distance_price
        self.payroll_before, self.open_days_before = earlier.payroll, earlier.open_days

    @property
    def shown(self) -> Choice:
        """The choice, unless there is only the other plan."""
        return self.choice if self.choice in self.plans else next(iter(self.plans))

    @property
    def plan(self) -> str:
        return self.plans[self.shown]


class SavedForecast(Basis):
    """A forecast, with all that it was made from."""

    digest: Digest
    mean_before: float | None = None  # the expected margin of the one that it replaced


class Scenario(StrictModel):
    """A what-if, with its own edits, terms and latest plans."""

    id: Annotated[str, StringConstraints(pattern=r"^\w{1,32}$")]
    name: Name
    edits: Edits = {}
    terms: Terms = Terms()
    outcome: Outcome | None = None
    caution: Annotated[float, Field(ge=0, le=1)] = 0
    forecast: SavedForecast | None = None


class Agreement(StrictModel):
    """A plan that the firm agreed on. Nothing changes it afterwards."""

    day: Day  # on which it was agreed
    scenario: str  # the id of the one that it came from
    outcome: Outcome
