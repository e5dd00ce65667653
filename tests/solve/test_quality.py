"""With the headcount at its minimum, the roster is full and fair, and says so truly."""

import random
from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest

from rosterkit import Holidays, Period, Shift, assign, exact
from rosterkit.model.clock import DAY, midnight
from rosterkit.model.demand import Demand
from tests.audit.naive import diary, of_agent
from tests.rosters import EARLY, LATE, NIGHT, day, demand_of
from tests.solve.oracle import forms_of
from tests.solve.problems import daily_plan, papers_plan, random_plan, solvable


def tallies(roster):
    """Days and weekends worked by each agent, in whole weeks from a Monday."""
    works = roster.grid >= 0
    weeks = works.reshape(len(works), -1, 7)
    return works.sum(axis=1), weeks[:, :, 5:].any(axis=2).sum(axis=1)


def busy_every_day(plan, seed):
    """With demand on each date, at the start of each shift."""
    rng = random.Random(seed)
    times = sorted({shift.start for shift in plan.shifts})
    starts = [midnight(date) + time for date in plan.period.dates for time in times]
    required = [rng.randint(1, [2, 6, 30][seed % 3]) for _ in starts]
    return replace(plan, demand=Demand(30, np.array(starts), np.array(required)))


@pytest.mark.parametrize("seed", range(12))
def test_full_gives_everyone_five_days_and_weekends_within_one(seed):
    solved = exact(busy_every_day(papers_plan(seed), seed))
    days, weekends = tallies(solved.roster)
    assert set(days) == {20}
    assert np.ptp(weekends) <= 1


@pytest.mark.parametrize("seed", range(6))
def test_lean_shares_days_and_weekends_within_one(seed):
    solved = exact(papers_plan(seed, most=[3, 12][seed % 2]), workload="lean")
    quality = solved.solution["quality"]
    for name, counts in zip(("days", "weekends"), tallies(solved.roster), strict=True):
        assert quality[name] == {"min": counts.min(), "max": counts.max()}
        assert np.ptp(counts) <= 1, name


@pytest.mark.parametrize("seed", range(20))
def test_under_any_rules_nobody_could_be_given_a_further_weekday(seed):
    plan = random_plan(seed, previous=0)
    rules = replace(plan.rules, closed_dates=frozenset(), closed_weekdays=frozenset())
    first = rules.week_of(day(7))
    plan = replace(plan, rules=rules, period=Period(first, first + timedelta(13)))
    solved = exact(solvable(busy_every_day(plan, seed)))
    dates, rules = solved.period.dates, solved.rules
    for agent, days in diary(solved.roster, solved.period.__contains__).items():
        for date in dates[: len(dates) - (dates[-1].weekday() - rules.weekend[-1]) % 7]:
            for shift in () if date in days or rules.is_weekend(date) else plan.shifts:
                more = {**days, date: forms_of(shift)[:1]}
                assert any(of_agent(solved, agent, more, dates)), (agent, date, shift.name)


def spreads(solved, *names):
    quality = solved.solution["quality"]
    return [(quality[name]["min"], quality[name]["max"]) for name in names]


FREE = {"relax": frozenset({"S2", "S3", "S4"}), "max_days": 6}


def test_four_people_round_the_clock_share_nights_and_lates_within_one():
    shifts = tuple(
        Shift(name, 60 * hour, 60 * hour + 480)
        for name, hour in zip("ELN", (6, 14, 22), strict=True)
    )
    plan = daily_plan([0] * 28, shifts=shifts, min_rest_minutes=660, max_consecutive=6, **FREE)
    demand = demand_of({(n, hour): 1 for n in range(28) for hour in range(24)})
    solved = assign(replace(plan, demand=demand), headcount=4)
    assert solved.audit["valid"]
    for least, most in spreads(solved, "days", "weekend_days", "late_shifts", "night_shifts"):
        assert most - least <= 1


def test_weekend_days_are_shared_where_weekends_need_not_be_whole():
    solved = assign(daily_plan([2] * 42, **FREE), headcount=3)
    works = (solved.roster.grid >= 0).reshape(3, 6, 7)
    assert works[:, :, 5:].sum(axis=(1, 2)).tolist() == [8, 8, 8]
    assert spreads(solved, "weekend_days", "days") == [(8, 8), (36, 36)]


def test_holiday_shifts_are_shared():
    dates = [2, 9, 16, 23]
    plan = daily_plan([1 if n in dates else 4 * (n % 7 < 5) for n in range(28)])
    holidays = Holidays({day(n): "Holiday" for n in dates})
    roster = exact(replace(plan, holidays=holidays), workload="lean").roster
    assert (roster.grid[:, dates] >= 0).sum(axis=1).tolist() == [1, 1, 1, 1]


def test_nobody_works_a_day_without_demand_unless_s3_forces_it():
    works = exact(daily_plan([2, 2, 0, 2, 2, 1, 0, 2, 0, 2, 2, 2, 0, 0])).roster.grid >= 0
    assert np.flatnonzero(~works.any(axis=0)).tolist() == [2, 8, 12, 13]
    assert works[:, 6].tolist() == works[:, 5].tolist()


@pytest.mark.parametrize("workload", ["full", "lean"])
def test_a_day_that_s3_forces_brings_no_turnaround_and_no_night(workload):
    needs = {(n, 16): 2 * (n < 6) for n in range(7)}
    plan = replace(daily_plan([0] * 7, shifts=(EARLY, NIGHT, LATE)), demand=demand_of(needs))
    roster = exact(plan, workload=workload).roster
    assert [roster.duties[duty] for duty in roster.grid[:, 6] if duty >= 0] == [LATE, LATE]


def test_spare_hours_go_where_cover_is_thinnest():
    # The first week takes eight agents, which leaves the second four to spare.
    shifts = (Shift("E", 360, 720), Shift("L", 840, 1200))
    needs = {(n, hour): 4 if n < 5 else 2 for n in (*range(5), *range(7, 12)) for hour in (7, 15)}
    roster = exact(replace(daily_plan([0] * 14, shifts=shifts), demand=demand_of(needs))).roster
    assert np.bincount(roster.grid[:, 7]).tolist() == [4, 4]


def test_nights_are_shared_and_the_figures_are_the_rosters_own():
    needs = {(n, hour): 2 for n in range(28) for hour in (8, 16, 23)}
    plan = daily_plan([0] * 28, shifts=(EARLY, LATE, NIGHT))
    solved = exact(replace(plan, demand=demand_of(needs)))
    quality, book = solved.solution["quality"], diary(solved.roster, lambda date: True)
    nights = [sum(duty == NIGHT for (duty,) in days.values()) for days in book.values()]
    assert quality["night_shifts"] == {"min": min(nights), "max": max(nights)}
    assert max(nights) - min(nights) <= 5, "a week of nights at most, since S4 deals them so"
    assert quality["paid_hours"] == 8 * sum(map(len, book.values()))
    assert quality["turnarounds"] == sum(
        DAY + days[date + timedelta(1)][0].start - days[date][0].end < 11 * 60
        for days in book.values()
        for date in days
        if date + timedelta(1) in days
    )
