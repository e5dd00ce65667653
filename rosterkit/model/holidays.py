"""Public holidays, and the weekend days that are worked to make up for them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date

from rosterkit.model.errors import InputError
from rosterkit.model.period import Period


@dataclass(frozen=True)
class Holidays:
    names: Mapping[date, str] = field(default_factory=dict, hash=False)
    """Each holiday's date, and its name."""
    working: frozenset[date] = frozenset()
    """Make-up working days, which count as weekdays."""

    def __post_init__(self) -> None:
        if both := self.working & self.names.keys():
            raise InputError(f"{min(both)} is both a holiday and a working day: keep one")

    def label(self, day: date) -> str:
        """What a view says of the date, which is nothing for an ordinary one."""
        return "make-up working day" if day in self.working else self.names.get(day, "")

    def around(self, period: Period) -> "Holidays":
        """Those in `years_around` the period."""
        years = years_around(period)
        return Holidays(
            {day: name for day, name in sorted(self.names.items()) if day.year in years},
            frozenset(day for day in self.working if day.year in years),
        )


def years_around(period: Period) -> range:
    """The years of a period, and of the quarter before and the month after, which rules reach."""
    first, last = period.first, period.last
    return range(first.year - (first.month <= 3), last.year + (last.month == 12) + 1)
