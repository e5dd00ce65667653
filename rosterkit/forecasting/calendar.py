"""What the calendar says of each day, from the start of the history to the end of the forecast."""

import re
from datetime import date

import numpy as np

from rosterkit.model.arrays import Bools, Floats
from rosterkit.model.holidays import Holidays
from rosterkit.model.period import Period

_MIDWEEK = 2


class Calendar:
    """Arrays with a value for each date. A day is its number in them."""

    def __init__(self, period: Period, holidays: Holidays | None) -> None:
        holidays = holidays or Holidays()
        self.dates = period.dates
        self.make_up = np.array([day in holidays.working for day in self.dates])
        self.weekday = np.where(self.make_up, _MIDWEEK, [day.weekday() for day in self.dates])
        self.holiday = np.array([day in holidays.names for day in self.dates])
        # "Labor Day (observed)" is the same occasion as "Labor Day".
        self.occasion = np.array(
            [re.sub(r" \(.*", "", holidays.names.get(day, "")) for day in self.dates]
        )
        self.day_of_month = np.array([day.day for day in self.dates])
        self.month_and_day = np.array([100 * day.month + day.day for day in self.dates])

    def __len__(self) -> int:
        return len(self.dates)

    def number(self, day: date) -> int:
        return (day - self.dates[0]).days

    def around_holidays(self, rest_weekdays: Bools) -> Floats:
        """A column for each way in which a day can be touched by a holiday that it is not.

        The first is the working day after, which gets the calls that the holiday put off.
        """
        rest = rest_weekdays[self.weekday]
        lost, working = self.holiday & ~rest, ~self.holiday & ~rest
        at_work = np.flatnonzero(working)
        resumed = at_work.searchsorted(np.flatnonzero(lost))
        first, second = (
            np.isin(np.arange(len(self)), at_work[n[n < len(at_work)]])
            for n in (resumed, resumed + 1)
        )
        eve = working & _tomorrow(self.holiday)
        bridge = (
            working
            & ~_yesterday(working)
            & ~_tomorrow(working)
            & (_yesterday(lost) | _tomorrow(lost))
        )
        long_weekend = rest & (_yesterday(self.holiday) | _tomorrow(self.holiday))
        columns = (first, second / 2, _yesterday(lost), eve, bridge, long_weekend, self.make_up)
        return np.column_stack(columns).astype(np.float64)


def _yesterday(marks: Bools) -> Bools:
    return np.append(False, marks[:-1])


def _tomorrow(marks: Bools) -> Bools:
    return np.append(marks[1:], False)
