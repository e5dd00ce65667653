"""The further limits: their wording, and what is left open when the roster says too little."""

import random
from dataclasses import replace

import pytest

from rosterkit.audit.run import audit
from rosterkit.model.period import Period
from rosterkit.model.plan import Plan
from rosterkit.model.presets import PRESETS
from rosterkit.model.rules import RELAXABLE, Rules
from rosterkit.model.shifts import Shift
from rosterkit.model.team import Leave, Member, Request
from tests.audit.naive_limits import longest_stretch
from tests.rosters import DUTIES, day, roster_of, shift_demand_of

FAMILY = (Shift("D-0800", 480, 960, family="D"), Shift("D-0900", 540, 1020, family="D"))
KINDS = DUTIES | {"D": "D", "8": FAMILY[0], "t": Shift("", 480, 960), "T": Shift("T", 360, 1140)}


def judged(ann, limits=(), first=0, **fields):
    rules = Rules(relax=frozenset(RELAXABLE), **dict(limits))
    return audit(Plan(roster=roster_of({"Ann": ann}, first, KINDS), rules=rules, **fields))


def messages(found):
    return [violation["message"] for violation in found["violations"]]


def outcome(found, rule):
    broken = any(violation["rule"] == rule for violation in found["violations"])
    return "broken" if broken else "open" if rule in found["unjudged"] else "kept"


def test_leave_lowers_the_minimums_and_a_closed_sunday_does_not():
    limits = {"min_days": 5, "min_week_minutes": 2400, "closed_weekdays": frozenset([6])}
    assert messages(judged("EEE--..", limits)) == []
    assert messages(judged("EE.....", limits, leave=(Leave("Ann", day(3), day(4)),))) == [
        "Ann works 2 days in the week of Mon 2027-02-01, and is due 3 (5, less leave and closed "
        "days): add 1 day.",
        "Ann works 16 h in the week of Mon 2027-02-01, and is due 24 h (40 h, less leave and "
        "closed days): add 8 h.",
    ]
    assert outcome(judged("EEEE...", limits), "min-days") == "broken"


def test_a_member_missing_from_the_roster_works_nothing():
    found = judged("E......", {"min_days": 1}, team=(Member("Ann"), Member("Bo")))
    assert [(v["rule"], v["agent"]) for v in found["violations"]] == [("min-days", "Bo")]


def test_a_cut_week_is_left_open_unless_its_minimum_is_already_met():
    assert outcome(judged("EEE.... E.", {"min_days": 2}), "min-days") == "open"
    assert outcome(judged("EEE.... EE", {"min_days": 2}), "min-days") == "kept"
    assert outcome(judged("E....", {"min_days": 2}, first=2), "min-days") == "open"
    for name, expected in (("Ann", "broken"), ("Bo", "kept")):
        found = judged("E....", {"min_days": 2}, first=2, previous=roster_of({name: ".."}))
        assert outcome(found, "min-days") == expected
    earlier = judged("..E....", {"min_days": 2}, period=Period(day(2), day(6)))
    assert outcome(earlier, "min-days") == "broken"


@pytest.mark.parametrize(
    ("rule", "limits", "ann", "shifts", "expected"),
    [
        ("min-hours", {"min_week_minutes": 2400}, "XXE....", None, "open"),
        ("min-hours", {"min_week_minutes": 2400}, "XXE.... E......", None, "broken"),
        ("min-total-hours", {"min_total_minutes": 2400}, "X......", None, "open"),
        ("max-total-hours", {"max_total_minutes": 600}, "XE.....", None, "open"),
        ("max-total-hours", {"max_total_minutes": 600}, "XEE....", None, "broken"),
        ("max-day-hours", {"max_day_minutes": 60}, "X......", None, "open"),
        ("max-unbroken", {"max_unbroken_minutes": 60}, "D......", FAMILY, "open"),
        ("max-unbroken", {"max_unbroken_minutes": 239}, "F......", None, "broken"),
        ("max-unbroken", {"max_unbroken_minutes": 240}, "F......", None, "open"),
        ("max-unbroken", {"max_unbroken_minutes": 300}, "F......", None, "kept"),
        ("rolling", {"rolling": True}, "XXX....", None, "kept"),
        ("rolling", {"rolling": True, "max_week_minutes": 600}, "XXX....", None, "open"),
        ("same-shift", {"same_shift": "period"}, "D...... 8......", FAMILY, "open"),
        ("max-shifts", {"max_shifts": (("X", 1),)}, "XX.....", None, "broken"),
        ("max-shifts", {"max_shifts": (("D", 1),)}, "D8.....", FAMILY, "broken"),
        ("max-shifts", {"max_shifts": (("D-0800", 1),)}, "D8.....", FAMILY, "open"),
        ("max-shifts", {"max_shifts": (("D-0800", 1),)}, "D8.....", None, "open"),
        ("max-shifts", {"max_shifts": (("D-0800", 2),)}, "D8.....", FAMILY, "kept"),
        ("max-shifts", {"max_shifts": (("D", 1),)}, "tt.....", None, "open"),
        ("max-shifts", {"max_shifts": (("D", 1),)}, "tt.....", FAMILY, "broken"),
        ("forbid", {"forbid": (("D-0900", "OFF"),)}, "D......", FAMILY, "open"),
        ("forbid", {"forbid": (("D-0900", "OFF"),)}, "t......", FAMILY, "kept"),
        ("forbid", {"forbid": (("X", "D"),)}, "XD.....", None, "broken"),
    ],
)
def test_only_what_is_certain_is_called_broken_or_kept(rule, limits, ann, shifts, expected):
    assert outcome(judged(ann, limits, shifts=shifts), rule) == expected


def test_times_that_fit_two_listed_shifts_count_as_neither_for_certain():
    twins = (Shift("A", 480, 960), Shift("B", 480, 960, paid=60))
    found = judged("tt.....", {"max_shifts": (("A", 1),), "min_week_minutes": 600}, shifts=twins)
    assert (outcome(found, "max-shifts"), outcome(found, "min-hours")) == ("open", "open")


def test_a_verdict_on_unplaced_breaks_holds_wherever_they_are_placed():
    rng, seen = random.Random(0), set()
    for _ in range(60):
        windows = [(start, start + rng.randint(2, 6)) for start in (rng.randint(0, 3), 10)]
        shift = Shift("F", 0, rng.randint(16, 22), (), (2, 2), tuple(windows))
        firsts, seconds = (range(a, b - 1) for a, b in windows)
        placed = [
            Shift("F", 0, shift.end, ((a, a + 2), (b, b + 2))) for a in firsts for b in seconds
        ]
        rules = Rules(max_unbroken_minutes=rng.randint(3, 11))
        found = audit(Plan(roster=roster_of({"Ann": "F"}, duties={"F": shift}), rules=rules))
        truths = {longest_stretch(each) > rules.max_unbroken_minutes for each in placed}
        seen.add(verdict := outcome(found, "max-unbroken"))
        assert verdict == "open" or truths == {verdict == "broken"}
    assert len(seen) == 3


@pytest.mark.parametrize(
    ("ann", "asked", "expected"),
    [
        ("X..", Request("Ann", day(0), "work", hours=(540, 600)), "open"),
        ("X..", Request("Ann", day(1), "off", hours=(540, 600)), "open"),
        ("X..", Request("Ann", day(2), "off", hours=(540, 600)), "kept"),
        ("D..", Request("Ann", day(0), "work", hours=(540, 600)), "kept"),
        ("D..", Request("Ann", day(0), "off", hours=(480, 500)), "open"),
        ("D..", Request("Ann", day(0), "work", "D-0800"), "open"),
        ("D..", Request("Ann", day(0), "off", "D"), "broken"),
        ("N..", Request("Ann", day(0), "work", hours=(60, 120)), "kept"),
        ("N..", Request("Ann", day(1), "off", hours=(360, 600)), "broken"),
        ("-..", Request("Ann", 0, "work"), "kept"),
        ("E..", Request("Anne", day(0), "off"), "open"),
    ],
)
def test_requests_that_must_be_granted(ann, asked, expected):
    found = judged(ann, shifts=FAMILY, requests=(replace(asked, weight=None),))
    assert outcome(found, "request") == expected


def test_a_refused_request_is_a_note_unless_it_must_be_granted():
    asked = Request("Ann", 2, "off")
    found = judged("..E", requests=(asked,))
    assert found["valid"]
    assert "Not granted, 1 request: Ann to be off every Wed (on 2027-02-03)." in found["notes"]
    assert messages(judged("..E", requests=(replace(asked, weight=None),))) == [
        "Ann works E on Wed 2027-02-03, but the request to be off every Wed must be granted: "
        "give the day off."
    ]


def test_bare_codes_are_enough_for_demand_by_shift():
    found = judged("XX", demand=shift_demand_of({(0, "X"): 1, (1, "X"): 3}))
    assert messages(found) == ["Tue 2027-02-02 needs 3 agents on X and has 1: add 2."]
    assert "coverage" not in found["unjudged"]
    for name, expected in (("D", "kept"), ("D-0900", "open")):
        found = judged("D", shifts=FAMILY, demand=shift_demand_of({(0, name): 1}))
        assert outcome(found, "coverage") == expected


def test_a_misspelt_shift_is_noted_where_there_is_no_list():
    notes = judged("NN", {"max_shifts": (("n", 1),)})["notes"]
    assert any("no shift called n:" in note for note in notes)


def test_a_night_that_runs_into_leave_is_noted():
    for ann, leave in (("N-", ()), ("N", (Leave("Ann", day(1), day(1)),))):
        found = judged(ann, leave=leave)
        assert found["valid"] and "Ann works 7 h of Tue 2027-02-02" in found["notes"][-1]
    assert not any("leave" in note for note in judged("L-N.")["notes"])


@pytest.mark.parametrize(
    ("preset", "ann", "own", "options"),
    [
        ("cn", "T", {}, ["--max-day-hours 8h."]),
        ("eu", "T", {}, ["--max-unbroken 6h."]),
        ("tw", "T", {}, ["--max-day-hours 8h.", "--max-unbroken 4h."]),
        ("tw", "T", {"max_day_minutes": 780}, ["--max-unbroken 4h."]),
        ("tw", "E", {}, []),
        ("tw", "F", {}, []),
    ],
)
def test_a_presets_daily_law_is_noted_only_when_it_is_passed(preset, ann, own, options):
    found = judged(ann, PRESETS[preset] | own)
    notes = [note for note in found["notes"] if f"the {preset} preset" in note]
    assert found["valid"] and [note.split("use ")[-1] for note in notes] == options
