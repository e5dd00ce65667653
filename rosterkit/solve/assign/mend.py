"""Stay close to a published roster."""

import numpy as np

from rosterkit.model.arrays import Floats, Ints
from rosterkit.solve.assign.chase import Chase
from rosterkit.solve.assign.crew import Crew
from rosterkit.solve.assign.recombine import recombine
from rosterkit.solve.budget import Budget

CHANGE = 0.6
"""In hours of cover: where the search starts, before gaps grow heavier."""
_WORTH_AN_UPHEAVAL = 0.001
"""A share of the need."""
_UPHEAVAL, _RIPPLE = 40, 3
"""An upheaval changes more days than this, and more than so many for each that had to change."""
_TRIES = 60
_MOST_TRIES = 300
_PATIENCE = 12


def trifle(crew: Crew) -> float:
    """Agent-minutes of cover that are not worth an upheaval."""
    cover = crew.problem.cover
    return float(_WORTH_AN_UPHEAVAL * cover.need.sum(axis=0) @ cover.minutes)


def go_back(crew: Crew) -> None:
    """Give everyone the schedule within their terms that is nearest to the published one."""
    days = crew.problem.all_days
    best = crew.respond(
        crew.everyone, crew.stages, np.zeros(1), lambda rows: crew.loyalty(rows, days) - 1e-3
    )
    crew.restore(best.duties)


def undo_changes(crew: Crew, nearest: Ints, prices: Floats | None, budget: Budget) -> None:
    """`nearest` is the grid that `go_back` gave."""
    _recombine_weeks(crew, nearest, budget)
    _try_going_back(crew, nearest, prices, budget)


def _recombine_weeks(crew: Crew, nearest: Ints, budget: Budget) -> None:
    for n, week in enumerate(crew.problem.weeks):
        if (crew.grid[:, week] != nearest[:, week]).any():
            recombine(crew, crew.weeks(n, 1), budget)


def _try_going_back(crew: Crew, nearest: Ints, prices: Floats | None, budget: Budget) -> None:
    """Put a few agents back on the `nearest` grid and close the gaps anew, while that pays."""
    rng = np.random.default_rng(0)
    chase = Chase(crew, budget, prices, CHANGE)
    forced = crew.changes_in(nearest)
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


def restrain(crew: Crew, nearest: Ints) -> None:
    """Give up a trifle of cover, if putting some agents back then avoids an upheaval."""
    forced, old = crew.changes_in(nearest), crew.grid.copy()
    most, minutes = max(_UPHEAVAL, _RIPPLE * forced.sum()), crew.problem.cover.minutes
    room = crew.shortfall + trifle(crew)
    while crew.changes.sum() > most:
        saved, now = crew.changes - forced, crew.shortfall
        moved = np.flatnonzero(saved > 0)
        leaves = crew.presence(crew.grid[moved]) - crew.presence(nearest[moved])
        then = np.maximum(crew.lacking + leaves, 0).sum(axis=1) @ minutes
        enough = np.minimum(saved[moved], crew.changes.sum() - most)
        loss = np.where(then <= room, (then - now) / enough, np.inf)
        if np.isinf(loss.min()):
            crew.restore(old)
            return
        agent = moved[[loss.argmin()]]
        crew.change(agent, crew.stages, nearest[agent])
