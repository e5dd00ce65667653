"""What the previous roster leaves its agents with."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from rosterkit.model.arrays import Bools, Ints
from rosterkit.model.period import Period
from rosterkit.model.roster import OFF, Duty, Roster
from rosterkit.model.shifts import Shift
from rosterkit.solve.days import Day, describe_days
from rosterkit.solve.grouping import group_by
from rosterkit.solve.state import Rulebook, State


def carried_over(previous: Roster, book: Rulebook, first: date) -> State:
    """Walk the previous roster through the rules, legal or not, up to the date `first`."""
    rules = book.rules
    if previous.period.first >= first:
        return book.fresh(len(previous.agents))
    past = previous.over(Period(first - timedelta(book.memory), first - timedelta(1)))
    worked = tuple(_with_times(duty, book) for duty in past.duties)
    old_book = Rulebook(rules, worked + book.shifts)

    choices = np.maximum(past.grid, OFF)
    for agent, day, duty in past.doubles:
        if old_book.ends[duty] > old_book.ends[choices[agent, day]]:
            choices[agent, day] = duty
    past_days = describe_days(past.period, rules, previous.period.first)
    state, _ = old_book.walk(old_book.fresh(len(past.agents)), past_days, choices)

    listed = {shift.label: n for n, shift in enumerate(book.shifts)}
    no_longer_listed = len(listed)
    renumbered = np.array([listed.get(shift.label, no_longer_listed) for shift in worked] + [OFF])
    return state._replace(shift=renumbered[state.shift])


def _with_times(duty: Duty, book: Rulebook) -> Shift:
    """A bare code that is not in the shift list is taken for the latest shift there."""
    if not isinstance(duty, str):
        return duty
    named = [shift for shift in book.shifts if shift.name == duty]
    return replace(max(named or book.shifts, key=lambda shift: shift.end), name=duty)


def split_weekend(previous: Roster, first: Day) -> Bools:
    """Who has already both worked and missed a day of the three-day weekend that `first` ends."""
    if not first.whole or first.weekend_start is None or first.starts_weekend:
        return np.zeros(len(previous.agents), dtype=bool)
    works = previous.over(Period(first.weekend_start, first.date - timedelta(1))).grid > OFF
    return np.asarray(works.any(axis=1) & ~works.all(axis=1))


def released(state: State, book: Rulebook, days: Sequence[Day]) -> State:
    """Let off those whom a faulty past leaves no legal way to finish the week.

    They lose the weekly rest, or else the rest of the weekend, and the audit says so.
    """
    for eased in easings(state):
        helps = ~can_go_on(state, book, days) & can_go_on(eased, book, days)
        state = State(*(np.where(helps, a, b) for a, b in zip(eased, state, strict=True)))
    return state


def easings(state: State) -> list[State]:
    """Let off the weekly rest, the rest of the weekend, and both."""
    ones = np.ones_like(state.rested)
    return [
        state._replace(rested=ones),
        state._replace(on_weekend=0 * ones),
        state._replace(rested=ones, on_weekend=0 * ones),
    ]


def can_go_on(state: State, book: Rulebook, days: Sequence[Day]) -> Bools:
    """Whether each agent can reach the end of the week, working only what S3 forces."""
    if not state.agents:
        return np.ones(0, dtype=bool)
    first, group = group_by(state)
    state = state.take(first)
    origin: Ints = np.arange(state.agents)
    for day in days:
        options = np.arange(OFF, len(book.shifts) if day.whole else 0, dtype=np.int32)
        rows = np.repeat(np.arange(state.agents), len(options))
        state, legal = book.step(state.take(rows), day, np.tile(options, state.agents))
        state, origin = state.take(legal), origin[rows[legal]]
        distinct = group_by([origin, *state])[0]
        state, origin = state.take(distinct), origin[distinct]
        if day.position == 6 and (day.ends_weekend or not day.weekend):
            break
    return np.isin(group, origin)
