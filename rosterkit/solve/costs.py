"""What makes one roster better than another of the same headcount.

All costs are on one scale, on which an hour of spare cover where there was none earns 1.
"""

from dataclasses import dataclass

import numpy as np

from rosterkit.model.arrays import Floats, Ints
from rosterkit.model.roster import OFF
from rosterkit.solve.problem import Problem

SHORT_HOUR = 2000.0
FULL_DAY = 30.0
"""Earned by a day's work under the full workload: more than any choice of hours can earn."""
UNMET_WISH_HOUR = 20.0
PAID_HOUR = 4.0
"""The cost of an hour's work under the lean workload."""
UNEVEN_WEEK = 1 / 64
"""On the square of a lean week's days: it only breaks ties, in favour of even shares."""
WEEKEND_BEYOND_SHARE = 1.2 * FULL_DAY
WEEKEND_DAY = 0.5
SPLIT_DAYS_OFF = 1.5


@dataclass(frozen=True, eq=False)
class Terms:
    """What each *kind* of agent may work, and at what cost."""

    cost: Floats
    """[kind, day, choice], infinite where the choice is not allowed."""
    max_days: Ints | None = None
    """[kind, day]: the limit for that day's week, where it is not the rules' own."""
    next_weekend: Floats | None = None
    """The cost of working a weekend, by how many of the recent ones were worked."""
    lean: bool = False
    """Nothing counts but paid hours."""


def spare_worth(spare: Floats | Ints, need: Floats | Ints) -> Floats:
    """What an hour of one more agent earns, which is most where cover is thinnest."""
    return np.asarray(need / np.maximum(need + 4 * np.maximum(spare, 0), 1), dtype=np.float64)


def common_terms(problem: Problem, lean: bool = False, weekend_share: float = 0.0) -> Terms:
    """For agents who are all alike.

    `weekend_share` is about the part of the weekends that each will have to work.
    """
    cost = np.zeros((len(problem.days), len(problem.shifts) + 1))
    if lean:
        cost[: len(problem.period)] = PAID_HOUR * problem.book.paid / 60
    else:
        cost -= _earnings(problem)[:, None]
    cost[~problem.workable] = np.inf
    cost[:, OFF] = 0
    next_weekend = None
    if not lean and problem.rules.max_consecutive and (limit := problem.book.weekend_limit):
        # A weekend off after one worked can cost a day, so the same few would work them all.
        fair = int(weekend_share * min(limit[1], len(problem.weekends)))
        next_weekend = WEEKEND_BEYOND_SHARE * np.clip(np.arange(limit[1] + 1.0) - fair, -1, 2)
    return Terms(cost[None], next_weekend=next_weekend, lean=lean)


def _earnings(problem: Problem) -> Floats:
    """By day. A holiday is a day off: nobody is given a weekend only to make up for it."""
    busy = problem.busy
    earned = np.where(busy, FULL_DAY, 0.0)
    for week in problem.weeks:
        weekend = [n for n in week if problem.days[n].weekend]
        to_fill = int(busy[weekend].sum())
        holidays = 7 - len(problem.rules.weekend) - (int(busy[week].sum()) - to_fill)
        earned[weekend] *= max(to_fill - holidays, 0) / max(to_fill, 1)
        earned[weekend] -= WEEKEND_DAY
    return earned
