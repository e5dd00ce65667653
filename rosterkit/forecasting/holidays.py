"""A holiday's calls, as a ratio to those of the ordinary day that it would have been."""

from dataclasses import dataclass

import numpy as np

from rosterkit.forecasting.calendar import Calendar
from rosterkit.forecasting.history import History
from rosterkit.forecasting.volume import SHUT, STRAY_CALLS, Volume

_OTHERS_WEIGHT = 0.1
"""Of what other holidays did, beside 1 for each earlier day of the same holiday."""


@dataclass(frozen=True)
class HolidayEffect:
    ratio: float
    same: int
    """Earlier days of the same holiday that it rests on."""
    others: int
    """Earlier holidays of any name that it rests on."""

    @property
    def variance(self) -> float:
        """What a holiday adds to the doubt about a day."""
        return (0.12 if self.same else 0.25) ** 2


def holiday_effects(
    history: History, calendar: Calendar, volume: Volume
) -> dict[int, HolidayEffect]:
    """For each holiday from the last day of the history on, unless its weekday is closed."""
    days = len(history.totals)
    rest = volume.rest_weekdays[calendar.weekday]
    matters = calendar.holiday & ~volume.shut_weekdays[calendar.weekday] & (volume.ordinary > 0)
    past = np.flatnonzero(matters[:days] & ~np.isnan(history.totals))
    ratios = history.totals[past] / volume.ordinary[past]
    quietest = np.sort(volume.ordinary[days - 7 : days])[:2].mean()

    effects = {}
    for day in (np.flatnonzero(matters[days - 1 :]) + days - 1).tolist():
        # With nothing to go by, a holiday is most of the way to a weekend's calls.
        guess = 0.9 if rest[day] else min(1, 0.3 + 0.7 * quietest / volume.ordinary[day])
        kin = (rest[past] == rest[day]) & (past != day)
        # A holiday that is merely absent from the export is too weak a reason to close others.
        others = ratios[kin & ~history.findings["closed"][past]]
        ratio = float(np.median([*others, guess]))
        namesakes = calendar.occasion[past] == calendar.occasion[day]
        same = ratios[kin & namesakes]
        if namesakes.any() and ratios[namesakes].max() < SHUT:
            same = ratios[namesakes]
            ratio = float(np.median(same))
        elif len(same):
            ratio = float(same.sum() + _OTHERS_WEIGHT * ratio) / (len(same) + _OTHERS_WEIGHT)
        if ratio < SHUT and ratio * volume.ordinary[day] < STRAY_CALLS:
            ratio = 0
        effects[day] = HolidayEffect(ratio, len(same), len(others))
    return effects
