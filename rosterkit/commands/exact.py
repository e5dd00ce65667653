"""`exact`: a roster with the proven fewest agents."""

import math
from contextlib import suppress
from dataclasses import replace
from os import PathLike
from pathlib import Path

import numpy as np

from rosterkit.commands.solving import prepared, with_best_roster
from rosterkit.formats.paths import replace_file
from rosterkit.model.errors import InputError
from rosterkit.model.notes import Note, silent
from rosterkit.model.plan import Plan
from rosterkit.solve.budget import Budget, OutOfTimeError
from rosterkit.solve.draft import Draft
from rosterkit.solve.finish import finish
from rosterkit.solve.groundwork import lay_groundwork
from rosterkit.solve.headcount import headcount_model
from rosterkit.solve.highs import solve_integer, whole_agents
from rosterkit.solve.ilp1 import agent_model
from rosterkit.solve.problem import NEW
from rosterkit.solve.search import Search

_FINISHING_SECONDS = 10.0
"""Allowed for making a roster fair, even once the time limit has passed."""


def exact(
    plan: Plan,
    *,
    time_limit: float = 60.0,
    workload: str = "full",
    model: str = "count",
    solver: str | None = None,
    write_model: str | PathLike[str] | None = None,
    note: Note = silent,
    progress: Note = silent,
) -> Plan:
    """Set `bound`, `roster`, `solution` and `audit`.

    At the time limit, in seconds, or on Ctrl-C, the roster is the best so far, never worse than
    algorithm H's, and `solution["stopped"]` says why the search ended.
    """
    if workload not in ("full", "lean") or model not in ("count", "ilp1") or not time_limit >= 0:
        raise InputError(
            "--workload is full or lean, --model is count or ilp1, and --time-limit is 0s or more"
        )
    if solver is not None:
        from rosterkit.solve.other_solvers import find_solver

        solver = find_solver(solver)
    plan = prepared(plan, note)
    budget = Budget(time_limit, progress)
    with budget.catching_interrupt():
        search = Search(lay_groundwork(plan, lean=workload == "lean"), budget)
        in_one_piece = model == "ilp1" or solver is not None
        if in_one_piece or write_model is not None:
            _whole_model(search, budget, model, solver, write_model, in_one_piece)
        if not in_one_piece:
            search.run()
        stopped = budget.stopped
        if not search.proven:
            search.add_heuristic()
        assert search.best is not None
        budget.extend(_FINISHING_SECONDS)
        search.offer(finish(search.best, search.groundwork.minima, budget))
        plan = with_best_roster(plan, search, "ilp1" if model == "ilp1" else "exact", note)

    assert plan.solution is not None
    solution = plan.solution.copy()
    solution["workload"] = workload
    if stopped := budget.stopped or stopped:
        solution["stopped"] = stopped
    return replace(plan, solution=solution)


def _whole_model(
    search: Search,
    budget: Budget,
    model: str,
    solver: str | None,
    path: str | PathLike[str] | None,
    solve: bool,
) -> None:
    """State the problem as one programme, to be saved, or solved with no help from our search."""
    problem, automaton = search.groundwork.problem, search.groundwork.automaton
    if model == "ilp1":
        search.add_heuristic()
        assert search.best is not None
        by_agent = agent_model(problem, search.best.size)
        program = by_agent.program
    else:
        by_count = headcount_model(problem, automaton, problem.all_days, search.groundwork.minima)
        program = by_count.program
    if path is not None:
        from rosterkit.solve.other_solvers import model_file

        replace_file(Path(path), model_file(program, Path(path)))
    if not solve:
        return

    with suppress(OutOfTimeError):
        search.add_lp_bound()
        if not len(program.cost):
            return
        budget.report(f"solving the {model} model")
        if solver is None:
            outcome = solve_integer(program, budget)
        else:
            from rosterkit.solve.other_solvers import solve_with

            outcome = solve_with(solver, program, budget)
        if math.isfinite(outcome.bound):
            search.lower = max(search.lower, whole_agents(outcome.bound))
        if outcome.x is None:
            return
        if model == "ilp1":
            grid = by_agent.grid(outcome.x)
            search.offer(Draft(problem, automaton, np.full(len(grid), NEW), grid))
        else:
            search.offer(Draft(problem, automaton, *by_count.roster(outcome.x)))
        assert search.best is not None
        # The programme asks only for few agents. This gives those agents a good roster.
        search.attempt(search.best.size)
