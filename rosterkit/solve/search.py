"""The fewest agents: build a roster at the lower bound, or else prove that the bound is too low."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from rosterkit.model.arrays import Ints
from rosterkit.solve.algorithm_h import algorithm_h
from rosterkit.solve.bounds import counting_terms, lp_terms, papers_m
from rosterkit.solve.budget import Budget, OutOfTimeError
from rosterkit.solve.draft import Draft
from rosterkit.solve.groundwork import Groundwork
from rosterkit.solve.headcount import headcount_model
from rosterkit.solve.highs import solve_integer, solve_linear
from rosterkit.solve.hiring import hire_for_gaps
from rosterkit.solve.repair import Repair
from rosterkit.solve.sweep import WEEKS_AT_ONCE, sweep

_PATIENCE = 60
_NODES = 200
_SMALL_TEAM = 100
"""Up to here a bound is often too low, and branch and cut is quick to show it."""


class Search:
    """`best` covers the need and `lower` is proven, whenever the search is cut short."""

    def __init__(self, groundwork: Groundwork, budget: Budget) -> None:
        self.groundwork = groundwork
        self._problem = groundwork.problem
        self._budget = budget
        self.terms = counting_terms(self._problem, groundwork.minima)
        self.lower = max(term["agents"] for term in self.terms)
        self.best: Draft | None = None
        self._has_lp = False

    @property
    def proven(self) -> bool:
        return self.best is not None and self.best.size <= self.lower

    def offer(self, draft: Draft) -> None:
        assert draft.covered and draft.size >= self.lower, "a roster contradicts its bound"
        if self.best is None or draft.size <= self.best.size:
            self.best = draft

    def add_lp_bound(self) -> None:
        if self._has_lp:
            return
        groundwork = self.groundwork
        for term in lp_terms(self._problem, groundwork.automaton, groundwork.minima, self._budget):
            self.terms.append(term)
            self.lower = max(self.lower, term["agents"])
        self._has_lp = True

    def add_heuristic(self) -> None:
        """Offer algorithm H's roster. It is not subject to the budget, so there always is one."""
        draft = algorithm_h(self.groundwork, papers_m(self.terms))
        if self.best is None or draft.size < self.best.size:
            self.offer(draft)

    def run(self) -> None:
        """Returns once the best roster is proven or the budget is spent."""
        with suppress(OutOfTimeError):
            self._report()
            # Where weeks separate, counting is nearly always tight, and a roster then proves it.
            if self._problem.names or not self._problem.separable:
                self.add_lp_bound()
            effort = 1
            while not self.proven:
                size = self.lower
                self._try(size, effort)
                effort = effort + 1 if self.lower == size else 1

    def attempt(self, size: int, effort: int = 1) -> Draft:
        """A roster of this size, which is offered if it covers the need."""
        groundwork = self.groundwork
        draft = Draft(self._problem, groundwork.automaton, self._who(size))
        for enough in sweep(draft, groundwork.minima, self._budget, effort) if size else ():
            if not enough:
                self.add_lp_bound()
            if size < self.lower:
                return draft
        if Repair(draft, self._problem.all_days, self._budget, effort).run(_PATIENCE * effort**2):
            self.offer(draft)
        return draft

    def _try(self, size: int, effort: int) -> None:
        self._report()
        draft = self.attempt(size, effort)
        if draft.covered:
            return
        self.add_lp_bound()
        if size < self.lower:
            return
        if self.best is None:
            self._hire(draft)
        if self.best is not None and self.best.size > size + 1:
            self.attempt((size + self.best.size) // 2, effort)
        self._report()
        for days in self._suspects(draft, effort):
            self._decide(size, days, _NODES * 4 ** (effort - 1))
            if self.proven or size < self.lower:
                return

    def _hire(self, draft: Draft) -> None:
        """Have something to show, should the time run out."""
        while (larger := hire_for_gaps(draft)) is not None:
            draft = larger
            if Repair(draft, self._problem.all_days, self._budget).run(_PATIENCE // 4):
                self.offer(draft)
                return

    def _suspects(self, failed: Draft, effort: int) -> Iterator[range]:
        """Ever longer stretches around the gaps, and in the end all the days."""
        problem = self._problem
        blocks = problem.blocks
        short = Repair(failed, problem.all_days, self._budget).short_days()
        gaps = [n for n, block in enumerate(blocks) if block.start in short]
        rounds = effort + (failed.size <= _SMALL_TEAM)
        long = len(blocks) > WEEKS_AT_ONCE
        widths = [1, WEEKS_AT_ONCE, len(blocks)][: rounds if long else min(rounds, 2)]
        stretches = []
        for width in widths:
            for gap in gaps:
                first = max(min(gap - width // 2, len(blocks) - width), 0)
                stretches.append(range(blocks[first].start, blocks[first : first + width][-1].stop))
        yield from dict.fromkeys(stretches)

    def _decide(self, size: int, days: range, nodes: int) -> None:
        """Ask branch and cut whether so many agents are enough for these days."""
        groundwork = self.groundwork
        model = headcount_model(self._problem, groundwork.automaton, days, groundwork.minima)
        outcome = solve_integer(model.with_size(size), self._budget, nodes=min(nodes, 2**30))
        if outcome.bound == np.inf:
            self.lower = size + 1
        elif outcome.x is not None and days == self._problem.all_days:
            self.offer(Draft(self._problem, groundwork.automaton, *model.roster(outcome.x)))

    def _who(self, size: int) -> Ints:
        """When the previous roster has more agents than are needed, the LP says who stays."""
        problem, groundwork = self._problem, self.groundwork
        if size >= len(problem.names):
            return problem.lineup(size, np.arange(len(problem.names)))
        days = range(problem.blocks[:WEEKS_AT_ONCE][-1].stop)
        model = headcount_model(problem, groundwork.automaton, days, groundwork.minima)
        x = solve_linear(model.program.fixing(model.hiring, 0), self._budget, interior=True).x
        first = groundwork.opening.who
        if x is not None:
            first = np.append(first, np.setdiff1d(model.who(x), first))
        return np.sort(problem.lineup(size, first[first >= 0]))

    def _report(self) -> None:
        found = "" if self.best is None else f", and {self.best.size:,} are enough"
        self._budget.report(f"searching: at least {self.lower:,} agents are needed{found}")
