"""Levels under shared routing that other simulators found, and ours for the same centres."""

from datetime import date

import numpy as np

from rosterkit.model.clock import midnight
from rosterkit.model.demand import Calls
from rosterkit.model.goal import Goal
from rosterkit.queueing.routing import Queue, Staff, Traffic, replay
from rosterkit.queueing.tally import Runs, Tally

_ORIGIN = midnight(date(2027, 2, 1))
_RING = ["A", "B", "C", "D", "E", "AB", "BC", "CD", "DE", "AE"]
STEADY = {
    "N": (
        [(40, 180, 200), (10, 300, 200)],
        {"A": 25, "AB": 28},
        [(0.8588, 0.0009), (0.8061, 0.0012)],
    ),
    "W": (
        [(15, 240, 200), (30, 180, 200), (5, 300, 200)],
        {"AB": 31, "BC": 22},
        [(0.8097, 0.0011), (0.8642, 0.0009), (0.8123, 0.0011)],
    ),
    "five": (
        [(100, 180, 200), (50, 240, 200), (25, 300, 300), (10, 200, 120), (5, 360, 240)],
        dict(zip(_RING, [93, 43, 21, 6, 4, 9, 6, 5, 5, 1], strict=True)),
        [(0.8105, 0.0012), (0.812, 0.0012), (0.8089, 0.0015), (0.8159, 0.0013), (0.8203, 0.0015)],
    ),
    "five-small": (
        [(erlangs, 180, 200) for erlangs in (10, 8, 6, 5, 5)],
        dict(zip(_RING, [7, 5, 3, 2, 2, 4, 4, 4, 4, 4], strict=True)),
        [(0.8175, 0.0009), (0.8083, 0.001), (0.8095, 0.0009), (0.8106, 0.0008), (0.8022, 0.001)],
    ),
}
"""Each queue's erlangs, handle time and patience; the agents by their skills; and each queue's
share of calls answered in 20 s, with the half-width of its limits."""

SIMPLE_MSK = {
    "level": (0.501, 0.494, 0.509),
    "served": (4297.305, 4270.15, 4324.46),
    "abandoned": (910.335, 876.133, 944.537),
}
"""With their limits, from doc/examples/SimpleMSK.res of umontreal-simul/contactcenters."""


def steady(queues, agents, hours, goals=None):
    """The traffic of so many hours, and a staff that outlasts it."""
    parts = [
        Queue(_calls([3600 * erlangs / aht] * hours, aht, patience, interval=60), goal)
        for (erlangs, aht, patience), goal in zip(
            queues, goals or [Goal()] * len(queues), strict=True
        )
    ]
    skills = [[ord(letter) - ord("A") for letter in name] for name in agents]
    heads = np.tile(np.array([*agents.values()])[:, None], hours + 2)
    return Traffic(parts, _ORIGIN), Staff(skills, heads, step=60)


def settled_levels(traffic, staff, runs):
    """Each queue's level after the first two hours, and the half-width of its limits."""
    found = Runs(len(traffic.queues))
    for seed in range(runs):
        found.add(Tally(*np.array(replay(traffic.draw(seed), staff).tally)[..., 2:].sum(axis=2)))
    low, high = found.limits()
    return found.total.ratios()[0], (high[0] - low[0]) / 2


def simple_msk(days, **routing):
    """The figures of SIMPLE_MSK. Its own routing is `ranks=(0, 1), idle_first=True`."""
    rates = np.array([[4.2, 5.3, 3.2], [5.1, 4.3, 4.8], [6.3, 5.2, 4.8]])
    aht, patience = 60 / np.array([[0.5, 0.6, 0.4], [0.3, 0.4, 0.2]])
    goal = Goal(definition="no-early-abandons")
    queues = [Queue(_calls(120 * rate, aht, patience, interval=120), goal) for rate in rates]
    traffic = Traffic(queues, _ORIGIN)
    heads = np.array([[12, 18, 9, 9], [15, 20, 11, 11]])
    staff = Staff([(0, 1), (1, 2)], heads, step=120, **routing)
    factors = np.random.default_rng(0).gamma(28.7, 1 / 28.7, (days, 1))
    tallies = (replay(traffic.draw(day, factors[day]), staff).tally for day in range(days))
    total = Tally(*sum(np.sum(tally, axis=(1, 2)) for tally in tallies))
    return {
        "level": total.in_time / total.counted,
        "served": total.answered / days,
        "abandoned": total.abandoned / days,
    }


def _calls(volumes, aht, patience, interval):
    starts = _ORIGIN + interval * np.arange(len(volumes))
    return Calls(interval, starts, *np.array(np.broadcast_arrays(volumes, aht, patience), float))
