"""The rules compiled into look-up tables, which hold every legal schedule and no other.

The days are cut into *stages*: a week's weekdays under S4, else single days. A *way* through a
stage is one shift on some of its days. States from which the future looks the same are merged into
one *standing*, and each stage has a table from standing and way to the next standing. The tables
come from trying `Rulebook.step` on everything, so nothing here or after knows any rule.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from rosterkit.model.arrays import Bools, Floats, Ints
from rosterkit.model.errors import InputError
from rosterkit.model.limits import MAX_RULE_CASES
from rosterkit.model.roster import OFF
from rosterkit.solve.budget import Budget
from rosterkit.solve.costs import SPLIT_DAYS_OFF, UNEVEN_WEEK, Terms
from rosterkit.solve.days import Day
from rosterkit.solve.grouping import group_by, group_rows
from rosterkit.solve.problem import Problem
from rosterkit.solve.state import State

DEAD = -1
"""In place of a standing: the rules are broken, or soon must be."""
REST = 0
"""The way through a stage with no work at all."""


@dataclass(frozen=True, eq=False)
class Stage:
    days: range
    choices: Ints
    """[way, day]. After REST come the patterns of each shift in turn, as binary numbers."""
    after: Ints
    """[standing, way]: the standing at the next stage, or DEAD."""
    cost: Floats
    """[standing, way], infinite where `after` is DEAD."""

    @cached_property
    def moves(self) -> tuple[Ints, Ints, Ints]:
        """The standing and the way of every legal move, and where each standing's moves start."""
        standing, way = np.nonzero(self.after != DEAD)
        return standing, way, np.searchsorted(standing, np.arange(len(self.after)))

    def way_of(self, choices: Ints) -> Ints:
        """From [agent, day]; DEAD for those who mix shifts."""
        shift = choices.max(axis=1)
        pattern = (choices != OFF) @ (1 << np.arange(len(self.days)))
        way = np.maximum(shift, 0) * ((1 << len(self.days)) - 1) + pattern
        return np.where((self.choices[way] == choices).all(axis=1), way, DEAD)

    def advance(self, standing: Ints, way: Ints) -> Ints:
        return np.where((standing == DEAD) | (way == DEAD), DEAD, self.after[standing, way])


@dataclass(frozen=True, eq=False)
class Automaton:
    stages: list[Stage]
    entry: Ints
    """The first standing of each of the states that it was built for, or DEAD."""
    lean: bool = False

    def stages_in(self, days: range) -> range:
        """The stages that hold any of these days."""
        stops = [stage.days.stop for stage in self.stages]
        first, last = np.searchsorted(stops, [days.start, days.stop - 1], side="right")
        return range(first, min(last + 1, len(stops)))

    def days_in(self, stages: range) -> range:
        return range(self.stages[stages.start].days.start, self.stages[stages.stop - 1].days.stop)

    def usable(self, entry: int) -> Bools:
        """[day, shift]: whether any legal schedule from this entry has it."""
        usable = []
        standings = self.entry[[entry]]
        for stage in self.stages:
            after = stage.after[standings]
            for choices in stage.choices[(after != DEAD).any(axis=0)].T:
                usable.append(np.isin(np.arange(stage.choices.max() + 1), choices))
            standings = np.unique(after[after != DEAD])
        return np.array(usable)

    def must_work(self) -> Bools:
        """By entry: whether S3 binds them to finish a weekend begun in the previous roster."""
        return np.asarray(self.stages[0].after[self.entry, REST] == DEAD)

    def limited(self, allowed: Sequence[Bools]) -> "Automaton":
        """With only the ways allowed in each stage."""
        stages = [
            replace(stage, after=np.where(ways, stage.after, DEAD))
            for stage, ways in zip(self.stages, allowed, strict=True)
        ]
        return _merged(stages, self.entry, self.lean)

    def part(self, stages: range, entry: Ints, priced: bool = True) -> "Automaton":
        """These stages alone, for agents who reach them in the standings `entry`.

        Unless `priced`, all that is legal is free, which lets more standings merge.
        """
        kept, entry = np.unique(entry, return_inverse=True)
        part = []
        for stage in self.stages[stages.start : stages.stop]:
            after = stage.after[kept]
            cost = stage.cost[kept] if priced else np.zeros(after.shape)
            kept = np.unique(after[after != DEAD])
            after = np.where(after == DEAD, DEAD, np.searchsorted(kept, after))
            part.append(replace(stage, after=after, cost=cost))
        return _merged(part, entry, self.lean)


def build_automaton(
    problem: Problem, terms: Terms, budget: Budget, state: State, kind: Ints | None = None
) -> Automaton:
    """For agents who start in these states. Without `kind`, all are of the first."""
    if kind is None:
        kind = np.zeros(state.agents, dtype=np.int64)
    first, entry = group_by([kind, *state])
    state, kind = state.take(first), kind[first]
    stages, cells = [], 0
    for days in _stage_days(problem.days):
        budget.check()
        cells += state.agents * len(problem.shifts) * ((1 << len(days)) - 1)
        if cells > MAX_RULE_CASES:
            raise InputError(
                "these rules and shifts allow too many different schedules to work through: "
                "take a shorter period and carry on with --previous, or fewer shifts, or a "
                "smaller N in --weekends-off K/N"
            )
        stage, state, kind = _explore(problem, terms, days, state, kind)
        stages.append(stage)
    return _merged(stages, entry, terms.lean)


def _stage_days(days: Sequence[Day]) -> list[range]:
    starts = [
        n
        for n, day in enumerate(days)
        if n == 0 or day.position == 0 or not (day.same_shift and days[n - 1].same_shift)
    ]
    return [range(a, b) for a, b in zip(starts, [*starts[1:], len(days)], strict=True)]


@lru_cache(maxsize=16)
def ways_through(shifts: int, length: int) -> tuple[Ints, Bools]:
    """The choices of each way, and whether it has several days off but no two together."""
    pattern = np.append(0, np.tile(np.arange(1, 1 << length), shifts))
    shift = np.append(0, np.repeat(np.arange(shifts), (1 << length) - 1))
    works = (pattern[:, None] >> np.arange(length)) & 1 > 0
    split = ((~works).sum(axis=1) >= 2) & (works[:, 1:] | works[:, :-1]).all(axis=1)
    return np.where(works, shift[:, None], OFF).astype(np.int32), split


def _explore(
    problem: Problem, terms: Terms, days: range, state: State, kind: Ints
) -> tuple[Stage, State, Ints]:
    """Try every way from every state. Returns the states reached, and their kinds."""
    choices, split = ways_through(len(problem.shifts), len(days))
    kinds, own = np.unique(kind, return_inverse=True)
    cost = np.where(split, UNEVEN_WEEK if terms.lean else SPLIT_DAYS_OFF, 0.0)
    for day, choice in zip(days, choices.T, strict=True):
        cost = cost + terms.cost[kinds, day][:, choice]
    cost = cost[own]
    if terms.next_weekend is not None and problem.days[days.start].weekend_start is not None:
        begun = state.weekends & (not problem.days[days.start].starts_weekend)
        worked = np.bitwise_count(state.weekends)
        cost[:, REST + 1 :] += (terms.next_weekend[worked] * (1 - begun))[:, None]
    if terms.lean:
        worked = state.days[:, None] + (choices != OFF).sum(axis=1)
        cost += UNEVEN_WEEK * (worked**2 - state.days[:, None] ** 2)
    source, way = np.nonzero(np.isfinite(cost))
    state = state.take(source)
    for day, choice in zip(days, choices.T, strict=True):
        limit = None if terms.max_days is None else terms.max_days[kind[source], day]
        state, legal = problem.book.step(state, problem.days[day], choice[way], limit)
        if not legal.all():
            state, source, way = state.take(legal), source[legal], way[legal]
    first, reached = group_by([kind[source], *state])
    after = np.full(cost.shape, DEAD, dtype=np.int32)
    after[source, way] = reached
    return Stage(days, choices, after, cost), state.take(first), kind[source[first]]


def _merged(stages: list[Stage], entry: Ints, lean: bool) -> Automaton:
    """Going backwards, drop the standings with no way on and merge those with equal rows."""
    merged = []
    renamed = np.zeros(stages[-1].after.max(initial=DEAD) + 1, dtype=np.int32)
    for stage in reversed(stages):
        after = np.append(renamed, np.int32(DEAD))[stage.after]
        alive = (after != DEAD).any(axis=1)
        after = after[alive]
        cost = np.where(after == DEAD, np.inf, stage.cost[alive])
        first, group = group_rows(np.hstack([after, cost]))
        renamed = np.full(len(alive), DEAD, dtype=np.int32)
        renamed[alive] = group
        merged.append(replace(stage, after=after[first], cost=cost[first]))
    return Automaton(merged[::-1], renamed[entry], lean)
