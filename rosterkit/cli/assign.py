"""`rosterkit assign`."""

import time
from datetime import date

import click

from rosterkit.cli.command import Job, command
from rosterkit.cli.options import time_limit_option, workload_option
from rosterkit.cli.solvers import FORMATS, deliver, time_left
from rosterkit.cli.values import DATE, FILE


@command(
    "rosterkit assign demand.csv --shifts shifts.csv --team team.csv -o plan.json",
    "rosterkit assign plan.json --leave leave.csv --keep plan.json --fixed-until 2027-02-07",
    formats=FORMATS,
    tables=("team", "leave", "requests", "contracts"),
    queues=("queues", "routing"),
    leading=("team", "leave", "requests", "contracts", "headcount", "time_limit"),
)
@click.option(
    "--headcount",
    type=click.IntRange(min=1),
    metavar="N",
    help="N alike full-timers, in place of --team.",
)
@click.option("--keep", type=FILE, metavar="ROSTER", help="Change this roster as little as can be.")
@click.option("--fixed-until", type=DATE, help="With --keep, change nothing up to this date.")
@workload_option
@click.option(
    "--objective",
    type=click.Choice(["priorities", "cost"]),
    default="priorities",
    show_default=True,
    help="Put cover first, or minimise the demand's costs and the weights of refused requests.",
)
@time_limit_option
def assign(
    job: Job,
    headcount: int | None,
    keep: str | None,
    fixed_until: date | None,
    workload: str,
    objective: str,
    time_limit: float,
) -> int:
    """Cover the demand in FILE as well as a given team can, within rules, contracts and leave."""
    started = time.process_time()
    from rosterkit.commands.assign import assign
    from rosterkit.commands.revise import revise

    if headcount is not None and job.inputs.names_file("team"):
        raise click.UsageError("give --team or --headcount, not both")
    if fixed_until is not None and keep is None:
        raise click.UsageError("--fixed-until needs --keep, the roster to leave as it is")
    plan = job.inputs.plan("demand", keep if headcount is None else None)
    if headcount is not None and plan.team is not None:
        # The option wins over a team from upstream, whose leave and requests go with it.
        theirs = [name for name in ("leave", "requests") if not job.inputs.names_file(name)]
        plan = revise(plan, team=None, **dict.fromkeys(theirs, ()))
    plan = assign(
        plan,
        headcount=headcount,
        keep=None if keep is None else job.inputs.roster(keep, plan),
        fixed_until=fixed_until,
        workload=workload,
        objective=objective,
        time_limit=time_left(time_limit, started),
        note=job.console.note,
        progress=job.console.progress,
    )
    return deliver(job, plan)
