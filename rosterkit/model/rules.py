"""The working rules, as data. The solvers and the audit each give them effect separately."""

from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from typing import Any

from rosterkit.model.clock import DAY, hours_text
from rosterkit.model.errors import InputError
from rosterkit.model.holidays import Holidays
from rosterkit.model.limits import MAX_SEQUENCE, MAX_SPAN_DAYS, MAX_WEEKEND_WINDOW

RELAXABLE = ("S2", "S3", "S4")
RULE_IDS = (
    "S1",
    *RELAXABLE,
    "coverage",
    "service",
    "deadline",
    "min-rest",
    "weekly-rest",
    "max-consecutive",
    "max-hours",
    "min-days",
    "min-hours",
    "min-total-hours",
    "max-total-hours",
    "max-weekends",
    "max-shifts",
    "min-consecutive",
    "min-days-off",
    "forbid",
    "rolling",
    "same-shift",
    "max-day-hours",
    "max-unbroken",
    "closed",
    "leave",
    "contract",
    "request",
)

LIMITS = {
    "min-rest": "min_rest_minutes",
    "weekly-rest": "weekly_rest_minutes",
    "max-consecutive": "max_consecutive",
    "max-hours": "max_week_minutes",
    "min-days": "min_days",
    "min-hours": "min_week_minutes",
    "min-total-hours": "min_total_minutes",
    "max-total-hours": "max_total_minutes",
    "max-weekends": "max_weekends",
    "max-shifts": "max_shifts",
    "min-consecutive": "min_consecutive",
    "min-days-off": "min_days_off",
    "forbid": "forbid",
    "rolling": "rolling",
    "same-shift": "same_shift",
    "max-day-hours": "max_day_minutes",
    "max-unbroken": "max_unbroken_minutes",
}
"""The limits beyond S1-S4: each one's option, which is also its rule id, and its field."""
PERSONAL = {"weekends-off": "weekends_off", **LIMITS}
"""Those that a person or a contract may have in `limits`."""

ANY_SHIFT = "WORK"
"""In a forbidden sequence, where OFF stands for any day without work."""

HUMANE_REST = 11 * 60
HUMANE_RUN = 6
"""A shorter rest or a longer run of days is avoided, and noted, even where no rule forbids it."""


@dataclass(frozen=True, kw_only=True)
class Rules:
    """S1-S4 and the further limits. Weekdays count from Monday as 0, and None is no limit."""

    relax: frozenset[str] = frozenset()
    weekend: tuple[int, ...] = (5, 6)
    """One to three consecutive weekdays, in the order that they fall."""
    week_start: int | None = None
    """None starts the week on the day after the weekend."""
    max_days: int = 5
    weekends_off: tuple[int, int] = (1, 4)
    """K weekends off in every N consecutive ones."""
    closed_weekdays: frozenset[int] = frozenset()
    closed_dates: frozenset[date] = frozenset()
    closed_holidays: bool = False
    min_rest_minutes: int | None = None
    """From the end of a shift to the start of the next."""
    weekly_rest_minutes: int | None = None
    """One unbroken rest inside each week."""
    max_consecutive: int | None = None
    max_week_minutes: int | None = None
    """Working time, without breaks, of the shifts that start in a week."""
    min_days: int | None = None
    min_week_minutes: int | None = None
    """These two hold in each whole week, lowered for leave and closed days."""
    min_total_minutes: int | None = None
    max_total_minutes: int | None = None
    max_weekends: int | None = None
    max_shifts: tuple[tuple[str, int], ...] = ()
    """The name of a shift or a family, and the most times. These four hold over the period."""
    min_consecutive: int | None = None
    min_days_off: int | None = None
    """The shortest run of work, and of days without."""
    forbid: tuple[tuple[str, ...], ...] = ()
    """Sequences on consecutive dates: of shifts, families, OFF and WORK."""
    rolling: bool = False
    """`max_days` and `max_week_minutes` hold over any seven days in a row."""
    same_shift: str = "week"
    """Or "period", for one shift on all its weekdays."""
    max_day_minutes: int | None = None
    max_unbroken_minutes: int | None = None
    holidays: Holidays | None = field(default=None, compare=False, repr=False)
    """Not a rule: a plan puts its own here, so that `is_closed` can answer."""

    def __post_init__(self) -> None:
        off, window = self.weekends_off
        week, longest = 7 * DAY, MAX_SPAN_DAYS * DAY

        def within(value: int | None, least: int, most: int) -> bool:
            return value is None or least <= value <= most

        capped = [name for name, _ in self.max_shifts]
        allowed = {
            "--relax takes S2, S3 and S4": self.relax <= set(RELAXABLE),
            "--weekend takes one to three consecutive days, such as fri,sat": (
                1 <= len(self.weekend) <= 3
                and all(day == (self.weekend[0] + n) % 7 for n, day in enumerate(self.weekend))
            ),
            "--week-start takes a day of the week": self.week_start in (None, *range(7)),
            "--max-days takes 1 to 7": 1 <= self.max_days <= 7,
            f"--weekends-off takes K/N, with K at most N and N from 1 to {MAX_WEEKEND_WINDOW}": (
                0 <= off <= window and 1 <= window <= MAX_WEEKEND_WINDOW
            ),
            "--closed takes dates and days of the week": self.closed_weekdays <= set(range(7)),
            "--min-rest takes 0 to 168 hours": within(self.min_rest_minutes, 0, week),
            "--weekly-rest takes 0 to 168 hours": within(self.weekly_rest_minutes, 0, week),
            "--max-consecutive takes 1 to 366 days": within(self.max_consecutive, 1, 366),
            "--max-hours takes more than 0 and at most 168 hours": (
                within(self.max_week_minutes, 1, week)
            ),
            "--min-days takes 0 to 7": within(self.min_days, 0, 7),
            "--min-hours takes 0 to 168 hours": within(self.min_week_minutes, 0, week),
            f"--min-total-hours takes 0 to {longest // 60:,} hours": (
                within(self.min_total_minutes, 0, longest)
            ),
            f"--max-total-hours takes 0 to {longest // 60:,} hours": (
                within(self.max_total_minutes, 0, longest)
            ),
            f"--max-weekends takes 0 to {MAX_SPAN_DAYS:,}": (
                within(self.max_weekends, 0, MAX_SPAN_DAYS)
            ),
            "--max-shifts takes each shift once, with a count of 0 or more, as in N=4;L=10": (
                len(set(capped)) == len(capped)
                and all(name and within(most, 0, 10**9) for name, most in self.max_shifts)
            ),
            "--min-consecutive takes 0 to 366 days": within(self.min_consecutive, 0, 366),
            "--min-days-off takes 0 to 366 days": within(self.min_days_off, 0, 366),
            f"--forbid takes 2 to {MAX_SEQUENCE} shifts in a row, as in N,E or N,OFF,E": all(
                2 <= len(names) <= MAX_SEQUENCE and all(names) for names in self.forbid
            ),
            "--same-shift takes week or period": self.same_shift in ("week", "period"),
            "--max-day-hours takes more than 0 and at most 24 hours": (
                within(self.max_day_minutes, 1, DAY)
            ),
            "--max-unbroken takes more than 0 and at most 24 hours": (
                within(self.max_unbroken_minutes, 1, DAY)
            ),
        }
        for message, holds in allowed.items():
            if not holds:
                raise InputError(message)

    @property
    def limits(self) -> dict[str, str]:
        """Those beyond S1-S4 that are set: each option, and how it is written with its value."""
        return {
            option: _option_text(option, value)
            for option, name in LIMITS.items()
            if (value := getattr(self, name)) != getattr(Rules, name)
        }

    def keeping(self, *options: str) -> "Rules":
        """With no other limits beyond S1-S4 than these."""
        lifted = {name: getattr(Rules, name) for o, name in LIMITS.items() if o not in options}
        return replace(self, **lifted)

    @property
    def first_weekday(self) -> int:
        return (self.weekend[-1] + 1) % 7 if self.week_start is None else self.week_start

    @property
    def has_closed_days(self) -> bool:
        return bool(self.closed_weekdays or self.closed_dates or self.closed_holidays)

    def week_of(self, day: date) -> date:
        """The first date of the week that holds this one."""
        return day - timedelta((day.weekday() - self.first_weekday) % 7)

    def is_weekend(self, day: date) -> bool:
        return day.weekday() in self.weekend

    def is_closed(self, day: date) -> bool:
        """A make-up working day is open, unless it is closed by its date."""
        if self.holidays is None:
            if self.closed_holidays:
                raise InputError(
                    "--closed holidays needs to know them: give --holidays a country, such as "
                    "CN, or a file of dates"
                )
        elif day in self.holidays.working:
            return day in self.closed_dates
        elif self.closed_holidays and day in self.holidays.names:
            return True
        return day.weekday() in self.closed_weekdays or day in self.closed_dates


def _option_text(option: str, value: Any) -> str:
    if option == "max-shifts":
        value = ";".join(f"{name}={most}" for name, most in value)
    elif option == "forbid":
        value = ";".join(map(",".join, value))
    elif LIMITS[option].endswith("minutes"):
        value = hours_text(value)
    return f"--{option}" if value is True else f"--{option} {value}"
