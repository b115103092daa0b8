"""The whole document."""

from typing import Annotated

from pydantic import Field

from clusterhire.workbench.document.base import Name, StrictModel
from clusterhire.workbench.document.scenario import Scenario
from clusterhire.workbench.document.sources import Sources

FORMAT = 2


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
