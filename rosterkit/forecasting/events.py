"""What the planner knows and the history does not: closed days, totals and events."""

from collections.abc import Mapping, Sequence

import numpy as np

from rosterkit.forecasting.prediction import Prediction
from rosterkit.model.errors import InputError
from rosterkit.model.forecast import Event
from rosterkit.model.period import Period
from rosterkit.model.rules import Rules


def adjust(
    queues: Mapping[str | None, Prediction],
    rules: Rules,
    totals: Sequence[Event],
    events: Sequence[Event],
) -> None:
    """Events come on top of totals, and those that give their calls have the last word."""
    for each in queues.values():
        closed = [rules.is_closed(day) for day in each.period.dates]
        each.totals[closed], each.listed[closed] = 0, False
    for event in (*totals, *sorted(events, key=lambda event: event.factor is None)):
        named = [each for queue, each in queues.items() if event.queue in (None, queue)]
        if named:
            factor = _factor_to_total(named, event, rules) if event.factor is None else event.factor
            for each in named:
                each.totals[each.days_in(event.period)] *= factor


def _factor_to_total(queues: Sequence[Prediction], event: Event, rules: Rules) -> float:
    """Calls that have already come on its dates count towards a total."""
    come = sum(each.past.get(day, 0) for each in queues for day in event.period.dates)
    to_come = (event.calls or 0) - come
    if to_come <= 0:
        return 0
    if not _calls_in(queues, event.period):
        # The planner expects calls on dates that have had none, so each gets as many.
        for each in queues:
            is_open = [
                day not in each.past and not rules.is_closed(day) for day in each.period.dates
            ]
            days = each.days_in(event.period)
            each.totals[days] = np.array(is_open)[days]
    if not _calls_in(queues, event.period):
        raise InputError(
            f"{to_come:,.0f} calls are given for {event.period}, when the centre is closed: "
            "check the dates and --closed"
        )
    return to_come / _calls_in(queues, event.period)


def _calls_in(queues: Sequence[Prediction], period: Period) -> float:
    return sum(float(each.totals[each.days_in(period)].sum()) for each in queues)
