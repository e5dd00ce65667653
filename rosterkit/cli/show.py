"""`rosterkit show`."""

import click

from rosterkit.cli.command import Job, command


@command(
    "rosterkit exact demand.csv --shifts shifts.csv | rosterkit show",
    "rosterkit show faulty-roster.csv --demand demand.csv -o report.html",
    formats=("table", "csv", "html", "xlsx", "ics"),
    tables=("demand", "team", "leave"),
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
def show(job: Job, agent: str | None, revision: int) -> int:
    """Draw the roster or plan in FILE, with any violations marked."""
    from rosterkit.commands.show import board_of, draw
    from rosterkit.views.verdict import verdict

    board, output = board_of(job.inputs.plan("roster"), agent), job.output
    output.write_bytes(draw(board, output.format, revision, output.width, output.colour))
    if output.format != "table":
        job.console.note(verdict(board.audit))
    if output.format == "ics" and not revision:
        job.console.note(
            "If an earlier calendar of these dates was imported, add --revision 1 (then 2, and so "
            "on), so that shifts that became days off are replaced too."
        )
    return 0 if board.audit["valid"] else 1
