"""Changes that put another plan on screen, with no new solve."""

from dataclasses import replace
from typing import Literal

from clusterhire.analysis.offers import Choice
from clusterhire.analysis.shared.changes import changes_between
from clusterhire.errors import InputError
from clusterhire.messages import Message
from clusterhire.workbench.changes.base import Change, OpenScenario
from clusterhire.workbench.document.scenario import SeriesKind


class Choose(Change):
    """Shows the best plan, or the one with the fewest changes."""

    kind: Literal["choose"]
    choice: Choice

    def label(self, current: OpenScenario) -> str:
        return "Show the best plan" if self.choice == "best" else "Show the plan with the fewest changes"

    def apply(self, current: OpenScenario) -> None:
        current.outcome.choice = self.choice


class TakeFromSeries(Change):
    """The scenario takes on the plan's budget, or its limit on communication cost."""

    kind: Literal["take from series"]
    series: SeriesKind
    number: int

    def label(self, current: OpenScenario) -> str:
        return f"Take a plan from {'Compare budgets' if self.series == 'sweep' else 'Compare teams'}"

    def apply(self, current: OpenScenario) -> None:
        outcome = current.outcome
        plans = (
            current.cache.series(current.key, outcome.series[self.series]).plans
            if self.series in outcome.series
            else ()
        )
        if not 0 <= self.number < len(plans):
            raise InputError(Message("offer-gone", "That plan is no longer on offer. Compare again."))
        before, plan = current.cache.plan(current.key, outcome.plan), plans[self.number]
        outcome.plans = {"best": current.keep(replace(plan, changes=changes_between(before, plan)).to_json().encode())}
        outcome.set_against(before)
        outcome.series = {self.series: outcome.series[self.series]}
        for terms in (outcome.terms, current.scenario.terms):
            terms.max_communication = plan.constraints.max_communication
            if self.series == "sweep":
                terms.budget = f"{plan.budget:.2f}".removesuffix(".00")


AnyChange = Choose | TakeFromSeries
