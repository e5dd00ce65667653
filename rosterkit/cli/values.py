"""The types of option values: durations, shares, dates and file names."""

import calendar
import re
from collections.abc import Callable
from datetime import date
from typing import Any

import click

from rosterkit.formats.options import CODE_MEANINGS, cell_range, header_row, time_zone
from rosterkit.formats.values.units import parse_date, parse_duration, parse_share
from rosterkit.model.errors import InputError


class Parsed(click.ParamType):  # type: ignore[type-arg]  # Generic only in later clicks.
    """Text that a function reads, or refuses with an `InputError`."""

    def __init__(self, name: str, parse: Callable[[str], object]) -> None:
        self.name = name
        self._parse = parse

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        try:
            return self._parse(value) if isinstance(value, str) else value
        except InputError as error:
            self.fail(str(error), param, ctx)


def _month(text: str) -> tuple[date, date]:
    match = re.fullmatch(r"([12][0-9]{3})[-/](0?[1-9]|1[0-2])", text.strip())
    if not match:
        raise InputError(f"{text!r} is not a month: write it as 2027-03")
    year, month = map(int, match.groups())
    return date(year, month, 1), date(year, month, calendar.monthrange(year, month)[1])


def _timezone(text: str) -> str:
    time_zone(text)
    return text


def _range(text: str) -> str:
    cell_range(text)
    return text


def _column(text: str) -> tuple[str, str]:
    column, _, header = (part.strip() for part in text.partition("="))
    if not (column and header):
        raise InputError(f"{text!r} is not NAME=HEADER: write it as calls=Offer")
    return column.lower(), header


def _code(text: str) -> tuple[str, str]:
    code, _, meaning = (part.strip() for part in text.rpartition("="))
    if not code or meaning.lower() not in CODE_MEANINGS:
        raise InputError(f"{text!r} is not CODE=off, CODE=leave or CODE=work")
    return code, meaning.lower()


def _time_limit(text: str) -> float:
    seconds = parse_duration(text)
    if seconds <= 0:
        raise InputError(f"{text!r} leaves no time: give a limit such as 60s or 5m")
    return seconds


DURATION = Parsed("duration", parse_duration)
"""In seconds."""
TIME_LIMIT = Parsed("duration", _time_limit)
SHARE = Parsed("share", parse_share)
DATE = Parsed("date", parse_date)
MONTH = Parsed("month", _month)
TIMEZONE = Parsed("zone", _timezone)
COLUMN = Parsed("column", _column)
RANGE = Parsed("range", _range)
HEADER = Parsed("row", header_row)
CODE = Parsed("code", _code)
FILE = click.Path(readable=False, allow_dash=True)
"""Completed by the shell. Whoever opens it says what is wrong with it."""
