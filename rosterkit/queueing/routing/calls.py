"""Routes calls, with a heap for each group of the times at which its agents come free.

No call is overtaken by a later one that the same agent could take. So each is settled in order of
arrival from the tops of the heaps, with no list of events and no queue in memory.
"""

from typing import NamedTuple

import numpy as np

from rosterkit.model.arrays import Floats
from rosterkit.native.kernels import Float1, Int1, Long1
from rosterkit.queueing.phones import NEVER
from rosterkit.queueing.routing.kernel import RoutingKernel
from rosterkit.queueing.routing.staff import Changes, Idle, Staff, add_idle, choose_leavers
from rosterkit.queueing.routing.traffic import Sample, Stream


class _Heaps(NamedTuple):
    first: Long1
    """By queue, and one more: where its part of `groups` begins."""
    groups: Long1
    """Those with the skill, by rank."""
    rank: Long1
    free_at: Float1
    """The heaps. NEVER follows the last of each, so an empty one has a top."""
    top: Long1
    size: Long1
    change: Long1
    """By group: its next."""
    change_at: Float1
    seats: Int1
    kept: Float1


def answer_calls(
    sample: Sample, staff: Staff, changes: Changes, hang_up: Floats, idle: Idle
) -> Floats:
    """When an agent is ready for each call. It is answered if that is by `hang_up`."""
    serves, rank = staff.serving(len(sample.traffic.queues)), np.array(staff.order, np.int64)
    by_rank = rank.argsort(kind="stable")
    groups, agents = len(rank), int(changes.seats[-1])
    heaps = _Heaps(
        first=np.r_[0, serves.sum(axis=1).cumsum()],
        groups=by_rank[serves[:, by_rank].nonzero()[1]],
        rank=rank,
        free_at=np.full(agents + groups, NEVER),
        top=changes.seats[:-1] + np.arange(groups),
        size=np.zeros(groups, np.int64),
        change=changes.first[:-1].copy(),
        change_at=np.where(
            np.diff(changes.first), np.r_[changes.time, 0][changes.first[:-1]], np.inf
        ),
        seats=np.zeros(agents, np.int32),
        kept=np.zeros(agents),
    )
    ready = np.empty(len(hang_up))
    route_calls(sample.stream, hang_up, changes, heaps, idle, ready)
    return ready


def _sink(free_at: Float1, top: int, size: int, place: int, time: float) -> None:
    """Put the time at this place of a heap, or as far below it as it belongs."""
    child = 2 * place + 1
    while child < size:
        child += int(free_at[top + child + 1] < free_at[top + child])
        if time <= free_at[top + child]:
            break
        free_at[top + place] = free_at[top + child]
        place, child = child, 2 * child + 1
    free_at[top + place] = time


def _change_staff(changes: Changes, heaps: _Heaps, idle: Idle, group: int) -> None:
    """The calls that the leavers are on have been counted as answered: they finish them first."""
    change, top, size = heaps.change[group], heaps.top[group], heaps.size[group]
    time, leaving, free_at = changes.time[change], changes.leaving[change], heaps.free_at
    if leaving:
        for n in range(size):
            heaps.seats[n] = top + n
        choose_leavers(changes, group, change, free_at, heaps.seats, size)
        for n in range(size):
            heaps.kept[n] = free_at[heaps.seats[n]]
        for n in range(leaving):
            add_idle(idle, group, heaps.kept[n], time)
        size -= leaving
        for n in range(size):
            free_at[top + n] = heaps.kept[leaving + n]
    for _ in range(changes.joining[change]):
        free_at[top + size] = time
        size += 1
    free_at[top + size] = NEVER
    for place in range(size // 2 - 1, -1, -1):
        _sink(free_at, top, size, place, free_at[top + place])
    heaps.size[group], heaps.change[group] = size, change + 1
    more = change + 1 < changes.first[group + 1]
    heaps.change_at[group] = changes.time[change + 1] if more else np.inf


@RoutingKernel
def route_calls(
    stream: Stream, hang_up: Float1, changes: Changes, heaps: _Heaps, idle: Idle, ready: Float1
) -> None:
    free_at = heaps.free_at
    for call in range(len(ready)):
        arrival, queue = stream.arrival[call], stream.queue[call]
        best, start, since, rank = -1, NEVER, NEVER, 0
        for n in range(heaps.first[queue], heaps.first[queue + 1]):
            group = heaps.groups[n]
            if start == arrival and heaps.rank[group] > rank:
                break
            # A change can be made early if nobody in the group can take a call before it.
            while max(free_at[heaps.top[group]], arrival) >= heaps.change_at[group]:
                _change_staff(changes, heaps, idle, group)
            free = free_at[heaps.top[group]]
            if free < since:
                best, start, since, rank = group, max(free, arrival), free, heaps.rank[group]
        ready[call] = start
        if start <= hang_up[call]:
            add_idle(idle, best, since, start)
            _sink(free_at, heaps.top[best], heaps.size[best], 0, start + stream.handle[call])
    for group in range(len(heaps.top)):
        while heaps.change_at[group] < NEVER:
            _change_staff(changes, heaps, idle, group)
