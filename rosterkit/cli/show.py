"""`rosterkit show`."""

import click

from rosterkit.cli.command import Job, command


@command(
    "rosterkit exact demand.csv --shifts shifts.csv | rosterkit show",
    "rosterkit show faulty-roster.csv --demand demand.csv -o report.html",
    formats=("table", "csv", "html", "xlsx", "ics"),
    tables=("demand", "team", "leave", "requests", "contracts"),
    queues=("queues", "routing"),
    rewrites=True,
)
@click.option("--agent", metavar="ID", help="Show this agent alone.")
@click.option(
    "--revision",
    type=int,
    default=0,
    metavar="N",
    help="Number a calendar that replaces an earlier one: 1, then 2.",
)
@click.option("--calendar", metavar="NAME", help="Keep this calendar apart from other teams'.")
def show(job: Job, agent: str | None, revision: int, calendar: str | None) -> int:
    """Draw the roster or plan in FILE, with any violations marked."""
    from rosterkit.commands.show import board_of, check_options, draw
    from rosterkit.views.verdict import verdict

    check_options(job.output.format, revision, calendar)
    board, output = board_of(job.inputs.plan("roster"), agent), job.output
    output.write_bytes(draw(board, output.format, revision, calendar, output.width, output.colour))
    if output.format != "table":
        job.console.note(verdict(board.audit))
    if output.format == "ics":
        from rosterkit.views.calendar import advice

        for line in advice(board, revision, calendar):
            job.console.note(line)
    return 0 if board.audit["valid"] else 1
