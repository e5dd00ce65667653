"""Counts of what became of calls, and the shares and confidence limits that runs of them give."""

from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from rosterkit.model.arrays import Floats
from rosterkit.model.goal import Goal

CONFIDENCE = 0.95
_NORMAL_QUANTILE = 1.959964


class Tally(NamedTuple):
    """Sums over the calls that arrive in each stretch of time."""

    offered: Floats
    in_time: Floats
    counted: Floats
    """The service level is `in_time` over `counted`, as the goal defines them."""
    abandoned: Floats
    answered: Floats
    waited: Floats
    """Seconds, by the calls that were answered."""

    def fractions(self) -> tuple[Floats, Floats]:
        """The numerators and the denominators of service level, abandonment and speed of answer."""
        return (
            np.array([self.in_time, self.abandoned, self.waited]),
            np.array([self.counted, self.offered, self.answered]),
        )

    def ratios(self) -> Floats:
        """Service level, abandonment and speed of answer; NaN where there is nothing to divide."""
        above, below = self.fractions()
        ratios = above / np.where(below > 0, below, np.nan)
        # Calls that all go unanswered are no service, even where the definition counts none.
        ratios[0, (self.counted == 0) & (self.offered > 0)] = 0
        return ratios


class Fates(NamedTuple):
    """Counts of calls, from which every definition of service level follows."""

    offered: Floats
    reached: Floats
    """An agent was ready in time, whether or not the caller was still there."""
    answered: Floats
    answered_in_time: Floats
    waited: Floats
    early_abandons: Floats
    short_abandons: Floats

    def tally(self, goal: Goal) -> Tally:
        in_time, counted = self.answered_in_time, self.offered
        match goal.definition:
            case "answered":
                counted = self.answered
            case "virtual":
                in_time = self.reached
            case "left-queue":
                in_time = in_time + self.early_abandons
            case "no-early-abandons":
                counted = counted - self.early_abandons
            case "no-short-abandons":
                counted = counted - self.short_abandons
        abandoned = self.offered - self.answered
        return Tally(self.offered, in_time, counted, abandoned, self.answered, self.waited)


class Runs:
    """Tallies pooled over independent runs, in memory that does not grow with their number."""

    def __init__(self, stretches: int) -> None:
        self._count = 0
        self._sums = np.zeros((len(Tally._fields), stretches))
        self._products = np.zeros((3, 3, stretches))

    def add(self, tally: Tally) -> None:
        above, below = tally.fractions()
        self._count += 1
        self._sums += tally
        self._products += (above * above, above * below, below * below)

    @property
    def total(self) -> Tally:
        return Tally(*self._sums)

    def limits(self) -> tuple[Floats, Floats]:
        """Low and high limits for `total.ratios()`, NaN after a single run.

        Calls in one queue share their luck, so the limits come from the spread between runs.
        """
        total, runs = self.total, self._count
        ratios, (_, below) = total.ratios(), total.fractions()
        if runs < 2:
            return np.full_like(ratios, np.nan), np.full_like(ratios, np.nan)
        below[0] = np.where(total.counted > 0, total.counted, total.offered)
        below = np.where(below > 0, below, np.nan)
        squares, cross, below_squares = self._products
        scatter = np.maximum(squares - 2 * ratios * cross + ratios**2 * below_squares, 0)
        error = np.sqrt(scatter * runs / (runs - 1)) / below
        margin = stdtrit(runs - 1, (1 + CONFIDENCE) / 2) * error
        low, high = np.maximum(ratios - margin, 0), ratios + margin

        # A few calls that all went well have no spread, yet prove little: shares are never held
        # tighter than if the calls were independent.
        wilson_low, wilson_high = _wilson(ratios[:2], below[:2])
        low[:2] = np.minimum(low[:2], np.maximum(wilson_low, 0))
        high[:2] = np.minimum(np.maximum(high[:2], wilson_high), 1)
        return low, high


def _wilson(share: Floats, trials: Floats) -> tuple[Floats, Floats]:
    pull = _NORMAL_QUANTILE**2 / trials
    margin = np.sqrt(pull * share * (1 - share) + pull * pull / 4)
    return (share + pull / 2 - margin) / (1 + pull), (share + pull / 2 + margin) / (1 + pull)
