"""The suite `nurses`, on a made-up folder whose one instance is a week for two people."""

import pytest

from tests.benchmarks import nurses
from tests.benchmarks.bench import Bench

KIT = """
def read(path):
    return {"HORIZON": [["7"]], "SHIFTS": [["D"]], "STAFF": [["Ada"], ["Bram"]]}

def tables(instance, folder):
    (folder / "shifts.csv").write_text("shift,start,end\\nD,08:00,16:00\\n")
    (folder / "team.csv").write_text("agent,max_days\\nAda,5\\nBram,5\\n")
    (folder / "demand.csv").write_text(
        "date,shift,required,short_cost,over_cost\\n2027-02-01,D,3,100,1\\n2027-02-07,D,0,100,1\\n"
    )
    return "rosterkit assign demand.csv --shifts shifts.csv --team team.csv --objective cost"

def score(instance, roster):
    dates = [row["date"] for row in roster if row["shift"] == "D"]
    return {}, PRICE * (3 - dates.count("2027-02-01")) + dates.count("2027-02-07")
"""


@pytest.mark.parametrize(
    ("price", "cells", "faults"),
    [
        (100, "| 1 | 2 | 7 | 1 | 100 | 100 | 0.00% | 100 |", []),
        (110, "| 100 | 110 | 10.00% |", ["Instance1: a cost of 100 is claimed, but it is 110"]),
    ],
)
def test_the_cost_is_the_scorers(tmp_path, monkeypatch, capsys, price, cells, faults):
    source = tmp_path / "source"
    source.mkdir()
    (source / "benchmark.py").write_text(f"PRICE = {price}\n{KIT}")
    (source / "best-known.csv").write_text("instance,best_known\nInstance1,100\n")
    monkeypatch.setenv("ROSTERKIT_NURSES", str(source))
    bench = Bench(tmp_path, nurses=nurses.Options(staff_order=1))
    nurses.suite(bench)
    assert bench.faults == faults
    assert cells in capsys.readouterr().out
    assert sorted(path.name for path in source.iterdir()) == ["benchmark.py", "best-known.csv"]
