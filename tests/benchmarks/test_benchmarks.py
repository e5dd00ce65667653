import json
import sys
from dataclasses import replace

import pytest

import rosterkit
from tests.benchmarks import catalogue, paper, parallel, targets, wide
from tests.benchmarks.assign import changed_days
from tests.benchmarks.bench import Bench
from tests.benchmarks.cases import Case, cases_under, roster_fault, share_short
from tests.benchmarks.centres import Centre, write_centre
from tests.benchmarks.measure import run
from tests.benchmarks.teams import write_team

TINY = Centre("tiny", 3, hours=(8, 17), days=7)


def tables(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_a_seed_decides_the_problem(tmp_path):
    for name, seed in (("a", 1), ("b", 1), ("c", 2)):
        write_centre(tmp_path / name, TINY, seed)
        write_team(tmp_path / f"team-{name}", 5, seed)
    for prefix in ("", "team-"):
        a, b, c = (tables(tmp_path / f"{prefix}{name}") for name in "abc")
        assert a == b and a["demand.csv"] != c["demand.csv"]


@pytest.mark.parametrize("centre", catalogue.TARGETS, ids=lambda centre: centre.name)
def test_demand_is_what_staff_finds_and_shifts_reach_it(tmp_path, cli, centre):
    write_centre(tmp_path / "case", replace(centre, days=2), 0)
    case = Case.at(tmp_path / "case")
    staffed = tmp_path / "staffed.json"
    cli(f"staff {case.folder}/calls.csv {case.expected['staff_options']} -o {staffed}")
    demand = rosterkit.read_demand(case.demand)
    assert demand.required.tolist() == rosterkit.read_demand(staffed).required.tolist()
    worked = {m % 1440 for shift in case.shifts for span in shift.work for m in range(*span)}
    assert set(demand.starts % 1440) <= worked


def test_the_planted_roster_is_legal_and_covers_the_demand(tmp_path, cli):
    write_team(tmp_path / "team", 300, 0)
    case = Case.at(tmp_path / "team").humane()
    words = ["check", case.folder / "planted.csv", "--demand", case.demand, *case.rules]
    audit = json.loads(cli(" ".join(map(str, words))).stdout)["audit"]
    assert (audit["valid"], audit["unjudged"]) == (True, [])


def test_shortfall_and_changes_are_counted_from_the_rosters(tmp_path):
    (tmp_path / "shifts.csv").write_text("shift,start,end\nD,09:00,10:30\n")
    (tmp_path / "demand.csv").write_text("start,required\n2027-02-01 09:00,1\n2027-02-01 10:00,3\n")
    before, after = tmp_path / "before.csv", tmp_path / "after.csv"
    header = "agent,date,shift,start,end\n"
    before.write_text(f"{header}a,2027-02-01,D,09:00,10:30\nb,2027-02-01,OFF,,\n")
    after.write_text(f"{header}b,2027-02-01,LEAVE,,\na,2027-02-01,LEAVE,,\n")
    assert share_short(Case.at(tmp_path), before) == (2 * 30 + 3 * 30) / 240
    assert changed_days(*map(rosterkit.read_roster, (before, after))) == 1


def test_wrong_rosters_and_false_claims_are_caught(tmp_path):
    bench = Bench(tmp_path)
    case = bench.generated(TINY)
    result = bench.solve(case, "exact")
    assert result.proven and not bench.faults

    def fault(**changes):
        return roster_fault(replace(case, **changes), result.roster, result.claim)

    agents = result.claim["headcount"]
    assert "S1" in fault(options=("--max-days", "2"))
    assert "above a known roster" in fault(expected={"best_known": agents - 1})
    assert "below the known bound" in fault(expected={"proven_bound": agents + 1})
    assert not bench.solve(case, "exact", "--no-such-option").sound and bench.faults


def test_a_process_is_measured_alone_and_killed_at_its_limit(tmp_path):
    def python(code, limit=60):
        return run([sys.executable, "-c", code], tmp_path / "output", limit)

    assert python("pass").megabytes < 40 < 100 < python("b'x' * 10**8").megabytes
    assert python("import time; time.sleep(60)", limit=0.1).status == -9


def test_the_long_lists_get_their_verdicts(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(wide, "RULES", {"eu": wide.RULES["eu"]})
    monkeypatch.setattr(catalogue, "WIDE", [(replace(TINY, hours=(8, 20)), "quarters")])
    bench = Bench(tmp_path)
    wide.suite(bench)
    printed = capsys.readouterr().out
    assert not bench.faults
    assert "Proven: 1 of 1" in printed and "Hours short" in printed


def test_the_suites_print_their_tables(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(catalogue, "YEAR", replace(catalogue.YEAR, days=2))
    write_centre(tmp_path / "given" / "tiny", replace(TINY, days=28), 0)
    bench = Bench(tmp_path, repeat=1, given=cases_under(tmp_path / "given"))
    targets.suite(bench)
    paper.experiment(bench, bench.given, ilp1_limit=20)
    parallel.side_by_side(bench, bench.given)
    lines = capsys.readouterr().out.splitlines()
    rows = [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines if "|" in line]
    assert not bench.faults
    assert [row[4] for row in rows[2:6]] == ["0.6 F", "6 F", "4 F", "40 F"]
    _, _, _, _, exact, _, ilp1, _ = next(row for row in rows if row[0] == "tiny")
    assert exact == ilp1 and exact.endswith("*")
    assert rows[-1][1:3] == ["1", "1"]
