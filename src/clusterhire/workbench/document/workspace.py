"""The whole document."""

from typing import Annotated, Any

from pydantic import Field

from clusterhire.workbench.document.base import Name, StrictModel
from clusterhire.workbench.document.scenario import Agreement, Outcome, Scenario
from clusterhire.workbench.document.sources import Sources, Use

FORMAT = 2


class Origin(StrictModel):
    """What `serve SOURCE` found when it last ran, so that it can take in only what has changed since."""

    files: dict[str, str] = {}  # by name: its `short_digest`
    uses: dict[str, Use] = {}
    options: dict[str, Any] = {}
    is_known: bool = True  # format 1 kept only the names of the files


class Workspace(StrictModel):
    """One firm's saved work: its files, and the scenarios that share them."""

    name: Name
    origin: str = ""  # the SOURCE that `serve` made it from
    last_served: Origin = Origin()
    sources: Sources = Sources()
    kept_together: list[tuple[str, str]] = []  # files that look like two versions of one, and are not
    scenarios: Annotated[list[Scenario], Field(min_length=1)] = [Scenario(id="base", name="Base")]
    agreed: list[Agreement] = []  # the last is the one in force

    def scenario(self, key: str) -> Scenario | None:
        return next((one for one in self.scenarios if one.id == key), None)

    @property
    def usual_scenario(self) -> Scenario:
        """The one that the agreed plan came from, or else the first."""
        return (self.scenario(self.agreed[-1].scenario) if self.agreed else None) or self.scenarios[0]

    def outcomes(self) -> list[Outcome]:
        return [*(one.outcome for one in self.scenarios if one.outcome), *(one.outcome for one in self.agreed)]

    def digests(self) -> set[str]:
        found = set(self.sources.files.values())
        for outcome in self.outcomes():
            found |= {*outcome.sources.files.values(), *outcome.plans.values(), *outcome.series.values()}
        for saved in (one.forecast for one in self.scenarios if one.forecast):
            found.add(saved.digest)
        terms = *(one.terms for one in self.scenarios), *(one.terms for one in self.outcomes())
        return found | {one.since for one in terms if one.since}
