"""Changes to the list of scenarios, and to a scenario's name and terms."""

import secrets
from typing import Literal

from clusterhire.errors import InputError
from clusterhire.messages import Message
from clusterhire.workbench.changes.base import Change, OpenScenario
from clusterhire.workbench.document.base import Name
from clusterhire.workbench.document.scenario import Closeness
from clusterhire.workbench.solving import staffing_options


class Rename(Change):
    """Renames the workspace or the scenario."""

    kind: Literal["rename workspace", "rename scenario"]
    name: Name

    def label(self, current: OpenScenario) -> str:
        old = (current.workspace if self.kind == "rename workspace" else current.scenario).name
        return f"Rename “{old}” to “{self.name}”"

    def apply(self, current: OpenScenario) -> None:
        (current.workspace if self.kind == "rename workspace" else current.scenario).name = self.name


class CopyScenario(Change):
    """Copies the scenario, and moves on to the copy."""

    kind: Literal["copy scenario"]
    name: Name

    def label(self, current: OpenScenario) -> str:
        return f"Copy “{current.scenario.name}” as “{self.name}”"

    def apply(self, current: OpenScenario) -> None:
        copy = current.scenario.model_copy(update={"id": secrets.token_hex(4), "name": self.name}, deep=True)
        current.workspace.scenarios.append(copy)
        current.scenario_id = copy.id


class DeleteScenario(Change):
    """Deletes the scenario, unless it is the only one."""

    kind: Literal["delete scenario"]

    def label(self, current: OpenScenario) -> str:
        return f"Delete the scenario “{current.scenario.name}”"

    def apply(self, current: OpenScenario) -> None:
        if len(current.workspace.scenarios) == 1:
            raise InputError(
                Message("only-scenario", "This is the only scenario. To be rid of everything, delete the workspace.")
            )
        current.workspace.scenarios.remove(current.scenario)
        current.scenario_id = current.workspace.scenarios[0].id


class SetTerms(Change):
    """Only those that are given."""

    kind: Literal["set terms"]
    budget: str | None = None
    net: bool | None = None
    closeness: Closeness | None = None
    split: bool | None = None
    split_cost: str | None = None
    open_rate: str | None = None
    cover_after: str | None = None

    def label(self, current: OpenScenario) -> str:
        if self.budget is not None:
            return f"Set the budget to {self.budget}" if self.budget.strip() else "Clear the budget"
        if self.net is not None:
            return "Change “Pay comes out of profit”"
        return "Change “Working together”" if self.closeness else "Change “Splits and open seats”"

    def apply(self, current: OpenScenario) -> None:
        current.scenario.terms = current.scenario.terms.model_copy(
            update=self.model_dump(exclude={"kind"}, exclude_none=True)
        )
        staffing_options(current.scenario.terms)  # a slip is refused while its dialog is still open


AnyChange = CopyScenario | DeleteScenario | Rename | SetTerms
