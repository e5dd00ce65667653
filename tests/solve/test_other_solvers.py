"""The model in PuLP: solved by what PuLP finds, and written to a file."""

import os
import shutil
import signal
import threading
from dataclasses import replace

import highspy
import pulp
import pytest

from rosterkit import InputError, exact
from tests.solve.problems import daily_plan, random_plan, solvable

# In the first three neither algorithm H nor the LP settles it, so the solver's own answer counts.
SEEDS = [7012, 7048, 7117, 1, 2, 3]


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("solver", ["highs", "cbc"])
@pytest.mark.parametrize("seed", SEEDS)
def test_another_solver_proves_the_same_optimum(seed, solver):
    if solver == "cbc" and "PULP_CBC_CMD" not in pulp.listSolvers(onlyAvailable=True):
        pytest.skip("this version of PuLP comes without CBC")
    plan = solvable(random_plan(seed))
    solution = exact(plan, solver=solver).solution
    assert solution["status"] == "optimal"
    assert solution["headcount"] == exact(plan).solution["headcount"]


@pytest.mark.skipif(not shutil.which("glpsol"), reason="GLPK is not installed")
def test_a_solver_that_takes_no_gap_is_not_given_one():
    plan = solvable(random_plan(SEEDS[0]))
    assert exact(plan, solver="glpk").solution["headcount"] == exact(plan).solution["headcount"]


def test_a_missing_cbc_says_how_to_get_it(monkeypatch):
    monkeypatch.setattr(pulp, "listSolvers", lambda onlyAvailable: ["HiGHS"])
    with pytest.raises(InputError, match=r"pulp\[cbc\]"):
        exact(daily_plan([1]), solver="cbc")


def test_ctrl_c_does_not_wait_for_a_solver_that_ignores_it(monkeypatch):
    release = threading.Event()

    def deaf(model, solver):
        os.kill(os.getpid(), signal.SIGINT)
        release.wait()

    monkeypatch.setattr(pulp.LpProblem, "solve", deaf)
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        solved = exact(daily_plan([4, 4, 4, 4, 1, 2, 2]), solver="highs")
    finally:
        release.set()
        signal.signal(signal.SIGINT, usual)
    assert solved.solution["stopped"] == "interrupt" and solved.audit["valid"]


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize("model", ["count", "ilp1"])
@pytest.mark.parametrize("seed", range(4))
def test_a_written_model_has_the_same_optimum(seed, model, suffix, tmp_path):
    plan = random_plan(seed, lengths=(3, 8), previous=0.5 * (model == "count"))
    plan = solvable(replace(plan, rules=replace(plan.rules, weekly_rest_minutes=None)))
    path = tmp_path / f"model.{suffix}"
    agents = exact(plan, model=model, write_model=path).solution["headcount"]
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    assert highs.getObjectiveValue() == pytest.approx(agents)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"solver": "abacus"}, "PuLP finds only"),
        ({"write_model": "model.txt"}, "must end in .lp or .mps"),
        ({"workload": "light"}, "full or lean"),
        ({"time_limit": -1}, "0s or more"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        exact(daily_plan([1]), **options)
