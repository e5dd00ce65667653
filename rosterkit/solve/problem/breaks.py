"""Where each floating break may start."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from rosterkit.model.clock import DAY
from rosterkit.model.demand import AnyDemand, Demand
from rosterkit.model.roster import Duty
from rosterkit.model.shifts import Shift

Starts = list[list[int]]
"""For each floating break of a shift, its possible starts in order."""

_LEEWAY = 60
"""How far a break with no window may move from its even share of the shift."""
_APART = 15
"""Breaks that could touch are kept a step apart, so the step is no longer than this."""


def break_starts(shifts: Sequence[Shift], demand: AnyDemand, seen: Sequence[Duty]) -> list[Starts]:
    """By shift. Every start listed is part of some legal placement of all its breaks.

    Breaks can be moved earlier, without uncovering a minute, until each starts where demand
    changes, someone starts work, its window opens or another's break ends. Only such starts are
    kept. Others are added where they have been `seen`, so that a published roster can keep them.
    """
    lengths = [minutes for shift in shifts for minutes, _ in shift.floating]
    interval = demand.interval if isinstance(demand, Demand) else _APART
    unit = math.gcd(interval, DAY, *np.unique(demand.starts % DAY).tolist(), *lengths)
    if any(map(_may_touch, shifts)):
        unit = math.gcd(unit, _APART)
    edges = [edge for shift in shifts for span in shift.work for edge in span]
    edges += [edge for shift in shifts for _, window in shift.floating for edge in window or ()]
    step = math.gcd(unit, *edges)
    allowed = [allowed_starts(shift, step) for shift in shifts]

    published: dict[str, set[int]] = {}
    anchors = {0}
    for duty in (*shifts, *(duty for duty in seen if isinstance(duty, Shift))):
        anchors |= {start % unit for start, _ in duty.work}
        published.setdefault(duty.name, set()).update(start for start, _ in duty.breaks)
    anchors |= {starts[0] % unit for breaks in allowed for starts in breaks if starts}

    found = []
    for shift, breaks in zip(shifts, allowed, strict=True):
        anchored = [[at for at in starts if at % unit in anchors] for starts in breaks]
        if published[shift.name] - {start for start, _ in shift.breaks}:
            strays = [
                published[shift.name].intersection(starts) for starts in allowed_starts(shift, 1)
            ]
            anchored = [sorted({*a, *b}) for a, b in zip(anchored, strays, strict=True)]
        found.append(_in_order(shift, anchored) or _tightest(shift))
    return found


def _may_touch(shift: Shift) -> bool:
    windows = [window or (shift.start, shift.end) for _, window in shift.floating]
    return any(later[0] <= earlier[1] for earlier, later in pairwise(windows))


def _fitting(shift: Shift, n: int, step: int) -> list[int]:
    length, window = shift.floating[n]
    first, last = window or (shift.start, shift.end)
    return [
        start
        for begin, end in shift.work
        for start in range(max(begin, first), min(end, last) - length + 1, step)
    ]


def allowed_starts(shift: Shift, step: int) -> Starts:
    allowed = []
    for n, (length, window) in enumerate(shift.floating):
        starts = _fitting(shift, n, step)
        if window is None:
            share = (shift.end - shift.start) * (n + 1) / (len(shift.floating) + 1)
            middle = shift.start + share - length / 2
            leeway = max(_LEEWAY, min(abs(start - middle) for start in starts))
            starts = [start for start in starts if abs(start - middle) <= leeway]
        allowed.append(starts)
    return allowed


def _in_order(shift: Shift, breaks: Starts) -> Starts:
    """Without the starts that would leave another break no room. Empty if none is left."""
    breaks, lengths = list(breaks), [minutes for minutes, _ in shift.floating]
    for n in range(1, len(breaks)):
        breaks[n] = [
            at for at in breaks[n] if breaks[n - 1] and at > breaks[n - 1][0] + lengths[n - 1]
        ]
    if not all(breaks):
        return []
    for n in reversed(range(len(breaks) - 1)):
        breaks[n] = [at for at in breaks[n] if at + lengths[n] < breaks[n + 1][-1]]
    return breaks


def _tightest(shift: Shift) -> Starts:
    """For breaks that fit only between the usual steps: each as early as it can be."""
    by_minute = [_fitting(shift, n, 1) for n in range(len(shift.floating))]
    return [starts[:1] for starts in _in_order(shift, by_minute)]
