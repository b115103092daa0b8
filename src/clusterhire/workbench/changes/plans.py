"""Changes that put another plan on screen, with no new solve."""

from dataclasses import replace
from typing import Literal

from clusterhire.analysis.offers import Choice
from clusterhire.analysis.shared.changes import changes_between
from clusterhire.errors import InputError
from clusterhire.messages import Message
from clusterhire.model.api import Evaluator, Plan, data_of
from clusterhire.solvers.api import Request
from clusterhire.workbench.cache import HeldQuote
from clusterhire.workbench.changes.base import Change, OpenScenario
from clusterhire.workbench.document.base import Digest
from clusterhire.workbench.document.scenario import Origin, Outcome, SeriesKind
from clusterhire.workbench.quotes import as_typed
from clusterhire.workbench.solving import basis_of, fresh_outcome, request_for

_CHART_GONE = Message("offer-gone", "That plan is no longer on offer. Compare again.")
_QUOTE_GONE = Message("quote-gone", "That plan is no longer on offer. Close the panel, and open it again.")


class Choose(Change):
    """Shows the best plan, or the one with the fewest changes."""

    kind: Literal["choose"]
    choice: Choice

    def label(self, current: OpenScenario) -> str:
        return "Show the best plan" if self.choice == "best" else "Show the plan with the fewest changes"

    def apply(self, current: OpenScenario) -> None:
        current.outcome.choice = self.choice


class TakeFromSeries(Change):
    """The scenario takes on the one term that the chart varies: the plan's budget, or its communication cost."""

    kind: Literal["take from series"]
    series: SeriesKind
    digest: Digest  # of the series that the chart shows
    number: int

    def label(self, current: OpenScenario) -> str:
        return f"Take a plan from {'Compare budgets' if self.series == 'sweep' else 'Compare teams'}"

    def apply(self, current: OpenScenario) -> None:
        is_current = fresh_outcome(current).series.get(self.series) == self.digest
        plans = current.cache.series(current.key, self.digest).plans if is_current else ()
        if not 0 <= self.number < len(plans):
            raise InputError(_CHART_GONE)
        plan, terms = plans[self.number], current.scenario.terms
        if self.series == "sweep":
            terms.budget = as_typed(plan.budget or 0)
        else:  # even for the richest plan, since without a cap closeness would have a price that it never paid
            terms.max_communication = plan.communication_cost
        _adopt(current, plan, self.series, _CHART_GONE)
        current.outcome.series[self.series] = self.digest


class TakeQuote(Change):
    """The scenario takes the very plan that a panel quoted, with the terms and the edits that it needs."""

    kind: Literal["take quote"]
    token: str

    def label(self, current: OpenScenario) -> str:
        return self._quote(current).label

    def apply(self, current: OpenScenario) -> None:
        quote = self._quote(current)
        current.scenario.terms = quote.terms.model_copy(deep=True)
        for table, name, field, text in quote.cells:
            with current.editing(table) as editor:
                row = next(row for row in range(1, editor.height) if editor.table.cell(row, 0).strip() == name)
                editor.set(row, current.tables.fields[table].index(field), text)
        if quote.lifted_rows:
            with current.editing("rules") as editor:
                for row in quote.lifted_rows:
                    editor.delete(row)
        _adopt(current, quote.plan, "quote", _QUOTE_GONE)

    def _quote(self, current: OpenScenario) -> HeldQuote:
        quote, outcome = current.cache.quote(self.token), fresh_outcome(current)
        is_own = quote and (quote.key, quote.scenario) == (current.key, current.scenario_id)
        if not (quote and is_own and quote.against.plan == outcome.plan and quote.against.matches(outcome)):
            raise InputError(_QUOTE_GONE)
        return quote


def _adopt(current: OpenScenario, plan: Plan, origin: Origin, refusal: Message) -> None:
    """Make it the scenario's plan, if the evaluator passes it and its figures under the scenario's terms."""
    problem, options = request_for(current, current.planned_tables(), current.scenario.terms)
    request, before = Request.of(problem, options), current.cache.plan(current.key, current.outcome.plan)
    plan = replace(
        plan,
        budget=problem.budget,
        constraints=request.constraints,
        tables=request.data.digest,
        changes=changes_between(before, plan),
    )
    if faults := Evaluator.for_plan(data_of(problem), plan).faults(plan):
        raise InputError([refusal, faults[0]])
    digest = current.keep(plan.to_json().encode())
    current.scenario.outcome = Outcome(
        **dict(basis_of(current)), plans={"best": digest}, choice="best", taken_from=origin
    )
    current.outcome.set_against(before)


AnyChange = Choose | TakeFromSeries | TakeQuote
