"""Families, several floating breaks and paid hours, as the shift list gives them."""

import itertools
from dataclasses import replace

import pytest

from rosterkit.audit.cover import certainly
from rosterkit.audit.listed import follows
from rosterkit.commands.check import check
from rosterkit.model.plan import Plan
from rosterkit.model.rules import Rules
from rosterkit.model.shifts import Shift
from rosterkit.model.team import Member
from tests.audit.test_edges import broken, noted
from tests.rosters import LATE, demand_of, roster_of

EIGHT, NINE = (
    Shift(
        f"D-0{start // 60}00",
        start,
        start + 480,
        break_minutes=(15, 30),
        break_window=((start + 60, start + 150), (start + 240, start + 330)),
        paid=480,
        family="D",
    )
    for start in (480, 540)
)
PLACED = Shift("D-0800", 480, 960, ((540, 555), (720, 750)))
DUTIES = {"8": "D-0800", "9": "D-0900", "D": "D", "L": "L", "P": PLACED}


def judge(text, duty=PLACED, **fields):
    roster = roster_of({"Ann": text}, duties=DUTIES | {"P": duty})
    return check(Plan(roster=roster, shifts=(EIGHT, NINE, LATE), **fields)).audit


@pytest.mark.parametrize(
    ("text", "allowed", "rules", "judged"),
    [
        ("8....99", "D", [], True),
        ("P....DD", "D", [], True),
        ("L", "D", ["contract"], True),
        ("9", "D-0800", ["contract"], True),
        ("D", "D-0800", [], False),
        ("D", "L", ["contract"], True),
    ],
)
def test_a_family_stands_for_its_members_in_a_contract(text, allowed, rules, judged):
    result = judge(text, team=(Member("Ann", shifts=(allowed,)),))
    assert (broken(result), "contract" not in result["unjudged"]) == (rules, judged)


@pytest.mark.parametrize("name", ["", "D"])
def test_times_pick_the_member(name):
    for allowed, rules in (("D", []), ("D-0800", []), ("D-0900", ["contract"])):
        result = judge("P", replace(PLACED, name=name), team=(Member("Ann", shifts=(allowed,)),))
        assert broken(result) == rules and not noted(result, "shift list")


def test_s4_compares_members():
    assert broken(judge("89")) == broken(judge("P9", replace(PLACED, name="D"))) == ["S4"]
    assert judge("P8", replace(PLACED, name="D"))["valid"]
    assert broken(judge("DL")) == broken(judge("D89")) == ["S4"]
    unsure = judge("DD8")
    assert unsure["valid"] and "S4" in unsure["unjudged"] and noted(unsure, "such as D-0800")


@pytest.mark.parametrize(
    ("duty", "hours"),
    [
        ("D-0800", 40),
        (PLACED, 40),
        (replace(PLACED, name=""), 40),
        (replace(PLACED, name="D"), 40),
        (replace(PLACED, paid=420), 35),
        (replace(PLACED, end=1065), 45),
    ],
)
def test_paid_hours_count_toward_the_limit(duty, hours):
    for limit, rules in ((60 * hours, []), (60 * hours - 1, ["max-hours"])):
        assert broken(judge("PPPPP..", duty, rules=Rules(max_week_minutes=limit))) == rules


def test_a_roster_that_departs_from_the_list_is_noted():
    assert not noted(judge("P"), "differ")
    assert noted(judge("P", replace(PLACED, paid=420)), "paid hours for D-0800 differ")
    assert noted(judge("P", replace(PLACED, breaks=PLACED.breaks[:1])), "for D-0800 differ")


def test_every_placing_is_judged_as_the_rules_say():
    listed = Shift("S", 0, 12, ((5, 6),), (1, 2), ((1, 8), (3, 11)))
    worked_in_all = set(range(12))
    for a, b, first, second in itertools.product(range(11), range(11), (1, 2), (1, 2)):
        one, two = set(range(a, a + first)), set(range(b, b + second))
        if a >= b or one & two or 5 in one | two:
            continue
        duty = Shift("S", 0, 12, tuple(sorted([(5, 6), (a, a + first), (b, b + second)])))
        legal = (first, second) == (1, 2) and 1 <= a <= 7 and 3 <= b <= 9 and a + 1 < b
        assert follows(duty, listed) == legal, duty
        if legal:
            worked_in_all -= {5} | one | two
    assert {m for span in certainly(listed) for m in range(*span)} == worked_in_all


@pytest.mark.parametrize(("hour", "judged"), [(8, True), (9, False), (11, True), (12, False)])
def test_cover_is_open_only_inside_the_windows(hour, judged):
    result = judge("8", demand=demand_of({(0, hour): 1}))
    assert result["valid"] and ("coverage" not in result["unjudged"]) == judged


@pytest.mark.parametrize(("allowed", "rules"), [("D", []), ("E", ["contract"])])
def test_without_a_list_a_members_name_shows_its_family(allowed, rules):
    roster = roster_of({"Ann": "P8"}, duties=DUTIES)
    plan = Plan(roster=roster, team=(Member("Ann", shifts=(allowed,)),))
    assert broken(check(plan).audit) == 2 * rules
