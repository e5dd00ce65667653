"""One queue of chats, served in order by agents who each hold several. Times are seconds."""

from collections import OrderedDict
from collections.abc import Iterable
from heapq import heappop, heappush
from itertools import count
from math import inf

import numpy as np

from rosterkit.model.arrays import Floats
from rosterkit.queueing.phones import NEVER, StaffChange


class _Agent:
    """All of an agent's chats go at one speed, so one measure of progress serves for them all."""

    __slots__ = ("ends", "progress", "since", "ticket")

    def __init__(self) -> None:
        self.ends: list[float] = []
        """A heap of the progress at which each open chat ends."""
        self.progress = self.since = 0.0
        self.ticket = -1
        """Marks the one entry among the desk's endings that still holds for this agent."""


class ChatDesk:
    """A chat goes to the agent with the fewest open, and stays with that agent.

    No chat overtakes another, so each is settled in turn by running the clock on until a slot is
    free, and no queue is kept in memory.
    """

    def __init__(
        self, changes: Iterable[StaffChange], speeds: Floats, random: np.random.Generator
    ) -> None:
        self._changes = iter(changes)
        self._next = next(self._changes, (inf, 0, 0))
        self._random = random
        self._speeds: list[float] = [0.0, *speeds.tolist()]
        self._holding: list[OrderedDict[_Agent, None]] = [OrderedDict() for _ in self._speeds]
        """The agents on duty by their number of open chats, longest at that number first."""
        self._endings = [(inf, -1, _Agent())]
        """A heap of when each agent's next chat ends, with a ticket and the agent."""
        self._tickets = count()
        self._now = 0.0

    def play(self, arrivals: Floats, deadlines: Floats, handle_times: Floats) -> Floats:
        """As `Phones.play`. A handle time is the chat's length at full concurrency."""
        endings, with_room, now = self._endings, self._holding[:-1], self._now
        ready: list[float] = []
        for arrival, deadline, handle_time in zip(
            arrivals.tolist(), deadlines.tolist(), handle_times.tolist(), strict=True
        ):
            if now < arrival:
                now = arrival
            while True:
                ending, change = endings[0][0], self._next[0]
                event = ending if ending < change else change
                if event > now:
                    if any(with_room):
                        break
                    now = min(event, NEVER)
                    if now == NEVER:
                        break
                if ending < change:
                    self._end_chat()
                else:
                    self._change_staff()
            if now <= deadline:
                self._start_chat(now, handle_time)
            ready.append(now)
        self._now = now
        return np.array(ready)

    def _start_chat(self, time: float, handle_time: float) -> None:
        agent, _ = next(filter(None, self._holding)).popitem(last=False)
        agent.progress += (time - agent.since) * self._speeds[len(agent.ends)]
        heappush(agent.ends, agent.progress + handle_time)
        self._carry_on(agent, time)

    def _end_chat(self) -> None:
        time, ticket, agent = heappop(self._endings)
        if ticket == agent.ticket:
            del self._holding[len(agent.ends)][agent]
            agent.progress = heappop(agent.ends)
            self._carry_on(agent, time)

    def _carry_on(self, agent: _Agent, time: float) -> None:
        """File the agent under a new number of chats, and work out when the next will end."""
        held = len(agent.ends)
        self._holding[held][agent] = None
        agent.since, agent.ticket = time, next(self._tickets)
        if held:
            ending = time + (agent.ends[0] - agent.progress) / self._speeds[held]
            heappush(self._endings, (ending, agent.ticket, agent))

    def _change_staff(self) -> None:
        """Leavers are drawn at random. They finish their chats, which delays nobody else's."""
        _, leaving, joining = self._next
        if leaving:
            present = [agent for agents in self._holding for agent in agents]
            for index in self._random.permutation(len(present))[:leaving].tolist():
                agent = present[index]
                del self._holding[len(agent.ends)][agent]
                agent.ticket = -1
        self._holding[0].update((_Agent(), None) for _ in range(joining))
        self._next = next(self._changes, (inf, 0, 0))
