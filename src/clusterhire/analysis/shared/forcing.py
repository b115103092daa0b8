"""What one more pin would change, at the plan's own budget."""

from clusterhire.analysis.shared.account import Account, taking
from clusterhire.analysis.shared.aims import is_better, setbacks
from clusterhire.analysis.shared.changes import changes_between, differences, figures_in_words, in_words
from clusterhire.analysis.shared.money import gain_in_words
from clusterhire.analysis.shared.terms import conditions_of
from clusterhire.analysis.shared.what_if import Answer, WhatIf


def forced(what_if: WhatIf, answer: Answer, key: str, doing: str) -> Account:
    """The facts go under `key`, and the sentence opens with `doing`."""
    plan, other = what_if.plan, answer.plan
    if other is None:
        held = "these rules and constraints" if what_if.data.rules else "these constraints"
        terms = held if plan.budget is None else f"this budget and {held}"
        verdict = "is impossible (proved)" if answer.proved else "gave no plan in the time allowed"
        return Account({key: {"possible": False, "proved": answer.proved}}, [f"{doing} under {terms} {verdict}."])
    data, changes = what_if.data, changes_between(plan, other)
    facts = {"possible": True, "proved": answer.proved, "changes": changes.to_dict(), **differences(data, plan, other)}
    doing = doing if plan.budget is None else f"{doing} at this budget"
    basis = "proved the best way" if answer.proved else "the best way found"
    basis += conditions_of(data, other, with_aims=not setbacks(data, plan, other).sentences)
    effects = " ".join([f"{doing} {in_words(changes, data)}.", *setbacks(data, plan, other).sentences])
    text = f"{effects} {figures_in_words(plan, other)} ({basis})."
    if plan.calendar and other.value > plan.value and is_better(data, plan, other):
        text += f" That beats the present plan, by {gain_in_words(plan, other)}."
    return Account({key: facts}, [text])


def forcing_in(what_if: WhatIf, project: str, answer: Answer) -> Account:
    account = forced(what_if, answer, "forcing", "Forcing it in")
    return account.quoting(taking(project, answer.plan, "with these changes")) if answer.plan else account
