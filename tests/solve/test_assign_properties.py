"""Random rules, teams and leave: every roster is legal, and every claim about it is true."""

import random
from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest

from rosterkit import Member, assign, revise
from rosterkit.formats.write import plan_json
from rosterkit.model.roster import LEAVE, OFF, Roster, duty_label
from tests.audit.naive import violations
from tests.solve.oracle import forms_of
from tests.solve.teams import (
    least_minutes_short,
    minutes_short,
    need_of,
    random_leave,
    random_team_plan,
)


def labels_of(roster):
    words = [*map(duty_label, roster.duties), "LEAVE", "OFF"]
    return {
        (agent, day): words[cell]
        for agent, row in zip(roster.agents, roster.grid, strict=True)
        for day, cell in zip(roster.period.dates, row, strict=True)
    }


@pytest.mark.parametrize("seed", range(36))
def test_a_tiny_team_is_as_short_as_the_oracle_says(seed):
    plan = random_team_plan(seed)
    solved = assign(plan)
    shortfall = solved.solution["shortfall"]
    assert solved.roster.agents == tuple(member.agent for member in plan.team)
    inherited = {"S3", "weekly-rest"} if plan.previous else set()
    assert {rule for rule, _, _ in violations(solved)} <= {"coverage", *inherited}

    found, least = minutes_short(solved), least_minutes_short(plan)
    out_of_reach = round(60 * shortfall["agent_hours"]) - found
    assert out_of_reach >= 0 and bool(out_of_reach) == ("unreachable" in solved.solution)
    assert round(60 * shortfall["lower_bound"]) - out_of_reach <= least <= found
    optimal = solved.solution["status"] == "optimal"
    assert optimal == (shortfall["lower_bound"] == shortfall["agent_hours"])
    if not any(moment >= plan.dates.end for moment in need_of(plan)):
        assert found == least

    if shortfall["hires"]:
        hires = tuple(Member(f"H{n}") for n in range(shortfall["hires"]))
        assert least_minutes_short(replace(plan, team=plan.team + hires)) == 0


@pytest.mark.parametrize("seed", range(103, 113))
def test_a_repair_is_legal_and_lists_its_changes(seed):
    rng = random.Random(seed)
    plan = random_team_plan(seed, most=7, previous=0)
    published = assign(plan)
    again = assign(published, keep=published.roster).solution
    if published.solution["status"] == "optimal" and max(need_of(plan), default=0) < plan.dates.end:
        assert again["changes"] == []

    sick = revise(published, leave=plan.leave + random_leave(rng, plan, plan.team, 2))
    repaired = assign(sick, keep=published.roster)
    assert {rule for rule, _, _ in violations(repaired)} <= {"coverage"}
    was, now = labels_of(published.roster), labels_of(repaired.roster)
    listed = {(change["agent"], change["date"]) for change in repaired.solution["changes"]}
    assert {(agent, str(day)) for agent, day in was if was[agent, day] != now[agent, day]} <= listed


@pytest.mark.parametrize("seed", range(200, 224))
def test_any_roster_can_be_kept_and_its_fixed_dates_stay(seed):
    """Written with no regard for the rules, by people who are not quite the team."""
    rng = random.Random(seed)
    plan = random_team_plan(seed)
    duties = (*(rng.choice([shift, *forms_of(shift)]) for shift in plan.shifts), "A", "course")
    cells = [OFF] * rng.choice([2, 9]) + [LEAVE, *range(len(duties))]
    grid = np.array([rng.choices(cells, k=len(plan.dates)) for _ in range(3)])
    kept = Roster(plan.dates, ("P1", "gone", "P0"), duties, grid)
    until = rng.choice(plan.dates.dates) - timedelta(rng.choice([0, 0, 20]))
    repaired = assign(plan, keep=kept, fixed_until=until)

    was, now = labels_of(kept), labels_of(repaired.roster)
    for agent, day in was:
        if day <= until:
            assert now.get((agent, day), "OFF") == was[agent, day]
    for violation in repaired.audit["violations"]:
        if violation["date"] > str(until):
            assert violation["rule"] in {"coverage", "S3", "weekly-rest"}
    assert all(change["date"] > str(until) for change in repaired.solution["changes"])


def test_the_same_input_gives_the_same_bytes():
    plan = random_team_plan(3, most=9, lengths=[16])
    assert plan_json(assign(plan)) == plan_json(assign(plan))
