"""`rosterkit exact`."""

import time

import click

from rosterkit.cli.command import Job, command
from rosterkit.cli.options import time_limit_option, workload_option
from rosterkit.cli.solvers import FORMATS, deliver, time_left
from rosterkit.cli.values import FILE
from rosterkit.formats.paths import require_writable


@command(
    "rosterkit exact demand.csv --shifts shifts.csv -o roster.csv",
    "rosterkit exact demand.csv --min-rest 11h --max-consecutive 6 -o roster.xlsx",
    formats=FORMATS,
    tables=("contracts",),
    queues=("queues", "routing"),
    leading=("time_limit", "contracts"),
)
@time_limit_option
@workload_option
@click.option(
    "--model",
    type=click.Choice(["count", "ilp1"]),
    default="count",
    show_default=True,
    help="ilp1 is the slow per-agent model, for a cross-check.",
)
@click.option(
    "--solver",
    metavar="NAME",
    help="A solver that PuLP finds, in place of the faster built-in search.",
)
@click.option("--write-model", type=FILE, metavar="FILE", help="Also save the model: .lp or .mps.")
def exact(
    job: Job,
    time_limit: float,
    workload: str,
    model: str,
    solver: str | None,
    write_model: str | None,
) -> int:
    """Roster the demand in FILE with the fewest agents, and prove that no fewer will do."""
    started = time.process_time()
    from rosterkit.commands.exact import exact

    if write_model is not None:
        require_writable(write_model)
    plan = exact(
        job.inputs.plan("demand"),
        time_limit=time_left(time_limit, started),
        workload=workload,
        model=model,
        solver=solver,
        write_model=write_model,
        note=job.console.note,
        progress=job.console.progress,
    )
    return deliver(job, plan)
