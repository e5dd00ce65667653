"""Rules over the period's own dates: its hours, its weekends and the count of each shift."""

from collections.abc import Iterator

import numpy as np

from rosterkit.audit.findings import Findings
from rosterkit.audit.timeline import Timeline
from rosterkit.model.arrays import Bools, Ints
from rosterkit.model.clock import hours_text
from rosterkit.model.notes import counted


def _over(line: Timeline, daily: Ints | Bools, limit: Ints | int) -> Iterator[tuple[int, int, int]]:
    """Row, total, and the day that takes the total past the limit."""
    own = daily[:, line.own.start :]
    totals = own.sum(axis=1)
    rows = np.flatnonzero(totals > limit)
    past = own[rows].cumsum(axis=1) > np.broadcast_to(limit, totals.shape)[rows, None]
    found = np.column_stack([rows, totals[rows], line.own.start + past.argmax(axis=1)])
    return map(tuple, found.tolist())


def min_total_hours(line: Timeline, found: Findings) -> None:
    due = line.limits.least("min_total_minutes")
    totals = line.paid_at_most[:, line.own.start :].sum(axis=1)
    for agent in np.flatnonzero((totals < due) & line.staff).tolist():
        message = (
            f"works {hours_text(totals[agent])} from {line.period}, and is due "
            f"{hours_text(due[agent])}: add {hours_text(due[agent] - totals[agent])}."
        )
        found.broken("min-total-hours", agent, line.own[-1], message)


def max_total_hours(line: Timeline, found: Findings) -> None:
    limit = line.limits.most("max_total_minutes")
    for agent, minutes, day in _over(line, line.paid_by_day, limit):
        message = (
            f"works {hours_text(minutes)} from {line.period}, and the limit is "
            f"{hours_text(limit[agent])}: take off {hours_text(minutes - limit[agent])}."
        )
        found.broken("max-total-hours", agent, day, message)


def max_weekends(line: Timeline, found: Findings) -> None:
    """A weekend counts from the first of its dates in the period that is worked."""
    limit = line.limits.most("max_weekends")
    works = line.works & line.weekend
    works[:, : line.own.start] = False
    begins = works.copy()
    for days in range(1, len(line.rules.weekend)):
        begins[:, days:] &= ~works[:, :-days]
    for agent, weekends, day in _over(line, begins, limit):
        message = (
            f"works on {counted(weekends, 'weekend')} from {line.period}, and the limit is "
            f"{limit[agent]}: free {counted(weekends - limit[agent], 'whole weekend')}."
        )
        found.broken("max-weekends", agent, day, message)


def max_shifts(line: Timeline, found: Findings) -> None:
    unsure = np.zeros(len(line.agents), dtype=bool)
    for (name, limit), agents in line.limits.groups("max_shifts", itemised=True):
        certain, possible = (daily[agents] for daily in line.times_on(name))
        for row, times, day in _over(line, certain, limit):
            message = (
                f"works {name} {counted(times, 'time')} from {line.period}, and the limit is "
                f"{limit}: change {times - limit} of them to another shift or a day off."
            )
            found.broken("max-shifts", agents[row], day, message)
        least, most = (daily[:, line.own.start :].sum(axis=1) for daily in (certain, possible))
        unsure[agents] |= (least <= limit) & (most > limit)
    found.vague("max-shifts", unsure)
