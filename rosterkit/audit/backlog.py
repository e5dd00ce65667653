"""Deferred work: when it can be done, when it falls due, and what so many agents make of it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rosterkit.audit.coverage import Cover
from rosterkit.audit.staffing import Staffing
from rosterkit.model.arrays import Bools, Floats, Ints
from rosterkit.model.clock import DAY, date_of
from rosterkit.model.demand import Demand
from rosterkit.model.plan import Plan

NEGLIGIBLE = 1e-3
"""Agent-minutes. Less than this is late only because the work was rounded when it was written."""


@dataclass(frozen=True, eq=False)
class Work:
    """One queue's work in agent-minutes, in lots that each arrive in one row of the demand.

    Rows are numbered from the period's first, and lots are in order of arrival.
    """

    open: Bools
    """By row."""
    window: int
    """The open rows in which a lot may be done."""
    amount: Floats
    arrival: Ints
    """Below 0 for what arrived before the period."""
    due: Ints
    """The last row for it, or the number of rows if the period does not answer for it."""
    unjudged: Floats
    """What is left out of `amount`, since it may fall to the roster before."""

    def ready(self, amount: Floats) -> Floats:
        """By row: how much of these lots has arrived before it."""
        return _running(amount)[np.searchsorted(self.arrival, np.arange(len(self.open)))]

    def fallen_due(self, amount: Floats) -> Floats:
        """By row: how much of these lots is due by its end."""
        return _running(amount)[np.searchsorted(self.due, np.arange(len(self.open)), side="right")]

    @cached_property
    def owed(self) -> Floats:
        """The lots, with nothing for those that the period does not answer for."""
        return self.amount * (self.due < len(self.open))

    def by_arrival(self, amount: Floats) -> Floats:
        """These lots by row, after one more entry for all that came before the period."""
        rows = self.arrival.clip(min=-1) + 1
        return np.bincount(rows, amount, len(self.open) + 1).astype(float)


@dataclass(frozen=True, eq=False)
class Backlog:
    """What becomes of the work when the oldest is done first. Agent-minutes, by row."""

    work: Work
    done: Floats
    late: Floats
    """In the row in which it falls due. It then leaves the backlog."""

    @property
    def carried_in(self) -> float:
        return float(self.work.by_arrival(self.work.amount + self.work.unjudged)[0])

    @cached_property
    def arrived(self) -> Floats:
        return self.work.by_arrival(self.work.amount + self.work.unjudged)[1:]

    @cached_property
    def unjudged(self) -> Floats:
        """It leaves the backlog as it arrives, or as the period begins."""
        before, *rows = self.work.by_arrival(self.work.unjudged)
        return np.array([before + rows[0], *rows[1:]])


def _running(amount: Floats) -> Floats:
    return np.concatenate([[0.0], amount.cumsum()])


def worked_off(staffing: Staffing, works: Mapping[int, Work], agents: Floats) -> dict[int, Backlog]:
    """By the queue's number, with these agents as stretches by queues."""
    return {q: _oldest_first(w, staffing.agent_minutes(agents[:, q])) for q, w in works.items()}


def _oldest_first(work: Work, agent_minutes: Floats) -> Backlog:
    """No other order leaves less late, since all the lots have windows of one length."""
    done, late, gone = [], [], 0.0
    ready, due = work.ready(work.amount).tolist(), work.fallen_due(work.amount).tolist()
    for row, time in enumerate((agent_minutes * work.open).tolist()):
        done.append(min(time, max(0.0, ready[row] - gone)))
        gone += done[-1]
        late.append(due[row] - gone if due[row] - gone > NEGLIGIBLE else 0.0)
        gone = max(gone, due[row])
    return Backlog(work, np.array(done), np.array(late))


def deferred_work(plan: Plan, cover: Cover, grain: int) -> dict[int, Work]:
    """By the queue's number. Each lot is rounded down to so many parts of an agent-minute."""
    demand = plan.demand
    assert isinstance(demand, Demand)
    deferred = {
        number: (queue.work, int(queue.goal.deadline / (60 * demand.interval) + 1e-9))
        for number, queue in enumerate(demand.parts.values())
        if queue.work is not None and queue.goal and queue.goal.deadline
    }
    if not deferred:
        return {}
    first, rows = int(demand.inside(plan.dates).argmax()), len(cover.demand.starts)
    is_open = _open_rows(plan, demand)
    own = is_open[first : first + rows]
    arrival = np.arange(first + rows) - first
    opened = np.append(np.flatnonzero(is_open) - first, rows)
    unsure = np.flatnonzero(own & ~np.asarray(cover.judged.all(axis=1)))
    works = {}
    for number, (agents, window) in deferred.items():
        window = min(window, len(opened))
        last = np.searchsorted(opened[:-1], arrival, side="right") + window - 1
        due = opened[last.clip(max=len(opened) - 1)].clip(max=rows)
        amount = np.floor(agents[: first + rows] * demand.interval * grain + 1e-6) / grain
        touches = np.searchsorted(unsure, due, "right") > np.searchsorted(unsure, arrival, "right")
        unjudged, ours = amount * (touches & (due < rows)), due >= 0
        works[number] = Work(
            own, window, (amount - unjudged)[ours], arrival[ours], due[ours], unjudged[ours]
        )
    return works


def _open_rows(plan: Plan, demand: Demand) -> Bools:
    """Those on a date that is not closed, and that some listed shift reaches."""
    day, minute = np.divmod(demand.starts, DAY)
    days = range(day[0] - 1, day[-1] + 2)
    trading = np.array([not plan.rules.is_closed(date_of(each * DAY)) for each in days])
    day -= days.start
    if plan.shifts is None:
        return trading[day]
    on_shift = np.zeros(2 * DAY, dtype=bool)
    for shift in plan.shifts:
        on_shift[shift.start : shift.end] = True
    so_far, reached = _running(on_shift.astype(float)), np.zeros(len(day), dtype=bool)
    for offset in (-1, 0, 1):
        start, end = ((minute - offset * DAY + n).clip(0, 2 * DAY) for n in (0, demand.interval))
        reached |= trading[day + offset] & (so_far[end] > so_far[start])
    return np.asarray(trading[day] & reached)
