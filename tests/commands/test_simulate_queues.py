"""`simulate` with several queues, spans and mail."""

import csv
import json
import subprocess
import sys
from dataclasses import replace
from importlib.resources import files

import jsonschema
import numpy as np
import pytest

from rosterkit.commands.simulate import simulate
from rosterkit.commands.simulation import skills
from rosterkit.commands.staff import staff
from rosterkit.formats.read import read_plan
from rosterkit.formats.write import plan_json
from rosterkit.model.demand import Demand
from rosterkit.model.errors import InputError
from rosterkit.model.goal import Goal
from rosterkit.model.period import Period
from rosterkit.model.queues import Queue, calls_of_queues
from rosterkit.model.shifts import Shift
from rosterkit.model.team import Contract, Member
from rosterkit.views.simulation import simulation_csv, simulation_summary, simulation_table
from tests.commands.test_simulate import ALL_DAY, near, roster_of
from tests.formats.tables import source
from tests.queueing.examples import calls_of

SCHEMA = json.loads(files("rosterkit.formats").joinpath("plan.schema.json").read_bytes())


def centre(volumes, people, days=1, shift=ALL_DAY, **options):
    """Steady calls an hour by queue, and so many people by their skills."""
    calls = {name: calls_of([n] * 24 * days, 180, 120, interval=60) for name, n in volumes.items()}
    roster = roster_of({shift: sum(people.values())}, days)
    kinds = [tuple(kind.split(";")) for kind, heads in people.items() for _ in range(heads)]
    team = tuple(Member(name, skills=kind) for name, kind in zip(roster.agents, kinds, strict=True))
    return replace(staff(calls_of_queues(calls), **options), roster=roster, team=team)


def by_queue(plan, **options):
    return {queue["queue"]: queue for queue in simulate(plan, **options).simulation["queues"]}


def test_with_nobody_shared_the_routings_are_the_same_and_follow_the_formula():
    plan = centre({"en": 200, "fr": 60}, {"en": 12, "fr": 4}, goal=Goal(shrinkage=0.1))
    shared = by_queue(plan)
    assert shared == by_queue(plan, routing="dealt")
    for queue, agents in zip(shared.values(), (10.8, 3.6), strict=True):
        whole = queue["period"]
        assert near(whole, "service_level", whole["predicted_service_level"])
        assert whole["agents"] == agents


def test_dealt_agents_stay_on_their_queue_and_shared_ones_are_one_pool():
    plan = centre({"en": 200, "fr": 60}, {"en;fr": 17})
    assert plan.demand.required.max() == 17
    pool = staff(calls_of([260], 180, 120, interval=60), agents=17).demand.service.service_level[0]
    dealt, shared = by_queue(plan, routing="dealt"), by_queue(plan)
    for name, queue in plan.demand.queues.items():
        assert near(dealt[name]["period"], "service_level", queue.service.service_level[0])
        assert near(shared[name]["period"], "service_level", pool)
        assert shared[name]["period"]["predicted_service_level"] is None
    bare = replace(plan, demand=None)
    calls = calls_of_queues({name: queue.calls for name, queue in plan.demand.queues.items()})
    assert by_queue(bare, calls=calls, routing="dealt") == dealt


def test_under_shared_routing_a_large_queue_takes_the_agents_of_a_small_one():
    plan = centre({"en": 800, "fr": 60}, {"en": 41, "en;fr": 5})
    dealt, shared = (by_queue(plan, routing=r)["fr"]["period"] for r in ("dealt", "shared"))
    assert (dealt["verdict"], shared["verdict"]) == ("met", "missed")


def test_messages_about_chat_say_chats():
    plan, said = centre({"web": 20}, {"web": 2}, goal=Goal(concurrency=2)), []
    simulate(plan, runs=2, progress=said.append)
    assert said[-1].endswith(" chats")


def test_skills_come_from_contracts_too_and_those_outside_the_team_have_all():
    plan, notes = centre({"en": 20, "fr": 20}, {"en": 3}), []
    team = (Member("A0", contract="french"), plan.team[1])
    plan = replace(plan, team=team, contracts=(Contract("french", 1, skills=("FR",)),))
    found = by_queue(plan, runs=2, note=notes.append)
    assert [queue["period"]["agents"] for queue in found.values()] == [2, 2]
    assert "1 agent not in the team" in notes[0]


@pytest.mark.parametrize(
    ("people", "message"),
    [({"en": 2}, 'can serve the queue "fr"'), ({"en;fr;de": 2}, 'skill "de"')],
)
def test_an_unserved_queue_and_an_unknown_skill_are_refused(people, message):
    with pytest.raises(InputError, match=message):
        simulate(centre({"en": 20, "fr": 20}, people))


def test_too_many_calls_for_memory_are_refused(monkeypatch):
    monkeypatch.setattr(skills, "MAX_RUN_CALLS", 900)
    with pytest.raises(InputError, match="shorter period"):
        simulate(centre({"en": 20, "fr": 20}, {"en;fr": 3}))


@pytest.mark.parametrize("routing", ["dealt", "shared"])
def test_a_queue_without_calls_has_full_service(routing):
    found = by_queue(centre({"en": 20, "fr": 0}, {"en": 3}), runs=2, routing=routing)
    assert (found["fr"]["period"]["service_level"], found["fr"]["period"]["verdict"]) == (1, "met")


@pytest.mark.parametrize("over", ["day", "week"])
@pytest.mark.parametrize("apart", [False, True])
def test_a_span_is_held_to_the_target_and_anything_shorter_to_the_floor(over, apart):
    plan = centre({"en": 200}, {"en": 10}, days=8, goal=Goal(over=over, floor=0.4))
    if not apart:
        plan = replace(plan, demand=plan.demand.queues["en"])
    plan = simulate(plan, runs=10)
    found = plan.simulation["queues"][0] if apart else plan.simulation
    assert 0.6 < found["period"]["service_level"] < 0.75 and found["floor"] == 0.4
    assert "missed" not in {row["verdict"] for row in found["intervals"]}
    assert {row["verdict"] for row in found["days"]} == {"missed" if over == "day" else "met"}
    weeks = [(row["start"], row["calls"], row["verdict"]) for row in found.get("weeks", ())]
    both = [("2027-02-01", 33600, "missed"), ("2027-02-08", 4800, "missed")]
    assert weeks == (both if over == "week" else [])
    said = "on 8 of 8 days" if over == "day" else "in 2 of 2 weeks"
    assert f"The target is missed {said}" in " ".join(simulation_summary(plan))
    assert plan_json(read_plan(source(plan_json(plan)))) == plan_json(plan)


@pytest.mark.parametrize("routing", ["dealt", "shared"])
def test_mail_waits_overnight_and_is_late_where_time_runs_out(routing):
    """An hour's work arrives each hour, and two agents work eight hours: 16 of 24 are done."""
    shift = Shift("day", 8 * 60, 16 * 60)
    plan = centre({"mail": 1}, {"mail": 2}, days=4, shift=shift)
    hours = plan.demand.starts
    demand = Demand(60, hours, 0 * hours, goal=Goal(deadline=8 * 3600), work=np.ones(len(hours)))
    dates = plan.roster.period.dates
    plan = replace(plan, demand=demand, shifts=(shift,), period=Period(dates[1], dates[3]))
    found = simulate(plan, runs=2, routing=routing).simulation
    last = found["days"][-1]
    assert (last["arrived_hours"], last["due_hours"], last["verdict"]) == (24, 24, "missed")
    assert last["service_level"] == pytest.approx(16 / 24, abs=1e-6)
    assert last["backlog_hours"] == 16 and found["deadline"] == 8 * 3600


def test_mail_has_the_time_that_calls_leave_and_costs_them_nothing():
    def played(mail):
        rows = [Queue("mail", deadline=7200)]
        return by_queue(centre({"en": 100, "mail": mail}, {"en;mail": 8}, 2, queues=rows), runs=10)

    light, heavy = played(20), played(200)
    assert (
        light["en"]["intervals"][5]["calls"] == 100 and light["mail"]["period"]["verdict"] == "met"
    )
    assert light["en"]["period"]["service_level"] == heavy["en"]["period"]["service_level"]
    idle = 8 - 5 * (1 - heavy["en"]["period"]["abandon"])
    assert near(heavy["mail"]["days"][1], "service_level", idle / 10)


def test_every_format_has_each_queue_and_names_stay_text():
    rows = [Queue("=chat\x1b", concurrency=2), Queue("mail", deadline=7200)]
    volumes = {"en": 40, "=chat\x1b": 20, "mail": 10}
    plan = simulate(centre(volumes, {";".join(volumes): 6}, queues=rows), runs=3)
    jsonschema.validate(json.loads(plan_json(plan)), SCHEMA)
    assert plan_json(read_plan(source(plan_json(plan)))) == plan_json(plan)
    table = list(csv.DictReader(simulation_csv(plan).decode("utf-8-sig").splitlines()))
    assert len(table) == 72 and table[1]["queue"][0] != "="
    assert [bool(row["backlog_hours"]) for row in table[:3]] == [False, False, True]
    text = simulation_table(plan) + "".join(simulation_summary(plan))
    assert "\x1b" not in text and all(word in text for word in ("Calls", "Chats", "Backlog"))


def test_a_bare_roster_takes_queues_and_skills_from_tables(cli, samples):
    team = (samples / "queue-team.csv").read_text().splitlines()[1:]
    lines = [f"{line.split(',')[0]},2027-02-01,08:00,16:00" for line in team]
    (samples / "ours.csv").write_text("\n".join(["agent,date,start,end", *lines]))
    tables = "--demand queue-calls.csv --queues queues.csv --team queue-team.csv"
    for option, routing in (("", "shared"), ("--routing dealt", "dealt")):
        done = cli(f"simulate ours.csv {tables} --runs 2 --format json {option}")
        found = json.loads(done.stdout)["simulation"]
        assert found["routing"] == routing
        assert [queue.get("within") for queue in found["queues"]] == [20, 30, 60, None]


def test_one_pool_loads_no_compiled_code(samples):
    script = (
        "import sys\nfrom rosterkit.cli.main import run\n"
        "line = 'simulate faulty-roster.csv --demand calls.csv --aht 197 --patience 207 --runs 1'\n"
        "sys.exit(run(line.split()) or 'llvmlite' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0
