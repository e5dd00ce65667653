"""Small rosters, written as a string for each agent with a letter for each day."""

from datetime import date, timedelta

import numpy as np

from rosterkit.model.clock import DAY, midnight
from rosterkit.model.demand import Demand, ShiftDemand
from rosterkit.model.period import Period
from rosterkit.model.roster import LEAVE, OFF, Roster
from rosterkit.model.shifts import Shift

MONDAY = date(2027, 2, 1)
EARLY = Shift("E", 6 * 60, 15 * 60, ((10 * 60, 11 * 60),))
LATE = Shift("L", 14 * 60, 23 * 60, ((18 * 60, 19 * 60),))
NIGHT = Shift("N", 22 * 60, DAY + 7 * 60, ((DAY + 120, DAY + 180),))
FLOATING = Shift("F", 9 * 60, 18 * 60, break_minutes=60, break_window=(12 * 60, 15 * 60))
DUTIES = {"E": EARLY, "L": LATE, "N": NIGHT, "F": FLOATING, "X": "X"}


def day(number):
    return MONDAY + timedelta(number)


def roster_of(rows, first=0, duties=DUTIES, **fields):
    """`.` is a day off, `-` is leave and spaces are for the eye. `first` counts from MONDAY."""
    rows = {agent: text.replace(" ", "") for agent, text in rows.items()}
    used = [letter for letter in duties if any(letter in text for text in rows.values())]
    index = {".": OFF, "-": LEAVE} | {letter: n for n, letter in enumerate(used)}
    grid = np.array([[index[letter] for letter in text] for text in rows.values()])
    period = Period(day(first), day(first + grid.shape[1] - 1))
    return Roster(period, tuple(rows), tuple(duties[letter] for letter in used), grid, **fields)


def demand_of(required, interval=60, **fields):
    """From {(day number, hour): agents}."""
    starts = np.array([midnight(day(number)) + int(hour * 60) for number, hour in sorted(required)])
    return Demand(interval, starts, np.array([required[key] for key in sorted(required)]), **fields)


def shift_demand_of(required, **fields):
    """From {(day number, shift): agents}."""
    rows = sorted(required)
    starts = np.array([midnight(day(number)) for number, _ in rows])
    names = np.array([name for _, name in rows], dtype=object)
    return ShiftDemand(starts, names, np.array([required[row] for row in rows]), **fields)
