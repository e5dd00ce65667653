"""Agents matched to queues in all the stretches at once, as one maximum flow of agent-minutes.

Need flows from a queue in a stretch, or from a lot of work through the rows of its window, to the
groups with that skill. More flow never takes from what a queue or a lot already has, so whatever
is asked first has priority, and the total is still the most that there can be.
"""

from collections.abc import Mapping
from functools import cached_property
from math import isqrt, log10

import numpy as np

from rosterkit.audit.backlog import Work
from rosterkit.audit.staffing import Staffing
from rosterkit.model.arrays import Floats, Ints

SOURCE, SINK = 0, 1
UNLIMITED = 2**30
"""scipy's capacities have 32 bits."""


def grain_for(staffing: Staffing) -> int:
    """The most parts into which an agent-minute can be cut, as a power of ten."""
    works = [queue.work.max() for queue in staffing.queues if queue.work is not None]
    largest = max(1, len(staffing.agents), *works) * staffing.cover.demand.interval
    return int(10 ** max(0, int(log10(UNLIMITED / largest))))


class Network:
    """A flow is an array with an entry for each edge, and is never changed in place."""

    def __init__(self, staffing: Staffing, works: Mapping[int, Work], grain: int):
        self.staffing, self.works, self._grain = staffing, works, grain
        self._unit = (staffing.minutes * grain)[:, None]
        self._nodes, self._size = 2, 0
        self._parts: list[tuple[Ints, ...]] = []

        queues = self._add_nodes(staffing.need.size).reshape(staffing.need.shape)
        self._asks = self._add_edges(SOURCE, queues.ravel(), 0).reshape(queues.shape)
        stretch, group = np.nonzero(staffing.heads)
        groups = self._add_nodes(len(group))
        pair, queue = np.nonzero(staffing.skills[group])
        self._add_edges(queues[stretch[pair], queue], groups[pair], UNLIMITED)
        self._add_edges(groups, SINK, (staffing.heads * self._unit)[stretch, group])
        self._deferred = {q: self._add_work(work, queues[:, q]) for q, work in works.items()}
        self._tail, self._head, self._capacity = map(np.concatenate, zip(*self._parts, strict=True))

    def _add_nodes(self, count: int) -> Ints:
        self._nodes += count
        return np.arange(self._nodes - count, self._nodes)

    def _add_edges(self, tail: Ints | int, head: Ints | int, capacity: Ints | int) -> Ints:
        part = tuple(array.ravel() for array in np.broadcast_arrays(tail, head, capacity))
        self._parts.append(part)
        self._size += len(part[0])
        return np.arange(self._size - len(part[0]), self._size)

    def _add_work(self, work: Work, queue: Ints) -> tuple[Ints, Ints]:
        """The edges into its lots, and those into its stretches."""
        opened, row = np.flatnonzero(work.open), self.staffing.row
        lots, owed = self._add_nodes(len(work.owed)), np.flatnonzero(work.owed)
        # A long window is a few runs of rows, which takes far fewer edges than one for each row.
        # Runs that lie before the period lead nowhere.
        run = isqrt(work.window)
        runs, rows = self._add_nodes(work.window + len(opened)), self._add_nodes(len(work.open))
        steps = np.unique(np.append(np.arange(0, work.window - run, run), work.window - run))
        first = np.searchsorted(opened, work.due[owed]) + 1
        self._add_edges(lots[owed, None], runs[first[:, None] + steps], UNLIMITED)
        holding = work.window + np.arange(len(opened))[:, None] - np.arange(run)
        self._add_edges(runs[holding], rows[opened, None], UNLIMITED)
        return self._add_edges(SOURCE, lots, 0), self._add_edges(rows[row], queue, UNLIMITED)

    @cached_property
    def covered(self) -> Ints:
        """The flow that gives the live queues as much of what they require as can be."""
        return self.raised(np.zeros(self._size, dtype=np.int64), self.staffing.need)

    @cached_property
    def worked(self) -> Ints:
        """The same, with as much of the work done in time as then can be."""
        capacity = self._capacity.copy()
        for queue, (lots, _) in self._deferred.items():
            capacity[lots] = np.rint(self.works[queue].owed * self._grain)
        return self._filled(self.covered, capacity)

    def raised(self, flow: Ints, agents: Ints) -> Ints:
        """The flow with up to so many agents, as stretches by queues, on the live queues."""
        capacity = self._capacity.copy()
        capacity[self._asks] = np.minimum(agents, self.staffing.skilled) * self._unit
        return self._filled(flow, capacity)

    def _filled(self, flow: Ints, capacity: Ints) -> Ints:
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import maximum_flow

        tail, head, room = self._tail, self._head, capacity.clip(max=UNLIMITED) - flow
        ahead, back = room > 0, (flow > 0) & (tail != SOURCE) & (head != SINK)
        if not (ahead & (tail == SOURCE)).any():
            return flow
        rooms, tails, heads = (
            np.concatenate([a[ahead], b[back]], dtype=np.int32)
            for a, b in ((room, flow), (tail, head), (head, tail))
        )
        graph = csr_array((rooms, (tails, heads)), shape=(self._nodes, self._nodes))
        more: Ints = maximum_flow(graph, SOURCE, SINK).flow[tail, head]
        return flow + more

    def agents(self, flow: Ints) -> Ints:
        """Stretches by queues: the whole agents on each live one."""
        return flow[self._asks] // self._unit

    def shares(self, flow: Ints) -> Floats:
        """The same, with the agents on deferred work too, fractions kept."""
        shares = self.agents(flow).astype(float)
        for queue, (_, stretches) in self._deferred.items():
            shares[:, queue] = flow[stretches] / self._unit[:, 0]
        return shares
