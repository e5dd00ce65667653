"""A roster for a given headcount: solve the LP, round it, repair it, and move on in time."""

from collections.abc import Iterator

import numpy as np

from rosterkit.model.arrays import Ints
from rosterkit.solve.budget import Budget
from rosterkit.solve.draft import Draft
from rosterkit.solve.rota import Rota, weekend_caps
from rosterkit.solve.rounding import Rounding
from rosterkit.solve.sceptic import Sceptic

_WEEKS_KEPT = 3
"""Linked weeks are planned some way ahead, and the rest of those weeks are planned again."""


def sweep(
    draft: Draft, minima: Ints, budget: Budget, effort: int = 1, sceptic: Sceptic | None = None
) -> Iterator[bool]:
    """Fill an idle draft, yielding for each window whether fractions of its agents were enough.

    That is no promise of full cover: see `Draft.lacking`. More `effort` searches longer.
    """
    problem = draft.problem
    rota = Rota(problem, draft.who, draft.automaton.lean)
    most = np.full(len(problem.days), np.inf)
    if problem.separable:
        most = weekend_caps(problem, draft.who, minima)
    for days in problem.blocks if problem.separable else problem.windows(_WEEKS_KEPT):
        yield Rounding(draft, days, minima, most, budget, effort).run(sceptic)
        if problem.separable:
            dealt = rota.deal(days, draft.grid[:, days.start : days.stop])
            assert dealt is not None, "the schedules as they stand are legal"
            draft.change(np.arange(draft.size), draft.automaton.stages_in(days), dealt)
