import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from rosterkit.commands.show import show
from rosterkit.model.errors import InputError
from rosterkit.model.period import Period
from rosterkit.model.plan import Plan
from rosterkit.model.roster import Roster
from tests.rosters import day, demand_of, roster_of

FORMATS = ["table", "csv", "html", "xlsx", "ics"]
DEMAND = demand_of({(0, 8): 1, (3, 23.5): 2})


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("demand", [None, DEMAND])
@pytest.mark.parametrize("text", ["X", "XE", ".-", "N", "F" * 40])
def test_any_roster_can_be_drawn(format, demand, text):
    plan = Plan(roster=roster_of({"Ann": text}), demand=demand)
    assert show(plan, format=format) == show(plan, format=format) != b""
    assert show(plan, format=format, agent="Ann")


@pytest.mark.parametrize("format", FORMATS)
def test_a_roster_of_nobody_can_be_drawn(format):
    roster = Roster(Period(day(0), day(6)), (), (), np.empty((0, 7), int))
    assert show(Plan(roster=roster, demand=DEMAND), format=format)


@pytest.mark.parametrize("format", ["table", "csv", "html", "ics"])
def test_one_agent_is_shown_without_the_others(format):
    plan = Plan(roster=roster_of({"Annette": "EEEEEEE", "Boris": "ELEEEEE"}), demand=DEMAND)
    drawn = show(plan, format=format, agent="Annette")
    assert b"Annette" in drawn and b"Boris" not in drawn


def test_the_plans_own_audit_is_not_trusted():
    claim = {"valid": True, "violations": [], "notes": [], "unjudged": []}
    assert b"Not valid" in show(Plan(roster=roster_of({"Ann": "EL"}), audit=claim))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"agent": "Anne"}, 'did you mean "Ann"'),
        ({"format": "pdf"}, "must be table"),
        ({"revision": 1}, "is for a calendar"),
        ({"calendar": "Sales"}, "--calendar is for a calendar"),
        ({"format": "ics", "revision": -1}, "from 0 to"),
        ({"format": "ics"}, "not a time zone"),
    ],
)
def test_bad_options_are_refused(options, words):
    with pytest.raises(InputError, match=words):
        show(replace(Plan(roster=roster_of({"Ann": "E"})), timezone="Nowhere"), **options)


def test_the_command_writes_a_faulty_roster_and_exits_1(cli, samples):
    done = cli("show faulty-roster.csv -o report.html")
    assert (done.returncode, done.stdout) == (1, b"") and "Not valid" in done.stderr
    assert (samples / "report.html").read_bytes().startswith(b"<!doctype html>")
    assert cli("show faulty-roster.csv --agent p05").returncode == 0


@pytest.mark.parametrize("format", ["html", "xlsx"])
def test_another_process_gives_the_same_bytes(format, request):
    line = f"-m rosterkit show samples/faulty-roster.csv --format {format}".split()
    first, second = (
        subprocess.run(
            [sys.executable, *line],
            capture_output=True,
            cwd=request.config.rootpath,
            env=os.environ | {"PYTHONHASHSEED": seed, "TZ": zone},
        ).stdout
        for seed, zone in (("1", "UTC"), ("2", "Asia/Tokyo"))
    )
    assert first == second != b""
