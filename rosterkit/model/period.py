"""The dates that a roster spans."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from functools import reduce

from rosterkit.model.clock import DAY, midnight
from rosterkit.model.errors import InputError
from rosterkit.model.limits import MAX_SPAN_DAYS


@dataclass(frozen=True)
class Period:
    """Consecutive dates, both ends included."""

    first: date
    last: date

    def __post_init__(self) -> None:
        if self.last < self.first:
            raise InputError(f"the period ends on {self.last}, before it starts on {self.first}")
        if len(self) > MAX_SPAN_DAYS or self.first.year < 1900 or self.last.year > 2200:
            raise InputError(
                f"the dates run from {self.first} to {self.last}, but the limit is "
                f"{MAX_SPAN_DAYS:,} days between 1900 and 2200: look for a mistyped year"
            )

    def __len__(self) -> int:
        return (self.last - self.first).days + 1

    def __contains__(self, day: date) -> bool:
        return self.first <= day <= self.last

    def __str__(self) -> str:
        return f"{self.first} to {self.last}"

    @property
    def dates(self) -> list[date]:
        return [self.first + timedelta(offset) for offset in range(len(self))]

    @property
    def start(self) -> int:
        """The first moment inside the period."""
        return midnight(self.first)

    @property
    def end(self) -> int:
        """The first moment after the period."""
        return midnight(self.last) + DAY

    def overlaps(self, other: "Period") -> bool:
        return self.first <= other.last and other.first <= self.last

    def spanning(self, other: "Period") -> "Period":
        """The shortest period that holds both."""
        return Period(min(self.first, other.first), max(self.last, other.last))


def spanning(periods: Iterable[Period]) -> Period:
    """The shortest period that holds them all."""
    return reduce(Period.spanning, periods)
