"""The course of a day: each interval's share of the calls, and its handle time.

Working days are fitted together, and each day of rest alone. Both curves are a recent mean plus a
regression of the departures from it. The departures are split into slow waves over the day and
ripples, so that each is trusted only as far as it repeats.
"""

from dataclasses import dataclass

import numpy as np

from rosterkit.forecasting.calendar import Calendar
from rosterkit.forecasting.history import History
from rosterkit.forecasting.regression import Effect, Regression, alike, fading, sharing
from rosterkit.model.arrays import Bools, Floats, Ints

_DAYS_USED = 400
_HALF_LIFE = 60
_WAVES = 5
_AHT_PRIOR_CALLS = 30
"""An interval's own handle time outweighs the day's once it has had this many calls."""


@dataclass(frozen=True, eq=False)
class Profile:
    """Each has a row for each day of the calendar, of which the early ones are not filled."""

    shares: Floats
    aht: Floats
    """NaN if the history has no handle times."""
    variance: Floats
    """Of an interval's rate of calls about its share, as a part of that share squared."""


def fit_profile(history: History, calendar: Calendar, rest_weekdays: Bools) -> Profile:
    days, intervals = history.calls.shape
    numbers = np.arange(len(calendar))
    usable = np.zeros(len(calendar), dtype=bool)
    usable[:days] = (history.totals > 0) & (history.known > 0.8)
    if not usable.any():
        usable[:days] = history.totals > 0
    recent = numbers > numbers[usable].max() - _DAYS_USED
    around = calendar.around_holidays(rest_weekdays)
    kinds = np.where(rest_weekdays[calendar.weekday], calendar.weekday, -1)

    shares, aht = np.full((2, len(calendar), intervals), np.nan)
    variance = np.zeros(len(calendar))
    for kind in np.unique(kinds):
        own = recent & (kinds == kind)
        # A day that has had no calls borrows the course of the others, in case it is given some.
        members = numbers[own if usable[own].any() else recent]
        group = _Group(history, calendar, members, usable[members], around)
        fitted = group.shares()
        shares[own], aht[own] = fitted[own[members]], group.handle_times()[own[members]]
        variance[own] = group.overdispersion(fitted)
    return Profile(shares, np.where(np.isnan(aht), _mean_aht(history), aht), variance)


def _mean_aht(history: History) -> float:
    timed = (history.calls > 0) & (history.aht > 0)
    if not timed.any():
        return np.nan
    return float(np.average(history.aht[timed], weights=history.calls[timed]))


class _Group:
    """Days of one kind, past and future."""

    def __init__(
        self, history: History, calendar: Calendar, members: Ints, usable: Bools, around: Floats
    ) -> None:
        self._seen = np.flatnonzero(usable)
        past = members[usable]
        self._calls, self._aht = history.calls[past], history.aht[past]
        self._totals = history.totals[past]
        self._recency = 0.5 ** ((past[-1] - past) / _HALF_LIFE)
        self._recency[calendar.holiday[past]] /= 100

        weights = self._recency * np.minimum(self._totals, np.median(self._totals))
        self._shares = self._calls / self._totals[:, None]
        known = np.maximum(weights @ ~np.isnan(self._shares), 1e-300)
        self._mean = weights @ np.nan_to_num(self._shares) / known
        self._mean /= self._mean.sum()

        lag = np.abs(members[:, None] - members)
        holidays = sharing(calendar.holiday[members]) * (1 + alike(calendar.occasion[members]))
        self._effects = {
            "mean": Effect(np.ones(lag.shape), 0.3),
            "drift": Effect(fading(lag, 60), 0.3),
            "weekday": Effect(alike(calendar.weekday[members]) * fading(lag, 500), 0.3),
            "holidays": Effect(holidays, 0.4),
            "around holidays": Effect(sharing(around[members]), 0.3),
        }

    def shares(self) -> Floats:
        busy = self._mean > 0
        # Divided by this, every interval has about the same noise from counting.
        scale = np.sqrt(self._mean + 0.5 / np.median(self._totals))[busy]
        departures = np.nan_to_num(self._shares - self._mean)[:, busy] / scale
        shares = np.zeros((len(self._effects["mean"].kernel), len(busy)))
        shares[:, busy] = self._mean[busy] + self._fit(departures, 1 / self._totals) * scale
        shares = shares.clip(0) + 1e-12 * self._mean
        normalised: Floats = shares / shares.sum(axis=1, keepdims=True)
        return normalised

    def handle_times(self) -> Floats:
        busy = self._mean > 0
        calls = np.where(np.isnan(self._aht), 0, np.nan_to_num(self._calls))
        times = np.full((len(self._effects["mean"].kernel), len(busy)), np.nan)
        if not calls.any():
            return times
        # One call that was never hung up must not lengthen the rest.
        aht = np.minimum(np.nan_to_num(self._aht), 4 * np.median(self._aht[calls > 0]))
        weights = calls * self._recency[:, None]
        overall = np.average(aht, weights=weights)
        mean = ((weights * aht).sum(axis=0) + _AHT_PRIOR_CALLS * overall) / (
            weights.sum(axis=0) + _AHT_PRIOR_CALLS
        )
        scale = np.sqrt(self._mean[busy])
        timed = calls.sum(axis=1)
        departures = ((aht / mean - 1) * calls)[:, busy] / np.maximum(timed, 1e-9)[:, None] / scale
        # A call's length varies by about half its mean or more, and a day with none says nothing.
        fitted = self._fit(departures, 0.25 / np.maximum(timed, 1e-3), with_level=True)
        times[:] = mean
        times[:, busy] *= (1 + fitted / scale).clip(0.5, 2)
        return times

    def overdispersion(self, shares: Floats) -> float:
        """How far recent intervals strayed from their shares, beyond chance."""
        expected = (shares[self._seen] * self._totals[:, None])[-40:]
        excess = ((self._calls[-40:] - expected) ** 2 - expected) / (expected + 1)
        known = ~np.isnan(excess)
        room = (known * expected**2 / (expected + 1)).sum(axis=1)
        return max(float(np.median(np.nansum(excess, axis=1) / np.maximum(room, 1e-9))), 0)

    def _fit(self, departures: Floats, counting: Floats, with_level: bool = False) -> Floats:
        """The departures on every day, from those on the days seen."""
        root = np.sqrt(self._mean[self._mean > 0])
        position = (root.cumsum() - root / 2) / root.sum()
        cosines = np.cos(np.pi * np.outer(position, np.arange(len(root))))
        basis = np.linalg.qr(root[:, None] * cosines)[0]
        fitted = np.zeros((len(self._effects["mean"].kernel), len(root)))
        # The first wave is the day's level, which shares do not have.
        for waves in np.split(basis, [1, _WAVES], axis=1)[0 if with_level else 1 :]:
            if waves.size:
                values = departures @ waves
                scatter = max(float(np.sqrt(np.median((values**2).mean(axis=1)))), 1e-5)
                fit = Regression(self._effects, self._seen, values, counting, scatter)
                fitted += sum(fit.parts().values()) @ waves.T
        return fitted
