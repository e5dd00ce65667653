"""Demand for the solvers: a need for each stretch in which no shift or break begins or ends."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property

import numpy as np

from rosterkit.model.arrays import Bools, Floats, Ints
from rosterkit.model.clock import DAY, clock_text, midnight, moment_text
from rosterkit.model.demand import Demand
from rosterkit.model.period import Period
from rosterkit.model.plan import Plan
from rosterkit.model.results import Gap
from rosterkit.model.roster import OFF
from rosterkit.model.shifts import Shift, Span
from rosterkit.solve.problem.days import Day, end_of_weekend


@dataclass(frozen=True, eq=False)
class Cover:
    """Every day is cut into the same *slots*, within which the agents on duty cannot change.

    `need` and `wish` have a row for each day and one more for the morning after the last.
    """

    edges: Ints
    """Of the slots, from 0 to 1440."""
    works: Bools
    """[shift, slot], over its own date and the next: worked under some placement of its breaks."""
    need: Ints
    """What a roster must cover."""
    wish: Ints
    """At least `need`. Past the period it is what the next one is expected to need."""
    unreachable: Ints
    """By minute: demand that no shift can reach. It is not in `need`."""
    partial: bool
    """Some demand, that or other, has been left out of `need`."""
    short_cost: Floats
    over_cost: Floats
    """Like `need`: of one agent too few or too many. They are 0 past the period."""
    names: tuple[str, ...] = ()
    """Under demand by shift, what the slots stand for. `edges` then only give their lengths."""

    def slot_text(self, slot: int) -> str:
        return f"the demand for {self.names[slot]}" if self.names else clock_text(self.edges[slot])

    @property
    def slots(self) -> int:
        return len(self.edges) - 1

    @property
    def minutes(self) -> Ints:
        return np.diff(self.edges)

    @cached_property
    def reach(self) -> Bools:
        """Two rows: the slots that some shift works on its own date, and on the next."""
        return np.reshape(self.works.any(axis=0), (2, -1))


def build_cover(
    plan: Plan, days: Sequence[Day], works: Bools, breaks: Sequence[Span], by_interval: bool
) -> Cover:
    """`works` is by [shift, minute], and `breaks` are wherever a floating one may lie.

    A slot needs its busiest minute; `by_interval` cuts slots until each has one need.
    """
    assert isinstance(plan.demand, Demand)
    need, wish = need_by_minute(plan, days, np.asarray(works[:, :DAY].any(axis=0)))
    dawn = np.arange(DAY) < dawn_of(plan.shifts or ())
    handed_over = last_night(plan) if plan.previous else need[0] * dawn
    need[0], wish[0] = np.maximum(need[0] - handed_over, 0), np.maximum(wish[0] - handed_over, 0)

    reached = np.zeros(need.shape, dtype=bool)
    is_open = np.array([not day.closed for day in days])
    reached[:-1][is_open] |= works[:, :DAY].any(axis=0)
    reached[1:][is_open] |= works[:, DAY:].any(axis=0)
    unreachable = (need * ~reached)[: len(plan.dates)].ravel()
    need, wish = need * reached, wish * reached

    spans = [*breaks, *(span for shift in plan.shifts or () for span in shift.work)]
    if not plan.demand.is_pooled:
        # Queues peak at different times, and their agents are not all alike.
        spans += [(at, at + plan.demand.interval) for at in np.unique(plan.demand.starts % DAY)]
        night = plan.previous.duties if plan.previous else ()
        spans += [s for d in night if not isinstance(d, str) and d.overnight for s in d.work]
    short, over = (
        _costs_by_minute(plan.demand, costs, plan.dates, days)
        for costs in (plan.demand.short_cost, plan.demand.over_cost)
    )
    differs = np.logical_or.reduce([np.diff(x, axis=1).any(axis=0) for x in (need, short, over)])
    changes = np.flatnonzero(differs & by_interval) + 1
    starts = np.unique(np.concatenate([[0], np.ravel(spans) % DAY, changes]))
    return Cover(
        edges=np.append(starts, DAY),
        works=works[:, np.append(starts, starts + DAY)],
        need=np.maximum.reduceat(need, starts, axis=1).astype(np.int64),
        wish=np.maximum.reduceat(wish, starts, axis=1).astype(np.int64),
        unreachable=unreachable,
        partial=bool(unreachable.any()),
        short_cost=np.add.reduceat(short, starts, axis=1),
        over_cost=np.add.reduceat(over, starts, axis=1),
    )


def _costs_by_minute(
    demand: Demand, costs: Floats | None, period: Period, days: Sequence[Day]
) -> Floats:
    """[day, minute]."""
    by_minute = np.zeros((len(days) + 1, DAY))
    if costs is not None:
        inside = demand.inside(period)
        first = demand.starts[inside, None] - period.start
        is_open = np.array([not day.closed for day in days])[first // DAY]
        share = np.nan_to_num(costs[inside, None]) * is_open / demand.interval
        by_minute.ravel()[first + np.arange(demand.interval)] = share
    return by_minute


def need_by_minute(plan: Plan, days: Sequence[Day], same_day: Bools) -> tuple[Ints, Ints]:
    """Need and wish as [day, minute]. `same_day` is the minutes that a date's own shifts reach."""
    period, rules, demand = plan.dates, plan.rules, plan.demand
    assert isinstance(demand, Demand)
    length = len(period)
    horizon = Period(period.first, days[-1].date + timedelta(1))
    history = 7
    stated = required_by_minute(demand, Period(period.first - timedelta(history), horizon.last))
    usual = stated.copy()
    for n, day in enumerate(horizon.dates, history):
        if day > max(period.last, demand.span().last):
            stated[n] = usual[n] = stated[n - 7]
            if rules.is_weekend(day):
                # S3 lets only this weekend's first-day workers serve it, so hope for the worst.
                usual[n] = stated[n % 7 : n : 7].max(axis=0)
    is_open = np.array([[not rules.is_closed(day)] for day in horizon.dates])
    need, wish = stated[history:] * is_open, usual[history:] * is_open

    # The next period cannot make up for a thin last night, nor for the rest of a weekend that
    # this one starts. Both are therefore needed, and what follows them only wished for.
    owed = length + days[length - 1].whole * (end_of_weekend(period.last, rules) - period.last).days
    need[owed, same_day] = need[owed + 1 :] = wish[-1, same_day] = 0
    return need, wish


def dawn_of(shifts: Sequence[Shift]) -> int:
    """The minute before which a first date belongs to the night before it."""
    return min(min(shift.start for shift in shifts), max(shift.end for shift in shifts) - DAY)


def required_by_minute(demand: Demand, period: Period) -> Ints:
    """[day, minute]."""
    steps = np.zeros(len(period) * DAY + 1, dtype=np.int32)
    for edges, sign in ((demand.starts, 1), (demand.starts + demand.interval, -1)):
        np.add.at(steps, np.clip(edges - period.start, 0, len(steps) - 1), sign * demand.required)
    return np.cumsum(steps[:-1], dtype=np.int32).reshape(-1, DAY)


def last_night(plan: Plan, among: Bools | bool = True) -> Ints:
    """Agents of the previous roster who are still at work, by minute of the first date."""
    assert plan.previous is not None
    eve = plan.dates.first - timedelta(1)
    night = plan.previous.over(Period(eve, eve))
    on_duty = np.zeros(2 * DAY, dtype=np.int32)
    counted = np.broadcast_to(among, len(night.agents))
    first = night.grid[counted]
    worked = [*first[first > OFF], *(duty for agent, _, duty in night.doubles if counted[agent])]
    for duty, agents in zip(night.duties, np.bincount(np.array(worked, dtype=int)), strict=False):
        for start, end in () if isinstance(duty, str) else duty.work:
            on_duty[start:end] += agents
    return on_duty[DAY:]


def gaps_in(short: Ints, period: Period) -> list[Gap]:
    """The stretches in which a count of missing agents, by minute of the period, is above 0."""
    edges = np.flatnonzero(np.diff(short > 0, prepend=False, append=False)).reshape(-1, 2)
    origin = midnight(period.first)
    return [
        Gap(
            start=moment_text(origin + a), end=moment_text(origin + b), agents=int(short[a:b].max())
        )
        for a, b in edges.tolist()
    ]
