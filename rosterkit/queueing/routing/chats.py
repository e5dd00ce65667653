"""Routes chats and calls together, by running a clock from one event to the next.

When a chat ends depends on those that come after it, so `calls` cannot settle it on arrival.
Queues whose contacts go at the same speeds are one channel, and an agent holds contacts of one
channel at a time. Calls are the channel with room for one.
"""

from typing import NamedTuple

import numpy as np

from rosterkit.model.arrays import Floats
from rosterkit.native.kernels import Float1, Float2, Int1, Long1
from rosterkit.queueing.chat import speeds
from rosterkit.queueing.phones import NEVER
from rosterkit.queueing.routing.kernel import RoutingKernel
from rosterkit.queueing.routing.staff import Changes, Idle, Staff, add_idle, choose_leavers
from rosterkit.queueing.routing.traffic import Queue, Sample, Stream

_ABSENT = -1


class _Routes(NamedTuple):
    """A state is 0 for idle, or a channel and a number open. A group has a line for each."""

    speed: Float1
    held: Long1
    """Both by state."""
    opening: Long1
    """By queue: the state with one of its contacts open."""
    first: Long1
    """By queue, and one more: where its part of `lines` and `tiers` begins."""
    lines: Long1
    tiers: Long1
    """A contact goes to whoever has stood longest in a line of the lowest tier."""


class _Agents(NamedTuple):
    """By seat. All of an agent's chats go at one speed, so one measure of progress serves."""

    group: Long1
    state: Long1
    since: Float1
    progress: Float1
    ends: Float2
    """The progress at which each open contact ends, the soonest last."""
    ends_at: Float1
    soonest: Long1
    """A tournament over `ends_at`, whose winner is at 1."""
    ahead: Long1
    behind: Long1
    """The lines, as rings. Their heads come after the seats."""
    free_at: Float1
    seats: Int1


class _Waiting(NamedTuple):
    """Those who have hung up stay in their queues, to learn when their turn would have come."""

    head: Long1
    tail: Long1
    after: Int1
    hang_up: Float1
    ready: Float1


def answer_chats(
    sample: Sample, staff: Staff, changes: Changes, hang_up: Floats, idle: Idle
) -> Floats:
    """As `answer_calls`. A chat's handle time is its length at full concurrency."""
    queues = list(sample.traffic.queues)
    seats = 1 << int(changes.seats[-1]).bit_length()
    routes, groups = _routes(queues, staff, seats), np.arange(len(staff.skills))
    soonest = np.tile(np.arange(seats), 2)
    for node in range(seats - 1, 0, -1):
        soonest[node] = soonest[2 * node]
    ring = np.arange(seats + len(groups) * len(routes.held))
    agents = _Agents(
        group=groups.repeat(np.diff(changes.seats)),
        state=np.full(seats, _ABSENT),
        since=np.zeros(seats),
        progress=np.zeros(seats),
        ends=np.zeros((seats, routes.held.max())),
        ends_at=np.full(seats, NEVER),
        soonest=soonest,
        ahead=ring,
        behind=ring.copy(),
        free_at=np.zeros(seats),
        seats=np.zeros(seats, np.int32),
    )
    head, tail = np.full((2, len(queues)), -1)
    after, ready = np.empty(len(hang_up), np.int32), np.full(len(hang_up), NEVER)
    waiting = _Waiting(head, tail, after, hang_up, ready)
    by_time = changes.time.argsort(kind="stable")
    owners = groups.repeat(np.diff(changes.first))
    route_chats(sample.stream, changes, by_time, owners, routes, agents, waiting, idle)
    return ready


def _routes(queues: list[Queue], staff: Staff, seats: int) -> _Routes:
    """Chats are spread over those who do nothing else, and packed onto those who also take calls.

    Spread, a few chats would keep all of those from the phones.
    """
    channels = [tuple(speeds(queue.goal).tolist()) for queue in queues]
    speed, held, opening = [0.0], [0], {}
    for channel in dict.fromkeys(channels):
        opening[channel] = len(held)
        speed += channel
        held += range(1, len(channel) + 1)
    choices: list[list[tuple[int, int]]] = [[] for _ in queues]
    most = max(held)
    for group, (skills, rank) in enumerate(zip(staff.skills, staff.order, strict=True)):
        packs = len({channels[queue] for queue in skills if queues[queue].is_live}) > 1
        for queue in skills:
            room = len(channels[queue])
            for count in range(room):
                state = count and opening[channels[queue]] + count - 1
                turn = 2 * most - count if packs and room > 1 else count
                choices[queue].append((3 * most * rank + turn, seats + group * len(held) + state))
    tiers, lines = np.array([c for each in choices for c in sorted(each)]).reshape(-1, 2).T
    whole = (held, [opening[c] for c in channels], np.cumsum([0, *map(len, choices)]), lines, tiers)
    return _Routes(np.array(speed), *(np.array(column, np.int64) for column in whole))


def _enter(routes: _Routes, agents: _Agents, seat: int, state: int, now: float) -> None:
    """Move an agent to the back of the line for this state, and work out their next ending."""
    ahead, behind, ends_at, soonest = agents.ahead, agents.behind, agents.ends_at, agents.soonest
    if agents.state[seat] != _ABSENT:
        behind[ahead[seat]], ahead[behind[seat]] = behind[seat], ahead[seat]
    if state != _ABSENT:
        line = len(ends_at) + agents.group[seat] * len(routes.held) + state
        ahead[seat], behind[seat] = ahead[line], line
        behind[ahead[line]] = seat
        ahead[line] = seat
    agents.state[seat], agents.since[seat], time = state, now, NEVER
    if state > 0:
        left = agents.ends[seat, routes.held[state] - 1] - agents.progress[seat]
        time = now + max(left, 0.0) / routes.speed[state]
    ends_at[seat] = time
    node, winner = len(ends_at) + seat, seat
    while node > 1:
        rival = soonest[node ^ 1]
        winner = rival if ends_at[rival] < time else winner
        time = min(time, ends_at[rival])
        node >>= 1
        soonest[node] = winner


def _agent_for(routes: _Routes, agents: _Agents, queue: int) -> int:
    best, tier = _ABSENT, 0
    for n in range(routes.first[queue], routes.first[queue + 1]):
        if best != _ABSENT and routes.tiers[n] > tier:
            break
        seat = agents.behind[routes.lines[n]]
        if seat != routes.lines[n] and (best == _ABSENT or agents.since[seat] < agents.since[best]):
            best, tier = seat, routes.tiers[n]
    return best


def _begin(
    stream: Stream, routes: _Routes, agents: _Agents, idle: Idle, call: int, seat: int, now: float
) -> None:
    state = agents.state[seat]
    if state:
        agents.progress[seat] += (now - agents.since[seat]) * routes.speed[state]
    else:
        agents.progress[seat] = 0.0
        add_idle(idle, agents.group[seat], agents.since[seat], now)
    end, place = agents.progress[seat] + stream.handle[call], routes.held[state]
    while place and agents.ends[seat, place - 1] < end:
        agents.ends[seat, place] = agents.ends[seat, place - 1]
        place -= 1
    agents.ends[seat, place] = end
    _enter(routes, agents, seat, state + 1 if state else routes.opening[stream.queue[call]], now)


def _dispatch(
    stream: Stream, routes: _Routes, agents: _Agents, waiting: _Waiting, idle: Idle, now: float
) -> None:
    """Give out the waiting contacts that someone can take, the longest waiting first."""
    while True:
        call, seat = len(waiting.ready), _ABSENT
        for queue in range(len(waiting.head)):
            if 0 <= waiting.head[queue] < call:
                found = _agent_for(routes, agents, queue)
                if found != _ABSENT:
                    call, seat = waiting.head[queue], found
        if seat == _ABSENT:
            return
        waiting.head[stream.queue[call]], waiting.ready[call] = waiting.after[call], now
        if now <= waiting.hang_up[call]:
            _begin(stream, routes, agents, idle, call, seat, now)


def _change_seats(
    changes: Changes, routes: _Routes, agents: _Agents, idle: Idle, group: int, change: int
) -> None:
    """Leavers finish what they hold, which delays nobody else."""
    now, present, joining = changes.time[change], 0, changes.joining[change]
    if changes.leaving[change]:
        for seat in range(changes.seats[group], changes.seats[group + 1]):
            if agents.state[seat] != _ABSENT:
                busy = agents.state[seat] > 0
                agents.free_at[seat] = agents.ends_at[seat] if busy else agents.since[seat]
                agents.seats[present] = seat
                present += 1
        choose_leavers(changes, group, change, agents.free_at, agents.seats, present)
    for n in range(changes.leaving[change]):
        add_idle(idle, group, agents.free_at[agents.seats[n]], now)
        _enter(routes, agents, agents.seats[n], _ABSENT, now)
    for seat in range(changes.seats[group], changes.seats[group + 1]):
        if joining and agents.state[seat] == _ABSENT:
            _enter(routes, agents, seat, 0, now)
            joining -= 1


@RoutingKernel
def route_chats(
    stream: Stream,
    changes: Changes,
    by_time: Long1,
    owners: Long1,
    routes: _Routes,
    agents: _Agents,
    waiting: _Waiting,
    idle: Idle,
) -> None:
    call, made = 0, 0
    while made < len(by_time):
        seat, now = agents.soonest[1], changes.time[by_time[made]]
        arrival = stream.arrival[call] if call < len(stream.arrival) else NEVER
        if arrival < min(now, agents.ends_at[seat]):
            now, queue = arrival, stream.queue[call]
            if waiting.head[queue] < 0:
                waiting.head[queue] = call
            else:
                waiting.after[waiting.tail[queue]] = call
            waiting.tail[queue], waiting.after[call] = call, -1
            call += 1
        elif agents.ends_at[seat] < now:
            now, state = agents.ends_at[seat], agents.state[seat]
            agents.progress[seat] = agents.ends[seat, routes.held[state] - 1]
            _enter(routes, agents, seat, state - 1 if routes.held[state] > 1 else 0, now)
        else:
            while made < len(by_time) and changes.time[by_time[made]] == now:
                _change_seats(changes, routes, agents, idle, owners[by_time[made]], by_time[made])
                made += 1
        _dispatch(stream, routes, agents, waiting, idle, now)
