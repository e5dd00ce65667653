"""The Lagrangian relaxation: agents may be split, and the need is priced instead of enforced.

Any prices give a true bound, since a roster must earn at least what the need is worth. The best
prices are the duals of the linear programme. Column generation would find them by solving that
programme again and again; here the pricing is smoothed, so that its gradient leads to them.
"""

import numpy as np

from rosterkit.model.arrays import Bools, Floats, Ints
from rosterkit.solve import parameters as tuned
from rosterkit.solve.backends.deadline import Deadline
from rosterkit.solve.backends.lbfgs import minimise
from rosterkit.solve.problem.draft import Draft
from rosterkit.solve.problem.workforce import Workforce
from rosterkit.solve.schedules.tolls import Tolls
from rosterkit.solve.search.objective import Objective
from rosterkit.solve.search.supply import Mix, Supply, attendance

_SHIFTS_A_WEEK = 5
_IDLE_DAY = 8.0
"""Times the softness: a cost that keeps split agents away from days without demand."""
_NEARLY_COVERED = 0.02
"""Agents: a stage has converged when no row is further than this from where its price puts it."""


class Relaxation:
    def __init__(self, workforce: Workforce, objective: Objective) -> None:
        self._workforce, self._objective = workforce, objective
        problem = workforce.problem
        self._shift_worth = float(np.mean([shift.working_minutes for shift in problem.shifts]))
        self._floor = -objective.over_price
        self._ceiling = np.where(objective.wanted, objective.short_price, self._floor)
        self._tolls = Tolls(workforce.totals, workforce.kind)
        if objective.requests:
            dearest = float(
                np.max((self._ceiling - self._floor) / problem.in_rows(problem.cover.minutes, 1))
            )
            self._shift_worth *= dearest or 1 / self._shift_worth
        self._idle = ~problem.busy[:, None] * _IDLE_DAY
        self._present, self._optional = attendance(workforce, objective)
        minutes = problem.in_rows(problem.cover.minutes) * objective.wanted
        minutes = np.minimum(minutes, objective.short_price) if objective.requests else minutes
        self._first = minutes / (2 * len(problem.weeks))
        """The softest stage's prices, from which the next round starts."""
        self.prices, self.softness = self._first, self._shift_worth * tuned.FIRST_SOFTNESS
        """The last stage's, at which agents are dealt."""
        self.bound, self.proving = 0.0, self._first
        """The best so far, and its prices."""
        self.cuts: list[Floats] = []
        """With contracts, in place of that. By person: the most of the demand's worth that one can
        earn at some prices."""
        self.mix = np.zeros(len(self._optional))
        """By post: the split agents of the last stage."""
        self._duals: Floats | None = None
        """The linear programme's, while nothing has proven more."""

    def priced_days(self, share: float) -> Bools:
        """By day: whether it has costs, or its demand is worth this share of the dearest day's."""
        worth = self._workforce.problem.by_day(self.prices * self._objective.usual)
        has_costs = self._objective.cost.any() or self._objective.requests is not None
        return np.asarray((worth > share * worth.max()) | has_costs)

    def refine(
        self, effort: int, mix: Mix, deadline: Deadline, near: bool = False, enough: float = np.inf
    ) -> None:
        """Solve it at ever less softness, until its bound is `enough`.

        `mix` is the agents who are expected, by post. Contracts go from there to their cheapest
        mix, unless it is to stay `near`.
        """
        if effort >= len(tuned.STAGES):
            return
        start, softness = self._first, self._shift_worth * tuned.FIRST_SOFTNESS
        for stage in range(tuned.STAGES[effort]):
            before = self.prices
            self._solve(start, softness, effort, mix, deadline, near)
            mix = mix if near or self._workforce.counts_heads else self.mix
            if not stage:
                self._first = before = self.prices
            # Prices are nearly linear in the softness, so two stages point to the next, and to 0.
            drift, softness = self.prices - before, softness / tuned.HARDENING
            start = self.prices + drift / tuned.HARDENING
            for prices in (self.prices, self.prices + drift / (tuned.HARDENING - 1)):
                if self.raises_bound(prices, deadline, stage + 1 == tuned.STAGES[effort]):
                    self._duals = None
            if self.bound >= enough:
                return
        self._harden(effort, mix, deadline)

    def take_duals(self, duals: Floats, effort: int, mix: Ints, deadline: Deadline) -> None:
        need = self._objective.usual
        if self._objective.hiring:
            # Any multiple of them proves the same. This one pays the wage of so many agents.
            paid = max(float(duals @ need), 1e-9)
            duals = duals * _SHIFTS_A_WEEK * self._shift_worth * self._size(mix) / paid
        if self.raises_bound(duals, deadline):
            self._duals = duals
            self._harden(effort, mix, deadline)

    def _harden(self, effort: int, mix: Mix, deadline: Deadline) -> None:
        """Exact duals show where prices end, so that they can go most of the way in one stage.

        Hardly any agent is then dealt a schedule that the linear optimum could not use.
        """
        if self._duals is not None and self.softness > self._shift_worth * tuned.LEAST_SOFTNESS:
            softness = self._shift_worth * tuned.LEAST_SOFTNESS
            start = self._duals + (self.prices - self._duals) * softness / self.softness
            self._solve(start, softness, effort, mix, deadline)

    def _solve(
        self,
        start: Floats,
        softness: float,
        effort: int,
        mix: Mix,
        deadline: Deadline,
        near: bool = False,
    ) -> None:
        """One stage: the prices at which split agents just cover the need."""
        workforce, need, tolls = self._workforce, self._objective.need, self._tolls
        size = self._size(mix)
        supply = Supply(workforce, self._objective, mix, _SHIFTS_A_WEEK * self._shift_worth, near)
        people = np.flatnonzero(supply.fixed + supply.elastic)
        kinds = [people[alike] for alike in workforce.by_kind(people)]
        cost = self._objective.cost + softness * self._idle

        def dual(point: Floats) -> tuple[float, Floats]:
            prices, tolls.prices = point[: len(need)], point[len(need) :]
            pricing, slack = workforce.pricing, np.zeros(len(tolls.prices))
            deadline.check()
            pricing.set_prices(prices, softness)
            owed, wanted = pricing.owed(need)
            total = -owed
            for alike in kinds:
                person, values = alike[0], workforce.values(alike, cost, tolls)
                agents, surplus = supply.at(alike, values)
                total += surplus
                before = pricing.sent() if (span := tolls.span(person)) else 0.0
                entries = workforce.entry[alike]
                pricing.send(workforce.part[person], workforce.away[person], entries, agents)
                if span:
                    slack[span] = tolls.slack(span, agents.sum(), pricing.sent() - before)
            return total, np.append(pricing.cover() - wanted, slack)

        effort = min(effort, len(tuned.STAGES) - 1)
        graph = workforce.graph
        nodes = (len(graph.head) + len(graph.opening)) / len(graph.first_arc) + tuned.NODES_PER_CALL
        work = tuned.PRICING_WORK * tuned.GROWTH**effort / tuned.STAGES[effort]
        wanted = tuned.EVALUATIONS[effort] + size / tuned.AGENTS_AN_EVALUATION
        evaluations = int(min(wanted, work / (max(len(kinds), 1) * nodes)))
        lower = np.append(self._floor, 0 * tolls.prices)
        upper = np.append(self._ceiling, np.full(len(tolls.prices), np.inf))
        payers = tolls.agents(kinds, supply.fixed + size * supply.elastic) * len(
            workforce.problem.weeks
        )
        scale = softness / np.append(np.sqrt(np.maximum(self._objective.usual, 1)), payers)
        point = np.clip(np.append(start, tolls.prices), lower, upper)
        point = minimise(dual, point, lower, upper, scale, evaluations, _NEARLY_COVERED)
        self.prices, tolls.prices, self.softness = point[: len(need)], point[len(need) :], softness
        self.mix = supply.mix

    def deal(self, mix: Ints, rng: np.random.Generator) -> Draft:
        """The split agents rounded to whole ones: legal, and near to covering the need."""
        workforce, who = self._workforce, self._objective.who
        workforce.pricing.set_prices(self.prices, self.softness)
        cost = self._objective.cost + self.softness * self._idle
        more = mix - workforce.mix_of(who)
        for (post, optional), agents in zip(self._optional.items(), more, strict=False):
            worth = self._values(optional, cost, Deadline.after(), False)
            worth += rng.normal(0, self.softness, len(worth))
            others = np.append(optional[np.argsort(-worth)], np.full(agents, post.newcomer))
            who = np.append(who, others[:agents])
        return workforce.deal(rng.permutation(who), cost, self._tolls)

    def _size(self, mix: Mix) -> int:
        return self._workforce.headcount(mix, self._objective.who)

    def _values(self, people: Ints, cost: Floats, deadline: Deadline, closely: bool) -> Floats:
        """Totals are priced by their tolls, and if `closely` also kept, which takes longer."""
        workforce, values = self._workforce, np.zeros(len(people))
        for alike in workforce.by_kind(people):
            values[alike] = workforce.values(people[alike], cost, self._tolls)
            if closely and workforce.totals.limited[people[alike[0]]]:
                deadline.check()
                kept = workforce.values_within_totals(people[alike], cost)
                values[alike] = np.minimum(values[alike], kept)
        return values

    def raises_bound(self, prices: Floats, deadline: Deadline, closely: bool = True) -> bool:
        """Take note of what these prices prove, and say whether that is more than before."""
        objective, prices = self._objective, np.clip(prices, self._floor, self._ceiling)
        self._workforce.pricing.set_prices(prices)
        values = np.zeros(len(self._present))
        hires = (post.people % len(values) for post in self._optional)
        people = np.unique(np.concatenate([np.flatnonzero(self._present), *hires]))
        values[people] = self._values(people, objective.cost, deadline, closely)
        present = self._present > 0
        # Rounding errors must not become a proof.
        owed = self._workforce.pricing.owed(objective.need)[0]
        owed -= 1e-9 * float(abs(prices) @ objective.usual)
        bound = owed - float(self._present[present] @ values[present])
        if objective.hiring and not self._workforce.counts_heads:
            self.cuts += [values / owed] if owed > 0 else []
            return False
        for post, optional in self._optional.items():
            more = _fewest_earning(bound, values[optional], values[post.newcomer])
            bound = len(objective.who) + more
        if bound > (before := self.bound):
            self.bound, self.proving = bound, prices
        return bound > before * (1 + 1e-7)


def _fewest_earning(owed: float, known: Floats, newcomer: float) -> float:
    """How many agents it takes to earn so much: the known ones, best first, and then newcomers."""
    earned = np.append(0.0, np.cumsum(np.sort(known)[::-1]))
    if owed <= earned[-1]:
        last = int(np.searchsorted(earned, owed))
        return last and last - (earned[last] - owed) / (earned[last] - earned[last - 1])
    return len(known) + ((owed - earned[-1]) / newcomer if newcomer > 0 else 1.0)
