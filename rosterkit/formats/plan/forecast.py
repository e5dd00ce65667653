"""The plan's forecast, as the calls that `staff` and `simulate` take."""

import numpy as np

from rosterkit.formats.tables.queues import Choice, pick_queues, queue_key, wants_each
from rosterkit.formats.values.stamps import iso_moments
from rosterkit.model.demand import Calls
from rosterkit.model.errors import InputError
from rosterkit.model.forecast import Forecast, QueueForecast
from rosterkit.model.queues import calls_of_queues


def narrowed(forecast: Forecast, queue: Choice) -> Forecast:
    """With only the queues that --queue names."""
    names = [each["queue"] for each in forecast["queues"] if each["queue"] is not None]
    if not names:
        return forecast
    picked, _ = pick_queues(names, queue)
    return {**forecast, "queues": [each for each in forecast["queues"] if each["queue"] in picked]}


def forecast_calls(forecast: Forecast, queue: Choice = None) -> Calls:
    """Its queues apart, unless --queue says otherwise."""
    interval, sections = forecast["interval_minutes"], forecast["queues"]
    queues = {each["queue"] or "": _calls(interval, each) for each in sections}
    if not queues:
        raise InputError("it has no queues: run forecast again")
    if len(set(map(queue_key, queues))) < len(sections):
        raise InputError("a queue is listed twice: run forecast again")
    apart = not queue or wants_each(queue)
    if len(queues) == 1 and ("" in queues or not apart):
        return queues.popitem()[1]
    calls = calls_of_queues(queues)
    if apart:
        return calls
    total, patience = calls.calls.round(6), calls.patience.round(3)
    known = ~np.isnan(patience)
    if known.any():
        patience[:] = np.average(patience[known], weights=total[known] + 1e-9).round(3)
    return Calls(interval, calls.starts, total, calls.aht.round(3), patience, bool(known.any()))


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
