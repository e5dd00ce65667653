"""Columns of dates, times, or both."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache, lru_cache, partial

import numpy as np

from rosterkit.formats.errors import UndatedError
from rosterkit.formats.options import ReadOptions
from rosterkit.formats.table import Column, Table
from rosterkit.formats.text import quoted
from rosterkit.formats.values import dates, times
from rosterkit.formats.values.calendar_words import is_weekday, weekdays_of
from rosterkit.formats.values.quantities import NO_DATA
from rosterkit.model.arrays import Ints
from rosterkit.model.clock import DAY, midnight
from rosterkit.model.errors import InputError
from rosterkit.model.limits import MAX_SPAN_DAYS

ABSENT = -(10**9)

_EPOCH = midnight(date(1970, 1, 1))
_ISO_LINES = re.compile(r"(?:(?:19|2[01])\d\d-\d\d-\d\d[ T]\d\d:\d\d(?::00)?\n)*+", re.ASCII)
_TIME_STARTS = re.compile(
    r"(?<![\d:])(?:(?:[上下中]午|[早晚]上|凌晨) ?)?\d\d?"
    r"(?::\d\d|h\d\d|[点點时時]| ?[ap]\.?m\b|\.\d\d ?[ap]\.?m\b)"
    r"|(?<=\d[ t])\d\d?\.\d\d$|(?<=^\d{8})[ t]?\d{4}(?:\d\d)?z?$"
)
_WHOLE_DATE = r"\d{1,4}[-/.]\d\d?[-/.]\d{2,4}"
_ZONE = re.compile(r" ?(?:(z|utc|gmt)|(?:utc|gmt)? ?([-+])(\d\d?):?(\d\d)?)(?:\[[\w/+-]+\])?$")


@dataclass(frozen=True, eq=False)
class Stamps:
    """What each cell gives, or ABSENT."""

    days: Ints
    """Ordinals."""
    seconds: Ints
    until: Ints
    """The end of a range, in seconds from midnight."""
    offsets: Ints
    """Minutes ahead of UTC."""


def moment_texts(moments: Ints) -> list[str]:
    stamps = np.datetime_as_string((moments.astype(np.int64) - _EPOCH).astype("datetime64[m]"))
    return [stamp.replace("T", " ") for stamp in stamps.tolist()]


def date_texts(moments: Ints) -> list[str]:
    return [text[:10] for text in moment_texts(moments)]


def iso_moments(texts: Sequence[str]) -> Ints | None:
    """The moments, if every text is like `2027-02-01 08:00`."""
    lines = "\n".join([*texts, ""])
    if lines.count("\n") != len(texts) or not _ISO_LINES.fullmatch(lines):
        return None
    try:
        return np.array(texts, dtype="datetime64[m]").astype(np.int64) + _EPOCH
    except ValueError:
        return None


def _split(text: str) -> tuple[str, str]:
    """The text of the date and the text of the time."""
    text = times.tidy(text[: times.LONGEST_TIMES])
    if text in NO_DATA:
        return "", ""
    if match := re.fullmatch(r"([2-7]\d{4})[.,](\d+)", text):
        return match[1], _clock(round(float(f"0.{match[2]}") * 86400))
    if re.fullmatch(r"1\d{9}(\d{3})?", text):
        days, seconds = divmod(int(text[:10]), 86400)
        return str(date(1970, 1, 1) + timedelta(days)), f"{_clock(seconds)}z"
    if match := _TIME_STARTS.search(text):
        day, time = text[: match.start()].rstrip(" _,@-"), text[match.start() :].lstrip(" t")
        day = day[:-1] if day[-2:-1].isdigit() and day[-1] == "t" else day
        if day and not time[:1].isalpha() and ":" not in time:
            time = re.sub(r"^(\d\d)(\d\d)(\d\d)", r"\1:\2:\3", time)
        if not day and (after := re.search(rf",? ({_WHOLE_DATE})$", time)):
            return after[1], time[: after.start()]
        if not times.RANGE.fullmatch(text) or re.match(_WHOLE_DATE, text):
            # Spreadsheets put a time without a date on their day zero.
            return "" if day in ("1899-12-30", "1899-12-31", "1900-01-01") else day, time
    spelled = dates.spelled_date(text)
    is_date = spelled and (
        spelled.year
        or spelled.certain
        or spelled.weekdays
        or spelled.mark == "/"
        or text[-1] == "."
    )
    return (text, "") if is_date else ("", text)


def _clock(seconds: int) -> str:
    return f"{seconds // 3600}:{seconds // 60 % 60:02d}:{seconds % 60:02d}"


@lru_cache(4096)
def looks_like_date(text: str) -> bool:
    day, time = _split(text)
    return dates.spelled_date(day) is not None and not time.strip("0:")


def looks_like_stamp(text: str) -> bool:
    """A date, with or without a time."""
    return dates.spelled_date(_split(text)[0]) is not None


@lru_cache(4096)
def looks_like_time(text: str) -> bool:
    day, time = _split(text)
    return (
        not day and bool(re.search(r"\d[:点點时時h]|\d ?[ap]m", time)) and not dates.is_prose(time)
    )


def _time(text: str, style: str, zoned: bool) -> tuple[int, int, int] | None:
    """Seconds, the end of a range, and the offset."""
    if not text:
        return ABSENT, ABSENT, ABSENT
    offset = ABSENT
    text = re.sub(rf" ?(?:/|-|to) ?{_WHOLE_DATE}[ t]", " to ", text)
    if (zone := _ZONE.search(text)) and (zoned or zone[2] != "-" or "t" in zone[0]):
        minutes = int(zone[3] or 0) * 60 + int(zone[4] or 0)
        if minutes > 14 * 60:
            return None
        offset = -minutes if zone[2] == "-" else minutes
        text = text[: zone.start()].replace("z to", " to")
    if match := times.RANGE.fullmatch(text):
        ends = times.range_seconds(match[1], match[2])
        return ends and (*ends, offset)
    seconds = times.clock_seconds(text, style)
    return None if seconds is None else (seconds, ABSENT, offset)


def _is_zoned(parts: list[tuple[str, str]]) -> bool:
    """Whether `08:00-05:00` is a time and its offset, as opposed to a range."""
    clocks = {time for day, time in parts if day and "-" in time}
    tails = [_ZONE.search(time) for time in clocks]
    if not clocks or not all(tails) or len({tail[0] for tail in tails if tail}) > 2:
        return False
    ranges = [_time(time, "hours", False) for time in clocks]
    lengths = {ends[1] - ends[0] if ends else 0 for ends in ranges}
    has_seconds = all(time.count(":") == 3 for time in clocks)
    return has_seconds or len(lengths) > 1 or not 0 < min(lengths) <= 12 * 3600


def read_stamps(table: Table, columns: Sequence[Column], options: ReadOptions) -> list[Stamps]:
    """Columns that share a way of writing dates, so that any of them may show their order."""
    quick = [iso_moments(column.texts) for column in columns]
    parts = [
        [] if moments is not None else list(map(_split, column.texts))
        for column, moments in zip(columns, quick, strict=True)
    ]
    spelled = {day: s for each in parts for day, _ in each if (s := dates.spelled_date(day))}
    order = _settle_order(table, columns, parts, spelled, options.date_order)
    if yearless := {day: found for day, found in spelled.items() if found.year is None}:
        spelled |= _supply_years(table, yearless, order, options.first)
    style = times.number_style({time for each in parts for _, time in each})
    found = []
    for column, moments, split in zip(columns, quick, parts, strict=True):
        if moments is not None:
            absent = np.full(len(moments), ABSENT)
            values = np.array([moments // DAY, moments % DAY * 60, absent, absent])
        else:
            values = _parsed(column, split, spelled, order, style)
        found.append(Stamps(*values[:, column.codes]))
    return found


def read_date_ranges(
    table: Table, columns: Sequence[Column], options: ReadOptions
) -> tuple[Ints, Ints]:
    """Ordinals from a column of first dates and any of last ones, where a blank is the first."""
    stamps = read_stamps(table, columns, options)
    first, last = stamps[0].days, stamps[-1].days
    columns[0].refuse(first == ABSENT, "is not a date: write it as 2027-02-01")
    columns[-1].refuse((last == ABSENT) & columns[-1].test(bool), "is not a date: correct it")
    return first, np.where(last == ABSENT, first, last)


def _supply_years(
    table: Table, yearless: dict[str, dates.Spelled], order: str, first: date | None
) -> dict[str, dates.Spelled]:
    titled = dates.title_month([*table.titles, [table.sheet.name]])[0]
    dated = dates.with_years(yearless, order, titled, first)
    text, sample = next(iter(dated.items()))
    if sample.year is None:
        unfit = ", and its weekday does not fit the one given" if first else ""
        raise UndatedError(
            f"{quoted(text)} has no year{unfit}: give the first date, as in "
            f"--from {dates.likely_first(yearless, order)}"
        )
    if sample.year != titled:
        table.remarks.append(f"{quoted(text)} in {sample.year}")
    return dated


def week_start(titles: list[list[str]], weekday: int, first: date | None) -> date:
    """The date of the weekday that opens a table with no dates, from its title or `first`."""
    titled = [s for text in dates.title_dates(titles) if (s := dates.spelled_date(text))]
    for spelled in titled[:1]:
        for order in ("dmy", "mdy"):
            with suppress(InputError):
                day = dates.resolved("", spelled, order)
                if day.weekday() == weekday and not dates.title_ends_week(titles):
                    return day
    if first is None:
        near = date.today() + timedelta((weekday - date.today().weekday()) % 7)
        raise UndatedError(
            f"it has weekdays but no dates: give the date of its first day, as in --from {near}"
        )
    return first - timedelta((first.weekday() - weekday) % 7)


def weekday_dates(table: Table, column: Column, first: date | None) -> Ints | None:
    """Ordinals for a column that has nothing but the weekdays of one week."""
    named = [weekdays_of(text) for text in column.texts]
    if not all(named):
        return None
    sure = {min(days) for days in named if len(days) == 1}
    weekdays = [min(days - sure or days) for days in named]
    opening = weekdays[column.codes[0]] if len(weekdays) == 7 or first is None else first.weekday()
    start = week_start([*table.titles, [table.sheet.name]], opening, first)
    table.remarks.append(f"weekdays as the week from {start}")
    days: Ints = start.toordinal() + (np.array(weekdays)[column.codes] - opening) % 7
    return days


def _parsed(
    column: Column,
    parts: list[tuple[str, str]],
    spelled: dict[str, dates.Spelled],
    order: str,
    style: str,
) -> Ints:
    split = dict(zip(column.texts, parts, strict=True))
    time_of = cache(partial(_time, style=style, zoned=_is_zoned(parts)))

    @cache
    def day_of(text: str) -> int | None:
        if not text or is_weekday(text):
            return ABSENT
        return dates.resolved(text, spelled[text], order).toordinal() if text in spelled else None

    def parse(text: str) -> tuple[int, ...]:
        day, time = split[text]
        if is_weekday(time):
            time = ""
        ordinal, clock = day_of(day), time_of(time)
        if ordinal is None or clock is None:
            raise InputError(
                f"{quoted(text)} is not a date or a time: write them as 2027-02-01 and 08:00"
            )
        return ordinal, *clock

    return np.array(column.parse(parse), dtype=np.int64).reshape(-1, 4).T


def _settle_order(
    table: Table,
    columns: Sequence[Column],
    parts: list[list[tuple[str, str]]],
    spelled: dict[str, dates.Spelled],
    given: str | None,
) -> str:
    unsure = {day for day, found in spelled.items() if not found.certain}
    if not unsure:
        return "dmy"
    orders = [given] if given else dates.possible_orders(spelled.values(), table.is_grid)
    if len(orders) > 1:
        # A title such as "1/2/2027 to 28/2/2027" is written the same way as the rows.
        titled = filter(None, map(dates.spelled_date, dates.title_dates(table.titles)))
        orders = dates.possible_orders([*spelled.values(), *titled])
    problem = None
    if dates.may_start_with_year(spelled.values(), orders[0]):
        problem = "may start or end with its year: write years with four digits"
    elif len(orders) > 1:
        unsure = {day for day in unsure if spelled[day].day != spelled[day].month}
        problem = (
            "could have the day or the month first, and no other date settles it: "
            "give --date-order dmy or --date-order mdy"
        )
    for column, each in zip(columns, parts, strict=True):
        if problem and each:
            column.refuse(np.array([day in unsure for day, _ in each])[column.codes], problem)
    if not given and any(spelled[day].day != spelled[day].month for day in unsure):
        table.remarks.append(f"dates with the {'day' if orders[0] == 'dmy' else 'month'} first")
    return orders[0]


def validate_span(column: Column, days: Ints) -> None:
    """Name the date that lies furthest from the rest, when they span more than the limit."""
    if days.max() - days.min() >= MAX_SPAN_DAYS:
        distance = np.abs(days - np.median(days))
        column.refuse(
            distance == distance.max(),
            f"makes the dates span more than the limit of {MAX_SPAN_DAYS:,} days: "
            "look for a mistyped year, or give fewer rows with --range",
        )
