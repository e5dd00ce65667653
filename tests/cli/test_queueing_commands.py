import csv
import json

import jsonschema
import pytest

from rosterkit import read_plan
from rosterkit.cli.main import run
from rosterkit.commands.shortage import shortage
from tests.formats.test_plan import SCHEMA

TIMES = ("--aht", "3m", "--patience", "60s")
CHAT = ("--concurrency=3", "--aht=300,390,510", "--patience=3m")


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


def staffed(rosterkit, *words):
    status, out, err = rosterkit("staff", *words)
    assert status == 0, err
    return json.loads(out)["demand"]


def test_only_a_chat_plan_has_the_keys_of_chat_and_version_2(rosterkit):
    phones = rosterkit("staff", "calls.csv", *TIMES)[1]
    assert rosterkit("staff", "calls.csv", *TIMES, "--concurrency=1")[1] == phones
    assert (json.loads(phones)["rosterkit"], "concurrency" in phones) == (1, False)
    _, out, err = rosterkit("staff", "calls.csv", *CHAT)
    plan = json.loads(out)
    assert (plan["rosterkit"], plan["demand"]["aht"]) == (2, [510, 510])
    assert plan["demand"]["goal"]["chat_lengths"] == [300, 390, 510]
    assert "1,000 chats" in err
    jsonschema.validate(plan, SCHEMA)


@pytest.mark.parametrize(
    ("options", "aht", "lengths"),
    [
        ("--aht=197,5", 197.5, None),
        ("--aht=3,5m", 210, None),
        ("--aht=60,90", 60.9, None),
        ("--aht=60,90 --concurrency=2", 90, [60, 90]),
        ("--aht=5m,6:30 --concurrency=2", 390, [300, 390]),
        ("--aht=510 --concurrency=3", 510, None),
    ],
)
def test_a_comma_is_a_decimal_mark_except_in_chat(rosterkit, options, aht, lengths):
    demand = staffed(rosterkit, "calls.csv", "--patience=3m", *options.split())
    assert (demand["aht"][0], demand["goal"].get("chat_lengths")) == (aht, lengths)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--aht=300,390", "add --concurrency 2"),
        ("--aht=300,390,510 --concurrency=2", "one length for each"),
        ("--aht=197,5 --concurrency=2", "decimals with a point"),
        ("--aht=300,,510 --concurrency=3", "not a duration"),
        ("--aht=300 --concurrency=0", "from 1 to 100"),
    ],
)
def test_staff_refuses_chat_that_makes_no_sense(rosterkit, options, message):
    status, out, err = rosterkit("staff", "calls.csv", "--patience=3m", *options.split())
    assert (status, out, message in err) == (2, "", True)


def test_a_chat_plan_is_staffed_afresh(rosterkit):
    rosterkit("staff", "calls.csv", *CHAT, "-op.json")
    assert staffed(rosterkit, "p.json") == staffed(rosterkit, "calls.csv", *CHAT)
    for options in (["--aht=400"], ["--aht=60,90,99"], ["--aht=300", "--concurrency=1"]):
        again = staffed(rosterkit, "p.json", *options)
        assert again == staffed(rosterkit, "calls.csv", *CHAT, *options)
    assert "one length for each" in rosterkit("staff", "p.json", "--concurrency=2")[2]


def test_a_column_is_the_length_at_full_concurrency(rosterkit, tmp_path):
    rows = "2027-02-01 08:00,30,1020\n2027-02-01 08:30,30,1020\n"
    (tmp_path / "timed.csv").write_text(f"start,calls,aht\n{rows}")
    doubled = staffed(rosterkit, "timed.csv", *CHAT, "--aht=600,780,1020")
    _, out, err = rosterkit("staff", "timed.csv", *CHAT)
    assert json.loads(out)["demand"]["service"] == doubled["service"]
    assert "only the proportions" in err


def test_later_commands_judge_a_chat_plan_as_chat(rosterkit):
    level = staffed(rosterkit, "calls.csv", *CHAT, "--agents=70")["service"]["service_level"][0]
    rosterkit("staff", "calls.csv", *CHAT, "-op.json")
    rosterkit("check", "roster.csv", "--demand=p.json", "-oc.json")
    assert f"service level of {level:.1%}" in rosterkit("check", "c.json", "--format=csv")[1]
    assert shortage(read_plan("c.json"), 0, 0, None)[0]["service_level"] == level
    page = rosterkit("show", "c.json", "--format=html")[1]
    assert (f"{level:.1%}" in page, "3 chats at once" in page) == (True, True)

    _, out, err = rosterkit("simulate", "c.json", "--runs=2")
    plan = json.loads(out)
    assert plan["simulation"]["period"]["predicted_service_level"] == level
    assert "3 chats at once" in err
    jsonschema.validate(plan, SCHEMA)
    bare = rosterkit("simulate", "roster.csv", "--demand=calls.csv", *CHAT, "--runs=2")[1]
    assert json.loads(bare)["simulation"] == plan["simulation"]
