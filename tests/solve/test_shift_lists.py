"""Families, several floating breaks, paid hours and the clocks' change, in the solvers."""

import json
import random
from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np
import pytest

from rosterkit import Member, Period, Plan, Rules, Shift, assign, exact, heuristic
from rosterkit.model.clock import midnight
from rosterkit.model.demand import Demand
from tests.rosters import day, demand_of, roster_of
from tests.solve.oracle import fewest_agents, forms_of
from tests.solve.problems import daily_plan, lines_of

THREE_BREAKS = Shift("D", 540, 1020, (), (15, 30, 15), ((600, 690), (690, 870), (870, 960)))


def quarter_hours(needs, start=540):
    starts = midnight(day(0)) + start + 15 * np.arange(len(needs))
    return Demand(15, starts, np.array(needs))


def one_day(needs, *shifts):
    return Plan(period=Period(day(0), day(0)), demand=quarter_hours(needs), shifts=shifts)


def random_breaks(seed):
    """Windows that overlap, and breaks that have none."""
    rng, shifts = random.Random(seed), []
    for name in "AB"[: rng.randint(1, 2)]:
        start, lengths = rng.choice([540, 555, 570]), rng.choices([15, 30], k=rng.randint(2, 3))
        opens = (
            start
            + np.cumsum([rng.choice([30, 45, 60]) for _ in lengths])
            + [0, 15, 30][: len(lengths)]
        )
        windows = [
            (int(at), int(at) + n + rng.choice([15, 30, 45]))
            for at, n in zip(opens, lengths, strict=True)
        ]
        windows = None if len(lengths) == 2 and rng.random() < 0.2 else tuple(windows)
        shifts.append(Shift(name, start, start + 300, (), tuple(lengths), windows))
    return one_day([rng.randint(0, 3) for _ in range(20)], *shifts)


@pytest.mark.parametrize("seed", range(16))
def test_several_breaks_take_as_few_agents_as_the_oracle_says_and_are_legal(seed):
    plan = random_breaks(seed)
    legal = {form for shift in plan.shifts for form in forms_of(shift)}
    best, by_agent, rough = exact(plan), exact(plan, model="ilp1"), heuristic(plan)
    agents = best.solution["headcount"]
    assert best.solution["status"] == "optimal"
    assert fewest_agents(plan, agents) == agents == by_agent.solution["headcount"]
    for solved in (best, by_agent, rough, assign(plan, headcount=agents)):
        assert set(solved.roster.duties) <= legal
        assert solved.audit["valid"] == ("unreachable" not in solved.solution)


def test_three_breaks_are_staggered_so_that_one_more_agent_covers_them():
    # Six agents' breaks fit one after another. Were they fixed, all would leave the phones at once.
    solved = exact(one_day([5] * 32, THREE_BREAKS))
    assert (solved.solution["headcount"], solved.solution["status"]) == (6, "optimal")


def test_breaks_are_spread_even_where_cover_would_allow_them_together():
    roster = assign(one_day([1] * 32, THREE_BREAKS), headcount=6).roster
    away = [
        at for n in roster.grid[:, 0] for a, b in roster.duties[n].breaks for at in range(a, b, 15)
    ]
    assert len(away) == len(set(away)) == 6 * 4


def test_breaks_that_fit_only_between_the_steps_are_still_placed():
    shift = Shift("T", 540, 900, (), (30, 30, 30), ((600, 705),) * 3)
    (duty,) = exact(one_day([1], shift)).roster.duties
    assert duty.breaks == ((600, 630), (631, 661), (662, 692))


@pytest.mark.parametrize(("paid", "agents"), [(None, 2), (420, 1)])
def test_paid_hours_are_what_count_toward_the_limit(paid, agents):
    shifts = (Shift("D", 540, 1020, paid=paid),)
    solved = exact(daily_plan([1] * 5, shifts=shifts, max_week_minutes=35 * 60), workload="lean")
    assert solved.solution["headcount"] == agents
    assert solved.solution["quality"]["paid_hours"] == 5 * (paid or 480) / 60


def test_a_familys_name_stands_for_its_members_in_a_team():
    family = tuple(Shift(f"F-{h}00", 60 * h, 60 * h + 240, family="F") for h in (10, 11))
    plan = daily_plan([2] * 5, shifts=(*family, Shift("X", 660, 900)))
    team = Member("a", shifts=("F",)), Member("b", prefers=("X",))
    assert lines_of(assign(replace(plan, team=team))) == ["00000", "XXXXX"]


def test_a_kept_roster_shows_where_each_of_its_breaks_may_float():
    forms = forms_of(THREE_BREAKS)
    kept = roster_of({"ann": "A", "bo": "B"}, duties={"A": forms[0], "B": forms[-1]})
    solved = assign(Plan(period=kept.period, demand=quarter_hours([1] * 32)), keep=kept)
    assert (solved.shifts, solved.solution["changes"]) == ((THREE_BREAKS,), [])


def spring(hours, shifts, **rules):
    """From Saturday 27 March 2027. In Paris the clocks go forward in the night after it."""
    saturday = (date(2027, 3, 27) - day(0)).days
    demand = demand_of({(saturday + n, hour): 1 for n, hour in hours})
    rules = Rules(relax=frozenset({"S3"}), **rules)
    return Plan(period=demand.span(), demand=demand, shifts=shifts, rules=rules)


@pytest.mark.parametrize("options", [{}, {"model": "ilp1"}])
def test_a_rest_over_the_spring_change_is_an_hour_shorter(options):
    shifts = Shift("L", 840, 1320), Shift("D", 540, 600)
    plan = spring([(0, 15), (1, 9)], shifts, min_rest_minutes=660)
    assert exact(plan, **options).solution["headcount"] == 1
    assert exact(replace(plan, timezone="Europe/Paris"), **options).solution["headcount"] == 2


def test_and_so_is_that_nights_shift():
    shifts = Shift("N", 1320, 1800), Shift("D", 1080, 1140)
    plan = spring([(0, 23), (1, 18)], shifts, max_week_minutes=480)
    assert exact(plan).solution["headcount"] == 2
    assert exact(replace(plan, timezone="Europe/Paris")).solution["headcount"] == 1


def test_a_long_list_of_families_goes_down_the_pipe(cli):
    Path("families.csv").write_text(
        "shift,start,end,latest_start,every,break_minutes,break_after\n"
        "F,08:00,16:30,14:30,5m,15;30;15,1:30-2:45;3:30-5:15;6:00-7:15\n"
        "P,08:00,12:00,19:00,5m,15,1:30-2:30\n"
    )
    solved = cli("exact demand.csv --shifts families.csv --weeks 1 --time-limit 5s")
    assert len(json.loads(solved.stdout)["shifts"]) == 79 + 133
    assert solved.returncode == cli("check", solved.stdout).returncode == 0
