"""A proven bound on the shortfall, from any prices on the slots.

An agent-minute missing costs 1, and so at least its price. The shortfall is therefore at least the
price of the whole need, less the most that each agent could earn within their own terms.
"""

import math

import numpy as np

from rosterkit.model.arrays import Floats, Ints
from rosterkit.solve.assign.crew import Crew
from rosterkit.solve.grouping import group_rows


def kinds_of(crew: Crew) -> tuple[Ints, Ints]:
    """One of each kind of agent who may work the same schedules, and everyone's kind."""
    people = crew.people
    terms = np.hstack([people.allowed, people.away, people.allowance])[:-1]
    return group_rows(np.hstack([terms, crew.standings[:, :1]]))


def priced_bound(crew: Crew, need: Ints, prices: Floats) -> float:
    earns = prices * crew.problem.cover.minutes
    first, kind = kinds_of(crew)
    best = crew.respond(first, crew.stages, earns)
    return float(np.vdot(earns, need) - best.worth[kind].sum())


def whole_minutes(crew: Crew, bound: float) -> int:
    """Rounded up to a shortfall that can occur, with room for a solver's tolerances."""
    unit = int(np.gcd.reduce(crew.problem.cover.minutes))
    return unit * math.ceil(max(bound, 0) / unit - 1e-3)
