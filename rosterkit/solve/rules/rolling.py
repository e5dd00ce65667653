"""--rolling: a week's most days and hours, over any seven days in a row."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from rosterkit.model.arrays import Bools
from rosterkit.solve.rules.rule import Move, Rule, State


@dataclass(frozen=True)
class RollingDays(Rule):
    fields: ClassVar = {"recent_days": 0}
    """A bit for each of the last six days that was worked, the latest lowest."""

    def in_force(self) -> bool:
        return self.rules.rolling

    def step(self, state: State, move: Move) -> Bools:
        worked = (state["recent_days"] << 1) | move.works
        state["recent_days"] = worked & 0b111111
        most = np.minimum(state["max_days"], self.rules.max_days)
        return np.asarray(~move.works | (np.bitwise_count(worked) <= most))


@dataclass(frozen=True)
class RollingHours(Rule):
    fields: ClassVar = {f"minutes_in_{days}": 0 for days in range(1, 7)}
    """In so many of the latest days."""
    longest: int
    """The most paid minutes in any shift."""

    def in_force(self) -> bool:
        most = self.rules.max_week_minutes
        return self.rules.rolling and most is not None and most < self.longest * self.rules.max_days

    def step(self, state: State, move: Move) -> Bools:
        most = self.rules.max_week_minutes or 0
        sums = [move.paid, *(state[field] + move.paid for field in self.fields)]
        for days, field in enumerate(self.fields, 1):
            # Hours so few that seven days can no longer reach the limit are all alike.
            to_come = min(7 - days, self.rules.max_days) * self.longest
            state[field] = np.maximum(sums[days - 1], most - to_come)
        return np.asarray(~move.works | (sums[-1] <= most))
