from dataclasses import replace
from datetime import UTC, date, datetime, timedelta

import pytest
from icalendar import Calendar

from rosterkit.commands.show import show
from rosterkit.model.plan import Plan
from rosterkit.model.shifts import Shift
from tests.rosters import MONDAY, roster_of


def events(plan, **options):
    found = Calendar.from_ical(show(plan, format="ics", **options)).walk("VEVENT")
    by_id = {str(event["uid"]): event for event in found}
    assert len(by_id) == len(found)
    return by_id


def test_a_night_runs_past_midnight_in_floating_time():
    (event,) = events(Plan(roster=roster_of({"Ann": "N.-"}))).values()
    assert (event.start, event.end) == (datetime(2027, 2, 1, 22), datetime(2027, 2, 2, 7))
    assert event["description"] == "Breaks: 02:00-03:00"


@pytest.mark.parametrize(
    ("day", "start", "hours"),
    [(date(2027, 3, 27), 21, 8), (date(2027, 3, 28), 20, 9), (date(2027, 10, 30), 20, 10)],
)
def test_nights_follow_daylight_saving(day, start, hours):
    roster = roster_of({"Ann": "N"}, (day - MONDAY).days)
    (event,) = events(Plan(roster=roster, timezone="Europe/Paris")).values()
    assert event.start == datetime(day.year, day.month, day.day, start, tzinfo=UTC)
    assert event.end - event.start == timedelta(hours=hours)


def test_a_shift_in_the_skipped_hour_still_ends_after_it_starts():
    roster = roster_of({"Ann": "A"}, 55, {"A": Shift("A", 150, 195)})
    (event,) = events(Plan(roster=roster, timezone="Europe/Paris")).values()
    assert event.end - event.start == timedelta(minutes=45)


def test_importing_a_revision_replaces_changed_and_dropped_shifts():
    diary = events(Plan(roster=roster_of({"Bo": "LLL", "Ann": "EEE"})), agent="Ann")
    later = events(Plan(roster=roster_of({"Ann": "L.-"})), revision=1)
    for uid, event in diary.items():
        assert later[uid]["sequence"] > event["sequence"]
        assert later[uid]["dtstamp"].dt > event["dtstamp"].dt
    summaries = [event["summary"] for event in (diary | later).values()]
    assert summaries == ["Ann: L", "Ann: Day off", "Ann: Leave"]


def test_a_day_freed_by_a_repair_is_replaced_unasked():
    change = {"agent": "Ann", "date": "2027-02-02", "was": "E", "now": "OFF"}
    plan = Plan(roster=roster_of({"Ann": "EE."}))
    solution = {"headcount": 1, "changes": [change]}
    repaired = replace(plan, roster=roster_of({"Ann": "E.."}), solution=solution)
    assert events(repaired).keys() == events(plan).keys()


def test_doubles_bare_codes_and_awkward_names():
    name = "王; a,b\\ " * 20 + "\r\nEND:VEVENT"
    plan = Plan(roster=roster_of({name: "EX"}, doubles=((0, 0, 0),)))
    first, second, bare = events(plan).values()
    assert first["summary"] == second["summary"] == name.replace("\r\n", r"\x0d\x0a") + ": E"
    assert (bare.start, bare.end) == (date(2027, 2, 2), date(2027, 2, 3))
    assert max(map(len, show(plan, format="ics").split(b"\r\n"))) <= 75
