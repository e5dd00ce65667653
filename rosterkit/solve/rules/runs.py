"""Days in a row: --max-consecutive."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from rosterkit.model.arrays import Bools
from rosterkit.solve.rules.rule import Move, Rule, State


@dataclass(frozen=True)
class MaxConsecutive(Rule):
    fields: ClassVar = {"run": 0}

    def in_force(self) -> bool:
        return self.rules.max_consecutive is not None

    def step(self, state: State, move: Move) -> Bools:
        state["run"] = (state["run"] + 1) * move.works
        return np.asarray(state["run"] <= (self.rules.max_consecutive or 0))
