"""Under random mixes of all the limits, `exact` and `assign` equal brute force.

ROSTERKIT_SEEDS=500 takes the first 500 seeds, and ROSTERKIT_SEEDS=37:38 seed 37 alone.
"""

import os
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from rosterkit import Member, NoRosterError, assign, exact
from rosterkit.model.demand import Demand, ShiftDemand
from tests.solve.brute import Brute, Person, rows_of
from tests.solve.mixes import (
    FIELDS,
    NAMES,
    contracts_case,
    contradictory_case,
    describe,
    headcount_case,
    lifted,
    repair_case,
    team_case,
)

USUAL = range(len(FIELDS))
SEEDS = range(*map(int, os.environ.get("ROSTERKIT_SEEDS", str(len(USUAL))).split(":")))
seeds = pytest.mark.parametrize("seed", SEEDS)


def hours(minutes):
    return pytest.approx(minutes / 60, abs=0.01)


def legal_rows(case, solved, people):
    """The roster's schedules, once brute force and the audit have both found them legal."""
    rows = rows_of(solved.roster, case.plan.shifts)
    print(rows)
    assert solved.roster.period == case.plan.dates
    assert sorted(rows) == sorted(member.agent for member in people)
    assert [m.agent for m in people if not case.is_legal(m, rows[m.agent])] == []
    broken = {violation["rule"] for violation in solved.audit["violations"]}
    assert broken == ({"coverage"} if case.minutes_short(rows) else set())
    return rows


def cost_of(team, contracts):
    """Everyone must have just the terms of their contract, and each contract its numbers."""
    named = {contract.name: contract for contract in contracts}
    assert team == tuple(named[m.contract].signed_by(Member(m.agent)) for m in team)
    mix = Counter(member.contract for member in team)
    for name, contract in named.items():
        assert contract.min_agents <= mix[name] <= (contract.max_agents or len(team))
    return sum(named[name].cost * agents for name, agents in mix.items())


def assigned(case, **options):
    """The solution and its schedules. What it says of shortfall and refusals must be true."""
    describe(case.plan)
    solved = assign(case.plan, **options)
    rows, solution = legal_rows(case, solved, case.plan.members), solved.solution
    assert solution["shortfall"]["agent_hours"] == hours(case.minutes_short(rows))
    refused = Counter()
    for member in case.plan.members:
        person, schedule = Person(case.plan, member), np.array([rows[member.agent]])
        for request, day, [times] in person.refusals(schedule):
            refused[member.agent, str(day)] += (request.weight or 0) * times
    listed = Counter()
    for refusal in solution.get("refused", []):
        listed[refusal["agent"], refusal["date"]] += refusal["weight"]
    assert listed == +refused
    return solution, rows


@seeds
def test_exact_finds_the_fewest_agents(seed):
    case = headcount_case(seed)
    describe(case.plan)
    if (fewest := case.fewest_agents()) is None:
        with pytest.raises(NoRosterError):
            exact(case.plan)
        return
    solved = exact(case.plan, workload="lean" if seed % 4 == 3 else "full")
    rows = legal_rows(case, solved, [Member(agent) for agent in solved.roster.agents])
    solution = solved.solution
    assert case.minutes_short(rows) == 0
    assert len(rows) == solution["headcount"] == fewest
    assert (solution["lower_bound"], solution["status"]) == (fewest, "optimal")


@seeds
def test_exact_finds_the_cheapest_mix_of_contracts(seed):
    case = contracts_case(seed)
    describe(case.plan)
    if (cheapest := case.cheapest_mix()) is None:
        with pytest.raises(NoRosterError):
            exact(case.plan)
        return
    solved = exact(case.plan)
    assert case.minutes_short(legal_rows(case, solved, solved.team)) == 0
    solution, cheapest = solved.solution, pytest.approx(cheapest)
    assert cost_of(solved.team, case.plan.contracts) == cheapest
    assert (solution["cost"], solution["cost_bound"]) == (cheapest, cheapest)
    assert solution["status"] == "optimal"


@seeds
def test_assign_finds_the_least_shortfall(seed):
    case = team_case(seed)
    solution, rows = assigned(case)
    least = case.least_minutes_short()
    assert case.minutes_short(rows) == least
    assert (solution["shortfall"]["lower_bound"], solution["status"]) == (hours(least), "optimal")


@seeds
def test_lean_pays_the_fewest_hours_at_that_shortfall(seed):
    case = team_case(seed)
    solution, rows = assigned(case, workload="lean")
    assert (case.minutes_short(rows), case.minutes_paid(rows)) == case.leanest()
    assert solution["quality"]["paid_hours"] == hours(case.minutes_paid(rows))


@seeds
def test_assign_finds_the_least_cost(seed):
    case = team_case(seed)
    solution, rows = assigned(case, objective="cost")
    least = case.least_cost()
    assert solution["cost"] == pytest.approx(case.cost(rows), abs=0.01)
    assert solution["cost_bound"] - 0.01 <= least <= solution["cost"] + 0.01
    assert case.cost(rows) == pytest.approx(least)
    assert (solution["cost_bound"], solution["status"]) == (solution["cost"], "optimal")


@seeds
def test_a_repair_is_legal_together_with_its_fixed_dates(seed):
    case, kept, until = repair_case(seed)
    print("kept:", kept.grid.tolist(), "fixed until", until)
    _, rows = assigned(case, keep=kept, fixed_until=until)
    assert case.minutes_short(rows) == case.least_minutes_short()


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_someone_whose_terms_contradict_each_other_is_named(seed):
    plan, agent = contradictory_case(seed)
    describe(plan)
    with pytest.raises(NoRosterError) as caught:
        assign(plan)
    assert [name for name in NAMES if name in str(caught.value)] == [agent]


@pytest.mark.parametrize("field", FIELDS)
def test_each_limit_changes_an_optimum_under_the_usual_seeds(field):
    """Otherwise a solver could ignore it, and the optima above would still agree."""
    case = team_case(FIELDS.index(field))
    assert case.least_cost() != Brute(lifted(case.plan, field)).least_cost()


@pytest.mark.parametrize(
    "without",
    [
        lambda plan: replace(plan, leave=()),
        lambda plan: replace(plan, previous=None),
        lambda plan: replace(plan, requests=tuple(r for r in plan.requests if r.weight)),
        lambda plan: replace(plan, requests=tuple(r for r in plan.requests if not r.weight)),
        lambda plan: replace(plan, team=tuple(replace(m, limits={}) for m in plan.team)),
    ],
    ids=["leave", "previous", "musts", "wishes", "personal limits"],
)
def test_so_does_each_circumstance(without):
    cases = map(team_case, USUAL)
    assert any(case.least_cost() != Brute(without(case.plan)).least_cost() for case in cases)


def test_the_usual_seeds_have_both_kinds_of_demand_and_some_have_no_roster():
    for make in (headcount_case, contracts_case, team_case):
        assert {type(make(seed).plan.demand) for seed in USUAL} == {Demand, ShiftDemand}
    assert {headcount_case(seed).fewest_agents() is None for seed in USUAL} == {False, True}
    assert {contracts_case(seed).cheapest_mix() is None for seed in USUAL} == {False, True}
