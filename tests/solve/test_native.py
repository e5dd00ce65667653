"""Compiled code: it does what its Python says, is cached, and costs a run no start-up."""

import subprocess
import sys
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from rosterkit import Member, Plan, Rules, assign, exact
from rosterkit.formats.write import plan_json
from rosterkit.native import kernels as native
from rosterkit.native.kernels import Float1, Kernel, RareKernel
from rosterkit.native.layout import described
from rosterkit.solve import parameters
from rosterkit.solve.queues.dealing import QueueKernel
from tests.rosters import EARLY, LATE, demand_of
from tests.solve.problems import random_plan, solvable
from tests.solve.queue_mixes import team_case
from tests.solve.teams import random_team_plan
from tests.solve.test_shift_lists import random_breaks

FACTOR = 2.0


def scale(values: Float1, shift: float) -> None:
    for n in range(len(values)):
        values[n] = FACTOR * values[n] + shift


@pytest.fixture
def cache(tmp_path, monkeypatch):
    """A process that knows one kernel, and has compiled nothing."""
    monkeypatch.setattr(native, "_kernels", {})
    monkeypatch.setattr(native, "_engines", {})
    monkeypatch.setattr(native, "_cache_files", lambda function: [tmp_path / "kept" / "scale.o"])
    return tmp_path / "kept" / "scale.o"


def notes_of_a_run():
    notes, values = [], np.arange(3.0)
    native._engines.clear()
    native._entry.cache_clear()
    kernel = Kernel(scale)
    Kernel.load(notes.append)
    kernel(values, 1.0)
    native._entry.cache_clear()
    native._kernels.clear()
    assert values.tolist() == [1, 3, 5]
    return [note.split()[0] for note in notes]


def test_compiling_is_announced_and_done_once_unless_the_cache_is_damaged(cache):
    assert (notes_of_a_run(), notes_of_a_run()) == (["Compiling"], [])
    cache.write_bytes(cache.read_bytes()[:-9])
    assert (notes_of_a_run(), notes_of_a_run()) == (["Compiling"], [])


def test_without_anywhere_to_keep_it_the_code_still_runs(cache):
    cache.parent.write_text("not a folder")
    assert notes_of_a_run() == ["Compiling", "The"]


def test_a_changed_constant_is_other_code(monkeypatch):
    before = list(described(scale, set()))
    monkeypatch.setitem(globals(), "FACTOR", 3.0)
    assert list(described(scale, set())) != before


def test_a_run_does_not_import_the_compiler(samples):
    script = (
        "import sys, rosterkit as rk\n"
        "rk.exact(rk.Plan(demand=rk.read_demand('demand.csv')))\n"
        "sys.exit('numba' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def interpreted_kernels(solve, monkeypatch, time_limit=600):
    """Those that it runs, once Python has given the same bytes as machine code.

    The long grace keeps the clock out of the result. The search has only the time beyond it.
    """
    ran, solve = set(), partial(solve, time_limit=time_limit)

    def given(kernel, *first):
        def call(*others):
            ran.add(kernel.function)
            kernel.function(*first, *others)

        return call

    with monkeypatch.context() as patch:
        patch.setattr(parameters, "GRACE_SECONDS", 60)
        compiled = plan_json(solve())
        patch.setattr(Kernel, "given", given)
        assert plan_json(solve()) == compiled
    return ran


@pytest.fixture
def few_steps(monkeypatch):
    few = {"STEPS": 60, "POLISH_STEPS": 8, "EVALUATIONS": (3,) * 4, "ROUNDS_FOR_CHANGES": 1}
    few |= {"ROOT_SWEEPS": 2, "ROOT_PASSES": 2, "DIVE_SWEEPS": 2, "DIVE_PASSES": 1, "BATCH": 1}
    for name, value in few.items():
        monkeypatch.setattr(parameters, name, value)


@pytest.mark.usefixtures("few_steps")
@pytest.mark.parametrize("seed", range(6))
def test_interpreted_kernels_give_the_same_bytes_and_so_stay_inside_their_arrays(seed, monkeypatch):
    """Machine code has no test of an index, and Python has."""
    if seed < 2:
        solve = partial(exact, solvable(random_plan(seed, lengths=(9,))), workload="lean")
    elif seed < 4:
        solve = partial(exact, random_breaks(seed))
    else:
        plan = random_team_plan(seed, lengths=(9,), previous=0)
        kept = assign(replace(plan, leave=())).roster
        solve = partial(assign, plan, keep=kept)
    assert interpreted_kernels(solve, monkeypatch, time_limit=600 if seed % 2 else 60)


@pytest.mark.usefixtures("few_steps")
def test_so_do_those_for_queues(monkeypatch):
    ran = set()
    for seed in range(3):
        ran |= interpreted_kernels(partial(assign, team_case(seed)[0].plan), monkeypatch)
    assert set(native._kernels[QueueKernel]) - ran == set()


@pytest.mark.usefixtures("few_steps")
def test_so_do_all_the_kernels_for_totals_and_costs(monkeypatch):
    required = {(day, hour): 1 + (day + hour) % 3 // 2 for day in range(7) for hour in (8, 20)}
    costs = {"short_cost": np.resize([10.0, 25.0, 7.0], 14), "over_cost": np.ones(14)}
    rules = Rules(min_total_minutes=16 * 60, max_total_minutes=28 * 60, max_shifts=(("L", 2),))
    plan = Plan(demand=demand_of(required, **costs), shifts=(EARLY, LATE), rules=rules)
    team = (Member("Ada"), Member("Bram"), Member("Cleo"))
    by_cost = partial(assign, replace(plan, team=team), objective="cost")
    ran = interpreted_kernels(partial(exact, plan), monkeypatch)
    ran |= interpreted_kernels(by_cost, monkeypatch)
    assert set(native._kernels[RareKernel]) - ran == set()
