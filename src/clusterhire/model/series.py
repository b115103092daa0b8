"""Several plans for one problem, in order."""

import json
from dataclasses import dataclass
from typing import Any, Literal

from clusterhire.model.plan import FORMAT, Plan, format_of


@dataclass(frozen=True)
class Series:
    """A frontier, by rising communication cost, or a sweep, from the smallest budget to the largest."""

    kind: Literal["frontier", "sweep"]
    plans: tuple[Plan, ...]
    stopped_by: str = "finished"
    unmet: tuple[float, ...] = ()  # a sweep's budgets under which no plan met the constraints

    @property
    def paper_optimum(self) -> Plan | None:
        """On a frontier, the plan that is best by the paper's objective."""
        if self.kind != "frontier" or any(plan.calendar for plan in self.plans):  # the paper has no dates
            return None
        return max(self.plans, key=lambda plan: plan.paper_objective, default=None)

    def to_dict(self) -> dict[str, Any]:
        plans = [plan.to_dict() for plan in self.plans]
        if self.kind == "frontier":
            for content, plan in zip(plans, self.plans, strict=True):
                content["paper_optimum"] = plan is self.paper_optimum
        return {
            "format": max(map(format_of, self.plans), default=FORMAT),
            "kind": self.kind,
            "stopped_by": self.stopped_by,
            "unmet": list(self.unmet),
            "plans": plans,
        }

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), ensure_ascii=False, indent=2)
