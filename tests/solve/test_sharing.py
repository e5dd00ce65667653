"""Shared routing in the solvers and in `check`, held to `simulate` on seeds of its own."""

import io
import json
import signal
from dataclasses import replace

import numpy as np
import pytest
from openpyxl import load_workbook
from scipy.stats import norm

import rosterkit
from rosterkit.commands.simulation import rehearsal
from rosterkit.formats.write import plan_json
from rosterkit.model.demand import Demand
from rosterkit.model.errors import InputError, NoRosterError
from rosterkit.model.goal import Goal
from rosterkit.model.period import Period
from rosterkit.model.plan import Plan
from rosterkit.model.queues import Queue, calls_of_queues
from rosterkit.model.roster import Roster
from rosterkit.model.team import Contract, Member
from rosterkit.queueing.routing import Traffic
from rosterkit.queueing.routing.levels import Levels
from rosterkit.queueing.service import rostered_service
from rosterkit.queueing.tally import Tally
from rosterkit.solve import parameters
from rosterkit.views.results import solution_summary
from rosterkit.views.verdict import audit_table
from tests.queues import FREE, deferred, hours, live, plan_of
from tests.rosters import day

SHIFTS = (hours(8, 10), hours(9, 11), hours(10, 12))
CONTRACTS = (
    Contract("a", 1, skills=("A",)),
    Contract("b", 1, skills=("B",)),
    Contract("both", 1.1),
)
ALL_DAY = hours(8, 12)


@pytest.fixture(autouse=True)
def few_runs(monkeypatch):
    quick = {
        "ROUND_RUNS": (16, 24),
        "IDLE_ROUNDS": 3,
        "POLISH_STEPS": 50,
        "MOVES_TRIED": 1,
        "SWAPS": 1,
        "SWEEPS": 2,
        "STEPS": 500,
        "ROUNDS_FOR_A_TEAM": 2,
        "EVENING_PASSES": 1,
        "LOOKS": 4,
    }
    for name, value in quick.items():
        monkeypatch.setattr(parameters, name, value)
    monkeypatch.setattr(rehearsal, "CHECK_RUNS", (10, 100))


def daily(calls, required=1, **goal):
    return live(np.full(np.shape(calls), required), calls, over="day", target=0.8, **goal)


def centre(**queues):
    queues = queues or {"A": daily([[40, 60, 60, 30]] * 2), "B": daily([[20, 30, 30, 20]] * 2)}
    return Plan(demand=Demand.of_queues(queues), shifts=SHIFTS, rules=FREE, routing="shared")


def assert_passes(plan):
    assert plan.solution["sharing"]["passed"] and plan.audit["valid"]
    assert plan.solution["status"] == "feasible" and plan.bound is None
    assert not {"cost_bound", "dealing", "shortfall"} & plan.solution.keys()
    for queue in rosterkit.simulate(plan, runs=100, seed=5).simulation["queues"]:
        assert all(day["verdict"] != "missed" for day in queue["days"])


def test_sharing_saves_agents_and_gives_the_same_roster_each_time(tmp_path):
    plan = rosterkit.exact(centre())
    assert_passes(plan)
    dealt = rosterkit.exact(replace(centre(), routing="dealt"))
    assert plan.solution["lower_bound"] <= plan.solution["headcount"] < dealt.solution["headcount"]
    assert plan_json(rosterkit.exact(centre())) == plan_json(plan)
    (tmp_path / "plan.json").write_bytes(plan_json(plan))
    assert rosterkit.check(rosterkit.read_plan(tmp_path / "plan.json")).solution == plan.solution
    assert not rosterkit.check(replace(plan, routing="dealt")).audit["valid"]

    assert not any("dealt" in line or "bound" in line for line in solution_summary(plan))
    for form in ("html", "table"):
        shown = rosterkit.show(plan, format=form).decode()
        assert "Skilled h" in shown and "dealt" not in shown and "Lower bound" not in shown
    book = load_workbook(io.BytesIO(rosterkit.show(plan, format="xlsx")))
    assert "Service" in book.sheetnames and "Dealing" not in book.sheetnames


def test_contracts_with_chat_and_mail():
    plan = centre(
        A=daily([20, 30, 30, 15]),
        B=daily([10, 15, 15, 10], concurrency=2),
        mail=deferred([1, 1, 0.5, 0.5], 2),
    )
    contracts = (replace(CONTRACTS[0], min_agents=2), CONTRACTS[1], CONTRACTS[2])
    plan = rosterkit.exact(replace(plan, contracts=contracts))
    assert_passes(plan)
    assert sum(member.contract == "a" for member in plan.team) >= 2
    assert b"mail" in rosterkit.show(plan, format="html")


def test_a_team_passes_or_is_told_that_it_has_not():
    team = [Member(f"P{n}", skills=(("A",), ("A", "B"))[n % 2]) for n in range(18)]
    plan = rosterkit.assign(replace(centre(), team=tuple(team)))
    assert_passes(plan)
    again = rosterkit.assign(plan, keep=plan.roster, fixed_until=plan.dates.first)
    assert again.solution["sharing"]["passed"] and not again.solution["changes"]
    assert any(f"its target from {day(1)} on" in line for line in solution_summary(again))

    short = rosterkit.assign(replace(centre(), team=tuple(team[:6])))
    assert not short.solution["sharing"]["passed"] and not short.audit["valid"]
    assert any("NOT passed" in line for line in solution_summary(short))


def test_agents_who_are_too_few_to_be_dealt_may_be_enough_to_share():
    """Each of three queues requires one agent, and two agents answer all their few calls."""
    quiet = centre(**dict.fromkeys("ABC", daily([2] * 4)))
    plan = replace(quiet, shifts=(ALL_DAY,), contracts=(Contract("all", 1, max_agents=2),))
    with pytest.raises(NoRosterError, match="no roster exists"):
        rosterkit.exact(replace(plan, routing="dealt"))
    assert_passes(rosterkit.exact(plan))
    with pytest.raises(NoRosterError, match="passes the simulation was found"):
        rosterkit.exact(replace(plan, demand=centre().demand))


def test_a_team_keeps_a_floor_that_its_best_dealing_gives_up():
    """Dealt, the one who has B is of more use on A in the morning. Shared, P0 does for A alone."""
    few = [1, 1, 0, 0]
    queues = {name: live([1, 1, 0, 0], few, over="day", target=0.6) for name in "AC"}
    queues["B"] = live([0, 0, 0, 1], [0] * 4, over="day")
    team = (Member("P0", skills=("A", "C")), Member("P1", skills=("A", "B")))
    plan = replace(centre(**queues), shifts=(hours(8, 10), hours(10, 12)), team=team)
    assert not rosterkit.check(
        replace(rosterkit.assign(replace(plan, routing="dealt")), routing="shared")
    ).audit["valid"]
    assert_passes(rosterkit.assign(plan))


def test_round_the_clock_with_weekly_targets_after_a_previous_roster():
    """The one agent of the last night is enough for each queue, though not for both if dealt."""
    rows = {"opens": 0, "interval": 480, "over": "week"}
    plan = centre(**{name: live([[1] * 3] * 2, [[3] * 3] * 2, **rows) for name in "AB"})
    shifts = (hours(8, 16), hours(16, 32))
    previous = Roster(Period(day(-1), day(-1)), ("old",), shifts[1:], np.array([[0]]))
    plan = rosterkit.exact(replace(plan, shifts=shifts, previous=previous))
    assert plan.solution["sharing"]["passed"] and plan.audit["valid"]
    assert plan.solution["headcount"] == 2 and "unreachable" not in plan.solution
    for queue in rosterkit.simulate(plan, runs=200, seed=5).simulation["queues"]:
        assert queue["weeks"][0]["verdict"] == "met" and len(queue["intervals"]) == 6


def test_mail_is_rostered_for_in_the_hours_before_it_falls_due():
    """All of it comes at 10:00 and is due by noon, on the one shift that the phones do not need."""
    mail = live([0] * 4, [0, 0, 38, 0])
    plan = rosterkit.staff(
        calls_of_queues({"A": live([0] * 4, [20, 20, 0, 0]).calls, "mail": mail.calls}),
        goal=Goal(target=0.7, over="day", floor=0.5),
        queues=[Queue("mail", deadline=3600)],
    )
    plan = rosterkit.exact(replace(plan, shifts=SHIFTS, rules=FREE, routing="shared"))
    assert_passes(plan)
    work = np.random.default_rng(0).gamma(np.random.default_rng(1).poisson(38, 10_000), 180)
    last = sum(plan.roster.duties[duty].end == 720 for duty in plan.roster.grid[:, 0] if duty >= 0)
    in_time = [np.minimum(work, 3600 * agents).sum() / work.sum() for agents in (last - 1, last)]
    assert 0.8 < in_time[0] < 0.99 <= in_time[1]
    assert "mail: target 99% done within 1 h" in audit_table(plan, plan.audit)


def test_deferred_work_takes_only_a_target_that_comes_with_its_deadline():
    calls, mail = Goal(target=0.7), Queue("mail", deadline=60)
    assert mail.goal(calls).target == Goal(deadline=60).target == 0.99
    assert replace(mail, target=0.9).goal(calls).target == 0.9
    lifted = Queue("A", deadline=0)
    assert lifted.goal(mail.goal(calls)) == Goal()
    assert lifted.goal(Goal(target=0.7, deadline=60)) == calls


def test_work_that_is_late_on_few_days_does_not_pass_by_luck():
    """The agents can do a fixed amount of a normal volume, so that just over 1% of it is late."""
    plan = plan_of({"A": daily([0, 0]), "mail": deferred([1, 0], 1)}, {"P": ("mail", ALL_DAY)})
    targets, rng, passes = rehearsal.Rehearsal(plan).targets, np.random.default_rng(0), 0
    assert 0.1 * (norm.pdf(0.9) - 0.9 * norm.sf(0.9)) > 1 - targets.wanted.item()
    for volumes in rng.normal(1000, 100, (500, 16)):
        levels = Levels(targets)
        for volume in volumes:
            due = volume * (targets.traffic.busy)
            levels.add(Tally(due, due.clip(max=1090), due, *[0 * due] * 3))
        passes += levels.limits(0.01)[0].item() >= 0.99
    assert passes <= 5


def test_with_no_time_a_roster_is_written_that_has_not_passed():
    plan = rosterkit.exact(centre(), time_limit=0)
    assert plan.solution["stopped"] == "time-limit" and not plan.solution["sharing"]["passed"]
    assert "service" in plan.audit["unjudged"] and "levels" not in plan.audit


@pytest.mark.parametrize("last_run", [3, 50])
def test_no_run_is_begun_after_ctrl_c(last_run, monkeypatch):
    """First in the search, and then in the audit of a roster that has passed."""
    draw, runs = Traffic.draw, []

    def counting(traffic, seed):
        runs.append(seed.entropy)
        if len(runs) == last_run:
            signal.raise_signal(signal.SIGINT)
        return draw(traffic, seed)

    monkeypatch.setattr(Traffic, "draw", counting)
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        plan = rosterkit.assign(centre(), headcount=30)
    finally:
        signal.signal(signal.SIGINT, usual)
    audited = runs.count(rehearsal.CHECK_SEED)
    assert len(runs) == last_run and plan.solution["stopped"] == "interrupt"
    assert plan.solution["sharing"]["passed"] == bool(audited) == (last_run == 50)
    assert ("levels" in plan.audit) == bool(audited)


def test_what_cannot_be_shared():
    with pytest.raises(InputError, match="--over day"):
        rosterkit.exact(centre(A=daily([9] * 4), B=live([1] * 4, [9] * 4)))
    with pytest.raises(InputError, match="--workload lean"):
        rosterkit.exact(centre(), workload="lean")
    notes = []
    assert rosterkit.bound(centre(), note=notes.append).routing == "dealt"
    assert any("for dealt routing" in note for note in notes)


def test_one_queue_is_not_changed():
    plan = replace(centre(), demand=daily([[40, 60, 60, 30]]))
    shared, dealt = (
        json.loads(plan_json(rosterkit.exact(replace(plan, routing=routing))))
        for routing in ("shared", "dealt")
    )
    assert shared == dealt | {"routing": "shared"}


def checked(queues, *skills):
    people = {f"P{n}": (own, ALL_DAY) for n, own in enumerate(skills)}
    return rosterkit.check(plan_of(queues, people, routing="shared")).audit


def test_check_finds_the_level_of_the_pooled_formula():
    audit = checked({"A": daily([60] * 4), "B": daily([40] * 4)}, *["A B"] * 7)
    pooled = rostered_service(daily([100] * 4), np.full(4, 7)).service_level.mean()
    assert audit["valid"] and len(audit["levels"]) == 2
    assert all(
        level["service_level"] == pytest.approx(pooled, abs=0.025) for level in audit["levels"]
    )


def test_check_takes_each_floor_alone():
    queues = {"A": daily([1] * 4, 2), "B": daily([1] * 4, 2)}
    audit = checked(queues, "A B", "A B")
    assert audit["valid"] and any("floor was judged as a number" in note for note in audit["notes"])
    found = checked(queues, "A B", "A")["violations"]
    assert len(found) == 4 and all("for B and has 1" in each["message"] for each in found)


def test_check_finds_missed_targets_and_says_what_it_cannot_judge():
    queues = {"A": daily([60] * 4), "B": live([1] * 4, [30] * 4), "mail": deferred([2] * 4, 1)}
    rules = [each["rule"] for each in checked(queues, "A", "B")["violations"]]
    assert sorted(rules) == ["deadline", *["service"] * 5]
    plan = plan_of(dict.fromkeys("AB", queues["B"]), {"P": ("A B", ALL_DAY)}, routing="shared")
    audit = rosterkit.check(plan).audit
    assert len(audit["violations"]) == 8
    assert all(each["message"] in audit_table(plan, audit) for each in audit["violations"])
    audit = checked({"A": live([1] * 4), "B": live([1] * 4)}, "A B")
    assert "service" in audit["unjudged"]


def test_one_agent_for_two_floors_is_shown_as_just_enough():
    plan = centre(A=daily([[1, 1, 1, 1]]), B=daily([[1, 1, 1, 1]]))
    roster = Roster(Period(day(0), day(0)), ("Ann",), (ALL_DAY,), np.zeros((1, 1), dtype=np.int32))
    shown = rosterkit.show(replace(plan, roster=roster), format="table").decode()
    assert "====" in shown.split("Need and cover")[1].split("+ spare")[0]
