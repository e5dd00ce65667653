"""The paper's ILP1: a binary for each agent, day and shift.

It is slow, and is kept as a cross-check and a baseline. So it states the rules afresh, as
inequalities, and takes nothing from the graph of schedules or the bounds.
"""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from rosterkit.model.arrays import Floats, Ints
from rosterkit.model.errors import InputError
from rosterkit.model.plan import Plan
from rosterkit.model.roster import OFF
from rosterkit.solve.backends.program import Builder, Program
from rosterkit.solve.problem.draft import NEW, Draft, idle_draft
from rosterkit.solve.problem.problem import Problem
from rosterkit.solve.queues.building import claim_options
from rosterkit.solve.rules.book import Rulebook
from rosterkit.solve.rules.weekends import weekend_limit
from rosterkit.solve.schedules.cover_model import CoverModel, add_cover, add_need

_MAX_BINARIES = 3_000_000


@dataclass(frozen=True, eq=False)
class AgentModel:
    program: Program
    on_shift: Ints
    """The variables by [agent, day, shift]."""
    cover: CoverModel

    def draft(self, x: Floats) -> Draft:
        """Of the agents who work."""
        chosen = x[self.on_shift] > 0.5
        chosen = chosen[chosen.any(axis=(1, 2))]
        draft = idle_draft(self.cover.problem, np.full(len(chosen), NEW))
        draft.choice[:] = np.where(chosen.any(axis=2), chosen.argmax(axis=2), OFF)
        self.cover.place_breaks(draft, x)
        return draft


def beyond_ilp1(plan: Plan) -> list[str]:
    """The options in force that it does not know."""
    known = ("min-rest", "max-consecutive", "max-hours")
    limits = [text for option, text in plan.rules.limits.items() if option not in known]
    previous = bool(plan.previous and plan.previous.agents)
    return (
        ["--previous"] * previous
        + ["--contracts"] * bool(plan.contracts)
        + limits
        + claim_options(plan)
    )


def agent_model(problem: Problem, agents: int) -> AgentModel:
    """With so many agents to choose from."""
    rules, days, shifts = problem.rules, problem.days, problem.shifts
    if agents * len(days) * len(shifts) > _MAX_BINARIES:
        raise InputError(f"{agents:,} agents are too many for --model ilp1: use --model count")
    book = Rulebook(rules, shifts, days)
    starts, ends, paid = np.stack([book.times(day)[:, : len(shifts)] for day in days], axis=1)
    builder = Builder()

    def binaries(*shape: int, cost: float = 0.0) -> Ints:
        return builder.variables(int(np.prod(shape)), cost, upper=1).reshape(shape)

    def each_agent(lower: float = -np.inf, upper: float = np.inf) -> Ints:
        return builder.rows(agents, lower, upper)[:, None]

    used = binaries(agents, 1, cost=1)
    x = binaries(agents, len(days), len(shifts))
    works = binaries(agents, len(days))

    def at_most(columns: Ints, limit: int, weights: Ints | int = 1) -> None:
        rows = each_agent(upper=0)
        builder.add(rows, columns, weights)
        builder.add(rows, used, -limit)

    cover = add_cover(builder, problem, add_need(builder, problem.need, problem.need > 0), agents)
    builder.add(cover.working[cover.days], x[:, cover.days])
    for n, day in enumerate(days):
        rows = each_agent(0, 0)
        builder.add(rows, x[:, n])
        builder.add(rows, works[:, [n]], -1)
        at_most(works[:, [n]], int(not day.closed))
        if day.whole and not day.starts_weekend:  # S3
            builder.add(each_agent(0, 0), works[:, [n - 1, n]], [1, -1])

    for week in problem.weeks:
        at_most(works[:, week], rules.max_days)  # S1
        if rules.max_week_minutes:
            minutes = paid[week].ravel()
            at_most(x[:, week].reshape(agents, len(minutes)), rules.max_week_minutes, minutes)
        shift_of_week = binaries(agents, len(problem.shifts))
        at_most(shift_of_week, 1)
        for n in (n for n in week if days[n].same_shift):  # S4
            rows = builder.rows(shift_of_week.size, upper=0).reshape(shift_of_week.shape)
            builder.add(rows, x[:, n])
            builder.add(rows, shift_of_week, -1)

    if limit := weekend_limit(rules):  # S2
        most, window = limit
        on_weekend = binaries(agents, len(problem.weekends))
        for w, weekend in enumerate(problem.weekends):
            at_most(on_weekend[:, max(w + 1 - window, 0) : w + 1], most)
            for n in weekend:
                builder.add(each_agent(upper=0), np.c_[works[:, n], on_weekend[:, w]], [1, -1])

    if run := rules.max_consecutive:
        for n in range(len(days) - run):
            at_most(works[:, n : n + run + 1], run)

    midnight = np.cumsum([0, *(day.length for day in days)])
    for n, later in combinations(range(len(days)), 2):
        for end in np.unique(ends[n]) if later - n < 10 else ():
            rest = midnight[later] + starts[later] - midnight[n] - end
            if (too_soon := rest < (rules.min_rest_minutes or 0)).any():
                at_most(np.hstack([x[:, n, ends[n] >= end], x[:, later, too_soon]]), 1)
    return AgentModel(builder.build(), x, cover)
