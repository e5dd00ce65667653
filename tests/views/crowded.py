"""A week in which each of 96 agents has a start of their own, and breaks that move every day."""

from dataclasses import replace

import numpy as np

from rosterkit.model.period import Period
from rosterkit.model.plan import Plan
from rosterkit.model.roster import OFF, Roster
from rosterkit.model.shifts import Shift
from tests.rosters import day


def crowded_plan(family="Full time"):
    shifts, duties = [], []
    for start in range(0, 1440, 15):
        name = f"Full time-{start // 60:02d}{start % 60:02d}"
        shift = Shift(name, start, start + 480, paid=450, family=family)
        shifts.append(replace(shift, break_minutes=(15, 30, 15)))
        for rest in range(60, 135, 15):
            breaks = ((rest, rest + 15), (180, 210), (360, 375))
            duties.append(replace(shift, breaks=tuple((start + a, start + b) for a, b in breaks)))
    grid = np.pad(np.arange(480).reshape(96, 5), ((0, 0), (0, 2)), constant_values=OFF)
    agents = tuple(f"p{n}" for n in range(96))
    return Plan(
        shifts=tuple(shifts), roster=Roster(Period(day(0), day(6)), agents, tuple(duties), grid)
    )
