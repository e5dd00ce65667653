"""A plan compiled into the arrays that every solver works on."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from itertools import groupby, pairwise

import numpy as np

from rosterkit.model.arrays import Bools, Ints
from rosterkit.model.demand import ShiftDemand
from rosterkit.model.errors import InputError
from rosterkit.model.limits import MAX_PERIOD_DAYS
from rosterkit.model.period import Period
from rosterkit.model.plan import Plan
from rosterkit.model.roster import Duty
from rosterkit.model.rules import Rules
from rosterkit.model.shifts import Shift, Span
from rosterkit.solve import parameters as tuned
from rosterkit.solve.problem.breaks import break_starts
from rosterkit.solve.problem.by_shift import cover_by_shift, footprints_by_shift
from rosterkit.solve.problem.cover import Cover, build_cover
from rosterkit.solve.problem.days import Day, describe_days, end_of_weekend, weekends_of, weeks_of
from rosterkit.solve.problem.footprints import (
    Footprints,
    build_footprints,
    positions_of,
    workable_minutes,
)
from rosterkit.solve.problem.unbroken import with_forms
from rosterkit.solve.queues.layers import Layers


@dataclass(frozen=True, eq=False)
class Problem:
    period: Period
    counted: Period
    """What limits over the period count. It begins earlier where some dates are fixed."""
    days: list[Day]
    """The period and the rest of its last week, planned too so that the next can continue it."""
    rules: Rules
    shifts: tuple[Shift, ...]
    """One may come in several forms, where people's --max-unbroken leaves its breaks less room."""
    timezone: str | None
    holidays: frozenset[date]
    cover: Cover
    footprints: Footprints
    """Its one tally counts the agents at work on a day."""
    positions: list[Span]
    """The times of each position of a floating break."""
    layers: Layers | None = None
    """Unless `cover`, which pools the queues, says all that is asked."""

    @cached_property
    def need(self) -> Ints:
        """By row, without the claims."""
        return (
            self.layers.in_rows(self.layers.need) if self.layers else self.in_rows(self.cover.need)
        )

    @cached_property
    def wish(self) -> Ints:
        return (
            self.layers.in_rows(self.layers.wish) if self.layers else self.in_rows(self.cover.wish)
        )

    @cached_property
    def claimable(self) -> Bools:
        """By row: whether a claim may take agents there."""
        return self.layers.claimable if self.layers else np.zeros(len(self.need), dtype=bool)

    @cached_property
    def demand_minutes(self) -> int:
        return int((self.need + self.claimed()) @ self.in_rows(self.cover.minutes))

    def claimed(self, aim: Ints | None = None) -> Ints:
        """By row: what the claims add to the need under this aim, or under the usual one."""
        return self.layers.claimed(aim) if self.layers else np.zeros_like(self.need)

    @property
    def overnight(self) -> bool:
        return any(shift.overnight for shift in self.shifts)

    @cached_property
    def most_breaks(self) -> int:
        """Floating ones, in any shift."""
        return max(len(shift.floating) for shift in self.shifts)

    @cached_property
    def weeks(self) -> list[range]:
        return weeks_of(self.days)

    @cached_property
    def weekends(self) -> list[range]:
        return weekends_of(self.days)

    @cached_property
    def parts(self) -> list[range]:
        """The runs of weekdays and of weekend days within each week."""
        days = self.days
        runs = groupby(range(len(days)), lambda n: (days[n].weekend, n - days[n].position))
        return [range(run[0], run[-1] + 1) for run in (list(run) for _, run in runs)]

    @cached_property
    def busy(self) -> Bools:
        """By day: whether any of its shifts reaches any demand."""
        wanted = self.by_slot((self.wish > 0) | self.claimable) > 0
        reached = np.hstack([wanted[:-1], wanted[1:]]) & self.cover.reach.ravel()
        return np.asarray(reached.any(axis=1) & np.array([not day.closed for day in self.days]))

    @cached_property
    def similar(self) -> Ints:
        """[shift, n]: some others, nearest in time first."""
        start, end = np.array([(s.start, s.end) for s in self.shifts], dtype=np.int16).T
        similar = np.zeros((len(start), min(tuned.SIMILAR_SHIFTS, len(start))), dtype=np.int32)
        for shift, row in enumerate(similar):
            distance = np.abs(start - start[shift]) + np.abs(end - end[shift])
            distance[shift] = np.iinfo(np.int16).max
            row[:] = np.argsort(distance, kind="stable")[: len(row)]
        return similar

    def writing_seconds(self, agents: float) -> float:
        """About how long a roster takes to audit and write, which a deadline must allow for."""
        sizes, first = np.diff(self.footprints.first_position), self.footprints.first_break
        duties = sum(float(sizes[a:b].prod()) for a, b in pairwise(first))
        cells = agents * len(self.period)
        seconds = tuned.SECONDS_PER_AGENT_DAY * cells + tuned.SECONDS_PER_DUTY * min(duties, cells)
        if layers := self.layers:
            seconds += tuned.SECONDS_PER_LAYER_ROW * layers.need.size
            seconds += tuned.SECONDS_PER_CLAIM_ROW * layers.usual.size
        return seconds

    def in_rows(self, by_slot: np.ndarray, by_day: np.ndarray | float = 0) -> np.ndarray:
        """A vector over all the rows, from values by [day, slot] and for each tally."""
        slots = np.broadcast_to(by_slot, self.cover.need.shape).ravel()
        layers = [slots] * len(self.layers.names if self.layers else ())
        return np.concatenate([slots, np.broadcast_to(by_day, len(self.days)), *layers])

    def by_slot(self, rows: np.ndarray) -> np.ndarray:
        """Sums by [day, slot]."""
        slots = rows[: self.cover.need.size]
        slots = slots + self.layers.of(rows).sum(axis=0) if self.layers else slots
        return slots.reshape(self.cover.need.shape)

    def by_day(self, rows: np.ndarray) -> np.ndarray:
        """Sums over each day's rows. The morning after counts with the last day."""
        sums = self.by_slot(rows).sum(axis=1)
        sums[-2] += sums[-1]
        return np.asarray(sums[:-1] + rows[self.cover.need.size :][: len(self.days)])

    def left_to(self, need: Ints, days: range) -> Ints:
        """The rows of `need` for these days and the morning after, where they are the last chance.

        Slots that they cannot reach, or that the next day's shifts can, are set to 0.
        """
        today = self.cover.reach[0]
        own = need[days.start : days.stop + 1].copy()
        own[0] *= today & (not self.days[days.start].closed)
        if days.stop < len(self.days) and not self.days[days.stop].closed:
            own[-1, today] = 0
        return own

    def within(self, need: Ints, days: range) -> Ints:
        """The same, less what the night before can reach: the need of these days alone."""
        own = self.left_to(need, days)
        if days.start > 0 and not self.days[days.start - 1].closed:
            own[0, self.cover.reach[1]] = 0
        return own


def compile_problem(
    plan: Plan, by_interval: bool = False, seen: Sequence[Duty] = (), since: date | None = None
) -> Problem:
    """The plan must have demand and shifts. Limits over the period count from `since`.

    See `build_cover` and `break_starts` for the other arguments.
    """
    assert plan.demand is not None and plan.shifts is not None
    period, rules = plan.dates, plan.rules
    own = (member.rules(rules) for member in plan.members if member.limits)
    shifts = with_forms(plan.shifts, (r.max_unbroken_minutes for r in (rules, *own)))
    if len(period) > MAX_PERIOD_DAYS:
        raise InputError(
            f"the period {period} is over the limit of {MAX_PERIOD_DAYS} days: "
            "choose part of it with --month, or with --from and --to"
        )
    horizon = Period(period.first, rules.week_of(end_of_weekend(period.last, rules)) + timedelta(6))
    counted = Period(since or period.first, period.last)
    days = describe_days(horizon, rules, known_from(plan), plan.timezone, counted)
    starts = break_starts(shifts, plan.demand, seen)
    positions = positions_of(shifts, starts)
    if isinstance(plan.demand, ShiftDemand):
        cover = cover_by_shift(plan.demand, shifts, period, days)
    else:
        cover = build_cover(plan, days, workable_minutes(shifts, starts), positions, by_interval)
    at_work = np.ones((len(shifts), 1), dtype=bool)
    footprints = build_footprints(shifts, starts, cover.edges, len(days), at_work)
    if cover.names:
        footprints = footprints_by_shift(footprints, cover)
    calendar = plan.timezone, plan.holiday_dates
    return Problem(period, counted, days, rules, shifts, *calendar, cover, footprints, positions)


def known_from(plan: Plan) -> date:
    first = plan.dates.first
    return min(first, plan.previous.period.first) if plan.previous else first
