"""The fewest paid hours of a small problem, found for all its weeks at once.

A sweep settles beforehand who of the previous roster stays and how many work each weekend. In a
small team either choice can cost hours.
"""

from dataclasses import replace

import numpy as np

from rosterkit.model.arrays import Ints
from rosterkit.solve.budget import Budget
from rosterkit.solve.draft import Draft
from rosterkit.solve.flow import NONE
from rosterkit.solve.headcount import headcount_model
from rosterkit.solve.highs import solve_integer
from rosterkit.solve.program import Builder

_DUTY_DAYS = 400
_VARIABLES = 1500
_NODES = 100


def with_fewest_hours(draft: Draft, minima: Ints, budget: Budget) -> Draft:
    """A covered draft of the same size with fewer paid hours, or failing that this one."""
    problem, cover = draft.problem, draft.problem.cover
    if len(problem.days) * len(problem.duties) > _DUTY_DAYS:
        return draft
    builder = Builder()
    model = headcount_model(problem, draft.automaton, problem.all_days, minima, builder)
    if len(model.program.cost) > _VARIABLES:
        return draft
    wished = cover.wish > cover.need
    unmet = builder.variables(int(wished.sum()), integer=False)
    builder.add(model.flow.add_cover(builder, wished, cover.wish), unmet)
    program = replace(model, program=builder.build()).with_size(draft.size)

    paid, length = problem.book.paid[problem.shift_of], len(problem.period)
    on_duty = model.flow.on_duty[:length]
    cost = np.zeros_like(program.cost)
    cost[on_duty[on_duty != NONE]] = (paid // np.gcd.reduce(paid))[np.nonzero(on_duty != NONE)[1]]
    # All that the next period wishes for only breaks ties.
    cost[unmet] = 0.5 / max(int(cover.wish[wished].sum()), 1)
    x = solve_integer(replace(program, cost=cost), budget, nodes=_NODES).x
    if x is None:
        return draft
    found = Draft(problem, draft.automaton, *model.roster(x))
    return min(draft, found, key=lambda option: paid[option.grid[:, :length]].sum())
