"""Edges of the period, what cannot be judged, and the wording."""

from dataclasses import replace

import numpy as np
import pytest

from rosterkit.audit.run import audit
from rosterkit.model.demand import Calls
from rosterkit.model.goal import Goal
from rosterkit.model.period import Period
from rosterkit.model.plan import Plan
from rosterkit.model.roster import Roster
from rosterkit.model.rules import Rules
from rosterkit.model.shifts import Shift
from rosterkit.model.team import Leave, Member
from tests.rosters import EARLY, FLOATING, LATE, NIGHT, day, demand_of, roster_of


def judge(text, first=0, **fields):
    return audit(Plan(roster=roster_of({"Ann": text}, first), **fields))


def messages(result):
    return [violation["message"] for violation in result["violations"]]


def broken(result):
    return [violation["rule"] for violation in result["violations"]]


def noted(result, words):
    return any(words in note for note in result["notes"])


def test_messages_say_who_when_what_and_the_remedy():
    assert messages(judge("ELEEEE.", rules=Rules(min_rest_minutes=660))) == [
        "Ann works 6 days in the week of Mon 2027-02-01, and the limit is 5: give 1 more day off.",
        "Ann works Sat 2027-02-06 but not Sun 2027-02-07: roster both days or neither.",
        "Ann works 2 different shifts on weekdays in the week of Mon 2027-02-01 "
        "(E on Mon, Wed, Thu, Fri; L on Tue): keep to one.",
        "Ann has 7 h rest between finishing at 23:00 on Tue 2027-02-02 and starting at 06:00 on "
        "Wed 2027-02-03, and is due 11 h: start no sooner than 10:00 on Wed 2027-02-03.",
    ]


def test_two_shifts_on_a_date_break_s1_once_and_are_one_head():
    roster = roster_of({"Ann": "E......"}, doubles=((0, 0, 0),))
    result = audit(Plan(roster=roster, demand=demand_of({(0, 8): 2})))
    assert broken(result) == ["S1", "coverage"]


def test_a_weekend_cut_by_the_edge_counts_only_with_the_previous_roster():
    alone = judge(". EEEEE..", first=-1)
    assert alone["valid"] and "S3" in alone["unjudged"] and noted(alone, "--previous")
    carried = judge(". EEEEE..", first=-1, previous=roster_of({"Ann": ".....E"}, first=-7))
    assert [(v["rule"], v["date"]) for v in carried["violations"]] == [("S3", "2027-01-31")]
    assert "S3" not in carried["unjudged"]


def test_faults_wholly_in_the_previous_roster_are_not_reported():
    previous = roster_of({"Ann": "EEEEEE. EL"}, first=-7)
    assert judge("LLL..", first=2, previous=previous)["valid"]
    assert broken(judge("FFF..", first=2, previous=previous)) == ["S4"]


def test_a_gap_after_the_previous_roster_is_time_off():
    previous = roster_of({"Ann": "EEE"}, first=-4)
    result = judge("EEEEE..", previous=previous, rules=Rules(max_consecutive=5))
    assert result["valid"] and noted(result, "gap of 1 day")


def test_a_previous_roster_with_no_earlier_dates_is_not_used():
    assert noted(judge("E", previous=roster_of({"Ann": "L"})), "was not used")


def test_dates_of_the_roster_before_the_period_are_its_history():
    rules = Rules(max_consecutive=6)
    result = judge("E...EEE EEEE...", period=Period(day(7), day(13)), rules=rules)
    assert broken(result) == ["max-consecutive"]


def test_a_weekend_may_straddle_two_weeks():
    assert judge(".EEEE.E E...EE.", first=-1, rules=Rules(week_start=6, max_days=5))["valid"]
    assert broken(judge(".EEEE.E .......", first=-1, rules=Rules(week_start=6))) == ["S3"]


def test_s3_does_not_bind_beside_a_closed_day_and_closed_demand_is_set_aside():
    demand = demand_of({(5, 8): 1, (6, 8): 1})
    result = judge(".....E.", demand=demand, rules=Rules(closed_weekdays=frozenset([6])))
    assert result["valid"] and noted(result, "Demand on 2027-02-07 was set aside")


def test_a_weekend_day_without_demand_points_to_closed():
    result = judge(".....E.", demand=demand_of({(5, 8): 1}))
    assert broken(result) == ["S3"] and noted(result, "--closed sun")


def test_what_cannot_be_judged_is_named():
    result = judge("XXXXX..", rules=Rules(min_rest_minutes=660, relax=frozenset(["S4"])))
    assert result["unjudged"] == ["S1", "S2", "coverage", "min-rest"]
    for words in ("no shift times for X", "4 whole weekends", "--demand", "not judged: S4"):
        assert noted(result, words)


def test_bare_codes_take_their_times_from_the_shift_list():
    fields = {"demand": demand_of({(0, 7): 1})}
    assert "coverage" in judge("X", **fields)["unjudged"]
    assert broken(judge("X", shifts=(Shift("X", 480, 960),), **fields)) == ["coverage"]


@pytest.mark.parametrize(
    ("letter", "hour", "required", "rules", "unjudged"),
    [
        ("F", 9, 1, [], False),
        ("F", 13, 1, [], True),
        ("F", 13, 2, ["coverage"], False),
        ("X", 13, 2, ["coverage"], False),
    ],
)
def test_unknown_times_leave_open_only_what_they_could_change(
    letter, hour, required, rules, unjudged
):
    result = judge(letter, demand=demand_of({(0, hour): required}))
    assert (broken(result), "coverage" in result["unjudged"]) == (rules, unjudged)


def test_one_short_minute_is_a_violation():
    roster = roster_of({"Ann": "A"}, duties={"A": Shift("A", 480, 960, ((545, 546),))})
    assert messages(audit(Plan(roster=roster, demand=demand_of({(0, 9): 1})))) == [
        "Mon 2027-02-01 09:00-10:00 needs 1 agent and has 0 (short 09:05-09:06): add 1."
    ]


def test_the_first_morning_is_judged_only_with_the_previous_roster():
    fields = {"demand": demand_of({(0, 4): 1}), "shifts": (EARLY, NIGHT)}
    alone = judge("N", **fields)
    assert alone["valid"] and noted(alone, "before 06:00") and "coverage" in alone["unjudged"]
    assert judge("N", previous=roster_of({"Bo": ".N"}, first=-2), **fields)["valid"]
    assert not judge("N", previous=roster_of({"Bo": "N."}, first=-2), **fields)["valid"]


def test_demand_beyond_the_roster_is_uncovered_unless_the_period_leaves_it_out():
    demand = demand_of({(0, 8): 1, (7, 8): 1})
    result = judge("E......", demand=demand)
    assert broken(result) == ["coverage"] and noted(result, "--month")
    assert judge("E......", demand=demand, period=Period(day(0), day(6)))["valid"]


def test_a_short_interval_shows_its_service_level():
    """Erlang C gives 14 agents 88.8% on 100 calls of 180 s in half an hour."""
    demand = demand_of({(0, 8): 15}, interval=30, goal=Goal(model="erlang-c"))
    calls = Calls(30, demand.starts, np.array([100.0]), np.array([180.0]), np.array([np.nan]))
    roster = roster_of({f"p{n}": "E" for n in range(14)})
    (message,) = messages(audit(Plan(roster=roster, demand=replace(demand, calls=calls))))
    assert "has 14, for a service level of 88.8%" in message


def test_hardship_is_noted_only_where_no_option_speaks_of_it():
    text = "....LEE EEEEE.."
    assert noted(judge(text), "--max-consecutive 6") and noted(judge(text), "--min-rest 11h")
    assert not noted(judge(text, rules=Rules(max_consecutive=9, min_rest_minutes=60)), "forbid")
    assert not noted(judge("EEEEE.."), "forbid")


@pytest.mark.parametrize(
    ("duty", "words"),
    [
        (replace(EARLY, name="Z"), "not in the shift list: Z"),
        (Shift("", 300, 600), "not in the shift list: 05:00-10:00"),
        (replace(EARLY, end=960), "for E differ"),
        (replace(EARLY, breaks=()), "for E differ"),
        (Shift("F", 540, 1080, ((600, 660),)), "for F differ"),
        (Shift("F", 540, 1080, ((720, 750),)), "for F differ"),
        (Shift("F", 540, 1080), "for F differ"),
        (Shift("F", 540, 1080, ((840, 900),)), None),
        (replace(EARLY, name=""), None),
        (FLOATING, None),
    ],
)
def test_duties_are_compared_with_the_shift_list(duty, words):
    roster = roster_of({"Ann": "A"}, duties={"A": duty})
    result = audit(Plan(roster=roster, shifts=(EARLY, LATE, FLOATING)))
    assert noted(result, words) if words else not noted(result, "shift list")


def test_names_that_do_not_match_are_noted():
    result = judge("E", team=(Member("Bo"),), leave=(Leave("Cy", day(0), day(0)),))
    assert {"leave", "contract"} <= set(result["unjudged"])
    assert all(noted(result, words) for words in ("for Ann", "roster: Bo", "leave of Cy"))


def test_allowed_shifts_match_a_roster_of_bare_times_through_the_list():
    plan = Plan(roster=roster_of({"Ann": "A"}, duties={"A": replace(EARLY, name="")}))
    early, late = (replace(plan, team=(Member("Ann", shifts=(name,)),)) for name in "EL")
    assert "contract" in audit(early)["unjudged"]
    assert audit(replace(early, shifts=(EARLY, LATE)))["valid"]
    assert broken(audit(replace(late, shifts=(EARLY, LATE)))) == ["contract"]


def test_a_roster_of_nobody_is_judged_and_its_notes_are_repeated():
    roster = Roster(Period(day(0), day(27)), (), (), np.empty((0, 28), int), notes=("A remark.",))
    rules = Rules(min_rest_minutes=1, weekly_rest_minutes=1, max_week_minutes=1, max_consecutive=1)
    result = audit(Plan(roster=roster, rules=rules, team=(), demand=demand_of({(0, 8): 1})))
    assert broken(result) == ["coverage"] and "A remark." in result["notes"]
