"""`rosterkit forecast`."""

import re
import sys
from dataclasses import replace
from datetime import timedelta
from functools import partial
from typing import TYPE_CHECKING

import click

from rosterkit.cli.command import Job, command
from rosterkit.cli.staff import interval_option
from rosterkit.cli.values import FILE, Parsed
from rosterkit.formats.values.units import parse_date
from rosterkit.model.clock import DAY
from rosterkit.model.errors import InputError
from rosterkit.model.period import Period

if TYPE_CHECKING:
    from rosterkit.model.plan import Plan

_DATE = r"\d{4}[-/.]\d\d?[-/.]\d\d?"


def _spells(text: str) -> list[Period]:
    spells = []
    for part in re.split("[,;]", text):
        match = re.fullmatch(rf"\s*({_DATE})(?:\s*(?:\.\.\.?|to|[-/:~–])\s*({_DATE}))?\s*", part)
        if not match:
            raise InputError(
                f"{part!r} is not a date or a range: write 2027-01-04,2027-01-11..2027-01-15"
            )
        spells.append(Period(parse_date(match[1]), parse_date(match[2] or match[1])))
    return spells


def _hours(text: str) -> tuple[int, int]:
    clock = r"([01]?\d|2[0-3]|24(?!:[1-5]|:0[1-9]))(?::([0-5]\d))?"
    if not (match := re.fullmatch(rf"\s*{clock}\s*[-–]\s*{clock}\s*", text)):
        raise InputError(f"{text!r} is not opening hours: write them as 08:00-20:00")
    opens, closes = (int(match[n]) * 60 + int(match[n + 1] or 0) for n in (1, 3))
    if closes < opens and len(match[3]) == 1:
        raise InputError(f"{text!r} may or may not pass midnight: write it as 09:00-17:00")
    return opens % DAY, closes


@command(
    "rosterkit forecast history.csv --holidays US | rosterkit staff --patience 207s",
    "rosterkit forecast history.csv --holidays US --backtest",
    "rosterkit forecast --totals totals.csv --open 08:00-20:00 -o calls.csv",
    formats=("json", "csv", "table", "html"),
    rules=False,
    needs_file=False,
)
@click.option(
    "--exclude",
    type=Parsed("dates", _spells),
    multiple=True,
    help="History to ignore, as in 2027-01-04,2027-01-11..2027-01-15.",
)
@click.option("--events", type=FILE, metavar="FILE", help="Known changes to come.")
@click.option("--totals", type=FILE, metavar="FILE", help="Daily or monthly calls to spread.")
@click.option(
    "--open",
    type=Parsed("hours", _hours),
    help="With --totals and no history: the opening hours, as in 08:00-20:00.",
)
@click.option("--closed", multiple=True, metavar="DAYS", help="Days with no calls, as in sun.")
@click.option("--backtest", is_flag=True, help="Show the errors on the history instead.")
@interval_option
def forecast(
    job: Job,
    exclude: tuple[list[Period], ...],
    events: str | None,
    totals: str | None,
    open: tuple[int, int] | None,
    closed: tuple[str, ...],
    backtest: bool,
    interval: int | None,
) -> int:
    """Forecast the calls of each interval, from the history of calls in FILE."""
    inputs = job.inputs
    at_terminal = sys.stdin is not None and sys.stdin.isatty()
    has_history = inputs.has_file or not (at_terminal or open)
    if not (has_history or totals or open):
        raise click.exceptions.NoArgsIsHelpError(click.get_current_context())

    from rosterkit.commands.forecast import USUAL_WEEKS, check_options, forecast, usual_period
    from rosterkit.formats.rules_file import RULE_PARSERS
    from rosterkit.formats.source import located
    from rosterkit.formats.tables.forecasting import read_events, read_history, read_totals
    from rosterkit.model.rules import Rules

    check_options(has_history, bool(events), bool(totals), bool(open), backtest)
    with located("--closed"):
        rules = Rules(**RULE_PARSERS["closed"](",".join(closed)))
    history = None
    if has_history:
        try:
            history = inputs.main_table(partial(read_history, interval=interval))
        except InputError as error:
            if inputs.has_file or not totals:
                raise
            raise InputError(f"{error} (with no history, --totals needs --open HOURS)") from None
    else:
        inputs.expect_no_file()
    changes = (events and inputs.side_table(events, read_events)) or ()
    sums = (totals and inputs.side_table(totals, read_totals)) or ()
    check_options(has_history, bool(changes), bool(sums), bool(open), backtest)

    dates, period = inputs.dates, None
    if dates.first or dates.last or dates.month:
        usual = usual_period(history, sums)
        if dates.first and not sums:
            usual = Period(dates.first, dates.first + timedelta(7 * USUAL_WEEKS - 1))
        elif backtest and dates.last and not dates.weeks:
            usual = Period(dates.last - timedelta(7 * USUAL_WEEKS - 1), dates.last)
        period = dates.period(usual)
    plan = forecast(
        history,
        period=period,
        weeks=dates.weeks,
        holidays=inputs.holidays,
        exclude=[spell for spells in exclude for spell in spells],
        events=changes,
        totals=sums,
        open=open,
        interval=interval,
        rules=rules,
        backtest=backtest,
        note=job.console.note,
    )
    _write(job, replace(plan, timezone=inputs.timezone))
    return 0


def _write(job: Job, plan: "Plan") -> None:
    from rosterkit.views import forecast as views

    if job.output.format == "html":
        from rosterkit.views.forecast_page import forecast_page

        job.output.write_bytes(forecast_page(plan).encode())
    elif plan.backtest:
        job.output.write(plan, csv=views.backtest_csv, table=views.backtest_table)
    else:
        job.output.write(plan, csv=views.forecast_csv, table=views.forecast_table)
    for line in views.backtest_summary(plan) if plan.backtest else views.forecast_summary(plan):
        job.console.note(line)
