"""Time as one continuous line of wall-clock minutes.

A *moment* is `date.toordinal() * DAY + minutes since midnight`. Moments are plain integers, so
they subtract, sort and live in numpy arrays. Every day has 24 hours on this line.
"""

from datetime import date, datetime, timedelta, tzinfo

from rosterkit.model.errors import InputError

DAY = 24 * 60
WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
"""Indexed as `date.weekday()` is."""


def midnight(day: date) -> int:
    """The moment at which a date begins."""
    return day.toordinal() * DAY


def moment_of(stamp: datetime) -> int:
    return midnight(stamp) + stamp.hour * 60 + stamp.minute


def date_of(moment: int) -> date:
    return date.fromordinal(int(moment) // DAY)


def datetime_of(moment: int) -> datetime:
    return datetime.min + timedelta(minutes=int(moment) - DAY)


def zone_named(name: str) -> tzinfo:
    from zoneinfo import ZoneInfo

    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise InputError(f"{name!r} is not a time zone: name one with --timezone") from None


def clock_text(minutes: int) -> str:
    """`HH:MM` for a moment, or for minutes from any midnight."""
    return f"{minutes % DAY // 60:02d}:{minutes % 60:02d}"


def moment_text(moment: int) -> str:
    """`2027-02-01 08:00`."""
    return f"{date_of(moment).isoformat()} {clock_text(moment)}"


def hours_text(minutes: int) -> str:
    """`11 h`, `7 h 30 min` or `45 min`."""
    hours, rest = divmod(minutes, 60)
    if hours and rest:
        return f"{hours:,} h {rest} min"
    return f"{rest} min" if rest else f"{hours:,} h"
