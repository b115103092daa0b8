"""All that the page shows of a workspace without asking further."""

from collections.abc import Iterator
from typing import Any

from clusterhire.analysis.dated.shortfalls import open_seats_headline
from clusterhire.analysis.shared.changes import change_count
from clusterhire.analysis.shared.money import margin, spend_word
from clusterhire.analysis.shared.whom import team_in_words
from clusterhire.errors import InputError
from clusterhire.model.api import Constraints, Plan, findings_of, pins_of, profit_word
from clusterhire.web.backend import Backend
from clusterhire.web.views.data import data_facts
from clusterhire.words import day_in_words, exactly, figure, with_days_in_words
from clusterhire.workbench.agreed import as_scenarios, can_follow, is_agreed, open_questions
from clusterhire.workbench.changes.base import OpenScenario
from clusterhire.workbench.document.scenario import Outcome, SavedForecast, Terms
from clusterhire.workbench.forecasts import is_out_of_date, shown_forecast
from clusterhire.workbench.shifts import shift_in_words
from clusterhire.workbench.solving import is_net, is_stale
from clusterhire.workbench.wording import error_for_the_page, for_the_page
from clusterhire.writers import summary
from clusterhire.writers.forecast_brief import ForecastBrief

Facts = dict[str, Any]


def state_of(backend: Backend, key: str, scenario_id: str) -> Facts:
    progress, saved = backend.progress(key, scenario_id), backend.store.load(key)
    workspace = saved.workspace
    scenario = workspace.scenario(scenario_id) or workspace.usual_scenario
    current = OpenScenario(backend.cache, key, workspace, scenario.id)
    if current.tables.result.problem:
        backend.warm_up(current.tables.result.problem, current.tables.is_dated)
    return {
        "id": key,
        "name": workspace.name,
        "place": str(backend.store.path),
        "revision": saved.revision,
        "stamp": saved.stamp,
        "undo": saved.undo,
        "redo": saved.redo,
        "scenarios": [{"id": one.id, "name": one.name, "has_plan": bool(one.outcome)} for one in workspace.scenarios],
        "scenario": scenario.id,
        "terms": scenario.terms.model_dump() | {"net": is_net(scenario.terms, current.tables.is_dated)},
        "pins": list(pin_chips(scenario.terms, current.tables.is_dated)),
        "data": data_facts(current),
        "plan": scenario.outcome and _plan(current, scenario.outcome),
        "agreed": _agreed(current),
        "caution": scenario.caution,
        "forecast": scenario.forecast and _forecast(current, scenario.forecast),
        **progress,
    }


def _forecast(current: OpenScenario, saved: SavedForecast) -> Facts:
    found = shown_forecast(current)
    mean = ForecastBrief(found).margin(found.mean)
    return {
        "id": saved.digest,
        "is_stale": is_out_of_date(current),
        "has_vacancies": bool(found.vacancies),
        "change": None if saved.mean_before is None else round(mean - saved.mean_before),
    }


def _agreed(current: OpenScenario) -> Facts:
    agreed, outcome = current.workspace.agreed, current.scenario.outcome
    return {
        "plans": [{"id": one.id, "name": one.name, "has_plan": True} for one in as_scenarios(current.workspace)],
        "scenario": agreed[-1].scenario if agreed else None,
        "day": agreed[-1].day if agreed else None,
        "as_of": agreed[-1].outcome.terms.as_of if agreed else None,
        "is_shown": is_agreed(current),
        "can_follow": bool(outcome and can_follow(current)),
        "questions": [
            {
                "name": question.subjects[0].name,
                "answers": [{"label": one.label, "answer": one.choices[0]} for one in question.remedies],
            }
            for question in open_questions(current)
        ],
    }


def pin_chips(terms: Terms, is_dated: bool) -> Iterator[Facts]:
    """Each pin's words, and what the page sends to remove it."""
    for pin in ("hire", "exclude", "require", "skip"):
        for name in getattr(terms, pin):
            alone: dict[str, Any] = {pin: (name,)}
            (rule,) = pins_of(Constraints(**alone))
            yield {"pin": pin, "names": [name], "text": for_the_page(rule.cited())}
    for project, day in terms.start.items() if is_dated else ():
        text = f"Start {project} on {day_in_words(day)}"
        if weeks := terms.shifts.get(project):
            text += f", {shift_in_words(weeks)} and outside its dates"
        yield {"pin": "start", "names": [project], "text": text}
    for task in terms.assign if is_dated else ():
        yield {"pin": "assign", "names": task, "text": "{2} is {1} on {0}".format(*task)}
    for *names, load in terms.assign_part if is_dated else ():
        text = "{2} is {1} on {0}, {3} to {4}".format(*names) + f", at {load:.0%}"
        yield {"pin": "assign_part", "names": names, "text": with_days_in_words(text)}
    if terms.max_communication is not None:
        yield {
            "pin": "max_communication",
            "names": [],
            "text": f"Communication cost at most {exactly(terms.max_communication)}",
        }


def _plan(current: OpenScenario, outcome: Outcome) -> Facts:
    plans = {choice: current.cache.plan(current.key, digest) for choice, digest in outcome.plans.items()}
    plan, currency, offered, data = plans[outcome.shown], "", 0, None
    team, unstaffed = "", []
    try:
        shown = current.cache.shown(current.key, outcome)
        quality, currency, offered = (
            shown.quality,
            findings_of(shown.problem).currency,
            len({*shown.problem.projects, *plan.projects}),
        )
        data, team = shown.what_if.data, team_in_words(shown.what_if.roster)
        unstaffed = open_seats_headline(shown.what_if)[:2] if plan.open_days else []
    except InputError as error:  # as it may be after an upgrade; the rest of the workspace must still open
        quality = [error_for_the_page(error)]
    return {
        "id": outcome.plan,
        "is_stale": is_stale(current),
        "is_dated": bool(plan.calendar),
        "currency": currency,
        "profit_word": profit_word(plan),
        "spend_word": spend_word(plan),
        "team_in_words": team,
        "unstaffed": unstaffed,
        "offered": offered,
        "budget": plan.budget,
        **figures_of(plan),
        "quality": list(map(with_days_in_words, quality)),
        "warnings": list(map(with_days_in_words, plan.warnings)),
        "changes": list(map(with_days_in_words, summary.change_lines(plan, data=data))),
        "new_price": _new_price(outcome, plan),
        "before": None if outcome.profit_before is None else _figures_before(outcome),
        "choice": outcome.shown,
        "offers": {choice: figures_of(one) for choice, one in plans.items()},
        "series": outcome.series,
    }


def _figures_before(outcome: Outcome) -> Facts:
    return {
        key: getattr(outcome, f"{key}_before") or 0 for key in ("profit", "spend", "payroll", "charges", "open_days")
    }


def _new_price(outcome: Outcome, plan: Plan) -> str:
    """A new price of distance can change the best plan by itself, which would otherwise be a riddle."""
    before, now = outcome.distance_price_before, plan.distance_price
    if before is None or figure(before) == figure(now):
        return ""
    cause = "It is set by the tables, the budget and “Working together”."
    if outcome.terms.max_communication is not None:
        cause = "The pin on communication cost takes its place."
    return f"The price of distance went from {figure(before)} to {figure(now)}. {cause}"


def figures_of(plan: Plan) -> Facts:
    return {
        "profit": plan.profit,
        "spend": plan.spend,
        "payroll": plan.payroll,
        "margin": margin(plan),
        "open_days": plan.open_days,
        "charges": plan.charges or 0,
        "communication_cost": plan.communication_cost,
        "projects": len(plan.projects),
        "team": len(plan.hired),
        "change_count": change_count(plan.changes) if plan.changes else 0,
    }
