"""Each bound against a second formula, and against figures worked by hand."""

import itertools
import random
from dataclasses import replace
from math import ceil

import pytest

from rosterkit import bound, exact
from tests.rosters import EARLY, LATE, NIGHT, demand_of
from tests.solve.problems import daily_plan, papers_plan


def terms_of(plan):
    return {term["term"]: term for term in bound(plan).bound["terms"]}


@pytest.mark.parametrize("seed", range(25))
def test_every_term_and_m_on_one_shift(seed):
    rng = random.Random(seed)
    weekday, weekend = rng.choice([(40, 10), (40, 40), (10, 40)])
    weeks = [[rng.randint(0, n) for n in [weekday] * 5 + [weekend] * 2] for _ in range(4)]
    plan = daily_plan([need for week in weeks for need in week])
    pairs = [(max(week[5:]), sorted(week[:5])) for week in weeks]
    expected = {
        "peak-day": max(map(max, weeks)),
        "weekends": ceil(sum(a for a, _ in pairs) / 3),
        "week-days": max(ceil((2 * a + sum(b)) / 5) for a, b in pairs),
    }
    m = max(expected.values())
    expected["busy-weekdays"] = max(ceil((a + sum(b[1:])) / 4) for a, b in pairs)
    found = bound(plan).bound
    assert {term["term"]: term["agents"] for term in found["terms"]} == expected
    assert (found["m"], found["m_corrected"]) == (m, max(expected.values()))
    # On one shift the corrected bound is the optimum.
    assert found["best"] == found["m_corrected"] == exact(plan).solution["headcount"]


def test_a_quiet_friday_takes_more_agents_than_m():
    plan = daily_plan([20] * 7 + [40, 40, 40, 40, 10, 20, 20] + [20] * 14)
    found = bound(plan).bound
    assert (found["m"], found["m_corrected"], found["best"]) == (42, 45, 45)
    assert (found["binding"]["term"], found["binding"]["date"]) == ("busy-weekdays", "2027-02-08")


@pytest.mark.parametrize("seed", range(8))
def test_daily_minima_equal_brute_force(seed):
    plan = papers_plan(seed)
    demand, shifts = plan.demand, plan.shifts
    for n, entry in enumerate(bound(plan).bound["day_minima"]):
        needs = {}
        for start, agents in zip(demand.starts - plan.period.start, demand.required, strict=True):
            for at in range(start, start + demand.interval, 30) if start // 1440 == n else ():
                able = [any(a <= at % 1440 < b for a, b in shift.work) for shift in shifts]
                needs[at] = (able, agents * any(able))
        assert entry["agents"] == min(
            sum(counts)
            for counts in itertools.product(range(4), repeat=len(shifts))
            if all(sum(itertools.compress(counts, able)) >= need for able, need in needs.values())
        )


def test_the_lp_sees_what_s4_costs():
    # One agent could cover both days, but not on one shift.
    plan = daily_plan([0] * 28, shifts=(EARLY, LATE))
    found = bound(replace(plan, demand=demand_of({(0, 7): 3, (1, 20): 3}))).bound
    assert (found["m"], found["best"], found["binding"]["term"]) == (3, 6, "lp")


def test_the_weekend_term_follows_k_and_n():
    plan = daily_plan([0, 0, 0, 0, 0, 6, 1] * 5, weekends_off=(3, 5))
    assert terms_of(plan)["weekends"]["agents"] == 15 == exact(plan).solution["headcount"]


@pytest.mark.parametrize(
    "plan",
    [
        daily_plan([1] * 21),
        daily_plan([1] * 28, first=1),
        daily_plan([1] * 28, max_days=6),
        daily_plan([1] * 28, weekends_off=(1, 2)),
        daily_plan([1] * 28, relax=frozenset({"S2"})),
        daily_plan([1] * 28, relax=frozenset({"S3"})),
        daily_plan([1] * 28, closed_weekdays=frozenset({6})),
        daily_plan([1] * 28, shifts=(EARLY, NIGHT)),
    ],
)
def test_there_is_no_m_where_its_assumptions_fail(plan):
    found = bound(plan).bound
    assert found["m"] is found["m_corrected"] is None
    assert 1 <= found["best"] <= exact(plan).solution["headcount"]
