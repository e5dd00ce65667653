"""How many more full-timers are enough, shown by building their roster."""

from contextlib import suppress

import numpy as np

from rosterkit.model.arrays import Floats, Ints
from rosterkit.solve.assign.chase import Chase
from rosterkit.solve.assign.crew import NO_PRICE, Crew
from rosterkit.solve.assign.moves import improve
from rosterkit.solve.assign.pools import Pools
from rosterkit.solve.budget import Budget, OutOfTimeError

_PATIENCE = 200
_AT_ONCE = 64


def with_hires(crew: Crew, pools: Pools | None, budget: Budget) -> Crew | None:
    """A larger crew that covers the need, or None where newcomers are of no use.

    It starts from the LP's number, which no roster beats. Once the budget is spent there is still
    an answer, but a generous one.
    """
    trial = crew.enlarged(0)
    with suppress(OutOfTimeError):
        grid = (pools or Pools(crew, budget)).fewest_hires()
        if grid is None:
            return None
        trial = crew.enlarged(len(grid) - crew.size)
        trial.conform(grid)
        Chase(trial, budget).run(0, _PATIENCE)
    problem = crew.problem
    each = int(problem.book.paid.max()) * problem.rules.max_days * len(problem.weeks)
    while short := trial.shortfall:
        more = max(short // each, (trial.size - crew.size) // (8 if budget.spent else 50), 1)
        trial = trial.enlarged(more)
        fill(trial, trial.everyone[-more:])
        with suppress(OutOfTimeError):
            Chase(trial, budget, seed=trial.size).run(0, _PATIENCE)
        if trial.shortfall >= short:
            return None
    return trial


def fill(crew: Crew, agents: Ints) -> None:
    """A quick roster for idle agents: each in turn takes the deepest gaps, week by week."""
    cover = crew.problem.cover

    def earns(lacking: Ints) -> Floats:
        return np.asarray(np.maximum(lacking, 0) * cover.minutes / 60)

    span = 1 if crew.problem.weeks == crew.problem.blocks else 2
    for week in range(len(crew.problem.weeks)):
        stages = crew.weeks(week, span)
        days = crew.automaton.days_in(stages)
        for some in np.array_split(agents, min(len(agents), _AT_ONCE)):
            none = np.zeros((len(some), len(days), len(crew.problem.duties)))
            improve(crew, some, stages, earns, none, NO_PRICE)
