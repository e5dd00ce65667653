"""Shifts as the solvers need them: a default list, and each floating break in every position."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rosterkit.model.clock import DAY, clock_text
from rosterkit.model.demand import Demand
from rosterkit.model.roster import Duty
from rosterkit.model.shifts import Shift, Span

_DEFAULT_LENGTH = 9 * 60
_MEAL = 60
_LEEWAY = 60
"""How far from the middle of its shift a break may move, when no window is given."""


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


def placements(
    shifts: Sequence[Shift], demand: Demand, seen: Sequence[Duty] = ()
) -> list[list[Shift]]:
    """For each shift, its forms with every break fixed.

    Breaks can be moved earlier, without uncovering a minute, until each starts where demand
    changes, someone starts work, its window opens or another break ends. Only such starts are kept,
    so no optimum is lost. Others are added where they have been `seen`, so that a published roster
    can keep them.
    """
    times = [demand.interval, DAY, *np.unique(demand.starts % DAY).tolist()]
    unit = math.gcd(*times, *(shift.break_minutes for shift in shifts))
    for shift in shifts:
        times += [edge for span in shift.work for edge in span]
        times += [shift.break_minutes, *(shift.break_window or ())]
    step = math.gcd(*times)
    placed = [_placements(shift, step) for shift in shifts]
    # A break's end is a start of work, so each shift's first form stands for its window.
    marks = [*(forms[0] for forms in placed), *(duty for duty in seen if isinstance(duty, Shift))]
    anchors = {0, *(edge % unit for duty in marks for edge in _resumptions(duty))}
    placed = [[form for form in forms if _anchored(form, unit, anchors)] for forms in placed]
    for shift, forms in zip(shifts, placed, strict=True):
        if strays := {d for d in seen if isinstance(d, Shift) and d.name == shift.name} - {*forms}:
            forms += [form for form in _placements(shift, 1) if form in strays]
    return placed


def _resumptions(duty: Shift) -> list[int]:
    return [duty.start, *(end for _, end in duty.breaks)]


def _anchored(form: Shift, unit: int, anchors: set[int]) -> bool:
    return all(edge % unit in anchors for edge in _resumptions(form))


def _placements(shift: Shift, step: int) -> list[Shift]:
    length = shift.break_minutes
    if not length:
        return [replace(shift, break_window=None)]
    first, last = shift.break_window or (shift.start, shift.end)
    starts = [
        start
        for begin, end in shift.work
        for start in range(max(begin, first), min(end, last) - length + 1, step)
    ]
    if shift.break_window is None:
        middle = (shift.start + shift.end - length) / 2
        leeway = max(_LEEWAY, min(abs(start - middle) for start in starts))
        starts = [start for start in starts if abs(start - middle) <= leeway]
    return [
        Shift(shift.name, shift.start, shift.end, tuple(sorted([*shift.breaks, (at, at + length)])))
        for at in starts
    ]
