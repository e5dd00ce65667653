"""What the rules make of each date: its place in its week and in its weekend."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from zoneinfo import ZoneInfo

import numpy as np

from rosterkit.model.arrays import Ints
from rosterkit.model.clock import DAY
from rosterkit.model.period import Period
from rosterkit.model.rules import Rules


@dataclass(frozen=True)
class Day:
    date: dt.date
    known: bool
    """The period or the previous roster speaks of it."""
    counted: bool
    """Limits over the period count it."""
    position: int
    """In its week, from 0."""
    weekend: bool
    closed: bool
    weekend_start: dt.date | None
    """The first date of its weekend. None on weekdays, and where that date is not known to us."""
    ends_weekend: bool
    whole: bool
    """S3 binds on its weekend."""
    same_shift: bool
    """S4 binds on it."""
    length: int
    """In real minutes, like `since_week`: not 1440 when the clocks change."""
    since_week: int
    """From the start of its week to its own midnight."""
    zone: dt.tzinfo | None
    """Given only where the clocks change before a shift of this date can end."""

    @property
    def starts_weekend(self) -> bool:
        return self.weekend_start == self.date

    def elapsed(self, clock: Ints) -> Ints:
        """From wall-clock minutes since its midnight to real ones."""
        if self.zone is None:
            return clock
        real = [_elapsed(self.date, minutes, self.zone) for minutes in clock.tolist()]
        return np.array(real, dtype=clock.dtype)


def _elapsed(date: dt.date, minutes: int, zone: dt.tzinfo | None) -> int:
    if zone is None:
        return minutes
    midnight = dt.datetime.combine(date, dt.time(), zone)
    later = midnight + dt.timedelta(minutes=minutes)
    return round((later.timestamp() - midnight.timestamp()) / 60)


def describe_days(
    period: Period, rules: Rules, known_from: dt.date, timezone: str | None, counted: Period
) -> list[Day]:
    """A weekend that began before `known_from` is cut, and counts for neither S2 nor S3."""
    zone = ZoneInfo(timezone) if timezone else None
    days = []
    for day in period.dates:
        position = (day - rules.week_of(day)).days
        weekend = rules.is_weekend(day)
        first = day - dt.timedelta(rules.weekend.index(day.weekday())) if weekend else None
        if first is not None and first < known_from:
            first = None
        days.append(
            Day(
                date=day,
                known=day >= known_from,
                counted=day in counted,
                position=position,
                weekend=weekend,
                closed=rules.is_closed(day),
                weekend_start=first,
                ends_weekend=day.weekday() == rules.weekend[-1],
                whole=first is not None
                and "S3" not in rules.relax
                and not any(
                    rules.is_closed(first + dt.timedelta(n)) for n in range(len(rules.weekend))
                ),
                same_shift=not weekend and "S4" not in rules.relax,
                length=_elapsed(day, DAY, zone),
                since_week=_elapsed(rules.week_of(day), position * DAY, zone),
                zone=None if _elapsed(day, 2 * DAY, zone) == 2 * DAY else zone,
            )
        )
    return days


def end_of_weekend(day: dt.date, rules: Rules) -> dt.date:
    """The last date of the weekend that holds this one; a weekday is returned as it is."""
    if not rules.is_weekend(day):
        return day
    return day + dt.timedelta((rules.weekend[-1] - day.weekday()) % 7)


def weeks_of(days: Sequence[Day]) -> list[range]:
    """The indices of each week's days. The first and the last week may be short."""
    starts = [n for n, day in enumerate(days) if n == 0 or day.position == 0]
    return [range(a, b) for a, b in zip(starts, [*starts[1:], len(days)], strict=True)]


def weekends_of(days: Sequence[Day]) -> list[range]:
    """The indices of the days of each weekend that counts for S2."""
    found: dict[dt.date, list[int]] = {}
    for n, day in enumerate(days):
        if day.weekend_start is not None:
            found.setdefault(day.weekend_start, []).append(n)
    return [range(indices[0], indices[-1] + 1) for indices in found.values()]
