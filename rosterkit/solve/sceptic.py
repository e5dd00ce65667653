"""The second core's job: while one thread seeks a roster of some size, show that there is none.

Only that answer is ever taken from it, and the search would come to the same answer by itself. So
the race between the threads changes how long a solve takes, and never its result.
"""

import math
import threading
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Self

from rosterkit.solve.budget import Budget, OutOfTimeError
from rosterkit.solve.groundwork import Groundwork
from rosterkit.solve.headcount import headcount_model
from rosterkit.solve.highs import solve_integer
from rosterkit.solve.problem import WEEKS_AT_ONCE

_NODES = 5
"""Times ten for each step of effort. Most proofs need only the first."""


class Sceptic:
    def __init__(self, groundwork: Groundwork, size: int, budget: Budget) -> None:
        self._groundwork, self._size, self._whole_budget = groundwork, size, budget
        self._worker = ThreadPoolExecutor(max_workers=1)
        self._doubts: dict[tuple[int, int], tuple[threading.Event, Future[None]]] = {}
        self._refuted = threading.Event()
        self.budget = budget.until(self._refuted)
        """For the search: it runs out as soon as this many agents are shown to be too few."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for dropped, _job in self._doubts.values():
            dropped.set()
        # HiGHS can take a second to notice, and nothing it may still find is wanted.
        self._worker.shutdown(wait=False)
        for _dropped, job in self._doubts.values():
            if job.done():
                job.result()

    @property
    def refuted(self) -> bool:
        return self._refuted.is_set()

    def doubt(self, days: range, effort: int) -> None:
        """The search is in trouble on these days, which are whole blocks."""
        if (days.start, effort) not in self._doubts:
            dropped = threading.Event()
            job = self._worker.submit(self._refute, days, effort, dropped)
            self._doubts[days.start, effort] = dropped, job

    def relent(self, days: range) -> None:
        """It has covered them after all."""
        for (start, _), (dropped, _job) in self._doubts.items():
            if start in days:
                dropped.set()

    def _refute(self, days: range, effort: int, dropped: threading.Event) -> None:
        groundwork = self._groundwork
        problem = groundwork.problem
        if effort > 1 and len(days) <= 7:
            days = problem.weeks_around(days.start, WEEKS_AT_ONCE)
        budget = self._whole_budget.until(dropped, quiet=True)
        with suppress(OutOfTimeError):
            budget.check()
            model = headcount_model(problem, groundwork.automaton, days, groundwork.minima)
            program = model.with_size(self._size)
            if (
                solve_integer(
                    program, budget, nodes=_NODES * 10 ** min(effort - 1, 8), hopeful=False
                ).bound
                == math.inf
            ):
                self._refuted.set()
