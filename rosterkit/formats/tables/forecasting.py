"""The tables that `forecast` reads: a history for each queue, events, totals and holidays."""

import calendar
import re
from collections.abc import Callable
from dataclasses import replace
from datetime import date
from typing import TypeVar

import numpy as np

from rosterkit.formats import read
from rosterkit.formats.containers.opening import open_sheets
from rosterkit.formats.containers.sheet import Sheet
from rosterkit.formats.errors import UndatedError
from rosterkit.formats.layouts import finder, headers
from rosterkit.formats.layouts.records import Kind
from rosterkit.formats.options import ReadOptions
from rosterkit.formats.source import Source, located
from rosterkit.formats.table import Table
from rosterkit.formats.tables import queues
from rosterkit.formats.tables.series import calls_from
from rosterkit.formats.text import quoted
from rosterkit.formats.values.dates import spelled_date
from rosterkit.formats.values.quantities import read_numbers
from rosterkit.formats.values.stamps import looks_like_date, read_date_ranges
from rosterkit.formats.values.units import plain
from rosterkit.model.demand import Calls
from rosterkit.model.errors import InputError
from rosterkit.model.forecast import Event
from rosterkit.model.holidays import Holidays
from rosterkit.model.notes import Note, silent
from rosterkit.model.period import Period

T = TypeVar("T")

EVENTS = Kind(
    "events", headers.EVENTS, (("from",), ("factor", "calls")), (), "from,to,factor", ("events",)
)
TOTALS = Kind(
    "totals",
    headers.TOTALS,
    (("date", "month"), ("calls",)),
    (("date", "month"),),
    "month,calls",
    ("totals",),
)
HOLIDAYS = Kind("holidays", headers.HOLIDAYS, (("date",),), (), "date,name", ("holidays",))

_MOST_CALLS = 1e10
_MOST_FACTOR = 100
_WORKING = re.compile(
    r"y|yes|true|1|是|班|.*(make.?up|work(ing)? ?day|补班|補班|上班).*|work(ing)?"
)
_NOT_WORKING = re.compile(r"non.?work|not |no work|不上班")


def read_history(
    source: Source, options: ReadOptions, note: Note, interval: int | None = None
) -> Calls | dict[str, Calls]:
    """Calls as `staff` reads them, or under `--queue each` those of each queue by its name."""
    if read.is_plan(source):
        calls = read.read_calls(source, options, note)
        return dict(calls.queues) or calls
    # Here --from is the first date to forecast, which says nothing of the history's dates.
    options = replace(options, interval=interval or options.interval, first=None)
    try:
        return read.read_table(source, finder.CALLS, _history_from, options, note)
    except UndatedError as error:
        raise InputError(
            f"{error}. Give that to rosterkit read, and forecast from its table"
        ) from None


def _history_from(table: Table, options: ReadOptions, note: Note) -> Calls | dict[str, Calls]:
    if not queues.wants_each(options.queue):
        return calls_from(table, options, note, gaps=False)
    parts = queues.split_queues(table, options.queue, note)
    # The whole table shows best how long a row is, and gives its warnings once.
    pooled = calls_from(table, replace(options, queue="all"), note, gaps=False)
    table.remarks[:] = [
        remark for remark in table.remarks if not remark.startswith(("pooled", "kept"))
    ]
    alone = replace(options, queue="all", interval=pooled.interval)
    each = {}
    for name, part in parts.items():
        with located(f"queue {quoted(name)}"):
            each[name] = calls_from(part, alone, silent, gaps=False)
    return each or pooled


def read_events(source: Source, options: ReadOptions, note: Note) -> tuple[Event, ...]:
    return _read_beside(source, EVENTS, _events_from, options, note)


def read_totals(source: Source, options: ReadOptions, note: Note) -> tuple[Event, ...]:
    return _read_beside(source, TOTALS, _totals_from, options, note)


def read_holidays(source: Source, options: ReadOptions, note: Note) -> Holidays:
    if not read.is_plan(source):
        return _read_beside(source, HOLIDAYS, _holidays_from, options, note)
    if (holidays := read.read_plan(source).holidays) is None:
        raise InputError(f"{source.name}: it is a plan with no holidays: give a table of dates")
    return holidays


def _read_beside(
    source: Source,
    kind: Kind,
    build: Callable[[Table, ReadOptions], T],
    options: ReadOptions,
    note: Note,
) -> T:
    """The options that say where a table lies in its file are meant for the command's main one."""
    with located(source.name):
        sheets = open_sheets(source, options.encoding, note)
        if kind is HOLIDAYS:
            sheets = list(map(_headed, sheets))
    labels = {plain(cell) for sheet in sheets for _, cells in sheet.head for cell in cells}
    own = ReadOptions(
        columns={role: name for role, name in options.columns.items() if plain(name) in labels},
        date_order=options.date_order,
        queue=options.queue,
        first=options.first,
    )
    return read.read_table(source, kind, lambda table, *_: build(table, own), own, note, sheets)


def _headed(sheet: Sheet) -> Sheet:
    """A list of holidays is often just their dates, and perhaps their names."""
    if not sheet.head or not looks_like_date(sheet.head[0][1][0]):
        return sheet
    return replace(
        sheet, load=lambda: [["date", "name"], *sheet.rows], first_row=sheet.first_row - 1
    )


def _periods(table: Table, role: str, options: ReadOptions) -> list[Period]:
    """From the date in this column to the one under `to`, or for that date alone."""
    columns = [table[name] for name in (role, "to") if name in table]
    periods = []
    for row, ends in enumerate(zip(*read_date_ranges(table, columns, options), strict=True)):
        with located(table.place(row)):
            periods.append(Period(*map(date.fromordinal, ends)))
    return periods


def _factor(text: str) -> float | None:
    """`1.3`, `130%` and `+30%` are the same."""
    if not text:
        return None
    match = re.fullmatch(
        r"([-+−]?) ?[x×]?((?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?) ?(%?)[x×]?", plain(text)
    )
    if not match or (match[1] and not match[3]):
        raise InputError(f"{quoted(text)} is not a factor: write a rise of 30% as 1.3 or +30%")
    size = float(match[2].replace(",", ".")) / (100 if match[3] else 1)
    factor = {"": size, "+": 1 + size}.get(match[1], 1 - size)
    if not 0 <= factor <= _MOST_FACTOR:
        raise InputError(f"{quoted(text)} is not from 0 to {_MOST_FACTOR} times: write it as 1.3")
    return factor


def _events_from(table: Table, options: ReadOptions) -> tuple[Event, ...]:
    if not len(table):
        return ()
    periods = _periods(table, "from", options)
    factors = table["factor"].cells(_factor) if "factor" in table else [None] * len(table)
    calls = np.full(len(table), np.nan)
    if "calls" in table:
        calls = read_numbers(table, table["calls"], _MOST_CALLS)
    names = table["queue"].cells(str) if "queue" in table else [""] * len(table)
    apart, chosen = queues.wants_each(options.queue), plain(str(options.queue))
    events = []
    for row, (period, factor, name) in enumerate(zip(periods, factors, names, strict=True)):
        with located(table.place(row)):
            if name and not apart and plain(name) != chosen:
                if options.queue is None or queues.wants_all(options.queue) or "," in chosen:
                    raise InputError(
                        f"it is about the queue {quoted(name)} alone: give --queue each, or "
                        "--queue with one name"
                    )
                continue
            total = None if np.isnan(calls[row]) else float(calls[row])
            events.append(Event(period.first, period.last, factor, total, (apart and name) or None))
    return tuple(events)


def _spelled_month(text: str) -> date | None:
    """The first day of `2027-03`, `03/2027`, `March 2027`, `Mar-27` or `2027年3月`."""
    text = plain(text)
    if match := re.fullmatch(r"(\d{4})[-/.年 ]?(\d\d?)月?", text):
        text = f"{match[1]}-{match[2]}-1"
    elif match := re.fullmatch(r"(\d\d?)[-/.](\d{4})", text):
        text = f"{match[2]}-{match[1]}-1"
    elif re.fullmatch(r"[a-z]+\W*(\d\d){1,2}", text):
        text = f"1 {text}"
    else:
        return None
    spelled = spelled_date(text)
    if spelled is None or spelled.year is None or not 1 <= spelled.month <= 12:
        return None
    return date(spelled.year, spelled.month, 1) if 1900 <= spelled.year <= 2200 else None


def _whole_month(day: date) -> Period:
    return Period(day.replace(day=1), day.replace(day=calendar.monthrange(day.year, day.month)[1]))


def _total_periods(table: Table, options: ReadOptions) -> list[Period]:
    role = "date" if "date" in table else "month"
    column, order = table[role], options.date_order
    months = column.cells(_spelled_month)
    if all(months):
        return [_whole_month(month) for month in months if month]
    if role == "month":
        # A spreadsheet turns 2027-03 into the first of March.
        dated = column.test(lambda text: looks_like_date(text) and not _spelled_month(text))
        wrong = ~dated & (dated.any() | ~column.test(_spelled_month))
        column.refuse(wrong, "is not a month and its year: write every month as 2027-03")
        order = order or ("dmy" if all(re.match(r"0?1\D", t) for t in column.texts) else "mdy")
    days = _periods(table, role, replace(options, date_order=order))
    if role == "date":
        if len(set(days)) == 1 or any(day.first.day != 1 for day in days):
            return days
        table.remarks.append("each first of a month as that month's total")
    return [_whole_month(day.first) for day in days]


def _totals_from(table: Table, options: ReadOptions) -> tuple[Event, ...]:
    apart = queues.wants_each(options.queue)
    if not apart:
        queues.choose_queues(table, options.queue, silent)
    names = table["queue"].filled_down().cells(str) if "queue" in table else [""] * len(table)
    calls = read_numbers(table, table["calls"], _MOST_CALLS)
    table["calls"].refuse(np.isnan(calls), "is not a number of calls: write 0 for none")
    rows: dict[tuple[Period, str], int] = {}
    totals: dict[tuple[Period, str | None], float] = {}
    for row, (period, name) in enumerate(zip(_total_periods(table, options), names, strict=True)):
        if (earlier := rows.setdefault((period, name), row)) != row:
            raise InputError(
                f"{table.place(row)}: {period.first} also has a total in row "
                f"{table.any_column.row(earlier)}: give each date or month once"
            )
        key = period, name if apart and name else None
        totals[key] = totals.get(key, 0) + float(calls[row])
    return tuple(
        Event(period.first, period.last, calls=total, queue=queue)
        for (period, queue), total in totals.items()
    )


def _holidays_from(table: Table, options: ReadOptions) -> Holidays:
    labels = table["name"].cells(str) if "name" in table else [""] * len(table)
    marks = table["working"].cells(plain) if "working" in table else list(map(plain, labels))
    names, working = {}, set()
    for period, label, mark in zip(_periods(table, "date", options), labels, marks, strict=True):
        if _WORKING.fullmatch(mark) and not _NOT_WORKING.search(mark):
            working.update(period.dates)
        else:
            names.update(dict.fromkeys(period.dates, label or "Holiday"))
    return Holidays(names, frozenset(working))
