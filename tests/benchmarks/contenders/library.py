"""`exact`, or with --ilp1 the paper's model alone on HiGHS, timed from after the imports.

`exact --model ilp1` would not measure that model: it adds our bounds, algorithm H and our search.
"""

import argparse
import json
import time
from dataclasses import replace
from pathlib import Path

from rosterkit import Plan, Rules, exact, read_demand, read_shifts, write_roster
from rosterkit.commands.solving import named_roster
from rosterkit.formats.rules_file import RULE_PARSERS
from rosterkit.solve.backends.deadline import Deadline
from rosterkit.solve.backends.highs import solve_integer, whole
from rosterkit.solve.paper.ilp1 import agent_model
from rosterkit.solve.problem.problem import compile_problem


def ilp1(plan, pool, seconds):
    problem = compile_problem(plan)
    model = agent_model(problem, pool)
    outcome = solve_integer(model.program, Deadline.after(seconds))
    if outcome.x is None:
        return None
    draft = model.draft(outcome.x)
    bound = whole(max(outcome.bound, 0))
    solution = {
        "method": "ILP1",
        "status": "optimal" if bound >= draft.size else "feasible",
        "headcount": draft.size,
        "lower_bound": bound,
    }
    names = tuple(f"A{n}" for n in range(draft.size))
    return replace(plan, roster=named_roster(problem, names, draft), solution=solution)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("roster", type=Path)
    parser.add_argument("seconds", type=float)
    parser.add_argument("--ilp1", type=int, metavar="POOL")
    for option in RULE_PARSERS:
        parser.add_argument(f"--{option}", type=RULE_PARSERS[option], dest="rules", action="append")
    options = parser.parse_args()

    started = time.perf_counter()
    plan = Plan(
        demand=read_demand(options.folder / "demand.csv"),
        shifts=read_shifts(options.folder / "shifts.csv"),
        rules=Rules(**{k: v for fields in options.rules or () for k, v in fields.items()}),
    )
    if options.ilp1:
        plan = ilp1(plan, options.ilp1, options.seconds)
    else:
        plan = exact(plan, time_limit=options.seconds)
    if plan:
        write_roster(plan, options.roster)
        print(json.dumps({**plan.solution, "seconds": time.perf_counter() - started}))


if __name__ == "__main__":
    main()
