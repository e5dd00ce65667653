"""Time between shifts: no overlap (S1), --min-rest and --weekly-rest.

These alone depend on when a shift starts, so they have a step of their own, `openings`, for the
wait before it. That keeps the graph linear in the number of shifts.
"""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from rosterkit.model.arrays import Bools, Ints
from rosterkit.model.clock import DAY
from rosterkit.solve.problem.days import Day
from rosterkit.solve.rules.rule import Move, Rule, State


@dataclass(frozen=True)
class Rest(Rule):
    fields: ClassVar = {"idle": 8 * DAY, "rested": 0}
    """Minutes since the last shift, negative while it runs on; 1 once the week has its rest."""
    first_start: int
    """No shift starts earlier in a day."""

    def earliest(self, state: State) -> Ints:
        """The soonest that each agent may start a shift."""
        return (self.rules.min_rest_minutes or 0) - state["idle"]

    def openings(self, state: State, day: Day) -> list[tuple[Ints, State]]:
        """(From when, in what state) an agent starts work. The first that has come applies."""
        at_work = {**state, "idle": np.zeros_like(state["idle"])}
        at_once = (np.full_like(state["idle"], -DAY), at_work)
        if not (weekly := self.rules.weekly_rest_minutes):
            return [at_once]
        after_weekly_rest = weekly - np.minimum(state["idle"], day.since_week)
        return [(after_weekly_rest, {**at_work, "rested": np.ones_like(state["idle"])}), at_once]

    def step(self, state: State, move: Move) -> Bools:
        day, weekly = move.day, self.rules.weekly_rest_minutes or 0
        idle = np.where(move.works, -move.end, state["idle"]) + day.length
        in_week = np.clip(idle, 0, day.since_week + day.length)
        rested = (state["rested"] > 0) | (in_week >= weekly)
        # More idle time than this changes nothing. Next week's rest counts from its own start.
        enough = (self.rules.min_rest_minutes or 0) - self.first_start
        if weekly:
            still_due = np.where(rested, enough, max(enough, weekly))
            idle = np.minimum(idle, still_due if day.position < 6 else max(enough, 0))
            state["rested"] = (rested & (day.position < 6)).astype(np.int32)
        state["idle"] = idle if weekly else np.minimum(idle, enough)
        return np.asarray(rested | (day.position < 6))
