"""From a random roster that keeps every rule, break one rule and find that one alone."""

import random
from dataclasses import replace

import numpy as np
import pytest

from rosterkit.audit.run import audit
from rosterkit.model.plan import Plan
from rosterkit.model.rules import RULE_IDS, Rules
from rosterkit.model.shifts import Shift
from rosterkit.model.team import Contract, Leave, Member, Request
from tests.rosters import DUTIES, day, demand_of, roster_of

SHIFTS = DUTIES | {
    "S": Shift("S", 6 * 60, 10 * 60),
    "T": Shift("T", 6 * 60, 16 * 60),
    "W": Shift("W", 6 * 60, 23 * 60, ((10 * 60, 19 * 60),)),
}
RULES = Rules(
    closed_dates=frozenset([day(25)]),
    min_rest_minutes=8 * 60,
    weekly_rest_minutes=35 * 60,
    max_consecutive=6,
    max_week_minutes=40 * 60,
)
SOUND = ["EEEEE.. LLLLL.. EE...EE ...E...", "E..E.LL .LLLL.. EEEEE.. LLLL...", "." * 28]

# What Ann works, the day that is reported, and any change to the rules.
BREACHES = [
    ("S1", "SSSS.SS ....... ....... .......", 6, {}),
    ("S1", ".....NE ....... ....... .......", 6, {"min_rest_minutes": None}),
    ("S2", ".....EE .....EE .....LL .....EE", 27, {}),
    ("S3", "....... ......E ....... .......", 13, {}),
    ("S4", "....... EE.L... ....... .......", 10, {}),
    ("min-rest", "....... .....LE ....... .......", 13, {}),
    ("weekly-rest", "....... W.W.WW. ....... .......", 7, {"relax": frozenset(["S3"]),
     "weekly_rest_minutes": 32 * 60, "min_rest_minutes": 7 * 60}),
    ("max-consecutive", "....EEE EEEE... ....... .......", 10, {}),
    ("max-hours", "....... ....... TTTTT.. .......", 18, {}),
    ("closed", "....... ....... ....... ....E..", 25, {}),
    ("leave", "....... ....... ....... .E.....", 22, {}),
    ("contract", "....... ....... ....... E.EE.EE", 27, {}),
    ("contract", "..F.... ....... ....... .......", 2, {}),
]  # fmt: skip

# A limit of Ann's own, what she works to break it, and the day that is reported.
LIMITS = [
    ("min-days", {"min_days": 1}, "E...... ....... E...... E......", 7),
    ("min-hours", {"min_week_minutes": 8 * 60}, "E...... E...... S...... E......", 14),
    ("min-total-hours", {"min_total_minutes": 17 * 60}, "EE..... ....... ....... .......", 27),
    ("max-total-hours", {"max_total_minutes": 120 * 60}, "EEEEE.. EEEEE.. EEEEE.. E.E....", 21),
    ("max-weekends", {"max_weekends": 1}, ".....EE ....... .....EE .......", 19),
    ("max-shifts", {"max_shifts": (("N", 2),)}, "NN..... ..N.... ....... .......", 9),
    ("min-consecutive", {"min_consecutive": 3}, "E...... ..EE... ....... .......", 11),
    ("min-days-off", {"min_days_off": 2}, ".EE.E.. ....... ....... .......", 4),
    ("forbid", {"forbid": (("N", "OFF", "WORK"),)}, "N.N.... ....... ....... .......", 2),
    ("rolling", {"rolling": True}, "...SSSS SS..... ....... .......", 8),
    ("rolling", {"rolling": True}, "....TTT TT..... ....... .......", 8),
    ("same-shift", {"same_shift": "period"}, "EE..... L...... ....... .......", 7),
    ("max-day-hours", {"max_day_minutes": 8 * 60}, "....... T...... ....... .......", 7),
    ("max-unbroken", {"max_unbroken_minutes": 4 * 60}, "....... T...... ....... .......", 7),
    ("S2", {"weekends_off": (1, 2)}, ".....EE .....EE ....... .......", 13),
    ("min-rest", {"min_rest_minutes": 12 * 60}, "....... ....... WW..... .......", 15),
    ("max-consecutive", {"max_consecutive": 2}, "EEE.... ....... ....... .......", 2),
    ("max-hours", {"max_week_minutes": 20 * 60}, "EEE.... ....... ....... .......", 2),
]


def plan_with(seed, ann, changes):
    """Ann among sound colleagues, with demand for exactly those who are at work at 14:00."""
    rng = random.Random(seed)
    others = [(f"p{n}", rng.choice(SOUND)) for n in range(rng.randint(1, 12))]
    rows = [*others, ("Ann", ann)]
    rng.shuffle(rows)
    days = zip(*(text.replace(" ", "") for _, text in others), strict=True)
    return Plan(
        roster=roster_of(dict(rows), duties=SHIFTS),
        rules=replace(RULES, **changes),
        demand=demand_of({(n, 14): len(on) - on.count(".") for n, on in enumerate(days)}),
        team=(*(Member(name) for name, _ in others), Member("Ann", None, tuple("ELNSTW"))),
        leave=(Leave("Ann", day(22), day(22)),),
    )


def found(plan):
    return [(v["rule"], v["agent"], v["date"]) for v in audit(plan)["violations"]]


@pytest.mark.parametrize(("rule", "ann", "number", "changes"), BREACHES)
def test_a_rule_broken_alone_is_found_alone(rule, ann, number, changes):
    for seed in range(10):
        sound = audit(plan_with(seed, SOUND[0], changes))
        assert (sound["valid"], sound["unjudged"]) == (True, [])
        assert found(plan_with(seed, ann, changes)) == [(rule, "Ann", str(day(number)))]


@pytest.mark.parametrize(("rule", "limits", "ann", "number"), LIMITS)
def test_a_limit_broken_alone_is_found_alone_whoever_sets_it(rule, limits, ann, number):
    plan = plan_with(0, ann, {"min_rest_minutes": None})
    expected = [(rule, "Ann", str(day(number)))]
    assert found(plan) == []
    *others, member = plan.team
    assert found(replace(plan, team=(*others, replace(member, limits=limits)))) == expected
    signed = replace(plan, team=(*others, replace(member, contract="own")))
    assert found(replace(signed, contracts=(Contract("own", 1, limits=limits),))) == expected
    usual = {field: getattr(plan.rules, field) for field in limits}
    let_off = (*(replace(other, limits=usual) for other in others), member)
    assert found(replace(plan, rules=replace(plan.rules, **limits), team=let_off)) == expected


def test_a_request_that_must_be_granted_is_found_alone():
    plan = plan_with(0, SOUND[0], {})
    for weight, expected in ((None, [("request", "Ann", str(day(2)))]), (5, [])):
        asked = Request("Ann", day(2), "off", weight=weight)
        assert found(replace(plan, requests=(asked,))) == expected


def test_one_more_agent_required_breaks_coverage_alone():
    for seed in range(28):
        plan = plan_with(seed, "." * 28, {"closed_dates": frozenset()})
        demand = replace(plan.demand, required=plan.demand.required + (np.arange(28) == seed))
        assert found(replace(plan, demand=demand)) == [("coverage", None, str(day(seed)))]


def test_every_rule_has_a_breach():
    elsewhere = {"coverage", "request", "service", "deadline"}
    assert {breach[0] for breach in BREACHES + LIMITS} | elsewhere == set(RULE_IDS)
