"""How much of people's time a plan uses, in a way that holds from one scenario to the next."""

from collections.abc import Sequence

import numpy as np

from clusterhire.analysis.dated.diary import Diary
from clusterhire.analysis.dated.timeline import weeks_of
from clusterhire.analysis.what_if import WhatIf
from clusterhire.model.api import NO_LIMIT


def common_period(plans: Sequence[WhatIf]) -> tuple[int, int] | None:
    """From the first day on which a project of any of them could run, to the last."""
    horizons = [one.data.calendar.horizon for one in plans if one.data.calendar]
    return (min(first for first, _ in horizons), max(last for _, last in horizons)) if horizons else None


def time_used(what_if: WhatIf, period: tuple[int, int] | None) -> float | None:
    """Over dates, the share of everyone's time that tasks and bookings take. Without, of the hires' capacity."""
    data, draft = what_if.data, what_if.draft
    if data.calendar is not None and period is not None:
        weeks = weeks_of(Diary(data, draft, None, *period), *period)
        return float(1 - weeks.free.sum() / weeks.working.sum()) if weeks.working.any() else None
    limited = draft.hired[data.experts.capacity[draft.hired] < NO_LIMIT]
    room = int(data.experts.capacity[limited].sum())
    return int(np.isin(draft.tasks[:, 1], limited).sum()) / room if room else None
