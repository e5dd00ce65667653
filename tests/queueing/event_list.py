"""Shared routing as the manual words it, one event at a time and with no thought for speed."""

from dataclasses import dataclass, field
from math import inf

import numpy as np

from rosterkit.queueing.routing.staff import _DRAWS, _STRIDE


@dataclass(eq=False)
class Agent:
    group: int
    since: float
    lengths: tuple = ()
    left: list = field(default_factory=list)
    """Of each contact held, in seconds at full concurrency."""

    @property
    def speed(self):
        return self.lengths[-1] / self.lengths[len(self.left) - 1]

    def ends_in(self):
        return min(self.left) / self.speed if self.left else inf


def play(sample, staff):
    """When each call was answered, or NaN; and the idle seconds as [group, row]."""
    traffic, calls, changes = sample.traffic, sample.stream, staff.changes(sample.staff_seed)
    lengths = [q.goal.chat_lengths or (1.0,) * q.goal.concurrency for q in traffic.queues]
    owners = np.repeat(range(len(staff.skills)), np.diff(changes.first))
    events = [(time, 0, n) for n, time in enumerate(changes.time)]
    events = sorted(events + [(time, 1, n) for n, time in enumerate(calls.arrival)])
    answered = np.full(len(calls.arrival), np.nan)
    idle = np.zeros((len(staff.skills), len(traffic.starts)))
    begins, ends = 60.0 * traffic.starts, 60.0 * (traffic.starts + traffic.interval)
    agents, waiting, now = [], [], 0.0

    def hangs_up(call):
        queue, minute = calls.queue[call], int(calls.arrival[call] // 60)
        manned = sum(staff.heads[g] for g, skills in enumerate(staff.skills) if queue in skills)
        busy = traffic.starts[traffic.expected[queue] > 0]
        while np.any(np.atleast_1d(manned)[minute : minute + 1]) or any(
            start <= minute < start + traffic.interval for start in busy
        ):
            minute += 1
        return min(60 * minute, calls.arrival[call] + calls.patience[call])

    def can_take(agent, queue):
        has_room = agent.lengths == lengths[queue] and len(agent.left) < len(agent.lengths)
        return queue in staff.skills[agent.group] and (has_room or not agent.left)

    def preference(agent, queue):
        skills = staff.skills[agent.group]
        kinds = {lengths[each] for each in skills if traffic.queues[each].is_live}
        packs = len(kinds) > 1 and len(lengths[queue]) > 1
        held = -len(agent.left) if packs else len(agent.left)
        return len(skills), packs, held, agent.since, agent.group

    while events:
        ending = min(agents, key=Agent.ends_in, default=None)
        time = min(events[0][0], now + ending.ends_in() if ending else inf)
        for agent in agents:
            if agent.left:
                agent.left = [left - (time - now) * agent.speed for left in agent.left]
            else:
                idle[agent.group] += np.clip(time, begins, ends) - np.clip(now, begins, ends)
        now = time
        if now < events[0][0]:
            ending.left.remove(min(ending.left))
            ending.since = now
        while events and events[0][0] == now:
            _, is_call, n = events.pop(0)
            if is_call:
                waiting.append((n, hangs_up(n)))
                continue
            present = [agent for agent in agents if agent.group == owners[n]]
            present.sort(key=lambda agent: now + agent.ends_in() if agent.left else agent.since)
            for k in range(changes.leaving[n]):
                draw = changes.draws[owners[n], (int(now / 60) * _STRIDE + k) % _DRAWS]
                other = k + int(draw * (len(present) - k))
                present[k], present[other] = present[other], present[k]
                agents.remove(present[k])
            agents += [Agent(owners[n], now) for _ in range(changes.joining[n])]
        waiting = [(call, gone) for call, gone in waiting if now <= gone]
        for call, gone in list(waiting):
            queue = calls.queue[call]
            if able := [agent for agent in agents if can_take(agent, queue)]:
                _, agent = min(((preference(a, queue), a) for a in able), key=lambda pair: pair[0])
                agent.left.append(calls.handle[call])
                agent.lengths, agent.since, answered[call] = lengths[queue], now, now
                waiting.remove((call, gone))
    return answered, idle
