"""Bring the shortfall down towards its bound by moving one agent at a time.

As in `repair`, slots at fault grow heavier until someone moves. But when the team is too small
some gaps must stay, and the LP's prices say which: an hour priced at 1 may well be short, and one
with any price should not have an agent to spare. With no prices, every gap is a fault.
"""

import numpy as np

from rosterkit.model.arrays import Floats, Ints
from rosterkit.solve.assign.crew import Crew
from rosterkit.solve.assign.moves import improve
from rosterkit.solve.budget import Budget

_ASKED = 64
_STEPS_EACH = 30
_ASKED_OVER_WEEKS = 16
_SHARE_OVER_WEEKS = 0.15
_BARELY_COVERED = 0.05
_DEEP_GAP = 0.1
"""Earned besides in a slot that would be empty, and in proportion in one that is less short."""
_NOISE = 0.1
_PRICE = 0.002
_HEAVIER = 0.2
_FORGETTING = 0.998


class Chase:
    """`prices` are shaped like the need, from 0 to 1. `change` is the cost of one, in hours."""

    def __init__(
        self,
        crew: Crew,
        budget: Budget,
        prices: Floats | None = None,
        change: float = 0.0,
        seed: int = 0,
    ) -> None:
        self._crew, self._budget, self._change = crew, budget, change
        self._rng = np.random.default_rng(seed)
        cover = crew.problem.cover
        self._hours = cover.minutes / 60
        self._prices = np.zeros(cover.need.shape) if prices is None else prices
        self._weights = np.ones(cover.need.shape)

    def run(self, goal: int, patience: int) -> None:
        """Stop at a shortfall of `goal`, or after so many steps a month without a smaller one.

        The crew is left as it was at its best, even when the budget runs out.
        """
        crew = self._crew
        self._weights[:] = 1
        # A handful of people have few moves to try, and a long period has many.
        patience = min(patience, _STEPS_EACH * crew.size) * max(len(crew.problem.weeks) // 4, 1)
        best, least, idle = crew.grid.copy(), crew.shortfall, 0
        try:
            while least > max(goal, 0) and idle < patience:
                self._budget.check()
                self._step(idle)
                idle += 1
                if (shortfall := crew.shortfall) < least:
                    best, least, idle = crew.grid.copy(), shortfall, 0
        finally:
            crew.restore(best)

    def _faults(self) -> Floats:
        lacking = self._crew.lacking
        return np.asarray(np.where(lacking > 0, 1 - self._prices, -self._prices) * lacking)

    def _step(self, idle: int) -> None:
        crew, rng = self._crew, self._rng
        problem = crew.problem
        faults = self._faults()
        odds = ((faults > 1e-6) + 0.02 * (crew.lacking > 0)).ravel()
        day, slot = divmod(int(rng.choice(len(odds), p=odds / odds.sum())), problem.cover.slots)
        today, tomorrow = problem.cover.reach
        if tomorrow[slot] and (not today[slot] or rng.random() < 0.5):
            day -= 1
        weeks, asked = 1, _ASKED
        if problem.weeks != problem.blocks and rng.random() < 0.5:
            weeks = 2  # A weekend may straddle two weeks.
        if idle > 5 and rng.random() < _SHARE_OVER_WEEKS:
            # Long enough to give up one weekend for another.
            weeks, asked = min(max(problem.rules.weekends_off[1], 2), 5), _ASKED_OVER_WEEKS
        week = sum(week.stop <= day for week in problem.weeks)
        stages = crew.weeks(week - int(rng.integers(weeks)), weeks)

        days = crew.automaton.days_in(stages)
        rows = slice(days.start, days.stop + 1)
        prices, weights = self._prices[rows], self._weights[rows]
        short = (prices + weights * (1 - prices)) * self._hours
        spare = prices * (1 - weights) * self._hours
        barely = spare + _BARELY_COVERED * weights * (prices == 0) * self._hours
        deep = _DEEP_GAP * self._hours / np.maximum(problem.cover.need[rows], 1)

        def earns(lacking: Ints) -> Floats:
            return np.where(lacking > 0, short + deep * lacking, np.where(lacking, spare, barely))

        agents = rng.permutation(crew.size)[:asked]
        bonus = self._change * crew.loyalty(agents, days)
        bonus += (self._change / 20 or _NOISE * self._hours.mean()) * rng.random(bonus.shape)
        improve(crew, agents, stages, earns, bonus, _PRICE)
        after = self._faults()[rows]
        if np.vdot(after, weights * self._hours) >= np.vdot(faults[rows], weights * self._hours):
            weights += _HEAVIER * (after > 1e-6)
            weights[:] = 1 + (weights - 1) * _FORGETTING
