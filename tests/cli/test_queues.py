"""Several queues, skills, spans and deadlines, from the tables to the plan."""

import csv
import io
import json
from dataclasses import replace
from pathlib import Path

import jsonschema
import numpy as np
import pytest

import rosterkit as rk
from rosterkit.commands.names import require_known_names, require_served
from rosterkit.formats.read import read_plan
from rosterkit.formats.write import plan_json
from tests.formats.tables import load, source, workbook
from tests.processes import ROOT

SCHEMA = json.loads((ROOT / "rosterkit/formats/plan.schema.json").read_bytes())
CENTRE = "staff queue-calls.csv --queues queues.csv --weeks 1"
CALLS = b"start,calls\n2027-02-01 08:00,20\n2027-02-01 09:00,5\n2027-02-01 10:00,0\n"
DEMAND = (
    "start,queue,required\n"
    "2027-02-01 08:00,Phone,1.5\n2027-02-01 08:00,mail,0.25\n"
    "2027-02-01 08:30,PHONE,3\n2027-02-01 08:30,mail,0.75\n"
    "2027-02-01 09:00,Phone,1\n2027-02-01 09:30,Phone,1\n"
)
ROSTER = b"agent,date,start,end\nAnn,2027-02-01,08:00,10:00\n"


def demand_of(result):
    assert result.stdout, result.stderr
    return read_plan(source(result.stdout)).demand


def refused(result, *words):
    assert result.returncode == 2
    assert [word for word in words if word not in result.stderr] == [], result.stderr


@pytest.fixture
def files(samples):
    Path("d.csv").write_text(DEMAND)
    Path("q.csv").write_text("queue,deadline\nMail,1h\n")
    Path("t.csv").write_text("agent,Skill Set\nAnn,phone;MAIL\n")


def test_each_queue_is_staffed_as_if_alone(cli):
    queues = demand_of(cli(CENTRE)).queues
    for name, options in {
        "English": "--aht 197 --patience 207 --target 85%",
        "Spanish": "--aht 220 --patience 240 --within 30",
        "Chat": "--aht 300,390,510 --patience 180 --within 60 --concurrency 3",
        "Mail": "--aht 6m --deadline 6h",
    }.items():
        alone = demand_of(cli(f"staff queue-calls.csv --weeks 1 --queue {name} {options}"))
        assert alone.goal == queues[name].goal
        assert alone.required.tolist() == queues[name].required.tolist()
    assert queues["Mail"].work == pytest.approx(queues["Mail"].calls.calls / 10)
    assert demand_of(cli(f"{CENTRE} --queue mail")).goal == queues["Mail"].goal


def test_a_plan_reads_back_and_keeps_each_goal(cli):
    written = cli(f"{CENTRE} --over day --floor 50%").stdout
    document = json.loads(written)
    jsonschema.validate(document, SCHEMA)
    assert document["rosterkit"] == 2
    assert cli("staff", written).stdout == written
    again = demand_of(cli("staff --over interval --within 45", written)).queues
    assert [q.goal.target for q in again.values()] == [0.85, 0.8, 0.8, 0.99]
    assert {(q.goal.within, q.goal.floor) for q in again.values()} == {(45, None)}
    assert (again["Chat"].goal.concurrency, again["Mail"].goal.deadline) == (3, 21600)
    assert demand_of(cli("staff --queue chat", written)).goal.concurrency == 3
    refused(cli("staff --queue all", written), "--queue each")

    document["demand"]["queues"][1]["x-ours"] = 1
    document |= {"routing": "shared", "team": [{"agent": "a", "skills": ["Chat"]}]}
    document["contracts"] = [{"contract": "c", "cost": 1, "skills": ["Mail"]}]
    assert json.loads(plan_json(read_plan(source(json.dumps(document))))) == document
    document["demand"]["queues"][0]["required"][0] += 0.5
    refused(cli("staff", json.dumps(document).encode()), '"English"', "whole numbers")
    document["demand"]["queues"][0]["queue"] = "CHAT"
    refused(cli("staff", json.dumps(document).encode()), "listed twice")


def test_the_csv_of_staff_is_not_taken_for_plain_agents(cli):
    staffed = demand_of(cli(CENTRE))
    staffed = staffed.where(staffed.starts < staffed.starts[0] + 7 * 1440)
    table = cli(f"{CENTRE} --format csv").stdout
    for content in (table, cli("read --queue each", table).stdout):
        found, _ = load("demand", content, queue="each")
        assert found.required.tolist() == staffed.required.tolist()
        assert found.queues["Mail"].work == pytest.approx(staffed.queues["Mail"].work)
        assert found.queues["Mail"].goal.deadline == 21600
    refused(cli("read --queue all", table), "different deadlines")
    daily = cli("staff --aht 180 --patience 60 --over day --format csv", CALLS)
    assert "only the floor" in daily.stderr and "below 60%" in daily.stderr
    assert "meet only the floor" in load("demand", daily.stdout)[1]


def test_a_floor_is_the_target_of_an_interval(cli):
    def required(options):
        return demand_of(cli(f"staff --aht 15m {options}", CALLS)).required.tolist()

    assert required("--patience 60 --over week --floor 50%") == required(
        "--patience 60 --target .5"
    )
    for model in ("--patience 60", "--model erlang-c"):
        assert required(f"{model} --over day --floor 0%") == [1, 1, 0]


def test_deferred_work_keeps_its_fractions_and_needs_no_patience(cli):
    result = cli("staff --aht 6m --deadline 2h --shrinkage 20% --max-occupancy 50%", CALLS)
    assert json.loads(result.stdout)["demand"]["required"] == [5, 1.25, 0]
    assert "6.25 agent-hours" in result.stderr
    live = demand_of(cli("staff --deadline none --patience 60", result.stdout))
    assert live.is_pooled and live.work is None
    assert "--deadline" in cli("staff --aht 6m --model erlang-c --within 6h", CALLS).stderr


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--patience 60 --floor 50%", "--over day"),
        ("--patience 60 --over day --floor 90%", "up to the target"),
        ("--deadline 6", "under the interval"),
        ("--deadline 6h --agents 3", "drop --agents"),
        ("--queues queues.csv", "has no queues"),
    ],
)
def test_goals_that_make_no_sense(cli, options, words):
    refused(cli(f"staff --aht 6m {options}", CALLS), words)


def test_work_from_before_the_period_stays_in_the_plan(cli):
    line = "staff queue-calls.csv --queues queues.csv --from 2027-02-08 --weeks 1"
    Path("p.json").write_bytes(cli(line).stdout)
    assert str(rk.read_plan("p.json").demand.span().first) == "2027-02-01"
    table = cli(f"{line} --format csv")
    assert b"02-07" not in table.stdout and "before the period" in table.stderr
    checked = cli("check --demand p.json", ROSTER.replace(b"02-01", b"02-08"))
    plan = read_plan(source(checked.stdout))
    assert (str(plan.demand.span().first), str(plan.dates.first)) == ("2027-02-01", "2027-02-08")


def test_a_deadline_makes_a_queue_of_demand_deferred(cli, files):
    result = cli("check --demand d.csv --queues q.csv --routing shared", ROSTER)
    in_python = rk.read_demand("d.csv", queues=rk.read_queues("q.csv"))
    for demand in (demand_of(result), in_python):
        assert demand.required.tolist() == [2, 3, 1, 1] and len(demand.queues) == 2
        assert demand.queues["mail"].work.tolist() == [0.25, 0.75, 0, 0]
    assert json.loads(cli("check", result.stdout).stdout)["routing"] == "shared"
    hourly = rk.read_demand("d.csv", rk.ReadOptions(interval=60), queues=rk.read_queues("q.csv"))
    assert (hourly.required.tolist(), hourly.queues["mail"].work.tolist()) == ([3, 1], [0.5, 0])
    Path("q.csv").write_text("queue,deadline\nmial,1h\n")
    refused(cli("check --demand d.csv --queues q.csv", ROSTER), 'did you mean "mail"')


def test_a_deadline_on_a_plan_takes_the_work_from_its_calls(cli):
    Path("p.json").write_bytes(cli(CENTRE).stdout)
    Path("q.csv").write_text("queue,deadline,target\nSpanish,2h,\nEnglish,,70%\n")
    result = cli("check --demand p.json --queues q.csv", ROSTER)
    spanish = demand_of(result).queues["Spanish"]
    assert spanish.work == pytest.approx(spanish.calls.calls * 220 / 3600)
    assert 'for "English" --queues can set only a deadline' in result.stderr
    assert "only a deadline" not in cli("check --demand p.json --queues queues.csv", ROSTER).stderr


def test_skills_keep_queues_apart_or_are_said_to_be_unused(cli, files):
    assert len(demand_of(cli("check --demand d.csv --team t.csv", ROSTER)).queues) == 2
    for options in ("--demand d.csv --queue all", "--demand demand.csv", ""):
        assert "Skills are not used" in cli(f"check --team t.csv {options}", ROSTER).stderr


def test_unknown_skills_and_queues_that_nobody_serves(files):
    plan = rk.Plan(demand=rk.read_demand("d.csv", queues=rk.read_queues("q.csv")))
    with pytest.raises(rk.InputError, match=r'Ann the skill "MAILS".*did you mean "mail"'):
        require_known_names(replace(plan, team=(rk.Member("Ann", skills=("MAILS",)),)))
    phones = rk.Contract("phones", 1, skills=("phone",))
    require_served(replace(plan, contracts=(phones, rk.Contract("any", 1))))
    with pytest.raises(rk.InputError, match='"mail" has demand, but no contract'):
        require_served(replace(plan, contracts=(phones, rk.Contract("any", 1, max_agents=0))))
    with pytest.raises(rk.InputError, match='"mail" has demand, but nobody'):
        require_served(
            replace(plan, contracts=(phones,), team=(rk.Member("A", contract="phones"),))
        )


@pytest.mark.parametrize("cell", ["300;390;510", '"300,390,510"', "300 390 510", "5m 6.5m 8.5m"])
def test_a_table_of_queues(cli, cell):
    table = (
        f"Queue,AHT,Service Level,Concurrency,Deadline\nchat,{cell},85,3,none\nmail,3m 5s,,,2h\n"
    )
    expected = (
        rk.Queue("chat", 510, None, 0.85, None, 3, 0, (300, 390, 510)),
        rk.Queue("mail", 185, deadline=7200),
    )
    assert load("queues", table)[0] == expected
    assert load("queues", cli("read", table.encode()).stdout)[0] == expected
    refused(cli("read", f"{table}MAIL,,,,\n".encode()), "row 4", "each queue once")


def test_names_stay_text_and_read_back(cli):
    calls = b'start,queue,calls\n2027-02-01 08:00,"=A, B",9\n2027-02-01 08:00,c\x1b,9\n'
    line = "staff --queue each --interval 1h --aht 60 --patience 60 --format"
    table = cli(f"{line} csv", calls).stdout
    names = [row["queue"] for row in csv.DictReader(io.StringIO(table.decode()))]
    assert names == ["'=A, B", r"c\x1b"]
    assert list(load("demand", table, queue="each")[0].queues) == ["=A, B", "c\x1b"]
    assert b"\x1b" not in cli(f"{line} table", calls).stdout
    team = cli("read", b'agent,skills\nAnn,"=A, B;"\n').stdout
    assert load("team", team)[0][0].skills == ("=A, B",)


def test_queues_on_sheets_and_in_channels_of_their_own():
    header = ["start", "queue", "channel", "calls"]
    book = workbook(
        one=[header, ["2027-02-01 08:00", "a", "voice", 1], ["2027-02-01 08:00", "b", "chat", 2]],
        two=[header, ["2027-02-02 08:00", "A", "voice", 4]],
    )
    calls, _ = load("calls", book, queue="each", sheet="all", interval=60)
    assert {n: q.calls.tolist() for n, q in calls.queues.items()} == {"a": [1, 4], "b": [2, 0]}
    assert np.array_equal(calls.calls, [3, 4])


def test_a_month_counts_deferred_work_in_its_fte(cli, files):
    Path("s.csv").write_text("shift,start,end\nA,08:00,10:00\n")
    plain = "start,required\n2027-02-01 08:00,2\n2027-02-01 08:30,4\n"
    plain += "2027-02-01 09:00,2\n2027-02-01 09:30,1\n"
    ftes = [
        json.loads(cli(f"bound --by month --shifts s.csv {options}", table.encode()).stdout)
        for table, options in ((DEMAND, "--queues q.csv"), (plain.replace(",4", ",3"), ""))
    ]
    assert ftes[0]["months"][0]["fte"] == ftes[1]["months"][0]["fte"] > 0


@pytest.fixture
def two_languages(samples):
    Path("d.csv").write_text("start,queue,required\n2027-02-01 08:00,de,1\n2027-02-01 08:00,it,1\n")
    Path("s.csv").write_text("shift,start,end\nD,08:00,12:00\n")
    Path("t.csv").write_text("agent,skills\nAnn,de\nFinn,de\nPia,it\n")


def test_someone_whose_skills_are_unknown_does_not_make_cover_kept(cli, two_languages):
    def audit(second):
        roster = f"agent,date,shift\nAnn,2027-02-01,D\n{second},2027-02-01,D\n".encode()
        done = cli("check --demand d.csv --shifts s.csv --team t.csv", roster)
        found = json.loads(done.stdout)["audit"]
        return found["valid"], "coverage" in found["unjudged"]

    assert list(map(audit, ["Pia", "Finn", "Fin"])) == [(True, False), (False, False), (True, True)]


def test_a_further_plan_brings_its_skills_and_routing(cli, two_languages):
    assert cli("assign d.csv --shifts s.csv --team t.csv -o plan.json").returncode == 0
    Path("ill.csv").write_text("agent,from,to\nPia,2027-02-01,2027-02-01\n")
    repair = "assign d.csv --leave ill.csv --keep"
    for done in cli(f"{repair} plan.json"), cli(f"{repair} -", Path("plan.json").read_bytes()):
        assert done.returncode == 1 and "Taking the team and its skills" in done.stderr
    assert cli(f"{repair} plan.json --team none --queue each").returncode == 0

    plan = replace(rk.read_plan("plan.json"), routing="shared")
    Path("plan.json").write_bytes(plan_json(plan))
    roster = b"agent,date,start,end\nAnn,2027-02-01,08:00,12:00\nFinn,2027-02-01,08:00,12:00\n"
    for option, routing in ("", "shared"), ("--routing dealt", "dealt"):
        done = cli(f"check --demand plan.json {option}", roster)
        assert done.returncode == 1 and read_plan(source(done.stdout)).routing == routing


def test_skills_with_another_separator_are_told_which(cli, two_languages):
    Path("t.csv").write_text("agent,skills\nAnn,de/it\n")
    refused(cli("assign d.csv --shifts s.csv --team t.csv"), "de/it", "semicolons")


def test_a_weekly_target_is_reported_by_the_week(cli):
    staffed = cli("staff calls.csv --aht 197 --patience 207 --weeks 1 --over week")
    done = cli("exact --shifts shifts.csv", staffed.stdout)
    [week] = [n for n in json.loads(done.stdout)["audit"]["levels"] if n["over"] == "week"]
    assert f"lowest week's service level is {week['service_level']:.1%} from" in done.stderr
