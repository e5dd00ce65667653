"""The claim of deferred work. A *job* is what arrives in an interval, with its window of slots."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from rosterkit.model.arrays import Bools, Floats, Ints
from rosterkit.native.kernels import Float1, Int1
from rosterkit.solve.backends.program import ABSENT, Builder
from rosterkit.solve.parameters import JOB_SOFTNESS
from rosterkit.solve.queues.dealing import QueueKernel
from rosterkit.solve.schedules.smoothing import NEVER, smooth_max

_DONE = 1e-7
"""Agent-minutes."""


@dataclass(frozen=True, eq=False)
class Backlog:
    """Of all the deferred queues of a layer."""

    layer: int
    slots: Bools
    minutes: Floats
    """By *place*, which counts those slots only."""
    queue: Ints
    first: Ints
    stop: Ints
    work: Floats
    """By job: its window of places, and its agent-minutes. A queue's are in order of both ends."""

    @property
    def entries(self) -> int:
        return 4 * len(self.minutes) * len(np.unique(self.queue))

    def _by_slot(self, by_place: np.ndarray) -> np.ndarray:
        by_slot = np.zeros(len(self.slots), dtype=by_place.dtype)
        by_slot[self.slots] = by_place
        return by_slot

    def _scheduled(self, free: Ints, cost: Floats, late: bool) -> tuple[Ints, Floats]:
        """The agents used by place, as early or as late as can be, and the work left by job."""
        way, places = slice(None, None, -1 if late else 1), len(self.minutes)
        first, stop = (places - self.stop, places - self.first) if late else (self.first, self.stop)
        order = np.lexsort([first, stop])
        first, stop = (each[order].astype(np.int32) for each in (first, stop))
        minutes, work, done = self.minutes[way].copy(), self.work[order], np.zeros(places)
        _earliest_first(first, stop, work, minutes, minutes * free[way], cost[way].copy(), done)
        return np.ceil(done / minutes - _DONE).astype(np.int64)[way], work[np.argsort(order)]

    def aim(self, free: Ints, prices: Floats, rng: np.random.Generator) -> Ints:
        cost = prices[self.slots] / self.minutes * rng.lognormal(0, 0.1, len(self.minutes))
        return self._by_slot(self._scheduled(free[self.slots], cost, rng.random() < 0.5)[0])

    def worth(self, prices: Floats, softness: float) -> tuple[float, Floats]:
        done, shares = np.zeros((2, len(self.minutes)))
        first, stop = (each.astype(np.int32) for each in (self.first, self.stop))
        cost, values = prices[self.slots] / self.minutes, self.work.copy()
        _cheapest_places(first, stop, cost, softness * JOB_SOFTNESS, shares, done, values)
        return float(values.sum()), self._by_slot(done / self.minutes)

    def add_to(self, builder: Builder, rows: Ints) -> None:
        """What a queue has done by each slot lies between what is due and what has arrived."""
        rows, places = rows[self.slots], len(self.minutes)
        for queue in np.unique(self.queue):
            own = self.queue == queue
            due, arrived = (
                np.bincount(edge[own], self.work[own] / 60, places).cumsum()
                for edge in (self.stop - 1, self.first)
            )
            so_far = builder.variables(places, 0, np.minimum(due, arrived), arrived, False)
            done, sums = builder.variables(places, integer=False), builder.rows(places, 0, 0)
            builder.add(sums, so_far)
            builder.add(sums[1:], so_far[:-1], -1)
            builder.add(sums, done, -self.minutes / 60)
            builder.add(rows[rows != ABSENT], done[rows != ABSENT], -1)

    def eased(self, aim: Ints) -> Self:
        left = self._scheduled(aim[self.slots], np.zeros(0), False)[1]
        return replace(self, work=self.work - left)


def backlog_of(
    layer: int, minutes: Ints, usable: Bools, jobs: Sequence[tuple[Ints, Ints, Floats]]
) -> tuple[Backlog | None, bool]:
    """From each queue's windows of slots and work. Also says whether some has no usable slot."""
    first, stop, work = map(np.concatenate, zip(*jobs, strict=True))
    queue = np.arange(len(jobs)).repeat([len(each[2]) for each in jobs])
    edges = np.bincount(first, minlength=len(usable) + 1)
    slots = usable & ((edges - np.bincount(stop, minlength=len(edges))).cumsum()[:-1] > 0)
    first, stop = np.append(0, slots.cumsum())[[first, stop]]
    able = first < stop
    kept = (each[able] for each in (queue, first, stop, work))
    claim = Backlog(layer, slots, minutes[slots].astype(np.float64), *kept) if able.any() else None
    return claim, not able.all()


@QueueKernel
def _earliest_first(
    first: Int1, stop: Int1, work: Float1, minutes: Float1, room: Float1, cost: Float1, done: Float1
) -> None:
    """Jobs in order of their deadline take the earliest room. `work` keeps what finds none.

    Given costs, agents are added for that where they cost least and have been added least.
    """
    for job in range(len(work)):
        place = first[job]
        while work[job] > _DONE and (place < stop[job] or len(cost)):
            if place == stop[job]:
                place = first[job]
                for other in range(first[job], stop[job]):
                    place = other if cost[other] < cost[place] else place
                agents = math.ceil(work[job] / minutes[place] / (stop[job] - first[job]))
                room[place] += agents * minutes[place]
                cost[place] *= 1 + agents * minutes[place] / (done[place] + minutes[place])
            taken = min(work[job], room[place])
            work[job] -= taken
            room[place] -= taken
            done[place] += taken
            place += 1


@QueueKernel
def _cheapest_places(
    first: Int1,
    stop: Int1,
    cost: Float1,
    softness: float,
    shares: Float1,
    done: Float1,
    values: Float1,
) -> None:
    """`values` come in as the jobs' work."""
    for job in range(len(values)):
        best, work = NEVER, values[job]
        for place in range(first[job], stop[job]):
            best, shares[place] = smooth_max(-cost[place], best, softness)
        values[job] *= -best
        for place in range(stop[job] - 1, first[job] - 1, -1):
            done[place] += work * shares[place]
            work *= 1 - shares[place]
