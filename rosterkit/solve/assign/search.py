"""The least shortfall for a given team: cheap means first, until the roster meets its bound."""

import itertools
from contextlib import suppress

import numpy as np

from rosterkit.model.arrays import Floats, Ints
from rosterkit.solve.assign.chase import Chase
from rosterkit.solve.assign.crew import Crew
from rosterkit.solve.assign.floor import priced_bound, whole_minutes
from rosterkit.solve.assign.hires import fill
from rosterkit.solve.assign.mend import CHANGE, go_back, restrain, trifle, undo_changes
from rosterkit.solve.assign.polish import polish
from rosterkit.solve.assign.pools import Pools
from rosterkit.solve.budget import Budget, OutOfTimeError
from rosterkit.solve.problem import WEEKS_AT_ONCE

_FIRST_PATIENCE = 40
_PATIENCE = 200
_CROWD = 500
"""Beyond so many agents an LP is a quicker start than moving them one by one."""
_TINY = 6000
"""Arcs times duties. Beyond this, branch and cut can spend half a minute on its first node."""
_MIDDLING = 25_000
"""Arcs: up to this many, a dive takes seconds."""
_NODES = 200


class TeamSearch:
    """The crew is legal and `floor` is proven, whenever the search is cut short."""

    def __init__(self, crew: Crew, budget: Budget) -> None:
        self.crew = crew
        self.pools: Pools | None = None
        self.floor = 0
        """Agent-minutes: no roster is less short, the hand-over to the next period included."""
        self._own_floor = 0
        self._budget = budget
        self._seeds = itertools.count()
        self._prices: Floats | None = None
        self._need = crew.problem.cover.need
        if crew.published:
            go_back(crew)
        else:
            fill(crew, crew.everyone)
        self._first = crew.grid.copy()

    @property
    def own_shortfall(self) -> int:
        """Like `own_floor`, in the period's own dates."""
        lacking = np.maximum(self.crew.lacking[: len(self.crew.problem.period)], 0)
        return int(lacking.sum(axis=0) @ self.crew.problem.cover.minutes)

    @property
    def own_floor(self) -> int:
        problem = self.crew.problem
        handed_over = self._need[len(problem.period) :].sum(axis=0) @ problem.cover.minutes
        return max(self._own_floor, self.floor - int(handed_over))

    @property
    def proven(self) -> bool:
        return self.crew.shortfall <= self.floor

    def run(self) -> None:
        """The cheap means, which are nearly always enough to cover what can be covered."""
        with suppress(OutOfTimeError):
            if self.crew.published:
                self._chase(_PATIENCE, CHANGE)
            elif self.crew.size <= _CROWD or len(self.crew.problem.weeks) > WEEKS_AT_ONCE:
                self._chase(_FIRST_PATIENCE)
            if not self.proven:
                self._with_pools()

    def persist(self) -> None:
        """The dear means, where `run` has left the roster and its bound apart."""
        if self.pools is not None:
            with suppress(OutOfTimeError):
                self._persist(self.pools)

    def finish(self) -> int:
        """The lower priorities. Returns the agent-minutes given up to avoid an upheaval."""
        self._budget.report("sharing out the work")
        with suppress(OutOfTimeError):
            if self.crew.published:
                undo_changes(self.crew, self._first, self._prices, self._budget)
            polish(self.crew, self._budget)
        least = self.crew.shortfall
        if self.crew.published:
            with suppress(OutOfTimeError):
                restrain(self.crew, self._first, self._prices, self._budget)
        return max(self.crew.shortfall - least, 0)

    def _with_pools(self) -> None:
        crew = self.crew
        pools = self.pools = Pools(crew, self._budget)
        start = pools.relax(self._need, thin=True)
        if start.shortfall > 0:
            self._price(pools)
        if crew.published:
            self._chase(_PATIENCE, CHANGE, self._prices)
        if crew.published and self._unsettled:
            self._chase(_PATIENCE, CHANGE / 10, self._prices)
        if self._unsettled or not crew.published:
            self._start_from(start.grid)

    def _persist(self, pools: Pools) -> None:
        crew = self.crew
        if not self.proven and not pools.exact:
            finer = Pools(crew, self._budget, effort=5)
            if finer.exact and finer.arcs <= _MIDDLING:
                pools = finer
                self._price(pools)
        if not self.proven and self._tiny(pools):
            bound, grid = pools.decide(self._need, _NODES)
            self._raise_floor(bound)
            if grid is not None and self._unsettled:
                self._start_from(grid)
        elif self._unsettled and pools.exact and pools.arcs <= _MIDDLING:
            self._start_from(pools.dive(self._need))
        if self._unsettled and not crew.published:
            self._chase(3 * _PATIENCE)
        if self._need[len(crew.problem.period) :].any():
            self._bound_own_dates(pools)

    def _tiny(self, pools: Pools) -> bool:
        return pools.exact and pools.arcs * len(self.crew.problem.duties) <= _TINY

    @property
    def _unsettled(self) -> bool:
        return self.crew.shortfall > self.floor + trifle(self.crew) * self.crew.published

    def _price(self, pools: Pools) -> None:
        self._prices = pools.relax(self._need).prices
        self._raise_floor(priced_bound(self.crew, self._need, self._prices))

    def _bound_own_dates(self, pools: Pools) -> None:
        """The hand-over is not reported as shortfall, so the period needs a bound of its own."""
        crew, need = self.crew, self._need.copy()
        need[len(crew.problem.period) :] = 0
        if self.own_shortfall > self.own_floor:
            bound = priced_bound(crew, need, pools.relax(need).prices)
            self._own_floor = whole_minutes(crew, bound)
        if self.own_shortfall > self.own_floor and self._tiny(pools):
            bound = pools.decide(need, _NODES)[0]
            self._own_floor = max(self._own_floor, whole_minutes(crew, bound))

    def _start_from(self, grid: Ints) -> None:
        """Search from another grid, and come back unless that ends better."""
        crew = self.crew
        old, shortfall = crew.grid.copy(), crew.shortfall
        try:
            crew.conform(grid)
            # Prices lead straight to a bound that can be met, but astray where it cannot.
            if self._prices is not None:
                self._chase(_PATIENCE, prices=self._prices)
            self._chase(2 * _PATIENCE)
        finally:
            if crew.shortfall + crew.published > shortfall:
                crew.restore(old)

    def _chase(self, patience: int, change: float = 0.0, prices: Floats | None = None) -> None:
        short, least = self.crew.shortfall / 60, self.floor / 60
        self._budget.report(f"searching: {short:,.0f} agent-hours short, of at least {least:,.0f}")
        Chase(self.crew, self._budget, prices, change, next(self._seeds)).run(self.floor, patience)

    def _raise_floor(self, bound: float) -> None:
        self.floor = max(self.floor, whole_minutes(self.crew, bound))
        assert self.floor <= self.crew.shortfall, "a roster contradicts its bound"
