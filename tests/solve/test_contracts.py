"""`exact --contracts` as a user meets it. test_limits.py holds its optima to brute force."""

import json
from collections import Counter
from pathlib import Path

import pytest

MIX = "exact demand.csv --shifts mixed-shifts.csv --contracts"
WEEK = "--weeks 1 --time-limit 5"


def with_contracts(cli, text, options=WEEK):
    Path("own.csv").write_text(text)
    return cli(f"{MIX} own.csv {options}")


def contracts_in(plan):
    return {member["agent"]: member["contract"] for member in plan["team"]}


def test_the_samples_part_timers_save_what_the_readme_says(cli):
    alike = json.loads(cli("exact demand.csv --shifts mixed-shifts.csv").stdout)["solution"]
    plan = json.loads(cli(f"{MIX} contracts.csv").stdout)
    solution, mix = plan["solution"], Counter(contracts_in(plan).values())
    assert 3200 * alike["headcount"] == 54_400
    assert solution["cost"] == 3200 * mix["full-time"] + 1760 * mix["part-time"] == 47_200
    assert (solution["cost_bound"], solution["status"]) == (47_200, "optimal")
    assert solution["fte"] == mix["full-time"] + mix["part-time"] / 2
    assert cli("check", json.dumps(plan).encode()).returncode == 0


def test_one_contract_takes_the_fewest_agents_however_fine_its_cost(cli):
    fewest = json.loads(cli(f"exact demand.csv --shifts mixed-shifts.csv {WEEK}").stdout)
    solution = json.loads(with_contracts(cli, "contract,cost\nall,987654.32\n").stdout)["solution"]
    assert solution["cost"] == pytest.approx(987654.32 * fewest["solution"]["headcount"])
    assert solution["status"] == "optimal"


def test_a_contract_that_costs_nothing_is_filled_first(cli):
    text = "contract,cost,max_agents\npaid,10,\nloaned,0,4\n"
    plan = json.loads(with_contracts(cli, text).stdout)
    assert Counter(contracts_in(plan).values())["loaned"] == 4
    assert plan["solution"]["status"] == "optimal"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("contract,cost,max_agents\nfull,1,5\nspare,2,1\n", "at most 5 on full and 1 on spare"),
        ("contract,cost,shifts\nearly,1,08a\n", "their shifts (08a)"),
        ("contract,cost,min_days,max_hours\nodd,1,5,8h\n", "the contract odd"),
    ],
)
def test_contracts_that_allow_no_roster_are_blamed(cli, text, words):
    result = with_contracts(cli, text)
    assert result.returncode == 1 and not result.stdout
    assert "no roster exists" in result.stderr and words in result.stderr


def test_previous_agents_keep_the_contracts_that_their_shifts_fit(cli):
    first = f"{MIX} contracts.csv --weeks 1 --time-limit 1 -o first.json"
    assert cli(first).returncode == 0
    before = contracts_in(json.loads(Path("first.json").read_bytes()))
    result = cli(
        f"{MIX} contracts.csv --from 2027-02-08 --weeks 1 --time-limit 1 --previous first.json"
    )
    after = contracts_in(json.loads(result.stdout))
    assert result.returncode == 0 and set(before.values()) == {"full-time", "part-time"}
    assert len(before.keys() & after.keys()) > len(after) / 2
    assert all(after[name] == before[name] for name in before.keys() & after.keys())


@pytest.mark.parametrize("command", ["bound", "heuristic", "compare"])
def test_the_other_commands_say_that_they_set_contracts_aside(cli, command):
    plan = with_contracts(cli, "contract,cost\nall,1\n").stdout
    result = cli(command, plan)
    assert result.returncode == 0 and "contracts are set aside" in result.stderr


def test_another_solver_gets_the_same_cost_and_ilp1_refuses(cli):
    text, days = "contract,cost,shifts\nfull,10,\npart,6,short\n", "--to 2027-02-01 --relax S4"
    ours, theirs = (with_contracts(cli, text, f"{days} {more}") for more in ("", "--solver highs"))
    costs = [json.loads(result.stdout)["solution"]["cost"] for result in (ours, theirs)]
    assert costs[0] == costs[1]
    refused = with_contracts(cli, text, "--model ilp1")
    assert refused.returncode == 2 and "--contracts" in refused.stderr
