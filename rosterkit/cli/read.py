"""`rosterkit read`."""

import click

from rosterkit.cli.command import Job, command
from rosterkit.cli.staff import interval_option
from rosterkit.cli.values import FILE
from rosterkit.formats.options import KINDS


@command(
    "rosterkit read calls.csv --format table",
    "rosterkit read faulty-roster.csv --as roster --range A1:C29 -o clean.csv",
    formats=("csv", "json", "table"),
    rules=False,
)
@click.option("--as", "kind", type=click.Choice(KINDS), help="[default: whichever fits best]")
@click.option("--shifts", type=FILE, metavar="FILE", help="The shifts that a roster's codes name.")
@interval_option
def read(job: Job, kind: str | None, shifts: str | None, interval: int | None) -> int:
    """Write the clean table that the other commands see in FILE, and say what was left out."""
    from dataclasses import replace

    from rosterkit.formats import clean
    from rosterkit.formats.read import read_any, read_shifts

    inputs, output = job.inputs, job.output
    listed = inputs.side_table(shifts, read_shifts) if shifts else None
    kind, contents = inputs.main_table(
        lambda source, options, note: read_any(
            source, replace(options, interval=interval), note, kind, listed
        )
    )
    if inputs.dates.given:
        contents = clean.within(contents, inputs.dates.period)
    table = clean.clean_table(kind, contents)
    output.write_bytes({"csv": table.csv, "json": table.json, "table": table.text}[output.format]())
    job.console.note(f"Read as {kind}: {clean.summary(kind, contents)}.")
    return 0
