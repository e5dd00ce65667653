"""Limits on one shift: --max-day-hours and --max-unbroken."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from rosterkit.model.arrays import Bools
from rosterkit.model.clock import DAY
from rosterkit.model.shifts import Shift
from rosterkit.solve.problem.unbroken import always_within
from rosterkit.solve.rules.rule import Move, Rule, State


@dataclass(frozen=True)
class ShiftLength(Rule):
    fields: ClassVar = {}
    shifts: Sequence[Shift]

    def in_force(self) -> bool:
        return bool(self.rules.max_day_minutes or self.rules.max_unbroken_minutes)

    @cached_property
    def has_breaks_enough(self) -> Bools:
        """By choice, wherever its floating breaks go."""
        most = self.rules.max_unbroken_minutes
        return np.array([*(always_within(shift, most) for shift in self.shifts), True, True])

    def step(self, state: State, move: Move) -> Bools:
        short_enough = move.paid <= (self.rules.max_day_minutes or 2 * DAY)
        return np.asarray(short_enough & self.has_breaks_enough[move.choice])
