import csv
import json

import pytest

from rosterkit.cli.main import run

TIMES = ("--aht", "3m", "--patience", "60s")


@pytest.fixture
def rosterkit(tmp_path, monkeypatch, capfd):
    """Runs a command beside a small centre, and gives its status, output and messages."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "calls.csv").write_text("start,calls\n2027-02-01 08:00,1000\n2027-02-01 08:30,0\n")
    rows = "".join(f"A{n},2027-02-01,E,08:00,09:00\n" for n in range(70))
    (tmp_path / "roster.csv").write_text(f"agent,date,shift,start,end\n{rows}")
    return lambda *words: (run(words), *capfd.readouterr())


def test_staff_writes_the_demand_table(rosterkit):
    status, out, err = rosterkit("staff", "calls.csv", *TIMES, "--shrinkage=10%", "--format=csv")
    assert status == 0
    assert out.splitlines() == [
        "start,calls,aht,agents,required,service_level,p_wait,abandon,asa,occupancy",
        "2027-02-01 08:00,1000,180,90,100,0.807317,0.674831,0.117554,6.912724,0.980495",
        "2027-02-01 08:30,0,180,0,0,1.000000,0.000000,0.000000,0.000000,0.000000",
    ]
    assert "--max-occupancy" in err
    table = rosterkit("staff", "calls.csv", *TIMES, "--format=table")[1].splitlines()
    assert " ".join(table[2].split()[2:]) == "1,000 180.0s 90 90 80.7% 67.5% 11.8% 6.9s 98.0%"


def test_options_win_over_the_plans_goal_and_keep_the_rest_of_it(rosterkit):
    rosterkit("staff", "calls.csv", *TIMES, "--definition=virtual", "--shrinkage=50%", "-op.json")
    demand = json.loads(rosterkit("staff", "p.json", "--shrinkage=0%")[1])["demand"]
    assert demand["required"] == [85, 0]
    status, _, err = rosterkit("staff", "p.json", "--interval=1h")
    assert (status, "cannot regroup" in err) == (2, True)


@pytest.mark.parametrize("option", ["--target=100%", "--interval=30", "--shrinkage=100%"])
def test_staff_refuses(rosterkit, option):
    status, out, err = rosterkit("staff", "calls.csv", *TIMES, option)
    assert (status, out, len(err.splitlines())) == (2, "", 1)
    assert option.partition("=")[0] in err


def test_simulate_takes_calls_from_any_table_or_plan(rosterkit):
    goal = (*TIMES, "--definition=answered")
    rosterkit("staff", "calls.csv", *goal, "-o", "plan.json")
    rosterkit("staff", "calls.csv", *goal, "-o", "demand.csv")
    simulate = ("simulate", "roster.csv", "--format=csv", "--demand")
    status, out, err = rosterkit(*simulate, "calls.csv", *goal)
    assert status == 0
    assert out.startswith("start,calls,agents,service_level,abandon,asa,service_level_low,")
    assert [row["verdict"] for row in csv.DictReader(out.splitlines())] == ["missed", "met"]
    assert "worst at 2027-02-01 08:00" in err
    assert rosterkit(*simulate, "demand.csv", *goal)[1] == out
    assert rosterkit(*simulate, "plan.json")[1] == out


def test_a_simulated_plan_reads_back_and_shows_its_misses(rosterkit):
    rosterkit("staff", "calls.csv", *TIMES, "-o", "plan.json")
    rosterkit("check", "roster.csv", "--demand", "plan.json", "-o", "checked.json")
    rosterkit("simulate", "checked.json", "--runs=5", "-o", "simulated.json")
    status, out, _ = rosterkit("simulate", "simulated.json", "--format=table")
    assert status == 0
    missed = [line.split("  ")[0] for line in out.splitlines() if line.endswith("MISSED")]
    assert missed == ["Mon 2027-02-01", "Period", "2027-02-01 08:00"]
