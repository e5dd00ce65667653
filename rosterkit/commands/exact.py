"""`exact`: a roster with the proven fewest agents, or the cheapest mix of contracts."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path

import numpy as np

from rosterkit.audit.run import is_shared
from rosterkit.commands.contracts import require_enough, with_previous_signed
from rosterkit.commands.names import require_served
from rosterkit.commands.sharing import corrected, for_dealt, require_shareable
from rosterkit.commands.solving import prepared, with_agents, with_roster
from rosterkit.formats.paths import replace_file
from rosterkit.model.errors import InputError
from rosterkit.model.notes import Note, silent
from rosterkit.model.plan import Plan
from rosterkit.solve.backends.deadline import Deadline, OutOfTimeError
from rosterkit.solve.backends.highs import solve_integer
from rosterkit.solve.paper.ilp1 import AgentModel, agent_model, beyond_ilp1
from rosterkit.solve.parameters import GRACE_SECONDS, ROUNDS_FOR_A_DEALT_MIX, ROUNDS_FOR_DEALT
from rosterkit.solve.search.count_model import CountModel, count_model
from rosterkit.solve.search.fewest import Headcount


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
    """Set `bound`, `roster`, `solution` and `audit`, and with contracts a `team`.

    At the time limit, in seconds, or on Ctrl-C, the roster is the best so far, and
    `solution["stopped"]` says why the search ended. Given the time for algorithm H to run, the
    roster is never worse than its.
    """
    if workload not in ("full", "lean") or model not in ("count", "ilp1") or not time_limit >= 0:
        raise InputError(
            "--workload is full or lean, --model is count or ilp1, and --time-limit is 0s or more"
        )
    if model == "ilp1" and (beyond := beyond_ilp1(plan)):
        raise InputError(
            f"--model ilp1 cannot obey {' or '.join(beyond)}: use exact with --model count"
        )
    if solver is not None:
        from rosterkit.solve.backends.other_solvers import find_solver

        solver = find_solver(solver)
    plan = prepared(plan, note)
    require_served(replace(plan, team=None))
    if shared := is_shared(plan):
        require_shareable(plan, workload, note)
    deadline = Deadline.after(time_limit, progress)
    with deadline.catching_interrupt():
        found = Headcount(with_previous_signed(plan, note), deadline)
        searching = found.search.before_the_end(deadline)
        first = for_dealt(searching) if shared else searching
        in_one_piece = model == "ilp1" or solver is not None
        if in_one_piece or write_model is not None:
            whole = _whole_model(found, model, write_model, searching)
        if in_one_piece:
            searching.report(f"solving the {model} model")
            _solve_whole(found, whole, solver, first)
        elif shared:
            found.search.run(first, ROUNDS_FOR_A_DEALT_MIX if plan.contracts else ROUNDS_FOR_DEALT)
        else:
            found.run(searching)
        draft, sharing, method = found.search.best, None, "ilp1" if model == "ilp1" else "exact"
        if math.isfinite(found.search.value):
            draft = found.finish(workload == "lean", for_dealt(deadline) if shared else deadline)
        if shared:
            # Agents who are too few to be dealt may be enough to share.
            plan_of, hiring = partial(with_agents, plan, found), found.search.objective
            draft, sharing = corrected(found.workforce, draft, plan_of, deadline, hiring)
        if not (sharing and sharing["passed"]):
            require_enough(plan, found.search, deadline)
        plan = with_roster(plan, found, draft, method, note, sharing, deadline)

    assert plan.solution is not None
    return replace(plan, solution={**plan.solution, "workload": workload})


def _whole_model(
    found: Headcount, model: str, path: str | PathLike[str] | None, deadline: Deadline
) -> AgentModel | CountModel:
    """The problem as one programme, for no more agents than a quick roster needs."""
    search, every_day = found.search, np.ones(len(found.problem.days), dtype=bool)
    found.try_algorithm_h(deadline.at_least(GRACE_SECONDS))
    whole: AgentModel | CountModel
    if model == "ilp1":
        whole = agent_model(found.problem, search.best.size)
    else:
        whole = count_model(found.workforce, search.objective, every_day, search.most, True)
    if path is not None:
        from rosterkit.solve.backends.other_solvers import model_file

        replace_file(Path(path), model_file(whole.program, Path(path)))
    return whole


def _solve_whole(
    found: Headcount, whole: AgentModel | CountModel, solver: str | None, deadline: Deadline
) -> None:
    """With no help from our search."""
    found.search.find_bound(deadline, quickly=True)
    with suppress(OutOfTimeError):
        if not found.search.most:
            return
        if solver is None:
            outcome = solve_integer(whole.program, deadline)
        else:
            from rosterkit.solve.backends.other_solvers import solve_with

            outcome = solve_with(solver, whole.program, deadline)
        if outcome.x is not None and (draft := whole.draft(outcome.x)):
            found.search.offer(draft)
        found.search.raise_bound(min(outcome.bound, found.search.value))
