"""What a search minimises. `exact`, `assign` and `--workload lean` differ in nothing else."""

import math
from dataclasses import dataclass

import numpy as np

from rosterkit.model.arrays import Floats, Ints
from rosterkit.solve.backends.highs import whole
from rosterkit.solve.problem.draft import Draft
from rosterkit.solve.problem.problem import Problem


@dataclass(frozen=True, eq=False)
class Objective:
    problem: Problem
    need: Ints
    """By row."""
    short_price: Floats
    """By row: the cost of each missing agent. Infinite where the need has to be met."""
    cost: Floats
    """[day, shift]: of working it."""
    who: Ints
    """The people who are in every roster."""
    hiring: bool
    """Whether others may join them, at a cost of 1 each. Known people come before newcomers."""
    grain: int
    """The value of every roster is a multiple of this."""

    def value(self, draft: Draft) -> float:
        missing = self.missing(draft)
        short = missing[missing > 0] @ self.short_price[missing > 0]
        return float(short + self.work(draft).sum() + self.hiring * draft.size)

    def missing(self, draft: Draft) -> Ints:
        """By row."""
        return np.asarray(np.maximum(self.need - draft.cover(self.problem), 0))

    def work(self, draft: Draft) -> Floats:
        """By agent: the cost of their shifts."""
        agent, day = np.nonzero(draft.choice >= 0)
        return np.bincount(agent, self.cost[day, draft.choice[agent, day]], draft.size).astype(
            float
        )

    def status(self, lower: float, value: float) -> str:
        """For the line of progress."""
        if self.hiring:
            return (
                f"searching: at least {lower:,.0f} agents are needed, and {value:,.0f} are enough"
            )
        what = "paid" if self.cost.any() else "short"
        return f"searching: {value / 60:,.1f} hours {what}, and at least {lower / 60:,.1f} must be"

    def rounded(self, bound: float) -> float:
        """A bound raised to the next value that a roster can have."""
        if not math.isfinite(bound):
            return max(bound, 0)
        return max(whole(bound / self.grain), 0) * self.grain


def fewest_agents(problem: Problem, minima: Ints, who: Ints) -> Objective:
    """`minima` are ILP2's. They follow from the need, but tighten the relaxation."""
    need = problem.in_rows(problem.cover.need, minima)
    return Objective(problem, need, np.full(len(need), np.inf), _free(problem), who, True, 1)


def fewest_hours(problem: Problem, minima: Ints, who: Ints) -> Objective:
    """Paid minutes in the period."""
    need = problem.in_rows(problem.cover.need, minima)
    paid = _free(problem)
    paid[: len(problem.period)] = [shift.paid_minutes for shift in problem.shifts]
    grain = max(math.gcd(*(shift.paid_minutes for shift in problem.shifts)), 1)
    return Objective(problem, need, np.full(len(need), np.inf), paid, who, False, grain)


def least_shortfall(problem: Problem, need: Ints, who: Ints) -> Objective:
    """Agent-minutes. `need` is by [day, slot]."""
    minutes = problem.cover.minutes
    price, grain = problem.in_rows(minutes).astype(np.float64), math.gcd(*minutes.tolist())
    return Objective(problem, problem.in_rows(need), price, _free(problem), who, False, grain)


def _free(problem: Problem) -> Floats:
    return np.zeros((len(problem.days), len(problem.shifts)))
