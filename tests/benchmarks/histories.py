"""Made-up histories of calls, whose true rates are known."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from rosterkit.model.clock import DAY, midnight, moment_text
from rosterkit.model.demand import Calls

ORIGIN = date(2027, 3, 1)
"""A Monday, and the first date that a history lacks."""
WEEK = (1.2, 1.05, 1.0, 0.95, 0.9, 0.5, 0.35)


@dataclass
class Centre:
    """`rates` is days by half-hours: `days` of them before the origin, and a year after it."""

    days: int = 182
    daily: float = 2000
    hours: tuple[float, float] = (8, 20)
    week: tuple[float, ...] = WEEK
    growth: float = 0
    """In a month."""
    scatter: float = 0.03
    seed: int = 0

    def __post_init__(self):
        self.first = ORIGIN - timedelta(self.days)
        self.dates = [self.first + timedelta(n) for n in range(self.days + 366)]
        hour = np.arange(48) / 2
        self.is_open = (self.hours[0] <= hour) & (hour < self.hours[1])
        shape = 0.1 + np.exp(-((hour - 10.5) ** 2) / 5) + 0.8 * np.exp(-((hour - 15) ** 2) / 8)
        self.shape = shape * self.is_open / shape[self.is_open].sum()
        months = (np.arange(len(self.dates)) - self.days) * 12 / 365.25
        weights = np.array([self.week[day.weekday()] for day in self.dates])
        self.rates = np.outer(self.daily * weights * (1 + self.growth) ** months, self.shape)
        self.aht = np.tile(240 + 4 * hour, (len(self.dates), 1))

    def day(self, on):
        return (on - self.first).days

    def counts(self, days=None):
        """Of the days before the origin, or of so many. NaN is an absent row."""
        random = np.random.default_rng(self.seed)
        noise = random.normal(1, self.scatter, (len(self.dates), 1))
        counts = random.poisson(self.rates * noise).astype(float)
        return np.where(self.is_open, counts, np.nan)[: days or self.days]

    def history(self, counts=None):
        counts = self.counts() if counts is None else counts
        cells = np.flatnonzero(~np.isnan(counts))
        calls = counts.flat[cells]
        spread = np.random.default_rng(self.seed).gamma(calls + 1) / (calls + 1)
        aht = np.where(calls > 0, (self.aht.flat[cells] * spread).round().clip(1), np.nan)
        starts = midnight(self.first) + cells * DAY // 48
        return Calls(30, starts, calls, aht, np.full(len(cells), np.nan))


def csv_text(queues):
    """A table of one history, or of a dict of them with a column of queues."""
    named = isinstance(queues, dict)
    lines = ["start,calls,aht" + ",queue" * named]
    for name, calls in queues.items() if named else [("", queues)]:
        for start, count, aht in zip(calls.starts, calls.calls, calls.aht, strict=True):
            seconds = "" if np.isnan(aht) else f"{aht:g}"
            lines.append(f"{moment_text(start)},{count:g},{seconds}" + f",{name}" * named)
    return "\n".join([*lines, ""])
