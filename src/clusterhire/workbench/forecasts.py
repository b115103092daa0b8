"""Makes a scenario's forecast, and saves it."""

from collections.abc import Callable

from clusterhire.analysis.forecast.result import Forecast
from clusterhire.errors import InputError
from clusterhire.forecasting import forecast
from clusterhire.messages import Message
from clusterhire.solvers.api import Callback
from clusterhire.workbench.changes.base import OpenScenario
from clusterhire.workbench.document.scenario import SavedForecast
from clusterhire.workbench.document.workspace import Workspace
from clusterhire.workbench.solving import basis_of, request_for
from clusterhire.writers.forecast_brief import ForecastBrief


def forecast_scenario(current: OpenScenario, _: str, progress: Callback, is_wanted: Callable[[], bool]) -> None:
    scenario = current.scenario
    if not current.tables.is_dated:
        raise InputError(Message("needs-calendar", "A forecast needs dates. Under Data, choose to plan over dates."))
    # No limit on the team's distance can be kept when every deal that is won must be staffed.
    terms = scenario.terms.model_copy(update={"net": True, "max_communication": None})
    problem, options = request_for(current, current.planned_tables(), terms)
    found = forecast(problem, caution=scenario.caution, progress=progress, **options)
    before = current.cache.forecast(current.key, scenario.forecast.digest) if scenario.forecast else None
    saved = SavedForecast(
        **vars(basis_of(current)),
        digest=current.keep(found.to_json().encode()),
        mean_before=None if before is None else ForecastBrief(before).margin(before.mean),
    )

    def save(workspace: Workspace) -> list[bytes]:
        if is_wanted() and (own := workspace.scenario(scenario.id)):
            own.forecast = saved
        return current.blobs

    current.cache.store.amend(current.key, save)


def shown_forecast(current: OpenScenario) -> Forecast:
    if (saved := current.scenario.forecast) is None:
        raise InputError(Message("no-forecast-yet", "There is no forecast yet. Press Forecast first."))
    return current.cache.forecast(current.key, saved.digest)


def is_out_of_date(current: OpenScenario) -> bool:
    saved = current.scenario.forecast
    return not (
        saved and saved.matches(basis_of(current)) and shown_forecast(current).caution == current.scenario.caution
    )
