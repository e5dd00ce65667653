"""What the commands that make a roster have in common."""

import time
from typing import TYPE_CHECKING

from rosterkit.cli.command import Job

if TYPE_CHECKING:
    from rosterkit.model.plan import Plan

FORMATS = ("json", "csv", "table", "html", "xlsx", "ics")


def time_left(time_limit: float, started: float) -> float:
    """Less the work of loading and reading since `started`, but not any wait for a pipe."""
    return max(time_limit - (time.process_time() - started), 0) if time_limit > 0 else time_limit


def deliver(job: Job, plan: "Plan") -> int:
    """Write the roster, sum it up, and give the exit status."""
    from rosterkit.formats.write import plan_json, roster_csv
    from rosterkit.views.results import solution_summary

    output = job.output
    if output.format == "json":
        output.write_bytes(plan_json(plan))
    elif output.format == "csv":
        output.write_bytes(roster_csv(plan))
    else:
        from rosterkit.commands.show import draw
        from rosterkit.views.board import Board

        # The solver has audited it, which under shared routing takes seconds.
        assert plan.audit is not None
        board = Board(plan, plan.audit, plan.solution, None)
        output.write_bytes(draw(board, output.format, 0, None, output.width, output.colour))
    for line in solution_summary(plan):
        job.console.note(line)
    if output.format == "csv" and job.inputs.chooses_mix and plan.contracts:
        job.console.note(
            "A CSV does not say who has which contract. To keep that for check --team and for "
            "--previous, write a plan or a workbook: -o mix.json or -o mix.xlsx."
        )
    if output.format == "ics":
        from rosterkit.views.calendar import advice

        for line in advice(board, 0, None):
            job.console.note(line)
    if plan.solution and plan.solution.get("stopped") == "interrupt":
        return 130
    if plan.solution and "sharing" in plan.solution and not plan.solution["sharing"]["passed"]:
        return 1
    return 0 if plan.audit and plan.audit["valid"] else 1
