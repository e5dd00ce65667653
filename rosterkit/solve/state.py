"""The working rules, stated once for every solver, as steps from one midnight to the next.

A `State` is all that an agent's past has to say about their future. `Rulebook.step` takes many
agents through one day at once, and says for whom that day was legal. A new rule is a field here
and a few lines in `step`: the network, the heuristic and the swaps then obey it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rosterkit.model.arrays import Bools, Ints
from rosterkit.model.clock import DAY
from rosterkit.model.roster import OFF
from rosterkit.model.rules import Rules
from rosterkit.model.shifts import Shift
from rosterkit.solve.days import Day

WEEK = 7 * DAY


class State(NamedTuple):
    """One entry for each agent. A field that no rule in force reads stays constant."""

    days: Ints
    """Worked this week."""
    minutes: Ints
    """Worked this week."""
    shift: Ints
    """This week's weekday shift, or OFF before the first."""
    run: Ints
    """Days worked in a row."""
    idle: Ints
    """Minutes since the last shift ended; negative while a night shift runs on."""
    rested: Ints
    """1 once this week's unbroken rest has been had."""
    on_weekend: Ints
    """1 when S3 demands the rest of this weekend."""
    weekends: Ints
    """A bit for each recent weekend worked, the latest lowest."""

    @property
    def agents(self) -> int:
        return len(self.days)

    def take(self, rows: Ints | Bools) -> "State":
        return State(*(column[rows] for column in self))

    @staticmethod
    def join(states: Sequence["State"]) -> "State":
        return State(*(np.concatenate(columns) for columns in zip(*states, strict=True)))


def weekends_worked(bits: Ints, latest: int) -> Ints:
    """How many of the `latest` weekends in `State.weekends` were worked."""
    return np.asarray(np.bitwise_count(bits & ((1 << max(latest, 0)) - 1)), dtype=np.int32)


@dataclass(frozen=True, eq=False)
class Rulebook:
    """The rules, and the shifts that a *choice* indexes. The choice OFF is a day off."""

    rules: Rules
    shifts: tuple[Shift, ...]

    @cached_property
    def starts(self) -> Ints:
        """By choice, like `ends` and `paid`: the last entry is the one that OFF indexes."""
        return np.array([shift.start for shift in self.shifts] + [0], dtype=np.int32)

    @cached_property
    def ends(self) -> Ints:
        return np.array([shift.end for shift in self.shifts] + [0], dtype=np.int32)

    @cached_property
    def paid(self) -> Ints:
        return np.array([shift.working_minutes for shift in self.shifts] + [0], dtype=np.int32)

    @cached_property
    def overnight(self) -> bool:
        return any(shift.overnight for shift in self.shifts)

    @cached_property
    def enough_idle(self) -> int:
        """Idle this long at midnight, an agent may start any shift."""
        return (self.rules.min_rest_minutes or 0) - int(self.starts[:-1].min())

    @cached_property
    def weekend_limit(self) -> tuple[int, int] | None:
        """S2 as (most weekends worked, in any so many), or None where it is not in force."""
        off, window = self.rules.weekends_off
        return None if "S2" in self.rules.relax or not off else (window - off, window)

    @cached_property
    def links_weeks(self) -> bool:
        """Whether a week's work restricts the next, S2 aside, or covers some of its demand."""
        rules = self.rules
        return (
            DAY - int(self.ends.max()) < max(self.enough_idle, 0)
            or rules.max_consecutive is not None
            or rules.first_weekday != (rules.weekend[-1] + 1) % 7
        )

    @cached_property
    def memory(self) -> int:
        """Days after which nothing that an agent did still restricts them."""
        return max(7 * self.rules.weekends_off[1] + 7, self.rules.max_consecutive or 0)

    def fresh(self, agents: int) -> State:
        """Agents who have not worked before."""
        zeros = np.zeros(agents, dtype=np.int32)
        idle = self._forget_idle(zeros + WEEK, zeros)
        return State(zeros, zeros, zeros + OFF, zeros, idle, zeros, zeros, zeros)

    def step(
        self, state: State, day: Day, choice: Ints, max_days: Ints | None = None
    ) -> tuple[State, Bools]:
        """The state after `day`, and whether each choice was legal. `max_days` is a contract's."""
        rules = self.rules
        days, minutes, shift, run, idle, rested, on_weekend, weekends = state
        works = choice != OFF
        starts = self.starts[choice]

        days = days + works
        barred = days > (rules.max_days if max_days is None else max_days)
        barred |= day.closed
        barred |= idle + starts < (rules.min_rest_minutes or 0)
        if rules.max_week_minutes is not None:
            minutes = minutes + self.paid[choice]
            barred |= minutes > rules.max_week_minutes
            # Hours so few that the week can no longer reach the limit are all alike.
            to_come = np.clip(rules.max_days - days, 0, 6 - day.position) * self.paid.max()
            minutes = np.maximum(minutes, rules.max_week_minutes - to_come)
        if rules.max_consecutive is not None:
            run = (run + 1) * works
            barred |= run > rules.max_consecutive
        if day.same_shift:
            barred |= (shift != OFF) & (shift != choice)
            shift = np.where(works, choice, shift)
        if day.weekend_start is not None and self.weekend_limit:
            most, window = self.weekend_limit
            if day.starts_weekend:
                weekends = weekends << 1
            weekends = weekends | works
            barred |= weekends_worked(weekends, window) > most
            if day.ends_weekend:
                weekends = weekends & ((1 << (window - 1)) - 1)
        legal = ~(works & barred)

        if day.whole:
            if not day.starts_weekend:
                legal &= works == on_weekend
            on_weekend = (works & (not day.ends_weekend)).astype(np.int32)

        idle_before, idle = idle, np.where(works, DAY - self.ends[choice], idle + DAY)
        if rules.weekly_rest_minutes:
            rest = np.minimum(idle_before, day.position * DAY) + np.where(works, starts, DAY)
            rested = rested | (np.maximum(rest, idle * works) >= rules.weekly_rest_minutes)
            if day.position == 6:
                legal &= rested == 1

        if day.position == 6:
            days = minutes = rested = np.zeros_like(days)
        if day.position == 6 or self._last_weekday == day.position:
            shift = np.full_like(shift, OFF)
        idle = self._forget_idle(idle, rested)
        if day.position == 6:
            # Next week's rest counts only from its own start.
            idle = np.minimum(idle, max(self.enough_idle, 0))
        return State(days, minutes, shift, run, idle, rested, on_weekend, weekends), legal

    def walk(
        self, state: State, days: Sequence[Day], choices: Ints, max_days: Ints | None = None
    ) -> tuple[State, Bools]:
        """`step` over several days. `choices` and `max_days` have a column for each."""
        legal = np.ones(state.agents, dtype=bool)
        for n, day in enumerate(days):
            state, fine = self.step(
                state, day, choices[:, n], None if max_days is None else max_days[:, n]
            )
            legal &= fine
        return state, legal

    @cached_property
    def _last_weekday(self) -> int:
        first, weekend = self.rules.first_weekday, self.rules.weekend
        return max(position for position in range(7) if (first + position) % 7 not in weekend)

    def _forget_idle(self, idle: Ints, rested: Ints) -> Ints:
        """Cap idle time where more of it changes nothing, so that alike agents share a state."""
        weekly = self.rules.weekly_rest_minutes
        if not weekly:
            return np.minimum(idle, self.enough_idle)
        return np.minimum(idle, np.where(rested, self.enough_idle, max(self.enough_idle, weekly)))
