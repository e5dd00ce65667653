"""The paper's ILP2: the fewest shifts that cover one day."""

import numpy as np

from rosterkit.model.arrays import Bools, Ints
from rosterkit.solve.budget import Budget
from rosterkit.solve.grouping import group_rows
from rosterkit.solve.highs import dive, solve_integer, whole_agents
from rosterkit.solve.problem import Problem
from rosterkit.solve.program import Builder

_NODES = 2000
"""Far more than any day has needed. Past it the minimum is a bound, and still a true one."""


def day_minima(problem: Problem) -> Ints:
    """By day, the paper's Q*: no roster has fewer agents at work.

    With overnight shifts a day answers only for the slots that no other day's shifts reach, which
    keeps its minimum a true bound.
    """
    cover = problem.cover
    needs = np.array(
        [problem.within(cover.need, range(n, n + 1)).ravel() for n in problem.all_days]
    )
    first, alike = group_rows(needs)
    return np.array([fewest_shifts(cover.works, need)[0] for need in needs[first]])[alike]


def fewest_shifts(works: Bools, need: Ints) -> tuple[int, Ints]:
    """A lower bound and the agents on each duty, given the [duty, slot] that each one works."""
    if not need.any():
        return 0, np.zeros(len(works), dtype=np.int64)
    builder = Builder()
    duties = builder.variables(len(works), cost=1, upper=need.max())
    rows = builder.rows(int(np.count_nonzero(need)), need[need > 0])
    duty, slot = np.nonzero(works[:, need > 0])
    builder.add(rows[slot], duties[duty])
    program = builder.build()
    outcome = dive(program)
    if outcome.x is None or outcome.x.sum() > whole_agents(outcome.bound):
        outcome = solve_integer(program, Budget(), outcome.x, _NODES)
    assert outcome.x is not None, "unreachable demand was set aside"
    return whole_agents(outcome.bound), outcome.x.astype(np.int64)
