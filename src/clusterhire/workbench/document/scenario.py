"""A scenario: its terms, and the plans that were made for it."""

from typing import Annotated, Literal

from pydantic import Field, StringConstraints

from clusterhire.analysis.offers import Choice
from clusterhire.model.api import Plan
from clusterhire.workbench.document.base import Day, Digest, Name, StrictModel
from clusterhire.workbench.document.sources import Edits, Sources

Closeness = Literal["none", "usual", "strong"]
SeriesKind = Literal["frontier", "sweep"]
Task = Literal["best", "fewest", "frontier", "sweep"]  # what a scenario can be solved for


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
    shifts: dict[str, int] = {}  # weeks by which a pinned start moves its project's dates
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
