"""Runs a forecast for a request: from its rules to choices, and from each outcome's schedule to a checked plan."""

from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Flags, Floats
from clusterhire.errors import NoPlanError
from clusterhire.messages import Message
from clusterhire.model.bids import Bids
from clusterhire.model.calendar import CANDIDATE
from clusterhire.model.draft import Draft
from clusterhire.model.objective import Objective
from clusterhire.model.plan import Plan
from clusterhire.model.rules.budget import Budget
from clusterhire.model.values import money
from clusterhire.solvers import dispatch
from clusterhire.solvers.dated.instance.build import instance_of
from clusterhire.solvers.dated.instance.drafts import draft_of, schedule_of, with_incumbents
from clusterhire.solvers.dated.instance.formulation import NO_LIMITS, Schedule
from clusterhire.solvers.dated.instance.links import Links
from clusterhire.solvers.dated.instance.optimisation import DatedOptimisation
from clusterhire.solvers.dated.search.ties import weigh_for_ties
from clusterhire.solvers.forecast.ceiling import priced
from clusterhire.solvers.forecast.choices import Choices
from clusterhire.solvers.forecast.crew import crew_for
from clusterhire.solvers.forecast.pipeline import UNTIL_PRICED, Decided, Pipeline, seats_in_an_outcome, usual_work
from clusterhire.solvers.forecast.staffing import Staffer
from clusterhire.solvers.request import Request
from clusterhire.solvers.runtime.control import Control
from clusterhire.solvers.solve_dated import optimisation_for
from clusterhire.words import amount

PLANS_CHECKED = 10  # of fresh outcomes, by the evaluator; the rest are rechecked as schedules
_SECONDS_KEPT_FOR_A_SEAT = 3e-5, 3e-6  # for checking a plan, and for checking and counting a schedule
_ANY_NUMBER = 1e15  # as the most ticks that may be taken from incumbents: the search then only aims at the fewest


class Decision(NamedTuple):
    hired: Flags  # by person; only candidates
    bid_for: Flags  # by project; none that is signed


@dataclass(eq=False)
class Forecaster:
    """`request` has an open rate, and its budget is for the hires and the bids."""

    request: Request
    objective: Objective
    control: Control

    def __post_init__(self) -> None:
        data, asked = self.request.data, self.request.primitives
        self.is_candidate, self.bids = data.dated.kind == CANDIDATE, data.bids or Bids.certain(len(data.dated.signed))
        self.unlimited = replace(self.request, has_budget=False, budget=data.most_spend)
        links, signed = Links.of(asked), data.dated.signed
        self.must_bid = links.with_their_needs(asked.must_take & ~signed) & ~signed
        # Only work that comes in every outcome may rule out the starts of other work.
        sure, certain = signed.copy(), copy(self.unlimited.primitives)
        while (lacking := sure[links.needs[:, 0]] & ~sure[links.needs[:, 1]]).any():
            sure[links.needs[lacking, 0]] = False
        certain.must_take = sure
        instance = instance_of(data, certain)
        self.spare = len(instance.fee) - len(self.is_candidate)  # the person who stands for open seats
        candidate = self._by_subject(self.is_candidate, np.zeros(len(signed), bool), False)
        cost = self._by_subject(data.fee * self.is_candidate, self.bids.cost * ~signed, 0).astype(float)
        may_be_on = self._by_subject(self.is_candidate & asked.available, instance.can_start & ~signed, False)
        fixed = self._by_subject(~self.is_candidate | asked.must_hire, signed | self.must_bid, True)
        probability = self._by_subject(np.ones(len(self.is_candidate)), np.where(signed, 1, self.bids.probability), 1)
        self.instance = replace(instance, fee=np.where(candidate[: len(instance.fee)], 0, instance.fee))
        budget = self.request.budget if self.request.has_budget else np.inf
        self.in_question = np.flatnonzero(may_be_on)
        self.choices = Choices(self.instance, fixed, np.flatnonzero(may_be_on & ~fixed), cost, probability, budget)

    def _by_subject(self, people: np.ndarray, projects: np.ndarray, for_open_seats: float) -> np.ndarray:
        return np.concatenate((people, np.full(self.spare, for_open_seats, people.dtype), projects))

    def named(self, decision: Flags) -> Decision:
        hired, bid_for = decision[: len(self.is_candidate)], decision[self.choices.people :]
        return Decision(hired & self.is_candidate, bid_for & ~self.request.data.dated.signed)

    def nearest(self, wanted: Decision) -> Flags:
        """As much of a decision as is allowed here. The bids that are expected to earn most go first."""
        subjects = np.intersect1d(np.flatnonzero(self._by_subject(*wanted, False)), self.choices.free)
        size = self._by_subject(np.zeros(len(self.is_candidate)), self.instance.profit, 0) * self.choices.chance
        return self.choices.decision_with(subjects[np.argsort(-size[subjects], kind="stable")])

    def usual_work(self, outcomes: int) -> float:
        return usual_work(self.choices, outcomes)

    def check_the_pins(self) -> None:
        """Raises NoPlanError if what is signed and what is pinned cannot all be had."""
        choices, asked = self.choices, self.request.primitives
        is_sure = choices.active(choices.fixed, np.ones(len(choices.fixed), bool))[choices.people :]
        if (
            asked.contradict_each_other
            or (is_sure & ~self.instance.can_start).any()
            or not replace(choices, budget=np.inf).allows(choices.fixed)
        ):
            dispatch.run(self.unlimited.with_effort(0.1), self.control, (self.objective, None))  # it names the conflict
        if (cost := choices.cost @ choices.fixed) > choices.budget:
            text = f"The hires and bids that are pinned, which cost {amount(money(int(cost)))}"
            raise NoPlanError([Budget(self.request.budget).cited(), Message("pinned-costs", text)], True)

    @cached_property
    def optimisation(self) -> DatedOptimisation:
        """It has no effort, so that it can be sent to a cluster."""
        request = self.unlimited.with_effort()
        vars(request).update(dated_instance=self.instance, overload=None)
        found = optimisation_for(request, self.objective, Control())
        most = NO_LIMITS._replace(taken=_ANY_NUMBER) if self.instance.claim.any() else NO_LIMITS
        found.formulation = found.formulation._replace(most=most, only_required=True)
        if found.formulation.scoring.weighs_distance:
            weigh_for_ties(found)
        return found

    def run(
        self, outcomes: int | Flags | None, caution: float, rival: Flags | None, scheduler: str | None, work: float
    ) -> tuple[Decided, float]:
        """Also a ceiling on the mean value, in cents. `outcomes` are by project, and `work` is used if no limit is."""
        choices, control = self.choices, self.control
        listed = None
        if isinstance(outcomes, np.ndarray):
            everyone, signed = np.ones(len(self.is_candidate), bool), self.request.data.dated.signed
            listed = np.array([self._by_subject(everyone, row | signed, True) for row in outcomes])
        effort = self.request.effort_under(control, work, np.inf)
        effort.work, effort.begun = effort.work and min(effort.work, work), control.seconds
        plans, schedules = (PLANS_CHECKED, 300) if listed is None else (len(listed), len(listed))
        reserve = seats_in_an_outcome(choices) * float(np.dot(_SECONDS_KEPT_FOR_A_SEAT, (plans, schedules)))
        effort.reserve = min(reserve + 0.1, control.remaining / 3) if control.time_limit else 0.0
        control.report(stage="pricing")
        everything = np.ones(len(choices.fixed), bool)
        chance = choices.chance if listed is None else choices.active(everything, listed).mean(axis=0)
        prices = priced(choices, replace(self.optimisation, effort=effort), chance, UNTIL_PRICED)
        base = with_incumbents(replace(self.instance, required=self.instance.can_start))
        with crew_for(Staffer(choices, self.optimisation, prices.shortlist, base), effort, scheduler) as crew:
            count = outcomes if isinstance(outcomes, int) else None
            seed = self.request.seed
            decided = Pipeline(crew, prices.gain, caution, listed, count, rival, self.in_question, seed).run()
        return decided, prices.ceiling

    def checked(self, active: Flags, schedule: Schedule) -> tuple[Draft, Floats]:
        """An outcome's draft, with its value, its profit and its spend in cents, all worked out afresh."""
        terms = replace(self.optimisation)
        terms.formulation = terms.formulation._replace(required=active[self.choices.people :])
        if not schedule.feasible:  # a whole solve finds a plan, or says what conflicts
            request = self._request_for(active).with_effort(0.1)
            plan = dispatch.run(replace(request, time_limit=None), Control(), (self.objective, None))
            schedule = schedule_of(self.instance, dispatch.evaluator_for(request, self.objective).draft_of(plan)[0])
        schedule = terms.ranked(schedule)
        assert schedule.feasible and terms.fits(schedule), "the forecast staffed an outcome wrongly, which is a bug"
        hired = terms.hired(schedule)
        hired[: len(self.is_candidate)] |= self.named(active).hired
        fees = self.choices.cost[: self.choices.people] @ hired
        profit = self.instance.profit[schedule.start >= 0].sum()
        figures = np.array([schedule.rank[0] - fees, profit, terms.spend(schedule) + fees])
        return draft_of(self.instance, schedule, hired), figures

    def plan_of(self, active: Flags, draft: Draft) -> Plan:
        plan = dispatch.evaluator_for(self._request_for(active), self.objective).accept(draft, "search")
        return replace(plan, seed=self.request.seed)

    def _request_for(self, active: Flags) -> Request:
        """With the hires and the deals that are won as pins, so that its plan can be checked by itself."""
        data, given, taken = self.request.data, self.request.constraints, active[self.choices.people :]
        people, projects, hired = (
            np.array(data.experts.names, object),
            np.array(data.projects.names, object),
            self.named(active).hired,
        )
        names = set(projects[taken])
        constraints = replace(
            given,
            hire=tuple(sorted({*given.hire, *people[hired]})),
            exclude=tuple(sorted({*given.exclude, *people[self.is_candidate & ~hired]})),
            require=tuple(projects[taken & ~data.dated.signed]),
            skip=tuple(sorted({*given.skip, *projects[~taken & ~data.dated.signed & self.instance.can_start]})),
            starts=tuple(pin for pin in given.starts if pin[0] in names),
            tasks=tuple(pin for pin in given.tasks if pin[0] in names),
            parts=tuple(pin for pin in given.parts if pin[0] in names),
        )
        if (data.dated.signed & ~taken).any():  # what it requires was not won
            data = replace(data, calendar=replace(data.dated, signed=data.dated.signed & taken))
        return replace(self.unlimited, data=data, constraints=constraints)
