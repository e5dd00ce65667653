"""Whose rules are whose."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from rosterkit.model.arrays import Ints
from rosterkit.model.demand import Demand
from rosterkit.model.plan import Plan
from rosterkit.model.rules import LIMITS, RULE_IDS, Rules

NO_LIMIT = 2**40


class Terms:
    """The sets of rules that a plan's people work under. The first is everyone else's."""

    def __init__(self, plan: Plan):
        self._plan = plan
        self.members = {member.agent: member for member in plan.members}
        self.sets: list[Rules] = [plan.rules]
        self._set_of: dict[str, int] = {}
        seen: dict[object, int] = {(None, frozenset()): 0}
        for agent, member in self.members.items():
            key = member.max_days, frozenset(member.limits.items())
            if key not in seen:
                seen[key] = len(self.sets)
                self.sets.append(member.rules(plan.rules))
            self._set_of[agent] = seen[key]

    def in_force(self) -> list[str]:
        """The ids of the rules that anybody is held to, in the order of reporting."""
        plan = self._plan
        limits = {option for rules in self.sets for option in rules.limits}
        queues = plan.demand.parts.values() if isinstance(plan.demand, Demand) else ()
        # Queues that share their agents may miss even a target for which each has enough.
        simulated = plan.routing == "shared" and len(queues) > 1
        live = [queue for queue in queues if queue.work is None]
        applies = {option: option in limits for option in LIMITS} | {
            "service": any(simulated or not queue.is_pooled for queue in live),
            "deadline": len(live) < len(queues),
            "closed": plan.rules.has_closed_days,
            "leave": bool(plan.leave),
            "contract": plan.team is not None or bool(plan.leave),
            "request": any(request.weight is None for request in plan.requests),
        }
        return [rule for rule in RULE_IDS if applies.get(rule, rule not in plan.rules.relax)]

    def of(self, agents: Sequence[str]) -> "Limits":
        return Limits(self.sets, np.array([self._set_of.get(a, 0) for a in agents], dtype=np.intp))


class Limits:
    """Each field of `Rules`, by agent."""

    def __init__(self, sets: list[Rules], set_of: Ints):
        self._sets, self._set_of = sets, set_of

    def most(self, field: str) -> Ints:
        return self._numbers(field, NO_LIMIT)

    def least(self, field: str) -> Ints:
        return self._numbers(field, 0)

    def _numbers(self, field: str, unset: int) -> Ints:
        values = (getattr(rules, field) for rules in self._sets)
        return np.array([unset if v is None else v for v in values], dtype=np.int64)[self._set_of]

    def groups(self, field: str, *, itemised: bool = False) -> Iterator[tuple[Any, Ints]]:
        """Each value of the field, or else each of its items, and the agents who have it."""
        sets_with = defaultdict(list)
        for number, rules in enumerate(self._sets):
            value = getattr(rules, field)
            for item in value if itemised else [value]:
                sets_with[item].append(number)
        for item, numbers in sets_with.items():
            if len(agents := np.flatnonzero(np.isin(self._set_of, numbers))):
                yield item, agents
