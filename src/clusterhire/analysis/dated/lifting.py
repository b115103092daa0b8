"""What the plan would gain if one rule of the tables were deleted."""

from collections.abc import Sequence
from dataclasses import replace

from clusterhire.analysis.shared.account import Account, Quote
from clusterhire.analysis.shared.aims import is_better, setbacks
from clusterhire.analysis.shared.changes import changes_between, differences, in_words
from clusterhire.analysis.shared.money import gain_in_words
from clusterhire.analysis.shared.what_if import Answer, WhatIf
from clusterhire.model.api import Data, Plan, Rule

_EFFORT_EACH = 0.075  # so that all of them together take about as long as forcing the project in


def lifting_each(what_if: WhatIf, rules: Sequence[Rule], project: str) -> list[Account]:
    """Each is set against the same search with no rule lifted, so that no rule is credited with a longer search."""
    kept = what_if.plan
    if rules and kept.status != "optimal":
        kept = what_if.solved_again(what_if.request, what_if.draft, _EFFORT_EACH).plan or kept
    start, accounts = what_if.evaluator.draft_of(kept)[0], []
    for rule in rules:
        data = replace(what_if.data, rules=tuple(other for other in what_if.data.rules if other is not rule))
        answer = what_if.solved_again(replace(what_if.request, data=data), start, _EFFORT_EACH)
        accounts.append(_gain(what_if.data, kept, rule, answer, project))
    return accounts


def _gain(data: Data, kept: Plan, rule: Rule, answer: Answer, project: str) -> Account:
    if (plan := answer.plan) is None:
        return Account({"lifting": None}, ["Lifting that rule gave no plan in the time allowed."])
    gain, proved = round(plan.value - kept.value, 2), answer.proved and kept.status == "optimal"
    if not is_better(data, kept, plan):
        plan, gain = kept, 0
    changes, basis = changes_between(kept, plan), "proved" if proved else "the best found"
    facts = {"gain": gain, "proved": proved, "taken": project in plan.projects, "changes": changes.to_dict()}
    account = Account({"lifting": facts | differences(data, kept, plan)})
    if plan is kept:
        return account + Account({}, [f"Lifting that rule alone gains nothing ({basis})."])
    still_out = "" if facts["taken"] else f", and still leaves out {project}"
    gains = f"{'gains' if gain >= 0 else 'costs'} {gain_in_words(kept, plan)} ({basis})"
    sentence = f"Lifting that rule {gains}: the plan then {in_words(changes, data)}{still_out}."
    sentences = [sentence, *setbacks(data, kept, plan).sentences]
    return account + Account({}, sentences).quoting(Quote("Lift that rule", plan, lifted=rule))
