"""One queue, served in order of arrival by a staff that changes. Times are seconds."""

from collections.abc import Iterable
from heapq import heapify, heapreplace
from math import inf

import numpy as np

from rosterkit.model.arrays import Floats

NEVER = 1e18
"""When a call is reached if nobody is to come on duty again."""

StaffChange = tuple[float, int, int]
"""A time, the agents who leave the phones then, and those who join them."""


class Phones:
    """Calls are answered in order, so each one's fate follows from when the agents come free.

    That needs no list of events and no queue in memory: one heap operation a call.
    """

    def __init__(self, changes: Iterable[StaffChange], random: np.random.Generator) -> None:
        self._changes = iter(changes)
        self._next = next(self._changes, (inf, 0, 0))
        self._random = random
        self._free_at = [NEVER]

    def play(self, arrivals: Floats, deadlines: Floats, handle_times: Floats) -> Floats:
        """When an agent is ready for each call. It is answered if that is by its deadline.

        Arrivals are in order, and carry on from those played before.
        """
        free_at, change_at = self._free_at, self._next[0]
        ready: list[float] = []
        for arrival, deadline, handle_time in zip(
            arrivals.tolist(), deadlines.tolist(), handle_times.tolist(), strict=True
        ):
            start = free_at[0]
            if start < arrival:
                start = arrival
            while start >= change_at:
                change_at = self._change_staff()
                start = max(free_at[0], arrival)
            if start <= deadline:
                heapreplace(free_at, start + handle_time)
            ready.append(start)
        return np.array(ready)

    def _change_staff(self) -> float:
        """Make the next change, and give the time of the one after.

        Whose shift ends has nothing to do with who is busy, so the leavers are drawn at random.
        The calls that they are on have been counted as answered: they finish them first.
        """
        time, leaving, joining = self._next
        free_at = self._free_at
        if leaving:
            free_at.remove(NEVER)
            self._random.shuffle(free_at)
            free_at[:leaving] = [NEVER]
        free_at += [time] * joining
        heapify(free_at)
        self._next = next(self._changes, (inf, 0, 0))
        return self._next[0]
