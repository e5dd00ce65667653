"""Sets the local search up for a draft, and runs it a slice at a time."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from rosterkit.model.arrays import Floats, Ints
from rosterkit.solve import parameters as tuned
from rosterkit.solve.backends.deadline import Deadline
from rosterkit.solve.problem.draft import Draft
from rosterkit.solve.problem.workforce import Workforce
from rosterkit.solve.queues.layers import Layers
from rosterkit.solve.search.local.costs import Comfort
from rosterkit.solve.search.local.inputs import ints, zeros
from rosterkit.solve.search.local.moves import Pace, improve
from rosterkit.solve.search.local.neighbourhood import Freed
from rosterkit.solve.search.local.response import Scratch
from rosterkit.solve.search.local.state import COST, SEED, SHORT, Rows, Schedules, Terms, Work


class _Aiming(NamedTuple):
    layers: Layers
    prices: Floats


class LocalSearch:
    def __init__(
        self,
        workforce: Workforce,
        draft: Draft,
        rows: Rows,
        terms: Terms,
        comfort: Comfort,
        seed: int,
        prices: Floats | None = None,
        noise: float = tuned.NOISE,
    ) -> None:
        """Without `prices`, the draft's aim is added to `rows`, and kept.

        With them, by row, `rows` has the spans' levels, and deferred work is aimed anew in slices.
        """
        problem, shifts = workforce.problem, workforce.problem.footprints
        agents, days, breaks = draft.placed.shape
        rng = np.random.default_rng(seed)
        self.agents, self._problem, self._rng = agents, problem, rng
        layers = problem.layers
        self._aiming = _Aiming(layers, prices) if layers and prices is not None else None
        self._defers = bool(self._aiming and self._aiming.layers.deferred.any())
        self.slice = tuned.AIMING_SLICE if self._defers else tuned.SLICE
        self._rows, self._base = rows, (rows.weight.copy(), rows.levels.weight.copy())
        self._unclaimed = rows.need.copy(), rows.wish.copy()
        totals = workforce.totals.most.shape[1]
        self._work = work = Work(
            who=ints(draft.who),
            group=draft.groups(problem),
            now=Schedules(ints(draft.choice), ints(draft.placed)),
            state=zeros(agents, days + 1),
            discomfort=np.zeros(agents),
            totals=np.zeros(3),
            best=Schedules(ints(draft.choice), ints(draft.placed)),
            best_totals=np.zeros(3),
            changed=zeros(agents),
            is_changed=zeros(agents),
            counters=np.zeros(4, dtype=np.int64),
        )
        work.state[:, 0], work.counters[SEED] = workforce.entry[draft.who], rng.integers(1, 1 << 62)
        scratch = Scratch(
            options=zeros(days, tuned.MOST_SHIFTS),
            offered=zeros(days),
            placed=zeros(days, tuned.MOST_SHIFTS, breaks),
            worths=np.zeros(tuned.MOST_SHIFTS),
            noise=rng.uniform(-noise / 2, noise / 2, 4096),
            running=np.zeros(len(rows.need) + 1),
            least_loss=np.zeros(len(shifts.position)),
            best_position=zeros(len(shifts.position)),
            burden_price=np.zeros(len(comfort.tally)),
            labels=zeros(tuned.MOST_LABELS, 5),
            used=zeros(tuned.MOST_LABELS, totals),
            room=zeros(totals),
            spent=zeros(totals),
            values=np.zeros(tuned.MOST_LABELS),
            label_of=zeros(len(workforce.graph.opening)),
        )
        most = tuned.MOST_AGENTS
        first, last = shifts.first_stretch[:-1], shifts.first_stretch[1:] - 1
        freed = Freed(
            agents=zeros(most),
            before=Schedules(zeros(most, days), zeros(most, days, breaks)),
            discomfort=np.zeros(most),
            part=ints([(part.start, part.stop) for part in problem.parts for _ in part]),
            similar=problem.similar,
            extent=ints(np.column_stack([shifts.stretch[first, 0], shifts.stretch[last, 1]])),
            able=zeros(max(len(rows.dealing.skills), 1)),
        )
        self._improve = improve.given(
            workforce.graph, shifts, work, rows, terms, comfort, scratch, freed
        )
        self._start(draft)
        self._earlier = [np.inf], draft
        """The best under any earlier aim, and its totals."""
        if self._aiming:
            need = self._unclaimed[0] + problem.claimed(draft.aim)
            short = self._short(need, draft.cover(problem))
            self._earlier = [short, *work.totals[COST:].tolist()], draft

    def _start(self, draft: Draft) -> None:
        """From this draft, which `work.now` holds."""
        problem, rows, work, aim = self._problem, self._rows, self._work, draft.aim
        if self._aiming:
            layers, prices = self._aiming
            claims = self._rng.permutation(np.flatnonzero(layers.deferred))
            aim = layers.without_spans(draft.aimed(problem, prices, self._rng, claims).aim)
        self._aim = aim
        rows.need[:], rows.wish[:] = self._unclaimed + problem.claimed(aim)
        rows.cover[:] = draft.cover(problem)
        if problem.layers:
            dealt = problem.layers.dealt(draft.supply(problem), rows.need, rows.dealing)
            problem.layers.of(rows.cover)[:] = problem.layers.of(dealt)
        short = np.ceil(rows.levels.lack.clip(0)) @ rows.levels.short_price
        short += self._short(rows.need, rows.cover)
        work.totals[:], work.best_totals[:] = (short, -1, 0), np.inf
        self._improve(Pace(0))

    def _short(self, need: Ints, cover: Ints) -> float:
        lacks, rows = need - cover, self._rows
        return float(lacks.clip(0) @ rows.short_price - lacks.clip(max=0) @ rows.over_price)

    def _draft(self, schedules: Schedules, steps: Ints) -> Draft:
        aim = self._aim
        if self._aiming:
            free = np.append(steps, 0)[self._rows.levels.interval]
            aim = self._aiming.layers.with_spans(aim, free, self._aiming.prices)
        return Draft(self._work.who, schedules.choice.copy(), schedules.placed.copy(), aim)

    @property
    def best(self) -> Draft:
        if self._earlier[0] <= self._work.best_totals.tolist():
            return self._earlier[1]
        return self._draft(self._work.best, self._rows.levels.best_steps)

    @property
    def totals(self) -> Floats:
        """Those of `best`."""
        return np.array(min(self._earlier[0], self._work.best_totals.tolist()))

    @property
    def added_weight(self) -> Floats:
        """By row: a mark of where gaps have been hard to close."""
        return self._rows.weight - self._base[0]

    def advance(self, pace: Pace) -> None:
        self._improve(pace)
        weights = self._rows.weight, self._rows.levels.weight
        for weight, base in zip(weights, self._base, strict=True):
            weight[:] = base + pace.forgetting ** (self.slice / tuned.SLICE) * (weight - base)
        if self._defers:
            self._earlier = self.totals.tolist(), self.best
            self._start(self._draft(self._work.now, self._rows.levels.steps))


def run(
    walkers: Sequence[LocalSearch],
    pace: Pace,
    deadline: Deadline,
    patience: int = 0,
) -> LocalSearch:
    """The best of them at the end, or once `patience` slices have made too little headway.

    They keep in step, so timing cannot decide which it is.
    """
    # An exchange takes a small part of the time of a reinsertion.
    size, best = int(walkers[0].slice / max(1 - pace.exchanges, 0.1)), walkers[0]
    shorts: list[float] = []
    with ThreadPoolExecutor() as threads:
        for done in range(0, pace.steps if best.agents else 0, size):
            short, cost = best.totals[[SHORT, COST]]
            if (short <= pace.enough_short and cost <= pace.enough_cost) or deadline.passed():
                break
            shorts.append(short)
            if 0 < patience < len(shorts) and short > tuned.PROGRESS * shorts[-1 - patience]:
                break
            part = pace._replace(steps=min(pace.steps - done, size))
            others = [threads.submit(walker.advance, part) for walker in walkers[1:]]
            walkers[0].advance(part)
            for other in others:
                other.result()
            best = min(walkers, key=lambda walker: walker.totals.tolist())
    return best
