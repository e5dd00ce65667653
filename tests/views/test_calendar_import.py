"""Calendars imported one over another, as a calendar program does it."""

import random
import re
from dataclasses import replace
from pathlib import Path

import pytest

from rosterkit.commands.assign import assign
from rosterkit.commands.reissue import reissued
from rosterkit.commands.show import show
from rosterkit.formats.read import read_plan
from rosterkit.formats.source import Source
from rosterkit.formats.write import plan_json
from rosterkit.model.plan import Plan
from rosterkit.model.team import Leave, Member
from tests.rosters import EARLY, LATE, day, demand_of, roster_of

STORED = Path(__file__).parent / "stored"
"""The first release's calendars of PUBLISHED. Never write them again."""
PUBLISHED = roster_of({"Ann": "EEEEE..", "Bo": "LLLLL..", "Cy": "EE....."}, doubles=((0, 0, 1),))


def events_in(data):
    """Read by the rules of RFC 5545, with no help from the library that wrote them."""
    text = data.decode().replace("\r\n ", "")
    for block in re.findall(r"BEGIN:VEVENT\r\n(.*?)\r\nEND:VEVENT\r\n", text, re.DOTALL):
        lines = (re.fullmatch(r"([\w-]+)[^:]*:(.*)", line) for line in block.split("\r\n"))
        yield {
            line[1]: re.sub(r"\\(.)", lambda m: "\n" if m[1] in "nN" else m[1], line[2])
            for line in lines
        }


def diary(*files):
    """What is left in view. An event gives way only to one with a higher sequence."""
    held = {}
    for event in (event for data in files for event in events_in(data)):
        if event["UID"] not in held or int(event["SEQUENCE"]) > int(held[event["UID"]]["SEQUENCE"]):
            held[event["UID"]] = event
    return sorted(
        (event["SUMMARY"], event["DTSTART"], event["DTEND"], event.get("DESCRIPTION"))
        for event in held.values()
        if event.get("STATUS") != "CANCELLED"
    )


def ics(roster, **options):
    return show(Plan(roster=roster), format="ics", **options)


def afresh(roster, **options):
    return diary(ics(replace(roster, repairs=0, withdrawn=()), **options))


def stored(plan):
    return read_plan(Source("plan", plan_json(plan)))


@pytest.fixture(scope="module")
def repaired():
    """Cy has left, Ann's second shift goes, and Bo is away on Tuesday."""
    plan = Plan(
        demand=demand_of({(n, 8): 1 + (n != 1) for n in range(5)}),
        shifts=(EARLY, LATE),
        team=(Member("Ann"), Member("Bo")),
        leave=(Leave("Bo", day(1), day(1)),),
    )
    return stored(assign(plan, keep=PUBLISHED))


def test_a_first_calendar_is_as_the_first_release_wrote_it():
    assert ics(PUBLISHED) == (STORED / "revision-0.ics").read_bytes()
    assert ics(PUBLISHED, revision=2) == (STORED / "revision-2.ics").read_bytes()


@pytest.mark.parametrize("earlier", ["revision-0.ics", "revision-2.ics"])
def test_a_repair_replaces_a_calendar_of_the_first_release(repaired, earlier):
    left = diary((STORED / earlier).read_bytes(), show(repaired, format="ics"))
    shifts = [event for event in left if not event[0].endswith("Day off")]
    assert shifts == afresh(repaired.roster)
    assert {event[0] for event in shifts} == {"Ann: E", "Bo: E"}
    assert not any(event[0].startswith("Cy") for event in left)


def test_whoever_has_left_gets_a_calendar_that_empties_theirs(repaired):
    before, after = ics(PUBLISHED, agent="Cy"), show(repaired, format="ics", agent="Cy")
    assert len(diary(before)) == 2 and diary(before, after) == []
    assert b"Ann" not in after


def test_a_repair_that_changes_nothing_is_not_counted(repaired):
    again = assign(repaired, keep=repaired.roster).roster
    assert (again.repairs, again.withdrawn) == (1, repaired.roster.withdrawn)


def test_the_plan_remembers_what_a_table_cannot(repaired):
    table = replace(repaired.roster, repairs=0, withdrawn=())
    again = reissued(roster_of({"Ann": "L......"}), table, repaired)
    assert diary(ics(PUBLISHED), ics(repaired.roster), ics(again)) == afresh(again)
    assert diary(ics(PUBLISHED), ics(again)) == afresh(again)


@pytest.mark.parametrize("seed", range(15))
def test_the_last_repair_is_what_is_left_whichever_were_imported(seed):
    rng = random.Random(seed)
    roster, files = PUBLISHED, [ics(PUBLISHED)]
    for _ in range(4):
        agents = rng.sample(["Ann", "Bo", "Cy", "Di"], rng.randint(1, 4))
        rows = {agent: "E" + "".join(rng.choices("ELX.-", k=6)) for agent in agents}
        new = roster_of(rows, doubles=((0, 0, 0),) * rng.randrange(3))
        roster = stored(Plan(roster=reissued(new, roster, Plan()))).roster
        assert diary(*files, ics(roster)) == afresh(roster)
        files += [ics(roster)] * rng.randrange(2)


def test_named_calendars_do_not_touch_each_other():
    sales, help_desk = roster_of({"A001": "EE"}), roster_of({"A001": "LL"})
    freed = reissued(roster_of({"A001": ".L"}), help_desk, Plan())
    files = [ics(sales), ics(sales, calendar="Sales"), ics(help_desk, calendar="Help")]
    left = diary(*files, ics(freed, calendar="Help"))
    assert [event[0] for event in left] == 4 * ["A001: E"] + ["A001: L"]


@pytest.mark.parametrize("name", [r"DOMAIN\Nancy", r"a\nb", "a\\", r"a\,;b", "\\N" * 60])
def test_backslashes_stay_text(name):
    assert [event[0] for event in diary(ics(roster_of({name: "E"})))] == [f"{name}: E"]


def test_a_calendar_of_no_shifts_has_a_component_but_no_event():
    data = ics(roster_of({"Ann": ".-"}))
    assert re.findall(rb"BEGIN:(\w+)", data) == [b"VCALENDAR", b"VTIMEZONE", b"STANDARD"]


def test_the_command_says_what_the_file_cannot_know(cli, samples):
    first = roster_of({"A001": "EE"})
    plan = Plan(roster=reissued(roster_of({"A001": "E."}), first, Plan()))
    (samples / "plan.json").write_bytes(plan_json(plan))
    plain = cli("show plan.json --format ics").stderr
    assert "is revision 100" in plain and "--calendar NAME" in plain
    named = cli("show plan.json --format ics --calendar Sales --revision 1")
    assert "leave it out" in named.stderr and "--calendar" not in named.stderr
    assert b"X-WR-CALNAME:Sales\r\n" in named.stdout
