"""A shift list for those who give none."""

import numpy as np

from rosterkit.model.clock import DAY, clock_text
from rosterkit.model.demand import Demand
from rosterkit.model.shifts import Shift, Span

_DEFAULT_LENGTH = 9 * 60
_MEAL = 60


def derive_shifts(demand: Demand) -> tuple[Shift, ...]:
    """Eight working hours and a meal break, starting each hour within the opening hours."""
    opens, closes = opening_hours(demand)
    if closes - opens == DAY:
        starts = list(range(0, DAY, 60))
    elif closes - opens < _DEFAULT_LENGTH:
        # One shorter shift spans the day, with a meal break if it is longer than six hours.
        meal = _MEAL if closes - opens > 6 * 60 else 0
        return (Shift(_name(opens), opens, closes, break_minutes=meal),)
    else:
        starts = [*range(opens, closes - _DEFAULT_LENGTH, 60), closes - _DEFAULT_LENGTH]
    return tuple(
        Shift(_name(start), start % DAY, start % DAY + _DEFAULT_LENGTH, break_minutes=_MEAL)
        for start in starts
    )


def _name(start: int) -> str:
    # With a letter, a spreadsheet does not turn 0800 into the number 800.
    return "T" + clock_text(start).replace(":", "")


def opening_hours(demand: Demand) -> Span:
    """All the day but its longest stretch that never has demand. The end may pass midnight."""
    starts = demand.starts[demand.required > 0] if demand.required.any() else demand.starts
    busy = np.zeros(DAY, dtype=bool)
    for start in np.unique(starts % DAY):
        busy[np.arange(start, start + demand.interval) % DAY] = True
    minutes = np.flatnonzero(busy)
    gaps = np.diff(minutes, prepend=minutes[-1] - DAY) - 1
    opens = int(minutes[gaps.argmax()])
    return opens, opens + DAY - int(gaps.max())
