"""Who takes which queue when: people put to the counts, and the plan's record of them."""

from collections.abc import Mapping
from datetime import date
from math import ceil, sqrt
from typing import NamedTuple

import numpy as np

from rosterkit.audit.backlog import Work
from rosterkit.audit.staffing import Staffing, Stints
from rosterkit.model.arrays import Floats, Ints
from rosterkit.model.clock import date_of, midnight
from rosterkit.model.results import DealingRecord
from rosterkit.queueing.service import offered_load

WORTH_A_SWITCH = 1.0
"""How much thinner another queue's margin must be for a spare agent to change to it."""
AMPLE = 3.0
"""A margin at which one more agent changes nothing."""
URGENT = -1e9


class Turns(NamedTuple):
    """Stints, cut wherever the agent changes queue."""

    stints: Stints
    queue: Ints


def _cut(staffing: Staffing, agent: Ints, stretch: Ints, queue: Ints) -> Turns:
    """Each agent is on that queue from that stretch on, and until then on their first skill."""
    stints, size = staffing.stints, len(staffing.starts) + 1
    everyone = np.arange(len(staffing.agents))
    changes = np.concatenate([everyone * size, agent * size + stretch])
    queue = np.concatenate([staffing.skills.argmax(axis=1)[staffing.group], queue])
    order = np.argsort(changes, kind="stable")
    begins, ends = stints.agent * size + stints.first, stints.agent * size + stints.stop
    edges = np.unique(np.concatenate([begins, ends, changes]))
    working = np.searchsorted(begins, edges, "right") > np.searchsorted(ends, edges, "right")
    at = np.flatnonzero(working)
    who, first = np.divmod(edges[at], size)
    latest = np.searchsorted(changes[order], edges[at], "right") - 1
    return Turns(Stints(who, first, edges[at + 1] % size), queue[order][latest])


def record_of(staffing: Staffing, turns: Turns) -> DealingRecord:
    """Agents with one skill are left out."""
    first = date_of(staffing.starts[0])
    agent, queue = turns.stints.agent, turns.queue
    changed = (np.diff(agent, prepend=-1) != 0) | (np.diff(queue, prepend=-1) != 0)
    kept = changed & staffing.versatile[agent]
    minutes = (staffing.starts[turns.stints.first[kept]] - midnight(first)).tolist()
    queues = queue[kept].tolist()
    bounds = np.searchsorted(agent[kept], np.arange(len(staffing.agents) + 1)).tolist()
    return {
        "first": first.isoformat(),
        "queues": staffing.names,
        "agents": [
            {"agent": name, "minutes": minutes[a:b], "queues": queues[a:b]}
            for name, a, b in zip(staffing.agents, bounds, bounds[1:], strict=False)
            if a < b
        ],
    }


def recorded_turns(staffing: Staffing, record: DealingRecord | None) -> Turns:
    """What the record means for this roster. Entries that cannot be followed are passed over."""
    changes = []
    if record is not None:
        origin = midnight(date.fromisoformat(record["first"]))
        number = {name: n for n, name in enumerate(staffing.names)}
        known = {n: number[name] for n, name in enumerate(record["queues"]) if name in number}
        row_of = {agent: row for row, agent in enumerate(staffing.agents)}
        changes = [
            (row_of[entry["agent"]], origin + minute, known[queue])
            for entry in record["agents"]
            if entry["agent"] in row_of
            for minute, queue in zip(entry["minutes"], entry["queues"], strict=False)
            if queue in known
        ]
    table = np.array(changes, dtype=np.int64).reshape(-1, 3)
    agent, moment, queue = table[staffing.skills[staffing.group[table[:, 0]], table[:, 2]]].T
    return _cut(staffing, agent, np.searchsorted(staffing.starts, moment), queue)


def turns_for(staffing: Staffing, shares: Floats, works: Mapping[int, Work]) -> Turns:
    """People for these shares, as stretches by queues, which some dealing must be able to give.

    Each live queue gets its share in full. Deferred work gets whole agents, and where its queues
    would have to split one, the queue that goes without is owed the time.
    """
    stints, stretches = staffing.stints, len(staffing.starts)
    moving = staffing.versatile[stints.agent]
    fixed = Stints(*(column[~moving] for column in stints))
    only = staffing.skills.argmax(axis=1)[staffing.group[fixed.agent]]
    settled = np.diff(staffing.tally(fixed, only, len(staffing.names)), axis=0, prepend=0).tolist()
    coming: list[list[int]] = [[] for _ in range(stretches)]
    going: list[list[int]] = [[] for _ in range(stretches + 1)]
    # Those with the fewest skills choose first.
    order = np.argsort(staffing.skills.sum(axis=1)[staffing.group[stints.agent]], kind="stable")
    for agent, first, stop in np.column_stack(stints)[order[moving[order]]].tolist():
        coming[first].append(agent)
        going[stop].append(agent)

    floor = _Floor(staffing, set(works))
    loads = np.maximum(_loads(staffing)[staffing.row], shares).tolist()
    owed, interval = dict.fromkeys(works, 0.0), staffing.cover.demand.interval
    live = [queue for queue in range(len(staffing.names)) if queue not in works]
    new_row = np.diff(staffing.row, prepend=-1).tolist()
    for now, (share, minutes) in enumerate(
        zip(shares.tolist(), staffing.minutes.tolist(), strict=True)
    ):
        least = [ceil(agents - 1e-9) for agents in share]
        for queue in works:
            owed[queue] += share[queue] * minutes
            least[queue] = ceil(owed[queue] / minutes - 1e-9)
        floor.begin(now, settled[now], going[now], least, loads[now])
        for agent in coming[now]:
            floor.seat(agent)
        for queue in live:
            floor.fill(queue, list(works))
        for queue in works:
            floor.fill(queue, [other for other in works if owed[other] + interval < owed[queue]])
        if new_row[now]:
            floor.even_out()
        for queue in works:
            owed[queue] = max(0.0, owed[queue] - floor.count[queue] * minutes)
    return _cut(staffing, *np.array(floor.changes, dtype=np.int64).reshape(-1, 3).T)


def _loads(staffing: Staffing) -> Floats:
    """Rows by queues: the agents that each could keep busy, or requires if that is more."""
    loads = []
    for queue in staffing.queues:
        load = queue.required.astype(float)
        if queue.work is not None:
            load = queue.work
        elif queue.calls and queue.goal:
            each = queue.goal.concurrency * (1 - queue.goal.shrinkage)
            load = np.fmax(load, offered_load(queue.calls).clip(max=1e9) / each)
        loads.append(load)
    return np.column_stack(loads)


class _Floor:
    """Who is on which queue as time passes. Sets of agents are the bits of a number.

    A spare agent helps most where the margin is thinnest: the agents above a queue's load, in
    square roots of that load, which is what the service level of a queue of any size turns on.
    """

    def __init__(self, staffing: Staffing, deferred: set[int]):
        skills, queues = staffing.skills[staffing.group], range(len(staffing.names))
        self.queues, self.deferred = queues, deferred
        self.skills = [np.flatnonzero(own).tolist() for own in skills]
        self.able = [sum(1 << a for a in np.flatnonzero(skills[:, q]).tolist()) for q in queues]
        self.on, self.count = [0] * len(queues), [0] * len(queues)
        self.lately = [0] * len(queues)
        """Those who were last moved off each queue."""
        self.queue_of = [-1] * len(skills)
        self.changes: list[tuple[int, int, int]] = []

    def begin(
        self, now: int, settled: list[int], going: list[int], least: list[int], load: list[float]
    ) -> None:
        """The next stretch. `settled` is the change in the agents with one skill."""
        self.now, self.least, self.load, self.fresh = now, least, load, 0
        self.count = [count + more for count, more in zip(self.count, settled, strict=True)]
        for agent in going:
            self._lift(agent)

    def _lift(self, agent: int) -> None:
        self.on[self.queue_of[agent]] ^= 1 << agent
        self.count[self.queue_of[agent]] -= 1

    def _put(self, agent: int, queue: int) -> None:
        self.on[queue] |= 1 << agent
        self.count[queue] += 1
        if queue != self.queue_of[agent]:
            self.changes.append((agent, self.now, queue))
            self.queue_of[agent] = queue

    def _margin(self, queue: int, less: int = 0) -> float:
        count, load = self.count[queue] - less, self.load[queue]
        if count < self.least[queue]:
            return URGENT + count - self.least[queue]
        if not load:
            return -URGENT
        margin = (count - load) / sqrt(max(load, 1))
        return margin + AMPLE if margin >= 0 and queue in self.deferred else margin

    def _is_better(self, margin: float, than: float) -> bool:
        return margin < AMPLE and margin + WORTH_A_SWITCH <= than

    def seat(self, agent: int) -> None:
        """Someone who comes on goes back to their queue, unless another has more use for them."""
        margins = {queue: self._margin(queue) for queue in self.skills[agent]}
        best, last = min(margins, key=margins.__getitem__), self.queue_of[agent]
        stays = last >= 0 and (
            margins[last] < URGENT or not self._is_better(margins[best], margins[last])
        )
        self._put(agent, last if stays else best)
        self.fresh |= 1 << agent

    def _move(self, source: int, queue: int) -> None:
        """For choice someone who has just come on or been moved, or else who was there before."""
        able = self.on[source] & self.able[queue]
        able = able & self.fresh or able
        able = able & self.lately[queue] or able
        agent = able.bit_length() - 1
        self.lately[queue] &= ~(1 << agent)
        self.lately[source] |= 1 << agent
        self.fresh |= 1 << agent
        self._lift(agent)
        self._put(agent, queue)

    def fill(self, queue: int, yielding: list[int]) -> None:
        """Bring the queue up to its least: from spare agents, or else from those queues."""
        while self.count[queue] < self.least[queue]:
            towards, edge = {queue: queue}, [queue]
            spare: list[int] = []
            while edge and not spare:
                found = {
                    source: target
                    for target in edge
                    for source in self.queues
                    if source not in towards and self.on[source] & self.able[target]
                }
                towards |= found
                edge = list(found)
                spare = [source for source in edge if self.count[source] > self.least[source]]
            if not (sources := spare or [other for other in yielding if other in towards]):
                return
            chain = [max(sources, key=lambda source: self._margin(source, 1))]
            while chain[-1] != queue:
                chain.append(towards[chain[-1]])
            for step in range(len(chain) - 1, 0, -1):
                self._move(chain[step - 1], chain[step])

    def even_out(self) -> None:
        for queue in sorted(self.queues, key=self._margin):
            while (margin := self._margin(queue)) < AMPLE:
                margins = {
                    source: self._margin(source, 1)
                    for source in self.queues
                    if self.count[source] > self.least[source]
                    and self.on[source] & self.able[queue]
                }
                if not margins or not self._is_better(margin, max(margins.values())):
                    break
                self._move(max(margins, key=margins.__getitem__), queue)
