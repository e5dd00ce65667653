"""The paper's ILP2: the fewest shifts that cover one day."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from rosterkit.model.arrays import Bools, Floats, Ints
from rosterkit.solve import parameters as tuned
from rosterkit.solve.backends.deadline import Deadline, OutOfTimeError
from rosterkit.solve.backends.highs import Simplex, solve_integer, whole
from rosterkit.solve.backends.program import ABSENT, Builder
from rosterkit.solve.problem.problem import Problem
from rosterkit.solve.schedules.cover_model import add_day, add_need, breaks_for
from rosterkit.solve.schedules.grouping import group_rows


@dataclass(frozen=True, eq=False)
class Minima:
    agents: Ints
    """By day, the paper's Q*: no roster has fewer agents at work."""
    complete: bool
    """If not, time ran out, and some days were left at 0."""


def day_minima(problem: Problem, deadline: Deadline) -> Minima:
    """With overnight shifts a day answers only for the slots that no other day's shifts reach."""
    days = range(len(problem.days))
    needs = np.array([problem.within(problem.cover.need, range(n, n + 1)).ravel() for n in days])
    first, alike = group_rows(needs)
    agents, complete = np.zeros(len(first), dtype=np.int64), False
    deadline = deadline.at_most(tuned.SHARE_FOR_MINIMA * deadline.limit)
    with suppress(OutOfTimeError):
        model, deadline = DayModel(problem), deadline.at_least(tuned.GRACE_SECONDS)
        for n, need in enumerate(needs[first]):
            agents[n] = model.fewest(need, deadline)
        complete = True
    agents = agents[alike]
    with suppress(OutOfTimeError):
        for day in days:
            agents[day] = max(agents[day], _fewest_for_levels(problem, day, deadline))
    return Minima(agents, complete)


def _fewest_for_levels(problem: Problem, day: int, deadline: Deadline) -> int:
    """ILP2's relaxation with the targets over this day, rounded up; or 0 if there are none."""
    if not (layers := problem.layers):
        return 0
    slots = range(day * problem.cover.slots, (day + 1) * problem.cover.slots)
    if not (claims := [own for claim in layers.spans if (own := claim.alone(slots))]):
        return 0
    own = problem.within(np.ones_like(problem.cover.need), range(day, day + 1))[0] > 0
    builder = Builder()
    rows = add_need(builder, layers.need[:, slots].sum(0), own & ~layers.given[:, slots].any(0))
    add_day(builder, problem.footprints, np.append(rows, np.full_like(rows, ABSENT)), np.inf, 1.0)
    for claim in claims:
        claim.add_to(builder, rows)
    return whole(Simplex(builder.build()).run(deadline))


class DayModel:
    """Needs are by slot, over the day and the next."""

    def __init__(self, problem: Problem, usable: Bools | bool = True) -> None:
        self._problem, builder = problem, Builder()
        self._rows = builder.rows(2 * problem.cover.slots, lower=0)
        self._counts, self._resting = add_day(builder, problem.footprints, self._rows, np.inf, 1.0)
        self._program = builder.build()
        self._program.upper[self._counts] = np.where(usable, np.inf, 0)
        self._simplex = Simplex(self._program)
        self._branches = len(self._program.cost) <= tuned.DAILY_VARIABLES

    def fewest(self, need: Ints, deadline: Deadline) -> int:
        """A true bound, which is the optimum unless the shift list is too long to branch on."""
        if self._branches:
            return self._solve(need, deadline)[0]
        return whole(self._simplex.solve(self._rows, need.astype(np.float64), deadline))

    def cover(self, need: Ints, deadline: Deadline) -> tuple[Ints, Ints]:
        """The shift of each agent, and their breaks."""
        x, problem = self._solve(need, deadline)[1], self._problem
        choice = np.arange(len(self._counts)).repeat(x[self._counts].astype(np.int64))
        return choice, breaks_for(problem.footprints, choice, x[self._resting], problem.most_breaks)

    def _solve(self, need: Ints, deadline: Deadline) -> tuple[int, Floats]:
        least = whole(self._simplex.solve(self._rows, need.astype(np.float64), deadline))
        x = self._simplex.dive(deadline)
        if (found := x[self._counts].sum()) > least and self._branches:
            row_lower = self._program.row_lower.copy()
            row_lower[self._rows] = need
            upper = np.minimum(self._program.upper, found)
            program = replace(self._program, row_lower=row_lower, upper=upper)
            outcome = solve_integer(program, deadline, tuned.DAILY_STEPS, x)
            deadline.check()
            return whole(max(outcome.bound, least)), x if outcome.x is None else outcome.x
        return least, x
