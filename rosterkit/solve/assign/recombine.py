"""Mend a week with many agents at once, which moving them one by one cannot.

Column generation lists the schedules worth having, and branch and cut picks one for each agent.
"""

import numpy as np

from rosterkit.model.arrays import Floats, Ints
from rosterkit.solve.assign.crew import Crew
from rosterkit.solve.budget import Budget
from rosterkit.solve.highs import solve_integer, solve_linear
from rosterkit.solve.program import Builder, Program

_SHORT_HOUR = 100.0
"""In changes."""
_ROUNDS = 25
_ASKED = 300
_ADDED = 40
_NODES = 30


def recombine(crew: Crew, stages: range, budget: Budget) -> None:
    """For a smaller shortfall, or else for fewer changes. The crew is never the worse for it."""
    menu = _Menu(crew, stages)
    rng = np.random.default_rng(0)
    for _ in range(_ROUNDS):
        duals = solve_linear(menu.program(), budget).duals
        assert duals is not None, "the schedules as they stand are a solution"
        if not menu.extend(rng.permutation(crew.size)[:_ASKED], duals):
            break
    program = menu.program()
    start = np.append(np.zeros(len(menu.agents)), np.maximum(menu.lacking, 0))
    x = solve_integer(program, budget, start, _NODES, gap=0.9).x
    if x is not None:
        old, score = crew.grid.copy(), (crew.shortfall, crew.changes.sum())
        taken = x[: len(menu.agents)] > 0.5
        crew.change(menu.agents[taken], stages, menu.duties[taken])
        if (crew.shortfall, crew.changes.sum()) >= score:
            crew.restore(old)


class _Menu:
    """Schedules that agents could take in place of their own, each as its difference from that."""

    def __init__(self, crew: Crew, stages: range) -> None:
        self._crew, self._stages = crew, stages
        self._days = days = crew.automaton.days_in(stages)
        rows = slice(days.start, days.stop + 1)
        self._wanted = crew.problem.cover.need[rows] > 0
        self.lacking = crew.lacking[rows][self._wanted]
        self.agents = np.zeros(0, dtype=np.int64)
        self.duties = crew.grid[:0, days.start : days.stop]
        self._joins = np.zeros((0, len(self.lacking)), dtype=np.int8)
        self._changes = np.zeros(0)

    def program(self) -> Program:
        """Its variables are the schedules and then the gaps; its rows, the slots and the agents."""
        builder = Builder()
        hours = self._crew.problem.cover.minutes[np.nonzero(self._wanted)[1]] / 60
        taken = builder.variables(len(self.agents), self._changes)
        short = builder.variables(len(hours), _SHORT_HOUR * hours, integer=False)
        slots = builder.rows(len(hours), self.lacking)
        builder.add(slots, short)
        schedule, slot = np.nonzero(self._joins)
        builder.add(slots[slot], taken[schedule], self._joins[schedule, slot])
        builder.add(builder.rows(self._crew.size, upper=1)[self.agents], taken)
        return builder.build()

    def extend(self, agents: Ints, duals: Floats) -> bool:
        """Add these agents' best schedules at the LP's prices, if any would pay."""
        crew, days = self._crew, self._days
        earns = np.zeros(self._wanted.shape)
        earns[self._wanted] = prices = duals[: len(self.lacking)]
        old = crew.grid[agents, days.start : days.stop]
        new = crew.respond(
            agents, self._stages, earns, lambda rows: crew.loyalty(agents[rows], days)
        ).duties
        cells, differs = crew.people.cell[agents, days.start : days.stop], crew.people.differs
        changes = (differs[cells, new] - differs[cells, old]).sum(axis=1)
        joins = (crew.presence(new) - crew.presence(old))[:, self._wanted]
        gain = joins @ prices - changes + duals[len(prices) + agents]
        best = np.argsort(-gain, kind="stable")[: min(np.count_nonzero(gain > 1e-4), _ADDED)]
        self.agents = np.append(self.agents, agents[best])
        self.duties = np.vstack([self.duties, new[best]])
        self._joins = np.vstack([self._joins, joins[best]])
        self._changes = np.append(self._changes, changes[best])
        return bool(len(best))
