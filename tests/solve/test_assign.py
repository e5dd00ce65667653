"""Teams small enough to roster by hand, and the shared ones."""

import json
import random
import signal
from dataclasses import replace

import numpy as np
import pytest

import rosterkit
from rosterkit import InputError, Leave, Member, Plan, Request, Rules, Shift, assign, exact, revise
from rosterkit.model.roster import LEAVE, OFF
from tests.rosters import EARLY, FLOATING, LATE, day, demand_of, roster_of
from tests.solve.problems import daily_plan

MORNING, NOON = Shift("M", 8 * 60, 16 * 60), Shift("N", 10 * 60, 18 * 60)
D = {"D": Shift("D", 9 * 60, 17 * 60)}
OFFICE_WEEK = [1, 1, 1, 1, 1, 0, 0]


def with_team(plan, *members, leave=()):
    team = tuple(Member(member) if isinstance(member, str) else member for member in members)
    return replace(plan, team=team, leave=tuple(Leave(a, day(b), day(c)) for a, b, c in leave))


def lines(plan):
    letters = [*(getattr(duty, "name", duty) for duty in plan.roster.duties), "-", "."]
    rows = ("".join(letters[cell] for cell in row) for row in plan.roster.grid)
    return dict(zip(plan.roster.agents, rows, strict=True))


def changes(plan):
    return [(c["agent"], int(c["date"][-2:]), c["was"], c["now"]) for c in plan.solution["changes"]]


def broken(plan):
    return [(v["rule"], v["agent"]) for v in plan.audit["violations"]]


def test_a_weekday_of_leave_counts_toward_the_week_and_a_weekend_day_does_not():
    leave = [("ann", 0, 1), ("bo", 5, 6)]
    plan = assign(with_team(daily_plan(OFFICE_WEEK), Member("ann", 4), "bo", leave=leave))
    assert lines(plan)["ann"].startswith("--") and lines(plan)["ann"].count("D") == 2
    assert lines(plan)["bo"] == "DDDDD--"


def test_too_few_people_get_the_figures_of_their_shortage():
    plan = assign(with_team(daily_plan([3, 1, 1, 1, 1, 0, 0]), "ann", leave=[("ann", 4, 4)]))
    assert plan.solution["status"] == "optimal"
    assert plan.solution["shortfall"] == {
        "agent_hours": 3,
        "lower_bound": 3,
        "share": 3 / 7,
        "gaps": [
            {"start": "2027-02-01 12:00", "end": "2027-02-01 13:00", "agents": 2},
            {"start": "2027-02-05 12:00", "end": "2027-02-05 13:00", "agents": 1},
        ],
        "hires": 2,
    }


def test_shortfall_is_spread_in_proportion_to_the_need():
    team = [Member(f"p{n}", 1) for n in range(10)]
    plan = assign(with_team(daily_plan([8, 2, 4, 4, 2, 0, 0]), *team))
    assert (plan.roster.grid > OFF).sum(axis=0).tolist() == [4, 1, 2, 2, 1, 0, 0]


def test_spreading_never_adds_to_the_total():
    required = {(0, 8): 9, (0, 9): 9, (0, 17): 1}
    plan = Plan(demand=demand_of(required), shifts=(MORNING, NOON))
    solved = assign(with_team(plan, *(Member(f"p{n}", 1) for n in range(8))))
    assert solved.solution["shortfall"]["agent_hours"] == 3


def test_everyone_gets_their_days_their_share_of_weekends_and_their_wish():
    plan = daily_plan([1, 1, 1, 1, 1, 2, 2] * 4, shifts=(MORNING, NOON))
    team = Member("a", prefers=("M",)), Member("b", prefers=("N",)), Member("c", 3, ("N",)), "d"
    rows = lines(assign(with_team(plan, *team)))
    assert [28 - row.count(".") for row in rows.values()] == [20, 20, 12, 20]
    assert [4 - row[5::7].count(".") for row in rows.values()] == [2, 2, 2, 2]
    assert [set(rows[name]) - {"."} for name in "abc"] == [{"M"}, {"N"}, {"N"}]


def test_late_shifts_are_shared_before_preferences_are_met():
    required = {(n, hour): 1 for n in range(26) if n % 7 < 5 for hour in (7, 21)}
    plan = Plan(demand=demand_of(required), shifts=(EARLY, LATE))
    rows = lines(assign(with_team(plan, Member("a", prefers=("E",)), "b")))
    assert [row.count("L") for row in rows.values()] == [10, 10]


@pytest.mark.parametrize("rules", [Rules(), Rules(min_rest_minutes=660, max_consecutive=6)])
def test_the_fewest_agents_are_enough_and_one_fewer_is_not(samples, rules):
    calls = rosterkit.read_calls("calls.csv")
    plan = rosterkit.staff(calls, aht=197, patience=207)
    plan = revise(plan, shifts=rosterkit.read_shifts("shifts.csv"), rules=rules)
    plan = revise(plan, period=rosterkit.Period(day(0), day(6)))
    fewest = exact(plan).solution["headcount"]
    enough, short = (assign(plan, headcount=size) for size in (fewest, fewest - 1))
    assert enough.audit["valid"] and enough.solution["status"] == "optimal"
    shortfall = short.solution["shortfall"]
    assert 0 < shortfall["lower_bound"] <= shortfall["agent_hours"] and shortfall["hires"] == 1
    assert 0.5 < shortfall["service_level"] < enough.solution["shortfall"]["service_level"]


def test_of_too_many_previous_agents_those_who_can_cover_stay():
    previous = roster_of({"tired": ".DDDDDD", "fresh": "DDD...."}, first=-7, duties=D)
    solved = assign(daily_plan([1], previous=previous, max_consecutive=6), headcount=1)
    assert lines(solved) == {"fresh": "D"}


def test_a_weekend_that_cannot_be_finished_is_reported():
    previous = roster_of({"ann": "D", "bo": "D", "gone": "D"}, first=5, duties=D)
    plan = daily_plan([2, 1], first=6, previous=previous)
    solved = assign(with_team(plan, "ann", "bo", "new", leave=[("bo", 6, 6)]))
    assert [row[0] for row in lines(solved).values()] == ["D", "-", "."]
    assert set(broken(solved)) == {("S3", "bo"), ("S3", "gone"), ("coverage", None)}
    assert solved.solution["shortfall"]["hires"] is None


def test_sickness_changes_only_what_it_must():
    kept = roster_of({"ann": "DDD....", "bo": "...DD..", "cy": "D......"}, duties=D)
    plan = with_team(daily_plan(OFFICE_WEEK), "ann", "bo", Member("cy", 1), leave=[("ann", 2, 2)])
    assert changes(assign(plan, keep=kept)) == [("ann", 3, "D", "LEAVE"), ("bo", 3, "OFF", "D")]


@pytest.mark.parametrize(("others", "changed", "short"), [(600, 41, 0), (700, 40, 1)])
def test_only_a_trifle_of_cover_gives_way_to_avoid_an_upheaval(others, changed, short):
    idle = changed + short
    rows = {f"in{n}": "D" for n in range(others)} | {f"out{n}": "." for n in range(idle)}
    kept, notes = roster_of(rows, duties=D), []
    solved = assign(daily_plan([others + idle]), keep=kept, note=notes.append)
    assert (len(changes(solved)), solved.solution["shortfall"]["agent_hours"]) == (changed, short)
    assert any("could be covered" in note for note in notes) == bool(short)


def test_fixed_dates_stay_short_and_illegal_and_still_bind_the_rest():
    kept = roster_of({"ann": "D.DDD..", "bo": "......."}, duties=D)
    plan = with_team(daily_plan(OFFICE_WEEK), Member("ann", 3), "bo", leave=[("ann", 0, 0)])
    solved = assign(plan, keep=kept, fixed_until=day(2))
    assert lines(solved)["ann"] in ("D.DD...", "D.D.D..")
    assert set(broken(solved)) == {("leave", "ann"), ("coverage", None)}
    shortfall = solved.solution["shortfall"]
    assert (shortfall["agent_hours"], shortfall["lower_bound"], shortfall["hires"]) == (1, 1, None)


def test_a_leaver_keeps_their_past_and_a_newcomer_takes_over():
    kept = roster_of({"gone": "DDDDD.."}, duties=D)
    solved = assign(with_team(daily_plan(OFFICE_WEEK), "new"), keep=kept, fixed_until=day(3))
    assert lines(solved) == {"new": "....D..", "gone": "DDDD..."}
    assert changes(solved) == [("new", 5, "OFF", "D"), ("gone", 5, "D", "OFF")]


def test_a_kept_roster_brings_its_own_people_shifts_and_leave():
    kept = roster_of({"ann": "DD-DD..", "bo": "D......"}, duties=D)
    solved = assign(replace(daily_plan(OFFICE_WEEK), shifts=None), keep=kept)
    assert changes(solved) == [("bo", 3, "OFF", "D")]
    assert solved.roster.grid[0, 2] == LEAVE


@pytest.mark.parametrize(
    "duty",
    [
        "F",
        FLOATING,
        Shift("F", FLOATING.start, FLOATING.end, ((13 * 60 + 10, 14 * 60 + 10),)),
        Shift("", FLOATING.start, FLOATING.end, ((13 * 60, 14 * 60),)),
    ],
)
def test_however_a_shift_is_written_keeping_it_is_no_change(duty):
    plan = daily_plan(OFFICE_WEEK, shifts=(FLOATING,))
    kept = roster_of({"ann": "FFFFF.."}, duties={"F": duty})
    solved = assign(plan, keep=kept, fixed_until=day(1))
    assert changes(solved) == [] and lines(solved) == {"ann": "FFFFF.."}


def test_a_moved_break_is_a_change_and_is_spelt_out():
    duty = Shift("F", FLOATING.start, FLOATING.end, ((12 * 60, 13 * 60),))
    kept = roster_of({"ann": "F"}, duties={"F": duty})
    [(_, _, was, now)] = changes(assign(daily_plan([1], shifts=(FLOATING,)), keep=kept))
    assert was == "F 09:00-18:00 (break 12:00-13:00)" and now.startswith("F 09:00-18:00 (break 1")


@pytest.mark.parametrize(
    ("team", "options", "words"),
    [
        ([Member("ann", shifts=("DD",))], {}, '"DD".*did you mean "D"'),
        ([Member("ann", prefers=("Z",))], {}, 'prefers "Z"'),
        ([Member("ann", 6)], {}, "max_days 6.*--max-days 6"),
        (["anne"], {}, '"ann".*did you mean "anne"'),
        (["ann", "ann"], {}, "each of them once"),
        (["ann"], {"headcount": 0}, "--headcount is 0"),
        (["ann"], {"headcount": 10**9}, "over the limit"),
        (["ann"], {"fixed_until": day(0)}, "needs --keep"),
        (["ann"], {"keep": roster_of({"ann": "."}, first=30)}, "has no date in"),
    ],
)
def test_bad_input_is_named(team, options, words):
    with pytest.raises(InputError, match=words):
        assign(with_team(daily_plan(OFFICE_WEEK), *team, leave=[("ann", 0, 0)]), **options)


def test_a_contract_that_allows_no_work_and_a_missing_team_are_refused():
    plan = daily_plan(OFFICE_WEEK, max_week_minutes=240)
    with pytest.raises(InputError, match="could never work"):
        assign(with_team(plan, Member("ann", shifts=("D",))))
    with pytest.raises(InputError, match="--team, --headcount or --keep"):
        assign(plan)


@pytest.mark.parametrize("stop", ["time-limit", "interrupt"])
@pytest.mark.parametrize("days", [None, 4])
def test_a_search_cut_short_still_gives_a_legal_roster_and_enough_hires(stop, days):
    def interrupt(_):
        if not sent:
            sent.append(True)
            signal.raise_signal(signal.SIGINT)

    sent = []
    plan = with_team(daily_plan([5] * 14), *(Member(name, days) for name in "abc"))
    options = {"progress": interrupt} if stop == "interrupt" else {"time_limit": 0}
    solved = assign(plan, **options)
    assert solved.solution["stopped"] == stop
    assert set(broken(solved)) == {("coverage", None)}
    hires = tuple(Member(f"h{n}") for n in range(solved.solution["shortfall"]["hires"]))
    assert assign(replace(plan, team=plan.team + hires)).audit["valid"]


def test_the_command_tells_who_must_be_told_what(cli):
    week = "demand.csv --shifts shifts.csv --weeks 1 --team team.csv"
    assert cli(f"assign {week} -o published.csv").returncode == 0
    with open("sick.csv", "w") as file:
        file.write("agent,from,to\np01,2027-02-03,2027-02-03\n")
    result = cli(f"assign {week} --leave sick.csv --keep published.csv --fixed-until 2027-02-02")
    assert "Tell p01: 2027-02-03" in result.stderr
    assert min(c["date"] for c in json.loads(result.stdout)["solution"]["changes"]) == "2027-02-03"


@pytest.mark.parametrize("name", ["team-40", "team-300"])
def test_the_shared_teams_are_covered_and_mended_with_few_changes(shared, name):
    folder = shared / "teams" / name
    tables = {
        table: getattr(rosterkit, f"read_{table}")(folder / f"{table}.csv")
        for table in ("demand", "shifts", "team", "leave")
    }
    plan = assign(Plan(rules=Rules(min_rest_minutes=660, max_consecutive=6), **tables))
    assert plan.audit["valid"]
    working = np.flatnonzero((plan.roster.grid[:, 8:11] > OFF).all(axis=1)).tolist()
    ill = [plan.roster.agents[n] for n in random.Random(0).sample(working, 3)]
    sick = revise(plan, leave=plan.leave + tuple(Leave(agent, day(8), day(10)) for agent in ill))
    repaired = assign(sick, keep=plan.roster, fixed_until=day(7))
    assert {rule for rule, _ in broken(repaired)} <= {"coverage"}
    assert repaired.solution["shortfall"]["share"] <= 0.002
    assert 9 <= len(repaired.solution["changes"]) <= 45


def test_a_year_whose_totals_leave_little_room_needs_no_branch_and_cut(monkeypatch):
    """That would take minutes for each person."""
    monkeypatch.setattr("rosterkit.solve.problem.enrolment.any_schedule", None)
    limits = {"min_total_minutes": 1856 * 60, "max_total_minutes": 1872 * 60, "max_weekends": 26}
    limits |= {"max_consecutive": 5, "min_consecutive": 2, "min_days_off": 2}
    rules = Rules(relax=frozenset({"S2", "S3", "S4"}), max_days=7, **limits)
    plan = replace(daily_plan([1] * 364), shifts=(Shift("D", 540, 1020),), rules=rules)
    dates, rng = plan.dates.dates, random.Random(0)
    team = tuple(Member(f"p{n}") for n in range(12))
    off = (
        Request(member.agent, dates[first + n], "off", weight=None)
        for member in team
        for first in rng.sample(range(0, 360, 6), 12)
        for n in range(3)
    )
    solved = assign(replace(plan, team=team, requests=tuple(off)), time_limit=3)
    assert {violation["rule"] for violation in solved.audit["violations"]} <= {"coverage"}
