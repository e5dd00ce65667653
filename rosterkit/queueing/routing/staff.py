"""Groups of agents with the same skills: when they come and go, and how long they are idle."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rosterkit.model.arrays import Bools, Ints
from rosterkit.model.clock import DAY
from rosterkit.native.kernels import Float1, Float2, Int1, Long1
from rosterkit.queueing.centre import turnover

_DRAWS = 4099
_STRIDE = 61
"""A group's leavers take their draws from a ring, this far on for each minute."""


class Changes(NamedTuple):
    """Of the staff, group by group and in order of time. Each group ends with nobody."""

    first: Long1
    """By group, and one more: its first change."""
    time: Float1
    leaving: Long1
    joining: Long1
    seats: Long1
    """By group, and one more: where its agents begin, in arrays with room for the most of each."""
    draws: Float2
    """[group, n]: from 0 to 1, for choosing who leaves."""


class Idle(NamedTuple):
    """Each group's idle time by steps of the clock. With no steps, it is not kept."""

    step: float
    seconds: Float2
    """[group, step]: from each moment at which idleness begins or ends to the end of its step."""
    agents: Float2
    """[group, step]: how many more are idle from that step on."""


@dataclass(frozen=True, eq=False)
class Staff:
    """`heads[group, step]` are on the phones, before shrinkage, in steps from the origin.

    A group's luck depends on its skills and the time alone, so it is the same in every staff.
    """

    skills: Sequence[Sequence[int]]
    """By group: its queues, by their places in the traffic."""
    heads: Ints
    joining: Ints | None = None
    """Like `heads`: those who come on, if some replace others. By default, just the rise."""
    step: int = 1
    """Minutes."""
    shrinkage: float = 0.0
    ranks: Sequence[int] | None = None
    """By group: a call goes to an idle agent of the lowest. By default, its number of skills."""
    idle_first: bool = False
    """Whether leavers are the idle and then the first to finish, instead of anyone."""

    def __post_init__(self) -> None:
        """Compiled code checks no index."""
        joining = self.heads if self.joining is None else self.joining
        assert self.heads.ndim == 2 and joining.shape == self.heads.shape
        assert len(self.skills) == len(self.heads) == len(self.order) > 0
        assert self.heads.min() >= 0 and joining.min() >= 0

    @property
    def order(self) -> Sequence[int]:
        return [len(skills) for skills in self.skills] if self.ranks is None else self.ranks

    def serving(self, queues: int) -> Bools:
        """[queue, group]: who has which skill."""
        serves = np.zeros((queues, len(self.skills)), dtype=np.bool_)
        for group, skills in enumerate(self.skills):
            serves[list(skills), group] = True
        return serves

    def changes(self, seed: int) -> Changes:
        """Where shrinkage leaves part of an agent, a draw for the group and the day settles it."""
        groups, minutes, heads, joining = self._rostered
        days = self.heads.shape[1] * self.step // DAY + 1
        keys = (sum(1 << int(queue) for queue in skills) for skills in self.skills)
        draws = np.array([np.random.default_rng([seed, k]).random(_DRAWS + days) for k in keys])
        daily = draws[groups, _DRAWS + minutes // DAY]
        leaving, joining = turnover(heads, joining, daily, self.shrinkage)
        return Changes(
            first=np.searchsorted(groups, np.arange(len(self.skills) + 1)).astype(np.int64),
            time=60.0 * minutes,
            leaving=leaving,
            joining=joining,
            seats=np.r_[0, self.heads.max(axis=1).cumsum()].astype(np.int64),
            draws=draws[:, :_DRAWS] * (not self.idle_first),
        )

    @cached_property
    def _rostered(self) -> tuple[Ints, Ints, Ints, Ints]:
        """The group and the minute of each change, the heads after it, and those who join."""
        heads = np.pad(self.heads, ((0, 0), (0, 1)))
        joining = 0 * heads if self.joining is None else np.pad(self.joining, ((0, 0), (0, 1)))
        at = np.flatnonzero((np.diff(heads.ravel(), prepend=0) != 0) | (joining.ravel() > 0))
        groups, steps = np.divmod(at, heads.shape[1])
        return groups, steps * self.step, heads.ravel()[at], joining.ravel()[at]


def choose_leavers(
    changes: Changes, group: int, change: int, free_at: Float1, seats: Int1, present: int
) -> None:
    """Move the leavers to the front of `seats`, which begins with those of the agents present.

    They are drawn by their order of coming free, so that nearly the same staff loses nearly the
    same agents.
    """
    gap = present
    while gap > 1:  # Shell's sort, as numpy's would allocate
        gap = max(1, gap * 4 // 9)
        for end in range(gap, present):
            seat, place = seats[end], end
            while place >= gap and free_at[seats[place - gap]] > free_at[seat]:
                seats[place] = seats[place - gap]
                place -= gap
            seats[place] = seat
    ring = int(changes.time[change] / 60) * _STRIDE
    for n in range(changes.leaving[change]):
        other = n + int(changes.draws[group, (ring + n) % _DRAWS] * (present - n))
        seats[n], seats[other] = seats[other], seats[n]


def add_idle(idle: Idle, group: int, since: float, until: float) -> None:
    if idle.seconds.shape[1] and since < until:
        first, last = int(since / idle.step), int(until / idle.step)
        idle.seconds[group, first] += (first + 1) * idle.step - since
        idle.seconds[group, last] -= (last + 1) * idle.step - until
        idle.agents[group, first + 1] += 1
        idle.agents[group, last + 1] -= 1
