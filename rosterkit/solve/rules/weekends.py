"""S2, so many weekends off in every so many, S3, whole weekends, and their count."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from rosterkit.model.arrays import Bools
from rosterkit.model.rules import Rules
from rosterkit.solve.problem.days import Day
from rosterkit.solve.rules.rule import Move, Rule, State


def weekend_limit(rules: Rules) -> tuple[int, int] | None:
    """S2 as (most weekends worked, in any so many), or None where it is not in force."""
    off, window = rules.weekends_off
    return None if "S2" in rules.relax or not off else (window - off, window)


@dataclass(frozen=True)
class WeekendsOff(Rule):
    fields: ClassVar = {"weekends": 0}
    """A bit for each recent weekend worked, the latest lowest."""

    def in_force(self) -> bool:
        return weekend_limit(self.rules) is not None

    def step(self, state: State, move: Move) -> Bools:
        if move.day.weekend_start is None:
            return np.ones_like(move.works)
        off, window = self.rules.weekends_off
        worked = (state["weekends"] << int(move.day.starts_weekend)) | move.works
        state["weekends"] = worked
        if move.day.ends_weekend:
            # Only the latest weekends off that the rule asks for can matter again.
            earlier = ~worked
            for _ in range(off):
                earlier = earlier & (earlier - 1)
            state["weekends"] = (worked | earlier) & ((1 << (window - 1)) - 1)
        return np.asarray(~move.works | (np.bitwise_count(worked) <= window - off))


@dataclass(frozen=True)
class WholeWeekends(Rule):
    fields: ClassVar = {"on_weekend": 0}
    """1 when the rest of this weekend has to be worked."""

    def step(self, state: State, move: Move) -> Bools:
        day, began = move.day, state["on_weekend"] > 0
        state["on_weekend"] = (move.works & day.whole & (not day.ends_weekend)).astype(np.int32)
        return np.asarray((move.works == began) | day.starts_weekend | (not day.whole))


@dataclass(frozen=True)
class WeekendCount(Rule):
    """It forbids nothing, but shows which days of work add to the total of --max-weekends."""

    fields: ClassVar = {"weekend_counted": 0}

    def in_force(self) -> bool:
        return self.rules.max_weekends is not None

    def opens(self, state: State, day: Day) -> Bools:
        """For whom work on this day would be one more weekend."""
        if not (self.in_force() and day.weekend and day.counted):
            return np.zeros(len(state["days"]), dtype=bool)
        return np.asarray(state["weekend_counted"] == 0)

    def step(self, state: State, move: Move) -> Bools:
        goes_on = move.day.weekend and move.day.counted and not move.day.ends_weekend
        state["weekend_counted"] = (state["weekend_counted"] | move.works) * goes_on
        return np.ones_like(move.works)
