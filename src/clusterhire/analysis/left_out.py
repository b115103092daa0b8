"""The projects that a plan leaves out, each with its reason."""

from dataclasses import dataclass

from clusterhire.analysis.answers import answers_for
from clusterhire.analysis.shared.what_if import WhatIf
from clusterhire.model.api import money


@dataclass(frozen=True)
class LeftOut:
    """A project that is not taken, and why, in a sentence or a few."""

    project: str
    profit: float
    reason: str


def left_out(what_if: WhatIf, hide_pay: bool = False) -> list[LeftOut]:
    """Every project not taken, richest first."""
    projects, richest = what_if.data.projects, what_if.richest_untaken
    reasons = answers_for(what_if).reasons_left_out(what_if, richest, hide_pay)
    return [
        LeftOut(projects.names[at], money(projects.profit[at]), reason)
        for at, reason in zip(richest, reasons, strict=True)
    ]


def why_empty(what_if: WhatIf) -> list[str]:
    """For a plan with no project."""
    return answers_for(what_if).why_empty(what_if)
