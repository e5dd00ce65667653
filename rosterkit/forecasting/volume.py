"""The calls of an ordinary day: a regression of their logarithm on the calendar."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import toeplitz

from rosterkit.forecasting.calendar import Calendar
from rosterkit.forecasting.history import NOTICEABLE, History, usual_values
from rosterkit.forecasting.regression import Effect, Regression, alike, fading, sharing
from rosterkit.model.arrays import Bools, Floats, Ints

YEAR = 365.25
SPREADS = {
    "trend": 1.0,
    "level": 1.5,
    "spell": 0.5,
    "weekday drift": 0.4,
    "day of month": 0.5,
    "around holidays": 1.0,
    "year end": 1.0,
    "season": 0.5,
    "time of year": 0.2,
}
"""The prior on the size of each effect, in units of the scatter from day to day.
That of the trend is for 100 days."""
CATCH_UP = 0.06
"""The prior on how much busier the working day after a holiday is."""
STRAY_CALLS = 5
"""Fewer than these on a closed day are not forecast."""

SHUT, _REST = 0.02, 0.7
"""Below these shares of a working day's calls, a weekday is closed, or is a day of rest."""
_STEP_T, _STEP_DAYS, _MOST_STEPS = 8, 5, 4
"""A step needs this t statistic, and these days on either side."""
_MOST_GROWTH = 3
"""The factor at which a trend levels off, lest the first weeks of a queue compound for a year."""
_FREAK = 5
"""In standard deviations."""


@dataclass(frozen=True, eq=False)
class Volume:
    """Arrays have a value for each day of the calendar."""

    ordinary: Floats
    """The calls to expect, were no day a holiday."""
    variance: Floats
    """Of the logarithm of the rate of calls, from the last day of the history on."""
    rest_weekdays: Bools
    shut_weekdays: Bools
    level: float
    """Calls in an ordinary week, at the end of the history."""
    drift: Floats
    """The logarithm of the level, less its steps."""
    steps: dict[int, float]
    """The factor by which the level changed for good, on each day that it did."""
    freaks: Ints
    """Days so far from the rest that they count for next to nothing."""


def fit_volume(history: History, calendar: Calendar) -> Volume:
    days, weekday = len(history.totals), calendar.weekday
    ordinary = ~np.isnan(history.totals) & ~calendar.holiday[:days]
    nearby = usual_values(history.totals[:, None], weekday[:days], ~ordinary)[:, 0]
    usual = _usual_week(history, weekday[:days], ordinary)
    shut, rest = usual <= SHUT * usual.max(), usual < _REST * np.sort(usual)[-3]
    usual[shut & (usual < STRAY_CALLS)] = 0
    # A weekday that is open now may have been closed once.
    was_shut = (nearby <= SHUT * usual[weekday[:days]]) & (usual[weekday[:days]] > NOTICEABLE)
    seen = np.flatnonzero(ordinary & ~shut[weekday[:days]] & ~(was_shut & (history.totals == 0)))
    nothing = np.zeros(len(calendar))
    if len(seen) < 3:
        return Volume(usual[weekday], nothing, rest, shut, usual.sum(), nothing, {}, seen[:0])

    # Adding 1 lets a day have no calls. The logarithm of a count is low by half its variance.
    around = calendar.around_holidays(rest)
    catch_up = CATCH_UP * around[:, 0] * rest.any()
    # Working days start alike, so that a spike in a short history cannot pass for its weekday's.
    working = ~rest & ~shut
    start = np.log1p(np.where(working, np.median(usual[working]), usual))[weekday]
    rate = np.where(nearby > NOTICEABLE, nearby, np.minimum(usual[weekday[:days]], NOTICEABLE))
    counting = rate[seen] / (rate[seen] + 1) ** 2
    logs = np.log1p(history.totals[seen]) + counting / 2 - catch_up[seen]
    scatter = _scatter(logs - np.log1p(usual)[weekday[seen]], counting)

    effects = _effects(calendar, days, rest, around, scatter)
    fit, steps = _with_steps(effects, seen, logs - start[seen], counting, scatter)
    parts = {name: part[:, 0] for name, part in fit.parts().items()}
    ahead, most = parts["trend"][days:] - parts["trend"][days - 1], np.log(_MOST_GROWTH)
    parts["trend"][days:] += most * np.tanh(ahead / most) - ahead
    calls = np.where(
        shut[weekday], usual[weekday], np.expm1(start + catch_up + sum(parts.values()))
    )
    drift = parts["trend"] + parts["level"]
    lasting = drift + sum(parts[name] for name in steps.values())
    week = start + parts["weekday"] + parts["weekday drift"] + lasting[days - 1]
    variance = nothing.copy()
    variance[days - 1 :] = fit.variance(np.arange(days - 1, len(calendar)))
    last_of_each = [np.flatnonzero(weekday[:days] == day)[-1] for day in range(7)]
    return Volume(
        ordinary=np.maximum(calls, 0),
        variance=variance,
        rest_weekdays=rest,
        shut_weekdays=shut,
        level=float(np.where(shut, usual, np.expm1(week[last_of_each])).clip(0).sum()),
        drift=drift,
        steps={day: float(np.exp(parts[name][day])) for day, name in sorted(steps.items())},
        freaks=seen[fit.surprises > _FREAK**2],
    )


def _scatter(values: Floats, counting: Floats) -> float:
    """About how far a day's rate of calls lies from those near it."""
    variance = np.median(np.abs(values[2:] - values[:-2])) ** 2
    return float(np.sqrt(max(variance - np.median(counting), variance / 4, 1e-4)))


def _usual_week(history: History, weekday: Ints, ordinary: Bools) -> Floats:
    """Each weekday's recent calls. One that was never seen is given the others'."""
    recent = [history.totals[ordinary & (weekday == day)][-26:] for day in range(7)]
    usual = np.array([totals.mean() if len(totals) else np.nan for totals in recent])
    # The median of a few calls a day may well be none.
    if np.nanmax(usual) > NOTICEABLE:
        usual = np.array([np.median(totals[-5:]) if len(totals) else np.nan for totals in recent])
    return np.where(np.isnan(usual), np.nanmedian(usual), usual)


def _effects(
    calendar: Calendar, days: int, rest: Bools, around: Floats, scatter: float
) -> dict[str, Effect]:
    lag = np.arange(len(calendar))
    ahead = lag - days
    # A straight line through the history, whose slope then fades over some years.
    progress = np.where(ahead < 0, ahead, 2 * YEAR * (1 - fading(np.abs(ahead), 2 * YEAR)))
    same_weekday, same_kind = alike(calendar.weekday), alike(rest[calendar.weekday])
    date = calendar.month_and_day
    year_end, eves = (date >= 1224) | (date <= 102), np.isin(date, (1224, 1231))
    in_month = fading(np.minimum(np.arange(31), 30.5 - np.arange(31)), 3)
    kernels = {
        "trend": sharing(progress / 100),
        "level": toeplitz(fading(lag, 300)),
        "spell": toeplitz(fading(lag, 5)),
        "weekday drift": toeplitz(fading(lag, 120)) * (same_weekday + same_kind) / 2,
        "day of month": toeplitz(in_month)[calendar.day_of_month - 1][:, calendar.day_of_month - 1],
        "around holidays": sharing(around),
        "year end": sharing(year_end) * (1 + alike(date)) / 2 + sharing(eves),
    }
    if days > YEAR:
        angle = 2 * np.pi * lag / YEAR
        kernels["season"] = toeplitz((np.cos(angle) + np.cos(2 * angle)) / 2)
        kernels["time of year"] = toeplitz(fading(np.abs((lag + YEAR / 2) % YEAR - YEAR / 2), 20))
    effects = {name: Effect(kernel, SPREADS[name]) for name, kernel in kernels.items()}
    return effects | {"weekday": Effect(3 + same_weekday, 0.15 / scatter)}


def _with_steps(
    effects: dict[str, Effect], seen: Ints, values: Floats, counting: Floats, scatter: float
) -> tuple[Regression, dict[int, str]]:
    """The fit, with an effect added for each lasting shift, and those effects' names by day."""
    steps: dict[int, str] = {}
    fit = Regression(effects, seen, values[:, None], counting, scatter)
    candidates = np.arange(_STEP_DAYS, len(seen) - _STEP_DAYS + 1)
    while len(candidates) and len(steps) < _MOST_STEPS:
        # A step that is not in the fit passes for a restless level, so it looks weaker than it is.
        sizes, strengths = fit.shifts()
        best = candidates[strengths[candidates].argmax()]
        if strengths[best] < _STEP_T / 2:
            break
        day = int(seen[best])
        name, since = f"step {day}", np.arange(len(effects["level"].kernel)) >= day
        effects = effects | {name: Effect(sharing(since), abs(sizes[best]) / scatter)}
        trial = Regression(effects, seen, values[:, None], counting, scatter)
        if trial.strength(name, day) < _STEP_T:
            break
        fit, steps[day], candidates = trial, name, candidates[candidates != best]
    return fit, steps
