"""From --from, --to, --weeks and --month to a period."""

from dataclasses import dataclass
from datetime import date, timedelta

from rosterkit.model.errors import InputError
from rosterkit.model.limits import MAX_SPAN_DAYS
from rosterkit.model.period import Period


@dataclass(frozen=True)
class DateOptions:
    first: date | None = None
    last: date | None = None
    weeks: int | None = None
    month: tuple[date, date] | None = None

    def __post_init__(self) -> None:
        if self.month and (self.first or self.last or self.weeks):
            raise InputError("--month sets both ends of the period: drop --from, --to and --weeks")
        for option, day in (("--from", self.first), ("--to", self.last)):
            if day and not 1900 <= day.year <= 2200:
                raise InputError(f"{option} is {day}: look for a mistyped year")
        if self.weeks and 7 * self.weeks > MAX_SPAN_DAYS:
            raise InputError(f"--weeks is {self.weeks:,}: the limit is {MAX_SPAN_DAYS // 7}")
        if self.first and self.last:
            if self.last < self.first:
                raise InputError(f"--to {self.last} is before --from {self.first}: swap them")
            if self.weeks and len(Period(self.first, self.last)) != 7 * self.weeks:
                raise InputError(
                    f"--from {self.first} and --to {self.last} do not make --weeks {self.weeks}: "
                    "give only two of the three"
                )

    @property
    def given(self) -> bool:
        return bool(self.first or self.last or self.weeks or self.month)

    @property
    def start(self) -> date | None:
        """The first date, if the options say it."""
        return self.month[0] if self.month else self.first

    def period(self, usual: Period) -> Period:
        """The period asked for. An end that the options leave open is that of `usual`."""
        if self.month:
            return Period(*self.month)
        first, last = self.first or usual.first, self.last or usual.last
        if self.weeks:
            length = timedelta(7 * self.weeks - 1)
            return Period(last - length, last) if self.last else Period(first, first + length)
        if last < first:
            option = f"--from {first}" if self.first else f"--to {last}"
            raise InputError(f"{option} leaves no dates, as the input runs from {usual}")
        return Period(first, last)
