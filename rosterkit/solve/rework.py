"""Close a draft's last gaps by branch and cut on the weeks around them."""

import numpy as np

from rosterkit.model.arrays import Ints
from rosterkit.solve.budget import Budget
from rosterkit.solve.draft import Draft
from rosterkit.solve.flow import NONE, add_flow
from rosterkit.solve.highs import Outcome, solve_integer
from rosterkit.solve.network import build_network
from rosterkit.solve.program import Builder

_NODES = 100
_WEEKS = 3


def rework(draft: Draft, minima: Ints, budget: Budget, effort: int) -> None:
    """Take the gaps a week at a time, and stop at the first that stays open."""
    problem = draft.problem
    while short := draft.short_blocks(problem.all_days):
        widths = range(1, _WEEKS + effort)
        for days in dict.fromkeys(problem.weeks_around(short[0].start, n) for n in widths):
            outcome = _replan(draft, days, minima, budget, effort)
            # More weeks help only where there was no room, not where the search was too hard.
            if outcome.bound < np.inf:
                break
        if outcome.x is None:
            return


def _replan(draft: Draft, days: range, minima: Ints, budget: Budget, effort: int) -> Outcome:
    """Plan these days afresh. Other days keep their shifts, which may pass to other agents."""
    problem, automaton = draft.problem, draft.automaton
    free = automaton.stages_in(days)
    allowed = [
        (n in free) | np.isin(np.arange(len(stage.choices)), draft.ways[:, n])
        for n, stage in enumerate(automaton.stages)
    ]
    limited = automaton.limited(allowed)
    stages = range(len(allowed))
    network = build_network(limited.part(stages, limited.entry[draft.who], priced=False))
    builder = Builder()
    flow = add_flow(builder, problem, network, network.entry)
    need = np.zeros_like(problem.cover.need)
    rows = slice(days.start, days.stop + 1)
    reached = np.ones_like(need[rows], dtype=bool)
    reached[0], reached[-1] = problem.cover.reach
    need[rows] = problem.cover.need[rows] * reached
    flow.add_cover(builder, need > 0, need)
    program = builder.build().counting_up_to(draft.size)

    program.lower[flow.at_work[days]] = minima[days]
    for day in set(problem.all_days) - set(days):
        counts = np.bincount(draft.grid[:, day] + 1, minlength=len(problem.duties) + 1)[1:]
        variables = flow.on_duty[day]
        program.lower[variables[variables != NONE]] = counts[variables != NONE]
    outcome = solve_integer(program, budget, nodes=_NODES * effort)
    if outcome.x is not None:
        draft.change(np.arange(draft.size), stages, flow.deal(outcome.x, network.entry))
    return outcome
