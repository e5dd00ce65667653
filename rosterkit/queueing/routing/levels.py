"""Each queue's level in each day or week that its target is about, estimated from many runs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from rosterkit.model.arrays import Bools, Floats, Ints
from rosterkit.model.clock import date_of
from rosterkit.queueing.routing.traffic import Traffic
from rosterkit.queueing.tally import Tally

UNSEEN_LATE = 0.05
"""The most of its work that a day is taken to have late, if no run has shown such a day. With more,
no trial would be long enough for a small queue of mail, even one that is never late."""


class Span(NamedTuple):
    """Deferred work has one for each day, with the work that falls due in it."""

    queue: str
    over: str
    start: int
    """The moment at which its first row begins."""
    target: float
    is_live: bool


@dataclass(frozen=True, eq=False)
class Targets:
    traffic: Traffic
    spans: Sequence[Span]
    span_of: Ints
    """[queue, row], and -1 where it is in none."""

    @cached_property
    def wanted(self) -> Floats:
        return np.array([span.target for span in self.spans])

    def summed(self, by_row: Floats) -> Floats:
        """By span, from [queue, row]."""
        return summed(self.span_of, by_row, len(self.spans))

    def runs_for(self, calls: float, fewest: int, most: int) -> int:
        """Those that play about so many calls."""
        work = self.traffic.expected.sum() + self.span_of.size
        return int(np.clip(calls // work, fewest, most))


def summed(place: Ints, values: Floats, places: int) -> Floats:
    """The total in each place. Values whose place is -1 are left out."""
    return np.asarray(np.bincount(place.ravel() + 1, values.ravel(), places + 1)[1:], np.float64)


def targets_of(
    traffic: Traffic, names: Sequence[str], judged: Bools, week_of: Callable[[date], date]
) -> Targets:
    starts = traffic.starts + traffic.origin
    dates = [date_of(start) for start in starts.tolist()]
    keys = {
        "interval": starts,
        "day": np.array([day.toordinal() for day in dates]),
        "week": np.array([week_of(day).toordinal() for day in dates]),
    }
    spans: list[Span] = []
    span_of = np.full(traffic.expected.shape, -1)
    for n, (name, queue) in enumerate(zip(names, traffic.queues, strict=True)):
        over, busy = queue.goal.over if queue.is_live else "day", traffic.busy[n]
        rows = np.flatnonzero(judged & np.isin(keys[over], keys[over][judged & busy]))
        _, first, own = np.unique(keys[over][rows], return_index=True, return_inverse=True)
        span_of[n, rows] = len(spans) + own
        begins = starts[rows[first]].tolist()
        spans += [Span(name, over, start, queue.goal.target, queue.is_live) for start in begins]
    return Targets(traffic, spans, span_of)


class Levels:
    """Of one staff. Its figures are by span."""

    def __init__(self, targets: Targets) -> None:
        self.targets, self.runs = targets, 0
        self.in_time, self.counted, self._offered = np.zeros((3, *targets.span_of.shape))
        """[queue, row]: sums over the runs."""
        self._products = np.zeros((3, len(targets.spans)))

    def add(self, tally: Tally) -> None:
        self.runs += 1
        self.in_time += tally.in_time
        self.counted += tally.counted
        self._offered += tally.offered
        above, below = map(self.targets.summed, (tally.in_time, tally.counted))
        self._products += (above * above, above * below, below * below)

    @property
    def level(self) -> Floats:
        """Full where nothing came."""
        above, below, offered = map(
            self.targets.summed, (self.in_time, self.counted, self._offered)
        )
        return np.asarray(np.divide(above, below, out=1.0 * (offered == 0), where=below > 0))

    @property
    def spread(self) -> Floats:
        """The standard deviation of one run, raised where few runs would show too little of it."""
        level, (squares, cross, below_squares) = self.level, self._products
        counted = np.maximum(self.targets.summed(self.counted), 1)
        scatter = np.maximum(squares - 2 * level * cross + level**2 * below_squares, 0)
        between = np.sqrt(scatter / max(self.runs - 1, 1)) * self.runs / counted
        # A few calls that all went well have no spread, yet prove little.
        share = (level * counted + 2) / (counted + 4)
        calls = np.maximum(between, np.sqrt(share * (1 - share) * self.runs / counted))
        # Work is late on a few heavy days, which the runs may have missed. At the target there
        # would be more of those, each late by about as much as the volume varies.
        allowed, late = 1 - self.targets.wanted, np.maximum(1 - level, 1e-6)
        varies = np.sqrt(np.maximum(below_squares * self.runs / counted**2 - 1, 0))
        varies = np.minimum(varies, UNSEEN_LATE)
        scaled = between**2 * np.maximum(allowed / late, 1)
        work = np.sqrt(np.maximum(scaled, varies * np.minimum(varies, allowed)))
        return np.asarray(np.where([span.is_live for span in self.targets.spans], calls, work))

    def limits(self, risk: float) -> tuple[Floats, Floats]:
        """Low and high, each of which is wrong with this chance. It takes two runs or more."""
        margin = stdtrit(self.runs - 1, 1 - risk) * self.spread / np.sqrt(self.runs)
        return self.level - margin + 1e-9, self.level + margin + 1e-9
