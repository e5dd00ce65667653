"""Exit status and formats of the commands that make a roster."""

import json
from pathlib import Path

import pytest

WEEK = "demand.csv --shifts shifts.csv --weeks 1"


@pytest.mark.parametrize("name", ["heuristic", "exact", "assign --headcount 20"])
def test_demand_out_of_reach_is_named_and_the_rest_is_rostered(cli, name):
    header, rows = Path("demand.csv").read_text().split("\n", 1)
    Path("demand.csv").write_text(f"{header}\n2027-02-01 03:00,2\n{rows}")
    result = cli(f"{name} {WEEK}")
    violations = json.loads(result.stdout)["audit"]["violations"]
    assert result.returncode == 1
    assert [(v["rule"], v["date"]) for v in violations] == [("coverage", "2027-02-01")]
    assert "2027-02-01 03:00" in result.stderr


def test_rules_that_allow_no_roster_exit_1_and_write_nothing(cli):
    result = cli(f"exact {WEEK} --max-hours 4 -o out.csv")
    assert result.returncode == 1
    assert "max-hours" in result.stderr
    assert not Path("out.csv").exists()


@pytest.mark.parametrize("extension", ["txt", "html", "ics"])
def test_a_solver_writes_the_views_of_show(cli, extension):
    cli(f"show -o shown.{extension}", cli(f"exact {WEEK}").stdout)
    assert cli(f"exact {WEEK} -o direct.{extension}").returncode == 0
    assert Path(f"direct.{extension}").read_bytes() == Path(f"shown.{extension}").read_bytes()


def test_a_solver_writes_a_workbook_that_check_passes(cli):
    assert cli(f"exact {WEEK} -o roster.xlsx").returncode == 0
    assert cli("check roster.xlsx --demand demand.csv --weeks 1").returncode == 0


def test_headcount_wins_over_a_team_from_upstream(cli):
    named = cli(f"assign {WEEK} --team team.csv --leave leave.csv").stdout
    assert json.loads(cli("assign --headcount 18", named).stdout)["solution"]["headcount"] == 18


def test_a_repair_without_a_team_says_that_it_knows_no_contracts(cli):
    assert cli("heuristic demand.csv --shifts shifts.csv --weeks 1 -o week.csv").returncode == 0
    repair = "assign demand.csv --weeks 1 --keep week.csv --time-limit 5s"
    assert "taken for a full-timer" in cli(repair).stderr
    assert "taken for a full-timer" not in cli(f"{repair} --headcount 20").stderr
