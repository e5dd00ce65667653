"""From the LP's fractions of agents to whole schedules that cover the demand of some weeks."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from rosterkit.model.arrays import Floats, Ints
from rosterkit.solve.arrange import arrange
from rosterkit.solve.budget import Budget
from rosterkit.solve.costs import PAID_HOUR
from rosterkit.solve.draft import Draft
from rosterkit.solve.highs import solve_integer, solve_linear
from rosterkit.solve.program import Program
from rosterkit.solve.repair import Repair
from rosterkit.solve.sceptic import Sceptic

SMALL_TEAM = 50
"""Up to here `rework` is the quicker way to close the last gaps."""
_RESTARTS = 3
_NODES = 100
_THINNINGS = 60
_SMALL = 1500
"""Variables: up to this many, branch and cut on a whole programme is quick."""


class Rounding:
    """Fills `days` of a draft. The other arguments are as for `arrange` and `sweep`."""

    def __init__(
        self, draft: Draft, days: range, fewest: Ints, most: Floats, budget: Budget, effort: int
    ) -> None:
        self._draft, self._days, self._fewest, self._most = draft, days, fewest, most
        self._budget, self._effort = budget, effort
        self._stages = draft.automaton.stages_in(days)
        self._everyone = np.arange(draft.size)
        self._model = arrange(draft, days, fewest, most)
        self._tight = np.zeros(len(draft.problem.days), dtype=bool)
        """The days of weeks that rounding has left short."""
        # A step of the repair takes longer the more duties there are.
        self._patience = effort * min(40, max(1800 // len(draft.problem.duties), 12))

    def run(self, sceptic: Sceptic | None) -> bool:
        """False when the LP itself falls short. The draft is then filled as well as may be."""
        x = self._relax(self._model.program)
        if x[self._model.short].sum() > 1e-4:
            self._adopt(x)
            return False
        for seed, (flows, patience) in enumerate(self._starts(x), 1000 * (self._effort - 1)):
            self._adopt(flows, seed)
            repair = Repair(self._draft, self._days, self._budget, self._fewest, seed, self._most)
            if repair.run(patience):
                if sceptic is not None:
                    sceptic.relent(self._days)
                if self._draft.automaton.lean:
                    self._trim(x, repair)
                break
            for block in self._draft.short_blocks(self._days):
                self._tight[block] = True
            if sceptic is not None:
                sceptic.doubt(self._days, self._effort)
        return True

    def _starts(self, x: Floats) -> Iterator[tuple[Floats, int]]:
        """Flows to round and repair, each dearer to find than the last, with the patience due."""
        model = self._model
        large = self._draft.size > SMALL_TEAM
        yield x, self._patience
        if large and self._draft.problem.separable:
            yield from self._rounded_exactly(model.program, x)
        program = model.thrifty()
        x = self._relax(program)
        yield from [(x, 10 * self._patience)] * (_RESTARTS if large else 1)
        if large and (self._effort > 1 or self._draft.problem.separable):
            yield from self._rounded_exactly(program, x)

    def _rounded_exactly(self, program: Program, x: Floats) -> Iterator[tuple[Floats, int]]:
        near = self._model.near(program, x, self._tight, reach=self._effort)
        any_will_do = replace(near, cost=np.zeros_like(near.cost))
        whole = solve_integer(any_will_do, self._budget, nodes=self._effort * _NODES).x
        if whole is not None:
            yield whole, self._patience

    def _trim(self, x: Floats, repair: Repair) -> None:
        """Bring the paid time of a covered draft down to the LP's, or as near as can be found."""
        draft, model, days = self._draft, self._model, self._days
        problem = draft.problem
        paid = problem.book.paid[problem.shift_of]
        inside = np.array(days) < len(problem.period)
        unit = int(np.gcd.reduce(paid))
        by_day = (np.where(model.flow.on_duty < 0, 0, x[model.flow.on_duty]) @ paid[:-1]) * inside
        least = np.ceil(by_day.sum() / unit - 1e-3) * unit

        def duties() -> Ints:
            return draft.grid[:, days.start : days.stop].copy()

        def minutes(duties: Ints) -> Ints:
            return np.asarray(paid[duties].sum(axis=0) * inside)

        best = duties()
        rng = np.random.default_rng(0)
        idle = 0
        while minutes(best).sum() > least and (idle := idle + 1) < _THINNINGS:
            over = np.maximum(minutes(duties()) - by_day, 0)
            repair.thin(days[rng.choice(len(days), p=over / over.sum())])
            if not repair.run(self._patience):
                draft.change(self._everyone, self._stages, best)
            elif minutes(duties()).sum() < minutes(best).sum():
                best, idle = duties(), 0

        programs = []
        if problem.separable:
            programs.append(model.near(model.program, x, np.ones_like(self._tight), reach=1))
        if len(x) < _SMALL:
            programs.append(model.program.fixing(model.short, 0).counting_up_to(draft.size))
        for program in programs:
            if minutes(best).sum() > least:
                gap = 0.9 * PAID_HOUR * unit / 60
                whole = solve_integer(program, self._budget, nodes=_NODES, gap=gap).x
                if whole is not None:
                    best = min(best, model.duties(whole), key=lambda grid: minutes(grid).sum())
        draft.change(self._everyone, self._stages, best)

    def _relax(self, program: Program) -> Floats:
        x = solve_linear(program, self._budget, interior=True).x
        assert x is not None, "a shortfall is always allowed"
        return x

    def _adopt(self, flows: Floats, seed: int = 0) -> None:
        """Each seed rounds a fractional flow in another way."""
        offset = 0.35 + (0.15 + 0.185 * seed) % 0.3
        self._draft.change(self._everyone, self._stages, self._model.duties(flows, offset))
