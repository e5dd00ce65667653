"""One queue's forecast, as tables of days by intervals."""

from dataclasses import dataclass
from datetime import date

import numpy as np
from scipy.special import nbdtrik

from rosterkit.model.arrays import Bools, Floats, Ints
from rosterkit.model.clock import DAY, midnight
from rosterkit.model.period import Period

COVERAGE = 0.8


@dataclass(eq=False)
class Prediction:
    """Events and totals change `totals`, and the rest follows."""

    period: Period
    offset: int
    """Minutes from midnight to the first interval."""
    totals: Floats
    """Each day's calls that are still to come."""
    shares: Floats
    aht: Floats
    listed: Bools
    """The intervals that get a row even with no calls."""
    day_variance: Floats
    """Of each day's rate of calls, as a part of that rate squared."""
    interval_variance: Floats
    """What each day's intervals have besides."""
    past: dict[date, float]
    """The calls that have already come on each date."""

    @property
    def interval(self) -> int:
        return int(DAY // self.shares.shape[1])

    @property
    def calls(self) -> Floats:
        return self.totals[:, None] * self.shares

    @property
    def starts(self) -> Ints:
        cells = np.arange(self.shares.size).reshape(self.shares.shape)
        return midnight(self.period.first) + self.offset + self.interval * cells

    def days_in(self, period: Period) -> slice:
        first, last = ((day - self.period.first).days for day in (period.first, period.last))
        return slice(max(first, 0), max(last + 1, 0))

    def interval_limits(self, days: slice) -> tuple[Floats, Floats]:
        variance = self.day_variance + self.interval_variance
        return _limits(self.calls[days], variance[days, None])

    def day_limits(self, days: slice) -> tuple[Floats, Floats]:
        return _limits(self.totals[days], self.day_variance[days])


def _limits(means: Floats, variance: Floats) -> tuple[Floats, Floats]:
    """The whole numbers between which a negative binomial count lies most nearly COVERAGE of the
    time. They are widened to hold the mean where that is a fraction of a call."""
    busy = means > 0
    size = np.broadcast_to(1 / np.maximum(variance, 1e-6), means.shape)[busy]
    odds = size / (size + np.maximum(means[busy], 1e-3))
    low, high = np.zeros((2, *means.shape))
    below = nbdtrik((1 - COVERAGE) / 2, size, odds)
    # Where the chance of no calls is already too much, the quantile stops at 0.
    low[busy] = np.where(below > 0, np.rint(below) + 1, 0)
    high[busy] = np.rint(nbdtrik((1 + COVERAGE) / 2, size, odds))
    return np.minimum(low, np.floor(means)), np.maximum(high, np.ceil(means))
