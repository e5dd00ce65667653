"""Made-up teams whose demand can be covered, as it is taken from a roster drawn at random.

No solver has a hand in that roster: each agent's weeks are drawn until they keep the rules.
"""

import random
from datetime import timedelta

import numpy as np

from rosterkit.model.clock import DAY, midnight, moment_text
from samples.generate import FIRST, write

from .centres import Centre, shifts_of, write_problem

REST_HOURS, RUN = 11, 6
HUMANE = ("--min-rest", f"{REST_HOURS}h", "--max-consecutive", str(RUN))
DAYS = 28
PERCENT_NEEDED = 95
"""Of the planted cover, rounded down: no real forecast fits its team to the hour."""


def write_team(folder, size, seed, queues=0):
    """The usual tables, and the roster behind them as planted.csv. With queues, and skills."""
    draw = random.Random(f"{seed} {size}")
    centre = Centre(folder.name, size)
    shifts = shifts_of(centre)
    dates = [FIRST + timedelta(day) for day in range(DAYS)]
    team, leave, roster = [], [], []
    at_work = np.zeros((size, DAYS, 24), dtype=bool)
    for number in range(size):
        agent = f"p{number:04d}"
        max_days = draw.choices((5, 4, 3), (6, 1, 1))[0]
        half = len(shifts) // 2
        allowed = draw.choices((shifts, shifts[:half], shifts[half:]), (8, 1, 1))[0]
        prefers = draw.sample(allowed, 2) if draw.random() < 0.25 else ()
        team.append(
            (agent, max_days, _names(allowed if allowed != shifts else ()), _names(prefers))
        )
        away = range(0)
        if draw.random() < 0.3:
            first = draw.randrange(DAYS)
            away = range(first, min(first + draw.randint(1, 7), DAYS))
            leave.append((agent, dates[away[0]], dates[away[-1]]))
        for day, shift in enumerate(_month(draw, max_days, allowed, away)):
            roster.append((agent, dates[day], shift.name if shift else "OFF"))
            for start, end in shift.work if shift else ():
                at_work[number, day, start // 60 : end // 60] = True

    hours = np.arange(*centre.hours)
    starts = midnight(FIRST) + DAY * np.arange(DAYS)[:, None] + 60 * hours
    starts, at_work, header = starts.ravel(), at_work[:, :, hours], "agent,max_days,shifts,prefers"
    write_problem(folder, shifts, starts, at_work.sum(axis=0).ravel() * PERCENT_NEEDED // 100)
    if queues:
        skills, demand = _dealt(np.random.default_rng([seed, size]), queues, starts, at_work)
        team, header = (
            [(*row, own) for row, own in zip(team, skills, strict=True)],
            f"{header},skills",
        )
        write(folder / "demand.csv", "start,queue,required", demand)
    write(folder / "team.csv", header, team)
    write(folder / "leave.csv", "agent,from,to", leave)
    write(folder / "planted.csv", "agent,date,shift", roster)


def _dealt(rng, queues, starts, at_work):
    """One to three skills each, and the demand of everyone spending each day on one of theirs.

    The first queues are the largest. The hours that are not needed are drawn one by one, as
    rounding down would take too much from a small queue.
    """
    names = np.array([f"Q{number + 1:02d}" for number in range(queues)])
    sizes = 1 / np.arange(2, queues + 2)
    skills, required = [], np.zeros((queues, *at_work.shape[1:]), dtype=int)
    for number, hours in enumerate(at_work):
        own = rng.choice(queues, rng.integers(1, 4), replace=False, p=sizes / sizes.sum())
        if number < queues and number not in own:
            own[0] = number
        skills.append(";".join(names[np.sort(own)]))
        needed = hours & (rng.random(hours.shape) < PERCENT_NEEDED / 100)
        required[rng.choice(own, DAYS), np.arange(DAYS)] += needed
    rows = zip(map(moment_text, starts), required.reshape(queues, -1).T, strict=True)
    return skills, [(at, *pair) for at, row in rows for pair in zip(names, row, strict=True)]


def _names(shifts):
    return ";".join(shift.name for shift in shifts)


def _month(draw, max_days, allowed, away):
    month = []
    while len(month) < DAYS:
        if not month:
            weekend_off = draw.randrange(DAYS // 7)
        on_leave = {day - len(month) for day in away}
        off = len(month) // 7 == weekend_off
        tries = (month + _week(draw, max_days, allowed, on_leave, off) for _ in range(20))
        # Some weeks leave no legal way on, as when a worked weekend comes before five weekdays.
        month = next(filter(_rested, tries), [])
    return month


def _week(draw, max_days, allowed, on_leave, weekend_off):
    free = [day for day in range(5) if day not in on_leave]
    days = max(0, max_days - (5 - len(free)))
    week = [None] * 7
    if days >= 2 and not weekend_off and not on_leave & {5, 6} and draw.random() < 0.6:
        week[5:] = draw.choices(allowed, k=2)
        days -= 2
    shift = draw.choice(allowed)
    for day in draw.sample(free, days):
        week[day] = shift
    return week


def _rested(days):
    run = 0
    for before, shift in zip([None, *days], days, strict=False):
        run = run + 1 if shift else 0
        if run > RUN or (before and shift and DAY + shift.start - before.end < 60 * REST_HOURS):
            return False
    return True
