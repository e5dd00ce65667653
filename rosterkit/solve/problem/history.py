"""What the dates before the period leave each agent with."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta

import numpy as np

from rosterkit.model.arrays import Bools, Ints
from rosterkit.model.period import Period
from rosterkit.model.plan import Plan
from rosterkit.model.roster import LEAVE, OFF, Duty, Roster
from rosterkit.model.shifts import Shift
from rosterkit.solve.problem.days import Day, describe_days
from rosterkit.solve.problem.problem import known_from
from rosterkit.solve.rules.book import Rulebook
from rosterkit.solve.rules.rule import State


def carried_over(plan: Plan, names: Sequence[str], max_days: Ints) -> State:
    """Walk each agent's past through the rules, legal or not, up to the period's first midnight."""
    assert plan.shifts is not None
    rules, first = plan.rules, plan.dates.first
    memory = max(7 * rules.weekends_off[1] + 7, rules.max_consecutive or 0)
    past = Period(first - timedelta(memory), first - timedelta(1))
    days = describe_days(past, rules, known_from(plan), plan.timezone)
    duties = plan.previous.duties if plan.previous else ()
    worked = tuple(_with_times(duty, plan.shifts) for duty in duties)
    # With the coming days too, so that it forgets nothing that their shifts could tell apart.
    book = Rulebook(rules, worked + plan.shifts, days + _first_week(plan))

    choices = np.where(on_leave(plan, names, past), LEAVE, OFF)
    if plan.previous is not None:
        previous = plan.previous.over(past)
        latest = previous.grid.copy()
        for agent, day, duty in previous.doubles:
            if latest[agent, day] <= OFF or worked[duty].end > worked[latest[agent, day]].end:
                latest[agent, day] = duty
        cells = cells_of(replace(previous, grid=latest), names, past)
        choices = np.where(cells > OFF, cells, choices)
    state = book.walk(book.fresh(len(names)) | {"max_days": max_days}, days, choices)

    listed = {shift.label: n for n, shift in enumerate(plan.shifts)}
    no_longer_listed = len(listed)
    renumbered = np.array([listed.get(shift.label, no_longer_listed) for shift in worked] + [OFF])
    return state | {"shift": renumbered[state["shift"]].astype(np.int32)}


def _first_week(plan: Plan) -> list[Day]:
    week = Period(plan.dates.first, plan.dates.first + timedelta(6))
    return describe_days(week, plan.rules, week.first, plan.timezone)


def _with_times(duty: Duty, shifts: Sequence[Shift]) -> Shift:
    """A bare code that is not in the shift list is taken for the latest shift there."""
    if not isinstance(duty, str):
        return duty
    named = [shift for shift in shifts if shift.name == duty]
    return replace(max(named or shifts, key=lambda shift: shift.end), name=duty)


def easings(state: State) -> list[State]:
    """As it is, and then let off the weekly rest, the rest of the weekend, and both."""
    rest = {"rested": np.ones_like(state["rested"])}
    weekend = {"on_weekend": np.zeros_like(state["on_weekend"])}
    return [state, state | rest, state | weekend, state | rest | weekend]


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
