"""The least work in a whole week: --min-days and --min-hours."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from rosterkit.model.arrays import Bools
from rosterkit.model.roster import LEAVE
from rosterkit.solve.rules.rule import Move, Rule, State


@dataclass(frozen=True)
class WeeklyMinimum(Rule):
    """It falls in proportion to the contracted days that leave and closed dates take away."""

    fields: ClassVar = {"days_due": 0, "minutes_due": 0, "weekdays_lost": 0, "days_lost": 0}
    waivable: ClassVar = tuple(fields)

    def in_force(self) -> bool:
        return bool(self.rules.min_days or self.rules.min_week_minutes)

    def step(self, state: State, move: Move) -> Bools:
        day, most = move.day, np.minimum(state["max_days"], self.rules.max_days)
        lost = (move.choice == LEAVE) | day.closed
        weekdays_lost = state["weekdays_lost"] + (lost & (not day.weekend))
        days_lost = state["days_lost"] + lost
        available = np.maximum(np.minimum(most - weekdays_lost, 7 - days_lost), 0)

        legal, goes_on = np.ones_like(move.works), day.position < 6
        for field, least, done in (
            ("days_due", self.rules.min_days or 0, move.works),
            ("minutes_due", self.rules.min_week_minutes or 0, move.paid),
        ):
            due = np.maximum(state[field] + least * (day.known and not day.position) - done, 0)
            legal &= goes_on | (least - due >= least * available // most)
            state[field] = due * goes_on
        unmet = (state["days_due"] > 0) | (state["minutes_due"] > 0)
        state["weekdays_lost"], state["days_lost"] = weekdays_lost * unmet, days_lost * unmet
        return legal
