"""Tiny random problems, each made from a seed, and some that can be solved by hand."""

import random
from dataclasses import replace
from datetime import timedelta

import numpy as np

from rosterkit import NoRosterError, bound
from rosterkit.model.clock import DAY, midnight
from rosterkit.model.demand import Demand
from rosterkit.model.period import Period
from rosterkit.model.plan import Plan
from rosterkit.model.roster import OFF, Roster
from rosterkit.model.rules import RELAXABLE, Rules
from rosterkit.model.shifts import Shift
from tests.rosters import day
from tests.solve.oracle import forms_of

OFFICE = Shift("D", 9 * 60, 17 * 60)


def random_shifts(rng, overnight, floating):
    shifts = []
    for name in "ABC"[: rng.randint(1, 3)]:
        length = rng.choice([4, 6, 8, 9, 9, 12]) * 60 + rng.choice([0, 0, 0, 30])
        start = rng.randrange(0, DAY if overnight else DAY - length + 1, rng.choice([30, 120, 120]))
        middle = start + length // 120 * 60
        kinds = [{}, {}, {"breaks": ((middle, middle + 60),)}]
        kinds.append({"breaks": ((start + 60, start + 90), (middle, start + length - 60))})
        if floating:
            kinds += [{"break_minutes": 60, "break_window": (middle - 60, middle + 60)}] * 2
        shifts.append(Shift(name, start, start + length, **rng.choice(kinds)))
    return tuple(shifts)


def random_rules(rng, period):
    first = rng.randrange(7)
    window = rng.randint(1, 4)
    options = {
        "relax": frozenset(rule for rule in RELAXABLE if rng.random() < 0.5),
        "weekend": tuple((first + n) % 7 for n in range(rng.choice([1, 2, 2, 3]))),
        "week_start": rng.randrange(7),
        "max_days": rng.choice([1, 2, 3, 4, 4, 6, 6, 7]),
        "weekends_off": (rng.randrange(window + (rng.random() < 0.1)), window),
        "closed_weekdays": frozenset(rng.sample(range(7), rng.randint(0, 2))),
        "closed_dates": frozenset(rng.choices(period.dates, k=rng.randint(0, 2))),
        "min_rest_minutes": rng.choice([8, 11, 11, 14, 16, 20, 40]) * 60,
        "weekly_rest_minutes": rng.choice([12, 24, 35, 35, 48, 60, 100]) * 60,
        "max_consecutive": rng.choice([1, 2, 3, 3, 4, 5, 6, 8]),
        "max_week_minutes": rng.choice([12, 20, 30, 40, 48]) * 60,
    }
    share = rng.choice([0.15, 0.3, 0.5])
    return Rules(**{name: value for name, value in options.items() if rng.random() < share})


def random_demand(rng, period, shifts, most=2):
    """Mostly where a shift reaches it, and now and then beyond the period."""
    interval = rng.choice([30, 60, 120])
    worked = {m % DAY for shift in shifts for span in shift.work for m in range(*span, 30)}
    times = range(0, DAY, interval)
    if rng.random() < 0.9:
        times = [t for t in times if {*range(t, t + interval, 30)} <= worked] or times
    times = sorted(rng.sample(times, min(len(times), rng.randint(1, 6))))
    days = range(rng.choice([0, 0, -7]), len(period) + rng.choice([0, 0, 1, 7]))
    starts = [period.start + n * DAY + time for n in days for time in times]
    busy = rng.choice([0.2, 0.6, 0.9])
    required = [rng.randint(1, most) * (rng.random() < busy) for _ in starts]
    return Demand(interval, np.array(starts), np.array(required))


def random_previous(rng, period, shifts):
    """Written with no regard for the rules."""
    last = period.first - timedelta(rng.choice([1, 1, 1, 1, 1, 0, 2]))
    dates = Period(last - timedelta(rng.choice([1, 2, 5, 9, 23])), last)
    duties = tuple(forms_of(shift)[0] for shift in shifts)
    rows = []
    for _ in range(rng.randint(1, 5)):
        duty, busy = rng.randrange(len(duties)), rng.choice([0.3, 0.6, 0.9])
        rows.append([duty if rng.random() < busy else OFF for _ in dates.dates])
    return Roster(dates, tuple(f"P{n}" for n in range(len(rows))), duties, np.array(rows))


def random_plan(seed, lengths=(1, 2, 3, 5, 7, 8, 10, 13, 14, 16), most=2, previous=0.35):
    rng = random.Random(seed)
    first = day(rng.randrange(7))
    period = Period(first, first + timedelta(rng.choice(lengths) - 1))
    shifts = random_shifts(rng, overnight=rng.random() < 0.5, floating=rng.random() < 0.3)
    plan = Plan(
        period=period,
        shifts=shifts,
        rules=random_rules(rng, period),
        demand=random_demand(rng, period, shifts, most),
    )
    if rng.random() < previous:
        plan = replace(plan, previous=random_previous(rng, period, shifts))
    return plan


def papers_plan(seed, most=3):
    """Four whole weeks of daytime shifts under S1-S4."""
    rng = random.Random(seed)
    period = Period(day(0), day(27))
    shifts = random_shifts(rng, overnight=False, floating=False)
    return Plan(period=period, shifts=shifts, demand=random_demand(rng, period, shifts, most))


def daily_plan(needs, first=0, shifts=(OFFICE,), previous=None, **rules):
    """One interval at noon on each date. `first` counts from a Monday."""
    period = Period(day(first), day(first + len(needs) - 1))
    starts = np.array([midnight(date) + 720 for date in period.dates])
    return Plan(
        period=period,
        shifts=shifts,
        rules=Rules(**rules),
        demand=Demand(60, starts, np.array(needs)),
        previous=previous,
    )


def solvable(plan):
    """The plan, under S1-S4 alone if its own rules allow no roster."""
    try:
        bound(plan)
    except NoRosterError:
        return replace(plan, rules=Rules())
    return plan


def joined(earlier, later):
    """Two rosters as one."""
    if earlier is None:
        return later
    period = earlier.period.spanning(later.period)
    agents = tuple(dict.fromkeys(earlier.agents + later.agents))
    duties = tuple(dict.fromkeys(earlier.duties + later.duties))
    grid = np.full((len(agents), len(period)), OFF)
    for part in (earlier.over(period), later.over(period)):
        for agent, date in np.argwhere(part.grid > OFF):
            duty = part.duties[part.grid[agent, date]]
            grid[agents.index(part.agents[agent]), date] = duties.index(duty)
    return Roster(period, agents, duties, grid)


def lines_of(plan):
    """Each agent's dates, as the last letter of the shift or `.` for a day off."""
    letters = [*(duty.name[-1] for duty in plan.roster.duties), "."]
    return ["".join(letters[duty] for duty in row) for row in plan.roster.grid]
