"""`explain`: the answers to a meeting's questions, as facts and then as sentences."""

from contextlib import nullcontext
from copy import copy
from dataclasses import asdict, dataclass

from clusterhire.analysis.answers import answers_for
from clusterhire.analysis.left_out import left_out
from clusterhire.analysis.shared.account import MOST_IN_OVERVIEW, Account, Facts, Quote
from clusterhire.analysis.shared.forcing import forced
from clusterhire.analysis.shared.money import is_in_a_firms_words, money_in_words, value_in_words
from clusterhire.analysis.shared.roster import Roster, kind_of
from clusterhire.analysis.shared.terms import columns_not_applied, expected_note, rules_not_applied, terms_of
from clusterhire.analysis.shared.what_if import WhatIf
from clusterhire.analysis.shared.whom import standing_in_words, team_in_words, whom_to_engage
from clusterhire.errors import InputError
from clusterhire.messages import Message
from clusterhire.model.api import Constraints, Directory, Plan, Problem, data_of, money, task_content
from clusterhire.solvers.api import Callback, Control, controlled
from clusterhire.words import amount, count, listing, people


@dataclass(frozen=True)
class Explanation:
    """`kind` is overview, project, hire or outsider. `facts` is plain data, with the plan behind each figure."""

    kind: str
    name: str | None
    facts: Facts
    sentences: tuple[str, ...]

    def to_dict(self) -> Facts:
        return {"kind": self.kind, "name": self.name, **self.facts, "sentences": list(self.sentences)}

    def __str__(self) -> str:
        return "\n".join(self.sentences)


def explain(
    problem: Problem,
    plan: Plan,
    *,
    project: str | None = None,
    expert: str | None = None,
    progress: Callback | None = None,
) -> Explanation:
    """Explain one project or one person, or with neither give an overview. The plan must be valid for the problem."""
    if project is not None and expert is not None:
        raise InputError(Message("rival-options", "Ask about a project or an expert, not both."))
    return explanation(problem, WhatIf(problem, plan), project, expert, progress)


def explanation(
    problem: Problem,
    what_if: WhatIf,
    project: str | None,
    expert: str | None,
    progress: Callback | None,
    at_once: bool = False,
) -> Explanation:
    kind, name, account = account_of(problem, what_if, project, expert, progress, at_once)
    return Explanation(kind, name, account.facts, tuple(account.sentences))


def account_of(
    problem: Problem,
    what_if: WhatIf,
    project: str | None,
    expert: str | None,
    progress: Callback | None,
    at_once: bool,
) -> tuple[str, str | None, Account]:
    """After the explanation's kind and name. `at_once` leaves out whatever takes a search."""
    data, what_if = data_of(problem), copy(what_if)  # its control is this question's own
    if found := _of_history(what_if, project, expert):
        return found
    at = data.projects.directory.index(project) if project is not None else None
    who = data.experts.directory.index(expert) if expert is not None else None
    with nullcontext(Control()) if at_once else controlled(what_if.request, progress) as what_if.control:
        if at is not None:
            kind, name, account = "project", data.projects.names[at], _project(what_if, at, at_once)
        elif who is not None and who in what_if.draft.hired:
            kind, name, account = "hire", data.experts.names[who], _hire(what_if, who, at_once)
        elif who is not None:
            kind, name, account = "outsider", data.experts.names[who], _outsider(what_if, who, at_once)
        else:
            kind, name, account = "overview", None, _overview(what_if)
    if what_if.control.cancelled_by == "interrupt":
        raise KeyboardInterrupt
    if data.rules and not what_if.data.rules:
        account += Account({"rules_not_applied": len(data.rules)}, [rules_not_applied(data)])
    if data.calendar and what_if.plan.charges is None and (unheeded := columns_not_applied(data)):
        account += Account({"columns_not_applied": True}, unheeded)
    if data.expected:
        account += Account({"expected": True}, [expected_note(what_if.plan)])
    return kind, name, account


def _of_history(what_if: WhatIf, project: str | None, expert: str | None) -> tuple[str, str, Account] | None:
    """For a project that has stopped, or someone whom the tables no longer have."""
    history, roster = what_if.data.history, what_if.roster
    if (
        history
        and project is not None
        and (at := Directory(closed := sorted(history.closed), "").find(project)) is not None
    ):
        work = next(one for one in roster.engagements if one.name == closed[at])
        facts = {"taken": True, "profit": work.profit, "tasks": list(map(task_content, work.tasks))}
        text = (
            f"{work.name} is history. It earned {amount(work.profit)}, with {listing(roster.duties(work.tasks), 20)}."
        )
        return "project", work.name, Account(facts, [text])
    if history and expert in history.people and what_if.data.experts.directory.find(expert) is None:
        one = next(one for one in roster.members if one.name == expert)
        text = f"{one.name} is no longer in the tables, and worked on {listing(roster.duties(one.tasks, 'project'))}."
        return "hire", one.name, Account({"cost": one.cost, "tasks": list(map(task_content, one.tasks))}, [text])
    return None


def _project(what_if: WhatIf, project: int, at_once: bool) -> Account:
    name, profit = what_if.data.projects.names[project], money(what_if.data.projects.profit[project])
    if name in what_if.plan.projects:
        tasks = [task for task in what_if.plan.assignments if task.project == name]
        is_signed = bool(what_if.data.calendar and what_if.data.calendar.signed[project])
        opening = f"{name} is {what_if.roster.standing(name) if is_signed else 'taken'}, and earns {amount(profit)}."
        team = what_if.roster.duties(task for task in tasks if task.expert is not None)
        staffed = f"It is staffed by {listing(team, 20)}." if team or not tasks else "Nobody works on it."
        return (
            Account({"taken": True, "profit": profit} | ({"signed": True} if is_signed else {}), [opening])
            + answers_for(what_if).shortfalls(what_if, project)
            + answers_for(what_if).about_taken(what_if, project)
            + Account({"tasks": list(map(task_content, tasks))}, [staffed])
        )
    skipped = bool(what_if.ruled_out[project])
    facts: Facts = {
        "taken": False,
        "profit": profit,
        "skipped": skipped,
        "missing": [],
        "addition": None,
        "forcing": None,
    }
    sentence = f"{name} would earn {amount(profit)}, and is {'skipped on request' if skipped else 'not taken'}."
    return Account(facts, [sentence]) + answers_for(what_if).why_not(what_if, project, at_once)


def _hire(what_if: WhatIf, expert: int, at_once: bool) -> Account:
    name = what_if.data.experts.names[expert]
    member = next(one for one in what_if.roster.members if one.name == name)
    work = f"works on {listing(what_if.roster.duties(member.tasks, 'project'))}" if member.tasks else "has no task"
    facts = {"cost": member.cost, "tasks": list(map(task_content, member.tasks)), **_kind(what_if, name)}
    account = Account(facts, [f"{name} {standing_in_words(member)}, and {work}."])
    return account + answers_for(what_if).about_hire(what_if, expert, at_once)


def _outsider(what_if: WhatIf, expert: int, at_once: bool) -> Account:
    name, excluded = what_if.data.experts.names[expert], not what_if.primitives.available[expert]
    kind = kind_of(what_if.data, name)
    account = Account({"cost": money(what_if.data.fee[expert]), "excluded": excluded, **_kind(what_if, name)})
    account += answers_for(what_if).about_outsider(what_if, expert, excluded)
    if done := [task for task in what_if.plan.assignments if task.expert == name]:
        account += Account(
            {}, [f"In the days that are history, they worked on {listing(what_if.roster.duties(done, 'project'))}."]
        )
    if at_once or (kind == "staff" and not excluded):  # they are paid already, so to insist on them changes nothing
        return account
    answer = what_if.forcing("hire", name)
    account += forced(what_if, answer, "hiring", "Letting them work" if kind == "staff" else "Insisting on them")
    if answer.plan is None:
        return account
    tasks = [task for task in answer.plan.assignments if task.expert == name]
    duties = Roster(what_if.problem, answer.plan).duties(tasks, "project")
    work = f"They would work on {listing(duties)}." if tasks else "They would have no task."
    verb = {None: "Hire", "candidate": "Recruit", "contractor": "Call", "staff": "Use"}[kind]
    quote = Quote(f"{verb} {name} with these changes", answer.plan, Constraints(hire=(name,)))
    return account + Account({}, [work]).quoting(quote)


def _kind(what_if: WhatIf, name: str) -> Facts:
    return {"person_kind": kind} if (kind := kind_of(what_if.data, name)) else {}


def _overview(what_if: WhatIf) -> Account:
    plan, answers, roster = what_if.plan, answers_for(what_if), what_if.roster
    omitted, irreplaceable = left_out(what_if), answers.without_stand_in(what_if)
    verdict = (
        f"The plan earns {amount(plan.profit)} from {count(len(plan.projects), 'project')} with "
        f"{team_in_words(roster) or people(len(plan.hired))}, and is "
        f"{'proved the best' if plan.status == 'optimal' else 'the best found'} {terms_of(what_if.data, plan)}."
    )
    sums = money_in_words(roster) if is_in_a_firms_words(plan) or plan.payroll else value_in_words(plan)
    facts: Facts = {} if plan.charges is None else {"charges": plan.charges, "payroll": plan.payroll}
    reasons = [f"{one.project} ({amount(one.profit)}) is left out. {one.reason}" for one in omitted[:MOST_IN_OVERVIEW]]
    fragile = f"{'People' if roster.has_kinds else 'Hires'} with no stand-in: {listing(irreplaceable)}."
    return (
        answers.shortfalls(what_if)
        + Account(facts, [verdict, *sums])
        + whom_to_engage(roster)
        + answers.supply(what_if)
        + Account({"no_stand_in": irreplaceable}, [fragile])
        + Account({"left_out": list(map(asdict, omitted))}, reasons)
    )
