"""`rosterkit heuristic`."""

from rosterkit.cli.command import Job, command
from rosterkit.cli.solvers import FORMATS, deliver


@command(
    "rosterkit heuristic demand.csv --shifts shifts.csv -o roster.csv",
    formats=FORMATS,
    queues=("queues",),
)
def heuristic(job: Job) -> int:
    """Roster the demand in FILE with algorithm H, and say how far that is from the bound."""
    from rosterkit.commands.heuristic import heuristic

    return deliver(job, heuristic(job.inputs.plan("demand"), note=job.console.note))
