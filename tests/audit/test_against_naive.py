"""Random rosters under random rules, judged by the audit and by the naive implementation."""

import random
from collections import Counter
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from rosterkit.audit.cover import on_duty
from rosterkit.audit.run import audit
from rosterkit.commands.figures import cost, refusals
from rosterkit.model.clock import DAY, date_of
from rosterkit.model.demand import Demand, ShiftDemand
from rosterkit.model.period import Period
from rosterkit.model.plan import Plan
from rosterkit.model.roster import LEAVE, OFF, Roster
from rosterkit.model.rules import RULE_IDS, Rules
from rosterkit.model.shifts import Shift
from rosterkit.model.team import Contract, Leave, Member, Request
from tests.audit import naive
from tests.rosters import day, shift_demand_of

SEEDS = range(150)


def random_shift(rng, name):
    start = rng.choice([0, rng.randrange(DAY), 60 * rng.randrange(24)])
    end = start + rng.choice([240, 485, 540, 540, DAY - start, DAY])
    edges = sorted(rng.sample(range(start + 1, end), min(end - start - 1, rng.choice([0, 2, 4]))))
    breaks = tuple(zip(edges[::2], edges[1::2], strict=False))
    return Shift(name, start, end, breaks, family="F" if name == "A" else "")


def random_roster(rng, first, days, duties):
    agents = tuple(rng.sample("abcd", rng.randint(1, 3)))
    grid = np.empty((len(agents), days), dtype=np.int32)
    for row in grid:
        busy, usual = rng.choice([0.3, 0.7, 0.95]), rng.randrange(len(duties))
        for n in range(days):
            duty = usual if rng.random() < 0.8 else rng.randrange(len(duties))
            row[n] = duty if rng.random() < busy else rng.choice([OFF, OFF, LEAVE])
    cells = np.argwhere(grid >= 0).tolist()
    doubles = [(*cell, rng.randrange(len(duties))) for cell in cells if rng.random() < 0.03]
    return Roster(Period(day(first), day(first + days - 1)), agents, duties, grid, tuple(doubles))


def random_limits(rng, chance):
    window = rng.randint(1, 4)
    tokens = ["A", "B", "F", "OFF", "WORK"]
    limits = {
        "weekends_off": (rng.randint(0, window), window),
        "min_rest_minutes": rng.choice([None, 8 * 60, 15 * 60]),
        "weekly_rest_minutes": rng.choice([None, 35 * 60, 63 * 60]),
        "max_consecutive": rng.choice([None, 2, 5]),
        "max_week_minutes": rng.choice([None, 20 * 60, 45 * 60]),
        "min_days": rng.randint(0, 5),
        "min_week_minutes": 60 * rng.choice([8, 25, 40]),
        "min_total_minutes": 60 * rng.randrange(150),
        "max_total_minutes": 60 * rng.choice([0, 50, 120]),
        "max_weekends": rng.randint(0, 3),
        "max_shifts": tuple((name, rng.randint(0, 8)) for name in rng.sample("ABF", 2)),
        "min_consecutive": rng.choice([2, 3, 40]),
        "min_days_off": rng.choice([2, 3, 40]),
        "forbid": tuple(tuple(rng.choices(tokens, k=rng.randint(2, 4))) for _ in range(2)),
        "rolling": rng.random() < 0.8,
        "same_shift": rng.choice(["week", "period", "period"]),
        "max_day_minutes": rng.choice([240, 480, 540]),
        "max_unbroken_minutes": rng.choice([120, 240, 485]),
    }
    return {field: value for field, value in limits.items() if rng.random() < chance}


def random_request(rng):
    start = 60 * rng.randrange(24)
    about = [{}, {"shift": rng.choice("ABF")}, {"hours": (start, start + rng.choice([60, 600]))}]
    return Request(
        rng.choice("abcd"),
        rng.choice([rng.randrange(7), day(rng.randrange(30))]),
        rng.choice(["work", "off"]),
        weight=rng.choice([None, None, 1.0, 2.5]),
        **rng.choice(about),
    )


def random_plan(seed):
    """The shift A is of the family F."""
    plan, rng = plain_plan(seed), random.Random(-seed)
    contracts = (Contract("part", 1, max_days=3, limits=random_limits(rng, 0.3)),)
    team = plan.team and tuple(
        replace(member, contract=rng.choice(["", "part"]), limits=random_limits(rng, 0.2))
        for member in plan.team
    )
    demand = plan.demand
    if rng.random() < 0.4:
        rows = [(n, name) for n in range(-1, 35) for name in "ABFX" if rng.random() < 0.5]
        demand = shift_demand_of({row: rng.randint(0, 2) for row in rows})
    if demand is not None:
        short, over = (rng.choices([0.0, 1, 7.5], k=len(demand.starts)) for _ in range(2))
        demand = replace(demand, short_cost=np.array(short), over_cost=np.array(over))
    return replace(
        plan,
        rules=replace(plan.rules, **random_limits(rng, 0.4)),
        team=team,
        contracts=contracts,
        demand=demand,
        requests=tuple(random_request(rng) for _ in range(rng.randrange(8))),
    )


def plain_plan(seed):
    rng = random.Random(seed)

    def maybe(value, otherwise=None):
        return value if rng.random() < 0.5 else otherwise

    bare = rng.random() < 0.2
    duties = (*(random_shift(rng, name) for name in "ABB"), *(["X"] if bare else []))
    first, weekend, window = rng.randrange(7), rng.randrange(7), rng.randint(1, 4)
    roster = random_roster(rng, first, rng.randint(1, 30), duties)
    length = rng.randint(1, 50)
    previous = random_roster(rng, first - length + rng.choice([0, 0, -2, 3]), length, duties[::-1])
    rules = Rules(
        relax=frozenset(rule for rule in ("S2", "S3", "S4") if rng.random() < 0.15),
        weekend=tuple((weekend + n) % 7 for n in range(rng.choice([1, 2, 2, 3]))),
        week_start=maybe(rng.randrange(7)),
        max_days=rng.randint(3, 7),
        weekends_off=(rng.randint(0, window), window),
        closed_weekdays=maybe(frozenset([rng.randrange(7)]), frozenset()),
        closed_dates=maybe(frozenset([day(rng.randrange(20))]), frozenset()),
        min_rest_minutes=maybe(60 * rng.choice([8, 11, 15, 50])),
        weekly_rest_minutes=maybe(60 * rng.choice([15, 35, 39, 63, 168])),
        max_consecutive=maybe(rng.randint(1, 8)),
        max_week_minutes=maybe(60 * rng.choice([20, 36, 45])),
    )
    interval = rng.choice([15, 60, 90])
    starts = np.arange(roster.period.start - DAY, roster.period.end + DAY, interval)
    demand = Demand(interval, starts, np.array([rng.choice([0, 0, 1, 2]) for _ in starts]))
    spells = [(agent, rng.randint(-5, 30)) for agent in "abc"]
    return Plan(
        period=roster.period,
        roster=roster,
        previous=maybe(previous),
        rules=rules,
        demand=None if bare else demand,
        team=maybe(tuple(Member(a, maybe(rng.randint(1, 7)), maybe(("A",), ())) for a in "abc")),
        leave=maybe(tuple(Leave(a, day(n), day(n + rng.randrange(8))) for a, n in spells), ()),
    )


def tally(plan):
    def week(violation):
        whole_period = violation["rule"] == "same-shift"
        on = plan.dates.first if whole_period else date.fromisoformat(violation["date"])
        return plan.rules.week_of(on)

    return Counter((v["rule"], v["agent"], week(v)) for v in audit(plan)["violations"])


@pytest.mark.parametrize("seed", SEEDS)
def test_both_find_the_same_violations(seed):
    plan = random_plan(seed)
    assert tally(plan) == naive.violations(plan)
    for violation in audit(plan)["violations"]:
        assert date.fromisoformat(violation["date"]) in plan.dates
        assert violation["message"].startswith(violation["agent"] or "")


def test_the_random_plans_break_every_rule():
    broken = {key[0] for seed in SEEDS for key in tally(random_plan(seed))}
    assert broken == set(RULE_IDS) - {"service", "deadline"}  # test_dealing.py has those.


@pytest.mark.parametrize("seed", range(30))
def test_on_duty_counts_each_person_once_a_minute(seed):
    plan = random_plan(seed)
    period = plan.dates
    book = naive.diary(plan.roster, period.__contains__)
    if plan.previous:
        for agent, days in naive.diary(plan.previous, lambda day: day < period.first).items():
            book[agent].update(days)
    heads = naive.heads_by_minute(book)
    expected = [heads[minute] for minute in range(period.start, period.end + 2 * DAY)]
    assert on_duty(plan.roster, plan.previous).tolist() == expected


@pytest.mark.parametrize("seed", range(40))
def test_both_find_the_same_refusals_and_cost(seed):
    plan = replace(random_plan(seed), previous=None, shifts=(Shift("by day", 0, 60),))
    soft = [(r.agent, str(on), str(r), r.weight) for r, on in naive.refusals(plan) if r.weight]
    assert sorted(tuple(refusal.values()) for refusal in refusals(plan)) == sorted(soft)

    demand, rows = plan.demand, []
    if isinstance(demand, ShiftDemand):
        rows = [(row, heads, 1) for row, _, heads in naive.heads_on_shifts(plan)]
    elif demand is not None:
        heads = naive.heads_by_minute(naive.diary(plan.roster, plan.dates.__contains__))
        rows = [
            (row, heads[minute], 1 / demand.interval)
            for row, start in enumerate(demand.starts.tolist())
            if date_of(start) in plan.dates and not plan.rules.is_closed(date_of(start))
            for minute in range(start, start + demand.interval)
        ]
    expected = sum(weight for *_, weight in soft)
    for row, heads, share in rows:
        spare = heads - demand.required[row]
        expected += share * abs(spare) * (demand.over_cost if spare > 0 else demand.short_cost)[row]
    assert cost(plan) == pytest.approx(expected)
