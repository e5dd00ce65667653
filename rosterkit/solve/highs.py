"""The one adapter around HiGHS."""

import math
import threading
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np

from rosterkit.model.arrays import Floats
from rosterkit.model.errors import NoRosterError
from rosterkit.solve.budget import Budget
from rosterkit.solve.program import Program

_Status = highspy.HighsModelStatus
_INFEASIBLE = (_Status.kInfeasible, _Status.kUnboundedOrInfeasible)
_CUT_SHORT = (_Status.kTimeLimit, _Status.kInterrupt, _Status.kSolutionLimit)
_GRACE_SECONDS = 0.3
_WATCHED = 8000
"""Variables. A smaller LP is over within half a second, and is spared thousands of callbacks."""
_LARGE = 15_000
"""Entries. Beyond this a first relaxation is quicker by the interior point method."""


def whole_agents(bound: float) -> int:
    """A solver's bound rounded up, with room for its tolerances."""
    return math.ceil(bound * (1 - 1e-7) - 1e-4)


@dataclass(frozen=True, eq=False)
class Outcome:
    """The best solution found, if any, and a proven bound: infinite when there is no solution."""

    x: Floats | None
    bound: float
    duals: Floats | None = None
    """Of a linear programme's rows."""


def solve_linear(program: Program, budget: Budget, interior: bool = False) -> Outcome:
    """Solve without integrality, to a vertex.

    The `interior` point method is several times faster on flows over many weeks, where the
    simplex method stalls among equally good vertices.
    """
    budget.check()
    highs = _load(program, integer=False)
    if len(program.cost) > _WATCHED:
        _watch(highs.cbSimplexInterrupt, budget)
        _watch(highs.cbIpmInterrupt, budget)
    for method in ("ipm", "simplex") if interior else ("simplex",):
        highs.setOptionValue("solver", method)
        highs.run()
        status = highs.getModelStatus()
        if status in (_Status.kOptimal, _Status.kModelEmpty):
            duals = np.array(highs.getSolution().row_dual)
            return Outcome(_values(highs), highs.getObjectiveValue(), duals)
        if status in _INFEASIBLE:
            return Outcome(None, math.inf)
        budget.check()
    raise NoRosterError(f"HiGHS could not solve a linear programme: it ended with {status.name}")


def dive(program: Program) -> Outcome:
    """A quick whole solution to a small programme: round a value up, solve again, and repeat."""
    highs = _load(program, integer=False)
    highs.setOptionValue("presolve", "off")
    highs.run()
    bound = highs.getObjectiveValue()
    while highs.getModelStatus() == _Status.kOptimal:
        x = _values(highs)
        part = (x - np.floor(x + 1e-6)) * program.integer
        nearest = int(part.argmax())
        if part[nearest] < 1e-6:
            return Outcome(x.round(), bound)
        highs.changeColBounds(nearest, math.ceil(x[nearest]), program.upper[nearest])
        highs.run()
    return Outcome(None, -math.inf)


def solve_integer(
    program: Program,
    budget: Budget,
    start: Floats | None = None,
    nodes: int | None = None,
    gap: float = 0.0,
    hopeful: bool = True,
) -> Outcome:
    """Branch and cut, until proven within `gap`.

    A limit on `nodes` gives the same answer on every run, which one on seconds would not. When the
    budget runs out the best so far is returned. Unless `hopeful` of a solution, all the effort goes
    into proving that there is none.
    """
    budget.check()
    highs = _load(program, integer=True)
    # The default relative gap of 1e-4 is more than one agent in a large centre.
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("mip_abs_gap", max(gap, 1e-6))
    highs.setOptionValue("time_limit", budget.seconds_left)
    if program.upper.max(initial=0) > 1:
        # These two spend seconds on the wide ranges that counts have, and find nothing.
        highs.setOptionValue("mip_heuristic_run_root_reduced_cost", False)
        highs.setOptionValue("mip_heuristic_run_feasibility_jump", False)
    if not hopeful:
        highs.setOptionValue("mip_heuristic_run_rins", False)
        highs.setOptionValue("mip_heuristic_run_rens", False)
        highs.setOptionValue("mip_heuristic_effort", 0.0)
    if len(program.values) > _LARGE:
        highs.setOptionValue("mip_lp_solver", "ipm")
    if nodes is not None:
        highs.setOptionValue("mip_max_nodes", nodes)
    if start is not None:
        highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
    found: list[Floats] = []
    highs.cbMipImprovingSolution.subscribe(
        lambda event: found.append(np.array(event.data_out.mip_solution))
    )
    _watch(highs.cbMipInterrupt, budget)
    if not _ran(highs, budget):
        return Outcome(_whole(program, found[-1]) if found else None, -math.inf)
    status, info = highs.getModelStatus(), highs.getInfo()
    if status in _INFEASIBLE:
        return Outcome(None, math.inf)
    bound = info.mip_dual_bound if math.isfinite(info.mip_dual_bound) else -math.inf
    if info.primal_solution_status != highspy.kSolutionStatusFeasible:
        return Outcome(None, bound if status in _CUT_SHORT else -math.inf)
    return Outcome(_whole(program, _values(highs)), bound)


def _ran(highs: highspy.Highs, budget: Budget) -> bool:
    """Whether it ended in time. Some heuristics heed neither clock nor callback for a minute."""
    if budget.seconds_left == math.inf:
        highs.run()
        return True
    worker = threading.Thread(target=highs.run)
    worker.start()
    while worker.is_alive() and not budget.spent:
        budget.tick()
        worker.join(0.02)
    worker.join(_GRACE_SECONDS)
    return not worker.is_alive()


def _whole(program: Program, x: Floats) -> Floats:
    return np.where(program.integer, x.round(), x)


def _load(program: Program, integer: bool) -> highspy.Highs:
    highs = highspy.Highs()  # type: ignore[no-untyped-call, unused-ignore]
    highs.setOptionValue("output_flag", False)
    count = len(program.cost)
    highs.passModel(
        count,
        len(program.row_lower),
        len(program.values),
        int(highspy.MatrixFormat.kColwise),
        int(highspy.ObjSense.kMinimize),
        0.0,
        program.cost,
        program.lower,
        program.upper,
        program.row_lower,
        program.row_upper,
        np.searchsorted(program.columns, np.arange(count)).astype(np.int32),
        program.rows.astype(np.int32),
        program.values,
        (program.integer & integer).astype(np.int32),
    )
    return highs


def _values(highs: highspy.Highs) -> Floats:
    return np.array(highs.getSolution().col_value)


def _watch(callback: Any, budget: Budget) -> None:
    """HiGHS ignores Ctrl-C, but Python handles the signal whenever HiGHS calls back."""

    def poll(event: Any) -> None:
        if budget.spent:
            event.interrupt()

    callback.subscribe(poll)
