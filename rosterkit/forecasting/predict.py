"""From one queue's history to its prediction."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from rosterkit.forecasting.calendar import Calendar
from rosterkit.forecasting.history import NOTICEABLE, History, history_of
from rosterkit.forecasting.holidays import HolidayEffect, holiday_effects
from rosterkit.forecasting.prediction import Prediction
from rosterkit.forecasting.profile import fit_profile
from rosterkit.forecasting.volume import Volume, fit_volume
from rosterkit.model.clock import DAY, date_of
from rosterkit.model.demand import Calls
from rosterkit.model.errors import InputError
from rosterkit.model.holidays import Holidays
from rosterkit.model.notes import counted
from rosterkit.model.period import Period

LEAST_DAYS = 14
DAYS_USED = 800
"""Two years, and some weeks to compare them by."""
WIDENING = 1.3
"""Of the variances. A fit is always somewhat surer than the future bears out."""
_STRAY = 0.1
"""An interval with under this many calls, and this part of an even share, gets none. Otherwise
one call that once came at night would ask for an agent every night."""
_MARGIN = timedelta(7)
"""The calendar runs on, so that the last days know of the holidays after them."""


class TooShortError(InputError):
    """The history is sound, but there is too little of it."""


@dataclass(frozen=True, eq=False)
class Model:
    """What was learnt from a history."""

    calendar: Calendar
    history: History
    volume: Volume
    holidays: dict[int, HolidayEffect]
    so_far: float | None
    """If the last day is unfinished, its calls as a ratio to those expected by then."""
    patience: float | None
    """In seconds, if the history tells."""


def read_history(
    calls: Calls, dates: Period, last: date, holidays: Holidays | None, exclude: Sequence[Period]
) -> tuple[Calendar, History]:
    """The history of these dates, on a calendar that runs to `last`."""
    if DAY % calls.interval:
        raise InputError(
            f"rows of {calls.interval} minutes do not divide a day: give --interval 15m, 30m or 1h"
        )
    calls.refuse(
        (calls.starts - calls.starts[0]) % calls.interval != 0,
        f"it is off the {calls.interval}-minute grid of the first row: correct it",
    )
    calendar = Calendar(Period(dates.first, max(last, dates.last) + _MARGIN), holidays)
    excluded = np.array([any(day in spell for spell in exclude) for day in dates.dates])
    return calendar, history_of(calls, calendar, excluded)


def predict(
    calls: Calls, end: date, last: date, holidays: Holidays | None, exclude: Sequence[Period]
) -> tuple[Prediction, Model]:
    """From the history up to `end`, what is left of that date, and the dates up to `last`."""
    calls = _until(calls, end)
    first = max(calls.span().first, end - timedelta(DAYS_USED - 1))
    calendar, history = read_history(calls, Period(first, end), last, holidays, exclude)
    _require_enough(history, calendar)
    volume = fit_volume(history, calendar)
    profile = fit_profile(history, calendar, volume.rest_weekdays)
    effects = holiday_effects(history, calendar, volume)

    totals, variance = volume.ordinary.copy(), volume.variance.copy()
    for day, effect in effects.items():
        totals[day] *= effect.ratio
        variance[day] += effect.variance
    days = slice(calendar.number(end), calendar.number(last) + 1)
    weekday, shares = calendar.weekday[days], profile.shares[days]
    closed = history.silence[weekday] * totals[days, None] * shares > NOTICEABLE
    closed |= (totals[days, None] * shares < _STRAY) & (shares < _STRAY / shares.shape[1])
    shares = np.where(closed & ((shares * ~closed).sum(axis=1, keepdims=True) > 0), 0, shares)
    prediction = Prediction(
        period=Period(end, last),
        offset=int(calls.starts[0]) % calls.interval,
        totals=totals[days].copy(),
        shares=shares / shares.sum(axis=1, keepdims=True),
        aht=profile.aht[days],
        listed=history.listed[weekday],
        day_variance=WIDENING * variance[days],
        interval_variance=WIDENING * profile.variance[days],
        past={
            day: float(usual if np.isnan(row).all() else np.nansum(row))
            for day, usual, row in zip(calendar.dates, totals, history.recorded, strict=False)
        },
    )
    so_far = _finish_today(prediction, history)
    return prediction, Model(calendar, history, volume, effects, so_far, _patience(calls))


def _until(calls: Calls, end: date) -> Calls:
    """Nothing later than `end` is so much as looked at."""
    known = calls.starts // DAY <= end.toordinal()
    if not known.any():
        raise TooShortError(
            f"the history begins on {date_of(calls.starts[0])}, which is not before the period: "
            "check --from and --month"
        )
    return calls.where(known)


def _patience(calls: Calls) -> float | None:
    told = np.flatnonzero((calls.patience > 0) & (calls.calls > 0))
    if not len(told):
        return None
    told = told[calls.starts[told] > calls.starts[told[-1]] - 56 * DAY]
    return float(f"{np.average(calls.patience[told], weights=calls.calls[told]):.4g}")


def _require_enough(history: History, calendar: Calendar) -> None:
    days = len(history.totals)
    known = ~np.isnan(history.totals)
    # An export of two working weeks has no rows for the last weekend.
    closed = int((~history.listed.any(axis=1)).sum())
    if days + min(closed, 2) < LEAST_DAYS or (known & ~calendar.holiday[:days]).sum() < 7:
        raise TooShortError(
            f"the history has {counted(int(known.sum()), 'usable day')}, from {calendar.dates[0]} "
            f"to {calendar.dates[days - 1]}, and a forecast needs two weeks: export more, or "
            "spread a total of your own with --totals and --open"
        )
    if not (history.totals[known] > 0).any():
        raise TooShortError("the history has no calls: check --queue, --column and --exclude")


def _finish_today(prediction: Prediction, history: History) -> float | None:
    """Keep of the first day only what is still to come, moved towards how it has gone so far."""
    cut = history.cut_at
    if cut is None or not prediction.shares[0, cut:].any():
        prediction.totals[0], prediction.listed[0] = 0, False
        return None
    seen = history.calls[-1, :cut]
    expected = prediction.calls[0, :cut][~np.isnan(seen)]
    ratio, trust = 1.0, 0.0
    if expected.sum() > 0:
        ratio = float(np.nansum(seen) / expected.sum())
        # Neighbouring intervals stray together, so they count as a third as many.
        straying = 3 * prediction.interval_variance[0] * ((expected / expected.sum()) ** 2).sum()
        doubt = prediction.day_variance[0]
        trust = doubt / (doubt + 1 / expected.sum() + straying)
    left = prediction.shares[0, cut:].sum()
    prediction.totals[0] *= left * (1 + trust * (ratio - 1))
    prediction.shares[0, :cut], prediction.listed[0, :cut] = 0, False
    prediction.shares[0] /= left
    return ratio
