"""The service levels of days and weeks, as the local search follows them from move to move.

Each span has a weight, like a row's. It rises while the span is short, and so draws to it first the
agents who could be dealt either way, and then whole shifts.
"""

from typing import NamedTuple

import numpy as np

from rosterkit.model.arrays import Floats
from rosterkit.native.kernels import Float1, Int1, Int2
from rosterkit.solve.queues.spans import joined
from rosterkit.solve.search.objective import Objective


class Levels(NamedTuple):
    """Its unit of gain is what a span's last agent usually adds in one slot."""

    interval: Int1
    """By row, or -1."""
    rows: Int2
    """[interval, 2]: its first row, and the one after its last."""
    span: Int1
    first_step: Int1
    """By interval. Each has a last step that gains nothing."""
    steps: Int1
    best_steps: Int1
    """By interval: the agents beyond its floor, now and in the best roster."""
    gained: Float1
    """By step: before it."""
    margin: Float1
    """By step: its gain on the envelope, for each slot."""
    first_interval: Int1
    lack: Float1
    """By span: what is left of its deficit, which may be negative."""
    short_price: Float1
    weight: Float1
    ceiling: Float1
    spare: Float1
    """By span, for a unit of gain, and otherwise as in `Rows`."""
    a_shift: float
    """About what one gains."""


def levels_of(objective: Objective, prices: Floats | None = None) -> Levels:
    """Without prices, by row, it has no spans. Its weights are what they make of a unit of gain."""
    problem, layers, rows = objective.problem, objective.problem.layers, len(objective.need)
    claims = layers.spans if layers and prices is not None else []
    spans = joined(claims, [layers.of(np.arange(rows))[c.layer] for c in claims if layers], rows)
    unit, rate = spans.margins(np.zeros(rows) if prices is None else prices)
    own = np.flatnonzero(spans.slots)
    edges = np.searchsorted(spans.interval[own], np.arange(len(spans.span) + 1))
    first, size = own[edges[:-1]], np.diff(edges)

    owner, ends = spans.owner, spans.first_step[1:]
    gain = np.insert(spans.gain / unit[spans.span[owner]], ends, 0)
    first_step = spans.first_step + np.arange(len(edges))
    before = gain.cumsum() - gain
    first_interval = np.searchsorted(spans.span, np.arange(len(unit) + 1))

    def by_span(reduce: np.ufunc, by_row: np.ndarray) -> Floats:
        return reduce.reduceat(1.0 * by_row[own], edges[first_interval[:-1]])

    minutes = by_span(np.maximum, problem.in_rows(problem.cover.minutes))
    steps, best_steps = np.zeros((2, len(size)), dtype=np.int32)
    return Levels(
        interval=spans.interval.astype(np.int32),
        rows=np.column_stack([first, first + size]).astype(np.int32),
        span=spans.span.astype(np.int32),
        first_step=first_step.astype(np.int32),
        steps=steps,
        best_steps=best_steps,
        gained=before - before[first_step[:-1]].repeat(np.diff(first_step)),
        margin=np.insert(spans.envelope / (unit[spans.span] * size)[owner], ends, 0),
        first_interval=first_interval.astype(np.int32),
        lack=spans.deficit / unit,
        short_price=minutes * (by_span(np.minimum, objective.short_price) > 0),
        weight=rate * unit,
        ceiling=by_span(np.maximum, objective.short_price),
        spare=np.zeros(len(unit)),
        a_shift=float(np.diff(problem.footprints.stretch).sum() / len(problem.shifts)),
    )


def follow_cover(levels: Levels, interval: int, need: Int1, cover: Int1) -> tuple[float, float]:
    """Returns the loss since the last call, and the agent-minutes by which it is more short."""
    first, before = levels.first_step[interval], levels.steps[interval]
    steps = levels.first_step[interval + 1] - first - 1
    for row in range(levels.rows[interval, 0], levels.rows[interval, 1]):
        steps = max(min(steps, cover[row] - need[row]), 0)
    span, levels.steps[interval] = levels.span[interval], steps
    gain, was = levels.gained[first + steps] - levels.gained[first + before], levels.lack[span]
    now = levels.lack[span] = was - gain
    loss = (_weight(levels, span) - levels.spare[span]) * (max(now, 0) - max(was, 0))
    short = np.ceil(max(now, 0)) - np.ceil(max(was, 0))
    return float(loss - levels.spare[span] * gain), float(short * levels.short_price[span])


def _weight(levels: Levels, span: int) -> float:
    return float(min(levels.weight[span], levels.ceiling[span]))


def _margin(levels: Levels, interval: int, steps: int) -> float:
    step = min(levels.first_step[interval] + max(steps, 0), levels.first_step[interval + 1] - 1)
    return float(levels.margin[step])


def worth_if_short(levels: Levels, interval: int, steps: int) -> float:
    """Of one more agent in one of its slots, with so many beyond the floor."""
    return _weight(levels, levels.span[interval]) * _margin(levels, interval, steps)


def worth_in_a_shift(levels: Levels, interval: int, steps: int) -> float:
    """The same on average over a shift, of which only a part may be needed."""
    span = levels.span[interval]
    part = min(max(levels.lack[span] / levels.a_shift, 0), 1)
    rate = levels.spare[span] + part * (_weight(levels, span) - levels.spare[span])
    return float(rate * _margin(levels, interval, steps))
