"""What the dates before the period leave each agent with."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta
from itertools import combinations

import numpy as np

from rosterkit.model.arrays import Bools, Ints
from rosterkit.model.period import Period
from rosterkit.model.plan import Plan
from rosterkit.model.roster import LEAVE, OFF, Duty, Roster, family_of
from rosterkit.model.rules import Rules
from rosterkit.model.shifts import Shift
from rosterkit.solve.problem.days import Day, describe_days
from rosterkit.solve.problem.problem import Problem, known_from
from rosterkit.solve.rules.book import Rulebook
from rosterkit.solve.rules.minimums import WeeklyMinimum
from rosterkit.solve.rules.rule import State


class Past:
    """These agents' days before the period, as far back as any of these rules can remember."""

    def __init__(
        self, plan: Plan, problem: Problem, names: Sequence[str], rules: Sequence[Rules]
    ) -> None:
        self._problem, first = problem, problem.period.first
        memory = max((first - problem.counted.first).days, *map(_memory, rules))
        past = Period(first - timedelta(memory), first - timedelta(1))
        # With the coming days too, so that it forgets nothing that their shifts could tell apart.
        both = Period(past.first, first + timedelta(6))
        self._days = describe_days(
            both, plan.rules, known_from(plan), plan.timezone, problem.counted
        )
        duties = plan.previous.duties if plan.previous else ()
        self.shifts = tuple(_with_times(duty, problem.shifts) for duty in duties)
        self._choices = np.where(on_leave(plan, names, past), LEAVE, OFF)
        self._rostered = np.isin(names, plan.previous.agents if plan.previous else ())
        if plan.previous is not None:
            previous, worked = plan.previous.over(past), self.shifts
            latest = previous.grid.copy()
            for agent, day, duty in previous.doubles:
                if latest[agent, day] <= OFF or worked[duty].end > worked[latest[agent, day]].end:
                    latest[agent, day] = duty
            cells = cells_of(replace(previous, grid=latest), names, past)
            self._choices = np.where(cells > OFF, cells, self._choices)

    def _book(self, rules: Rules) -> Rulebook:
        return Rulebook(rules, self.shifts + self._problem.shifts, self._days)

    def carried_over(self, book: Rulebook, people: Ints, max_days: Ints) -> State:
        """Walk these people through a rulebook's rules, legally or not, to the first midnight."""
        past, choices = self._book(book.rules), self._choices[people]
        fresh = past.fresh(len(people)) | {"max_days": max_days}
        state = past.walk(fresh, self._days[: choices.shape[1]], choices)
        # A newcomer owes nothing to the week in which they join.
        for field in state.keys() & WeeklyMinimum.fields:
            state[field] = state[field] * self._rostered[people]

        usable = np.flatnonzero(book.shift_length.has_breaks_enough[:LEAVE])
        listed = {book.shifts[n].label: n for n in reversed(usable)}
        no_longer_listed = len(book.shifts)
        renumbered = [listed.get(shift.label, no_longer_listed) for shift in self.shifts] + [OFF]
        return state | {"shift": np.array(renumbered, dtype=np.int32)[state["shift"]]}

    def totals(self, names: Sequence[str]) -> Ints:
        """By agent, of the dates that count: minutes, weekends, and the shifts of each name."""
        book = self._book(self._problem.rules)
        named = [[name in (s.label, family_of(s)) for name in names] for s in self.shifts]
        is_named = np.array([*named, *[[False] * len(names)] * 2], dtype=np.int64)
        totals = np.zeros((len(self._choices), 2 + len(names)), dtype=np.int64)
        begun = np.zeros(len(totals), dtype=bool)
        for day, choice in zip(self._days, self._choices.T, strict=False):
            if day.counted:
                opens = (choice > OFF) & ~begun & day.weekend
                begun = (begun | opens) & day.weekend
                totals += np.column_stack([book.times(day)[2, choice], opens, is_named[choice]])
        return totals


def _memory(rules: Rules) -> int:
    runs = rules.max_consecutive, rules.min_consecutive, rules.min_days_off
    return max(7 * rules.weekends_off[1] + 7, *((n or 0) + 1 for n in runs))


def _with_times(duty: Duty, shifts: Sequence[Shift]) -> Shift:
    """A bare code that is not in the shift list is taken for the latest shift there."""
    if not isinstance(duty, str):
        return duty
    named = [shift for shift in shifts if shift.name == duty]
    return replace(max(named or shifts, key=lambda shift: shift.end), name=duty)


def easings(book: Rulebook, state: State) -> list[State]:
    """As it is, and then let off more and more: the weekly rest, the weekend, and other dues."""
    zeros = np.zeros_like(state["rested"])
    ways = [{"rested": zeros + 1}, {"on_weekend": zeros}, dict.fromkeys(book.waivable, zeros)]
    chosen = (some for size in range(len(ways) + 1) for some in combinations(ways, size))
    return [state | {field: way[field] for way in some for field in way} for some in chosen]


def split_weekend(previous: Roster, names: Sequence[str], first: Day) -> Bools:
    """Who has already both worked and missed a day of the three-day weekend that `first` ends."""
    if not first.whole or first.weekend_start is None or first.starts_weekend:
        return np.zeros(len(names), dtype=bool)
    works = cells_of(previous, names, Period(first.weekend_start, first.date - timedelta(1))) > OFF
    return np.asarray(works.any(axis=1) & ~works.all(axis=1))


def on_leave(plan: Plan, names: Sequence[str], period: Period) -> Bools:
    """[agent, day]."""
    row_of = {name: row for row, name in enumerate(names)}
    away = np.zeros((len(names), len(period)), dtype=bool)
    for spell in plan.leave:
        if spell.agent in row_of:
            first, last = (spell.first - period.first).days, (spell.last - period.first).days
            away[row_of[spell.agent], max(first, 0) : max(last + 1, 0)] = True
    return away


def cells_of(roster: Roster, names: Sequence[str], period: Period) -> Ints:
    """A roster's grid for these agents and dates, with days off wherever it is silent."""
    row_of = {name: row for row, name in enumerate(roster.agents)}
    grid = np.vstack([roster.over(period).grid, np.full(len(period), OFF)])
    return grid[[row_of.get(name, -1) for name in names]]
