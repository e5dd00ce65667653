"""Rules about which days are worked, and on what shift: S1, S4, same-shift and closed."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from rosterkit.audit.findings import Findings, some
from rosterkit.audit.timeline import Timeline, Worked
from rosterkit.model.arrays import Ints
from rosterkit.model.clock import WEEKDAYS
from rosterkit.model.notes import counted


def s1(line: Timeline, found: Findings) -> None:
    """At most so many days a week, one shift a day, and never two at once."""
    limit = line.rules.max_days
    for agent, week, days, day in line.weeks_over(line.works, limit):
        message = (
            f"works {days} days in the week of {line.day_text(7 * week)}, and the limit is "
            f"{limit}: give {counted(days - limit, 'more day')} off."
        )
        found.broken("S1", agent, day, message)
    _doubles(line, found)
    _overlaps(line, found)


def _doubles(line: Timeline, found: Findings) -> None:
    shifts = line.shifts
    again = (np.diff(shifts.agent) == 0) & (np.diff(shifts.day) == 0)
    rows_of: dict[tuple[int, int], list[int]] = {}
    for row in np.flatnonzero(again & (shifts.day[1:] >= line.own.start)).tolist():
        rows_of.setdefault((shifts.agent[row], shifts.day[row]), [row]).append(row + 1)
    for (agent, day), rows in rows_of.items():
        labels = some(line.labels[duty] for duty in shifts.duty[rows])
        message = f"has {len(rows)} shifts on {line.day_text(day)} ({labels}): keep one."
        found.broken("S1", agent, day, message)


def _overlaps(line: Timeline, found: Findings) -> None:
    timed = line.timed
    for row in line.rests_under(0):
        if timed.day[row] != timed.day[row - 1]:  # else it is reported as a double
            message = (
                f"starts {line.labels[timed.duty[row]]} at {line.minute_text(line.starts[row])}, "
                f"while still on the shift of the day before until "
                f"{line.minute_text(line.busy_until[row - 1])}: move one of them."
            )
            found.broken("S1", timed.agent[row], timed.day[row], message)


def _mixed(
    line: Timeline, shifts: Worked, spell: Ints
) -> Iterator[tuple[int, dict[str, list[int]], list[int]]]:
    """For each spell with several shifts: the agent, the days on each, and the days to change."""
    label = np.unique(np.array(line.labels, dtype=object), return_inverse=True)[1][shifts.duty]
    changes = (np.diff(spell) == 0) & (np.diff(label) != 0)
    mixed = np.unique(spell[1:][changes & (shifts.day[1:] >= line.own.start)])
    firsts, ends = np.searchsorted(spell, [mixed, mixed + 1]).tolist()
    for first, end in zip(firsts, ends, strict=True):
        days_on = defaultdict(list)
        for day, duty in zip(shifts.day[first:end].tolist(), shifts.duty[first:end], strict=True):
            days_on[line.labels[duty]].append(day)
        # A family's bare name may well mean the member that the other days give.
        for family in {shift.family for name in days_on for shift in line.listed.named(name)[:1]}:
            if any(member.label in days_on for member in line.listed.named(family)):
                days_on.pop(family, None)
        # Days before the period cannot be changed, so a shift worked on them is the one to keep.
        keep = max(
            days_on,
            key=lambda name: (
                days_on[name][0] < line.own.start,
                days_on[name][0] < line.own.start <= days_on[name][-1],
                len(days_on[name]),
            ),
        )
        if odd := [d for name in days_on if name != keep for d in days_on[name] if d in line.own]:
            yield shifts.agent[first], days_on, odd


def s4(line: Timeline, found: Findings) -> None:
    """One shift for all the weekdays that an agent works in a week."""
    shifts = line.shifts.where(~line.weekend[line.shifts.day])
    for agent, days_on, odd in _mixed(line, shifts, shifts.agent * line.weeks + shifts.day // 7):
        listing = "; ".join(
            f"{name} on {', '.join(WEEKDAYS[line.dates[d].weekday()].title() for d in days)}"
            for name, days in days_on.items()
        )
        message = (
            f"works {len(days_on)} different shifts on weekdays in the week of "
            f"{line.day_text(odd[0] // 7 * 7)} ({listing}): keep to one."
        )
        found.broken("S4", agent, min(odd), message)


def same_shift(line: Timeline, found: Findings) -> None:
    """One shift for all the weekdays that an agent works in the period."""
    held = dict(line.limits.groups("same_shift")).get("period", np.empty(0))
    shifts = line.shifts.where(~line.weekend[line.shifts.day] & (line.shifts.day >= line.own.start))
    shifts = shifts.where(np.isin(shifts.agent, held))
    for agent, days_on, odd in _mixed(line, shifts, shifts.agent):
        listing = some(f"{name} on {counted(len(days), 'day')}" for name, days in days_on.items())
        message = (
            f"works {len(days_on)} different shifts on the weekdays from {line.period} "
            f"({listing}): keep to one."
        )
        found.broken("same-shift", agent, min(odd), message)


def closed(line: Timeline, found: Findings) -> None:
    """No shift starts on a closed day."""
    for agent, day in np.argwhere(line.works & line.closed).tolist():
        if day in line.own:
            message = f"works on {line.day_text(day)}, when the centre is closed: give the day off."
            found.broken("closed", agent, day, message)
