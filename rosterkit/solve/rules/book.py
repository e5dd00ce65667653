"""All the rules in force, as one step from midnight to midnight."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from rosterkit.model.arrays import Bools, Ints
from rosterkit.model.roster import OFF
from rosterkit.model.rules import Rules
from rosterkit.model.shifts import Shift
from rosterkit.solve.problem.days import Day
from rosterkit.solve.rules.minimums import WeeklyMinimum
from rosterkit.solve.rules.rest import Rest
from rosterkit.solve.rules.rolling import RollingDays, RollingHours
from rosterkit.solve.rules.rule import Move, State
from rosterkit.solve.rules.runs import MaxConsecutive, MinRuns
from rosterkit.solve.rules.same_shift import SameShift
from rosterkit.solve.rules.sequences import Forbid
from rosterkit.solve.rules.shift_length import ShiftLength
from rosterkit.solve.rules.weekends import WeekendCount, WeekendsOff, WholeWeekends
from rosterkit.solve.rules.workload import MaxDays, MaxHours


class Rulebook:
    """A *choice* is an index into `shifts`, or OFF, or LEAVE."""

    def __init__(
        self,
        rules: Rules,
        shifts: Sequence[Shift],
        days: Sequence[Day],
        with_leave: bool = False,
        earlier: Sequence[Shift] = (),
    ) -> None:
        """`earlier` are the shifts of the past. Rulebooks that agree on them can share states."""
        self.rules, self.shifts = rules, tuple(shifts)
        starts, _, paid = np.hstack([self.times(day)[:, : len(shifts)] for day in days])
        self.same_shift = SameShift(rules)
        self.rest = Rest(rules, first_start=int(starts.min()))
        self.shift_length = ShiftLength(rules, self.shifts)
        self.weekend_count = WeekendCount(rules)
        every_rule = (
            MaxDays(rules, with_leave),
            MaxHours(rules, longest=int(paid.max())),
            WeeklyMinimum(rules),
            RollingDays(rules),
            RollingHours(rules, longest=int(paid.max())),
            MaxConsecutive(rules),
            MinRuns(rules),
            Forbid(rules, self.shifts, alphabet=(*earlier, *shifts)),
            WeekendsOff(rules),
            WholeWeekends(rules),
            self.weekend_count,
            self.same_shift,
            self.shift_length,
            self.rest,
        )
        self._in_force = [rule for rule in every_rule if rule.in_force()]

    @property
    def waivable(self) -> list[str]:
        return [field for rule in self._in_force for field in rule.waivable]

    @cached_property
    def _by_the_clock(self) -> Ints:
        times = [(shift.start, shift.end, shift.paid_minutes) for shift in self.shifts]
        return np.array([*times, (0, 0, 0), (0, 0, 0)], dtype=np.int32).T

    def times(self, day: Day) -> Ints:
        """Three rows by choice: the start, end and paid time on this day, in real minutes."""
        if day.zone is None:
            return self._by_the_clock
        start, end, paid = self._by_the_clock
        real_start, real_end = day.elapsed(start), day.elapsed(end)
        follows = [shift.paid is None for shift in self.shifts] + [False, False]
        gained = (real_end - real_start - (end - start)) * np.array(follows)
        return np.array([real_start, real_end, paid + gained])

    def fresh(self, agents: int) -> State:
        """Agents who have not worked before."""
        fields = {field: value for rule in self._in_force for field, value in rule.fields.items()}
        return {field: np.full(agents, value, dtype=np.int32) for field, value in fields.items()}

    def step(self, state: State, day: Day, choice: Ints) -> tuple[State, Bools]:
        """The state after a day, and whether it was legal. Those who work are at an opening."""
        _, end, paid = self.times(day)
        move = Move(day, choice, choice > OFF, end[choice], paid[choice])
        state = dict(state)
        return state, np.logical_and.reduce([rule.step(state, move) for rule in self._in_force])

    def walk(self, state: State, days: Sequence[Day], choices: Ints) -> State:
        """The state after these choices, by [agent, day], whether or not they were legal."""
        for day, choice in zip(days, choices.T, strict=True):
            start = self.times(day)[0, choice]
            for opens, at_work in reversed(self.rest.openings(state, day)):
                come = (choice > OFF) & (start >= opens)
                state = {field: np.where(come, at_work[field], state[field]) for field in state}
            state = self.step(state, day, choice)[0]
        return state
