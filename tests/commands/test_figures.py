from dataclasses import replace

import numpy as np
import pytest

from rosterkit.commands import months
from rosterkit.commands.check import check
from rosterkit.commands.figures import cost, fte
from rosterkit.commands.shortage import shortage
from rosterkit.commands.simulate import simulate
from rosterkit.commands.staff import staff
from rosterkit.model.clock import midnight
from rosterkit.model.demand import Calls
from rosterkit.model.errors import InputError
from rosterkit.model.period import Period
from rosterkit.model.plan import Plan
from rosterkit.model.rules import Rules
from tests.rosters import EARLY, NIGHT, day, roster_of, shift_demand_of

BY_SHIFT = Plan(
    roster=roster_of({"Ann": "EE", "Bo": "E."}),
    shifts=(EARLY, NIGHT),
    demand=shift_demand_of({(0, "E"): 1, (0, "N"): 2, (1, "E"): 1, (1, "N"): 0}),
)


@pytest.mark.parametrize(
    ("week", "limits", "expected"),
    [
        ("EEEEE..", {}, 5),
        ("EE.E...", {}, 3),
        ("EEEE...", {"max_days": 4}, 5),
        ("EEEE...", {"max_week_minutes": 32 * 60}, 5),
        ("EEE....", {"max_total_minutes": 48 * 60}, 5),
        ("EEEE...", {"closed_weekdays": frozenset([4, 5, 6])}, 5),
    ],
)
def test_five_full_timers_are_five_fte(week, limits, expected):
    plan = Plan(roster=roster_of(dict.fromkeys("abcde", 2 * week)), rules=Rules(**limits))
    assert fte(plan) == fte(replace(plan, shifts=(EARLY, NIGHT))) == expected


def test_codes_without_times_have_no_fte():
    with pytest.raises(InputError, match="--shifts"):
        fte(Plan(roster=roster_of({"Ann": "EX"})))


def test_a_row_that_requires_agents_needs_a_short_cost():
    with pytest.raises(InputError, match=r"shift E on 2027-02-01: .* no short_cost"):
        cost(BY_SHIFT)
    demand = replace(BY_SHIFT.demand, short_cost=np.array([9, 10, 9, np.nan]))
    assert cost(replace(BY_SHIFT, demand=demand)) == 20


def test_a_cost_that_the_roster_no_longer_has_is_dropped():
    demand = replace(BY_SHIFT.demand, short_cost=np.full(4, 10.0))
    solution = {"method": "assign", "headcount": 2, "cost": 20}
    plan = replace(BY_SHIFT, demand=demand, solution=solution)
    assert check(plan).solution == solution
    assert check(replace(plan, roster=roster_of({"Ann": "EE", "Bo": "N."}))).solution is None


def test_shortage_by_shift_counts_each_missing_agents_working_hours():
    section, proven = shortage(BY_SHIFT, 960, 480, 2)
    gap = {"start": "2027-02-01 22:00", "end": "2027-02-02 07:00", "agents": 2, "shift": "N"}
    assert section == {"agent_hours": 16, "lower_bound": 8, "share": 0.5, "gaps": [gap], "hires": 2}
    assert not proven and shortage(BY_SHIFT, 960, 960, 2)[1]


def test_months_count_demand_by_shift_in_full_timers(monkeypatch):
    monkeypatch.setattr(months, "bound", lambda plan, note: replace(plan, bound={"best": 0}))
    plan = replace(BY_SHIFT, demand=shift_demand_of({(n, "E"): 5 for n in range(35)}))
    assert [row["fte"] for row in months.bound_by_month(plan).months] == [7, 7]
    with pytest.raises(InputError, match="--shifts"):
        months.bound_by_month(replace(plan, shifts=None))


@pytest.mark.parametrize("command", [staff, simulate])
def test_demand_by_shift_has_no_calls(command):
    with pytest.raises(InputError, match="demand is by shift"):
        command(BY_SHIFT)


def test_staffing_again_keeps_the_costs_of_the_rows_that_remain():
    starts = np.array([midnight(day(n)) for n in range(3)])
    plan = staff(Calls(30, starts, np.full(3, 50.0), np.full(3, 180.0), np.full(3, 60.0)))
    plan = replace(plan, demand=replace(plan.demand, short_cost=np.array([1.0, 2, 3])))
    again = staff(plan, aht=300, period=Period(day(1), day(2))).demand
    assert (again.short_cost.tolist(), again.over_cost) == ([2, 3], None)
