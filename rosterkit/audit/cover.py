"""How many agents are at work in each minute."""

from collections.abc import Callable

import numpy as np

from rosterkit.audit.listed import without
from rosterkit.audit.timeline import Worked, joined
from rosterkit.model.arrays import Ints
from rosterkit.model.clock import DAY
from rosterkit.model.roster import Duty, Roster
from rosterkit.model.shifts import Shift, Span


def rostered(duty: Duty) -> list[Span]:
    """The work as written: a bare code has none, and a break not yet placed is not taken."""
    return duty.work if isinstance(duty, Shift) else []


def possibly(duty: Duty) -> list[Span]:
    """The minutes that may be worked: a bare code could be any shift that starts on its date."""
    return duty.work if isinstance(duty, Shift) else [(0, 2 * DAY)]


def certainly(duty: Duty) -> list[Span]:
    """The minutes that are worked wherever the breaks come to be placed."""
    if isinstance(duty, str):
        return []
    return without(duty.work, (window or (duty.start, duty.end) for _, window in duty.floating))


def on_duty(
    roster: Roster, previous: Roster | None = None, work: Callable[[Duty], list[Span]] = rostered
) -> Ints:
    """Agents on shift and off break, for each minute of the period and of two days more."""
    whole = joined(roster, previous, roster.period, lookback=1)
    minutes = (len(whole.period) + 2) * DAY
    spans = [work(duty) for duty in whole.duties]
    shifts = Worked.of(whole)
    steps = np.zeros(minutes + 1, dtype=np.int64)

    # Someone on two shifts at once still answers one call at a time, so their spans are merged.
    reach = np.array([(s[0][0], s[-1][1]) if s else (0, 2 * DAY) for s in spans] or [(0, 0)])
    working = np.array([bool(s) for s in spans], dtype=bool)
    shifts = shifts.where(working[shifts.duty])
    starts, ends = (shifts.day * DAY + edge[shifts.duty] for edge in reach.T)
    clash = (starts[1:] < ends[:-1]) & (shifts.agent[1:] == shifts.agent[:-1])
    tangled = np.zeros(len(whole.agents), dtype=bool)
    tangled[shifts.agent[1:][clash]] = True
    _add_merged(steps, shifts.where(tangled[shifts.agent]), spans)
    _add_counted(steps, shifts.where(~tangled[shifts.agent]), spans)
    return steps.cumsum()[roster.period.start - whole.period.start : minutes]


def _expand(duty: Ints, spans: list[list[Span]]) -> tuple[Ints, Ints, Ints]:
    """Every span of these duties: which of them it belongs to, its start and its end."""
    sizes = np.array([len(of_duty) for of_duty in spans], dtype=np.int64)
    flat = np.array([span for of_duty in spans for span in of_duty], dtype=np.int64).reshape(-1, 2)
    owner = np.repeat(np.arange(len(duty)), sizes[duty])
    index = np.arange(len(owner)) + (sizes.cumsum()[duty] - sizes[duty].cumsum())[owner]
    return owner, flat[index, 0], flat[index, 1]


def _add_counted(steps: Ints, shifts: Worked, spans: list[list[Span]]) -> None:
    kinds, heads = np.unique(shifts.day * len(spans) + shifts.duty, return_counts=True)
    day, duty = np.divmod(kinds, max(1, len(spans)))
    owner, starts, ends = _expand(duty, spans)
    np.add.at(steps, day[owner] * DAY + starts, heads[owner])
    np.add.at(steps, day[owner] * DAY + ends, -heads[owner])


def _merged(shifts: Worked, spans: list[list[Span]], minutes: int) -> tuple[Ints, Ints, Ints]:
    """Agent, start and end of each span, in order and cut so that no agent's overlap."""
    owner, starts, ends = _expand(shifts.duty, spans)
    lift = shifts.agent[owner] * minutes + shifts.day[owner] * DAY
    order = np.argsort(starts + lift, kind="stable")
    starts, ends = (starts + lift)[order], np.maximum.accumulate((ends + lift)[order])
    starts[1:] = np.maximum(starts[1:], ends[:-1])
    return starts // minutes, starts % minutes, ends % minutes


def _add_merged(steps: Ints, shifts: Worked, spans: list[list[Span]]) -> None:
    _, starts, ends = _merged(shifts, spans, len(steps))
    np.add.at(steps, starts, 1)
    np.add.at(steps, ends, -1)


def stints(roster: Roster, work: Callable[[Duty], list[Span]]) -> tuple[Ints, Ints, Ints]:
    """The agent of each time on the phones, and the moments at which it starts and ends."""
    spans, minutes = [work(duty) for duty in roster.duties], (len(roster.period) + 2) * DAY
    agent, starts, ends = _merged(Worked.of(roster), spans, minutes)
    return agent, starts + roster.period.start, ends + roster.period.start
