"""The one step of every local search here: agents take better schedules, one after another."""

from collections.abc import Callable

import numpy as np

from rosterkit.model.arrays import Floats, Ints
from rosterkit.solve.assign.crew import Crew


def improve(
    crew: Crew,
    agents: Ints,
    stages: range,
    earns: Callable[[Ints], Floats],
    bonus: Floats,
    price: float,
    worthwhile: float = 1e-9,
) -> int:
    """Returns how many moved.

    `earns` takes the agents lacking without someone, by [day, slot] with the morning after, to what
    that one earns there. `bonus` is by [agent, day, duty], and `price` scales the terms' costs.
    """
    days = crew.automaton.days_in(stages)
    lacking = crew.lacking[days.start : days.stop + 1]
    duties = crew.grid[agents, days.start : days.stop]
    present = crew.presence(duties)
    earned = np.where(present, earns(lacking + 1), earns(lacking))
    best = crew.respond(agents, stages, earned, lambda rows: bonus[rows], price)

    def bonus_of(duties: Ints) -> Floats:
        each = np.take_along_axis(bonus, duties[..., None], axis=2)[..., 0]
        return np.asarray((each * (duties >= 0)).sum(axis=1))

    joins = crew.presence(best.duties) - present
    personal = bonus_of(best.duties) - bonus_of(duties)
    personal += price * (crew.cost(agents, stages) - best.cost)
    gain = (earned * joins).sum(axis=(1, 2)) + personal
    moved: list[int] = []
    for n in np.argsort(-gain, kind="stable")[: np.count_nonzero(gain > worthwhile)].tolist():
        if not moved or np.vdot(earns(lacking + present[n]), joins[n]) + personal[n] > worthwhile:
            lacking = lacking - joins[n]
            moved.append(n)
    crew.change(agents[moved], stages, best.duties[moved])
    return len(moved)
