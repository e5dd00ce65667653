"""The arrays that the local search works on, and its bookkeeping of the schedules."""

from typing import NamedTuple

from rosterkit.native.kernels import Float1, Float2, Int1, Int2, Int3, Long1
from rosterkit.solve.problem.requests import Requests
from rosterkit.solve.problem.totals import Totals
from rosterkit.solve.queues.dealing import Dealing
from rosterkit.solve.schedules.graph import Graph, follow
from rosterkit.solve.search.local.levels import Levels

SHORT, COST, SCORE = range(3)
"""The totals that rank rosters: what is short, then cost, then the polish's score.

The first is in agent-minutes, or under the user's costs it is all of those.
"""
SEED, GAPS, CHANGED, TURN = range(4)
"""The counters: the random generator, the lengths of `gaps` and `changed`, the sweep's place."""


class Schedules(NamedTuple):
    choice: Int2
    placed: Int3


class Work(NamedTuple):
    """The roster being changed, and the best that it has been."""

    who: Int1
    group: Int1
    now: Schedules
    state: Int2
    """[agent, midnight]."""
    discomfort: Float1
    totals: Float1
    best: Schedules
    best_totals: Float1
    changed: Int1
    """The agents in whom `now` and `best` may differ; `is_changed` marks them."""
    is_changed: Int1
    counters: Long1


class Rows(NamedTuple):
    """What one more agent is worth in each row of the demand."""

    need: Int1
    short_price: Float1
    over_price: Float1
    """What an agent too few, and one too many, adds to the total SHORT."""
    weight: Float1
    """When one is missing. Each further one missing adds `deeper`, up to `ceiling`."""
    deeper: Float1
    ceiling: Float1
    wish: Int1
    wished: Float1
    """From the need up to the wish."""
    spare: Float1
    """Beyond that. It is divided by one more `fading` for each spare agent."""
    fading: Float1
    crowding: Float1
    """Taken off for each agent beyond the need."""
    cover: Int1
    price: Float1
    """At the present cover."""
    gaps: Int1
    """All that there are, and perhaps some that were; `is_gap` marks them."""
    is_gap: Int1
    dealing: Dealing
    levels: Levels


class Terms(NamedTuple):
    """What people may work, and what it costs."""

    away: Int2
    profile: Int1
    permitted: Int2
    """[profile, n]: the shifts that are allowed, over and over."""
    requests: Requests
    totals: Totals
    cost: Float2
    """[day, shift]. Each day that is not as published costs 1 more."""
    published: Schedules
    emphasis: float
    """The weight of a unit of cost."""
    refusal: float
    """That of a unit of a request's weight, when it is refused."""
    charged: int
    """1 where those also add to the total SHORT."""


def below(work: Work, limit: int) -> int:
    """A random whole number from 0, by Marsaglia's xorshift. A product must not overflow here."""
    bits = work.counters[SEED]
    bits ^= bits << 13
    bits ^= (bits >> 7) & ((1 << 57) - 1)
    bits ^= bits << 17
    work.counters[SEED] = bits
    return int((((bits >> 32) & 0x7FFFFFFF) * limit) >> 31)


def uniform(work: Work) -> float:
    return below(work, 1 << 30) / (1 << 30)


def copy_days(
    source: Schedules, of: int, target: Schedules, to: int, first: int, stop: int
) -> None:
    for day in range(first, stop):
        target.choice[to, day] = source.choice[of, day]
        for n in range(source.placed.shape[2]):
            target.placed[to, day, n] = source.placed[of, day, n]


def commit(graph: Graph, work: Work, agent: int, first: int, stop: int) -> None:
    """Take note that the agent's days from `first` up to `stop` have changed."""
    for day in range(first, work.now.choice.shape[1]):
        state = follow(graph, work.state[agent, day], day, work.now.choice[agent, day])
        if day >= stop and state == work.state[agent, day + 1]:
            break
        work.state[agent, day + 1] = state
    if not work.is_changed[agent]:
        work.is_changed[agent], work.changed[work.counters[CHANGED]] = 1, agent
        work.counters[CHANGED] += 1


def keep_if_best(work: Work, rows: Rows) -> None:
    for n in range(len(work.totals)):
        if work.totals[n] > work.best_totals[n] + 1e-6:
            return
        if work.totals[n] < work.best_totals[n] - 1e-6:
            break
    else:
        return
    for n in range(len(work.totals)):
        work.best_totals[n] = work.totals[n]
    for n in range(len(rows.levels.steps)):
        rows.levels.best_steps[n] = rows.levels.steps[n]
    for n in range(work.counters[CHANGED]):
        agent = work.changed[n]
        copy_days(work.now, agent, work.best, agent, 0, work.now.choice.shape[1])
        work.is_changed[agent] = 0
    work.counters[CHANGED] = 0
