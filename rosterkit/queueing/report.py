"""From tallies for each interval to the rows of a simulation: intervals, days and the period."""

import math
from collections.abc import Callable
from datetime import date
from typing import Any, cast

import numpy as np

from rosterkit.model.arrays import Floats
from rosterkit.model.clock import DAY, date_of, moment_text
from rosterkit.model.demand import Calls
from rosterkit.model.goal import Goal
from rosterkit.model.results import SimulatedQueue, SimulatedService
from rosterkit.queueing.tally import Runs, Tally

_FIGURES = ("service_level", "abandon", "asa")
_WITHOUT_CALLS = np.array([[1.0], [0.0], [0.0]])
"""Full service, as `staff` has it."""


class Report:
    """One queue's. Its stretches of time are the intervals, days, any weeks, and the period."""

    def __init__(self, calls: Calls, goal: Goal, week_of: Callable[[date], date]) -> None:
        self._calls, self._goal = calls, goal
        self._over = goal.over if goal.deadline is None else "interval"
        _, days = np.unique(calls.starts // DAY, return_index=True)
        dates = [date_of(start) for start in calls.starts[days]]
        _, weeks = np.unique([week_of(day).toordinal() for day in dates], return_index=True)
        weeks = weeks if self._over == "week" else weeks[:0]
        self._firsts = {"days": days, "weeks": days[weeks]}
        """The row in which each begins."""
        named = [*dates, *(dates[day] for day in weeks), dates[0]]
        self._starts = [*map(moment_text, calls.starts.tolist()), *map(str, named)]
        self._runs = Runs(len(self._starts))

    def add(self, tally: Tally) -> None:
        self._runs.add(Tally(*map(self._summed, tally)))

    def section(self, agents: Floats, predicted: Tally | None) -> SimulatedQueue:
        """The goal, and how it fared with these agents in each interval."""
        goal, rows = self._goal, self._rows(self._columns(agents, predicted))
        intervals, days = len(agents), len(self._firsts["days"])
        found = SimulatedQueue(
            model=goal.model,
            definition=goal.definition,
            target=goal.target,
            within=goal.within,
            shrinkage=goal.shrinkage,
            period=rows[-1],
            days=rows[intervals : intervals + days],
            intervals=rows[:intervals],
        )
        if goal.deadline is not None:
            del found["model"], found["definition"], found["within"]
            found["deadline"] = goal.deadline
        elif goal.concurrency > 1:
            found["concurrency"] = goal.concurrency
        if self._over != "interval":
            found["over"] = "day" if self._over == "day" else "week"
            found["floor"] = round(goal.interval_target, 9)
        if self._over == "week":
            found["weeks"] = rows[intervals + days : -1]
        return found

    def _columns(self, agents: Floats, predicted: Tally | None) -> dict[str, Floats]:
        busy, ratios = self._busy(), self._runs.total.ratios()
        found, low, high = (
            np.where(busy > 0, figures, _WITHOUT_CALLS)
            for figures in (ratios, *self._runs.limits())
        )
        formula = np.full_like(ratios, np.nan)
        if predicted is not None:
            summed = Tally(*map(self._summed, predicted))
            formula = np.where(busy > 0, summed.ratios(), _WITHOUT_CALLS)
        columns = {
            "calls": self._summed(self._calls.calls),
            "agents": self._summed(agents) / self._summed(np.ones(len(agents))),
            **dict(zip(_FIGURES, found, strict=True)),
        }
        for name, least, most in zip(_FIGURES, low, high, strict=True):
            columns |= {f"{name}_low": least, f"{name}_high": most}
        columns |= {f"predicted_{name}": row for name, row in zip(_FIGURES, formula, strict=True)}
        return columns

    def _busy(self) -> Floats:
        """Above 0 in the stretches that have anything to serve."""
        return self._summed(self._calls.calls)

    def _rows(self, columns: dict[str, Floats]) -> list[SimulatedService]:
        wanted = np.full(len(self._starts), self._goal.target)
        if self._over != "interval":
            days = len(self._firsts["days"]) if self._over == "week" else 0
            wanted[: len(self._calls.starts) + days] = self._goal.interval_target
        # NaN, after a single run or where no call happened to come, is neither above nor below.
        sides = [columns["service_level_low"] >= wanted, columns["service_level_high"] < wanted]
        cells: dict[str, list[Any]] = {
            "start": self._starts,
            **{name: _cells(column) for name, column in columns.items()},
            "verdict": np.select(sides, ["met", "missed"], "unclear").tolist(),
        }
        return [
            cast(SimulatedService, dict(zip(cells, row, strict=True)))
            for row in zip(*cells.values(), strict=True)
        ]

    def _summed(self, column: Floats) -> Floats:
        spans = (np.add.reduceat(column, firsts) for firsts in self._firsts.values())
        return np.concatenate([column, *spans, [column.sum()]])


class WorkReport(Report):
    """For deferred work, whose tallies are in seconds."""

    def __init__(self, calls: Calls, goal: Goal, week_of: Callable[[date], date]) -> None:
        super().__init__(calls, goal, week_of)
        busy = calls.calls > 0
        self._item = np.average(calls.aht[busy], weights=calls.calls[busy]) if busy.any() else 60.0
        """Seconds. The limits are never tighter than if items of this size were independent."""
        self._seconds, self._count = np.zeros((3, len(calls.starts))), 0

    def add_work(self, tally: Tally, arrived: Floats, backlog: Floats) -> None:
        self.add(Tally(*(seconds / self._item for seconds in tally)))
        self._seconds += (arrived, tally.counted, backlog)
        self._count += 1

    def _busy(self) -> Floats:
        return self._runs.total.counted

    def _columns(self, agents: Floats, predicted: Tally | None) -> dict[str, Floats]:
        columns = super()._columns(agents, None)
        for name in columns:
            if name.startswith(("abandon", "asa")):
                columns[name] = np.full(len(self._starts), np.nan)
        arrived, due, backlog = self._seconds / (3600 * self._count)
        lasts = np.r_[self._firsts["days"][1:] - 1, -1, -1]
        return columns | {
            "arrived_hours": self._summed(arrived),
            "due_hours": self._summed(due),
            "backlog_hours": np.r_[backlog, backlog[lasts]],
        }


def _cells(column: Floats) -> list[float | None]:
    return [cell if math.isfinite(cell) else None for cell in column.round(6).tolist()]
