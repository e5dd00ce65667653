"""How options, rules files and the upstream plan combine."""

from datetime import date
from pathlib import Path

import pytest

import rosterkit as rk

SHIFTS = "--shifts shifts.csv"


@pytest.fixture
def plan_of(cli):
    def pipe(*lines):
        data = b""
        for line in lines:
            result = cli(line, data)
            assert result.returncode in (0, 1), result.stderr
            data = result.stdout
        Path("piped.json").write_bytes(data)
        return rk.read_plan("piped.json")

    return pipe


def test_an_option_beats_the_rules_file_which_beats_the_plan(plan_of):
    plan = plan_of(
        "check faulty-roster.csv --max-days 4 --min-rest 8 --max-consecutive 9",
        "check --max-consecutive 5 --rules rules.toml",
    )
    assert plan.rules == rk.Rules(
        max_days=4, min_rest_minutes=660, max_consecutive=5, max_week_minutes=2400
    )


def test_none_lifts_what_came_from_upstream(plan_of):
    first = f"check faulty-roster.csv {SHIFTS} --rules eu --relax S2 --closed sun --team team.csv"
    plan = plan_of(
        f"{first} --leave leave.csv",
        "check --min-rest none --relax none --closed none --shifts none --team none --leave none",
    )
    assert plan.rules == rk.Rules(weekly_rest_minutes=35 * 60, max_week_minutes=48 * 60)
    assert (plan.shifts, plan.team, plan.leave) == (None, None, ())
    assert plan_of(first, "check --rules none --max-days 6").rules == rk.Rules(max_days=6)


def test_repeated_lists_add_up(plan_of):
    plan = plan_of("check faulty-roster.csv --relax S2 --relax S4 --closed sun --closed 2027-02-06")
    assert plan.rules == rk.Rules(
        relax=frozenset({"S2", "S4"}),
        closed_weekdays=frozenset({6}),
        closed_dates=frozenset({date(2027, 2, 6)}),
    )


def test_the_time_zone_travels_from_staff(plan_of):
    staff = "staff calls.csv --aht 197 --patience 207 --timezone Asia/Taipei --weeks 1"
    assert plan_of(staff, f"bound {SHIFTS}").timezone == "Asia/Taipei"


def test_new_rules_drop_the_claims_and_only_a_judge_keeps_the_roster(plan_of):
    solve = f"exact demand.csv {SHIFTS} --weeks 1"
    same = plan_of(solve, f"check {SHIFTS} --demand demand.csv --max-days 5 --weeks 1")
    assert same.solution and same.bound and same.audit["valid"]
    judged = plan_of(solve, "check --max-days 3")
    assert judged.roster and not (judged.solution or judged.bound or judged.audit["valid"])
    bounded = plan_of(solve, "bound --max-days 4")
    assert not (bounded.roster or bounded.solution or bounded.audit)
    assert bounded.bound["best"] > same.bound["best"]


@pytest.mark.parametrize(
    ("options", "first", "last"),
    [
        ("--from 2027-02-10", (2, 10), (2, 28)),
        ("--to 2027-02-10", (2, 1), (2, 10)),
        ("--weeks 2", (2, 1), (2, 14)),
        ("--from 2027-02-03 --weeks 1", (2, 3), (2, 9)),
        ("--to 2027-02-20 --weeks 2", (2, 7), (2, 20)),
        ("--from 2027-02-08 --to 2027-02-14 --weeks 1", (2, 8), (2, 14)),
        ("--from 2027-02-08 --to 2027-02-08", (2, 8), (2, 8)),
        ("--month 2027-02", (2, 1), (2, 28)),
    ],
)
def test_period(plan_of, options, first, last):
    period = rk.Period(date(2027, *first), date(2027, *last))
    assert plan_of(f"check faulty-roster.csv {options}").period == period


def test_a_period_that_runs_past_the_demand_is_noted(cli):
    assert (
        "only from 2027-02-01 to 2027-02-28" in cli(f"bound demand.csv {SHIFTS} --weeks 5").stderr
    )
    assert "only from" not in cli(f"bound demand.csv {SHIFTS} --weeks 4").stderr


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--month 2027-02 --weeks 4", "--month sets both ends"),
        ("--from 2027-02-09 --to 2027-02-08", "is before --from"),
        ("--from 2027-02-01 --to 2027-02-15 --weeks 2", "only two of the three"),
        ("--from 2027-03-01", "leaves no dates"),
        ("--month 2028-02", "2028-02-01 to 2028-02-29"),
        ("--weeks 99999999999", "limit"),
        ("--weeks 0", "--weeks"),
        ("--max-days 9", "--max-days"),
        ("--min-rest soon", '--min-rest: "soon"'),
        ("--rules europe", "cn, eu, tw"),
        ("--shifts ''", "cannot read"),
        ("--shifts - --previous -", "only one input"),
    ],
)
def test_contradictions_are_refused(cli, options, words):
    result = cli(f"check faulty-roster.csv {options}", Path("shifts.csv").read_bytes())
    assert result.returncode == 2
    assert words in result.stderr


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("assign demand.csv --team team.csv --headcount 3", "not both"),
        ("assign demand.csv --headcount 3 --fixed-until 2027-02-03", "needs --keep"),
        ("exact demand.csv --time-limit 0", "leaves no time"),
        ("exact demand.csv --write-model nowhere/model.lp", "nowhere/model.lp"),
        ("exact demand.csv --solver abacus", "abacus"),
    ],
)
def test_the_solvers_own_options_are_checked(cli, line, words):
    result = cli(line)
    assert result.returncode == 2
    assert words in result.stderr


@pytest.mark.parametrize(
    ("line", "name"),
    [
        ("exact demand.csv", "demand.csv"),
        (f"bound demand.csv {SHIFTS}", "shifts.csv"),
        ("check faulty-roster.csv", "faulty-roster.csv"),
        ("show faulty-roster.csv --team team.csv", "team.csv"),
    ],
)
def test_a_result_of_another_kind_does_not_replace_an_input(cli, line, name):
    before = Path(name).read_bytes()
    result = cli(f"{line} -o ./{name}")
    assert result.returncode == 2 and "also an input" in result.stderr
    assert Path(name).read_bytes() == before


def test_a_result_of_the_same_kind_may_replace_its_input(cli):
    for line in (
        "staff calls.csv --aht 3m --patience 3m -o calls.csv",
        f"heuristic calls.csv {SHIFTS} --weeks 1 -o plan.json",
        "check plan.json -o plan.json",
        "show plan.json -o roster.csv",
        f"show roster.csv {SHIFTS} -o roster.csv",
        f"heuristic calls.csv {SHIFTS} --from 2027-02-08 --previous roster.csv -o roster.csv",
    ):
        assert cli(line).returncode == 0, line
    assert rk.read_roster("roster.csv").period.first == date(2027, 2, 8)


@pytest.mark.parametrize(("year", "noted"), [(2026, True), (2027, False)])
def test_leave_or_closed_dates_that_all_miss_the_period_are_noted(cli, year, noted):
    Path("sick.csv").write_text(f"agent,from,to\np01,{year}-01-30,{year}-02-01\n")
    said = cli(f"check faulty-roster.csv --leave sick.csv --closed sun,{year}-02-06").stderr
    assert ("None of the leave" in said) == ("No date in --closed" in said) == noted


@pytest.mark.parametrize("day", ["2003-03-03", "2026-02-02", "2027-04-01"])
def test_demand_for_other_dates_than_the_roster_is_refused(cli, day):
    result = cli("check faulty-roster.csv --demand -", f"start,required\n{day} 08:00,1\n".encode())
    assert result.returncode == 2 and f"but the demand from {day}" in result.stderr


def test_a_family_steps_by_the_interval_of_the_demand(plan_of):
    Path("family.csv").write_text("shift,start,end,latest_start\nF,08:00,16:00,09:00\n")
    plan = plan_of("check faulty-roster.csv --demand demand.csv --shifts family.csv")
    assert [shift.name for shift in plan.shifts] == ["F-0800", "F-0900"]


def test_further_limits_are_set_and_lifted(plan_of):
    first = (
        "check faulty-roster.csv --forbid a,B --forbid 'a,off,B;B,B' --max-shifts a=1 "
        "--max-shifts B=2 --rolling --min-total-hours 144:00"
    )
    assert plan_of(first, "check").rules == rk.Rules(
        forbid=(("a", "B"), ("a", "OFF", "B"), ("B", "B")),
        max_shifts=(("a", 1), ("B", 2)),
        rolling=True,
        min_total_minutes=8640,
    )
    lift = "check --forbid none --max-shifts none --no-rolling --min-total-hours none"
    assert plan_of(first, lift).rules == plan_of(first, "check --rules none").rules == rk.Rules()


def test_requests_and_contracts_travel_until_lifted(cli, plan_of):
    Path("roster.csv").write_text("agent,date,shift\nAnn,2027-02-01,09:00-17:00")
    Path("people.csv").write_text("agent,contract\nAnn,part")
    Path("asked.csv").write_text("agent,date,want\nAnn,2026-02-01,off")
    Path("part.csv").write_text("contract,cost\npart,1")
    Path("full.csv").write_text("contract,cost\nfull,2")
    first = "check roster.csv --team people.csv --requests asked.csv"
    plan = plan_of(f"{first} --contracts part.csv", "check")
    assert (len(plan.requests), plan.contracts) == (1, (rk.Contract("part", 1),))
    plan = plan_of(f"{first} --contracts part.csv", "check --requests none --contracts none")
    assert plan.requests == plan.contracts == ()
    said = cli(first).stderr
    assert "None of the requests falls in the period" in said and "unless --contracts" in said
    wrong = cli(f"{first} --contracts full.csv")
    assert wrong.returncode == 2 and '"Ann" has the contract "part"' in wrong.stderr


@pytest.mark.parametrize("name", ["staff", "simulate"])
def test_demand_by_shift_has_no_calls(cli, name):
    Path("cover.csv").write_text("date,shift,required\n2027-02-01,E,1")
    plan = rk.Plan(demand=rk.read_demand("cover.csv"), roster=rk.read_roster("faulty-roster.csv"))
    rk.write_plan(plan, "plan.json")
    result = cli(f"{name} plan.json")
    assert result.returncode == 2 and "demand is by shift" in result.stderr


def test_headcount_drops_the_requests_of_a_team_from_upstream(cli, monkeypatch):
    calls = []

    def refuse(plan, **options):
        calls.append((plan.team, plan.requests, options["workload"], options["objective"]))
        raise rk.NoRosterError("none")

    monkeypatch.setattr("rosterkit.commands.assign.assign", refuse)
    asked = (rk.Request("Ann", 2, "off"),)
    plan = rk.Plan(demand=rk.read_demand("demand.csv"), team=(rk.Member("Ann"),), requests=asked)
    rk.write_plan(plan, "plan.json")
    cli("assign plan.json --headcount 3")
    cli("assign plan.json --headcount 3 --requests plan.json --workload lean --objective cost")
    assert calls == [(None, (), "full", "priorities"), (None, asked, "lean", "cost")]
