"""The one adapter around HiGHS."""

import itertools
import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np

from rosterkit.model.arrays import Floats, Ints
from rosterkit.solve.backends.deadline import Deadline, OutOfTimeError
from rosterkit.solve.backends.program import Program
from rosterkit.solve.parameters import DIVE_SHARE

_Status = highspy.HighsModelStatus
_INFEASIBLE = (_Status.kInfeasible, _Status.kUnboundedOrInfeasible)
_CUT_SHORT = (_Status.kTimeLimit, _Status.kInterrupt, _Status.kSolutionLimit)
_LARGE = 15_000
"""Entries. Beyond this a relaxation is slow enough to be watched, and best begun from inside."""


def whole(bound: float) -> int:
    """A solver's bound rounded up, with room for its tolerances."""
    return math.ceil(bound * (1 - 1e-7) - 1e-4)


@dataclass(frozen=True, eq=False)
class Outcome:
    """The best solution found, if any, and a proven bound: infinite when there is no solution."""

    x: Floats | None
    bound: float
    duals: Floats | None = None
    """Of a linear programme's rows."""


class Simplex:
    """A programme without integrality, solved again from its last basis after each change."""

    def __init__(self, program: Program) -> None:
        self._program, self._highs = program, _load(program, integer=False)
        self._highs.setOptionValue("presolve", "off")

    def solve(self, rows: Ints, lower: Floats, deadline: Deadline) -> float:
        """`run`, with these lower limits on some rows."""
        for row, least in zip(rows.tolist(), lower.tolist(), strict=True):
            self._highs.changeRowBounds(row, least, self._program.row_upper[row])
        return self.run(deadline)

    def dive(self, deadline: Deadline) -> Floats:
        """A quick whole solution: round up the values nearest to that, solve again, and repeat."""
        program = self._program
        everything = np.arange(len(program.cost), dtype=np.int32)
        lower = program.lower.copy()
        while True:
            x = _values(self._highs)
            part = x - np.floor(x + 1e-6)
            if not (fractions := np.count_nonzero(part > 1e-6)):
                self._highs.changeColsBounds(len(x), everything, program.lower, program.upper)
                return x.round()
            nearest = np.argsort(-part, kind="stable")[: max(int(DIVE_SHARE * fractions), 1)]
            lower[nearest] = np.ceil(x[nearest])
            self._highs.changeColsBounds(len(x), everything, lower, program.upper)
            self.run(deadline)

    def run(self, deadline: Deadline) -> float:
        """Its least cost."""
        deadline.check()
        self._highs.setOptionValue("time_limit", self._highs.getRunTime() + deadline.seconds_left)
        if len(self._program.values) > _LARGE:
            deadline.wait_for(self._highs.run)
        else:
            self._highs.run()
        if self._highs.getModelStatus() != _Status.kOptimal:
            deadline.passed()
            raise OutOfTimeError
        return float(self._highs.getObjectiveValue())


def solve_linear(program: Program, deadline: Deadline, vertex: bool = False) -> Outcome:
    """Without integrality. Unless at a `vertex`, its duals are central, and so the better guide.

    The interior point method is several times faster on flows over many days, where the simplex
    method stalls among equally good vertices.
    """
    deadline.check()
    highs = _load(program, integer=False)
    highs.setOptionValue("solver", "ipm")
    highs.setOptionValue("run_crossover", "on" if vertex else "choose")
    _run(highs, highs.cbIpmInterrupt, deadline)
    if (status := highs.getModelStatus()) in _INFEASIBLE:
        return Outcome(None, math.inf)
    duals = np.array(highs.getSolution().row_dual)
    if status != _Status.kOptimal:
        # Undoing its presolve can leave duals just outside the tolerances. As prices they will do.
        return Outcome(None, -math.inf, duals if highs.getSolution().dual_valid else None)
    return Outcome(_values(highs), float(highs.getObjectiveValue()), duals)


def solve_integer(
    program: Program,
    deadline: Deadline,
    steps: float = math.inf,
    start: Floats | None = None,
    enough: float = math.inf,
    first: bool = False,
) -> Outcome:
    """Branch and cut, until it has its answer, a bound above `enough`, or its `first` solution.

    A step is a round of cuts or a few nodes. A limit on them gives the same answer on every run,
    which one on seconds would not. When the deadline passes the best so far is returned.
    """
    deadline.check()
    highs = _load(program, integer=True)
    # The default relative gap of 1e-4 is more than one agent in a large centre.
    highs.setOptionValue("mip_rel_gap", 0.0)
    if program.upper.max(initial=0) > 1:
        # These two spend seconds on the wide ranges that counts have, and find nothing.
        highs.setOptionValue("mip_heuristic_run_root_reduced_cost", False)
        highs.setOptionValue("mip_heuristic_run_feasibility_jump", False)
    if np.count_nonzero((program.lower < program.upper)[program.columns]) > _LARGE:
        highs.setOptionValue("mip_lp_solver", "ipm")
    if steps < math.inf:
        # Any of these can take longer than all the steps together.
        highs.setOptionValue("mip_heuristic_run_rins", False)
        highs.setOptionValue("mip_heuristic_run_rens", False)
        highs.setOptionValue("mip_pscost_minreliable", 0)
    if first:
        highs.setOptionValue("mip_max_improving_sols", 1)
        highs.setOptionValue("mip_pool_soft_limit", 1)  # Cuts serve a bound, and none is wanted.
    if start is not None:
        highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
    found: list[Floats] = []
    highs.cbMipImprovingSolution.subscribe(
        lambda event: found.append(np.array(event.data_out.mip_solution))
    )
    taken = itertools.count(1)

    def done(event: Any) -> bool:
        return bool(next(taken) > steps or event.data_out.mip_dual_bound > enough)

    with suppress(OutOfTimeError):
        _run(highs, highs.cbMipInterrupt, deadline, done)
        status, info = highs.getModelStatus(), highs.getInfo()
        if status in _INFEASIBLE:
            return Outcome(None, math.inf)
        sound = math.isfinite(info.mip_dual_bound) and status in (_Status.kOptimal, *_CUT_SHORT)
        solved = info.primal_solution_status == highspy.kSolutionStatusFeasible
        return Outcome(
            _values(highs).round() if solved else None, info.mip_dual_bound if sound else -math.inf
        )
    return Outcome(found[-1].round() if found else None, -math.inf)


def _run(
    highs: highspy.Highs,
    callback: Any,
    deadline: Deadline,
    done: Callable[[Any], bool] = lambda _: False,
) -> None:
    """Some of its heuristics heed neither clock nor callback for a minute."""
    given_up = False

    def poll(event: Any) -> None:
        if given_up or not deadline.seconds_left or done(event):
            event.interrupt()

    callback.subscribe(poll)
    highs.setOptionValue("time_limit", deadline.seconds_left)
    try:
        deadline.wait_for(highs.run)
    finally:
        given_up = True
    if highs.getModelStatus() in (_Status.kTimeLimit, _Status.kInterrupt):
        deadline.passed()


def _load(program: Program, integer: bool) -> highspy.Highs:
    highs = highspy.Highs()  # type: ignore[no-untyped-call, unused-ignore]
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("parallel", "off")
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
