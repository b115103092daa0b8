"""Undo and Redo. A step keeps only the parts of the document that it changed, so taking it back touches no other.

Undoing swaps those parts with the document's. The step then holds the newer values, and redoing is the same swap.
"""

from collections.abc import Callable, Mapping
from typing import Any

from clusterhire.workbench.document.base import StrictModel
from clusterhire.workbench.document.scenario import Scenario, Task
from clusterhire.workbench.document.workspace import Workspace

Parts = dict[str, Any]  # as JSON, by a field's name; a scenario's field has the scenario's id and a slash before it
StopSolve = Callable[[str], Task | None]  # stops a scenario's solve, and says what it was for if one was running

_OWN_FIELDS = [name for name in Scenario.model_fields if name != "id"]


class Place(StrictModel):
    """The table that a step edited, and perhaps the cell."""

    table: str
    row: int | None = None
    column: int | None = None


class Step(StrictModel):
    """What one Undo takes back: a change, a solve, or a change with the solve that follows it."""

    label: str
    began_in: str = ""  # a scenario's id
    ended_in: str = ""
    place: Place | None = None
    task: Task | None = None  # the solve that it asked for
    parts: Parts = {}
    cut_off: dict[str, Task] = {}  # solves by scenario, to be started again when `parts` are swapped back in

    @property
    def is_shared(self) -> bool:
        """Whether it changed only what all scenarios have in common."""
        return not any("/" in name for name in self.parts)

    @property
    def plan_owners(self) -> list[str]:
        """The scenarios whose plans it replaced, or asked to have replaced."""
        return [name.partition("/")[0] for name in self.parts if name.endswith(("/outcome", "/forecast"))]

    def record(self, before: Parts, workspace: Workspace, stop: StopSolve) -> None:
        """A solve's plan comes later, but belongs to the step that asked for it."""
        after = parts_of(workspace)
        changed = before.keys() ^ after.keys()
        changed |= {name for name in before.keys() & after.keys() if before[name] != after[name]}
        if self.task:
            changed.add(f"{self.ended_in}/{'forecast' if self.task == 'forecast' else 'outcome'}")
        changed |= {name.replace("/outcome", "/choice") for name in changed}
        self.parts = {name: before.get(name) for name in sorted(changed)}
        self._stop_solves(stop)

    def swap(self, workspace: Workspace, stop: StopSolve) -> Workspace:
        parts = parts_of(workspace)
        swapped, self.parts = _assembled(parts | self.parts), {name: parts.get(name) for name in self.parts}
        self._stop_solves(stop)
        return swapped

    def _stop_solves(self, stop: StopSolve) -> None:
        """Or their plans would land on top of the ones that have just been put in place."""
        self.cut_off = {scenario: task for scenario in self.plan_owners if (task := stop(scenario))}


def parts_of(workspace: Workspace) -> Parts:
    """The choice between two plans is a part by itself, so that undoing it leaves a plan that came since."""
    parts = workspace.model_dump(mode="json")
    scenarios = parts["scenarios"]
    parts["scenarios"] = [scenario["id"] for scenario in scenarios]
    for scenario in scenarios:
        parts |= {f"{scenario['id']}/{name}": scenario[name] for name in _OWN_FIELDS}
        parts[f"{scenario['id']}/choice"] = scenario["outcome"] and scenario["outcome"].pop("choice")
    return parts


def _assembled(parts: Mapping[str, Any]) -> Workspace:
    def scenario(key: str) -> dict[str, Any]:
        own = {name: parts[f"{key}/{name}"] for name in _OWN_FIELDS if f"{key}/{name}" in parts}
        return own | {"id": key, "outcome": own["outcome"] and own["outcome"] | {"choice": parts[f"{key}/choice"]}}

    shared = {name: value for name, value in parts.items() if "/" not in name}
    return Workspace.model_validate(shared | {"scenarios": list(map(scenario, parts["scenarios"]))})


def no_solve(_: str) -> None:
    """A `StopSolve` for when no server is running."""
