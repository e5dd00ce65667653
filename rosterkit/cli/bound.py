"""`rosterkit bound`."""

from rosterkit.cli.command import Job, command


@command(
    "rosterkit bound demand.csv --shifts shifts.csv",
    "rosterkit bound demand.csv --shifts shifts.csv --format csv",
)
def bound(job: Job) -> int:
    """Prove a least headcount for the demand in FILE, and say what sets it."""
    # Here so that --help is quick, and before reading so that the stages of a pipe load together.
    from rosterkit.commands.bound import bound
    from rosterkit.views.results import bound_csv, bound_summary, bound_table

    plan = bound(job.inputs.plan("demand"), note=job.console.note)
    job.output.write(plan, csv=bound_csv, table=bound_table)
    if job.output.format != "table":
        job.console.note(bound_summary(plan))
    return 0
