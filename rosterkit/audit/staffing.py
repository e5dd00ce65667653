"""Who is on the phones with which skills, in stretches of time in which nothing changes."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rosterkit.audit.cover import stints
from rosterkit.audit.coverage import Cover, covering
from rosterkit.model.arrays import Bools, Floats, Ints
from rosterkit.model.demand import Demand
from rosterkit.model.plan import Plan
from rosterkit.model.roster import Duty, Roster
from rosterkit.model.shifts import Span


class Stints(NamedTuple):
    """Unbroken times on the phones, from a stretch up to another, by agent and then by time."""

    agent: Ints
    first: Ints
    stop: Ints


@dataclass(frozen=True, eq=False)
class Staffing:
    """The stretches fill the period's rows of demand. A group is the agents with alike skills."""

    cover: Cover
    agents: tuple[str, ...]
    group: Ints
    """By agent."""
    skills: Bools
    """Groups by queues."""
    starts: Ints
    minutes: Ints
    row: Ints
    judged: Bools
    """These four are by stretch."""
    stints: Stints

    @cached_property
    def names(self) -> list[str]:
        return list(self.cover.demand.parts)

    @cached_property
    def queues(self) -> list[Demand]:
        return list(self.cover.demand.parts.values())

    @cached_property
    def heads(self) -> Ints:
        """Stretches by groups."""
        return self.tally(self.stints, self.group[self.stints.agent], len(self.skills))

    @cached_property
    def skilled(self) -> Ints:
        """Stretches by queues: the agents who have that skill."""
        return np.asarray(self.heads.astype(float) @ self.skills, dtype=np.int64)

    @cached_property
    def need(self) -> Ints:
        """Stretches by queues, and 0 where that is not judged."""
        return self.spread(np.column_stack([queue.required for queue in self.queues]))

    @cached_property
    def versatile(self) -> Bools:
        """By agent: whether there is any choice of queue for them."""
        return np.asarray(self.skills.sum(axis=1) > 1)[self.group]

    @cached_property
    def row_starts(self) -> Ints:
        """The first stretch of each row."""
        return np.searchsorted(self.starts, self.cover.demand.starts)

    def tally(self, stints: Stints, kind: Ints, kinds: int) -> Ints:
        """Stretches by kinds: how many of these stints are under way."""
        size = (len(self.starts) + 1) * kinds
        begun, ended = (np.bincount(at * kinds + kind, minlength=size) for at in stints[1:])
        return (begun - ended).reshape(-1, kinds).cumsum(axis=0)[:-1]

    def spread(self, by_row: Ints) -> Ints:
        """Rows by queues as stretches by queues, and 0 where that is not judged."""
        return by_row[self.row] * self.judged[:, None]

    def fewest(self, agents: Ints) -> Ints:
        """Stretches by queues as rows by queues, as `Cover.fewest` has it."""
        counts = self.judged | ~np.asarray(self.cover.judged.any(axis=1))[self.row]
        return np.minimum.reduceat(np.where(counts[:, None], agents, agents.max()), self.row_starts)

    def by_minute(self, values: Ints) -> Ints:
        """A figure for each stretch as rows by their minutes."""
        return np.repeat(values, self.minutes).reshape(self.cover.judged.shape)

    def agent_minutes(self, agents: Floats) -> Floats:
        """Those of each row, from the agents in each stretch."""
        return np.add.reduceat(agents * self.minutes, self.row_starts)


def staffing_of(
    plan: Plan, roster: Roster, cover: Cover, work: Callable[[Duty], list[Span]]
) -> Staffing:
    """Anyone who is not in the team has every skill."""
    whole, demand = covering(plan, roster), cover.demand
    able = {member.agent: member.serves(demand.parts) for member in plan.members}
    kinds = [able.get(agent, tuple(demand.parts)) for agent in whole.agents]
    number = {kind: n for n, kind in enumerate(dict.fromkeys(kinds or [()]))}
    skills = np.array([[name in kind for name in demand.parts] for kind in number])
    group = np.array([number[kind] for kind in kinds], dtype=np.int64)

    agent, begins, ends = stints(whole, work)
    handover = [plan.dates.start + cover.handover]
    edges = np.unique(
        np.concatenate([demand.starts, demand.starts + demand.interval, handover, begins, ends])
    )
    row = np.searchsorted(demand.starts, edges[:-1], side="right") - 1
    minute = edges[:-1] - demand.starts[row]
    inside = (row >= 0) & (minute < demand.interval)
    starts, row = edges[:-1][inside], row[inside]
    first, stop = np.searchsorted(starts, begins), np.searchsorted(starts, ends)
    useful = (first < stop) & np.asarray(skills.any(axis=1))[group[agent]]
    return Staffing(
        cover,
        whole.agents,
        group,
        skills,
        starts,
        np.diff(edges)[inside],
        row,
        cover.judged[row, minute[inside]],
        Stints(agent[useful], first[useful], stop[useful]),
    )
