"""With the headcount settled, make the roster a good one."""

from contextlib import suppress

import numpy as np

from rosterkit.model.arrays import Ints
from rosterkit.solve.budget import Budget, OutOfTimeError
from rosterkit.solve.draft import Draft
from rosterkit.solve.idle_days import ease_idle_days
from rosterkit.solve.lean import with_fewest_hours
from rosterkit.solve.rota import Rota
from rosterkit.solve.settle import settle
from rosterkit.solve.swaps import even_out


def finish(draft: Draft, minima: Ints, budget: Budget) -> Draft:
    """Every step keeps the draft legal and covered, so the budget may end it at any point."""
    if not draft.size:
        return draft
    with suppress(OutOfTimeError):
        settle(draft, draft.problem.all_days, budget)
        if draft.automaton.lean:
            draft = with_fewest_hours(draft, minima, budget)
        if draft.problem.separable:
            _deal_again(draft)
        ease_idle_days(draft)
        even_out(draft, budget)
    return draft


def _deal_again(draft: Draft) -> None:
    rota = Rota(draft.problem, draft.who, draft.automaton.lean)
    weeks = []
    for block in draft.problem.blocks:
        if (dealt := rota.deal(block, draft.grid[:, block.start : block.stop])) is None:
            return
        weeks.append(dealt)
    draft.change(np.arange(draft.size), range(len(draft.automaton.stages)), np.hstack(weeks))
