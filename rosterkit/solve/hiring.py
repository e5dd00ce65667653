"""More agents for a draft that its own cannot cover."""

import numpy as np

from rosterkit.solve.draft import Draft
from rosterkit.solve.problem import NEW
from rosterkit.solve.respond import best_responses

_PRICE = 1e-4
"""Small enough that no cost outweighs one slot of a gap."""


def hire_for_gaps(draft: Draft) -> Draft:
    """Add an agent, or many where gaps are deep, with the schedule that covers most of them."""
    problem = draft.problem
    trial = draft.enlarged(1)
    agent = np.array([draft.size])
    closes = []
    for block in problem.blocks:
        lacking = trial.lacking[block.start : block.stop + 1]
        if (lacking > 0).any():
            stages = draft.automaton.stages_in(block)
            best = best_responses(
                trial, agent, stages, np.where(lacking > 0, 1.0, 0.0)[None], _PRICE
            )
            closes += lacking[(trial.presence(best.duties)[0] > 0) & (lacking > 0)].tolist()
            trial.change(agent, stages, best.duties)
    assert closes or trial.who[-1] != NEW, "the groundwork ensures that newcomers can cover it"
    copies = min(closes, default=1) // 2
    if copies < 2 or trial.size <= len(problem.names):
        return trial
    who = problem.lineup(draft.size + copies, trial.who)
    grid = np.vstack([draft.grid, np.repeat(trial.grid[agent], copies, axis=0)])
    return Draft(problem, draft.automaton, who, grid)
