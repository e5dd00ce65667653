import csv
import io
import json
from collections import Counter
from dataclasses import replace

import pytest

from rosterkit.commands.check import check
from rosterkit.model.errors import InputError
from rosterkit.model.period import Period
from rosterkit.model.plan import Plan
from rosterkit.model.rules import Rules
from rosterkit.model.team import Contract, Leave, Member, Request
from tests.rosters import EARLY, day, roster_of, shift_demand_of

FULL = Contract("full", 1)
NEVER_Z = {"forbid": (("WORK", "OFF", "Z"),)}


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"roster": None}, "no roster"),
        ({"period": Period(day(9), day(9))}, "has no date in"),
        ({"team": (), "leave": (Leave("Anne", day(0), day(0)),)}, 'did you mean "Ann"'),
        ({"team": (Member("Ann", shifts=("Z",)),), "shifts": (EARLY,)}, "not in the shift list"),
        ({"team": (), "requests": (Request("Anne", 0, "off"),)}, 'requests name "Anne"'),
        ({"team": (Member("Ann", contract="ful"),), "contracts": (FULL,)}, 'mean "full"'),
        *(
            (fields | {"shifts": (EARLY,)}, f'{source} "Z", which is not in the shift list')
            for fields, source in [
                ({"rules": Rules(max_shifts=(("Z", 1),))}, "--max-shifts names"),
                ({"team": (Member("Ann", limits=NEVER_Z),)}, "forbid for Ann names"),
                ({"contracts": (replace(FULL, limits=NEVER_Z),)}, "in the contract full names"),
                ({"contracts": (replace(FULL, shifts=("Z",)),)}, "the contract full allows"),
                ({"requests": (Request("Ann", 0, "off", "Z"),)}, "a request of Ann names"),
                ({"demand": shift_demand_of({(0, "Z"): 1})}, "the demand names"),
            ]
        ),
    ],
)
def test_inputs_that_do_not_belong_together_are_refused(fields, words):
    with pytest.raises(InputError, match=words):
        check(Plan(**{"roster": roster_of({"Ann": "E"})} | fields))


def test_the_table_leads_with_counts_and_the_csv_lists_everything(cli):
    header = "agent,date,shift\n"
    rows = "".join(f"p{n},2027-02-06,E\np{n},2027-02-07,OFF\n" for n in range(2000))
    table = cli("check --format table", (header + rows).encode())
    lines = table.stdout.decode().splitlines()
    assert table.returncode == 1 and len(lines) < 40
    assert lines[0].startswith("Not valid: 2,000 violations (S3: 2,000).")
    assert any(line.split()[:3] == ["coverage", "not", "judged"] for line in lines)
    listing = cli("check --format csv", (header + rows).encode())
    assert len(list(csv.DictReader(io.StringIO(listing.stdout.decode())))) == 2000
    assert lines[0] in listing.stderr


def test_a_sound_roster_exits_0_and_says_what_was_not_judged(cli):
    done = cli("check", b"agent,date,shift\nAnn,2027-02-01,E\n")
    assert done.returncode == 0 and json.loads(done.stdout)["audit"]["valid"]
    assert "Coverage was not judged" in done.stderr


@pytest.mark.parametrize(
    ("name", "counts"),
    [
        ("roster-long.csv", [18, 286, 15]),
        ("roster-long.xlsx", [18, 286, 15]),
        ("roster-month-grid-cn.xlsx", [0, 46, 38]),
        ("roster-week-grid.csv", [37, 9, 0]),
        ("roster-week-grid.xlsx", [37, 9, 0]),
    ],
)
def test_real_rosters_have_their_known_violations(shared, cli, name, counts):
    audit = json.loads(cli("check", (shared / "files" / name).read_bytes()).stdout)["audit"]
    found = Counter(violation["rule"] for violation in audit["violations"])
    assert [found[rule] for rule in ("S1", "S3", "S4")] == counts


def test_raw_calls_as_demand_get_a_command_that_settles_it(cli):
    refused = cli("check faulty-roster.csv --demand calls.csv")
    advice = refused.stderr.split("'")[1].removeprefix("rosterkit ")
    assert refused.returncode == 2 and cli(advice.replace("CALLS", "calls.csv")).returncode == 0
    assert b"service level" in cli("check faulty-roster.csv --demand demand.json").stdout


@pytest.mark.parametrize(
    "edit",
    [
        lambda agents: agents.append({"agent": "Extra", "days": [-1] * 28}),
        lambda agents: agents[0].update(days=[0] * 28),
    ],
)
def test_a_roster_edited_in_the_plan_loses_the_solvers_claims(cli, edit):
    solved = cli("exact demand.csv --shifts shifts.csv").stdout
    assert json.loads(cli("check", solved).stdout)["solution"]["status"] == "optimal"
    plan = json.loads(solved)
    edit(plan["roster"]["agents"])
    assert "solution" not in json.loads(cli("check", json.dumps(plan).encode()).stdout)
