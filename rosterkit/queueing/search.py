"""The fewest agents who meet a goal in each interval."""

import numpy as np

from rosterkit.model.arrays import Bools, Floats, Ints
from rosterkit.model.demand import Calls, Service
from rosterkit.model.goal import Goal
from rosterkit.model.limits import MAX_REQUIRED
from rosterkit.queueing.erlang import Figures, figures
from rosterkit.queueing.service import offered_load

_SAMPLE = 512
"""Intervals that are solved first, in a long table, to guess the rest from."""


def meets(service: Service | Figures, goal: Goal) -> Bools:
    """Where an interval's own target, which may be a floor, and every cap hold."""
    met = service.service_level >= goal.interval_target
    for figure, cap in (
        (service.abandon, goal.max_abandon),
        (service.asa, goal.max_asa),
        (service.occupancy, goal.max_occupancy),
    ):
        if cap is not None:
            met &= figure <= cap * (1 + 1e-12)  # 17 erlangs on 20 agents do meet a cap of 85%
    return met


def least_agents(calls: Calls, goal: Goal) -> Ints:
    """At least one wherever there are calls, and MAX_REQUIRED + 1 where no fewer are enough."""
    load = offered_load(calls)
    busy = np.flatnonzero(calls.calls > 0)
    agents = np.zeros(len(load), dtype=np.int64)
    load, aht, patience = load[busy], calls.aht[busy], calls.patience[busy]
    agents[busy] = _search(load, aht, patience, _guess(load, aht, patience, goal), goal)
    return agents


def _guess(load: Floats, aht: Floats, patience: Floats, goal: Goal) -> Floats:
    """Where to start. This changes the time that the search takes, never its answer."""
    busy = load / goal.concurrency
    if len(load) < 4 * _SAMPLE:
        return busy
    sample = np.argsort(load)[np.linspace(0, len(load) - 1, _SAMPLE).astype(np.int64)]
    solved = _search(load[sample], aht[sample], patience[sample], busy[sample], goal)
    return np.interp(load, load[sample], solved)


def _search(load: Floats, aht: Floats, patience: Floats, guess: Floats, goal: Goal) -> Ints:
    """Stride away from the guess, doubling, until the answer is bracketed; then bisect.

    Every figure improves with more agents. The answer may lie on either side of the load, since
    callers who hang up take their work with them.
    """
    too_few = np.zeros(len(load), dtype=np.int64)
    enough = np.full(len(load), MAX_REQUIRED + 1, dtype=np.int64)
    trial = np.clip(np.rint(guess), 1, MAX_REQUIRED).astype(np.int64)
    rows = np.arange(len(load))
    stride = 1
    while len(rows):
        met = meets(figures(load[rows], aht[rows], patience[rows], trial, goal), goal)
        enough[rows[met]] = trial[met]
        too_few[rows[~met]] = trial[~met]
        gap = enough[rows] - too_few[rows]
        step = np.minimum(stride, gap // 2)
        trial = np.where(met, trial - step, trial + step)[gap > 1]
        rows = rows[gap > 1]
        stride *= 2
    return enough
