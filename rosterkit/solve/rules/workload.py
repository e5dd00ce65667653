"""How much work a week holds: S1's days, and --max-hours."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from rosterkit.model.arrays import Bools
from rosterkit.model.roster import LEAVE
from rosterkit.solve.rules.rule import Move, Rule, State


@dataclass(frozen=True)
class MaxDays(Rule):
    """Nobody works on a closed date, and a weekday of leave counts as one of the week's days."""

    fields: ClassVar = {"days": 0, "max_days": 7, "started": 0}
    """`max_days` is the contract's. `started` is 1 once this week has work that leave may crowd."""
    with_leave: bool

    def step(self, state: State, move: Move) -> Bools:
        day = move.day
        most = np.minimum(state["max_days"], self.rules.max_days)
        counts = move.works | ((move.choice == LEAVE) & (not day.weekend))
        days, started = state["days"] + counts, state["started"] | move.works
        legal = ~(counts & (started > 0) & (days > most)) & ~(move.works & day.closed)
        goes_on = day.position < 6
        state["days"] = np.clip(days, most - (6 - day.position), most) * goes_on
        state["started"] = started * (goes_on and self.with_leave)
        return np.asarray(legal)


@dataclass(frozen=True)
class MaxHours(Rule):
    fields: ClassVar = {"minutes": 0}
    longest: int
    """The most paid minutes in any shift."""

    def in_force(self) -> bool:
        return self.rules.max_week_minutes is not None

    def step(self, state: State, move: Move) -> Bools:
        most, position = self.rules.max_week_minutes or 0, move.day.position
        minutes = state["minutes"] + move.paid
        # Hours so few that the week can no longer reach the limit are all alike.
        to_come = np.clip(self.rules.max_days - state["days"], 0, 6 - position) * self.longest
        state["minutes"] = np.maximum(minutes, most - to_come) * (position < 6)
        return np.asarray(~move.works | (minutes <= most))
