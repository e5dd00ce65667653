"""What a search minimises. `exact`, `assign` and `--workload lean` differ in nothing else."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rosterkit.model.arrays import Bools, Floats, Ints
from rosterkit.solve.backends.highs import whole
from rosterkit.solve.problem.draft import Draft
from rosterkit.solve.problem.problem import Problem
from rosterkit.solve.problem.requests import Requests
from rosterkit.solve.problem.workforce import Workforce

_PARTS = 1440 * 10_000
"""Of a unit of cost: enough for four decimal places, by the minute."""


@dataclass(frozen=True, eq=False)
class Objective:
    problem: Problem
    need: Ints
    """By row, without the problem's claims."""
    short_price: Floats
    """By row: the cost of each missing agent. Infinite where the need has to be met."""
    over_price: Floats
    """Likewise of each agent beyond the need."""
    cost: Floats
    """[day, shift]: of working it."""
    who: Ints
    """The people who are in every roster."""
    wages: Floats | None
    """By person. Given where others may join them, in the workforce's posts."""
    grain: float
    """The value of every roster is a multiple of this."""
    requests: Requests | None = None
    """Given where the weights of those refused count. The value is then the user's cost."""

    @property
    def hiring(self) -> bool:
        return self.wages is not None

    def pay(self, who: Ints) -> float:
        return 0.0 if self.wages is None else float(self.wages[who].sum())

    def on_grain(self, value: float) -> float:
        return float(np.round(value / self.grain) * self.grain)

    def value(self, draft: Draft) -> float:
        lacks = self._lacks(draft)
        value = lacks[lacks > 0] @ self.short_price[lacks > 0] - lacks.clip(max=0) @ self.over_price
        value += self.work(draft).sum() + self.pay(draft.who)
        if self.requests:
            value += self.requests.weight[self.requests.row[draft.who], draft.choice].sum()
        return self.on_grain(value)

    @property
    def finest(self) -> float:
        """The least step in the value that is worth weighing."""
        return max(self.grain, float(self.short_price.max()) / 1e5)

    def missing(self, draft: Draft) -> Ints:
        """By row."""
        return np.asarray(np.maximum(self._lacks(draft), 0))

    def _lacks(self, draft: Draft) -> Ints:
        problem = self.problem
        return np.asarray(self.need + problem.claimed(draft.aim) - draft.cover(problem))

    @cached_property
    def usual(self) -> Ints:
        """By row: the need, with the claims' usual aim."""
        return np.asarray(self.need + self.problem.claimed())

    @cached_property
    def wanted(self) -> Bools:
        """By row: whether there is any need, under any aim."""
        return np.asarray((self.need > 0) | self.problem.claimable)

    def work(self, draft: Draft) -> Floats:
        """By agent: the cost of their shifts."""
        agent, day = np.nonzero(draft.choice >= 0)
        return np.bincount(agent, self.cost[day, draft.choice[agent, day]], draft.size).astype(
            float
        )

    def status(self, lower: float, value: float) -> str:
        """For the line of progress."""
        if self.wages is not None and (self.wages == 1).all():
            return (
                f"searching: at least {lower:,.0f} agents are needed, and {value:,.0f} are enough"
            )
        if self.requests or self.hiring:
            return f"searching: the cost is {value:,.10g}, and must be at least {lower:,.10g}"
        what = "paid" if self.cost.any() else "short"
        return f"searching: {value / 60:,.1f} hours {what}, and at least {lower / 60:,.1f} must be"

    def rounded(self, bound: float) -> float:
        """A bound raised to the next value that a roster can have."""
        if not math.isfinite(bound):
            return max(bound, 0)
        return max(whole(bound / self.grain), 0) * self.grain


def least_pay(workforce: Workforce, minima: Ints, who: Ints) -> Objective:
    """Without contracts, that is the fewest agents.

    `minima` are ILP2's. They follow from the need, but tighten the relaxation.
    """
    problem, wages = workforce.problem, np.zeros(len(workforce.entry))
    for post in workforce.posts:
        wages[post.people] = post.wage
    need = _with_minima(problem, minima)
    never = np.full(len(need), np.inf)
    return Objective(
        problem, need, never, np.zeros(len(need)), _free(problem), who, wages, _grain(wages)
    )


def fewest_hours(problem: Problem, minima: Ints, who: Ints) -> Objective:
    """Paid minutes in the period."""
    need = _with_minima(problem, minima)
    paid, grain = paid_minutes(problem)
    return Objective(
        problem, need, np.full(len(need), np.inf), np.zeros(len(need)), paid, who, None, grain
    )


def paid_minutes(problem: Problem) -> tuple[Floats, int]:
    """By [day, shift], and a number that divides them all."""
    paid = _free(problem)
    paid[: len(problem.period)] = [shift.paid_minutes for shift in problem.shifts]
    return paid, max(math.gcd(*(shift.paid_minutes for shift in problem.shifts)), 1)


def least_shortfall(problem: Problem, who: Ints, where: Bools | bool = True) -> Objective:
    """Agent-minutes, in these slots by [day, slot]."""
    minutes, counts = problem.cover.minutes, problem.in_rows(np.asarray(where))
    price, grain = 1.0 * problem.in_rows(minutes) * counts, math.gcd(*minutes.tolist())
    need = problem.need * counts
    return Objective(problem, need, price, 0 * price, _free(problem), who, None, grain)


def least_cost(problem: Problem, requests: Requests, who: Ints) -> Objective:
    """Of agents too few and too many, and of requests refused. The workforce must be `charged`."""
    cover = problem.cover
    short, over = problem.in_rows(cover.short_cost), problem.in_rows(cover.over_cost)
    need = problem.in_rows(cover.need) * (short + over > 0)
    grain = _grain(np.concatenate([short[need > 0], over, requests.weight.ravel()]))
    return Objective(problem, need, short, over, _free(problem), who, None, grain, requests)


def _with_minima(problem: Problem, minima: Ints) -> Ints:
    return np.asarray(problem.need + problem.in_rows(np.zeros(1, dtype=np.int64), minima))


def _grain(costs: Floats) -> float:
    return (math.gcd(*map(round, (np.unique(costs) * _PARTS).tolist())) or _PARTS) / _PARTS


def _free(problem: Problem) -> Floats:
    return np.zeros((len(problem.days), len(problem.shifts)))
