"""Solve one week again for everyone at once, by branch and cut near its linear optimum.

In a crowd the last gaps can take more agents moving together than the local search frees. But a
crowd's counts are large, so whole numbers are likely to be found close to the fractions.
"""

from dataclasses import replace

import numpy as np

from rosterkit.solve.backends.deadline import Deadline
from rosterkit.solve.backends.highs import solve_integer, solve_linear
from rosterkit.solve.backends.program import Builder
from rosterkit.solve.parameters import NEAR_THE_VERTEX, WEEK_STEPS
from rosterkit.solve.problem.draft import Draft
from rosterkit.solve.problem.workforce import Workforce
from rosterkit.solve.schedules.cover_model import add_cover, add_need
from rosterkit.solve.schedules.flow import add_flow
from rosterkit.solve.schedules.graph import DEAD, walk
from rosterkit.solve.search.objective import Objective


def with_week_covered(
    workforce: Workforce, objective: Objective, draft: Draft, week: range, deadline: Deadline
) -> Draft | None:
    """For agents of one kind. A few of them may lose their later days."""
    problem, graph, person = workforce.problem, workforce.graph, draft.who[0]
    entry = workforce.entry[draft.who]
    before, after = (walk(graph, entry, draft.choice[:, :day]) for day in (week.start, week.stop))
    past = draft.until(week.start)
    later = draft.cover(problem) - draft.until(week.stop).cover(problem)
    in_week = np.isin(np.arange(len(problem.days) + 1), week)
    reached = in_week[:, None] | (np.roll(in_week, 1)[:, None] & problem.cover.reach[1])
    need = np.maximum(objective.need - past.cover(problem) - later, 0)

    builder = Builder()
    stated = (need > 0) & problem.in_rows(reached, in_week[:-1])
    cover = add_cover(builder, problem, add_need(builder, need, stated), draft.size)
    part, costs = workforce.part[person], workforce.costs(person, 1 + objective.cost)
    flow = add_flow(builder, graph, part, week, workforce.away[person], costs, draft.size)
    flow.staff(builder, cover)
    before -= graph.first_state[part, week.start]
    arrivals = np.bincount(before, minlength=len(flow.entrance))
    builder.add(flow.entrance, builder.variables(len(arrivals), lower=arrivals, upper=arrivals))
    program = builder.build()
    # About as many end the week in each state as did before, so that later weeks still fit.
    leavers = np.bincount(after - graph.first_state[part, week.stop], minlength=len(flow.exit))
    program.row_lower[flow.exit] = leavers - NEAR_THE_VERTEX
    program.row_upper[flow.exit] = leavers + NEAR_THE_VERTEX

    if (x := solve_linear(program, deadline, vertex=True).x) is None:
        return None
    lower = np.maximum(np.floor(x) - NEAR_THE_VERTEX, program.lower)
    upper = np.minimum((np.ceil(x) + NEAR_THE_VERTEX) * (x > 1e-6), program.upper)
    near = replace(program, lower=lower, upper=upper, integer=program.integer.copy())
    # Whole counts of shifts and breaks are the hard part, and a whole flow then nearly always fits.
    near.integer[flow.variables] = False
    if (x := solve_integer(near, deadline, WEEK_STEPS, first=True).x) is None:
        return None
    fixed = replace(
        program,
        lower=np.where(near.integer, x, program.lower),
        upper=np.where(near.integer, x, program.upper),
    )
    if (x := solve_integer(fixed, deadline, WEEK_STEPS, first=True).x) is None:
        return None

    past.choice[:, week] = flow.deal(x, before)[:, week]
    cover.place_breaks(past, x, week)
    now = walk(graph, entry, past.choice[:, : week.stop])
    takers, givers = np.argsort(now, kind="stable"), np.argsort(after, kind="stable")
    fits = walk(graph, now[takers], draft.choice[givers, week.stop :], week.stop) != DEAD
    for new, old in ((past.choice, draft.choice), (past.placed, draft.placed)):
        new[takers[fits], week.stop :] = old[givers[fits], week.stop :]
    return past if workforce.is_legal(past).all() else None
