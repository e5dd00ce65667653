"""The paper's ILP1: a binary for each agent, day and duty.

It is slow, and is kept as a cross-check and a baseline. So it states the rules afresh, as
inequalities, and takes nothing from the automaton or the bounds.
"""

from dataclasses import dataclass

import numpy as np

from rosterkit.model.arrays import Floats, Ints
from rosterkit.model.clock import DAY
from rosterkit.model.errors import InputError
from rosterkit.model.roster import OFF
from rosterkit.solve.problem import Problem
from rosterkit.solve.program import Builder, Program

_MAX_ENTRIES = 30_000_000


@dataclass(frozen=True, eq=False)
class AgentModel:
    program: Program
    on_duty: Ints
    """The variables by [agent, day, duty]."""

    def grid(self, x: Floats) -> Ints:
        """Of the agents who work."""
        chosen = x[self.on_duty] > 0.5
        grid = np.where(chosen.any(axis=2), chosen.argmax(axis=2), OFF).astype(np.int32)
        return np.asarray(grid[(grid != OFF).any(axis=1)])


def agent_model(problem: Problem, agents: int) -> AgentModel:
    """With so many agents to choose from."""
    rules, days, duties = problem.rules, problem.days, problem.duties
    if problem.names or rules.weekly_rest_minutes:
        raise InputError(
            "--model ilp1 knows neither --previous nor --weekly-rest: use --model count"
        )
    if agents * len(days) * problem.cover.works.sum() > _MAX_ENTRIES:
        raise InputError(f"{agents:,} agents are too many for --model ilp1: use --model count")
    builder = Builder()

    def binaries(*shape: int, cost: float = 0.0) -> Ints:
        return builder.variables(int(np.prod(shape)), cost, upper=1).reshape(shape)

    def each_agent(lower: float = -np.inf, upper: float = np.inf) -> Ints:
        return builder.rows(agents, lower, upper)[:, None]

    used = binaries(agents, 1, cost=1)
    x = binaries(agents, len(days), len(duties))
    works = binaries(agents, len(days))

    def at_most(columns: Ints, limit: int, weights: Ints | int = 1) -> None:
        rows = each_agent(upper=0)
        builder.add(rows, columns, weights)
        builder.add(rows, used, -limit)

    _cover(builder, problem, x)
    for n, day in enumerate(days):
        rows = each_agent(0, 0)
        builder.add(rows, x[:, n])
        builder.add(rows, works[:, [n]], -1)
        at_most(works[:, [n]], int(problem.workable[n]))
        if day.whole and not day.starts_weekend:  # S3
            builder.add(each_agent(0, 0), works[:, [n - 1, n]], [1, -1])

    paid = np.array([duty.working_minutes for duty in duties])
    for week in problem.weeks:
        at_most(works[:, week], rules.max_days)  # S1
        if rules.max_week_minutes:
            minutes = np.tile(paid, len(week))
            at_most(x[:, week].reshape(agents, len(minutes)), rules.max_week_minutes, minutes)
        shift_of_week = binaries(agents, len(problem.shifts))
        at_most(shift_of_week, 1)
        for n in (n for n in week if days[n].same_shift):  # S4
            rows = builder.rows(shift_of_week.size, upper=0).reshape(shift_of_week.shape)
            builder.add(rows[:, problem.shift_of[:-1]], x[:, n])
            builder.add(rows, shift_of_week, -1)

    if problem.book.weekend_limit:  # S2
        most, window = problem.book.weekend_limit
        on_weekend = binaries(agents, len(problem.weekends))
        for w, weekend in enumerate(problem.weekends):
            at_most(on_weekend[:, max(w + 1 - window, 0) : w + 1], most)
            for n in weekend:
                builder.add(each_agent(upper=0), np.c_[works[:, n], on_weekend[:, w]], [1, -1])

    if run := rules.max_consecutive:
        for n in range(len(days) - run):
            at_most(works[:, n : n + run + 1], run)

    starts, ends = np.array([(duty.start, duty.end) for duty in duties]).T
    for end in np.unique(ends):
        for later in range(1, len(days)):
            too_soon = later * DAY + starts - end < (rules.min_rest_minutes or 0)
            for n in range(len(days) - later) if too_soon.any() else ():
                at_most(np.hstack([x[:, n, ends >= end], x[:, n + later, too_soon]]), 1)
    return AgentModel(builder.build(), x)


def _cover(builder: Builder, problem: Problem, x: Ints) -> None:
    cover = problem.cover
    for day, slot in np.argwhere(cover.need > 0):
        row = builder.rows(1, lower=cover.need[day, slot])
        for back in (0, 1):
            if 0 <= day - back < len(problem.days):
                builder.add(row, x[:, day - back, cover.works[:, slot + back * cover.slots]])
