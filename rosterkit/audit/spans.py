"""The days and weeks over which a service target holds, and their levels."""

from dataclasses import dataclass
from datetime import date
from itertools import groupby

import numpy as np

from rosterkit.audit.staffing import Staffing
from rosterkit.model.arrays import Bools, Floats, Ints
from rosterkit.model.clock import date_of
from rosterkit.model.demand import Demand
from rosterkit.model.plan import Plan
from rosterkit.queueing.service import rostered_service

TOLERANCE = 1e-9


@dataclass(frozen=True, eq=False)
class Span:
    """A day or a week of one queue, with the judged rows in it that have calls."""

    queue: int
    over: str
    first: date
    """Of a week, the first date inside the period."""
    target: float
    rows: Ints
    weights: Floats
    """Each row's share of the calls."""

    def level(self, levels: Floats) -> float:
        """From the levels of all the queue's rows."""
        return float(self.weights @ levels[self.rows])

    def is_met(self, levels: Floats) -> bool:
        return self.level(levels) >= self.target - TOLERANCE


def span_of(queue: Demand) -> str | None:
    """`day` or `week`, if that is what the queue's target holds over."""
    goal = queue.goal
    return goal.over if goal and goal.over != "interval" and not goal.deadline else None


def judged_calls(staffing: Staffing, queue: int) -> Floats:
    """By row."""
    calls, judged = staffing.queues[queue].calls, staffing.cover.judged.any(axis=1)
    return np.asarray(judged * (calls.calls if calls else 0.0))


def periods(plan: Plan, staffing: Staffing, over: str) -> dict[date, range]:
    """The rows of each day or week, by its first date in the period."""
    days, found, row = map(date_of, staffing.cover.demand.starts.tolist()), {}, 0
    for first, rows in groupby(days, plan.rules.week_of if over == "week" else None):
        found[max(first, plan.dates.first)] = range(row, row := row + len(list(rows)))
    return found


def spans_of(plan: Plan, staffing: Staffing, queue: int, over: str) -> list[Span]:
    """Those that have calls."""
    calls, goal, spans = judged_calls(staffing, queue), staffing.queues[queue].goal, []
    assert goal is not None
    for first, within in periods(plan, staffing, over).items():
        if len(rows := within.start + np.flatnonzero(calls[within.start : within.stop])):
            weights = calls[rows] / calls[rows].sum()
            spans.append(Span(queue, over, first, goal.target, rows, weights))
    return spans


def levels_at(queue: Demand, agents: Ints, rows: Bools) -> Floats:
    """The levels of these rows with so many agents. NaN for the others, and without call data."""
    levels = np.full(len(rows), np.nan)
    if queue.work is None and rows.any():
        service = rostered_service(queue.where(rows), agents[rows])
        levels[rows] = service.service_level if service else np.nan
    return levels
