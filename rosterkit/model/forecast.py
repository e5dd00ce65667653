"""What a planner knows of the future, and the plan's sections about it, shaped as in its JSON."""

import math
from dataclasses import dataclass
from datetime import date
from typing import NotRequired, TypedDict

from rosterkit.model.errors import InputError
from rosterkit.model.period import Period


@dataclass(frozen=True)
class Event:
    """Dates whose calls are `factor` times the usual, or come to `calls` in all.

    With no `queue` it is about all the queues together.
    """

    first: date
    last: date
    factor: float | None = None
    calls: float | None = None
    queue: str | None = None

    def __post_init__(self) -> None:
        Period(self.first, self.last)
        given = [figure for figure in (self.factor, self.calls) if figure is not None]
        if len(given) != 1:
            raise InputError("give either a factor, such as 1.3, or the calls of those dates")
        if not 0 <= given[0] < math.inf:
            raise InputError(f"a factor or a number of calls must be 0 or more, not {given[0]}")

    @property
    def period(self) -> Period:
        return Period(self.first, self.last)


class PastDay(TypedDict):
    date: str
    calls: float
    ignored: bool
    """In whole or in part."""


class ForecastDay(TypedDict):
    date: str
    calls: float
    low: float
    high: float


class QueueForecast(TypedDict):
    """The columns from `start` to `high` may run a week past the period, for the solvers."""

    queue: str | None
    start: list[str]
    calls: list[float]
    aht: NotRequired[list[float]]
    low: list[float]
    high: list[float]
    patience: NotRequired[float]
    error: float
    """The standard deviation of a day's rate of calls, as a share of its forecast."""
    days: list[ForecastDay]
    history: list[PastDay]
    """Its last months."""
    explanation: list[str]


class Forecast(TypedDict):
    interval_minutes: int
    queues: list[QueueForecast]


class BacktestRow(TypedDict):
    """One forecast of dates whose calls are known. Errors are shares, None where there is none."""

    queue: str | None
    first: str
    last: str
    calls: float
    forecast: float
    wape: float
    """The absolute errors of the intervals, over their calls."""
    wape_8_week_mean: float
    poisson_floor: float
    """What chance alone would leave of `wape`, were the rate of calls known."""
    coverage: float | None
    """Of the intervals with ten calls or more, by the limits."""
    aht_error: float | None
    aht_error_8_week_mean: float | None


class MonthBound(TypedDict):
    month: str
    agents: int
    fte: float
    """The required agent-hours, over the hours that one full-timer can work in the month."""
