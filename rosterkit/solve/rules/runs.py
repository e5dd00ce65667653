"""Days in a row: --max-consecutive, --min-consecutive and --min-days-off."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from rosterkit.model.arrays import Bools
from rosterkit.solve.rules.rule import Move, Rule, State

_UNKNOWN = -1


@dataclass(frozen=True)
class MaxConsecutive(Rule):
    fields: ClassVar = {"run": 0}

    def in_force(self) -> bool:
        return self.rules.max_consecutive is not None

    def step(self, state: State, move: Move) -> Bools:
        state["run"] = (state["run"] + 1) * move.works
        return np.asarray(state["run"] <= (self.rules.max_consecutive or 0))


@dataclass(frozen=True)
class MinRuns(Rule):
    """A run that begins at the edge of the known dates, or reaches their end, may be shorter."""

    fields: ClassVar = {"at_work": _UNKNOWN, "run_due": 0}
    """Yesterday, and the days for which that has yet to go on."""
    waivable: ClassVar = ("run_due",)

    def in_force(self) -> bool:
        return max(self.rules.min_consecutive or 0, self.rules.min_days_off or 0) > 1

    def step(self, state: State, move: Move) -> Bools:
        turns = (state["at_work"] != _UNKNOWN) & (state["at_work"] != move.works)
        legal = ~turns | (state["run_due"] == 0)
        least = np.where(move.works, self.rules.min_consecutive or 0, self.rules.min_days_off or 0)
        state["run_due"] = np.maximum(np.where(turns, least, state["run_due"]) - 1, 0)
        state["at_work"] = np.where(move.day.known, move.works, _UNKNOWN)
        return np.asarray(legal)
