"""From tallies for each interval to the rows of a simulation: intervals, days and the period."""

import math
from typing import Any, cast

import numpy as np

from rosterkit.model.arrays import Floats
from rosterkit.model.clock import DAY, date_of, moment_text
from rosterkit.model.results import SimulatedService
from rosterkit.queueing.centre import Centre
from rosterkit.queueing.tally import Runs, Tally

_FIGURES = ("service_level", "abandon", "asa")
_WITHOUT_CALLS = np.array([[1.0], [0.0], [0.0]])
"""Full service, as `staff` has it."""


class Report:
    """Its stretches of time are the intervals, then the days, then the whole period."""

    def __init__(self, centre: Centre) -> None:
        self._centre = centre
        starts = centre.calls.starts
        _, self._day_rows = np.unique(starts // DAY, return_index=True)
        days = [str(date_of(start)) for start in starts[self._day_rows]]
        self._starts = [*map(moment_text, starts.tolist()), *days, days[0]]
        self._runs = Runs(len(self._starts))

    def add(self, tally: Tally) -> None:
        self._runs.add(Tally(*map(self._summed, tally)))

    def rows(self) -> tuple[list[SimulatedService], list[SimulatedService], SimulatedService]:
        """For the intervals, the days and the period."""
        centre = self._centre
        calls, intervals = self._summed(centre.calls.calls), len(centre.calls.starts)
        predicted = Tally(*map(self._summed, centre.predict()))
        found, low, high, formula = (
            np.where(calls > 0, figures, _WITHOUT_CALLS)
            for figures in (self._runs.total.ratios(), *self._runs.limits(), predicted.ratios())
        )
        columns = {
            "calls": calls,
            "agents": self._summed(centre.agents) / self._summed(np.ones(intervals)),
            **dict(zip(_FIGURES, found, strict=True)),
        }
        for name, least, most in zip(_FIGURES, low, high, strict=True):
            columns |= {f"{name}_low": least, f"{name}_high": most}
        columns |= {f"predicted_{name}": row for name, row in zip(_FIGURES, formula, strict=True)}

        # NaN, after a single run or where no call happened to come, is neither above nor below.
        target = centre.goal.target
        verdicts = np.select([low[0] >= target, high[0] < target], ["met", "missed"], "unclear")
        cells: dict[str, list[Any]] = {
            "start": self._starts,
            **{name: _cells(column) for name, column in columns.items()},
            "verdict": verdicts.tolist(),
        }
        rows = [
            cast(SimulatedService, dict(zip(cells, row, strict=True)))
            for row in zip(*cells.values(), strict=True)
        ]
        return rows[:intervals], rows[intervals:-1], rows[-1]

    def _summed(self, column: Floats) -> Floats:
        return np.concatenate([column, np.add.reduceat(column, self._day_rows), [column.sum()]])


def _cells(column: Floats) -> list[float | None]:
    return [cell if math.isfinite(cell) else None for cell in column.round(6).tolist()]
