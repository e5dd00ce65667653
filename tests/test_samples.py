import json
import runpy
import subprocess
from pathlib import Path

import rosterkit
from tests.processes import ROOT, environment, path_with_rosterkit


def test_the_tables_are_what_the_generator_makes(tmp_path):
    runpy.run_path(str(ROOT / "samples/generate.py"))["main"](tmp_path)
    made = list(tmp_path.iterdir())
    assert len(made) == len(list((ROOT / "samples").glob("*.csv")))
    for path in made:
        assert path.read_bytes() == (ROOT / "samples" / path.name).read_bytes(), path.name


def test_the_faulty_roster_breaks_each_rule_once(cli):
    result = cli("check faulty-roster.csv")
    found = sorted(
        (v["rule"], v["agent"]) for v in json.loads(result.stdout)["audit"]["violations"]
    )
    assert result.returncode == 1
    assert found == [("S1", "p01"), ("S2", "p02"), ("S3", "p03"), ("S4", "p04")]


def test_the_cron_script_makes_months_that_join_up(cli, tmp_path):
    def monthly(month):
        variables = environment(PATH=path_with_rosterkit(tmp_path))
        return subprocess.run(["./monthly.sh", month], env=variables, capture_output=True)

    for month in ("2027-03", "2027-04"):
        result = monthly(month)
        assert (result.returncode, result.stdout, result.stderr) == (0, b"", b"")
        assert Path(f"rosters/{month}.html").exists() and Path(f"rosters/{month}.csv").exists()
        rosterkit.write_roster(rosterkit.read_plan(f"rosters/{month}.json"), f"{month}.csv")
    assert json.loads(Path("rosters/2027-04.json").read_bytes())["previous"]
    march, april = (Path(f"2027-0{n}.csv").read_bytes() for n in (3, 4))
    assert cli("check --rules rules.toml", march + april.split(b"\n", 1)[1]).returncode == 0

    unforecast = monthly("2028-01")
    assert unforecast.returncode == 1 and b"2028-01" in unforecast.stderr
    stale = monthly("2027-05")
    assert stale.returncode == 1 and b"Warning" in stale.stderr
    assert not Path("rosters/2027-05.json").exists()
