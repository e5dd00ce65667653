"""The claim of a service level over each day or week, which is a *span*.

Each agent beyond an interval's floor is a *step*, which gains some calls answered in time. A span
must gain its *deficit*. The gains rise before they fall, and shrinkage makes them uneven, so prices
see their concave envelope.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from rosterkit.model.arrays import Bools, Floats, Ints
from rosterkit.model.demand import Demand
from rosterkit.model.errors import InputError
from rosterkit.native.kernels import Float1, Int1
from rosterkit.queueing.service import rostered_service
from rosterkit.solve.backends.program import ABSENT, Builder
from rosterkit.solve.parameters import LEVEL_IGNORED, STEP_SOFTNESS
from rosterkit.solve.queues.dealing import QueueKernel

_MOST_TRIES = 50
_CLOSE = 1e-6


@dataclass(frozen=True, eq=False)
class Spans:
    layer: int
    queue: str
    rows: Ints
    """By interval: its row of the demand. They are in order, and so are their spans and steps."""
    interval: Ints
    """By slot, or -1."""
    span: Ints
    first_step: Ints
    """By interval."""
    gain: Floats
    envelope: Floats
    """By step."""
    deficit: Floats
    beyond: Floats
    """By span. `beyond` is what agents past the last steps could still gain."""

    @property
    def slots(self) -> Bools:
        return self.interval >= 0

    @property
    def entries(self) -> int:
        return 2 * len(self.gain)

    @cached_property
    def owner(self) -> Ints:
        """By step: its interval."""
        return np.arange(len(self.span)).repeat(np.diff(self.first_step))

    def _by_interval(self, reduce: np.ufunc, by_slot: np.ndarray) -> np.ndarray:
        own = self.interval[self.slots]
        return reduce.reduceat(by_slot[self.slots], np.searchsorted(own, np.arange(len(self.span))))

    def _by_slot(self, by_interval: np.ndarray, outside: int = 0) -> np.ndarray:
        return np.append(by_interval, outside)[self.interval]

    def _within(self, agents: Ints) -> Bools:
        """By step."""
        depth = np.arange(len(self.gain)) - self.first_step[self.owner]
        return np.asarray(depth < self.agents(agents)[self.owner])

    def _gained(self, steps: Bools) -> Floats:
        return _sums(self.span[self.owner], self.gain * steps)

    def agents(self, aim: Ints) -> Ints:
        """By interval, beyond its floor."""
        return self._by_interval(np.minimum, aim)

    def aim(self, free: Ints, prices: Floats, rng: np.random.Generator) -> Ints:
        """The cheapest steps for their gain, the free ones first."""
        taken = self._cheapest(self._by_interval(np.add, prices), self._within(free))
        return self._by_slot(np.bincount(self.owner[taken], minlength=len(self.span)))

    def _cheapest(self, cost: Floats, free: Bools) -> Ints:
        """Steps that make up the deficits, in the order taken. `cost` is by interval."""
        span = self.span[self.owner]
        order = np.lexsort([cost[self.owner] / self.envelope, ~free, span])
        before = np.cumsum(self.gain[order]) - self.gain[order]
        before -= before[np.searchsorted(span, span)]
        return np.asarray(order[before < self.deficit[span]])

    def margins(self, prices: Floats) -> tuple[Floats, Floats]:
        """By span: what its last agent usually gains in a slot, and what a call in time costs."""
        slots, nobody = np.bincount(self.interval[self.slots]), np.zeros(len(self.gain), dtype=bool)
        last, cost = np.zeros((2, len(self.deficit)), int), self._by_interval(np.add, prices)
        for own, by_interval in zip(last, (1.0 * slots, cost), strict=True):
            steps = self._cheapest(by_interval, nobody)
            own[self.span[self.owner[steps]]] = steps
        gain, interval = self.envelope[last], self.owner[last]
        return gain[0] / slots[interval[0]], cost[interval[1]] / gain[1]

    def worth(self, prices: Floats, softness: float) -> tuple[float, Floats]:
        first = np.searchsorted(self.span, np.arange(len(self.deficit) + 1)).astype(np.int32)
        steps = self.first_step.astype(np.int32), self.envelope
        agents, values = np.zeros(len(self.span)), self.deficit - self.beyond
        cost = self._by_interval(np.add, prices)
        _cheapest_steps(first, *steps, cost, softness * STEP_SOFTNESS, agents, values)
        return float(values.sum()), self._by_slot(agents)

    def add_to(self, builder: Builder, rows: Ints) -> Ints:
        there = self._by_interval(np.maximum, rows) != ABSENT
        agents, sums = builder.variables(len(self.span)), builder.rows(len(self.span), 0, 0)
        stated = self.slots & (rows != ABSENT)
        builder.add(rows[stated], agents[self.interval[stated]], -1)
        builder.add(sums, agents, -1)

        # A step that gains more than one before it must wait its turn.
        kept = np.flatnonzero(there[self.owner])
        owner, uneven = self.owner[kept], ~np.isclose(self.gain, self.envelope, 1e-9, 0)[kept]
        last = np.full(len(self.span), -1)
        last[owner[uneven]] = np.flatnonzero(uneven)
        whole = np.arange(len(kept)) <= last[owner]
        steps = builder.variables(len(kept), upper=1, integer=whole)
        builder.add(sums[owner], steps)
        waits = np.flatnonzero(whole[:-1] & (np.diff(owner) == 0))
        in_turn = builder.rows(len(waits), lower=0)
        builder.add(in_turn, steps[waits])
        builder.add(in_turn, steps[waits + 1], -1)

        deficit = self.deficit - self.beyond - self._gained(~there[self.owner])
        spans = builder.rows(len(deficit), lower=deficit)
        builder.add(spans[self.span[owner]], steps, self.gain[kept])
        return self._by_slot(agents, ABSENT)

    def alone(self, slots: range) -> Self | None:
        """The one span that has some of these slots, unless it has others too."""
        interval = self.interval[slots.start : slots.stop]
        if not len(own := interval[interval >= 0]):
            return None
        span, first, stop = self.span[own[0]], own[0], own[-1] + 1
        if np.searchsorted(self.span, [span, span + 1]).tolist() != [first, stop]:
            return None
        steps = slice(self.first_step[first], self.first_step[stop])
        return replace(
            self,
            rows=self.rows[first:stop],
            interval=np.maximum(interval - first, -1),
            span=self.span[first:stop] - span,
            first_step=self.first_step[first : stop + 1] - steps.start,
            gain=self.gain[steps],
            envelope=self.envelope[steps],
            deficit=self.deficit[span : span + 1],
            beyond=self.beyond[span : span + 1],
        )

    def eased(self, aim: Ints) -> Self:
        gained = self._gained(self._within(aim)) * (1 - 1e-9)
        return replace(self, deficit=np.minimum(self.deficit, gained))


def spans_of(layer: int, queue: str, demand: Demand, row: Ints, span_of: Ints) -> Spans | None:
    """`row` is by slot, or -1, and `span_of` by row. None if the floors alone meet the target."""
    if not (demand.calls and demand.goal and rostered_service(demand, 0 * demand.required)):
        raise InputError(
            "a target over a day or a week needs the calls and their times: give the solvers the "
            "plan that staff writes"
        )
    target, rows = demand.goal.target, np.unique(row[row >= 0])
    rows = rows[demand.calls.calls[rows] > 0]
    if not len(rows):
        return None
    levels = _levels(demand.where(np.isin(np.arange(len(demand.starts)), rows)), target)
    calls, span = demand.calls.calls[rows], np.unique(span_of[rows], return_inverse=True)[1]
    deficit = _sums(span, calls * (target - levels[:, 0]))
    if not (keep := deficit[span] > 0).any():
        return None
    rows, calls, levels = rows[keep], calls[keep], levels[keep]
    span = np.unique(span[keep], return_inverse=True)[1]
    gains = calls[:, None] * np.diff(levels)
    counts = ((gains > 0) * np.arange(1, gains.shape[1] + 1)).max(axis=1)
    each = [own[:count] for own, count in zip(gains, counts, strict=True)]
    return Spans(
        layer=layer,
        queue=queue,
        rows=rows,
        interval=np.where(np.isin(row, rows), np.searchsorted(rows, row), -1),
        span=span,
        first_step=np.append(0, np.cumsum(counts)),
        gain=np.concatenate(each),
        envelope=np.concatenate([_envelope(own) for own in each]),
        deficit=deficit[deficit > 0],
        beyond=_sums(span, calls * (1 - levels[:, -1])),
    )


def joined(claims: Sequence[Spans], rows: Sequence[Ints], size: int) -> Spans:
    """As one, whose slots are all the problem's rows. `rows` are those of each claim's slots."""
    interval, span, first_step = np.full(size, -1), np.zeros(0, int), np.zeros(1, int)
    for claim, own in zip(claims, rows, strict=True):
        interval[own[claim.slots]] = len(span) + claim.interval[claim.slots]
        span = np.append(span, span.max(initial=-1) + 1 + claim.span)
        first_step = np.append(first_step, first_step[-1] + claim.first_step[1:])
    figures = (
        np.concatenate([[], *(getattr(claim, name) for claim in claims)])
        for name in ("gain", "envelope", "deficit", "beyond")
    )
    return Spans(0, "", 0 * span, interval, span, first_step, *figures)


def _sums(span: Ints, values: Floats) -> Floats:
    return np.bincount(span, values).astype(np.float64)


def _levels(demand: Demand, target: float) -> Floats:
    """[row, agents beyond the floor], until each is as good as full and then stays so."""
    levels, rising = [np.zeros(len(demand.starts))], np.ones(len(demand.starts), dtype=bool)
    while rising.any():
        some = demand.where(rising)
        service = rostered_service(some, some.required + len(levels) - 1)
        assert service is not None
        levels.append(levels[-1].copy())
        levels[-1][rising] = np.maximum(service.service_level, levels[-1][rising])
        rising &= 1 - levels[-1] > LEVEL_IGNORED * (1 - target)
    return np.column_stack(levels[1:])


def _envelope(gains: Floats) -> Floats:
    """Runs of gains that rise are replaced by their mean."""
    runs: list[tuple[float, int]] = []
    for total in gains.tolist():
        count = 1
        while runs and runs[-1][0] * count < total * runs[-1][1]:
            before, more = runs.pop()
            total, count = total + before, count + more
        runs.append((total, count))
    return np.repeat([total / count for total, count in runs], [count for _, count in runs])


@QueueKernel
def _cheapest_steps(
    first: Int1,
    first_step: Int1,
    gain: Float1,
    cost: Float1,
    softness: float,
    agents: Float1,
    values: Float1,
) -> None:
    """Finds what a call in time is worth, by false position. `values` come in as the deficits."""
    for span in range(len(values)):
        deficit, rate, value = values[span], 1.0, 0.0
        low, high, under, over = 0.0, 0.0, deficit, 0.0
        for _ in range(_MOST_TRIES if deficit > 0 else 0):
            excess, value = -deficit, rate * deficit
            for interval in range(first[span], first[span + 1]):
                agents[interval] = 0.0
                for step in range(first_step[interval], first_step[interval + 1]):
                    profit = rate * gain[step] - cost[interval]
                    if profit <= 0:
                        break
                    taken = 1.0 if profit >= 4 * softness else profit / (4 * softness)
                    agents[interval] += taken
                    excess += taken * gain[step]
                    value -= taken * (profit - 2 * softness * taken)
            if abs(excess) < _CLOSE * deficit:
                break
            # The end that stays counts for half as much, or it would stay for ever.
            if excess < 0:
                low, under, over = rate, -excess, over / 2
            else:
                high, over, under = rate, excess, under / 2
            rate = low + (high - low) * under / (under + over) if high else min(8 * rate, 1e12)
        values[span] = value
