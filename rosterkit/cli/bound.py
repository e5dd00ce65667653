"""`rosterkit bound`."""

import click

from rosterkit.cli.command import Job, command


@command(
    "rosterkit bound demand.csv --shifts shifts.csv",
    "rosterkit bound demand.csv --shifts shifts.csv --by month --format csv",
    queues=("queues",),
)
@click.option("--by", type=click.Choice(["month"]), help="Give agents and FTE for each month.")
def bound(job: Job, by: str | None) -> int:
    """Prove a least headcount for the demand in FILE, and say what sets it."""
    if by is not None:
        return _by_month(job)
    # Here so that --help is quick, and before reading so that the stages of a pipe load together.
    from rosterkit.commands.bound import bound
    from rosterkit.views.results import bound_csv, bound_summary, bound_table

    plan = bound(job.inputs.plan("demand"), note=job.console.note)
    job.output.write(plan, csv=bound_csv, table=bound_table)
    if job.output.format != "table":
        job.console.note(bound_summary(plan))
    return 0


def _by_month(job: Job) -> int:
    from rosterkit.commands.months import bound_by_month
    from rosterkit.views.forecast import months_csv, months_summary, months_table

    plan = bound_by_month(job.inputs.plan("demand"), note=job.console.note)
    job.output.write(plan, csv=months_csv, table=months_table)
    job.console.note(months_summary(plan))
    return 0
