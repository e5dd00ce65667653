"""Cover against need, as the audit sees it, by day and time of day."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rosterkit.audit.cover import on_duty
from rosterkit.audit.coverage import Cover, cover_of, covering
from rosterkit.audit.run import roster_of
from rosterkit.model.arrays import Floats, Ints
from rosterkit.model.clock import DAY
from rosterkit.model.period import Period
from rosterkit.model.plan import Plan

SLOT_MINUTES = (15, 30, 60, 120, 180, 240, 360, 720, DAY)


@dataclass(frozen=True, eq=False)
class Slots:
    """Days by slots of `minutes`: the most needed in each, and the least spare."""

    starts: range
    need: Ints
    spare: Floats


@dataclass(frozen=True, eq=False)
class Balance:
    """Arrays of days by minutes. `spare` is below 0 when short, and NaN when not judged."""

    cover: Cover | None
    heads: Ints
    need: Ints
    spare: Floats

    @cached_property
    def hours(self) -> range:
        """The minutes of the day, in whole hours, in which anyone is ever needed or at work."""
        active = np.flatnonzero((self.need + self.heads).any(axis=0))
        return (
            range(active[0] // 60 * 60, (active[-1] // 60 + 1) * 60) if len(active) else range(DAY)
        )

    def slots(self, most: int) -> Slots:
        """At most so many slots a day. One short minute makes a slot short."""
        finest = min(self.cover.demand.interval, 60) if self.cover else 60
        for step in SLOT_MINUTES:
            starts = range(self.hours.start // step * step, self.hours.stop, step)
            if step >= finest and len(starts) <= most:
                break
        shown, shape = slice(starts.start, starts[-1] + step), (-1, len(starts), step)
        need, spare = self.need[:, shown].reshape(shape), self.spare[:, shown].reshape(shape)
        lowest = np.fmin.reduce(spare, axis=2)
        return Slots(starts, need.max(axis=2), np.where(lowest < 0, lowest, spare.min(axis=2)))

    @property
    def short_minutes(self) -> float:
        """Agent-minutes that are required and certainly missing."""
        return float(abs(self.spare[self.spare < 0].sum()))

    @cached_property
    def service_levels(self) -> Floats | None:
        """For each interval, at its lowest cover; NaN if that is not known. None without calls."""
        cover = self.cover
        if cover is None or cover.demand.calls is None or cover.demand.work is not None:
            return None
        from rosterkit.queueing.service import rostered_service

        service = rostered_service(cover.demand, cover.fewest(cover.heads))
        if service is None:
            return None
        known = cover.judged.any(axis=1) & (cover.fewest(cover.least) == cover.fewest(cover.most))
        return np.where(known, service.service_level, np.nan)

    def service_level(self) -> float | None:
        """Over the judged intervals, weighted by calls. None if that of any is not known."""
        if self.cover is None or self.cover.demand.calls is None or self.service_levels is None:
            return None
        calls = self.cover.demand.calls.calls * self.cover.judged.any(axis=1)
        levels = self.service_levels[calls > 0]
        if not len(levels) or np.isnan(levels).any():
            return None
        return float(np.average(levels, weights=calls[calls > 0]))


def balance_of(plan: Plan, lacking: tuple[Ints, Ints] | None = None) -> Balance:
    """`lacking` is what may be missing and what must be, where heads alone do not tell."""
    roster, period = roster_of(plan), plan.dates
    whole = covering(plan, roster)
    heads = on_duty(whole)[period.start - whole.period.start :]
    return _balance(period, cover_of(plan, roster), heads, lacking)


def balance_within(period: Period, cover: Cover) -> Balance:
    """Of one queue, which has no agents outside its rows."""
    heads = np.zeros((len(period) + 1) * DAY, dtype=np.int64)
    heads[_minutes(period, cover)] = cover.heads
    return _balance(period, cover, heads, None)


def _minutes(period: Period, cover: Cover) -> Ints:
    return (cover.demand.starts - period.start)[:, None] + np.arange(cover.demand.interval)


def _balance(
    period: Period, cover: Cover | None, heads: Ints, lacking: tuple[Ints, Ints] | None
) -> Balance:
    need, spare = np.zeros_like(heads), heads.astype(float)
    if cover is not None:
        minutes = _minutes(period, cover)
        required = (cover.demand.required * ~cover.closed)[:, None]
        perhaps, surely = lacking or (0, (required - cover.most) * cover.judged)
        # Queues that share their agents may each have enough with fewer than their sum.
        unsure = (perhaps > 0) | (cover.least < required) & ~(cover.judged & bool(lacking))
        need[minutes] = required
        spare[minutes] = np.select(
            [surely > 0, unsure], [-surely, np.nan], (cover.heads - required).clip(0)
        )
    minutes_in_period = len(period) * DAY
    by_day = (line[:minutes_in_period].reshape(-1, DAY) for line in (heads, need))
    return Balance(cover, next(by_day), next(by_day), spare[:minutes_in_period].reshape(-1, DAY))
