"""More agents for a draft that its own cannot cover."""

import math

import numpy as np

from rosterkit.model.arrays import Ints
from rosterkit.solve.parameters import HIRING_STEP
from rosterkit.solve.problem.draft import NEW, Draft
from rosterkit.solve.problem.problem import Problem
from rosterkit.solve.problem.workforce import Workforce

_SHIFT_COST = 0.01
"""So that a hire works no shift that closes no gap."""


def hire(workforce: Workforce, taken: Ints, missing: Ints, agents: int) -> Draft:
    """So many more, each with the schedule that covers most of what is `missing`, by row."""
    workforce.pricing.set_prices(missing.astype(np.float64))
    return workforce.deal(workforce.next_hires(taken, agents, _SHIFT_COST), _SHIFT_COST)


def covered(workforce: Workforce, draft: Draft, step: float = HIRING_STEP) -> Draft:
    """With hires until nothing is short, or nothing that newcomers can cover.

    `step` is the part of the deepest gap that is hired for at once.
    """
    problem = workforce.problem
    missing = uncovered(problem, draft)
    parts = [draft]
    while missing.any() and workforce.can_hire:
        taken = np.concatenate([part.who for part in parts])
        parts.append(hire(workforce, taken, missing, math.ceil(step * missing.max())))
        left = np.maximum(missing - parts[-1].cover(problem), 0)
        if left.sum() == missing.sum() and parts[-1].who[-1] == NEW:
            parts.pop()
            break
        missing = left
    return Draft.join(parts)


def uncovered(problem: Problem, draft: Draft) -> Ints:
    """By row."""
    return np.asarray(np.maximum(problem.in_rows(problem.cover.need) - draft.cover(problem), 0))
