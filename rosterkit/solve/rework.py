"""Close a draft's last gaps by branch and cut on the weeks around them."""

from dataclasses import replace

import numpy as np

from rosterkit.model.arrays import Ints
from rosterkit.solve.budget import Budget
from rosterkit.solve.draft import Draft
from rosterkit.solve.flow import NONE, add_flow
from rosterkit.solve.highs import solve_integer
from rosterkit.solve.network import build_network
from rosterkit.solve.program import Builder
from rosterkit.solve.repair import Repair

_NODES = 100


def rework(draft: Draft, minima: Ints, budget: Budget, effort: int) -> None:
    """Take the gaps a week at a time, and stop at the first that stays open."""
    problem = draft.problem
    while short := Repair(draft, problem.all_days, budget).short_days():
        tries = dict.fromkeys(problem.weeks_around(short[0], n + 1) for n in range(effort + 1))
        if not any(_replan(draft, days, minima, budget, effort) for days in tries):
            return


def _replan(draft: Draft, days: range, minima: Ints, budget: Budget, effort: int) -> bool:
    """Plan these days afresh. Other days keep their shifts, which may pass to other agents."""
    problem, automaton = draft.problem, draft.automaton
    free = automaton.stages_in(days)
    allowed = [
        (n in free) | np.isin(np.arange(len(stage.choices)), draft.ways[:, n])
        for n, stage in enumerate(automaton.stages)
    ]
    limited = automaton.limited(allowed)
    part = limited.part(range(len(allowed)), limited.entry[draft.who], priced=False)
    network = build_network(part)
    builder = Builder()
    flow = add_flow(builder, problem, network, network.entry)
    need = np.zeros_like(problem.cover.need)
    rows = slice(days.start, days.stop + 1)
    reached = np.ones_like(need[rows], dtype=bool)
    reached[0], reached[-1] = problem.cover.reach
    need[rows] = problem.cover.need[rows] * reached
    flow.add_cover(builder, need > 0, need)
    program = builder.build()

    lower = program.lower.copy()
    lower[flow.at_work[days]] = minima[days]
    for day in set(problem.all_days) - set(days):
        counts = np.bincount(draft.grid[:, day] + 1, minlength=len(problem.duties) + 1)[1:]
        lower[flow.on_duty[day][flow.on_duty[day] != NONE]] = counts[flow.on_duty[day] != NONE]
    bounded = replace(program, lower=lower, upper=np.minimum(program.upper, draft.size))
    x = solve_integer(bounded, budget, nodes=_NODES * effort).x
    if x is not None:
        draft.change(np.arange(draft.size), range(len(allowed)), flow.deal(x, network.entry))
    return x is not None
