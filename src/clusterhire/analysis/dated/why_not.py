"""Why a project is not taken, over dates, and the smallest change that lets it in with nobody moved."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace
from itertools import chain, islice

import numpy as np

from clusterhire.analysis.dated.additions import added, addition_in_words, best_addition, cost_to_incumbents
from clusterhire.analysis.dated.diary import diary_of
from clusterhire.analysis.dated.lifting import lifting_each
from clusterhire.analysis.dated.obstacles import Gap, blocked_role, gap_in_words, gaps_of, worst_in_each_role
from clusterhire.analysis.dated.rules_in_the_way import Obstacle, charges_of_forcing, each_rule_once, rules_in_the_way
from clusterhire.analysis.dated.side_plans import Addition, checks_allowed, with_project
from clusterhire.analysis.shared.account import MOST_SHOWN, SKIPPED, Account, Facts, taking
from clusterhire.analysis.shared.charges import citation
from clusterhire.analysis.shared.forcing import forcing_in
from clusterhire.analysis.shared.what_if import WhatIf
from clusterhire.arrays import ints
from clusterhire.messages import Subject
from clusterhire.model.api import Draft, Plan
from clusterhire.words import count

_MOST_IN_A_SHORT_REASON = 2  # rules, or roles
_MOST_PREREQUISITES = 20  # whose own obstacles are looked for


def why_not(what_if: WhatIf, project: int, at_once: bool) -> Account:
    name = what_if.data.projects.names[project]
    reasons = _Reasons(what_if.allowing("require", name))
    if at_once:
        return (
            reasons.rules(project, None, with_gains=False) + reasons.prerequisites(project) + reasons.staffing(project)
        )
    answer = what_if.forcing("require", name)
    return (
        reasons.rules(project, answer.plan, with_gains=True)
        + reasons.prerequisites(project)
        + reasons.staffing_in_full(project)
        + forcing_in(what_if, name, answer)
    )


def reasons_left_out(what_if: WhatIf, projects: Sequence[int], hide_pay: bool) -> Iterator[str]:
    reasons, ruled_out = _Reasons(what_if, hide_pay), what_if.ruled_out
    for project in projects:
        if ruled_out[project]:
            yield SKIPPED
        else:
            yield " ".join((reasons.in_short(project) + reasons.prerequisites(project, most=1)).sentences)


class _Reasons:
    """Finds what keeps projects out of one plan. It looks at each only once, since many may need the same one."""

    def __init__(self, what_if: WhatIf, hide_pay: bool = False) -> None:
        self.what_if, self.hide_pay, self.diary = what_if, hide_pay, diary_of(what_if)
        self.checks_left = checks_allowed(what_if)
        self._supply: dict[int, tuple[list[Gap], Addition | None]] = {}
        self._in_short: dict[int, Account] = {}

    def supply(self, project: int) -> tuple[list[Gap], Addition | None]:
        """The roles that lack people, and a team, if there is one and nothing else keeps the project out."""
        if project not in self._supply:
            gaps = worst_in_each_role(gaps_of(self.diary, project))
            is_blocked = gaps and not self.what_if.data.may_be_open[project]
            self._supply[project] = gaps, None if is_blocked else best_addition(self.diary, project)
        return self._supply[project]

    def obstacles(self, project: int) -> Iterator[Obstacle]:
        return rules_in_the_way(self.what_if, project, *self.supply(project))

    def in_short(self, project: int) -> Account:
        if project not in self._in_short:
            gaps, addition = self.supply(project)
            is_blocked = bool(gaps) and addition is None  # and then what it would be charged is beside the point
            obstacles = (one for one in self.obstacles(project) if one.kind != "charge" or not is_blocked)
            rules = islice(each_rule_once(obstacles), _MOST_IN_A_SHORT_REASON)
            self._in_short[project] = Account({}, list(map(str, rules))) + self.staffing(project)
        return self._in_short[project]

    def rules(self, project: int, forced: Plan | None, with_gains: bool) -> Account:
        """The first few that stand in its way, or in that of a project that it needs."""
        what_if = self.what_if
        if not what_if.data.rules:
            return Account()
        found = chain.from_iterable(map(self.obstacles, self._with_prerequisites(project)))
        obstacles = list(each_rule_once(chain(found, charges_of_forcing(what_if, forced) if forced else ())))
        obstacles.sort(key=lambda one: one.kind == "charge")  # what keeps a prerequisite out matters more
        shown, others = obstacles[:MOST_SHOWN], max(0, len(obstacles) - MOST_SHOWN)
        gains = [Account()] * len(shown)
        if with_gains:
            gains = lifting_each(what_if, [one.rule for one in shown], what_if.data.projects.names[project])
        facts, account = [], Account()
        for one, gain in zip(shown, gains, strict=True):
            facts.append(citation(one.rule) | {"kind": one.kind, "effect": one.effect} | gain.facts)
            account += Account({}, [str(one)]) + gain
        if others:
            account += Account({}, [f"{count(others, 'more rule stands', 'more rules stand')} in its way."])
        return account.with_facts({"rules": facts, "more_rules": others})

    def prerequisites(self, project: int, most: int = MOST_SHOWN) -> Account:
        """Why the projects that it needs are not taken either."""
        names, ruled_out = self.what_if.data.projects.names, self.what_if.ruled_out
        facts, account = [], Account()
        for at in self.diary.prerequisites_lacking(project)[:most]:
            own = Account({}, [SKIPPED]) if ruled_out[at] else self.in_short(at)
            facts.append({"project": names[at], "reason": (reason := " ".join(own.sentences))})
            quotes = [replace(quote, after=1) for quote in own.quotes]
            account += Account({}, [f"As for {names[at]}: {reason}"], quotes)
        return account.with_facts({"prerequisites": facts} if facts else {})

    def staffing(self, project: int) -> Account:
        """In a sentence or two, or none where only a link keeps it out."""
        what_if, diary, (gaps, addition) = self.what_if, self.diary, self.supply(project)
        if not diary.slips(project):
            return Account({}, [what_if.once(_why_they_cannot_start)[project]])
        short = Account({}, [gap_in_words(diary, gap) for gap in gaps[:_MOST_IN_A_SHORT_REASON]])
        if (gaps and (addition is None or not self.checks_left)) or not diary.open_slips(project):
            return short
        if addition is None:
            return Account({}, ["Each role has people free, but no team was found for all of them at once."])
        if not self.checks_left:
            return Account({}, ["Each role has people free, but adding it was not costed."])
        self.checks_left -= 1
        larger = with_project(what_if, addition)
        sentences = [
            addition_in_words(what_if, addition, larger, self.hide_pay),
            *cost_to_incumbents(what_if, addition),
        ]
        return short + Account({}, sentences).quoting(taking(what_if.data.projects.names[project], larger, "as well"))

    def staffing_in_full(self, project: int) -> Account:
        what_if, diary, (gaps, addition) = self.what_if, self.diary, self.supply(project)
        blocked, sentences = [blocked_role(diary, gap) for gap in gaps], []
        if not diary.slips(project):
            sentences.append(what_if.once(_why_they_cannot_start)[project])
        is_linked_out = bool(diary.slips(project) and not diary.open_slips(project))
        facts: Facts = {"blocked_roles": list(map(asdict, blocked)), "later_start": None}
        facts["addition"] = {"possible": False, "proved": bool(blocked) or is_linked_out}
        account = Account(facts, [*map(str, blocked), *sentences])
        if found := addition or best_addition(diary, project, beyond=True):
            quote = taking(what_if.data.projects.names[project], with_project(what_if, found), "with that team")
            return account + added(what_if, found, "addition" if addition else "later_start").quoting(quote)
        return account + Account({}, ["No start was found that lets it in with nobody moved."])

    def _with_prerequisites(self, project: int) -> list[int]:
        """The project, those that it needs and lacks, then those that they need, and so on."""
        found = [project]
        for one in found:
            new = (other for other in self.diary.prerequisites_lacking(one) if other not in found)
            found += list(islice(new, 1 + _MOST_PREREQUISITES - len(found)))
        return found


def _why_they_cannot_start(what_if: WhatIf) -> dict[int, str]:
    """For each project that has no start left, the words of the rules that its first start would break."""
    asked, data = what_if.primitives, what_if.data
    projects = np.flatnonzero(asked.first_slip > asked.last_slip)
    roles = np.flatnonzero(np.isin(data.dated.roles.project, projects))
    tasks = data.dated.whole_tasks(roles, 0, 0).rows  # a role may begin before its project, whoever fills it
    faults = defaultdict(list)
    for _, fault in what_if.evaluator.broken_rules(Draft(ints(), projects, tasks, np.zeros_like(projects))):
        faults[fault.subjects].append(str(fault))
    words = {at: faults[Subject("project", data.projects.names[at]),] for at in projects.tolist()}
    return {at: " ".join(own) or "The rules leave it no day on which to start." for at, own in words.items()}
