from dataclasses import replace
from datetime import date

import pytest

import rosterkit as rk

RESULTS = {"bound", "solution", "audit", "comparison", "simulation"}


@pytest.fixture
def plan(samples):
    return rk.Plan(
        demand=rk.read_demand("demand.csv"),
        roster=rk.read_roster("faulty-roster.csv"),
        **{name: {"some": "result"} for name in RESULTS},
    )


def kept(plan):
    return {name for name in RESULTS if getattr(plan, name)}


def test_equal_values_and_the_time_zone_change_nothing(plan):
    again = rk.revise(plan, demand=rk.read_demand("demand.csv"), rules=rk.Rules(), timezone="UTC")
    assert kept(again) == RESULTS


def test_a_time_zone_counts_where_its_clocks_change(plan):
    assert kept(rk.revise(plan, timezone="America/New_York")) == RESULTS
    march = replace(plan, period=rk.Period(date(2027, 2, 1), date(2027, 3, 20)))
    assert kept(rk.revise(march, timezone="America/New_York")) == set()


def test_holidays_count_where_they_open_or_close_a_day(plan):
    holidays = rk.Holidays({date(2027, 2, 15): "A day"}, frozenset([date(2027, 2, 14)]))
    assert kept(rk.revise(plan, holidays=holidays)) == RESULTS
    shut = replace(plan, rules=rk.Rules(closed_weekdays=frozenset([6])))
    assert kept(rk.revise(shut, holidays=holidays)) == set()


def test_a_new_problem_drops_every_result_and_keeps_the_roster(plan):
    required = plan.demand.required.copy()
    required[-1] += 1
    for change in (
        {"demand": replace(plan.demand, required=required)},
        {"rules": rk.Rules(max_days=4)},
        {"shifts": rk.read_shifts("shifts.csv")},
        {"previous": plan.roster},
    ):
        revised = rk.revise(plan, **change)
        assert (kept(revised), revised.roster) == (set(), plan.roster)


def test_new_leave_does_not_touch_what_the_demand_alone_settles(plan):
    revised = rk.revise(plan, leave=rk.read_leave("leave.csv"))
    assert kept(revised) == {"bound", "comparison", "simulation"}
