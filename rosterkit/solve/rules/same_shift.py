"""S4: one shift for all the weekdays of a week, or under --same-shift of the period."""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from rosterkit.model.arrays import Bools, Ints
from rosterkit.model.roster import OFF
from rosterkit.solve.problem.days import Day
from rosterkit.solve.rules.rule import Move, Rule, State


@dataclass(frozen=True)
class SameShift(Rule):
    fields: ClassVar = {"shift": OFF, "for_period": 0}
    """This week's, or OFF before the first; and 1 once it holds for the period."""

    def bound_to(self, state: State, day: Day) -> Ints:
        """The only shift that each agent may work on this day, or OFF where any will do."""
        binds = day.same_shift or self._sets_period(day)
        return state["shift"] if binds else np.full_like(state["shift"], OFF)

    def _sets_period(self, day: Day) -> bool:
        return self.rules.same_shift == "period" and day.counted and not day.weekend

    def step(self, state: State, move: Move) -> Bools:
        day, only = move.day, self.bound_to(state, move.day)
        if day.same_shift or self._sets_period(day):
            state["shift"] = np.where(move.works, move.choice, only)
        if self.rules.same_shift == "period":
            begins = move.works & self._sets_period(day)
            state["for_period"] = (state["for_period"] | begins) * day.counted
        if day.position >= self._last_weekday:
            state["shift"] = np.where(state["for_period"], state["shift"], OFF)
        return np.asarray(~move.works | (only == OFF) | (only == move.choice))

    @cached_property
    def _last_weekday(self) -> int:
        first, weekend = self.rules.first_weekday, self.rules.weekend
        return max(position for position in range(7) if (first + position) % 7 not in weekend)
