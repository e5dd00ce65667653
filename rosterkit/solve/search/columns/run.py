"""The root of column generation, and dives that free some people or days and solve them again."""

import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from rosterkit.model.arrays import Floats, Ints
from rosterkit.solve import parameters as tuned
from rosterkit.solve.backends.deadline import Deadline
from rosterkit.solve.problem.draft import Draft
from rosterkit.solve.problem.workforce import Workforce
from rosterkit.solve.schedules.constrained.best import new_scratch
from rosterkit.solve.schedules.pricing import Splits
from rosterkit.solve.search.columns.pool import (
    Pool,
    Rows,
    Step,
    Team,
    balance,
    open_pool,
    price_in,
    round_pool,
)
from rosterkit.solve.search.objective import Objective

_AGENTS_A_CALL = 16
"""Between two looks at the clock."""


class Diver:
    """Holds a roster, which each dive leaves no worse."""

    def __init__(self, workforce: Workforce, objective: Objective, draft: Draft, seed: int) -> None:
        problem, graph = workforce.problem, workforce.graph
        self._objective, self._rng = objective, np.random.default_rng(seed)
        shifts = problem.footprints
        shifts = shifts._replace(first_mark=np.zeros_like(shifts.first_mark))
        agents, days, breaks = draft.placed.shape
        self.draft = draft.rows(np.arange(agents))
        self.longest = days
        """The most days whose table has not been too large."""

        def ints(*shape: int) -> Ints:
            return np.zeros(shape, dtype=np.int32)

        self._team = team = Team(
            draft.who,
            self.draft.choice,
            self.draft.placed,
            ints(agents, days + 1),
            workforce.away,
            workforce.requests.row,
            workforce.choice_costs,
        )
        team.state[:, 0] = workforce.entry[draft.who]
        need, minutes = objective.need.astype(np.float64), problem.in_rows(problem.cover.minutes)
        ceiling = np.where(need > 0, objective.short_price, -objective.over_price)
        a_shift = np.mean([shift.working_minutes for shift in problem.shifts])
        share = minutes / a_shift * (ceiling > -objective.over_price)
        cover, multiplier, price, change = np.zeros((4, len(need)))
        running, floor = np.zeros(len(need) + 1), -objective.over_price
        self._rows = rows = Rows(
            need, cover, multiplier, price, floor, ceiling, share, running, change
        )
        self.prices = ceiling.clip(0) / 10
        """The root's."""

        # The stiffness goes by the dearest cost at first, and in the end by the finest.
        self._coarse = float(np.quantile((ceiling - floor)[share > 0] / share[share > 0], 0.9))
        weights = workforce.requests.weight
        small = [
            (-floor / np.maximum(share, 1e-9))[(floor < 0) & (share > 0)],
            weights[weights > 0],
        ]
        finest = min([np.median(costs) for costs in small if len(costs)], default=math.inf)
        self._fine = float(np.clip(finest / self._coarse, *tuned.FINE_TO_COARSE)) * self._coarse

        columns, stretches = agents * tuned.POOL, int(np.diff(shifts.first_stretch).max()) + breaks
        self._pool = pool = Pool(
            agents=ints(agents),
            size=ints(agents),
            noise_from=ints(agents),
            noise=self._rng.random(
                (days + 1) * workforce.choice_costs.shape[1] + tuned.NOISE_STARTS
            ),
            choice=ints(columns, days),
            placed=ints(columns, days, breaks),
            spans=ints(columns, days * stretches, 2),
            span_count=ints(columns),
            weight=np.zeros(columns),
            cost=np.zeros(columns),
            overlap=np.zeros((columns, tuned.POOL)),
            shares=Splits(np.zeros((0, 0)), np.zeros(0), np.zeros((days, len(shifts.position)))),
            by_position=np.zeros(len(shifts.position)),
        )
        self._scratch = scratch = new_scratch(graph, workforce.totals)
        self.tolls = scratch.table.tolls
        self._open = open_pool.given(graph, shifts, team, pool)
        self._balance = balance.given(shifts, rows, pool)
        self._round = round_pool.given(team, rows, pool)
        self._price_in = price_in.given(graph, shifts, workforce.totals, team, rows, pool, scratch)
        self.take(draft)

    def take(self, draft: Draft) -> None:
        """It has the same agents in the same order."""
        self.draft.choice[:], self.draft.placed[:] = draft.choice, draft.placed
        self._rows.cover[:] = draft.cover(self._objective.problem)

    def root(self, days: range, sweeps: int, deadline: Deadline) -> None:
        """Solve the master for everyone on these days, which sets their `prices`, and dive."""
        step = self._free(np.arange(self.draft.size), days)
        for part in np.linspace(0, 1, sweeps):
            stiffness = self._coarse * (tuned.ROOT_STIFFNESS * self._fine / self._coarse) ** part
            step = step._replace(stiffness=stiffness, following=tuned.ROOT_FOLLOWING)
            if not self._sweep(step, tuned.ROOT_PASSES, deadline):
                break
        else:
            self.prices = self._rows.multiplier.copy()
        self._descend(step, sweeps // 2, 1.0, deadline)

    def dive(self, deadline: Deadline) -> None:
        """On a few people for some weeks, on everyone for a few days, or on something between."""
        rng, (agents, days) = self._rng, self.draft.choice.shape
        cells = tuned.DIVE_CELLS * self._around(2)
        length = (rng.integers(28, 56), max(cells // agents, 5), rng.integers(7, 21))[
            rng.integers(3)
        ]
        length = int(min(length, self.longest))
        first = int(np.clip(rng.integers(days + length // 2) - length * 3 // 4, 0, days - length))
        freed = rng.permutation(agents)[: max(int(cells / length), 3)]
        noise = tuned.DIVE_NOISE * self._fine * rng.random()
        step = self._free(freed, range(first, first + length), noise)
        self._descend(step, tuned.DIVE_SWEEPS, self._around(tuned.STIFFNESS_VARIES), deadline)

    def _around(self, factor: float) -> float:
        return float(factor ** self._rng.uniform(-1, 1))

    def _free(self, agents: Ints, days: range, noise: float = 0.0) -> Step:
        step, pool = Step(days.start, days.stop, len(agents), noise=noise), self._pool
        pool.agents[: len(agents)] = agents
        pool.noise_from[:] = self._rng.integers(tuned.NOISE_STARTS, size=len(pool.noise_from))
        self._rows.multiplier[:] = self.prices
        self._before = self.draft.rows(agents), self._rows.cover.copy(), self._cost(agents)
        self._open(step)
        return step

    def _sweep(self, step: Step, passes: int, deadline: Deadline) -> bool:
        """A new column for each freed agent, and then the master. False if it must end here."""
        if step.stiffness:
            self._balance(step, 0)
        order = self._rng.permutation(step.freed).astype(np.int32)
        for first in range(0, step.freed, _AGENTS_A_CALL):
            if deadline.passed():
                return False
            self._price_in(step, order[first : first + _AGENTS_A_CALL])
            if self._scratch.bound[0] == math.inf:
                self.longest = max(min(self.longest, (step.stop - step.first) * 2 // 3), 1)
                return False
        if passes:
            self._balance(step, passes)
        return True

    def _descend(self, step: Step, sweeps: int, scale: float, deadline: Deadline) -> None:
        """Pull the mixes together, round them, and keep the result unless it is worse."""
        least, most = tuned.DIVE_STIFFNESS
        following = tuned.DIVE_FOLLOWING * self._around(tuned.FOLLOWING_VARIES)
        for part in np.linspace(0, 1, sweeps).tolist():
            stiffness = scale * self._fine * least * (most / least) ** part
            step = step._replace(stiffness=stiffness, pull=stiffness * part, following=following)
            if not self._sweep(step, tuned.DIVE_PASSES, deadline):
                break
        self._round(step)
        self._rows.cover.round(out=self._rows.cover)
        settling = Step(step.first, step.stop, step.freed)
        for _ in range(2):
            self._open(settling)
            self._sweep(settling, 0, deadline)

        agents, (before, cover, cost) = self._pool.agents[: step.freed], self._before
        if self._cost(agents) > cost + self._objective.grain / 2:
            self.draft.choice[agents], self.draft.placed[agents] = before.choice, before.placed
            self._rows.cover[:] = cover

    def _cost(self, agents: Ints) -> float:
        """Of the cover, and of these agents' own."""
        rows, team = self._rows, self._team
        lacks: Floats = rows.need - rows.cover
        own = team.choice_costs[team.request_row[team.who[agents]], team.choice[agents]]
        return float(np.maximum(lacks * rows.ceiling, lacks * rows.floor).sum() + own.sum())


class Dives:
    """Divers side by side. They keep in step, so timing cannot decide the result."""

    def __init__(self, workforce: Workforce, objective: Objective, draft: Draft) -> None:
        self._objective = objective
        self.divers = [Diver(workforce, objective, draft, seed) for seed in range(tuned.WALKERS)]

    def from_the_root(self, best: Draft, sweeps: int, deadline: Deadline) -> Draft:
        """Where the period is too long for a table, in stretches."""

        def root(diver: Diver) -> None:
            diver.take(best)
            first, days = 0, best.choice.shape[1]
            while first < days and not deadline.passed():
                length = diver.longest if diver.longest == days else tuned.DAYS_AT_A_TIME
                length = min(length, longest := diver.longest)
                share = max(sweeps * length // days, tuned.FEWEST_SWEEPS)
                diver.root(range(first, min(first + length, days)), share, deadline)
                first += length * (diver.longest == longest or length == 1)

        with ThreadPoolExecutor() as threads:
            list(threads.map(root, self.divers))
        return self._merged(best)

    def further(self, best: Draft, dives: int, deadline: Deadline) -> Draft:
        def dive(diver: Diver) -> None:
            diver.take(best)
            for _ in range(dives):
                if not deadline.passed():
                    diver.dive(deadline)

        with ThreadPoolExecutor() as threads:
            list(threads.map(dive, self.divers))
        return self._merged(best)

    def _merged(self, start: Draft) -> Draft:
        """The best diver's roster, with another's schedules for those whom it left as they were."""
        value = self._objective.value
        best, *others = sorted((diver.draft for diver in self.divers), key=value)
        best = best.rows(np.arange(best.size))
        for other in others:
            both, same = best.rows(np.arange(best.size)), (best.choice == start.choice).all(axis=1)
            both.choice[same], both.placed[same] = other.choice[same], other.placed[same]
            best = min(both, best, key=value)
        return best
