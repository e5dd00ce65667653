"""The search for the cheapest mix of contracts: Benders' decomposition around the usual search.

Any prices make a *cut*: the agents must together earn what the demand is worth. A small *master*
programme finds the cheapest numbers of agents that pass all the cuts, and so a bound. It also
proposes ever cheaper mixes near the best roster's, which the local search then tries.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rosterkit.model.arrays import Floats, Ints
from rosterkit.solve import parameters as tuned
from rosterkit.solve.backends.deadline import Deadline
from rosterkit.solve.backends.highs import solve_integer
from rosterkit.solve.backends.program import Builder, Program
from rosterkit.solve.bounds.quotas import Quota
from rosterkit.solve.problem.draft import NEW, Draft
from rosterkit.solve.problem.posts import posts_of
from rosterkit.solve.problem.workforce import Workforce
from rosterkit.solve.search.count_model import CountModel, add_posts
from rosterkit.solve.search.hiring import with_mix
from rosterkit.solve.search.objective import Objective
from rosterkit.solve.search.relaxation import Relaxation
from rosterkit.solve.search.search import Search


class MixSearch(Search):
    """Where `start` leaves gaps, its value is infinite. So is `lower`, if every mix does."""

    def __init__(
        self, workforce: Workforce, objective: Objective, start: Draft, fewest: Sequence[Quota] = ()
    ) -> None:
        super().__init__(workforce, objective, start)
        self._fewest, self._wages = fewest, np.array([post.wage for post in workforce.posts], float)
        self._chosen = workforce.mix_of(start.who)
        """The mix that is being tried."""
        self._centre = self._chosen.astype(np.float64)
        """The cheapest mix of split agents."""
        self._nearest: Draft | None = None
        """Of this round's drafts that cost less than the best roster: the least short."""
        self._pooled = False
        self._rng = np.random.default_rng(0)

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
        self._descend(deadline)
        for _ in range(round(tuned.CUTS * tuned.GROWTH**self._effort) if self._effort else 0):
            if (mix := self._cheapest(deadline)) is None:
                break
            if self._stands(mix, self._effort, deadline):
                break
        self._cheapest(deadline)

    def _descend(self, deadline: Deadline) -> None:
        """Each budget is a *stride* of the way from the best roster to the bound."""
        stride, shrink, failed = tuned.STRIDE, bool(self._effort % 2), list[Ints]()
        self._nearest = None
        while len(failed) < tuned.MIXES_FAILED and self._cheapest(deadline) is not None:
            deadline.report(self.objective.status(self.lower, self.value))
            budget, most, target = self._target(stride, shrink)
            if (mix := self._proposal(budget, most, target, failed, deadline)) is None:
                if not stride:
                    break
                stride, shrink = stride * shrink, False
                continue
            if not self._stands(mix, min(self._effort, 1), deadline):
                continue
            before = self.value
            draft = self._round_and_improve(deadline)
            is_cheaper = self.objective.pay(draft.who) < self.value - self.objective.grain / 2
            self._nearest = draft if is_cheaper else None
            if self.value == before or self.value > mix @ self._wages + self.objective.grain / 2:
                if self._size < self.best.size and not self._has_heads(draft, deadline):
                    self._nearest = None
                    continue
                stride, shrink, failed = stride / (2 - shrink), not shrink, [*failed, mix]

    def _target(self, stride: float, shrink: bool) -> tuple[float, int, Floats]:
        """A budget, the most agents, and a mix of split agents that costs about as much.

        Either the best roster's mix moves toward the centre, or it *shrinks* by an agent and puts
        half of the saving into dearer posts. The cuts cannot tell how much those help whole agents
        to fit, so both are tried.
        """
        best, gap = self.workforce.mix_of(self.best.who), self.value - self.lower
        if not math.isfinite(gap):
            return math.inf, self.most, self._centre * (1 + stride)
        if shrink and best.any():
            near = self._nearest
            fewer: Floats = best * (1 - 1 / best.sum())
            if near and near.size < self.best.size:
                fewer = self.workforce.mix_of(near.who).astype(np.float64)
            cost = float(fewer @ self._wages)
            budget = min(
                max((self.value + cost) / 2, self.lower), self.value - self.objective.grain
            )
            dearer = fewer * (self._wages - cost / max(fewer.sum(), 1))
            target = fewer + dearer * (budget - cost) / max(dearer @ self._wages, 1e-9)
            return budget, self.best.size - 1, target.clip(0, best.sum())
        budget, way = self.value - max(stride * gap, self.objective.grain), best - self._centre
        room, far = budget - self._centre @ self._wages, max(way @ self._wages, 1e-9)
        return budget, self.most, self._centre + way * np.clip(room / far, 0, 1)

    def _starts(self, rng: np.random.Generator) -> list[Draft]:
        """Beside new deals, one search goes on from a near miss, or else from the best roster."""
        old = self._nearest or self.best
        if old is self.best or old.size == self._size:
            old = with_mix(self.workforce, self.objective, old, self.mix, rng)
        return [*super()._starts(rng)[1:], old]

    def _stands(self, mix: Ints, effort: int, deadline: Deadline) -> bool:
        """Whether it passes the cuts, once prices have been found for it."""
        self._chosen = mix
        self.relaxation.refine(min(effort, len(tuned.STAGES) - 1), mix, deadline, near=True)
        return self._passes(deadline)

    def _has_heads(self, short: Draft, deadline: Deadline) -> bool:
        """Whether the mix still passes the cuts, with that of agents who have every skill.

        One kind is priced more finely than many. That is done once, if skills are not what lacks.
        """
        skilled = replace(short, who=np.full_like(short.who, NEW))
        if self._pooled or not (
            self.objective.problem.layers and self.objective.missing(skilled).any()
        ):
            return True
        self._pooled, anyone = True, replace(self.workforce, posts=posts_of((), ()))
        pooled = Relaxation(anyone, self.objective)
        pooled.refine(1, np.array([self._size]), deadline, enough=self._size + 0.01)
        self.relaxation.raises_bound(pooled.proving, deadline)
        return self._passes(deadline)

    def _passes(self, deadline: Deadline) -> bool:
        builder, counts, *_ = self._master(self.value)
        builder.add(builder.rows(len(self.mix), self.mix, self.mix), counts)
        return solve_integer(builder.build(), deadline, tuned.MASTER_STEPS).x is not None

    def _cheapest(self, deadline: Deadline) -> Ints | None:
        """Its cost is a bound. None once the best roster meets that."""
        builder, counts, *_ = self._master(self.value)
        outcome = solve_integer(builder.build(), deadline, tuned.MASTER_STEPS)
        self.raise_bound(min(outcome.bound, self.value))
        if outcome.x is None:
            return None
        mix = outcome.x[counts].astype(np.int64)
        if (cost := float(mix @ self._wages)) <= outcome.bound + 1e-6:
            # Rounding a bound allows for tolerances, which at large costs are more than a grain.
            self.lower = max(self.lower, self.objective.on_grain(cost))
        return None if self.proven else mix

    def _proposal(
        self, budget: float, most: int, target: Floats, failed: Sequence[Ints], deadline: Deadline
    ) -> Ints | None:
        """A mix within the budget and headcount that passes the cuts, near the target.

        In some post it has more agents than each mix that has failed.
        """
        builder, counts, spare, tight = self._master(budget)
        unposted = self.workforce.headcount(0 * target, self.objective.who)
        builder.add(builder.rows(1, upper=most - unposted), counts)
        for mix in failed:
            more, rows = builder.variables(len(mix), upper=1), builder.rows(len(mix), lower=0)
            builder.add(builder.rows(1, lower=1), more)
            builder.add(rows, counts)
            builder.add(rows, more, -1 - mix)
        target = target + self._rng.uniform(-0.3, 0.3, len(counts))
        apart = builder.variables(len(counts), integer=False)
        for sign in (1, -1):
            rows = builder.rows(len(counts), lower=sign * target)
            builder.add(rows, apart)
            builder.add(rows, counts, sign)
        program = builder.build()
        cost = np.zeros(len(program.cost))
        cost[spare], cost[apart], cost[tight] = -1, tuned.NEARNESS, tuned.TIGHT_QUOTA
        x = solve_integer(replace(program, cost=cost), deadline, tuned.PROPOSAL_STEPS).x
        return None if x is None else x[counts].astype(np.int64)

    def _master(self, budget: float) -> tuple[Builder, Ints, int, Ints]:
        """With the variables that count each post's agents, and that of the agents to spare."""
        builder, size, half = Builder(), max(self._size, 1), self.objective.grain / 2
        present, counts, _ = add_posts(builder, self.workforce, self.objective, self.most)
        spare = int(builder.variables(1, upper=size, integer=False)[0])
        builder.add(builder.rows(1, self.lower - half, budget + half), counts, self._wages)
        tight = builder.variables(len(self._fewest), upper=1, integer=False)
        for (people, agents), lack in zip(self._fewest, tight, strict=True):
            builder.add(row := builder.rows(1, lower=agents + 1), present[people])
            builder.add(row, lack)
        for earnings in self.relaxation.cuts:
            row = builder.rows(1, lower=size)
            # Either limit only weakens a cut, for whole agents, and keeps it within the tolerances.
            builder.add(row, present, (size * earnings).clip(1e-6, 2 * size) * (earnings > 0))
            builder.add(row, spare, -1)
        return builder, counts, spare, tight

    def _question(self, model: CountModel) -> tuple[Program, float]:
        return model.program, self.value
