"""When each row of a table of calls or demand starts, on the centre's wall clock."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import UTC, timedelta, tzinfo
from functools import partial

import numpy as np

from rosterkit.formats.errors import UndatedError
from rosterkit.formats.layouts.headers import header_unit, is_header_word
from rosterkit.formats.options import ReadOptions, time_zone
from rosterkit.formats.table import Column, Table
from rosterkit.formats.text import quoted, some
from rosterkit.formats.values import dates
from rosterkit.formats.values.calendar_words import is_weekday
from rosterkit.formats.values.quantities import is_bare, read_numbers, read_seconds
from rosterkit.formats.values.stamps import (
    ABSENT,
    Stamps,
    looks_like_time,
    read_stamps,
    validate_span,
    weekday_dates,
)
from rosterkit.formats.values.times import has_half
from rosterkit.model.arrays import Bools, Ints
from rosterkit.model.clock import DAY, datetime_of, moment_of
from rosterkit.model.errors import InputError
from rosterkit.model.notes import Note

_DAY_SECONDS = DAY * 60


@dataclass(frozen=True, eq=False)
class RowTimes:
    column: Column
    """The one to name in messages."""
    seconds: Ints
    """Moments, but in seconds."""
    offsets: Ints | None
    """From UTC, where the stamps tell the two passes of a repeated hour apart."""
    lengths: Ints | None
    """In minutes, where the table states them."""
    zone: tzinfo | None
    are_ends: bool = False
    durations: Ints | None = None
    """Seconds from start to end, of the rows that have both."""

    @property
    def moments(self) -> Ints:
        return (self.seconds + 30) // 60


def read_row_times(table: Table, options: ReadOptions, note: Note) -> RowTimes:
    columns = _time_columns(table)
    stamps = dict(zip(columns, read_stamps(table, list(columns.values()), options), strict=True))
    role = _clock_role(table, stamps, options)
    column, clock = columns[role], stamps[role]
    table.used[role] = column.header
    # A spreadsheet or a database may drop a time of 00:00 from a stamp.
    column.refuse(
        (clock.seconds == ABSENT) & (clock.days == ABSENT), "gives no time: fill it in, as 08:00"
    )
    column.refuse(clock.seconds > _DAY_SECONDS, "is after 24:00: write it as the next day's time")
    _refuse_unclear_clock(table, role, clock)
    days = _days(table, role, columns, stamps, options)
    validate_span(columns.get("date", column), days)
    seconds = np.maximum(clock.seconds, 0)
    if "minute" in table and all(map(str.isdecimal, column.texts)):
        seconds += np.nan_to_num(read_numbers(table, table["minute"], 59)).astype(np.int64) * 60
    ends = clock.until
    if role != "end" and "end" in stamps and (stamps["end"].seconds != ABSENT).any():
        ends = stamps["end"].seconds
    lengths = _lengths(table, seconds, ends, "interval" in table and "interval" not in columns)
    zone = time_zone(options.timezone) if options.timezone else None
    times = RowTimes(column, days * _DAY_SECONDS + seconds, None, lengths, zone, role == "end")
    if (ends != ABSENT).any():
        times = replace(times, durations=((ends - seconds) % _DAY_SECONDS)[ends != ABSENT])
    offsets = clock.offsets
    if header_unit(column.header) in ("utc", "gmt"):
        offsets = np.where(offsets == ABSENT, 0, offsets)
    return times if (offsets == ABSENT).all() else _local(table, times, offsets, note)


def _refuse_unclear_clock(table: Table, role: str, clock: Stamps) -> None:
    column, seconds = table.columns[role], clock.seconds
    if (
        "1" in column.texts
        and "0" not in column.texts
        and (role == "interval" or "24" in column.texts)
    ):
        column.refuse(column.test("1".__eq__), "may be a number or a time: write times as 01:00")
    hours, before = seconds // 3600, np.roll(seconds // 3600, 1)
    before[0] = hours[0]
    if (
        hours.max() == 12
        and hours.min() > 0
        and not any(map(has_half, map(str.lower, column.texts)))
    ):
        column.refuse(
            (before == 12) & (hours == 1) & (hours[0] > 1) & (clock.days == np.roll(clock.days, 1)),
            "follows 12:00, so may be afternoon: add AM and PM, or write it as 13:00",
        )
    if "date" in table and "queue" not in table and (clock.days == ABSENT).all():
        column.refuse(
            (before == 23) & (hours == 0) & ~table.columns["date"].test(bool),
            "follows 23:00, so may be on the next day: give its date",
        )


def _time_columns(table: Table) -> dict[str, Column]:
    """The columns that hold dates or times, as against lengths, weekdays or a label."""
    columns: dict[str, Column] = {}
    for role in ("start", "time", "interval", "date", "end"):
        column = table.columns.get(role)
        if column is None or not any(column.texts):
            continue
        if role == "interval":
            has_clock = "start" in columns or "time" in columns
            varies = len(column.texts) > 2 and not all(map(str.isdecimal, column.texts))
            if has_clock and not (varies and all(map(looks_like_time, column.texts))):
                continue
            if len(column.texts) == 1 and len(table) > 1 and not looks_like_time(column.texts[0]):
                continue
        if role == "date" and columns and _says_nothing(column):
            continue
        columns[role] = column.filled_down() if role == "date" else column
    if not columns:
        raise InputError(
            "no row has a date or a time: name their column with --column start=HEADER"
        )
    return columns


def _says_nothing(column: Column) -> bool:
    """A `Day` column of weekdays or day numbers."""
    return all(len(text) < 3 or is_weekday(text) for text in column.texts)


def _clock_role(table: Table, stamps: dict[str, Stamps], options: ReadOptions) -> str:
    timed = [role for role, found in stamps.items() if (found.seconds != ABSENT).any()]
    # A date column may carry a time of 00:00 that means nothing.
    if "date" in timed and len(timed) > 1 and not (stamps["date"].seconds > 0).any():
        timed.remove("date")
    if timed:
        return timed[0]
    role = next(iter(stamps))
    if options.interval != DAY:
        remedy = "export the figures by interval, not by day"
        for at, (label, cell) in enumerate(zip(table.header, table.cells_of(0), strict=False)):
            if ":" in cell and looks_like_time(cell) and not is_header_word(label):
                remedy = f"if {quoted(label)} has them, give --column time=#{at + 1}; else {remedy}"
                break
        table.columns[role].fail(0, f"there are dates but no times of day: {remedy}")
    return role


def _days(
    table: Table,
    role: str,
    columns: dict[str, Column],
    stamps: dict[str, Stamps],
    options: ReadOptions,
) -> Ints:
    days = stamps[role].days
    dated = role
    for other in ("date", "start"):
        if other in stamps and (days == ABSENT).any() and (stamps[other].days != ABSENT).any():
            days, dated = np.where(days == ABSENT, stamps[other].days, days), other
            table.used[other] = columns[other].header
    if (days != ABSENT).any():
        columns[dated].refuse(days == ABSENT, "gives no date: write it as 2027-02-01")
        return days
    if "date" in table:
        week = (
            weekday_dates(table, table["date"].filled_down(), options.first)
            if len(table["date"].texts) > 1
            else None
        )
        if week is not None:
            return week
    titled = dates.title_dates(table.titles) or dates.title_dates([[table.sheet.name]])
    if not titled and options.first:
        hours = stamps[role].seconds // 3600
        runs_on = ((hours[:-1] == 23) & (hours[1:] == 0)).sum() == 1
        late = ", even those after midnight (a column of dates would say otherwise)" * int(runs_on)
        table.remarks.append(f"every row on {options.first}{late}")
        return np.full(len(table), options.first.toordinal())
    if len(titled) != 1:
        several = f", and the title names {some(titled)}" if titled else ""
        columns[role].fail(
            0,
            f"there are times but no dates{several}: name their column with --column "
            f"date=HEADER or, for one day's rows, give its date with --from",
            UndatedError,
        )
    at = next((index for index, cells in table.sheet.head if dates.title_dates([cells])), 0)
    title = Column.of(table.sheet, "date", titled, np.array([at]))
    table.remarks.append(f"the date {titled[0]} from the title")
    return np.full(len(table), read_stamps(table, [title], options)[0].days[0])


def _lengths(table: Table, starts: Ints, ends: Ints, has_length: bool) -> Ints | None:
    if (ends != ABSENT).all():
        minutes = ((ends - starts - 1) % _DAY_SECONDS + 31) // 60
        # 08:00-08:29 is half an hour.
        whole: Ints = minutes + (minutes % 5 == 4)
        return whole
    if not has_length or len(table.columns["interval"].texts) > 2:
        return None
    column = table.columns["interval"]
    if not all(text[:1].isdigit() or text.startswith("PT") for text in column.texts):
        return None
    seconds = read_seconds(table, column, bare_unit=60)
    if is_bare(column):
        seconds = np.where(seconds >= 300 * 60, seconds / 60, seconds)
    # Small bare numbers count the rows, and are no length.
    lengths: Ints = np.rint(seconds / 60).astype(np.int64)
    return lengths if lengths.min() >= 5 else None


def _local(table: Table, times: RowTimes, offsets: Ints, note: Note) -> RowTimes:
    times.column.refuse(offsets == ABSENT, "has no offset from UTC, though other rows do: add it")
    if times.zone is not None:
        local = zone_offsets(times.seconds // 60 - offsets, times.zone)
        table.remarks.append(f"times converted to {times.zone}")
        return replace(times, seconds=times.seconds + (local - offsets) * 60, offsets=local)
    changes = np.count_nonzero(np.diff(offsets[(times.seconds - offsets * 60).argsort()]))
    if np.ptp(offsets) > 60 or changes > 1 + np.ptp(times.seconds) // (90 * _DAY_SECONDS):
        times.column.refuse(
            offsets != offsets[0],
            "has another offset from UTC than the first row: name the centre's with --timezone",
        )
    if not offsets.any():
        note(
            f"{table.sheet.place}: its times are UTC, and are kept so. "
            "Give --timezone to convert them to the centre's clock."
        )
    return replace(times, offsets=offsets)


def _by_day(moments: Ints, value_at: Callable[[int], int]) -> Ints:
    """A function of time that seldom changes, asked row by row only on the days when it does."""
    days, which = np.unique(moments // DAY * DAY, return_inverse=True)
    around = np.array([[value_at(day - DAY), value_at(day + 2 * DAY)] for day in days.tolist()])
    values: Ints = around[which, 0]
    for row in np.flatnonzero(values != around[which, 1]).tolist():
        values[row] = value_at(int(moments[row]))
    return values


def zone_offsets(utc: Ints, zone: tzinfo) -> Ints:
    """Minutes ahead of UTC at each of these moments."""

    def offset(moment: int) -> int:
        return moment_of(datetime_of(moment).replace(tzinfo=UTC).astimezone(zone)) - moment

    return _by_day(utc, offset)


def clock_changes(moments: Ints, zone: tzinfo | None) -> tuple[Bools, Bools]:
    """Which wall-clock moments happen twice, and which never."""

    def offset(moment: int, fold: int) -> int:
        ahead = datetime_of(moment).replace(tzinfo=zone, fold=fold).utcoffset()
        return (ahead or timedelta()) // timedelta(minutes=1)

    if zone is None or not len(moments):
        return np.zeros(len(moments), dtype=bool), np.zeros(len(moments), dtype=bool)
    before, after = (_by_day(moments, partial(offset, fold=fold)) for fold in (0, 1))
    return before > after, before < after
