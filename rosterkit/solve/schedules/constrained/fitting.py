"""Whole schedules for people with totals, as the rest of the search asks for them."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from rosterkit.model.arrays import Bools, Floats, Ints
from rosterkit.native.kernels import Int1, Int2, Kernel, RareKernel
from rosterkit.solve import parameters as tuned
from rosterkit.solve.problem.draft import Draft
from rosterkit.solve.problem.totals import Totals, is_within
from rosterkit.solve.schedules.constrained.best import (
    IMPROVE,
    MEND,
    PACE,
    Scratch,
    best_days,
    new_scratch,
)
from rosterkit.solve.schedules.constrained.evening import even_out
from rosterkit.solve.schedules.graph import Graph, follow


class Fitter:
    """`entry` and `away` are by person, and a worth is by [day, choice]."""

    def __init__(self, graph: Graph, totals: Totals, entry: Ints, away: Ints) -> None:
        self._scratch = scratch = new_scratch(graph, totals)
        self._days, self.tolls = len(graph.rank), scratch.table.tolls
        self._terms = graph, totals, scratch, entry, away
        self._mark = _mark_within.given(graph, totals, entry, scratch.spent)

    @cached_property
    def _choose(self) -> Callable[..., None]:
        return _choose_days.given(*self._terms, np.zeros(self._days + 1, dtype=np.int32))

    def within(self, who: Ints, choice: Ints) -> Bools:
        """By agent: whether their schedule is a path of the graph that keeps their totals."""
        fits = np.zeros(len(who), dtype=np.int32)
        self._mark(*(np.ascontiguousarray(x, dtype=np.int32) for x in (who, choice)), fits)
        return fits > 0

    def even_out(self, draft: Draft, weeks: Sequence[range]) -> None:
        """Bring agents of one kind nearer to their totals, without changing the cover."""
        graph, totals, scratch, entry, _ = self._terms
        rng, excess = np.random.default_rng(0), np.ones(draft.size)
        firsts, lasts = np.transpose([(week[0], week[-1]) for week in weeks])
        for _ in range(tuned.EVENING_ROUNDS if draft.size > 1 else 0):
            if not len(outside := np.flatnonzero(excess)):
                return
            count = tuned.EVENING_TRIALS * len(outside)
            days = np.sort(rng.integers(self._days, size=(2, count)), axis=0)
            # S4 seldom lets two agents exchange part of a week.
            week = np.searchsorted(lasts, days)
            days = np.where(rng.random(days.shape) < 0.7, [firsts[week[0]], lasts[week[1]]], days)
            pairs = rng.choice(outside, count), rng.integers(draft.size, size=count)
            trials = np.column_stack([*pairs, *days]).astype(np.int32, order="C")
            schedules = draft.who.astype(np.int32), draft.choice, draft.placed
            even_out(graph, totals, entry, scratch.spent, *schedules, excess, trials)

    def bound(self, person: int, legal: Ints, worth: Floats) -> float:
        """No schedule within their totals is worth more. `legal` is any one that is."""
        self._scratch.table.worth[:] = worth
        bound = math.inf
        for _ in range(tuned.BOUNDING_SWEEPS):
            self._choose(person, legal.copy(), 0, self._days, IMPROVE)
            bound = min(bound, float(self._scratch.bound[0]))
            if not self._scratch.toll_sign[person].any():
                break
        return bound

    def fit(self, person: int, line: Ints, worth: Floats) -> bool:
        """Make a path of the graph the best within their totals, and say whether it now is within.

        A period too long for one table is taken a few weeks at a time, which finds a good one.
        """
        self._scratch.table.worth[:] = worth
        span, whole = tuned.DAYS_AT_A_TIME, True
        for sweep in range(tuned.MENDING_SWEEPS):
            if whole:
                self._choose(person, line, 0, self._days, MEND)
                whole = self._scratch.bound[0] < math.inf
            for first in () if whole else range(-(sweep % 2) * span // 2, self._days, span):
                days = range(max(first, 0), min(first + span, self._days))
                self._in_parts(person, line, days, MEND if sweep else PACE)
            if self.within(np.array([person]), line[None])[0]:
                return True
        return False

    def _in_parts(self, person: int, line: Ints, days: range, task: int) -> None:
        self._choose(person, line, days.start, days.stop, task)
        if self._scratch.bound[0] == math.inf and len(days) > 1:
            for half in (days[: len(days) // 2], days[len(days) // 2 :]):
                self._in_parts(person, line, half, task)


@RareKernel
def _choose_days(
    graph: Graph,
    totals: Totals,
    scratch: Scratch,
    entry: Int1,
    away: Int2,
    states: Int1,
    person: int,
    line: Int1,
    first: int,
    stop: int,
    task: int,
) -> None:
    states[0] = entry[person]
    for day in range(len(line)):
        states[day + 1] = follow(graph, states[day], day, line[day])
    best_days(graph, totals, scratch, person, away[person], line, states, first, stop, task)
    for day in range(first, stop):
        line[day] = scratch.found[day]


@Kernel
def _mark_within(
    graph: Graph, totals: Totals, entry: Int1, spent: Int1, who: Int1, choice: Int2, fits: Int1
) -> None:
    for agent in range(len(who)):
        person = who[agent]
        fits[agent] = is_within(graph, totals, person, entry[person], choice[agent], spent)
