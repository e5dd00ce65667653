"""Limits over the whole period: on hours, on weekends and on the times that a shift is worked.

In the graph each would multiply the states by its range, so they are kept beside it.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rosterkit.model.arrays import Bools, Ints
from rosterkit.model.plan import Plan
from rosterkit.model.roster import OFF
from rosterkit.model.rules import LIMITS, Rules
from rosterkit.model.shifts import shifts_by_name
from rosterkit.native.kernels import Int1, Int2
from rosterkit.solve.problem.history import Past
from rosterkit.solve.problem.problem import Problem
from rosterkit.solve.rules.book import Rulebook
from rosterkit.solve.schedules.graph import DEAD, Graph, follow

MINUTES, WEEKENDS, FIRST_CAP = range(3)
"""The totals. There is a *cap* for each shift or family that --max-shifts names."""
UNLIMITED = 1 << 30
NO_CAP = -1


class Totals(NamedTuple):
    minutes: Int2
    """[day, shift]: paid, and 0 past the period."""
    caps: Int2
    """[shift, 2]: its own and its family's, or NO_CAP."""
    weekend: Int1
    """By midnight: a number for the next day's weekend. On other days no two are equal."""
    days: int
    """Of the period."""
    longest: int
    """The most of `minutes`."""
    least: Int1
    """By person: minutes."""
    most: Int2
    """[person, total]."""
    limited: Int1
    """By person: 1 if any of those can bind."""


def has_totals(plan: Plan) -> bool:
    """Whether anyone whom it may roster has any."""
    terms = {"min_total_minutes", "max_total_minutes", "max_weekends", "max_shifts"}
    shared = {LIMITS[option] for option in plan.rules.limits}
    own = (holder.limits for holders in (plan.team or (), plan.contracts) for holder in holders)
    return not terms.isdisjoint(shared.union(*own))


def compile_totals(problem: Problem, rules: Sequence[Rules], past: Past) -> tuple[Totals, Bools]:
    """For people with these rules. Also says whose fixed dates have already passed a limit."""
    days, shifts, length = problem.days, problem.shifts, len(problem.period)
    book = Rulebook(problem.rules, shifts, days)
    minutes = np.array([book.times(day)[2, : len(shifts)] * day.counted for day in days])
    names = list(dict.fromkeys(name for own in rules for name, _ in own.max_shifts))
    caps, members = np.full((len(shifts), 2), NO_CAP), shifts_by_name(shifts)
    for total, name in enumerate(names, FIRST_CAP):
        for shift in members[name]:
            caps[shift, int(shifts[shift].family == name)] = total

    def limits(own: Rules) -> list[int]:
        given = [own.max_total_minutes, own.max_weekends, *map(dict(own.max_shifts).get, names)]
        return [own.min_total_minutes or 0, *(UNLIMITED if n is None else n for n in given)]

    known = {own: limits(own) for own in set(rules)}
    table = np.array([known[own] for own in rules])
    spent = past.totals(names)
    least, most = np.maximum(table[:, 0] - spent[:, MINUTES], 0), table[:, 1:] - spent
    passed, most = np.asarray((most < 0).any(axis=1)), np.maximum(most, 0)

    unit = max(math.gcd(*np.unique(minutes).tolist()), 1)
    least, most[:, MINUTES] = -(-least // unit) * unit, most[:, MINUTES] // unit * unit
    weekend = -1 - np.arange(len(days) + 1)
    for n, day in enumerate(days[:length]):
        if day.weekend:
            weekend[n] = n + 7 - problem.rules.weekend.index(day.date.weekday())
    worked = sum(min(len(week), problem.rules.max_days) for week in problem.weeks)
    reach = np.full(most.shape, min(worked, length))
    reach[:, MINUTES] *= minutes.max()
    reach[:, WEEKENDS] = len(np.unique(weekend[weekend >= 0]))
    if shortest := int(minutes[:length].min()):
        np.minimum(reach[:, FIRST_CAP:], most[:, [MINUTES]] // shortest, out=reach[:, FIRST_CAP:])
    most[most >= reach] = UNLIMITED
    limited = (least > 0) | (most < UNLIMITED).any(axis=1)

    def ints(values: Ints | Bools) -> Ints:
        return np.array(values, dtype=np.int32, order="C")

    arrays = ints(minutes), ints(caps), ints(weekend), length, int(minutes.max())
    return Totals(*arrays, ints(least), ints(most), ints(limited)), passed


def spend(graph: Graph, totals: Totals, state: int, day: int, shift: int, spent: Int1) -> None:
    """Add one day's work, from that state, to some totals."""
    if shift > OFF and day < totals.days:
        spent[MINUTES] += totals.minutes[day, shift]
        spent[WEEKENDS] += graph.opens_weekend[state]
        for n in range(2):
            if totals.caps[shift, n] != NO_CAP:
                spent[totals.caps[shift, n]] += 1


def spent_outside(
    graph: Graph, totals: Totals, line: Int1, states: Int1, first: int, stop: int, spent: Int1
) -> int:
    """Set `spent` to the totals of a schedule's other days, whose midnights have these states.

    Returns 1 if it works the rest of a weekend that `stop` cuts. That one is not counted.
    """
    for total in range(len(spent)):
        spent[total] = 0
    cut = 0
    for day in range(totals.days):
        if line[day] > OFF and not first <= day < stop:
            spend(graph, totals, states[day], day, line[day], spent)
            if day >= stop > 0 and totals.weekend[day] == totals.weekend[stop - 1]:
                spent[WEEKENDS] -= graph.opens_weekend[states[day]]
                cut = 1
    return cut


def within(totals: Totals, person: int, spent: Int1) -> bool:
    fits = spent[MINUTES] >= totals.least[person]
    for total in range(len(spent)):
        fits &= spent[total] <= totals.most[person, total]
    return bool(fits)


def is_within(
    graph: Graph, totals: Totals, person: int, state: int, line: Int1, spent: Int1
) -> bool:
    """Whether a whole schedule, from that state, is a path of the graph and keeps its totals."""
    for total in range(len(spent)):
        spent[total] = 0
    for day in range(len(line)):
        if state != DEAD:
            spend(graph, totals, state, day, line[day], spent)
            state = follow(graph, state, day, line[day])
    return state != DEAD and within(totals, person, spent)
