"""`rosterkit compare`."""

from rosterkit.cli.command import Job, command
from rosterkit.cli.options import time_limit_option


@command("rosterkit compare demand.csv --shifts shifts.csv --rules eu", queues=("queues",))
@time_limit_option
def compare(job: Job, time_limit: float) -> int:
    """Find the fewest agents for the demand in FILE under each set of rules."""
    from rosterkit.commands.compare import compare
    from rosterkit.views.results import comparison_csv, comparison_summary, comparison_table

    console = job.console
    plan = job.inputs.plan("demand")
    plan = compare(plan, time_limit=time_limit, note=console.note, progress=console.progress)
    job.output.write(plan, csv=comparison_csv, table=comparison_table)
    if job.output.format != "table":
        console.note(comparison_summary(plan))
    return 0
