"""How much of people's time a plan uses, in a way that holds from one scenario to the next."""

from collections.abc import Sequence

from clusterhire.analysis.answers import answers_for
from clusterhire.analysis.shared.what_if import WhatIf


def common_period(plans: Sequence[WhatIf]) -> tuple[int, int] | None:
    """From the first day on which a project of any of them could run, to the last."""
    horizons = [one.data.calendar.horizon for one in plans if one.data.calendar]
    return (min(first for first, _ in horizons), max(last for _, last in horizons)) if horizons else None


def time_used(what_if: WhatIf, period: tuple[int, int] | None) -> float | None:
    """Over dates, the share of the hires' time that tasks and bookings take. Without, of their capacity."""
    return answers_for(what_if).time_used(what_if, period)
