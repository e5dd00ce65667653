"""Work measured in full-timers."""

from collections.abc import Iterable
from datetime import timedelta
from itertools import groupby

import numpy as np

from rosterkit.audit.timeline import Timeline
from rosterkit.model.period import Period
from rosterkit.model.rules import Rules
from rosterkit.model.shifts import Shift


def full_time_minutes(
    rules: Rules, shifts: Iterable[Shift], dates: Period, period: Period, *, paid: bool
) -> float:
    """The most that one agent can be paid for, or else be on the phones, on dates of a period.

    The limits of a week are spread over its open days, and that of the period over its dates.
    """
    lengths = {(s.paid_minutes if paid else s.working_minutes, s.paid_minutes) for s in shifts}
    lengths = {pair for pair in lengths if pair[1] <= (rules.max_day_minutes or np.inf)} or lengths
    weeks = []
    for first, days in groupby(dates.dates, rules.week_of):
        open_days = sum(not rules.is_closed(first + timedelta(n)) for n in range(7))
        if inside := sum(not rules.is_closed(day) for day in days):
            weeks.append((min(rules.max_days, open_days), inside / open_days))
    weekly = rules.max_week_minutes or np.inf
    total = (rules.max_total_minutes or np.inf) * len(dates) / len(period)

    def times_worked(pay: int) -> float:
        return min(sum(min(most, weekly / pay) * share for most, share in weeks), total / pay)

    return max((each * times_worked(max(pay, 1)) for each, pay in lengths), default=0.0)


def fte_of(line: Timeline, listed: Iterable[Shift] | None) -> float | None:
    """Paid hours over a full-timer's, to two places. None if the times of a shift are not known."""
    own = line.timed.day >= line.own.start
    if own.sum() < (line.shifts.day >= line.own.start).sum():
        return None
    worked = (line.duties[duty] for duty in np.unique(line.timed.duty[own]))
    shifts = listed or [duty for duty in worked if isinstance(duty, Shift)]
    full = full_time_minutes(line.rules, shifts, line.period, line.period, paid=True)
    return round(float(line.paid[own].sum()) / full, 2) if full else 0.0
