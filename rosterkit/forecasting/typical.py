"""An assumed week and day, for spreading totals when there is no history."""

import math
from collections.abc import Sequence

import numpy as np

from rosterkit.forecasting.calendar import Calendar
from rosterkit.forecasting.prediction import Prediction
from rosterkit.model.clock import DAY, clock_text
from rosterkit.model.errors import InputError
from rosterkit.model.forecast import Event
from rosterkit.model.holidays import Holidays
from rosterkit.model.period import Period
from rosterkit.model.shifts import Span

WEEK = (1.2, 1.05, 1.0, 0.95, 0.95, 0.55, 0.4)
"""From Monday. A holiday is as quiet as a Sunday."""
HOURS = {
    0: 0.08,
    3: 0.03,
    6: 0.08,
    8: 0.5,
    10: 1,
    11: 1,
    13: 0.8,
    15: 0.9,
    17: 0.7,
    20: 0.3,
    24: 0.08,
}
"""The rate of calls at each of these hours, beside that of the peak."""
ERROR = 0.1
"""Of a day's calls, and again of an interval's share."""

ASSUMPTION = (
    "With no history, a typical profile is assumed: busiest on Monday and from 10:00 to 11:00, "
    "about half as busy on Saturday, and less on Sundays and holidays. Its limits are assumed too. "
    "Two weeks of your own calls would be a better guide."
)


def typical(
    period: Period,
    hours: Span,
    interval: int | None,
    holidays: Holidays | None,
    totals: Sequence[Event],
    queue: str | None,
) -> Prediction:
    """Its days are only in proportion, and those that the queue has no total for are closed."""
    opens, closes = hours
    interval = interval or math.gcd(30, opens, closes)
    if DAY % interval or opens % interval or closes % interval:
        raise InputError(
            f"--open {clock_text(opens)}-{clock_text(closes)} is not whole intervals of {interval} "
            "minutes from midnight: give a shorter --interval"
        )
    starts = np.arange(0, DAY, interval)
    is_open = (starts - opens) % DAY < ((closes - opens) % DAY or DAY)
    rates = np.interp((starts + interval / 2) / 60, list(HOURS), list(HOURS.values())) * is_open
    calendar, days = Calendar(period, holidays), len(period)
    given = {day for total in totals if total.queue in (None, queue) for day in total.period.dates}
    has_total = np.array([day in given for day in period.dates])
    return Prediction(
        period=period,
        offset=0,
        totals=has_total * np.where(calendar.holiday, WEEK[-1], np.array(WEEK)[calendar.weekday]),
        shares=np.tile(rates / rates.sum(), (days, 1)),
        aht=np.full((days, len(starts)), np.nan),
        listed=np.outer(has_total, is_open),
        day_variance=np.full(days, ERROR**2),
        interval_variance=np.full(days, ERROR**2),
        past={},
    )
