"""The fewest agents: build a roster at the lower bound, or else prove that the bound is too low."""

import itertools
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
from rosterkit.solve.problem import WEEKS_AT_ONCE
from rosterkit.solve.repair import Repair
from rosterkit.solve.rework import rework
from rosterkit.solve.rounding import SMALL_TEAM
from rosterkit.solve.sceptic import Sceptic
from rosterkit.solve.sweep import sweep

_PATIENCE = 60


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
        self._reserve: Draft | None = None
        """Used only when time runs out, as what it holds depends on a race with the sceptic."""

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
            while not self.proven:
                self._decide(self.lower)
        if not self.proven and self._reserve is not None:
            self.offer(self._reserve)

    def attempt(self, size: int, effort: int = 1) -> Draft:
        """A roster of this size, which is offered if it covers the need."""
        draft = self._build(size, effort, self._budget)
        if draft.covered:
            self.offer(draft)
        return draft

    def _decide(self, size: int) -> None:
        """Try ever harder, until there is a roster of this size or `lower` has passed it."""
        problem = self._problem
        with Sceptic(self.groundwork, size, self._budget) as sceptic, suppress(OutOfTimeError):
            for effort in itertools.count(1):
                self._report()
                draft = self._build(size, effort, sceptic.budget, sceptic)
                if draft.covered:
                    self.offer(draft)
                    return
                self.add_lp_bound()
                if size < self.lower:
                    return
                for block in draft.short_blocks(problem.all_days):
                    weeks = 1 if problem.separable else WEEKS_AT_ONCE
                    sceptic.doubt(problem.weeks_around(block.start, weeks), effort)
                self._keep_in_reserve(size, sceptic.budget)
                if 0 < size <= SMALL_TEAM * effort:
                    rework(draft, self.groundwork.minima, sceptic.budget, effort)
                    if draft.covered:
                        self.offer(draft)
                        return
                if effort >= (3 if len(problem.blocks) <= WEEKS_AT_ONCE else 5):
                    self._branch_and_cut(size, effort, sceptic.budget)
                    if self.proven or size < self.lower:
                        return
        if sceptic.refuted:
            self.lower = max(self.lower, size + 1)
            self.add_lp_bound()  # As the search would have, had it been left to fail.
        self._budget.check()

    def _build(
        self, size: int, effort: int, budget: Budget, sceptic: Sceptic | None = None
    ) -> Draft:
        groundwork = self.groundwork
        draft = Draft(self._problem, groundwork.automaton, self._who(size))
        for enough in sweep(draft, groundwork.minima, budget, effort, sceptic) if size else ():
            if not enough:
                self.add_lp_bound()
            if size < self.lower:
                return draft
        repair = Repair(draft, self._problem.all_days, budget, groundwork.minima, effort)
        repair.run(_PATIENCE * effort)
        return draft

    def _keep_in_reserve(self, size: int, budget: Budget) -> None:
        """Have a roster with few agents more to show, should the time run out."""
        for more in (1, 2, 4, 8):
            if self._reserve is None or self._reserve.size > size + more:
                draft = self._build(size + more, 1, budget)
                if draft.covered:
                    self._reserve = draft
        self._report()

    def _branch_and_cut(self, size: int, effort: int, budget: Budget) -> None:
        """The whole count model, which given the time always settles the question."""
        problem, groundwork = self._problem, self.groundwork
        model = headcount_model(problem, groundwork.automaton, problem.all_days, groundwork.minima)
        outcome = solve_integer(model.with_size(size), budget, nodes=min(4**effort, 2**30))
        if outcome.bound == np.inf:
            self.lower = size + 1
        elif outcome.x is not None:
            self.offer(Draft(problem, groundwork.automaton, *model.roster(outcome.x)))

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
        found = "" if self._reserve is None else f", and {self._reserve.size:,} are enough"
        self._budget.report(f"searching: at least {self.lower:,} agents are needed{found}")
