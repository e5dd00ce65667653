"""Stay close to a published roster."""

import numpy as np

from rosterkit.model.arrays import Floats, Ints
from rosterkit.solve.assign.chase import Chase
from rosterkit.solve.assign.crew import Crew
from rosterkit.solve.budget import Budget

CHANGE = 0.6
"""In hours of cover: where the search starts, before gaps grow heavier."""
_TRIES = 60
_MOST_TRIES = 300
_PATIENCE = 12


def go_back(crew: Crew) -> None:
    """Give everyone the schedule within their terms that is nearest to the published one."""
    days = crew.problem.all_days
    best = crew.respond(
        crew.everyone, crew.stages, np.zeros(1), lambda rows: crew.loyalty(rows, days) - 1e-3
    )
    crew.restore(best.duties)


def undo_changes(crew: Crew, nearest: Ints, prices: Floats | None, budget: Budget) -> None:
    """Put a few agents back on the `nearest` grid and close the gaps anew, while that pays."""
    rng = np.random.default_rng(0)
    chase = Chase(crew, budget, prices, CHANGE)
    forced = crew.people.differs[crew.people.cell[:-1], nearest].sum(axis=1)
    best, score, idle = crew.grid.copy(), (crew.shortfall, crew.changes.sum()), 0
    try:
        for _ in range(_MOST_TRIES):
            moved = np.flatnonzero(crew.changes > forced)
            if not len(moved) or (idle := idle + 1) > _TRIES:
                return
            agents = rng.permutation(moved)[: rng.integers(1, 4)]
            crew.change(agents, crew.stages, nearest[agents])
            chase.run(score[0], _PATIENCE)
            if (now := (crew.shortfall, crew.changes.sum())) <= score:
                best, score, idle = crew.grid.copy(), now, idle * (now == score)
            crew.restore(best)
    finally:
        crew.restore(best)
