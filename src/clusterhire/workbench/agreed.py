"""A scenario's plan as the successor of the one that was agreed."""

from dataclasses import replace

from clusterhire.analysis.dated.renaming import renamings, under_new_names
from clusterhire.analysis.dated.succession import as_successor
from clusterhire.errors import InputError
from clusterhire.messages import Message
from clusterhire.model.api import Plan, Problem, after_plan, data_of
from clusterhire.words import day_in_words
from clusterhire.workbench.changes.base import OpenScenario
from clusterhire.workbench.document.scenario import Scenario, Terms
from clusterhire.workbench.document.workspace import Workspace

_PREFIX = "agreed_"


def with_its_past(current: OpenScenario, problem: Problem, terms: Terms) -> Problem:
    """Raises InputError while a change of name is in doubt."""
    if terms.since is None or data_of(problem).calendar is None:
        return problem
    earlier = current.cache.plan(current.key, terms.since)
    return after_plan(
        problem, under_new_names(earlier, renamings(data_of(problem), earlier, terms.as_of, terms.renamed))
    )


def open_questions(current: OpenScenario) -> tuple[Message, ...]:
    """On changes of name. Each has its answers as remedies."""
    try:
        if problem := current.tables.result.problem:
            with_its_past(current, problem, current.scenario.terms)
    except InputError as error:
        return tuple(fault for fault in error.faults if fault.code == "perhaps-renamed")
    return ()


def is_agreed(current: OpenScenario) -> bool:
    agreed, outcome = current.workspace.agreed, current.scenario.outcome
    return bool(agreed and outcome and outcome.plan == agreed[-1].outcome.plan)


def can_follow(current: OpenScenario) -> bool:
    """Whether the scenario's plan has the past of the agreed one, so that agreeing to it would rewrite no history."""
    own, agreed = current.outcome.terms, current.workspace.agreed
    if not agreed or (day := agreed[-1].outcome.terms.as_of) is None:
        return True
    return own.as_of == day or (own.since == agreed[-1].outcome.plan and (own.as_of or "") > day)


def told_plan(current: OpenScenario) -> Plan:
    """With what has changed since the plan that was agreed before it, and events that update that one's."""
    outcome, agreed = current.outcome, current.workspace.agreed
    shown = current.cache.shown(current.key, outcome)
    if any(one.outcome.plan == outcome.plan for one in agreed):
        return current.cache.plan(current.key, outcome.plan)
    if not (agreed and shown.plan.calendar and can_follow(current)):
        return replace(shown.plan, changes=None)
    data, earlier = data_of(shown.problem), current.cache.plan(current.key, agreed[-1].outcome.plan)
    told = outcome.terms.renamed if outcome.terms.since == agreed[-1].outcome.plan else []
    return as_successor(data, earlier, shown.plan, renamings(data, earlier, None, told))


def under_latest_names(current: OpenScenario, plan: Plan) -> Plan:
    """So that plans of different weeks can be set side by side. Each renaming that came after it is applied."""
    later = [one.outcome.plan for one in current.workspace.agreed]
    own = current.outcome.plan if current.outcome.plan in later else current.outcome.terms.since
    for digest in later[later.index(own) + 1 if own in later else 0 :]:
        changes = current.cache.plan(current.key, digest).changes
        plan = under_new_names(plan, changes.renamed) if changes and plan.calendar else plan
    return plan


def as_scenarios(workspace: Workspace) -> list[Scenario]:
    """The agreed plans, latest first, to be read and compared. They are no part of the document."""
    found = []
    for number, one in enumerate(workspace.agreed, 1):
        since = f", from {day_in_words(day)}" if (day := one.outcome.terms.as_of) else ""
        name, own = f"Agreed plan {number}{since}", one.outcome
        found.append(Scenario(id=f"{_PREFIX}{number}", name=name, edits=own.edits, terms=own.terms, outcome=own))
    return found[::-1]


def opened(current: OpenScenario, key: str) -> OpenScenario:
    """A scenario, or an agreed plan with the files that it was made from."""
    workspace = current.workspace
    if (own := next((one for one in as_scenarios(workspace) if one.id == key), None)) and own.outcome:
        workspace = workspace.model_copy(update={"scenarios": [own], "sources": own.outcome.sources})
    return OpenScenario(current.cache, current.key, workspace, key)
