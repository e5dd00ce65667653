"""The team as a flow. Agents with the same terms are one kind, and are counted instead of named.

With a kind for every pattern of leave the programme is exact, but large. Coarser kinds give each
agent the freedoms of all in their pool, and hold only the team as a whole to its leave.
"""

from dataclasses import dataclass, replace

import numpy as np

from rosterkit.model.arrays import Floats, Ints
from rosterkit.solve.assign.crew import Crew
from rosterkit.solve.automaton import build_automaton
from rosterkit.solve.budget import Budget
from rosterkit.solve.costs import Terms
from rosterkit.solve.flow import Flow, add_flow
from rosterkit.solve.grouping import group_rows
from rosterkit.solve.highs import solve_integer, solve_linear, whole_agents
from rosterkit.solve.network import build_network
from rosterkit.solve.problem import NEW
from rosterkit.solve.program import Builder, Program

_ARCS = 16_000
"""Before kinds merge, which leaves about as many as an LP gets through in half a second."""
_DIVES = 40
_ROUNDED_AT_ONCE = 0.05
_DEPTHS = (0.01, 0.02, 0.035, 0.05, 0.075, 0.1, 0.15, 0.2, 0.3, 0.4, 0.6, 1.0)
"""Shares of the need, at each of which a further missing agent costs a little more."""
_DEEP_GAP = 0.01
_SPARE, _SPARE_WORTH = 0.05, 0.001
"""A margin leaves room for the leave that pooling has blurred."""


@dataclass(frozen=True, eq=False)
class Relaxation:
    shortfall: float
    """In agent-minutes."""
    prices: Floats
    """Shaped like the need: the share of an agent-minute that one more there would save."""
    grid: Ints
    """Near the fractional solution. It keeps the rules, but perhaps not everyone's own terms."""


class Pools:
    def __init__(self, crew: Crew, budget: Budget, effort: int = 1) -> None:
        self._crew, self._budget = crew, budget
        people = crew.people
        self._states = crew.tables.states.take(np.append(crew.who, NEW))
        whole = np.zeros(len(people.past), dtype=np.int64)
        self._pool(whole)
        arcs = self.arcs
        most = people.allowance.max(axis=1, keepdims=True)
        exact = np.hstack([people.allowed, people.away, people.allowance])
        self.exact = False
        """Whether the programme holds every agent to their own terms."""
        for terms in (exact, np.hstack([people.allowed, most]), people.allowed, most):
            first, kind = group_rows(terms)
            if len(first) == 1 or len(first) * arcs <= _ARCS * effort:
                self.exact = len(first) == len(group_rows(exact)[0])
                if len(first) > 1:
                    self._pool(kind)
                break

    @property
    def arcs(self) -> int:
        return sum(len(layer.tail) for layer in self._network.layers)

    def relax(self, need: Ints, thin: bool = False) -> Relaxation:
        """The least shortfall with fractions of agents, spread thinly if asked."""
        program, flow, rows = self._least_shortfall(need, thin)
        outcome = solve_linear(program, self._budget, interior=True)
        assert outcome.x is not None and outcome.duals is not None, "a shortfall is always allowed"
        prices = np.zeros(need.shape)
        prices[need > 0] = outcome.duals[rows] / self._hours(need)
        grid = flow.deal(outcome.x, self._network.entry[:NEW])
        return Relaxation(60 * outcome.bound, prices.clip(0, 1).round(9), grid)

    def dive(self, need: Ints) -> Ints:
        """A grid from the LP: round up the arcs that are nearest to it, solve again, and repeat."""
        program, flow, _ = self._least_shortfall(need, thin=False)
        layers = zip(flow.arcs, self._network.layers, strict=True)
        arcs = np.hstack([variables[len(layer.free_tail) :] for variables, layer in layers])
        x = np.zeros(len(program.cost))
        for _ in range(_DIVES):
            if (found := solve_linear(program, self._budget, interior=True).x) is None:
                break
            x, lower = found, program.lower.copy()
            lower[arcs] = np.floor(x[arcs] + 1e-6)
            part = x[arcs] - lower[arcs]
            if not (split := np.count_nonzero(part > 1e-6)):
                break
            nearest = np.argsort(-part, kind="stable")[: int(split * _ROUNDED_AT_ONCE) + 1]
            lower[arcs[nearest[: max(np.count_nonzero(part > 0.5), 1)]]] += 1
            program = replace(program, lower=lower)
        return flow.deal(x, self._network.entry[:NEW])

    def decide(self, need: Ints, nodes: int) -> tuple[float, Ints | None]:
        """By branch and cut: a bound on the shortfall, and the best grid found."""
        program, flow, _ = self._least_shortfall(need, thin=False)
        unit = int(np.gcd.reduce(self._crew.problem.cover.minutes))
        outcome = solve_integer(program, self._budget, nodes=nodes, gap=0.9 * unit / 60)
        grid = None if outcome.x is None else flow.deal(outcome.x, self._network.entry[:NEW])
        return 60 * outcome.bound, grid

    def fewest_hires(self) -> Ints | None:
        """A grid with the fewest hires whose fractions cover the need; None if no number do."""
        builder = Builder()
        hires = builder.variables(1, cost=1)
        flow = self._add_team(builder, hires)
        need = self._crew.problem.cover.need
        flow.add_cover(builder, need > 0, need)
        x = solve_linear(builder.build(), self._budget, interior=True).x
        if x is None:
            return None
        entry = self._network.entry
        hired = np.full(max(whole_agents(x[hires[0]]), 1), entry[NEW])
        return flow.deal(x, np.append(entry[:NEW], hired))

    def _pool(self, kind: Ints) -> None:
        problem, people = self._crew.problem, self._crew.people
        members = [kind == n for n in range(kind.max() + 1)]
        allowed = np.array([people.allowed[rows].any(axis=0) for rows in members])
        away = np.array([people.away[rows].all(axis=0) for rows in members])
        cost = np.where(allowed[:, None] & ~away[..., None], 0.0, np.inf)
        terms = Terms(
            np.pad(cost, ((0, 0), (0, 0), (0, 1))),
            np.array([people.allowance[rows].max(axis=0) for rows in members]),
        )
        automaton = build_automaton(problem, terms, self._budget, self._states, kind)
        stages = range(len(automaton.stages))
        self._network = build_network(automaton.part(stages, automaton.entry, priced=False))

    def _add_team(self, builder: Builder, hires: Ints) -> Flow:
        """`hires` is a variable that counts them, or empty."""
        problem, people, network = self._crew.problem, self._crew.people, self._network
        flow = add_flow(builder, problem, network, network.entry[:NEW])
        builder.add(flow.balance[network.entry[NEW]], hires, -1)
        if self.exact:
            return flow
        # The network leaves out ways with a day too few, so a day on a shift may go unworked.
        unworked = builder.variables(len(flow.placed), integer=False)
        builder.add(flow.placed, unworked, -1)
        here = ~people.away[:NEW] & (people.allowance[:NEW] > 0)
        daily = builder.rows(len(problem.days), upper=here.sum(axis=0))
        builder.add(daily, flow.at_work)
        builder.add(daily[:, None], hires, -1)
        for week in problem.weeks:
            left = people.allowance[:NEW, week.start] - self._states.days[:NEW] * (not week.start)
            days = np.minimum(np.maximum(left, 0), here[:, week].sum(axis=1)).sum()
            weekly = builder.rows(1, upper=days)
            builder.add(weekly, flow.at_work[week])
            builder.add(weekly, hires, -problem.rules.max_days)
        return flow

    def _hours(self, need: Ints) -> Floats:
        return np.asarray(self._crew.problem.cover.minutes[np.nonzero(need)[1]] / 60)

    def _least_shortfall(self, need: Ints, thin: bool) -> tuple[Program, Flow, Ints]:
        builder = Builder()
        flow = self._add_team(builder, np.zeros(0, dtype=np.int64))
        rows = flow.add_cover(builder, need > 0, need)
        hours, need = self._hours(need), need[need > 0]

        def step(width: Floats, cost: Floats, sign: int) -> None:
            some = width > 0
            agents = builder.variables(int(some.sum()), cost[some], 0, width[some], integer=False)
            builder.add(rows[some], agents, sign)

        below = np.zeros(len(need))
        for share in _DEPTHS if thin else (np.inf,):
            up_to = np.ceil(need * share)
            depth = (below + up_to) / need if thin else 0
            step(up_to - below, hours * (1 + _DEEP_GAP * depth), 1)
            below = up_to
        if thin:
            step(np.ceil(need * _SPARE), -_SPARE_WORTH * hours, -1)
        return builder.build(), flow, rows
