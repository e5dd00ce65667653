"""A search that is cut short still gives a legal roster, no worse than H's, and a true bound."""

import signal
import threading

import pytest

from rosterkit import compare, exact, heuristic
from rosterkit.solve.backends.deadline import Deadline
from tests.solve.problems import random_plan, solvable

OPTIONS = [{}, {"workload": "lean"}, {"solver": "highs"}]


def plan_of(seed):
    return solvable(random_plan(seed, lengths=(9, 16), most=12))


def assert_honest(cut, plan):
    solution, rough = cut.solution, heuristic(plan)
    fewest = exact(plan).solution["headcount"]
    assert solution["lower_bound"] <= fewest <= solution["headcount"] <= rough.solution["headcount"]
    assert cut.bound["best"] <= solution["lower_bound"]
    assert (solution["status"] == "optimal") == (solution["lower_bound"] == solution["headcount"])
    assert cut.audit["valid"] == rough.audit["valid"]


@pytest.mark.parametrize("seed", range(9))
def test_no_time_at_all(seed):
    plan = plan_of(seed)
    cut = exact(plan, time_limit=0, **OPTIONS[seed % 3])
    assert cut.solution["stopped"] == "time-limit"
    assert_honest(cut, plan)


@pytest.mark.parametrize("seed", range(15))
def test_ctrl_c_at_any_point(seed, monkeypatch):
    plan, tick, ticks = plan_of(seed), Deadline.passed, []

    def counting(budget):
        if threading.current_thread() is threading.main_thread():
            ticks.append(budget)
            if len(ticks) == press_at:
                signal.raise_signal(signal.SIGINT)
        return tick(budget)

    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with monkeypatch.context() as patch:
            patch.setattr(Deadline, "passed", counting)
            press_at = 0
            exact(plan, **OPTIONS[seed % 3])
            press_at = 1 + len(ticks) * (seed % 5) // 5
            ticks.clear()
            cut = exact(plan, **OPTIONS[seed % 3])
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, usual)
    # A second thread may finish the search before the key is pressed.
    assert cut.solution.get("stopped") == ("interrupt" if len(ticks) >= press_at else None)
    assert_honest(cut, plan)


def test_compare_without_time_claims_no_more_than_it_proved():
    plan = plan_of(1)
    for cut, full in zip(
        compare(plan, time_limit=0).comparison, compare(plan).comparison, strict=True
    ):
        assert cut["lower_bound"] <= full["headcount"] <= cut["headcount"]
        assert (cut["status"] == "optimal") == (cut["lower_bound"] == cut["headcount"])
