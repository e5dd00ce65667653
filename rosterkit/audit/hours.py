"""Rules about hours of work and rest: min-rest, weekly-rest and max-hours.

Codes without times are passed over. They could only add work, so what is found here is certain.
"""

import numpy as np

from rosterkit.audit.findings import Findings
from rosterkit.audit.terms import NO_LIMIT
from rosterkit.audit.timeline import Timeline
from rosterkit.model.clock import DAY, hours_text

WEEK = 7 * DAY


def min_rest(line: Timeline, found: Findings) -> None:
    """So long from the end of one shift to the start of the next."""
    limits = line.limits.least("min_rest_minutes")
    for row in line.rests_under(np.where(limits, limits, -NO_LIMIT)).tolist():
        limit = int(limits[line.timed.agent[row]])
        end, start = int(line.busy_until[row - 1]), int(line.starts[row])
        on_the_clock = line.elapsed.wall(start) - line.elapsed.wall(end)
        why = "" if on_the_clock == start - end else ", as the clocks change"
        message = (
            f"has {hours_text(start - end) if start > end else 'no'} rest between finishing at "
            f"{line.minute_text(end)} and starting at {line.minute_text(start)}{why}, and is due "
            f"{hours_text(limit)}: start no sooner than {line.minute_text(end + limit)}."
        )
        found.broken("min-rest", line.timed.agent[row], line.timed.day[row], message)


def weekly_rest(line: Timeline, found: Findings) -> None:
    """One unbroken rest so long inside each week."""
    limit = line.limits.least("weekly_rest_minutes")
    agent, starts, ends = line.timed.agent, line.starts, line.busy_until
    same = agent[1:] == agent[:-1]
    last_end, next_start = np.full_like(starts, -WEEK), np.full_like(starts, NO_LIMIT)
    last_end[1:][same], next_start[:-1][same] = ends[:-1][same], starts[1:][same]

    # In a week with work in it, every rest lies just before a shift or just after one.
    midnights = line.elapsed.real(np.arange(line.weeks + 2) * WEEK)
    start_week, end_week = np.searchsorted(midnights[1:], [starts, ends - 1], side="right")
    longest = np.zeros((len(line.agents), line.weeks + 1), dtype=np.int64)
    before = starts - np.maximum(last_end, midnights[start_week])
    after = np.minimum(next_start, midnights[end_week + 1]) - ends
    np.maximum.at(longest, (agent, start_week), before)
    np.maximum.at(longest, (agent, end_week), after)

    own = line.timed.day >= line.own.start
    involved = np.zeros(longest.shape, dtype=bool)
    involved[agent[own], start_week[own]] = involved[agent[own], end_week[own]] = True
    for who, week in np.argwhere((involved & (longest < limit[:, None]))[:, :-1]).tolist():
        message = (
            f"has at most {hours_text(longest[who, week])} of unbroken rest in the week of "
            f"{line.day_text(7 * week)}, and is due {hours_text(limit[who])}: give days off "
            "together, or lengthen the rest around one."
        )
        found.broken("weekly-rest", who, max(7 * week, line.own.start), message)


def max_hours(line: Timeline, found: Findings) -> None:
    """So much paid time in the shifts that start in a week."""
    limits = line.limits.most("max_week_minutes")
    for agent, week, minutes, day in line.weeks_over(line.paid_by_day, limits[:, None]):
        limit = limits[agent]
        message = (
            f"works {hours_text(minutes)} in the week of {line.day_text(7 * week)}, and the limit "
            f"is {hours_text(limit)}: take off {hours_text(minutes - limit)}."
        )
        found.broken("max-hours", agent, day, message)
