"""Improve a covered draft one agent at a time: full days, and spare hours where cover is thin."""

import numpy as np

from rosterkit.model.arrays import Floats, Ints
from rosterkit.solve.budget import Budget
from rosterkit.solve.costs import SHORT_HOUR, UNMET_WISH_HOUR, spare_worth
from rosterkit.solve.draft import Draft
from rosterkit.solve.grouping import group_by
from rosterkit.solve.respond import best_responses

_ASKED = 48
_PASSES = 8
_CROWD = 2000
"""Among so many, moving a few hundred agents changes nothing that can be seen."""
_WORTHWHILE = 0.1


def settle(draft: Draft, days: range, budget: Budget) -> None:
    """Never opens a gap, since no gain is worth as much as a minute of one."""
    rng = np.random.default_rng(0)
    for block in draft.problem.blocks_in(days):
        stages = draft.automaton.stages_in(block)
        for _ in range(_PASSES if draft.size < _CROWD else 1):
            budget.check()
            agents = draft.sample(stages, 2 * _ASKED, rng)
            # In a large team the LP has mostly done the work, and a sample shows whether it has.
            if _improve(draft, agents, stages) <= len(agents) // 5 * (len(agents) < draft.size):
                break
        while not draft.automaton.lean and _improve(draft, _underworked(draft, stages), stages):
            budget.check()


def _underworked(draft: Draft, stages: range) -> Ints:
    """One of each sort of agent who could work a further day, going by the rules alone."""
    days = draft.automaton.days_in(stages)
    worked = (draft.grid[:, days.start : days.stop] >= 0).sum(axis=1)
    agents = np.flatnonzero(worked < worked.max(initial=0))
    ways = draft.ways[agents, stages.start : draft.aftermath(stages).stop]
    return agents[group_by([draft.standings[agents, stages.start], *ways.T])[0]][: 4 * _ASKED]


def _improve(draft: Draft, agents: Ints, stages: range) -> int:
    """How many of them changed."""
    if not len(agents):
        return 0
    days = draft.automaton.days_in(stages)
    cover = draft.problem.cover
    rows = slice(days.start, days.stop + 1)
    need, wish, hours = cover.need[rows], cover.wish[rows], cover.minutes / 60
    spare_counts = not draft.automaton.lean

    def earns(others: Ints) -> Floats:
        spare = spare_worth(others - wish, wish) * spare_counts
        unneeded = np.where(others < wish, UNMET_WISH_HOUR, spare) * hours
        return np.where(others < need, SHORT_HOUR * 60, unneeded)

    on_duty = draft.on_duty[rows]
    present = draft.presence(draft.grid[agents, days.start : days.stop])
    earned = np.where(present, earns(on_duty - 1), earns(on_duty))
    best = best_responses(draft, agents, stages, earned)
    cost = draft.cost(agents, stages)
    gain = best.worth - (earned * present).sum(axis=(1, 2)) + cost
    tried = np.argsort(-gain, kind="stable")[: np.count_nonzero(gain > _WORTHWHILE)]
    moved = []
    for n, new in zip(tried, draft.presence(best.duties[tried]), strict=True):
        others = on_duty - present[n]
        if np.vdot(earns(others), new - present[n]) + cost[n] - best.cost[n] > _WORTHWHILE:
            on_duty = others + new
            moved.append(n)
    draft.change(agents[moved], stages, best.duties[moved])
    return len(moved)
