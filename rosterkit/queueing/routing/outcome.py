"""Plays a sample against a staff, and counts what became of it."""

from typing import Annotated, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rosterkit.model.arrays import Floats
from rosterkit.native.kernels import Float1, Long1
from rosterkit.queueing.phones import NEVER
from rosterkit.queueing.routing.calls import answer_calls
from rosterkit.queueing.routing.chats import answer_chats
from rosterkit.queueing.routing.kernel import RoutingKernel
from rosterkit.queueing.routing.mail import do_mail
from rosterkit.queueing.routing.staff import Idle, Staff
from rosterkit.queueing.routing.traffic import Sample, Stream, Traffic
from rosterkit.queueing.tally import Fates, Tally

_Float3 = Annotated[NDArray[Any], np.float64, 3]


class Outcome(NamedTuple):
    tally: Tally
    """Arrays of [queue, row]. The level is `in_time` over `counted`, by the queue's definition.
    Calls count in the row in which they arrive. Mail counts in seconds, where it falls due."""
    backlog: Floats
    """[queue, row]: the seconds of mail that wait at the end of the row."""
    ready: Floats
    """By call: when an agent was ready for it, even if the caller had gone."""


def replay(sample: Sample, staff: Staff) -> Outcome:
    """The sample is left as it was, and threads may replay it side by side."""
    traffic, stream = sample.traffic, sample.stream
    goals = [queue.goal for queue in traffic.queues]
    deferred = [n for n, queue in enumerate(traffic.queues) if not queue.is_live]
    hang_up = np.empty(len(stream.arrival))
    cut_off(stream, *_closings(traffic, staff), hang_up)

    step = int(np.gcd.reduce(traffic.starts, initial=traffic.interval))
    steps = staff.heads.shape[1] * staff.step // step + 2 if deferred else 0
    idle = Idle(60.0 * step, *np.zeros((2, len(staff.skills), steps)))
    has_chat = any(queue.is_live and queue.goal.concurrency > 1 for queue in traffic.queues)
    answer = answer_chats if has_chat else answer_calls
    ready = answer(sample, staff, staff.changes(sample.staff_seed), hang_up, idle)

    fates = np.zeros((len(goals), len(traffic.starts), len(Fates._fields)))
    limits = np.array([[g.within for g in goals], [g.short_abandon for g in goals]], dtype=float)
    count_fates(stream, hang_up, ready, limits[0], limits[1], fates)
    sums = [Fates(*each.T).tally(goal) for each, goal in zip(fates, goals, strict=True)]
    tally = Tally(*np.array(sums).swapaxes(0, 1))
    if not deferred:
        return Outcome(tally, np.zeros_like(sample.work), ready)
    mail = do_mail(sample, staff, _by_row(idle, traffic, step))
    tally.offered[deferred] = tally.counted[deferred] = mail.due[deferred]
    tally.in_time[deferred] = np.maximum(mail.due - mail.late, 0)[deferred]
    return Outcome(tally, mail.backlog, ready)


def _closings(traffic: Traffic, staff: Staff) -> tuple[Floats, Long1]:
    """When queues are cut off, as nobody with the skill is on duty and no calls are expected.

    The times run queue by queue, and the second array has the place of each queue's first.
    """
    begins, ends = (
        traffic.starts // staff.step,
        -(-(traffic.starts + traffic.interval) // staff.step),
    )
    width = max(staff.heads.shape[1], int(ends[-1])) + 1
    steps = np.minimum(begins[:, None] + np.arange((ends - begins).max()), ends[:, None] - 1)
    is_open, manned = np.zeros((len(traffic.queues), width), dtype=np.bool_), staff.heads > 0
    for queue, serves in enumerate(staff.serving(len(traffic.queues))):
        is_open[queue, : manned.shape[1]] = manned[serves].any(axis=0)
        is_open[queue, steps[traffic.expected[queue] > 0]] = True
    queues, last = np.divmod(np.flatnonzero(is_open[:, :-1] & ~is_open[:, 1:]), width - 1)
    first = np.searchsorted(queues, np.arange(len(is_open) + 1)).astype(np.int64)
    times = np.insert(60.0 * staff.step * (last + 1), first[1:], NEVER / 2)
    return times, first[:-1] + np.arange(len(is_open))


def _by_row(idle: Idle, traffic: Traffic, step: int) -> Floats:
    seconds = idle.seconds + idle.step * idle.agents.cumsum(axis=1)
    before = np.pad(seconds.cumsum(axis=1), ((0, 0), (1, 0)))
    edges = np.clip(
        np.add.outer([0, traffic.interval], traffic.starts) // step, 0, seconds.shape[1]
    )
    by_row: Floats = before[:, edges[1]] - before[:, edges[0]]
    return by_row if traffic.workable is None else by_row * traffic.workable


@RoutingKernel
def cut_off(stream: Stream, closings: Float1, upcoming: Long1, hang_up: Float1) -> None:
    for call in range(len(hang_up)):
        arrival, queue = stream.arrival[call], stream.queue[call]
        while closings[upcoming[queue]] < arrival:
            upcoming[queue] += 1
        hang_up[call] = min(arrival + stream.patience[call], closings[upcoming[queue]])


@RoutingKernel
def count_fates(
    stream: Stream, hang_up: Float1, ready: Float1, within: Float1, short: Float1, fates: _Float3
) -> None:
    """`fates` is [queue, row, field of Fates]."""
    for row in range(fates.shape[1]):
        for call in range(stream.first[row], stream.first[row + 1]):
            arrival, queue = stream.arrival[call], stream.queue[call]
            wait, stayed = ready[call] - arrival, hang_up[call] - arrival
            fates[queue, row, 0] += 1
            fates[queue, row, 1] += wait <= within[queue]
            if ready[call] <= hang_up[call]:
                fates[queue, row, 2] += 1
                fates[queue, row, 3] += wait <= within[queue]
                fates[queue, row, 4] += wait
            else:
                fates[queue, row, 5] += stayed <= within[queue]
                fates[queue, row, 6] += stayed <= short[queue]
