"""Make a roster fair and kind by swapping days between agents, which leaves the cover as it is."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from rosterkit.model.arrays import Bools, Floats, Ints
from rosterkit.model.clock import DAY
from rosterkit.model.roster import OFF
from rosterkit.model.rules import HUMANE_REST, HUMANE_RUN
from rosterkit.solve.budget import Budget
from rosterkit.solve.draft import Draft

_WEEKENDS = 2000.0
_SHARES = (500.0, 1.0, 2.0)
"""Weights on the squares of each agent's weekends, and of their days, late shifts and nights."""
_FIELDS = np.array([0, 10, 20])
"""Where those three sit when summed as one number."""
_TURNAROUND = 12.0
_LONG_RUN_DAY = 3.0
_LONE_DAY_OFF = 1.0
_PAIRS = 2000
_PASSES = 3


def even_out(draft: Draft, budget: Budget) -> None:
    if draft.size < 2:
        return
    swapper = _Swapper(draft)
    for _ in range(_PASSES if draft.size < 2 * _PAIRS else 1):
        swapped = 0
        for days in _stretches(draft):
            budget.check()
            swapped += swapper.swap(days)
        if not swapped:
            return


def _stretches(draft: Draft) -> Iterator[range]:
    """The runs of days worth swapping."""
    problem = draft.problem
    blocks, last = problem.blocks, len(problem.days)
    worked = (draft.grid[:, : len(problem.period)] != OFF).sum(axis=1)
    for n, block in enumerate(blocks):
        weekend = next((day for day in block if problem.days[day].weekend), block.stop)
        cuts = {block.start, *range(weekend, block.stop + 1)}
        if worked.max() - worked.min() > 1 or not problem.days[block.start].same_shift:
            cuts |= set(block)
        edges = sorted(cuts)
        stretches = {block, range(weekend, block.stop), range(block.start, weekend)}
        stretches |= {range(a, b) for a, b in pairwise(edges)}
        # Far-reaching swaps have only one join to get right, which matters under rest rules.
        far = blocks[n + 4].stop if n + 4 < len(blocks) else last
        stretches |= {range(start, far) for start in edges[:-1] if start}
        if n + 1 < len(blocks) and not problem.separable:
            stretches.add(range(block.start, blocks[n + 1].stop))
        yield from sorted(filter(len, stretches), key=lambda days: (-len(days), days.start))


class _Swapper:
    """Holds an agent's days near a stretch as the bits of a number, to judge many pairs fast."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._rng = np.random.default_rng(0)
        problem = draft.problem
        duties = problem.duties
        self._starts = np.array([duty.start for duty in duties] + [9 * DAY])
        self._ends = np.array([duty.end for duty in duties] + [0])
        self._counts = np.array([[1, duty.late, duty.night] for duty in duties] + [[0, 0, 0]]).T
        self._weekends = np.zeros(draft.size, dtype=np.int64)
        for weekend in problem.weekends:
            days = draft.grid[:, weekend.start : min(weekend.stop, len(problem.period))]
            self._weekends += (days != OFF).any(axis=1)
        self._tallies = self._tally(problem.all_days)

    def swap(self, days: range) -> int:
        """Swap these days between the pairs that gain by it, and say how many did."""
        draft, grid = self._draft, self._draft.grid
        a, b = self._pairs()
        # Agent x would take y's days: both halves of each pair, one after the other.
        x, y = np.append(a, b), np.append(b, a)
        near = range(max(days.start - HUMANE_RUN, 0), min(days.stop + HUMANE_RUN, grid.shape[1]))
        old = (grid[:, near.start : near.stop] != OFF) @ (1 << np.arange(len(near)))
        inside = _bits(days, near)
        new = old[x] & ~inside | old[y] & inside

        weekends = self._weekends[x]
        for weekend in draft.problem.weekends:
            if (
                bits := _bits(weekend, near) & _bits(range(len(draft.problem.period)), near)
            ) & inside:
                weekends = weekends + (new & bits > 0) - (old[x] & bits > 0)
        change = _WEEKENDS * (weekends**2 - self._weekends[x] ** 2) + _strain(new) - _strain(old)[x]
        for edge in {days.start, days.stop} - {0, grid.shape[1]}:
            ends, starts = self._ends[grid[:, edge - 1]], self._starts[grid[:, edge]]
            change += _TURNAROUND * (DAY + starts[y] - ends[x] < HUMANE_REST)
            change -= _TURNAROUND * (DAY + starts - ends < HUMANE_REST)[x]
        change += draft.swap_cost(x, y, days)
        change = change[: len(a)] + change[len(a) :]
        own = self._tally(days)
        for weight, part, total in zip(_SHARES, own, self._tallies, strict=True):
            gained = part[b] - part[a]
            change += 2 * weight * gained * (total[a] - total[b] + gained)

        def halves(pairs: Ints) -> Ints:
            return np.append(pairs, pairs + len(a))

        stages = draft.automaton.stages_in(days)
        span = draft.automaton.days_in(stages)

        def swapped(rows: Ints) -> Ints:
            duties = grid[x[rows], span.start : span.stop]
            duties[:, days.start - span.start : days.stop - span.start] = grid[
                y[rows], days.start : days.stop
            ]
            return duties

        pairs = np.flatnonzero(change < 0)
        if not len(pairs):
            return 0
        legal = draft.allows(x[halves(pairs)], stages, swapped(halves(pairs)))
        pairs = pairs[legal.reshape(2, -1).all(axis=0)]
        pairs = pairs[np.argsort(change[pairs], kind="stable")]
        rows = halves(pairs[_disjoint(a[pairs], b[pairs], draft.size)])
        self._weekends[x[rows]] = weekends[rows]
        self._tallies[:, x[rows]] += own[:, y[rows]] - own[:, x[rows]]
        draft.change(x[rows], stages, swapped(rows))
        return len(rows) // 2

    def _pairs(self) -> tuple[Ints, Ints]:
        size = self._draft.size
        if size * (size - 1) <= 2 * _PAIRS:
            a, b = np.triu_indices(size, 1)
            return a, b
        # Half at random, and half for those furthest from a fair share, who have most to gain.
        count = max(_PAIRS, size) // 2
        tallies = np.vstack([self._weekends, self._tallies])
        excess = tallies - tallies.mean(axis=1, keepdims=True)
        unfairness = np.array([_WEEKENDS, *_SHARES]) @ np.maximum(np.abs(excess) - 0.9, 0)
        furthest = self._rng.choice(size, count, p=(unfairness + 0.01) / (unfairness + 0.01).sum())
        a = np.append(self._rng.integers(size, size=count), furthest)
        return a, self._rng.integers(size, size=len(a))

    def _tally(self, days: range) -> Ints:
        """[days or late shifts or night shifts, agent], counted inside the period."""
        part = self._draft.grid[:, days.start : min(days.stop, len(self._draft.problem.period))]
        packed = (self._counts.T @ (1 << _FIELDS))[part].sum(axis=1)
        return np.asarray(packed >> _FIELDS[:, None] & 1023)


def _bits(days: range, near: range) -> int:
    """The bits of those of `days` that are `near`."""
    first, stop = max(days.start, near.start), min(days.stop, near.stop)
    return ((1 << max(stop - first, 0)) - 1) << (first - near.start)


def _strain(worked: Ints) -> Floats:
    """From bits: the cost of days past the sixth in a row, and of single days off."""
    run = worked
    for _ in range(HUMANE_RUN):
        run = run & run >> 1
    lone = worked & ~worked >> 1 & worked >> 2
    return np.asarray(
        _LONG_RUN_DAY * np.bitwise_count(run) + _LONE_DAY_OFF * np.bitwise_count(lone)
    )


def _disjoint(a: Ints, b: Ints, agents: int) -> Bools:
    """Pairs that share no agent, taken greedily from the front."""
    chosen = np.zeros(len(a), dtype=bool)
    taken = np.zeros(agents, dtype=bool)
    while len(left := np.flatnonzero(~taken[a] & ~taken[b])):
        first = np.full(agents, len(a))
        np.minimum.at(first, np.append(a[left], b[left]), np.append(left, left))
        won = left[(first[a[left]] == left) & (first[b[left]] == left)]
        chosen[won] = taken[a[won]] = taken[b[won]] = True
    return chosen
