"""The errors of forecasts of the history's own dates, each made from the rows before them."""

from collections.abc import Sequence
from datetime import timedelta

import numpy as np

from rosterkit.forecasting.history import History
from rosterkit.forecasting.predict import LEAST_DAYS, TooShortError, predict, read_history
from rosterkit.forecasting.queues import Histories
from rosterkit.model.arrays import Floats
from rosterkit.model.demand import Calls
from rosterkit.model.forecast import BacktestRow
from rosterkit.model.holidays import Holidays
from rosterkit.model.period import Period, spanning

MOST_ORIGINS = 6
BUSY = 10
"""The limits are judged on intervals with this many calls."""


def backtest_rows(
    histories: Histories, period: Period | None, days: int, holidays: Holidays | None
) -> list[BacktestRow]:
    """For each queue, a trial of the period, or else of its last few stretches of so many days."""

    def trials(queue: str | None, calls: Calls) -> list[BacktestRow]:
        span = calls.span()
        if period and period.first not in span:
            raise TooShortError(
                f"a backtest needs dates whose calls are known, but the period is {period} and "
                f"the history runs from {span}: check --from and --month"
            )
        periods = [period] if period else _trial_periods(span, days)
        rows = (_trial(calls, queue, each, holidays, histories.exclude) for each in periods)
        if not (found := [row for row in rows if row is not None]):
            raise TooShortError(f"no calls are known from {spanning(periods)}: check the dates")
        return found

    return [row for rows in histories.each(trials).values() for row in rows]


def _trial_periods(span: Period, days: int) -> list[Period]:
    """The last stretches of so many days, leaving eight weeks to learn from if the history can."""
    count = min((len(span) - 56) // days, MOST_ORIGINS)
    if count < 1:
        count, days = 1, min(days, (len(span) - LEAST_DAYS) // 7 * 7)
    if days < 1:
        raise TooShortError(
            f"the history runs from {span}, and a backtest needs three weeks: export more"
        )
    lasts = [span.last - timedelta(n * days) for n in reversed(range(count))]
    return [Period(last - timedelta(days - 1), last) for last in lasts]


def _trial(
    calls: Calls,
    queue: str | None,
    period: Period,
    holidays: Holidays | None,
    exclude: Sequence[Period],
) -> BacktestRow | None:
    """None if no calls are known in the period."""
    prediction, model = predict(calls, period.first - timedelta(1), period.last, holidays, exclude)
    days = prediction.days_in(period)
    seen = Period(model.calendar.dates[0], min(period.last, calls.span().last))
    _, outcome = read_history(calls, seen, seen.last, holidays, exclude)
    start = len(model.history.totals)
    actual, times = np.full((2, *prediction.shares[days].shape), np.nan)
    actual[: len(seen) - start] = _observed(outcome, seen.last == calls.span().last)[start:]
    times[: len(seen) - start] = outcome.aht[start:]
    total = float(np.nansum(actual))
    if not total:
        return None

    def wape(forecast: Floats) -> float:
        return round(float(np.nansum(np.abs(forecast - actual))) / total, 6)

    mean_calls, mean_aht = _eight_week_means(model.history, len(period))
    timed = (actual > 0) & ~np.isnan(times + mean_aht + prediction.aht[days])

    def aht_error(forecast: Floats) -> float | None:
        if not timed.any():
            return None
        wrong = (actual * np.abs(forecast - times))[timed].sum() / (actual * times)[timed].sum()
        return round(float(wrong), 6)

    low, high = prediction.interval_limits(days)
    held = ((low <= actual) & (actual <= high))[actual >= BUSY]
    return BacktestRow(
        queue=queue,
        first=str(period.first),
        last=str(period.last),
        calls=round(total, 2),
        forecast=round(float(prediction.calls[days][~np.isnan(actual)].sum()), 2),
        wape=wape(prediction.calls[days]),
        wape_8_week_mean=wape(mean_calls),
        poisson_floor=round(float(np.nansum(np.sqrt(2 * actual / np.pi))) / total, 6),
        coverage=round(float(held.mean()), 6) if len(held) else None,
        aht_error=aht_error(prediction.aht[days]),
        aht_error_8_week_mean=aht_error(mean_aht),
    )


def _observed(history: History, is_whole: bool) -> Floats:
    """The calls to judge by. Outages count as they came, and absent holidays do not count."""
    calls = np.where(np.isnan(history.rows), history.recorded, history.rows)
    calls[history.findings["closed"]] = np.nan
    if is_whole and history.cut_at is not None:
        calls[-1, history.cut_at :] = np.nan
    return calls


def _eight_week_means(history: History, days: int) -> tuple[Floats, Floats]:
    """The spreadsheet's forecast: the last 8 known values of the same interval and weekday."""

    def weeks(table: Floats) -> Floats:
        padded = np.pad(table, [[-len(table) % 7, 0], [0, 0]], constant_values=np.nan)
        return padded.reshape(-1, 7, table.shape[1])[::-1]

    def mean(values: Floats, weights: Floats) -> Floats:
        total = np.nansum(weights * ~np.isnan(values), axis=0)
        means: Floats = np.nansum(values * weights, axis=0) / np.where(total, total, np.nan)
        return means[np.arange(days) % 7]

    calls = weeks(_observed(history, False))
    latest = ((~np.isnan(calls)).cumsum(axis=0) <= 8).astype(np.float64)
    return np.nan_to_num(mean(calls, latest)), mean(weeks(history.aht), latest * calls)
