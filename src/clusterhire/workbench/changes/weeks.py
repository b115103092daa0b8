"""The weekly round: agreeing on a plan, and rolling it forward."""

from datetime import date
from typing import Literal

from clusterhire.errors import InputError
from clusterhire.messages import Message
from clusterhire.model.api import dated_tasks
from clusterhire.words import day_in_words
from clusterhire.workbench.agreed import can_follow, is_agreed, told_plan
from clusterhire.workbench.changes.base import Change, OpenScenario
from clusterhire.workbench.document.base import Day
from clusterhire.workbench.document.scenario import Agreement
from clusterhire.workbench.solving import fresh_outcome


class Agree(Change):
    """The scenario's plan becomes the one in force. The one before it is kept."""

    kind: Literal["agree"]
    plan: str  # the digest of the one on screen, since a better one may have just arrived

    def label(self, current: OpenScenario) -> str:
        return "Agree to this plan"

    def apply(self, current: OpenScenario) -> None:
        outcome = fresh_outcome(current)
        if outcome.plan != self.plan:
            raise InputError(
                Message("plan-replaced", "A newer plan has taken the place of that one. Look at it first.")
            )
        if not current.cache.plan(current.key, outcome.plan).calendar:
            raise InputError(Message("plan-without-dates", "Only a plan over dates can be agreed and rolled forward."))
        if not can_follow(current):
            text = "This plan does not keep the agreed plan's past. Copy the agreed scenario, and change the copy."
            raise InputError(Message("would-rewrite-history", text))
        if is_agreed(current):
            return
        digest = current.keep(told_plan(current).to_json().encode())
        outcome.plans, outcome.choice = {outcome.shown: digest}, outcome.shown
        for terms in (outcome.terms, current.scenario.terms):
            terms.since, terms.renamed = terms.since and digest, []
        kept = outcome.model_copy(deep=True, update={"series": {}})
        current.workspace.agreed.append(Agreement(day=str(date.today()), scenario=current.scenario.id, outcome=kept))


class RollForward(Change):
    """The agreed scenario is planned again from a day on, with the agreed plan, if any, for its past."""

    kind: Literal["roll forward"]
    day: Day

    def label(self, current: OpenScenario) -> str:
        return f"{'Roll forward to' if current.workspace.agreed else 'Plan from'} {day_in_words(self.day)}"

    def apply(self, current: OpenScenario) -> None:
        if not current.workspace.agreed:
            current.scenario.terms.as_of = self.day
            return
        agreed = current.workspace.agreed[-1]
        if self.day < (since := agreed.outcome.terms.as_of or ""):
            text = f"The days before {day_in_words(since)} are history already. Give that day, or a later one."
            raise InputError(Message("day-is-history", text))
        if current.workspace.scenario(agreed.scenario):
            current.scenario_id = agreed.scenario
        terms, plan = current.scenario.terms, current.cache.plan(current.key, agreed.outcome.plan)
        begun = {(task.project, task.role, task.expert) for task in dated_tasks(plan) if task.start < self.day}
        terms.assign = [pin for pin in terms.assign if pin not in begun]  # they go on as incumbents
        terms.assign_part = [pin for pin in terms.assign_part if pin[3] >= self.day]
        terms.renamed = terms.renamed if terms.since == agreed.outcome.plan else []
        terms.as_of, terms.since = self.day, agreed.outcome.plan
        current.scenario.outcome = agreed.outcome.model_copy(deep=True)


class AnswerRenaming(Change):
    """Says that a name in the agreed plan is now another, or is gone."""

    kind: Literal["answer renaming"]
    answer: str

    def label(self, current: OpenScenario) -> str:
        return "Answer a question on a name"

    def apply(self, current: OpenScenario) -> None:
        current.scenario.terms.renamed.append(self.answer)


AnyChange = Agree | AnswerRenaming | RollForward
