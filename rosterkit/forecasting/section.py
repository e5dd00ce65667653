"""A queue's prediction as its part of the plan."""

import numpy as np

from rosterkit.forecasting.explain import explanation, ignored_days
from rosterkit.forecasting.predict import Model
from rosterkit.forecasting.prediction import Prediction
from rosterkit.forecasting.typical import ASSUMPTION
from rosterkit.model.arrays import Floats
from rosterkit.model.clock import moment_text
from rosterkit.model.forecast import ForecastDay, PastDay, QueueForecast
from rosterkit.model.period import Period

HISTORY_SHOWN = 182
"""Days, or as many as the period has."""


def queue_section(
    queue: str | None,
    prediction: Prediction,
    model: Model | None,
    period: Period,
    rows: Period,
    has_totals: bool,
) -> QueueForecast | None:
    """With the intervals of the dates `rows`. None if the queue is never open in the period."""
    days, own = prediction.days_in(rows), prediction.days_in(period)
    calls = prediction.calls[days].round(3)
    shown = prediction.listed[days] | (calls > 0)
    if not shown[: len(period)].any():
        return None
    low, high = prediction.interval_limits(days)
    totals = prediction.totals[own]
    variance = np.median(prediction.day_variance[own][totals >= np.median(totals)])
    daily = zip(period.dates, *map(_numbers, (totals, *prediction.day_limits(own))), strict=True)
    section = QueueForecast(
        queue=queue,
        start=list(map(moment_text, prediction.starts[days][shown].tolist())),
        calls=_numbers(calls[shown]),
        low=_numbers(low[shown]),
        high=_numbers(high[shown]),
        error=round(min(float(np.sqrt(variance)), 1), 4),
        days=[ForecastDay(date=str(d), calls=n, low=lo, high=hi) for d, n, lo, hi in daily],
        history=_past_days(model, max(HISTORY_SHOWN, len(period))) if model else [],
        explanation=explanation(model, period, has_totals) if model else [ASSUMPTION],
    )
    if not np.isnan(aht := prediction.aht[days][shown]).any():
        section["aht"] = _numbers(aht.round(1).clip(0.1))
    if model and model.patience:
        section["patience"] = model.patience
    return section


def _numbers(column: Floats) -> list[float]:
    return [int(n) if n.is_integer() else n for n in column.round(3).tolist()]


def _past_days(model: Model, most: int) -> list[PastDay]:
    recorded = model.history.recorded
    ignored = np.logical_or.reduce(list(ignored_days(model).values()))
    totals = _numbers(np.nansum(recorded, axis=1))
    return [
        PastDay(date=str(model.calendar.dates[day]), calls=totals[day], ignored=bool(ignored[day]))
        for day in range(len(recorded))[-most:]
        if not np.isnan(recorded[day]).all()
    ]
