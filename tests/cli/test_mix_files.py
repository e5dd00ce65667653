"""Who has which contract and skill, on the way from one file to the next."""

import json
from pathlib import Path

import pytest

EXACT = "exact --shifts s.csv --contracts c.csv --time-limit 5"


@pytest.fixture(autouse=True)
def files(samples):
    for name, day in (("d1.csv", "01"), ("d2.csv", "08")):
        rows = (f"2027-02-{day} {h}:00,{q},1\n" for h in (10, 11) for q in ("English", "Spanish"))
        Path(name).write_text("start,queue,required\n" + "".join(rows))
    Path("s.csv").write_text("shift,start,end\nD,10:00,12:00\n")
    Path("c.csv").write_text("contract,cost,skills\nen,10,English\nes,12,Spanish\n")


def contracts_in(name):
    return {m["agent"]: m["contract"] for m in json.loads(Path(name).read_bytes())["team"]}


@pytest.mark.parametrize("previous", ["one.json", "one.xlsx"])
def test_agents_keep_the_contracts_that_the_previous_roster_records(cli, previous):
    cli(f"{EXACT} d1.csv -o one.json")
    cli("show one.json -o one.xlsx")
    result = cli(f"{EXACT} d2.csv --previous {previous} -o two.json")
    assert result.returncode == 0, result.stderr
    assert sorted(contracts_in("one.json").values()) == ["en", "es"]
    assert contracts_in("two.json") == contracts_in("one.json")
    assert "shifts fit" not in result.stderr


def test_a_csv_is_said_to_lose_the_contracts_when_written_and_when_read(cli):
    assert "does not say who has which contract" in cli(f"{EXACT} d1.csv -o one.csv").stderr
    assert "shifts cannot show skills" in cli(f"{EXACT} d2.csv --previous one.csv").stderr


def test_a_contract_that_is_no_longer_offered_is_named(cli):
    cli(f"{EXACT} d1.csv -o one.json")
    Path("c.csv").write_text("contract,cost,skills\nen,10,English\nboth,12,English;Spanish\n")
    result = cli(f"{EXACT} d2.csv --previous one.json")
    assert result.returncode == 0
    assert 'agents on "es", which the contracts no longer list' in result.stderr


def test_a_workbook_serves_as_its_own_team(cli):
    cli(f"{EXACT} d1.csv -o one.xlsx")
    check = "check one.xlsx --demand d1.csv --team one.xlsx --contracts c.csv"
    assert cli(check).returncode == 0
    Path("c.csv").write_text("contract,cost,skills\nen,10,English\nes,12,English\n")
    assert cli(check).returncode == 1


@pytest.mark.parametrize("command", ["check", "show"])
def test_a_verdict_without_skills_says_so(cli, command):
    cli(f"{EXACT} d1.csv -o one.csv")
    line = f"{command} one.csv --demand d1.csv --queue each"
    assert "There is no team, so everyone has every skill" in cli(line).stderr
    Path("t.csv").write_text("agent,languages\nA001,English\nA002,English\n")
    assert "Nobody in the team has skills" in cli(f"{line} --team t.csv").stderr
    result = cli(f"{line} --team t.csv --column skills=languages")
    assert "every skill" not in result.stderr
    assert result.returncode == 1


def test_a_roster_made_for_agents_with_every_skill_needs_no_team(cli):
    cli("exact d1.csv --queue each --shifts s.csv --time-limit 5 -o one.json")
    assert "every skill" not in cli("check one.json").stderr


@pytest.mark.parametrize(
    "line", ["check one.csv", "show one.csv", "assign d1.csv --shifts s.csv --headcount 2"]
)
def test_contracts_that_nobody_has_are_noted(cli, line):
    cli(f"{EXACT} d1.csv -o one.csv")
    assert "--contracts is not used" in cli(f"{line} --contracts c.csv").stderr
