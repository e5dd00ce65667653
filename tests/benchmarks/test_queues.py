"""The suite `queues`, on problems that are solved at once."""

import csv
import json
from dataclasses import replace

import pytest

from tests.benchmarks import catalogue, queues
from tests.benchmarks.bench import Bench
from tests.benchmarks.cases import Case
from tests.benchmarks.test_benchmarks import TINY


def test_the_planted_roster_covers_ten_queues_with_one_to_three_skills_each(tmp_path, cli):
    case = Case.at(catalogue.skilled_team_folder(tmp_path, 0)).humane()
    with (case.folder / "team.csv").open() as file:
        skills = [row["skills"].split(";") for row in csv.DictReader(file)]
    assert len(skills) == 300 and set(map(len, skills)) == {1, 2, 3}
    assert len(set().union(*skills)) == 10
    words = ["check", case.folder / "planted.csv", "--demand", case.demand, *case.rules]
    audit = json.loads(cli(" ".join(map(str, words))).stdout)["audit"]
    assert (audit["valid"], audit["unjudged"]) == (True, [])


@pytest.mark.parametrize(
    ("part", "heading"),
    [("daily", "Lowest day"), ("dealt", "Gap"), ("shared", "Queue-days missed"), ("team", "Short")],
)
def test_each_part_prints_its_table_alone(tmp_path, capsys, monkeypatch, part, heading):
    monkeypatch.delenv("ROSTERKIT_QUEUES", raising=False)
    monkeypatch.setattr(catalogue, "DAILY", [replace(TINY, days=2)])
    monkeypatch.setattr(catalogue, "FIVE_QUEUES", replace(TINY, days=1))
    monkeypatch.setattr(catalogue, "SKILLED_TEAM", (4, 3))
    for limit in ("DEALT_SECONDS", "SHARED_SECONDS"):
        monkeypatch.setattr(queues, limit, 2)
    bench = Bench(tmp_path, repeat=1, parts=(part,))
    queues.suite(bench)
    printed = capsys.readouterr().out
    assert not bench.faults
    assert printed.count("Verdict") == 1 and heading in printed
