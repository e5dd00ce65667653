"""The times and breaks that shift tables and rosters give in the same way."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from typing import TypeVar

from rosterkit.formats.layouts.headers import header_unit
from rosterkit.formats.options import ReadOptions
from rosterkit.formats.table import Column, Table
from rosterkit.formats.text import quoted
from rosterkit.formats.values.codes import known_absence
from rosterkit.formats.values.quantities import NO_DATA
from rosterkit.formats.values.shift_times import family_members, shift_from_clock
from rosterkit.formats.values.stamps import ABSENT, Stamps, read_stamps
from rosterkit.formats.values.times import minutes_of, split_ranges, tidy
from rosterkit.formats.values.units import UNIT_SECONDS, parse_duration, plain
from rosterkit.model.clock import DAY, clock_text
from rosterkit.model.errors import InputError
from rosterkit.model.notes import counted
from rosterkit.model.shifts import FloatingBreak, Shift, Span, span_text

T = TypeVar("T")

_TWELVE_HOUR = (
    "an end such as 5:00 after a start at 9:00 as pm, but other times by the 24-hour clock "
    "(write 2 pm as 14:00)"
)
CLOCK_ROLES = ("start", "end", "start2", "end2", "break_start", "break_end")
BREAK_ROLES = ("breaks", "break_start", "break_end", "break_minutes", "break_window", "break_after")
LONG_SHIFT = 16 * 60
"""A longer one is more often a slip than a fact."""
_USUAL_STEP = 15
"""Between a family's starts, when there is neither `every` nor a demand to say."""
_SHORTEST_BARE_RANGE = 3 * 60
"""A cell such as `1-2` is more likely a code than an hour's work."""


@dataclass(frozen=True)
class Breaks:
    fixed: tuple[Span, ...] = ()
    floating: tuple[FloatingBreak, ...] = ()

    def __add__(self, other: "Breaks") -> "Breaks":
        return Breaks(self.fixed + other.fixed, self.floating + other.floating)


def roles_of(table: Table, roles: tuple[str, ...]) -> list[str]:
    return [role for role in table.columns if role.split("+")[0] in roles]


def parse_breaks(text: str, unit: float = 60) -> Breaks:
    """`12:00-13:00;15:00-15:15`, or lengths to place: `15;30`, `1h`, `60m in 11:00-14:00`."""
    breaks = Breaks()
    for part in re.split(r"[;|、]", plain(text)):
        if part.strip() in NO_DATA | {"no", "无", "無"}:
            continue
        spans, rest = split_ranges(part)
        if not rest:
            breaks += Breaks(tuple(spans))
            continue
        try:
            is_fraction = re.fullmatch(r"0\.0\d{3,}", rest)
            minutes = parse_duration(rest.removesuffix(" in"), 86400 if is_fraction else unit) / 60
        except InputError:
            minutes = -1
        # "12:00" alone is when a break starts, and says nothing of how long it is.
        if not 0 <= minutes <= 6 * 60 + 18 * 60 * rest.endswith(("m", " in")) or len(spans) > 1:
            raise InputError(
                f"{quoted(text)} is not a break: write 12:00-13:00;15:00-15:15, or minutes as 60"
            )
        if 0 < minutes < 5 and not re.search("[a-z分]", rest):
            raise InputError(f"{quoted(text)} could be hours or minutes: write it as 60m or 1h")
        if round(minutes):
            breaks += Breaks((), (FloatingBreak(round(minutes), spans[0] if spans else None),))
    return breaks


def parse_hours(text: str) -> tuple[str, list[Span]]:
    """A cell's name and its stretches of work: `A`, `07:00-16:00`, `A 8:00-12:00/16:00-20:00`."""
    spans, rest = split_ranges(text)
    if not spans:
        return text, []
    if not rest and (
        ":" in plain(text) or (spans[0][1] - spans[0][0]) % DAY >= _SHORTEST_BARE_RANGE
    ):
        return "", spans
    # With a name beside them, only times with colons count, so that M7-3 stays a code.
    before = re.fullmatch(
        r"(.+?)(?:[\s(（\[:：]+|(?<=[^\x00-\x7f]))(\d\d?[:：]\d\d.*)", text, re.DOTALL
    )
    if before and (own := split_ranges(before[2]))[0] and not own[1] and ":" not in tidy(before[1]):
        return before[1], own[0]
    if before and tidy(before[1]) == rest:
        return before[1], spans
    after = re.search(r"[\dm][\s(（\[]+([^\W\d][^():：]*?|\w+)[)）\]]?$", text, re.IGNORECASE)
    return (
        (after[1], spans) if after and tidy(after[1]) == rest and ":" in plain(text) else (text, [])
    )


def shift_of(name: str, stretches: list[Span], breaks: Breaks, paid: int | None = None) -> Shift:
    """A split shift is one with a long break between its stretches."""
    pairs = pairwise(stretches)
    between = [(first[1], second[0]) for first, second in pairs if (first[1] - second[0]) % DAY]
    times = (stretches[0][0], stretches[-1][1])
    if name == span_text(times):
        name = ""
    return shift_from_clock(
        name, times, [*between, *breaks.fixed], floating=breaks.floating, paid=paid
    )


class Hours:
    """The times and breaks that each row of a table gives in columns of their own."""

    def __init__(self, table: Table, stamps: dict[str, Stamps]) -> None:
        self._table = table
        self._stamps = stamps
        if "paid" in table and _is_payroll(table.columns["paid"]):
            del table.columns["paid"]
        after = table.columns.get("break_after")
        is_foreign = after and after.header != "break_after" and any(after.texts)
        if (
            after
            and is_foreign
            and not any(re.search(r"\d.*([-–—~]|to) ?\d", t) for t in after.texts)
        ):
            del table.columns["break_after"]
            table.hints[after.header] = "as it has no windows: write them as 1:30-2:45"

    def _parsed(self, role: str, row: int, parse: Callable[[str], T]) -> T:
        try:
            return parse(self._table[role].text(row))
        except InputError as error:
            self._table[role].fail(row, str(error))

    def _minutes(self, role: str, row: int) -> int | None:
        if role not in self._stamps:
            return None
        stamps = self._stamps[role]
        if stamps.seconds[row] == ABSENT:
            return None if stamps.days[row] == ABSENT else 0
        return minutes_of(int(stamps.seconds[row]))

    def _span(self, first: str, last: str, row: int, length: int = 0) -> list[Span]:
        start, end = self._minutes(first, row), self._minutes(last, row)
        if start is not None and end is None:
            until = int(self._stamps[first].until[row])
            end = minutes_of(until) if until != ABSENT else start + length if length else None
        if start is None and end is None:
            return []
        if start is None or end is None:
            role, lacking = (last, "start") if start is None else (first, "end")
            column = self._table[role]
            column.fail(row, f"{quoted(column.text(row))} has no {lacking} time with it: add one")
        if start > DAY:
            self._table[first].fail(row, "it starts after 24:00: write it on the next day")
        # `9:00` to `5:00` ends in the afternoon, but `05:00` says what it means.
        spelled = tidy(self._table[last].text(row)) if last in self._table else ""
        if 60 <= end < start < 13 * 60 and re.fullmatch(r"[1-9](\D\d\d)?", spelled):
            end += 12 * 60
            if _TWELVE_HOUR not in self._table.remarks:
                self._table.remarks.append(_TWELVE_HOUR)
        return [(start, end)]

    def stretches(self, row: int) -> list[Span]:
        spans = self._span("start", "end", row) + self._span("start2", "end2", row)
        if not spans and "times" in self._table:
            return self._parsed("times", row, _stretches)
        return spans

    def breaks(self, row: int, start: int | None) -> Breaks:
        """`start` is the shift's, where the row gives it."""
        breaks = Breaks()
        for role in roles_of(self._table, ("breaks", "break_minutes")):
            unit = UNIT_SECONDS.get(header_unit(self._table[role].header), 60)
            breaks += self._parsed(role, row, partial(parse_breaks, unit=unit))
        for role in roles_of(self._table, ("break_start",)):
            end = role.replace("start", "end")
            length = breaks.floating[0].minutes if breaks.floating else 0
            spans = self._span(role, end, row, 0 if end in self._table else length)
            if spans and (spans[0][1] - spans[0][0]) % DAY == length:
                # The minutes were this break's length.
                breaks = replace(breaks, floating=breaks.floating[1:])
            breaks += Breaks(tuple(spans))
        floating = breaks.floating
        for role, parse in (("break_window", _stretches), ("break_after", partial(_after, start))):
            if role in self._table:
                floating = self._parsed(role, row, partial(_with_windows, floating, parse))
        return replace(breaks, floating=floating)

    def paid(self, row: int) -> int | None:
        return self._length("paid", row, "h")

    def _length(self, role: str, row: int, bare_unit: str) -> int | None:
        if role not in self._table:
            return None
        unit = UNIT_SECONDS.get(header_unit(self._table[role].header), UNIT_SECONDS[bare_unit])
        return self._parsed(role, row, partial(_whole_minutes, unit))

    def family(self, row: int, first: Shift, interval: int | None) -> list[Shift]:
        """The shifts that a row stands for."""
        latest = self._minutes("latest_start", row)
        if latest is None:
            return [first]
        every = self._length("every", row, "m")
        if latest > DAY:
            latest -= DAY
        if every == 0:
            self._table["every"].fail(row, "a step must be at least a minute: write it as 15m")
        if every is None and interval is None:
            self._table.remarks.append(
                f"starts every {_USUAL_STEP} minutes, for want of a demand or a column 'every'"
            )
        if latest < first.start:
            self._table.remarks.append(
                f"the starts of {quoted(first.label)} run past midnight to {clock_text(latest)}"
            )
        return family_members(first, latest, every or interval or _USUAL_STEP)


def _whole_minutes(unit: float, text: str) -> int | None:
    if plain(text) in NO_DATA:
        return None
    is_fraction_of_day = re.fullmatch(r"0\.\d{4,}", text)
    return round(parse_duration(text, 86400 if is_fraction_of_day else unit) / 60)


def _is_payroll(paid: Column) -> bool:
    """Payroll has columns called Paid for a yes or a no, and for money."""
    if header_unit(paid.header):
        return False
    figures = [re.sub(r"[.,]\d*", "", text) for text in paid.texts if re.match(r"[\d.]", text)]
    return set(paid.texts) <= {"", "0", "1"} or all(
        f.isdecimal() and float(f) > 24 for f in figures if f != "0"
    )


def _with_windows(
    floating: tuple[FloatingBreak, ...], parse: Callable[[str], list[Span]], text: str
) -> tuple[FloatingBreak, ...]:
    """Give each break its window from a list, in which a blank is none. One window serves all."""
    windows: list[Span | None] = []
    for part in plain(text).split(";"):
        windows += parse(part.strip()) or [None]
    given = [window for window in windows if window]
    if not given or (not floating and len(given) == 1):
        return floating
    if len(windows) == 1:
        windows *= len(floating)
    if len(windows) < len(floating) or any(windows[len(floating) :]):
        raise InputError(
            f"it has {counted(len(windows), 'window')} for {counted(len(floating), 'break')}: "
            "give a window for each length in break_minutes, separated by semicolons"
        )
    pairs = list(zip(floating, windows, strict=False))
    if any(old.window and new and old.window != new for old, new in pairs):
        raise InputError("a break already has a window: give break_window or break_after, not both")
    return tuple(FloatingBreak(old.minutes, new or old.window) for old, new in pairs)


def _after(start: int | None, text: str) -> list[Span]:
    """Windows such as `1:30-2:45`, counted from the shift's start, as times on the clock."""
    if text in NO_DATA:
        return []
    ends = re.split(r" ?(?:[-–—~]|to) ?", text)
    first, last = [_whole_minutes(3600, end) for end in ends] if len(ends) == 2 else (None, None)
    if first is None or last is None or not first < last <= DAY:
        raise InputError(f"{quoted(text)} is not a window after the start: write it as 1:30-2:45")
    if start is None:
        raise InputError("it counts from a start that the row does not give: add start and end")
    return [(start + first, start + last)]


def _stretches(text: str) -> list[Span]:
    spans, rest = split_ranges(text)
    if rest and rest not in NO_DATA and known_absence(rest) is None:
        raise InputError(f"{quoted(text)} is not a range of times: write it as 08:00-17:00")
    return spans


def clock_stamps(table: Table, options: ReadOptions, *more: str) -> dict[str, Stamps]:
    roles = roles_of(table, (*more, *CLOCK_ROLES))
    columns = [table[role] for role in roles]
    return dict(zip(roles, read_stamps(table, columns, options), strict=True))
