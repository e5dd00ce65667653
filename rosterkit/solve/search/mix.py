"""The search for the cheapest mix of contracts: Benders' decomposition around the usual search.

Any prices make a *cut*: the agents must together earn what the demand is worth. A small *master*
programme finds the cheapest numbers of agents that pass all the cuts, and so a bound. The
relaxation then prices that mix, which either cuts it off or lets the local search try it.
"""

import math
from dataclasses import replace

import numpy as np

from rosterkit.model.arrays import Floats, Ints
from rosterkit.solve import parameters as tuned
from rosterkit.solve.backends.deadline import Deadline
from rosterkit.solve.backends.highs import solve_integer
from rosterkit.solve.backends.program import Builder, Program
from rosterkit.solve.problem.draft import Draft
from rosterkit.solve.problem.workforce import Workforce
from rosterkit.solve.search.count_model import CountModel, add_posts
from rosterkit.solve.search.objective import Objective
from rosterkit.solve.search.search import Search


class MixSearch(Search):
    """Where `start` leaves gaps, its value is infinite. So is `lower`, if every mix does."""

    def __init__(
        self, workforce: Workforce, objective: Objective, start: Draft, fewest: int
    ) -> None:
        """`fewest` is a bound on the headcount."""
        super().__init__(workforce, objective, start)
        self._fewest, self._wages = fewest, np.array([post.wage for post in workforce.posts])
        self._chosen = workforce.mix_of(start.who)
        """The mix that is being tried."""
        self._centre = self._chosen.astype(np.float64)
        """The cheapest mix of split agents."""

    @property
    def mix(self) -> Ints:
        return self._chosen

    @property
    def most(self) -> int:
        # Past the known and the least, each agent must meet some need, and all must be paid for.
        useful, free, paid = int(self.objective.usual.sum()), float(len(self.objective.who)), 0.0
        for post in self.workforce.posts:
            most = min(post.most, len(post.known) + post.least + useful)
            free, paid = free + most * (not post.wage), paid + most * bool(post.wage)
        if paid:
            paid = min(paid, self.value / self._wages[self._wages > 0].min() + 1e-6)
        return int(free + paid)

    def _relax(self, deadline: Deadline) -> None:
        self.relaxation.refine(self._effort, self._centre, deadline)
        self._centre = self.relaxation.mix

    def _build(self, deadline: Deadline) -> None:
        """At the bound, and then at budgets between the last that failed and the best roster's."""
        grain, failed, tried = self.objective.grain, -math.inf, set[bytes]()
        trials = tuned.MIXES_A_ROUND if self._effort else 1
        for _ in range(round(tuned.CUTS * len(self._wages) * tuned.GROWTH**self._effort)):
            self._raise_to_the_cheapest(deadline)
            if self.proven or failed > self.value - 1.5 * grain or len(tried) == trials:
                break
            budget = self.lower
            if failed >= self.lower:
                likely = failed + (failed - self.lower + 2 * self._wages.max()) * 2**self._effort
                budget = self.objective.rounded((failed + min(self.value, likely)) / 2)
            if (mix := self._roomiest(budget, deadline)) is None or mix.tobytes() in tried:
                failed = budget
            elif self._stands(mix, budget, deadline):
                tried.add(mix.tobytes())
                self._round_and_improve(deadline)
                failed = budget if self.value > budget else failed
        self._raise_to_the_cheapest(deadline)

    def _stands(self, mix: Ints, budget: float, deadline: Deadline) -> bool:
        """Whether it passes the cuts. One that is in the way of the bound gets a cut of its own."""
        self._chosen = mix
        if budget > self.lower or not self._effort:
            return True
        self.relaxation.refine(min(self._effort, len(tuned.STAGES) - 1), mix, deadline, near=True)
        program, counts, _ = self._master(self.value)
        program.lower[counts] = program.upper[counts] = mix
        return solve_integer(program, deadline, tuned.MASTER_STEPS).x is not None

    def _raise_to_the_cheapest(self, deadline: Deadline) -> None:
        program, counts, _ = self._master(self.value)
        outcome = solve_integer(program, deadline, tuned.MASTER_STEPS)
        self.raise_bound(min(outcome.bound, self.value))
        cost = math.inf if outcome.x is None else float(outcome.x[counts] @ self._wages)
        if outcome.x is not None and cost <= outcome.bound + 1e-6:
            # Rounding a bound allows for tolerances, which at large costs are more than a grain.
            self.lower = max(self.lower, self.objective.on_grain(cost))

    def _roomiest(self, budget: float, deadline: Deadline) -> Ints | None:
        """The mix within this cost that has most to spare at its tightest cut."""
        program, counts, merit = self._master(budget)
        x = solve_integer(replace(program, cost=-merit), deadline, tuned.MASTER_STEPS).x
        return None if x is None else x[counts].astype(np.int64)

    def _master(self, budget: float) -> tuple[Program, Ints, Floats]:
        """With the variables that count each post's agents, and a measure of a mix's promise."""
        builder, size, half = Builder(), max(self._size, 1), self.objective.grain / 2
        present, counts, _ = add_posts(builder, self.workforce, self.objective, self.most)
        spare = int(builder.variables(1, upper=size, integer=False)[0])
        builder.add(builder.rows(1, self.lower - half, budget + half), counts, self._wages)
        builder.add(builder.rows(1, lower=self._fewest), counts)
        for earnings in self.relaxation.cuts:
            row = builder.rows(1, lower=size)
            # Either limit only weakens a cut, for whole agents, and keeps it within the tolerances.
            builder.add(row, present, (size * earnings).clip(1e-6, 2 * size) * (earnings > 0))
            builder.add(row, spare, -1)
        centre = self._centre * min(budget / max(self._centre @ self._wages, half), 2)
        apart = builder.variables(len(counts), integer=False)
        for sign in (1, -1):
            rows = builder.rows(len(counts), lower=sign * centre)
            builder.add(rows, apart)
            builder.add(rows, counts, sign)
        program = builder.build()
        merit = np.zeros(len(program.cost))
        merit[spare], merit[apart] = 1, -tuned.NEARNESS
        return program, counts, merit

    def _question(self, model: CountModel) -> tuple[Program, float]:
        return model.program, self.value
