"""The working rules, as data. The solvers and the audit each give them effect separately."""

from dataclasses import dataclass, field
from datetime import date, timedelta

from rosterkit.model.clock import DAY
from rosterkit.model.errors import InputError
from rosterkit.model.holidays import Holidays
from rosterkit.model.limits import MAX_WEEKEND_WINDOW

RELAXABLE = ("S2", "S3", "S4")
RULE_IDS = (
    "S1",
    *RELAXABLE,
    "coverage",
    "min-rest",
    "weekly-rest",
    "max-consecutive",
    "max-hours",
    "closed",
    "leave",
    "contract",
)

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
    holidays: Holidays | None = field(default=None, compare=False, repr=False)
    """Not a rule: a plan puts its own here, so that `is_closed` can answer."""

    def __post_init__(self) -> None:
        off, window = self.weekends_off
        week = 7 * DAY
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
            "--min-rest takes 0 to 168 hours": 0 <= (self.min_rest_minutes or 0) <= week,
            "--weekly-rest takes 0 to 168 hours": 0 <= (self.weekly_rest_minutes or 0) <= week,
            "--max-consecutive takes 1 to 366 days": (
                self.max_consecutive is None or 1 <= self.max_consecutive <= 366
            ),
            "--max-hours takes more than 0 and at most 168 hours": (
                self.max_week_minutes is None or 0 < self.max_week_minutes <= week
            ),
        }
        for message, holds in allowed.items():
            if not holds:
                raise InputError(message)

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
