"""Stay close to a published roster."""

import numpy as np

from rosterkit.model.arrays import Floats, Ints
from rosterkit.solve.assign.chase import Chase
from rosterkit.solve.assign.crew import Crew
from rosterkit.solve.assign.recombine import recombine
from rosterkit.solve.budget import Budget

CHANGE = 0.6
"""In hours of cover: where the search starts, before gaps grow heavier."""
_WORTH_AN_UPHEAVAL = 0.0015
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
    """At no cost in cover. `nearest` is the grid that `go_back` gave."""
    for n, week in enumerate(crew.problem.weeks):
        if (crew.grid[:, week] != nearest[:, week]).any():
            recombine(crew, crew.weeks(n, 1), budget)
    _try_going_back(crew, nearest, Chase(crew, budget, prices, CHANGE), 0, 0)


def restrain(crew: Crew, nearest: Ints, prices: Floats | None, budget: Budget) -> None:
    """Give up a trifle of cover, if that avoids an upheaval."""
    most = max(_UPHEAVAL, _RIPPLE * int(crew.changes_in(nearest).sum()))
    if crew.changes.sum() <= most:
        return
    old, room = crew.grid.copy(), crew.shortfall + int(trifle(crew))
    try:
        _try_going_back(crew, nearest, Chase(crew, budget, prices, CHANGE), room, most)
    finally:
        if crew.changes.sum() > most:
            crew.restore(old)


def _try_going_back(crew: Crew, nearest: Ints, chase: Chase, room: int, most: int) -> None:
    """Put a few agents back and close the gaps anew, while that pays.

    A shortfall up to `room` is accepted until the changes are down to `most`.
    """

    def score() -> tuple[int, int, int, int]:
        shortfall, changes = crew.shortfall, int(crew.changes.sum())
        return max(shortfall, room), max(changes, most), shortfall, changes

    rng = np.random.default_rng(0)
    forced = crew.changes_in(nearest)
    best, least, idle = crew.grid.copy(), score(), 0
    try:
        for _ in range(_MOST_TRIES):
            moved = np.flatnonzero(crew.changes > forced)
            if not len(moved) or (idle := idle + 1) > _TRIES:
                return
            agents = rng.permutation(moved)[: rng.integers(1, 4)]
            crew.change(agents, crew.stages, nearest[agents])
            chase.run(least[0] if least[1] > most else least[2] - 1, _PATIENCE)
            if (now := score()) <= least:
                best, least, idle = crew.grid.copy(), now, idle * (now == least)
            crew.restore(best)
    finally:
        crew.restore(best)
