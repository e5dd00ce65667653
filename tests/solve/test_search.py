"""The parts of the exact search that easy problems never reach, each run alone."""

import threading

import numpy as np
import pytest

from rosterkit import InputError, exact
from rosterkit.solve import automaton, highs
from rosterkit.solve.budget import Budget
from rosterkit.solve.draft import Draft
from rosterkit.solve.groundwork import lay_groundwork
from rosterkit.solve.problem import NEW
from rosterkit.solve.repair import Repair
from rosterkit.solve.rework import rework
from rosterkit.solve.sceptic import Sceptic
from rosterkit.solve.search import Search
from tests.solve.problems import daily_plan

# Two weekend workers have three weekdays each, so the four busy days take 4.5 agents, and so five.
QUIET_FRIDAYS = daily_plan([4, 4, 4, 4, 1, 2, 2] * 2)
FEWEST = 5


def idle(size):
    groundwork = lay_groundwork(QUIET_FRIDAYS)
    return groundwork, Draft(groundwork.problem, groundwork.automaton, np.full(size, NEW))


@pytest.mark.parametrize("size", [FEWEST - 1, FEWEST])
def test_repair_covers_the_need_if_the_agents_can(size):
    groundwork, draft = idle(size)
    done = Repair(draft, draft.problem.all_days, Budget(), groundwork.minima).run(100)
    assert done == draft.covered == (size == FEWEST)


@pytest.mark.parametrize("size", [FEWEST - 1, FEWEST])
def test_rework_covers_the_need_if_the_agents_can(size):
    groundwork, draft = idle(size)
    rework(draft, groundwork.minima, Budget(), effort=1)
    assert draft.covered == (size == FEWEST)


@pytest.mark.parametrize("size", [FEWEST - 1, FEWEST])
def test_the_sceptic_refutes_only_too_few(size):
    groundwork, _ = idle(size)
    with Sceptic(groundwork, size, Budget()) as sceptic:
        sceptic.doubt(range(7, 14), effort=1)
        for _, job in sceptic._doubts.values():
            job.result()
    assert sceptic.refuted == sceptic.budget.spent == (size < FEWEST)


def test_a_bound_that_is_too_low_is_raised_by_proof(monkeypatch):
    monkeypatch.setattr(Search, "add_lp_bound", lambda search: None)
    search = Search(lay_groundwork(QUIET_FRIDAYS), Budget())
    search.lower = FEWEST - 2
    search.run()
    assert (search.lower, search.best.size, search.proven) == (FEWEST, FEWEST, True)


def test_a_solver_that_ignores_the_clock_is_left_behind():
    release = threading.Event()

    class Deaf:
        run = staticmethod(release.wait)

    try:
        assert not highs._ran(Deaf(), Budget(0.01))
    finally:
        release.set()


def test_rules_with_too_many_cases_are_refused(monkeypatch):
    monkeypatch.setattr(automaton, "MAX_RULE_CASES", 40)
    with pytest.raises(InputError, match="shorter period"):
        exact(QUIET_FRIDAYS)
