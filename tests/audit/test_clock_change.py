"""Under a time zone, rests and hours are those that really pass."""

import random
from dataclasses import replace
from datetime import date

import pytest

from rosterkit.audit.run import audit
from rosterkit.model.plan import Plan
from rosterkit.model.rules import Rules
from rosterkit.model.shifts import Shift
from tests.audit import naive
from tests.audit.test_against_naive import random_roster, tally
from tests.audit.test_edges import broken, messages
from tests.rosters import MONDAY, NIGHT, demand_of, roster_of

SPRING, AUTUMN = ((day - MONDAY).days for day in (date(2027, 3, 27), date(2027, 10, 30)))
"""The Saturdays before the clocks change in Paris."""
DUTIES = {"L": Shift("L", 840, 1320), "D": Shift("D", 540, 1020), "N": NIGHT}
DUTIES["P"] = replace(NIGHT, paid=480)
FREE = frozenset(["S2", "S3", "S4"])


def judge(text, first, timezone="Europe/Paris", demand=None, **limits):
    roster, rules = roster_of({"Ann": text}, first, DUTIES), Rules(relax=FREE, **limits)
    return audit(Plan(roster=roster, rules=rules, timezone=timezone, demand=demand))


def test_eleven_hours_on_the_clock_are_ten_in_spring():
    assert judge("LD", SPRING, None, min_rest_minutes=660)["valid"]
    assert messages(judge("LD", SPRING, min_rest_minutes=660)) == [
        "Ann has 10 h rest between finishing at 22:00 on Sat 2027-03-27 and starting at 09:00 on "
        "Sun 2027-03-28, as the clocks change, and is due 11 h: start no sooner than 10:00 on "
        "Sun 2027-03-28."
    ]


@pytest.mark.parametrize(
    ("text", "first", "rule", "hours"),
    [
        ("LD", AUTUMN, "min-rest", 12),
        ("DDDDD..", SPRING - 5, "weekly-rest", 54),
        ("DDDDD..", AUTUMN - 5, "weekly-rest", 56),
        ("..DDDDD", SPRING + 2, "weekly-rest", 57),
        ("N", SPRING, "max-hours", 7),
        ("N", AUTUMN, "max-hours", 9),
        ("P", SPRING, "max-hours", 8),
        ("P", AUTUMN, "max-hours", 8),
    ],
)
def test_each_rule_turns_at_the_real_figure(text, first, rule, hours):
    field, stricter = {
        "min-rest": ("min_rest_minutes", 1),
        "weekly-rest": ("weekly_rest_minutes", 1),
        "max-hours": ("max_week_minutes", -1),
    }[rule]
    assert judge(text, first, **{field: 60 * hours})["valid"]
    assert broken(judge(text, first, **{field: 60 * hours + stricter})) == [rule]


def test_cover_stays_on_the_wall_clock():
    for first in (SPRING, AUTUMN):
        assert judge("N.", first, demand=demand_of({(first + 1, 6): 1}))["valid"]
        assert not judge("N.", first, demand=demand_of({(first + 1, 7): 1}))["valid"]


CHANGES = [
    ("Europe/Paris", date(2027, 3, 28)),
    ("Europe/Paris", date(2027, 10, 31)),
    ("America/Santiago", date(2027, 9, 5)),  # at midnight
    ("America/Santiago", date(2027, 4, 4)),
    ("Australia/Lord_Howe", date(2027, 10, 3)),  # by half an hour
]


@pytest.mark.parametrize(("timezone", "change"), CHANGES)
def test_random_rosters_agree_with_the_naive_rules(timezone, change):
    differing = 0
    for seed in range(30):
        rng = random.Random(seed)
        starts = (60 * rng.choice([0, 1, 2, 3, 9, 16, 18, 22]) for _ in range(3))
        duties = tuple(Shift("A", n, n + 480, paid=rng.choice([None, None, 480])) for n in starts)
        rules = Rules(
            week_start=rng.choice([0, 6]),
            min_rest_minutes=60 * rng.choice([9, 16, 17]),
            weekly_rest_minutes=60 * rng.choice([16, 40, 41]),
            max_week_minutes=60 * rng.choice([31, 32, 39, 40]),
        )
        roster = random_roster(rng, (change - MONDAY).days - 6, 10, duties)
        plan = Plan(roster=roster, rules=rules, timezone=timezone)
        assert tally(plan) == naive.violations(plan), seed
        differing += tally(plan) != tally(replace(plan, timezone=None))
    assert differing
