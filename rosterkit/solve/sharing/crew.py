"""A draft whose agents take, one at a time, the best schedule under a `Response`."""

from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from rosterkit.model.arrays import Bools, Floats, Ints
from rosterkit.model.roster import OFF
from rosterkit.solve import parameters as tuned
from rosterkit.solve.backends.deadline import Deadline
from rosterkit.solve.problem.draft import Draft
from rosterkit.solve.problem.workforce import Workforce
from rosterkit.solve.queues.layers import Layers
from rosterkit.solve.sharing.response import Response


@dataclass(frozen=True, eq=False)
class Setting:
    workforce: Workforce
    layers: Layers
    serves: Bools
    """[group, queue]."""
    floor: Ints
    """[queue, slot]: the agents with the skill who must be there."""
    response: Response
    rng: np.random.Generator
    deadline: Deadline
    repairing: bool

    @cached_property
    def pooled(self) -> Workforce:
        """It takes prices by slot."""
        return replace(self.workforce, problem=replace(self.workforce.problem, layers=None))

    def cover(self, draft: Draft) -> Ints:
        """By slot."""
        return draft.cover(self.pooled.problem)[: self.floor.shape[1]]

    def lacking(self, draft: Draft) -> Ints:
        """[queue, slot]: under the floor, and below 0 above it."""
        return np.asarray(self.floor - self.serves.T @ draft.supply(self.workforce.problem))

    def short(self, lacking: Ints) -> int:
        """Agent-minutes."""
        return int((lacking.clip(0) @ self.layers.minutes).sum())


class Crew:
    def __init__(self, setting: Setting, draft: Draft, odds: Floats, excused: int) -> None:
        """It may stay so many agent-minutes under the floors."""
        self._setting, self._excused = setting, excused
        self.odds, self._lacking = odds, setting.lacking(draft)
        self._agents = [draft.rows(np.array([n])) for n in range(draft.size)]
        self._covers = [setting.cover(agent) for agent in self._agents]
        self._weight = np.tile(
            tuned.FLOOR_HOUR / 60 * setting.layers.minutes, (len(self._lacking), 1)
        )

    def copy(self) -> "Crew":
        other = copy(self)
        other._agents, other._covers = list(self._agents), list(self._covers)
        return other

    @property
    def draft(self) -> Draft:
        return Draft.join([self._setting.workforce.idle(np.arange(0)), *self._agents])

    @property
    def score(self) -> float:
        return self._setting.response.penalty(self.odds) + tuned.BROKEN_HOUR / 60 * self._beyond

    def is_enough(self, room: float = 0.0) -> bool:
        """With every level so far above its aim."""
        return not self._beyond and bool((self._setting.response.lack(self.odds) <= -room).all())

    def usual_cover(self, group: int) -> Floats:
        """By slot: of an agent of this group, as far as it has any."""
        own = [c for n, c in enumerate(self._covers) if self._group(self._agents[n]) == group]
        return np.asarray(np.mean([*own, np.mean(self._covers, axis=0)], axis=0))

    def settle(self, sweeps: int, agents: int | None = None) -> None:
        """With further sweeps while a floor is broken, in which its gaps grow heavier.

        Each is over so many agents, drawn at random, or else over all.
        """
        setting, weight = self._setting, self._weight
        for sweep in range(sweeps + tuned.FLOOR_SWEEPS):
            if sweep >= sweeps and not self._beyond:
                break
            for agent in setting.rng.permutation(len(self._agents))[:agents].tolist():
                setting.deadline.check()
                if setting.repairing and self.is_enough():
                    break
                self._respond(agent)
            if self._beyond:
                self._weight = self._weight * np.where(self._lacking > 0, tuned.FLOOR_GROWTH, 1)
        self._weight = weight

    def drop(self, agents: list[int]) -> None:
        """The one of these who is missed least."""
        states = [self._with(self._agents[n], -self._covers[n]) for n in agents]
        least = int(np.argmin([self._value(*state) for state in states]))
        self.odds, self._lacking = states[least]
        del self._agents[agents[least]], self._covers[agents[least]]

    def add(self, person: int) -> None:
        idle = self._setting.workforce.idle(np.array([person]))
        self._agents.append(agent := self._best(idle, self.odds, self._lacking))
        self._covers.append(cover := self._setting.cover(agent))
        self.odds, self._lacking = self._with(agent, cover)

    @property
    def _beyond(self) -> int:
        return max(self._setting.short(self._lacking) - self._excused, 0)

    def _group(self, agent: Draft) -> int:
        return int(self._setting.layers.group[agent.who[0]])

    def _with(self, agent: Draft, more: Ints) -> tuple[Floats, Ints]:
        setting, group = self._setting, self._group(agent)
        lacking = self._lacking - setting.serves[group][:, None] * more
        return self.odds + setting.response.effect(group, more), lacking

    def _value(self, odds: Floats, lacking: Ints) -> float:
        return self._setting.response.penalty(odds) + float(
            self._weight[lacking > 0] @ lacking[lacking > 0]
        )

    def _respond(self, n: int) -> None:
        agent = self._best(self._agents[n], *self._with(self._agents[n], -self._covers[n]))
        cover = self._setting.cover(agent)
        state = self._with(agent, cover - self._covers[n])
        gain = self._value(self.odds, self._lacking) - self._value(*state)
        changed = (agent.choice != self._agents[n].choice).sum() + 1
        if gain > tuned.WORTH_A_CHANGE * changed * self._setting.repairing:
            self._agents[n], self._covers[n], (self.odds, self._lacking) = agent, cover, state

    def _best(self, agent: Draft, odds: Floats, lacking: Ints) -> Draft:
        """Their schedule, in a roster that is so without them."""
        setting, group = self._setting, self._group(agent)
        pooled, own, rng = setting.pooled, setting.serves[group], setting.rng
        problem = pooled.problem
        prices = setting.response.prices(odds, group, rng.uniform(*tuned.STRETCH))
        typical = prices.sum() / len(problem.period) + 1e-6
        prices += (self._weight[own] * (lacking[own] > 0)).sum(axis=0)
        prices += 1e-6 * typical * setting.layers.wish.any(axis=0)
        prices *= 1 / typical
        pooled.pricing.set_prices(problem.in_rows(prices.reshape(problem.cover.need.shape)))

        # The prices are rough, so a change has to be worth it. Small ones are more often right.
        reluctance = rng.choice(tuned.RELUCTANCE[setting.repairing :], len(problem.weeks))
        by_day = np.repeat(reluctance, [len(week) for week in problem.weeks])[:, None]
        now = agent.choice[0][:, None]
        cost = by_day * ((now <= OFF) - 1.0 * (now == np.arange(len(problem.shifts))))
        return pooled.deal(agent.who, cost * (now > OFF).any())
