"""How the simulated levels respond to agents more or fewer, near the roster that was played.

A *cell* is an interval of a queue, with the calls that come or the work that falls due in it. The
log-odds that those are late is taken to be linear in each group's agents, as Erlang's formulas
nearly are. For work, these are the agents in all the intervals in which it may be done.
"""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array
from scipy.special import expit, logit

from rosterkit.model.arrays import Floats, Ints
from rosterkit.queueing.routing.levels import Levels, Targets, summed
from rosterkit.solve import parameters as tuned
from rosterkit.solve.problem.problem import Problem
from rosterkit.solve.queues.building import slots_among


class Response:
    """`skills` has the queues of each group. The *odds* are the log-odds, by cell."""

    def __init__(self, targets: Targets, problem: Problem, skills: Sequence[Sequence[int]]) -> None:
        self._targets, traffic = targets, targets.traffic
        self._cell_of = np.full(targets.span_of.shape, -1)
        cells: list[tuple[int, int, Ints]] = []
        for n, queue in enumerate(traffic.queues):
            own = targets.span_of[n]
            for row in np.flatnonzero((own >= 0) & traffic.busy[n]).tolist():
                first = row if queue.due is None else np.argmax(queue.due == row) + 1
                self._cell_of[n, row] = len(cells)
                cells.append((n, own[row], np.arange(first, row + 1)))
        self._queue, self._span = np.array([cell[:2] for cell in cells], dtype=int).reshape(-1, 2).T
        self._slots = _slots_of(targets, problem, [cell[2] for cell in cells])
        self._cells = self._slots.T.tocsr()
        self._serves = np.array([np.isin(self._queue, own) for own in skills])
        self._late = np.zeros((2, *self._serves.shape))
        """[group, cell]: as played, and with one more agent in the group. Old runs fade."""

        reached = (self._slots.sum(axis=0) > 0).reshape(problem.cover.need.shape)
        hours = (reached @ problem.cover.minutes).max(initial=1)
        shift = np.mean([shift.working_minutes for shift in problem.shifts])
        days = [problem.rules.max_days / 7 if s.over == "week" else 1 for s in targets.spans]
        self._presence = min(shift / max(hours, 1), 1) * np.array(days)
        """By span: about the part of it that one agent works."""

    def learn(self, played: Levels, with_one_more: dict[int, Levels]) -> None:
        """From the same calls, by group."""
        self._late *= tuned.SLOPE_MEMORY
        for group, more in with_one_more.items():
            self._late[:, group] += [self._by_cell(x.counted - x.in_time) for x in (played, more)]

    def centre_on(self, levels: Levels, margin: float) -> Floats:
        """Returns the odds there. It aims so many standard deviations above the targets."""
        counted, in_time = self._by_cell(levels.counted), self._by_cell(levels.in_time)
        late = (counted - in_time + 0.1) / (counted + 0.2)
        is_live = np.array([span.is_live for span in self._targets.spans])[self._span]
        late = np.where(is_live, late, late.clip(tuned.LEAST_LATE, 1 - tuned.LEAST_LATE))
        self._weight = counted / np.maximum(self._by_span(counted), 1e-9)[self._span]

        # A cell with few late calls borrows the slope of its whole queue.
        ratio, prior = np.ones(self._serves.shape), tuned.SLOPE_PRIOR
        for queue in np.unique(self._queue):
            own = self._queue == queue
            before, after = self._late[:, :, own]
            guess = np.where(self._serves[:, own][:, :1], 0.5, 1)
            usual = (after.sum(1, keepdims=True) + guess) / (before.sum(1, keepdims=True) + 1)
            ratio[:, own] = (after + prior * usual) / (before + prior)
        odds: Floats = logit(late)
        self._slope = odds - logit(late * ratio.clip(0.05, 1))
        self._slope = np.maximum(self._slope, tuned.LEAST_SLOPE * self._serves)

        wanted = self._targets.wanted
        aim = wanted + np.minimum(margin * levels.spread, (1 - wanted) / 2)
        self._allowed = levels.level - aim + self._by_span(self._weight * late)
        return odds

    def effect(self, group: int, agents: Floats | Ints) -> Floats:
        """On the odds, of so many more by slot."""
        return np.asarray(-self._slope[group] * (self._slots @ agents))

    def lack(self, odds: Floats) -> Floats:
        """By span: how far its level is under its aim."""
        return self._by_span(self._weight * expit(odds)) - self._allowed

    def penalty(self, odds: Floats) -> float:
        return float(_penalty(self.lack(odds)).sum())

    def prices(self, odds: Floats, group: int, stretch: float) -> Floats:
        """By slot: what one more agent takes off the penalty, as part of a usual schedule.

        `stretch` scales how much of each span that schedule is taken to cover.
        """
        late = expit(odds)
        gain = self._weight * (late - expit(odds - self._slope[group]))
        lack = self._by_span(self._weight * late) - self._allowed
        step = stretch * self._presence * self._by_span(gain) + 1e-6
        worth = (_penalty(lack) - _penalty(lack - step)) / step
        return np.asarray(self._cells @ (gain * worth[self._span]))

    def _by_cell(self, by_row: Floats) -> Floats:
        return summed(self._cell_of, by_row, len(self._span))

    def _by_span(self, by_cell: Floats) -> Floats:
        return summed(self._span, by_cell, len(self._targets.spans))


def _penalty(lack: Floats) -> Floats:
    """The square of what is lacking, rounded off so that a narrow pass costs a little too."""
    return np.asarray(np.logaddexp(0, lack / tuned.LEVEL_SOFTNESS) ** 2)


def _slots_of(targets: Targets, problem: Problem, rows: Sequence[Ints]) -> csr_array:
    """[cell, slot]: the slot's part of the time in the cell's rows."""
    traffic, cover = targets.traffic, problem.cover
    row = slots_among(problem, traffic.origin + traffic.starts, traffic.interval)[1]
    slots = np.flatnonzero(row >= 0)
    minutes = np.tile(cover.minutes, len(cover.need))[slots].astype(float)
    by_row = csr_array((minutes, (row[slots], slots)), (len(traffic.starts), len(row)))
    cell = np.repeat(np.arange(len(rows)), [len(own) for own in rows])
    among = np.concatenate([cell[:0], *rows])
    parts = csr_array((np.ones(len(cell)), (cell, among)), (len(rows), len(traffic.starts)))
    parts = parts @ by_row
    return csr_array(parts.multiply(1 / np.maximum(parts.sum(axis=1), 1)[:, None]))
