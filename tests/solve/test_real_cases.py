"""The cases with known answers, through the command line."""

import json
import shlex
from statistics import mean

import pytest

FIXED_BREAKS = [
    "paper-bound",
    "quiet-friday",
    "small",
    "moving-peaks",
    "technion",
    "us-bank",
    "axa-day",
    "synchrony-day",
    "huge",
]
DAYTIME = [*FIXED_BREAKS, "floating-lunch"]
CASES = [*DAYTIME, "axa-24x7", "synchrony-24x7"]
RESTED = "--min-rest 11h --max-consecutive 6"
WITH_REST = ["axa-24x7", "axa-day", "moving-peaks", "small", "synchrony-24x7", "synchrony-day"]


def known(shared, case):
    return json.loads((shared / "cases" / case / "expected.json").read_text())


@pytest.fixture
def run(cli, shared):
    def plan_from(command, case, options=""):
        demand, shifts = (
            shlex.quote(str(shared / "cases" / case / f"{name}.csv"))
            for name in ("demand", "shifts")
        )
        done = cli(
            f"{command} {demand} --shifts {shifts} {known(shared, case)['options']} {options}"
        )
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    return plan_from


@pytest.mark.parametrize("case", DAYTIME)
def test_m_and_the_daily_minima(run, shared, case):
    expected, bound = known(shared, case), run("bound", case)["bound"]
    assert (bound["m"], bound["m_corrected"]) == (expected["m"], expected["m_corrected"])
    minima = [day["agents"] for day in bound["day_minima"]]
    assert minima == [int(agents) for agents in expected["day_minima"].split()]
    assert bound["m_corrected"] <= bound["best"] <= expected["best_known"]


@pytest.mark.parametrize("case", CASES)
def test_exact_proves_the_optimum_and_shares_the_work(run, shared, case):
    solution = run("exact", case)["solution"]
    assert solution["status"] == "optimal"
    assert solution["headcount"] == known(shared, case)["best_known"]
    for name in ("days", "weekends") if case in DAYTIME else ():
        assert solution["quality"][name]["max"] - solution["quality"][name]["min"] <= 1


def test_h_is_valid_and_on_average_within_the_papers_distance_of_m(run):
    plans = [run("heuristic", case) for case in FIXED_BREAKS]
    assert mean(plan["solution"]["headcount"] / plan["bound"]["m"] for plan in plans) <= 1.058


@pytest.mark.parametrize("case", WITH_REST)
def test_exact_proves_the_optimum_with_rest_and_short_runs(run, shared, case):
    solution = run("exact", case, RESTED)["solution"]
    assert solution["status"] == "optimal"
    assert solution["headcount"] == known(shared, case)["rest_11h_run_6"]["best_known"]
    assert solution["quality"]["turnarounds"] == solution["quality"]["long_runs"] == 0


@pytest.mark.parametrize(
    "options",
    [
        RESTED,
        "--rules eu --week-start sun --closed wed",
        "--rules tw --relax S2,S3,S4",
        "--rules cn --weekend fri,sat,sun --weekends-off 2/5 --max-days 6",
    ],
)
@pytest.mark.parametrize("case", ["axa-24x7", "floating-lunch"])
def test_h_is_valid_under_further_rules(run, case, options):
    assert run("heuristic", case, options)["audit"]["valid"]


def test_a_year_month_by_month_is_legal_as_one_roster(cli, shared, samples):
    calls = shlex.quote(str(shared / "files" / "calls-year-axa.csv"))
    shifts = shlex.quote(str(shared / "cases" / "axa-24x7" / "shifts.csv"))
    assert cli(f"staff {calls} --aht 197s --patience 207s -o year.csv").returncode == 0
    rows, previous = [], ""
    for month in range(1, 13):
        dates = f"--month 2011-{month:02d}" if month > 1 else "--from 2011-01-03 --to 2011-01-31"
        options = f"--shifts {shifts} --rules eu {dates} {previous}"
        done = cli(f"exact year.csv {options} -o {month}.csv")
        assert done.returncode == 0, done.stderr
        header, *lines = (samples / f"{month}.csv").read_text().splitlines()
        rows, previous = rows + lines, f"--previous {month}.csv"
    (samples / "joined.csv").write_text("\n".join([header, *rows]))
    done = cli("check joined.csv --demand year.csv --rules eu --to 2011-12-31")
    audit = json.loads(done.stdout)["audit"]
    assert (done.returncode, audit["violations"]) == (0, [])
    assert not {"S1", "S4", "min-rest", "weekly-rest", "max-hours"} & set(audit["unjudged"])
