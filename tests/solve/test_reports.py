"""What people ask of a roster, through the command line, with answers worked by hand."""

import csv
import json
import re
from collections import Counter
from datetime import date, timedelta
from pathlib import Path

import pytest

from rosterkit import read_roster

FREE = "--relax S2,S3,S4"
INPUTS = "demand.csv --shifts shifts.csv"
OFFICE = ("shift,start,end", "D,09:00,17:00")
DAY_AND_NIGHT = ("shift,start,end", "D,07:00,19:00", "N,19:00,07:00")
EARLY_AND_LATE = ("shift,start,end", "E,06:00,14:00", "L,14:00,22:00")


def day(number):
    """Counted from a Monday."""
    return date(2027, 3, 1) + timedelta(number)


def write(**tables):
    for name, lines in tables.items():
        Path(f"{name}.csv").write_text("\n".join(lines) + "\n")


def hourly(days, opens=9):
    """Each date has a digit for each hour."""
    return ["start,required"] + [
        f"{day(n)} {hour:02}:00,{agents}"
        for n, hours in enumerate(days)
        for hour, agents in enumerate(hours, opens)
    ]


def office(days):
    """Each date has a digit for its eight hours."""
    return hourly(8 * agents for agents in days)


def by_shift(**shifts):
    """Each shift has a digit for each date."""
    rows = (f"{day(n)},{s},{k}" for s, days in shifts.items() for n, k in enumerate(days))
    return ["date,shift,required", *sorted(rows)]


def team(names):
    return ["agent,max_days", *(f"{name},5" for name in names.split())]


def lines_of(path):
    """Each agent's dates, as the first letter of the shift or `.` for no work."""
    roster = read_roster(path)
    return {
        agent: "".join(roster.duties[n].name[0] if n >= 0 else "." for n in row)
        for agent, row in zip(roster.agents, roster.grid, strict=True)
    }


def on_shift(lines, letter):
    return [column.count(letter) for column in zip(*lines.values(), strict=True)]


@pytest.fixture
def run(cli):
    """The plan that a command writes, and leaves in plan.json."""

    def planned(line, status=0, to="plan.json"):
        done = cli(f"{line} -o {to}")
        assert done.returncode == status, done.stderr
        return json.loads(Path(to).read_text())

    return planned


@pytest.fixture
def solve(run):
    """The solution and the roster's lines."""
    return lambda line, status=0: (run(line, status)["solution"], lines_of("plan.json"))


def test_a_day_off_asked_for_uses_up_no_contracted_day(solve):
    requests = ["agent,date,want,weight", f"Ada,{day(2)},off,must"]
    write(demand=office("221221"), shifts=OFFICE, team=team("Ada Bram"), requests=requests)
    solution, lines = solve(
        f"assign {INPUTS} --team team.csv {FREE} --closed sun --requests requests.csv"
    )
    assert (solution["shortfall"]["agent_hours"], solution["shortfall"]["hires"]) == (0, 0)
    assert (lines["Ada"][:6], lines["Bram"][:6]) == ("DD.DDD", "DDDDD.")


def test_a_part_timer_gets_no_more_than_their_hours(solve):
    write(
        demand=hourly(["23333222"] * 5),
        shifts=["shift,start,end", "Full,09:00,17:00", "Mid,10:00,14:00"],
        team=["agent,max_days,max_hours", "Ada,5,40", "Bram,5,20", "Cleo,5,40"],
    )
    solution, lines = solve(f"assign {INPUTS} --team team.csv")
    assert solution["shortfall"]["agent_hours"] == 0
    assert lines == {"Ada": "FFFFF..", "Bram": "MMMMM..", "Cleo": "FFFFF.."}


def test_lean_shares_the_work_that_there_is(solve):
    write(demand=office("2222211"), shifts=OFFICE, team=team("Ada Bram Cleo Dev Esme Finn Gita"))
    _, lines = solve(f"assign {INPUTS} --team team.csv {FREE} --workload lean")
    assert on_shift(lines, "D") == [2, 2, 2, 2, 2, 1, 1]
    assert sorted(line.count("D") for line in lines.values()) == [1, 1, 2, 2, 2, 2, 2]


def test_days_off_come_in_pairs(solve):
    write(demand=hourly(["1" * 7 + "2" * 12 + "1" * 5] * 28, opens=0), shifts=DAY_AND_NIGHT)
    solution, lines = solve(
        f"exact {INPUTS} {FREE} --max-consecutive 4 --min-rest 11h --min-days-off 2"
    )
    assert (solution["headcount"], solution["status"]) == (5, "optimal")
    assert min(on_shift(lines, "D")) >= 2 and min(on_shift(lines, "N")) >= 1
    assert not [line for line in lines.values() if re.search(r"\w\.\w|\w{5}|ND", line)]


def test_no_night_runs_into_leave_where_the_cover_allows(solve):
    spells = {"Ada": (2, 3), "Bram": (4, 4), "Cleo": (1, 1)}
    write(
        demand=hourly(["1" * 24] * 7, opens=0),
        shifts=DAY_AND_NIGHT,
        team=team("Ada Bram Cleo Dev"),
        leave=["agent,from,to", *(f"{who},{day(a)},{day(b)}" for who, (a, b) in spells.items())],
    )
    _, lines = solve(f"assign {INPUTS} --team team.csv --leave leave.csv {FREE} --min-rest 11h")
    assert min(on_shift(lines, "D") + on_shift(lines, "N")) >= 1
    assert "N" not in [lines[agent][first - 1] for agent, (first, _) in spells.items()]


def test_where_it_does_not_the_night_is_worked_and_check_notes_it(solve, run):
    write(
        demand=hourly(["", "11111"], opens=19),
        shifts=DAY_AND_NIGHT,
        team=team("Ada"),
        leave=["agent,from,to", f"Ada,{day(2)},{day(2)}"],
    )
    _, lines = solve(f"assign {INPUTS} --team team.csv --leave leave.csv --from {day(0)} --weeks 1")
    assert lines["Ada"][1:3] == "N."
    audit = run("check plan.json", to="checked.json")["audit"]
    assert audit["valid"]
    assert [note for note in audit["notes"] if "Ada" in note and "leave" in note]


@pytest.mark.parametrize("objective", ["priorities", "cost"])
def test_refusals_are_shared_evenly(solve, objective):
    """All three ask for every Wednesday off, and two of them are needed on each of three."""
    people = ("Ada", "Bram", "Cleo")
    header, *rows = by_shift(D="2" * 21)
    write(
        demand=[f"{header},short_cost", *(f"{row},100" for row in rows)],
        shifts=OFFICE,
        team=team(" ".join(people)),
        requests=["agent,date,want", *(f"{who},wed,off" for who in people)],
    )
    solution, lines = solve(
        f"assign {INPUTS} --team team.csv --requests requests.csv {FREE} --objective {objective}"
    )
    worked = {(who, str(day(n))) for who in people for n in (2, 9, 16) if lines[who][n] == "D"}
    assert {(refusal["agent"], refusal["date"]) for refusal in solution["refused"]} == worked
    assert Counter(who for who, _ in worked) == dict.fromkeys(people, 2)


@pytest.mark.parametrize("objective", ["priorities", "cost"])
@pytest.mark.parametrize(("keen", "other"), [("Ada", "Bram"), ("Bram", "Ada")])
def test_the_lighter_request_is_the_one_refused(solve, objective, keen, other):
    header, *rows = by_shift(D="1111111")
    write(
        demand=[f"{header},short_cost", *(f"{row},100" for row in rows)],
        shifts=OFFICE,
        team=team("Ada Bram"),
        requests=["agent,date,want,weight", f"{keen},{day(2)},off,5", f"{other},wed,off,2"],
    )
    solution, lines = solve(
        f"assign {INPUTS} --team team.csv --requests requests.csv {FREE} --objective {objective}"
    )
    assert (lines[keen][2], lines[other][2]) == (".", "D")
    refused = [(each["agent"], each["date"], each["weight"]) for each in solution["refused"]]
    assert refused == [(other, str(day(2)), 2)]


@pytest.mark.parametrize(("weight", "monday", "cost", "status"), [(9, "D", 9, 0), (11, ".", 10, 1)])
def test_under_costs_a_request_may_outweigh_cover(solve, weight, monday, cost, status):
    write(
        demand=["date,shift,required,short_cost", f"{day(0)},D,1,10"],
        shifts=OFFICE,
        team=team("Ada"),
        requests=["agent,date,want,weight", f"Ada,{day(0)},off,{weight}"],
    )
    solution, lines = solve(
        f"assign {INPUTS} --team team.csv --requests requests.csv --objective cost", status
    )
    assert lines["Ada"][0] == monday
    assert (solution["cost"], solution["cost_bound"], solution["status"]) == (cost, cost, "optimal")


def test_compare_prices_a_new_limit(run):
    """Fourteen shifts take three people at five each, and seven at two each."""
    write(demand=office("2222222"), shifts=OFFICE)
    rows = run(f"compare {INPUTS} {FREE} --max-total-hours 16")["comparison"]
    assert (rows[0]["rules"], rows[0]["headcount"]) == ("S1", 3)
    assert rows[-1] == {
        "rules": "S1 --max-total-hours 16 h",
        "headcount": 7,
        "lower_bound": 7,
        "status": "optimal",
        "extra": 4,
    }


@pytest.mark.parametrize("command", ["heuristic", "exact --model ilp1"])
@pytest.mark.parametrize(
    "limit",
    [
        "--min-days 4",
        "--min-total-hours 64",
        "--max-total-hours 40",
        "--max-shifts L=2",
        "--min-consecutive 3",
        "--min-days-off 2",
        "--forbid L,E",
    ],
)
def test_the_papers_methods_obey_a_limit_or_point_to_exact(cli, command, limit):
    write(demand=hourly(["1" * 16] * 14, opens=6), shifts=EARLY_AND_LATE)
    option, value = limit.split()
    done = cli(f"{command} {INPUTS} {FREE} {limit} -o plan.json")
    if done.returncode:
        assert done.returncode == 2 and not Path("plan.json").exists()
        assert option in done.stderr and "exact" in done.stderr.partition("error:")[2]
        assert "No such option" not in done.stderr
        return
    obeys = {
        "--min-days": lambda line: max(line[:7].count("."), line[7:].count(".")) <= 7 - int(value),
        "--min-total-hours": lambda line: 8 * (14 - line.count(".")) >= int(value),
        "--max-total-hours": lambda line: 8 * (14 - line.count(".")) <= int(value),
        "--max-shifts": lambda line: line.count("L") <= 2,
        "--min-consecutive": lambda line: not re.search(r"\.\w{1,2}\.", line),
        "--min-days-off": lambda line: not re.search(r"\w\.\w", line),
        "--forbid": lambda line: "LE" not in line,
    }[option]
    assert all(map(obeys, lines_of("plan.json").values()))


@pytest.mark.parametrize("command", ["exact", "assign --headcount 5"])
@pytest.mark.parametrize("split", [7, 10])
def test_two_periods_pass_check_as_one_roster(cli, command, split):
    write(demand=hourly(["1" * 16] * 21, opens=6), shifts=EARLY_AND_LATE)
    rules = (
        f"{FREE} --min-consecutive 2 --min-days-off 2 --forbid L,E --forbid L,OFF,OFF,L --rolling"
    )
    # A given team may end the first period with too few who are free to start the second.
    excused = set() if command == "exact" else {"coverage"}
    for options in (
        f"--to {day(split - 1)} -o first.csv",
        f"--from {day(split)} --previous first.csv -o second.csv",
    ):
        done = cli(f"{command} {INPUTS} {rules} {options}")
        assert done.returncode <= len(excused), done.stderr
    first, second = (Path(f"{name}.csv").read_text().splitlines() for name in ("first", "second"))
    write(whole=first + second[1:])
    lines = lines_of("whole.csv")
    for line in lines.values():
        assert len(line) == 21 and not re.search(r"\.\w\.|\w\.\w|LE|L\.\.L", line)
        assert min(line[n : n + 7].count(".") for n in range(15)) >= 2
    checked = cli(f"check whole.csv --shifts shifts.csv --demand demand.csv {rules} --format json")
    assert {each["rule"] for each in json.loads(checked.stdout)["audit"]["violations"]} <= excused


@pytest.mark.parametrize("command", ["exact", "assign --headcount 4"])
def test_floating_breaks_are_placed_so_that_nobody_works_too_long(cli, command):
    """Three people could spread their breaks. Kept between 12:00 and 14:00, it takes four."""
    write(
        demand=hourly(["21222222"] * 5),
        shifts=["shift,start,end,break_minutes,break_window", "D,09:00,17:00,60,10:00-16:00"],
    )
    done = cli(f"{command} {INPUTS} --max-unbroken 4h -o roster.csv")
    assert done.returncode == 0, done.stderr
    roster = read_roster("roster.csv")
    assert len(roster.agents) == 4
    stretches = [end - start for duty in roster.slots().values() for start, end in duty.work]
    assert max(stretches) <= 240


def test_a_break_that_cannot_be_placed_so_rules_its_shift_out(solve):
    write(
        demand=hourly(["11"] * 5, opens=14),
        shifts=[
            "shift,start,end,break_minutes,break_window",
            "A,09:00,17:00,30,10:00-11:00",
            "B,09:00,17:00,30,12:00-14:00",
        ],
    )
    _, lines = solve(f"exact {INPUTS} --max-unbroken 4h")
    assert list(lines.values()) == ["BBBBB.."]


class TestDemandByShift:
    """Three on early and two on late, on weekdays. Someone on the long shift counts for neither."""

    @pytest.fixture(autouse=True)
    def tables(self, samples):
        write(demand=by_shift(E="33333", L="22222"), shifts=[*EARLY_AND_LATE, "X,06:00,22:00"])

    def test_bound(self, run):
        assert run(f"bound {INPUTS}")["bound"]["best"] == 5

    @pytest.mark.parametrize("command", ["heuristic", "exact", "assign --headcount 5"])
    def test_the_solvers(self, solve, command):
        solution, lines = solve(f"{command} {INPUTS}")
        assert (solution["headcount"], solution["status"]) == (5, "optimal")
        assert sorted(lines.values()) == ["EEEEE.."] * 3 + ["LLLLL.."] * 2

    def test_compare(self, cli):
        done = cli(f"compare {INPUTS} --max-shifts L=2 --format csv")
        assert done.returncode == 0, done.stderr
        rows = list(csv.DictReader(done.stdout.decode().splitlines()))
        # Under S4 someone on lates has no earlies, so ten lates take five people of their own.
        assert (rows[0]["headcount"], rows[-1]["headcount"]) == ("5", "8")

    def test_too_few_people_are_short_on_named_shifts(self, solve):
        write(team=["agent,shifts", "Ada,E", "Bram,E", "Cleo,E", "Dev,L"])
        solution, _ = solve(f"assign {INPUTS} --team team.csv", status=1)
        shortfall = solution["shortfall"]
        assert (shortfall["agent_hours"], shortfall["lower_bound"]) == (40, 40)
        assert {(gap["shift"], gap["agents"]) for gap in shortfall["gaps"]} == {("L", 1)}
        assert shortfall["hires"] == 1

    def test_a_shift_that_is_not_in_the_list_is_refused(self, cli):
        write(demand=by_shift(E="33333", Twilight="22222"))
        done = cli(f"exact {INPUTS}")
        assert done.returncode == 2 and "Twilight" in done.stderr
