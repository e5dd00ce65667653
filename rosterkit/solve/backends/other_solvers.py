"""A programme in PuLP, for the other solvers that it finds and for writing to a file."""

import inspect
import math
import tempfile
import time
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pulp

from rosterkit.model.errors import InputError, NoRosterError
from rosterkit.solve.backends.deadline import Deadline
from rosterkit.solve.backends.highs import Outcome
from rosterkit.solve.backends.program import Program


def find_solver(name: str) -> str:
    """PuLP's own name for a solver, from any letter case or a part such as `cbc`."""
    with warnings.catch_warnings(action="ignore"):
        available: list[str] = pulp.listSolvers(onlyAvailable=True)
    wanted = name.lower()
    aliases = (wanted, f"{wanted}_cmd", f"pulp_{wanted}_cmd", "coin_cmd" * (wanted == "cbc"))
    for alias in aliases:
        for known in available:
            if known.lower() == alias:
                return known
    remedy = ": install it with pip install 'pulp[cbc]'" if wanted == "cbc" else ""
    raise InputError(f"--solver {name}: PuLP finds only {', '.join(available)} here{remedy}")


def solve_with(name: str, program: Program, deadline: Deadline) -> Outcome:
    """Few solvers give PuLP a bound, so there is one only when the solution is proven optimal."""
    deadline.check()
    model, variables = deadline.wait_for(lambda: _to_pulp(program))
    seconds, started = deadline.seconds_left, time.monotonic()
    with warnings.catch_warnings(action="ignore"):
        takes = inspect.signature(type(pulp.getSolver(name, msg=False))).parameters
        wanted = {
            "timeLimit": max(int(seconds), 1) if math.isfinite(seconds) else None,
            "gapRel": 0,
        }
        solver = pulp.getSolver(name, msg=False, **{k: v for k, v in wanted.items() if k in takes})
        try:
            result = deadline.wait_for(lambda: model.solve(solver))
        except (pulp.PulpError, pulp.PulpSolverError) as error:
            deadline.check()
            raise NoRosterError(f"the solver {name} failed: {error}") from error
    # PuLP gives no value to a variable that is in no row.
    x = np.array([variable.value() for variable in variables], dtype=np.float64)
    x = np.where(np.isnan(x), program.lower, x).round()
    if not program.holds(x):
        return Outcome(None, -math.inf)
    # PuLP 3 says "Optimal" of a search cut short too, so the clock has the last word.
    optimal = model.sol_status == 1 if isinstance(result, int) else result.status == 1
    in_time = time.monotonic() - started < 0.9 * (wanted["timeLimit"] or math.inf)
    if not (optimal and in_time) or deadline.passed():
        return Outcome(x, -math.inf)
    # A solver that cannot be told its gap may stop at the usual one.
    return Outcome(x, float(program.cost @ x) * (1 if "gapRel" in takes else 1 - 1e-4))


def model_file(program: Program, path: Path) -> bytes:
    """In the format that the path's extension names."""
    suffix = path.suffix.lower()
    if suffix not in (".lp", ".mps"):
        raise InputError(f"--write-model {path}: the file's name must end in .lp or .mps")
    model, _ = _to_pulp(program)
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        written = Path(folder, f"model{suffix}")
        (model.writeLP if suffix == ".lp" else model.writeMPS)(str(written))
        return written.read_bytes()


def _to_pulp(program: Program) -> tuple[Any, list[Any]]:
    model = pulp.LpProblem("roster", pulp.LpMinimize)
    variables = [
        model.add_variable(
            f"x{n}",
            lower,
            upper if upper < math.inf else None,
            "Integer" if whole else "Continuous",
        )
        for n, (lower, upper, whole) in enumerate(
            zip(program.lower.tolist(), program.upper.tolist(), program.integer, strict=True)
        )
    ]
    model += pulp.lpSum(
        float(program.cost[n]) * variables[n] for n in np.flatnonzero(program.cost).tolist()
    )
    rows: list[list[Any]] = [[] for _ in program.row_lower]
    for row, column, value in zip(
        program.rows.tolist(), program.columns.tolist(), program.values.tolist(), strict=True
    ):
        rows[row].append(value * variables[column])
    for terms, lower, upper in zip(
        rows, program.row_lower.tolist(), program.row_upper.tolist(), strict=True
    ):
        if not terms:
            continue
        if lower == upper:
            model += pulp.lpSum(terms) == lower
            continue
        if lower > -math.inf:
            model += pulp.lpSum(terms) >= lower
        if upper < math.inf:
            model += pulp.lpSum(terms) <= upper
    return model, variables
