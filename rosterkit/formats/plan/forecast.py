"""The plan's forecast, as the calls that `staff` and `simulate` take."""

import numpy as np

from rosterkit.formats.tables.queues import Choice, pick_queues
from rosterkit.formats.values.stamps import iso_moments
from rosterkit.model.arrays import Floats
from rosterkit.model.demand import Calls
from rosterkit.model.errors import InputError
from rosterkit.model.forecast import Forecast, QueueForecast


def narrowed(forecast: Forecast, queue: Choice) -> Forecast:
    """With only the queues that --queue names. Several are never pooled unasked."""
    names = [each["queue"] for each in forecast["queues"] if each["queue"] is not None]
    if not names:
        return forecast
    picked = pick_queues(names, queue)
    return {**forecast, "queues": [each for each in forecast["queues"] if each["queue"] in picked]}


def forecast_calls(forecast: Forecast) -> Calls:
    """Its queues pooled: calls add up, and weigh the times."""
    queues = [_calls(forecast["interval_minutes"], each) for each in forecast["queues"]]
    if not queues:
        raise InputError("it has no queues: run forecast again")
    if len(queues) == 1:
        return queues[0]
    starts, rows = np.unique(np.concatenate([each.starts for each in queues]), return_inverse=True)
    calls = np.concatenate([each.calls for each in queues])

    def mean(column: str) -> Floats:
        seconds = np.concatenate([getattr(each, column) for each in queues])
        weights = np.where(np.isnan(seconds), 0, calls + 1e-9)
        total = np.bincount(rows, weights)
        means = np.bincount(rows, weights * np.nan_to_num(seconds)) / np.where(total, total, np.nan)
        return means.round(3).astype(np.float64)

    total = np.bincount(rows, calls).round(6).astype(np.float64)
    patience = mean("patience")
    known = ~np.isnan(patience)
    if known.any():
        patience[:] = np.average(patience[known], weights=total[known] + 1e-9).round(3)
    return Calls(queues[0].interval, starts, total, mean("aht"), patience, bool(known.any()))


def error_of(forecast: Forecast) -> float:
    """Of its queues together, which are taken to err together."""
    errors = [each["error"] for each in forecast["queues"]]
    weights = [sum(each["calls"]) + 1e-9 for each in forecast["queues"]]
    return round(float(np.average(errors, weights=weights)), 4)


def _calls(interval: int, queue: QueueForecast) -> Calls:
    starts = iso_moments(queue["start"])
    if starts is None:
        raise InputError("every start must be like 2027-02-01 08:00")
    if not len(queue["low"]) == len(queue["high"]) == len(starts):
        raise InputError("every column must have one value for each interval")
    calls, aht, patience = (
        np.array(column, dtype=np.float64)
        for column in (
            queue["calls"],
            queue.get("aht", [np.nan] * len(starts)),
            [queue.get("patience", np.nan)] * len(starts),
        )
    )
    return Calls(interval, starts, calls, aht, patience, "patience" in queue)
