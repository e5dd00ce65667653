"""On tiny random problems under random rules, the commands agree with the per-agent oracle."""

import random
from dataclasses import replace
from datetime import timedelta

import pytest

from rosterkit import (
    NoRosterError,
    Period,
    Plan,
    Rules,
    Shift,
    bound,
    check,
    compare,
    exact,
    heuristic,
)
from rosterkit.formats.write import plan_json
from tests.audit.naive import violations
from tests.rosters import demand_of
from tests.solve.oracle import fewest_agents, fewest_paid_minutes
from tests.solve.problems import joined, random_plan, solvable

PLENTY = 14
"""More agents than any of these problems is short of."""


def broken_rules(plan):
    return {rule for rule, _, _ in violations(plan)}


def agrees_with_the_oracle(plan):
    try:
        best = exact(plan)
    except NoRosterError as error:
        assert "no roster exists" in str(error)
        assert fewest_agents(plan, PLENTY) is None
        return
    rough, agents = heuristic(plan), best.solution["headcount"]
    assert (best.solution["status"], best.solution["lower_bound"]) == ("optimal", agents)
    assert len(best.roster.agents) == agents
    assert bound(plan).bound["best"] == rough.solution["lower_bound"] <= agents
    assert agents <= rough.solution["headcount"]
    assert (rough.solution["status"] == "optimal") == (
        rough.solution["headcount"] == rough.solution["lower_bound"]
    )
    if (fewest := fewest_agents(plan, agents)) is None:
        # The weekend that the previous roster began has too few workers, and no hire can help.
        assert plan.previous and fewest_agents(plan, agents + PLENTY) is None
        return
    assert fewest == agents
    for solved in (best, rough):
        allowed = {"coverage"} if "unreachable" in solved.solution else set()
        if plan.previous:
            allowed |= {"S3", "weekly-rest"}
        assert broken_rules(solved) <= allowed
        assert solved.audit["valid"] == (not broken_rules(solved))


@pytest.mark.parametrize("seed", range(45))
def test_exact_is_the_fewest_and_lies_between_the_bound_and_h(seed):
    agrees_with_the_oracle(random_plan(seed))


@pytest.mark.parametrize("seed", range(9000, 9008))
def test_so_it_is_over_several_weekends(seed):
    agrees_with_the_oracle(random_plan(seed, lengths=(20, 28, 31), most=1))


@pytest.mark.parametrize("seed", range(10))
def test_so_it_is_with_floating_breaks_off_the_demands_grid(seed):
    rng = random.Random(seed)
    shifts = []
    for name in "AB":
        start, length = rng.choice([435, 465, 480, 525, 555]), rng.choice([360, 405, 450])
        opens = start + rng.choice([90, 135, 180])
        window = (opens, opens + rng.choice([105, 135, 180]))
        shifts.append(Shift(name, start, start + length, (), rng.choice([30, 60, 60]), window))
    demand = demand_of({(0, hour): rng.randint(1, 5) for hour in range(9, 14)})
    agrees_with_the_oracle(Plan(period=demand.span(), demand=demand, shifts=tuple(shifts)))


@pytest.mark.parametrize("seed", range(12))
def test_the_count_model_equals_ilp1(seed):
    plan = random_plan(seed, lengths=(3, 7, 9), previous=0)
    plan = solvable(replace(plan, rules=replace(plan.rules, weekly_rest_minutes=None)))
    by_agent = exact(plan, model="ilp1").solution
    assert (by_agent["method"], by_agent["status"]) == ("ilp1", "optimal")
    assert by_agent["headcount"] == exact(plan).solution["headcount"]


# In the first four, hours hang on who stays, on the weekends' shares, or on the next period.
@pytest.mark.parametrize("seed", [3072, 3076, 3092, 3167, *range(12)])
def test_lean_pays_the_fewest_hours(seed):
    plan = solvable(random_plan(seed, previous=0.35 * (seed > 3000)))
    solution = exact(plan, workload="lean").solution
    assert solution["status"] == "optimal"
    fewest = fewest_paid_minutes(plan, solution["headcount"])
    assert solution["quality"]["paid_hours"] == fewest / 60


@pytest.mark.parametrize("seed", range(3))
def test_each_row_of_compare_is_that_rule_sets_own_optimum(seed):
    plan = random_plan(seed, lengths=(9,), previous=0)
    rest, run = {"min_rest_minutes": 840}, {"max_consecutive": 3}
    expected = {
        "S1": Rules(relax=frozenset({"S2", "S3", "S4"})),
        "S1+S2+S3": Rules(relax=frozenset({"S4"})),
        "S1+S4": Rules(relax=frozenset({"S2", "S3"})),
        "S1+S2+S3+S4": Rules(),
        "S1+S2+S3+S4 --min-rest 14 h": Rules(**rest),
        "S1+S2+S3+S4 --max-consecutive 3": Rules(**run),
        "S1+S2+S3+S4 --min-rest 14 h --max-consecutive 3": Rules(**rest, **run),
    }
    rows = compare(replace(plan, rules=Rules(**rest, **run))).comparison
    assert [row["rules"] for row in rows] == list(expected)
    for row, rules in zip(rows, expected.values(), strict=True):
        agents = row["headcount"]
        assert fewest_agents(replace(plan, rules=rules), agents or PLENTY) == agents
        assert row["status"] == ("impossible" if agents is None else "optimal")
        assert row["extra"] == (None if agents is None else agents - rows[0]["headcount"])


@pytest.mark.parametrize("seed", range(2, 7))
def test_the_same_plan_gives_the_same_bytes(seed):
    plan = solvable(random_plan(seed, most=20))
    for solve in (heuristic, exact, lambda plan: exact(plan, workload="lean")):
        assert plan_json(solve(plan)) == plan_json(solve(plan))


@pytest.mark.parametrize("solve", [exact, heuristic])
@pytest.mark.parametrize("seed", range(8))
def test_a_chain_of_short_periods_is_legal_as_one_roster(seed, solve):
    plan = solvable(random_plan(seed, lengths=(31,), most=4, previous=0))
    first, whole, so_far = plan.period.first, plan.period, None
    # From a day to a week at a time, so that the periods end on every day of the week.
    while first <= whole.last:
        last = min(first + timedelta((seed + first.day) % 7), whole.last)
        part = solve(replace(plan, period=Period(first, last), previous=so_far)).roster
        so_far, first = joined(so_far, part), last + timedelta(1)
    found = check(replace(plan, roster=so_far)).audit["violations"]
    at_once = solve(plan).audit["violations"]
    assert [(v["rule"], v["date"]) for v in found] == [(v["rule"], v["date"]) for v in at_once]
