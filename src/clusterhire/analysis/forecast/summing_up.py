"""From what the solver decided to a forecast, with every figure worked out afresh from the outcomes' plans."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import compress

import numpy as np

from clusterhire.analysis.forecast.days import Days
from clusterhire.analysis.forecast.result import Alternative, Call, Forecast, Outcome
from clusterhire.analysis.shared.money import earned_before
from clusterhire.arrays import Flags, Floats
from clusterhire.model.api import conditions, iso, money
from clusterhire.solvers.api import BATCH, PLANS_CHECKED, Decided, Forecaster, worst_fifth, worth
from clusterhire.words import listing


def _amount(cents: float) -> float:
    return money(round(cents))


def _if_known(cents: float) -> float | None:
    return None if math.isnan(cents) else round(cents / 100)


class Summary:
    """`names` are those of the outcomes, if they were listed. Money is in cents until it goes into the forecast."""

    def __init__(self, forecaster: Forecaster, decided: Decided, names: Sequence[str] | None) -> None:
        self.forecaster, self.decided, self.names, self.data = forecaster, decided, names, forecaster.request.data
        active = forecaster.choices.active(decided.decision, decided.won)
        schedules = {row.tobytes(): (row, schedule) for row, schedule in zip(active, decided.schedules, strict=True)}
        checked = {key: forecaster.checked(*own) for key, own in schedules.items()}
        self.drafts = [checked[row.tobytes()][0] for row in active]
        figures = np.array([checked[row.tobytes()][1] for row in active])
        seen = zip(active[: PLANS_CHECKED if names is None else None], self.drafts, strict=False)
        self.plans = [forecaster.plan_of(row, draft) for row, draft in seen]
        # The evaluator adds whatever is the same in all outcomes, such as work that was over by `as_of`.
        added = (
            100 * np.array([(plan.value, plan.profit, plan.spend) for plan in self.plans]) - figures[: len(self.plans)]
        )
        self.past = added[0] if self.data.history else np.zeros(3)
        assert np.allclose(added, self.past, rtol=0, atol=1 + 1e-9 * np.abs(figures).max()), "an outcome is misvalued"
        self.bid_cost = float(forecaster.bids.cost @ forecaster.named(decided.decision).bid_for)
        self.values, self.profit, self.spend = (figures + self.past - (self.bid_cost, 0, 0)).T

    def _error(self, values: Floats) -> float:
        if self.names is not None or len(values) <= BATCH:
            return 0.0
        return float(values.reshape(-1, BATCH).mean(axis=1).std(ddof=1) / math.sqrt(len(values) // BATCH))

    def _named(self, decision: Flags) -> tuple[list[str], list[str]]:
        hired, bid_for = self.forecaster.named(decision)
        return list(compress(self.data.experts.names, hired)), list(compress(self.data.projects.names, bid_for))

    def alternative(self, decision: Flags | None, caution: float | None = None) -> Alternative | None:
        """Its figures are the forecast's own, plus the differences that were measured with equal care."""
        compared = self.decided.compared
        if decision is None or not np.isfinite(theirs := compared.get(decision.tobytes(), np.array(np.nan))).all():
            return None
        ours, mean, tail = compared[self.decided.decision.tobytes()], self.values.mean(), worst_fifth(self.values)
        if not np.isfinite(ours).all():
            return None
        if len(ours):
            mean, tail = mean + np.mean(theirs - ours), tail + worst_fifth(theirs) - worst_fifth(ours)
        return Alternative(
            *self._named(decision), _amount(mean), _amount(tail), _amount(self._error(theirs - ours)), caution
        )

    @cached_property
    def calls(self) -> dict[int, Call]:
        """By subject."""
        forecaster, decision, other, found = self.forecaster, self.decided.decision, self.decided.other, {}
        choices, data = forecaster.choices, self.data
        names = [*data.experts.names, *[""] * forecaster.spare, *data.projects.names]
        places = {subject: at for at, subject in enumerate(self.decided.choices.tolist())}
        people, asked = choices.people, forecaster.request.primitives
        is_past = (asked.first_slip > asked.last_slip) & ~np.isin(
            data.projects.names, forecaster.request.constraints.skip
        )
        is_skipped = ~(forecaster.instance.can_start | data.dated.signed | is_past)
        ruled_out = np.flatnonzero(forecaster.is_candidate & ~asked.available), people + np.flatnonzero(is_skipped)
        for subject in sorted({*places, *np.concatenate(ruled_out).tolist()}):
            at, project, switched = places.get(subject), subject - people, choices.switched(decision, subject)
            found[subject] = Call(
                name=names[subject],
                yes=bool(decision[subject]),
                cost=_amount(choices.cost[subject]),
                other_choice_costs=None if at is None else _if_known(other.cost[at]),
                error=None if at is None else _if_known(other.error[at]),
                close=at is not None and bool(other.is_close[at] and choices.cost @ switched <= choices.budget),
                pinned=at is None or bool(choices.fixed[subject]),
                over_budget=bool(choices.cost @ switched > choices.budget),
                goes_with=[names[one] for one in np.flatnonzero(switched != decision).tolist() if one != subject],
                profit=money(data.projects.profit[project]) if project >= 0 else None,
                probability=self._probability(subject) if project >= 0 else None,
                if_won=_if_known(other.if_won[at]) if project >= 0 and at is not None and decision[subject] else None,
            )
        return found

    def _probability(self, subject: int) -> float:
        """With that of all that it requires."""
        return round(float(self._chances[subject]), 6)

    @cached_property
    def _chances(self) -> Floats:
        choices = self.forecaster.choices
        if self.names is None:
            return choices.chance
        return np.asarray(choices.active(np.ones(len(choices.fixed), bool), self.decided.won).mean(axis=0))

    def _warnings(self) -> Iterator[str]:
        forecaster, names = self.forecaster, self.data.projects.names
        yield from map(str, (*forecaster.bids.warnings, *forecaster.request.warnings, *forecaster.control.failures))
        choices, signed = forecaster.choices, self.data.dated.signed
        for subject, needed in choices.foundations.items():
            if signed[subject - choices.people] and (
                bids := [names[at] for at in needed - choices.people if not signed[at]]
            ):
                yield (
                    f"{names[subject - choices.people]} is signed, but requires {listing(bids)}, and so comes only "
                    "where that is won. If it is certain, mark what it requires as signed too."
                )

    def forecast(self, caution: float, ceiling: float, rival: Flags | None) -> Forecast:
        forecaster, decided, values = self.forecaster, self.decided, self.values
        request, control, people = forecaster.request, forecaster.control, forecaster.choices.people
        hires, bids = self._named(decided.decision)
        is_in = decided.decision[: len(self.data.experts.names)] & request.primitives.available
        days, value = Days(self.data, self.drafts, is_in), worth(values, caution)
        low, high = map(_amount, np.percentile(values, (10, 90), method="inverted_cdf"))
        cautions = (self.alternative(decision, one) for one, decision in sorted(decided.by_caution.items()))
        return Forecast(
            hires=hires,
            bids=bids,
            value=_amount(value),
            value_bound=_amount(max(values.mean(), ceiling + self.past[0])),
            low=low,
            high=high,
            mean=_amount(values.mean()),
            error=_amount(self._error(values)),
            worst_fifth=_amount(worst_fifth(values)),
            caution=caution,
            profit=_amount(self.profit.mean()),
            spend=_amount(self.spend.mean()),
            payroll=self.plans[0].payroll,
            earned_before=earned_before(self.plans[0]),
            bid_cost=_amount(self.bid_cost),
            budget=money(request.budget) if request.has_budget else None,
            open_rate=self.data.terms.open_rate or 0,
            distance_price=forecaster.objective.distance_price,
            drawn=self.names is None,
            chosen_on=decided.chosen_on,
            compared_on=max(map(len, decided.compared.values()), default=0),
            every_decision_tried=decided.is_exhaustive,
            other_choices_estimated=decided.other.is_estimated,
            first_day=iso(self.data.dated.horizon[0]),
            last_day=iso(self.data.dated.horizon[1]),
            stopped_by=control.cancelled_by or ("iterations" if control.time_limit is None else "time_limit"),
            seed=request.seed,
            seconds=0.0,
            values=list(map(_amount, values)),
            vacancies=[call for subject, call in self.calls.items() if subject < people],
            deals=[call for subject, call in self.calls.items() if subject >= people],
            on_expected_profits=self.alternative(rival),
            cautions=list(filter(None, cautions)),
            months=days.loads(),
            shortages=days.shortages(),
            contractors=days.contractors(),
            conditions=conditions(replace(request.constraints, as_of=None)),
            warnings=list(self._warnings()),
            outcomes=[Outcome(*pair) for pair in zip(self.names or (), self.plans, strict=False)],
        )
