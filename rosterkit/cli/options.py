"""The options that commands share, under the headings that their help shows."""

from collections.abc import Sequence

import click
from click import Option

from rosterkit.cli.values import (
    CODE,
    COLUMN,
    DATE,
    FILE,
    HEADER,
    MONTH,
    RANGE,
    TIME_LIMIT,
    TIMEZONE,
)
from rosterkit.formats.options import DATE_ORDERS

TABLES = {
    "demand": Option(
        ["--demand"], type=FILE, metavar="FILE", help="Agents required: a table or a plan."
    ),
    "team": Option(["--team"], type=FILE, metavar="FILE", help="The people and their contracts."),
    "leave": Option(["--leave"], type=FILE, metavar="FILE", help="Who is away, from when to when."),
    "requests": Option(
        ["--requests"], type=FILE, metavar="FILE", help="Who wants to work or to be off, and when."
    ),
    "contracts": Option(
        ["--contracts"],
        type=FILE,
        metavar="FILE",
        help="Kinds of contract: their costs and limits.",
    ),
}

QUEUES = {
    "queues": Option(
        ["--queues"],
        type=FILE,
        metavar="FILE",
        help="Each queue's own times, target or deadline. Implies --queue each.",
    ),
    "routing": Option(
        ["--routing"],
        type=click.Choice(["dealt", "shared"]),
        help="Agents stay on one queue at a time, or are shared call by call.  [default: dealt]",
    ),
}

RULES = (
    Option(["--shifts"], type=FILE, metavar="FILE", help="The shifts that may be worked."),
    Option(
        ["--rules"], type=FILE, metavar="FILE.toml|cn|eu|tw", help="Rules from a file or a preset."
    ),
    Option(
        ["--relax"],
        multiple=True,
        metavar="S2,S3,S4",
        help="Drop weekends off, whole weekends or one shift a week.",
    ),
    Option(["--weekend"], metavar="DAYS", help="The weekend's days.  [default: sat,sun]"),
    Option(["--week-start"], metavar="DAY", help="[default: the day after the weekend]"),
    Option(["--max-days"], metavar="N", help="Most days worked in a week.  [default: 5]"),
    Option(["--weekends-off"], metavar="K/N", help="K weekends off in every N.  [default: 1/4]"),
    Option(
        ["--closed"],
        multiple=True,
        metavar="DAYS",
        help="Days nobody works, as in sun,holidays,2027-02-06.",
    ),
    Option(["--min-rest"], metavar="HOURS", help="Least rest between two shifts."),
    Option(["--weekly-rest"], metavar="HOURS", help="Least unbroken rest in each week."),
    Option(["--max-consecutive"], metavar="N", help="Most days worked in a row."),
    Option(["--max-hours"], metavar="HOURS", help="Most working hours in a week."),
    Option(
        ["--previous"], type=FILE, metavar="ROSTER", help="Last period's roster, to carry on from."
    ),
)

LIMITS = (
    Option(["--min-days"], metavar="N", help="Fewest days worked in a whole week."),
    Option(["--min-hours"], metavar="HOURS", help="Fewest working hours in a whole week."),
    Option(["--min-total-hours"], metavar="HOURS", help="Fewest working hours in the period."),
    Option(["--max-total-hours"], metavar="HOURS", help="Most working hours in the period."),
    Option(["--max-weekends"], metavar="N", help="Most weekends of the period with any work."),
    Option(
        ["--max-shifts"],
        multiple=True,
        metavar="N=4;L=10",
        help="Most times that each named shift is worked in the period.",
    ),
    Option(["--min-consecutive"], metavar="N", help="Fewest days worked in a row."),
    Option(["--min-days-off"], metavar="N", help="Fewest days off in a row."),
    Option(
        ["--forbid"],
        multiple=True,
        metavar="N,E",
        help="Shifts that never follow each other. OFF and WORK stand for any.",
    ),
    Option(
        ["--rolling/--no-rolling"],
        default=None,
        help="Hold a week's most days and hours over any seven days.",
    ),
    Option(
        ["--same-shift"], metavar="week|period", help="How long S4's shift holds.  [default: week]"
    ),
    Option(["--max-day-hours"], metavar="HOURS", help="Most working hours in one shift."),
    Option(["--max-unbroken"], metavar="HOURS", help="Most work without a break."),
)

PERIOD = (
    Option(["--from", "first"], type=DATE, help="The first date.  [default: the input's]"),
    Option(["--to", "last"], type=DATE, help="The last date.  [default: the input's]"),
    Option(["--weeks"], type=click.IntRange(min=1), metavar="N", help="The length, in weeks."),
    Option(["--month"], type=MONTH, metavar="YYYY-MM", help="One calendar month."),
    Option(
        ["--holidays"],
        type=FILE,
        metavar="CODE|FILE",
        help="Public holidays: a country or region, as in CN or DE-BY, or a table of dates.",
    ),
)

READING = (
    Option(["--encoding"], metavar="NAME", help="The text encoding, such as gbk."),
    Option(["--sheet"], metavar="NAME|all", help="The sheet of a workbook, or all that fit."),
    Option(["--range"], type=RANGE, metavar="A3:AF40", help="The cells of the table."),
    Option(["--header"], type=HEADER, metavar="ROW|none", help="The header's row number."),
    Option(
        ["--column"],
        type=COLUMN,
        multiple=True,
        metavar="NAME=HEADER",
        help="A column by its header or position: calls=Offer, calls=#3.",
    ),
    Option(
        ["--code"],
        type=CODE,
        multiple=True,
        metavar="CODE=off|leave|work",
        help="What a code in a roster means.",
    ),
    Option(["--date-order"], type=click.Choice(DATE_ORDERS), help="How to read 01/02/2027."),
    Option(["--timezone"], type=TIMEZONE, help="The centre's time zone, such as Europe/Paris."),
    Option(
        ["--queue"],
        metavar="NAME|all|each",
        help="The queue to read, 'all' to pool them, or 'each' to keep them apart.",
    ),
)


def output_options(formats: Sequence[str]) -> tuple[Option, ...]:
    default = f"table on a terminal, else {formats[0]}" if "json" in formats else "table"
    return (
        Option(["--format"], type=click.Choice(formats), help=f"[default: {default}]"),
        Option(
            ["-o", "--output"],
            type=FILE,
            metavar="FILE",
            help="Write to FILE, in the format of its extension.",
        ),
        Option(["--excel"], is_flag=True, help="Write CSV that Excel opens as UTF-8."),
        Option(["-q", "--quiet"], is_flag=True, help="Say nothing but errors."),
    )


time_limit_option = click.option(
    "--time-limit",
    type=TIME_LIMIT,
    default="60s",
    show_default=True,
    help="Stop searching after this long, with the best found.",
)

workload_option = click.option(
    "--workload",
    type=click.Choice(["full", "lean"]),
    default="full",
    show_default=True,
    help="Give everyone their full days, or use the fewest paid hours.",
)
