"""What a panel says of a person or a project, with an offer for each plan that it quotes."""

from collections.abc import Iterator

from clusterhire.analysis.explain import account_of
from clusterhire.analysis.shared.changes import change_count, changes_between
from clusterhire.analysis.shared.roster import kind_of
from clusterhire.model.api import Plan, iso
from clusterhire.solvers.api import Callback
from clusterhire.web.views.state import Facts, figures_of, pin_chips
from clusterhire.words import amount, with_days_in_words
from clusterhire.workbench.cache import HeldQuote, PlanWithTables
from clusterhire.workbench.changes.base import OpenScenario
from clusterhire.workbench.quotes import held_quote
from clusterhire.workbench.solving import is_stale


def reasons_for(
    current: OpenScenario, shown: PlanWithTables, project: str | None, expert: str | None, stop: Callback, at_once: bool
) -> Facts:
    """Only the whole answer has offers, and only about a plan that is not stale."""
    _, name, account = account_of(shown.problem, shown.what_if, project, expert, stop, at_once)
    data, start = shown.what_if.data, None
    standing = kind_of(data, name) if name and expert else None  # which decides the pins on offer
    if project and data.calendar and (at := data.projects.directory.find(project)) is not None:
        start = shown.plan.starts.get(data.projects.names[at]) or iso(data.calendar.start[at])
        standing = "signed" if data.calendar.signed[at] else None
    quotes = () if at_once or is_stale(current) else account.quotes
    held = current.cache.hold(held_quote(current, quote) for quote in quotes)
    return {
        "name": name,
        "start": start,
        "standing": standing,
        "sentences": list(map(with_days_in_words, account.sentences)),
        "quotes": [
            {"token": token, "after": quote.after, **_offer(shown.plan, held[token])}
            for token, quote in zip(held, quotes, strict=True)
        ],
        "tasks": [
            task._asdict() | {"away": getattr(task, "leave_days", None)}
            for task in shown.what_if.roster.plan.assignments
            if name == (task.project if project else task.expert) and shown.what_if.roster.is_ahead(task)
        ],
    }


def _offer(plan: Plan, quote: HeldQuote) -> Facts:
    return {
        "label": quote.label,
        "needs": list(_needs(quote)),
        **figures_of(quote.plan),
        "change_count": change_count(changes_between(plan, quote.plan)),
    }


def _needs(quote: HeldQuote) -> Iterator[str]:
    """All that taking it changes in the scenario, beside the plan."""
    before, after = (
        [pin["text"] for pin in pin_chips(terms, bool(quote.plan.calendar))]
        for terms in (quote.against.terms, quote.terms)
    )
    yield from (f"pins “{pin}”" for pin in after if pin not in before)
    yield from (f"unpins “{pin}”" for pin in before if pin not in after)
    if quote.terms.budget != quote.against.terms.budget:
        yield f"raises the budget to {amount(quote.plan.spend)}"
    for _, name, field, text in quote.cells:
        what = f"the {field.replace('_', ' ')} of {name}"
        yield with_days_in_words(f"sets {what} to {text}") if text else f"clears {what}"
    if quote.lifted_rows:
        yield "deletes the rule in this scenario"
