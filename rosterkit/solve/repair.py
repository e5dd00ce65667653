"""Close the gaps in a draft's cover by moving one agent at a time.

Each slot has a weight, and an agent takes the schedule that covers most weight. When nobody can do
better, the slots still short get heavier, which pushes the gap elsewhere until it meets a spare.
"""

import numpy as np

from rosterkit.model.arrays import Floats, Ints
from rosterkit.model.roster import OFF
from rosterkit.solve.budget import Budget
from rosterkit.solve.costs import PAID_HOUR
from rosterkit.solve.draft import Draft
from rosterkit.solve.respond import best_responses

_ASKED = 64
_TRIED = 24
_ASKED_OVER_WEEKS = 16
_SHARE_OVER_WEEKS = 0.1
_BARELY_COVERED = 0.35
"""Of a slot's weight: earned by its first spare agent, who lets another move away."""
_NOISE = 0.3
_CALM = 0.1
_STEPS_TO_STIR = 30
"""Those two start at the calm share of their size, since most gaps close without stirring."""
_PRICE = 0.002
"""Keeps the terms' costs below any gap, so that they only break ties."""
_DAY_WEIGHT = 2.0
_HEAVIER = 1.0
_FORGETTING = 0.995


class Repair:
    """Works on `days`, which are whole blocks.

    `fewest` and `most` limit the agents at work, by day. A day below ILP2's minimum can look one
    gap from done though it never will be, so it is weighed like a gap of its own.
    """

    def __init__(
        self,
        draft: Draft,
        days: range,
        budget: Budget,
        fewest: Ints,
        seed: int = 0,
        most: Floats | None = None,
    ) -> None:
        self._fewest = fewest
        self._day_weights = np.full(len(fewest), _DAY_WEIGHT)
        self._price = _PRICE
        self._steps = 0
        self._thinning = False
        self._draft, self._days = draft, days
        self._budget = budget
        self._rng = np.random.default_rng(seed)
        problem = draft.problem
        self._blocks = problem.blocks_in(days)
        self._most = np.full(len(problem.days), np.inf) if most is None else most
        self._need = np.zeros_like(problem.cover.need)
        self._need[days.start : days.stop + 1] = problem.left_to(problem.cover.need, days)
        self._weights = np.ones(self._need.shape)

    @property
    def lacking(self) -> Ints:
        """[day, slot]."""
        return np.asarray(np.maximum(self._need - self._draft.on_duty, 0))

    def run(self, patience: int) -> bool:
        """Whether every gap was closed.

        After so many steps without a smaller total it gives up, and goes back to the smallest.
        """
        draft, days = self._draft, self._days
        # Such steps are slow, and a large team has others who are free to take a weekend.
        over_weeks = min(_SHARE_OVER_WEEKS, 10 / max(draft.size, 1))
        least, idle = np.inf, 0
        while (lacking := self.lacking).any():
            idle += 1
            if (total := int(lacking.sum())) < least:
                least, idle, best = total, 0, draft.grid[:, days.start : days.stop].copy()
            if idle >= patience or not draft.size:
                draft.change(np.arange(draft.size), draft.automaton.stages_in(days), best)
                return False
            self._budget.check()
            gaps = np.argwhere(lacking)
            day, slot = gaps[self._rng.integers(len(gaps))].tolist()
            if idle > 5 and len(self._blocks) > 1 and self._rng.random() < over_weeks:
                # Long enough to give up one weekend for another.
                weeks = min(max(self._draft.problem.rules.weekends_off[1], 2), 5)
                self._step(self._around(day, slot, weeks), _ASKED_OVER_WEEKS)
            else:
                self._step(self._around(day, slot, 1), _ASKED)
        return True

    def thin(self, day: int) -> None:
        """Forget what has been learnt of a day, so that some shift on it no longer pays its way."""
        self._thinning = True
        self._price = 60 / (PAID_HOUR * self._draft.problem.book.paid.max())
        self._weights[day] *= 0.7
        self._step(self._around(day, int(self._draft.problem.cover.reach[0].argmax()), 1), _ASKED)

    def _around(self, day: int, slot: int, weeks: int) -> range:
        """The stages of some weeks, one of which has a shift that reaches the slot."""
        blocks, rng = self._blocks, self._rng
        today, tomorrow = self._draft.problem.cover.reach
        if tomorrow[slot] and (not today[slot] or rng.random() < 0.5):
            day -= 1
        weeks = min(weeks, len(blocks))
        first = sum(block.stop <= day for block in blocks) - int(rng.integers(weeks))
        first = min(max(first, 0), len(blocks) - weeks)
        days = range(blocks[first].start, blocks[first + weeks - 1].stop)
        return self._draft.automaton.stages_in(days)

    def _step(self, stages: range, asked: int) -> None:
        draft = self._draft
        days = draft.automaton.days_in(stages)
        rows, columns = slice(days.start, days.stop + 1), slice(days.start, days.stop)
        lacking, weights = self._need[rows] - draft.on_duty[rows], self._weights[rows]
        at_work = (draft.grid[:, columns] != OFF).sum(axis=0)
        fewest, most, day_weights = self._fewest[days], self._most[days], self._day_weights[columns]
        self._steps += 1
        stir = _CALM if self._thinning else min(_CALM + self._steps / _STEPS_TO_STIR, 1)

        agents = draft.sample(stages, asked, self._rng)
        works = draft.grid[agents, columns] != OFF
        present = draft.presence(draft.grid[agents, columns])
        without = lacking + present
        earns = (without > 0) + stir * _BARELY_COVERED * (without == 0)
        earns = earns * weights + stir * _NOISE * self._rng.random(weights.shape)
        bonus = day_weights * (at_work - works < fewest)
        best = best_responses(draft, agents, stages, earns, self._price, bonus[..., None])
        cost = draft.cost(agents, stages)
        now = (earns * present).sum(axis=(1, 2)) + (bonus * works).sum(axis=1) - self._price * cost
        gain = best.worth - now
        tried = np.argsort(-gain, kind="stable")[: min(_TRIED, np.count_nonzero(gain > 1e-9))]

        joins = (best.duties[tried] != OFF).astype(int) - works[tried]
        leaves = present[tried] - draft.presence(best.duties[tried])
        before = short = _weighted(lacking, weights) + _weighted(fewest - at_work, day_weights)
        moved = []
        for n, joined, left in zip(tried, joins, leaves, strict=True):
            after = _weighted(lacking + left, weights)
            after += _weighted(fewest - at_work - joined, day_weights)
            dearer = self._price * (best.cost[n] - cost[n]) * self._thinning
            if after + dearer <= short + _CALM * _NOISE and (joined <= (at_work < most)).all():
                lacking, short, at_work = lacking + left, after, at_work + joined
                moved.append(n)
        draft.change(agents[moved], stages, best.duties[moved])
        if short >= before:
            for weight, short_of in ((weights, lacking), (day_weights, fewest - at_work)):
                weight[:] = 1 + (weight + _HEAVIER * (short_of > 0) - 1) * _FORGETTING


def _weighted(lacking: Ints, weights: Floats) -> float:
    return float(np.vdot(np.maximum(lacking, 0), weights))
