"""S4: one shift for all the weekdays of a week."""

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
    fields: ClassVar = {"shift": OFF}
    """This week's, or OFF before the first."""

    def bound_to(self, state: State, day: Day) -> Ints:
        """The only shift that each agent may work on this day, or OFF where any will do."""
        return state["shift"] if day.same_shift else np.full_like(state["shift"], OFF)

    def step(self, state: State, move: Move) -> Bools:
        only = self.bound_to(state, move.day)
        if move.day.position >= self._last_weekday:
            state["shift"] = np.full_like(only, OFF)
        elif move.day.same_shift:
            state["shift"] = np.where(move.works, move.choice, only)
        return np.asarray(~move.works | (only == OFF) | (only == move.choice))

    @cached_property
    def _last_weekday(self) -> int:
        first, weekend = self.rules.first_weekday, self.rules.weekend
        return max(position for position in range(7) if (first + position) % 7 not in weekend)
