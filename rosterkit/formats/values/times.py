"""Times of day, and ranges of them, as people spell them."""

import re
from collections.abc import Iterable
from functools import lru_cache

from rosterkit.formats.text import quoted
from rosterkit.formats.values.units import plain
from rosterkit.model.clock import DAY
from rosterkit.model.errors import InputError
from rosterkit.model.shifts import Span, span_text

LONGEST_TIMES = 400
"""No longer cell is searched for times."""

_TIME = re.compile(
    r"(?:(?P<before>上午|下午|早上|中午|晚上|凌晨) ?)?(?P<hour>\d\d?)"
    r"(?:[:.h点點时時]?(?P<minute>[0-5]\d)分?(?::(?P<second>[0-5]\d(?:[.,]\d+)?))?)?"
    r"(?: ?(?P<half>[ap])\.?(?: ?m\.?)?| ?(?:h|hrs|uhr|[点點时時]))?"
)
_EDGE = r"(?:[上下中]午 ?|[早晚]上 ?|凌晨 ?)?\d[\d:.h点點时時分]{0,12}(?: ?[ap]\.?(?:m\b\.?|\b))?"
RANGE = re.compile(rf"({_EDGE}) ?(?:-{{1,2}}|[–—−~〜至到]|to|bis|[aà]s?) ?({_EDGE})")
_ALL_DASHES = re.compile(r"^([0-2]\d)-(00|30|45)-([0-2]\d)-(00|15|30|45)$")
"""`07-30-16-00` is one range, but `08-15-16-20` two."""
_NEXT_DAY = re.compile(r"次日|翌日|\(?\+1d?\)?(?![\d:])|\(?next day\)?")
_NUMBER = re.compile(r"\d{1,4}(?:[.,]\d+)?(?:e-0?\d)?")


def tidy(text: str) -> str:
    text = plain(text).replace("midnight", "0:00").replace("noon", "12:00pm").replace(" uhr", "")
    return _NEXT_DAY.sub("", text).strip()


@lru_cache(4096)
def seconds_of(text: str) -> int | None:
    """Seconds from midnight, for a tidy time such as `8:30`, `0830`, `8.30 pm` or `24:00`."""
    match = _TIME.fullmatch(text)
    if not match:
        return None
    hour = int(match["hour"])
    half = match["half"] or match["before"]
    if half and hour <= 12:
        late = half in ("p", "下午", "晚上") or (half == "中午" and hour != 11)
        hour = 24 if (half, hour) == ("晚上", 12) else hour % 12 + 12 * late
    elif half == "a":
        return None
    second = round(float((match["second"] or "0").replace(",", ".")))
    seconds = hour * 3600 + int(match["minute"] or 0) * 60 + second
    return seconds if hour < 48 else None


def has_half(text: str) -> bool:
    """Says AM or PM."""
    return bool(re.search("[ap午上晨]", text))


@lru_cache(4096)
def range_seconds(first: str, last: str) -> tuple[int, int] | None:
    """The ends of a range. An AM or PM on one end settles the other."""
    first_seconds, last_seconds = seconds_of(first), seconds_of(last)
    if first_seconds is None or last_seconds is None:
        return None
    start, end = first_seconds, last_seconds
    noon, day = 12 * 3600, 24 * 3600

    def either_half(text: str, seconds: int) -> bool:
        return not has_half(text) and 3600 <= seconds < 13 * 3600

    if has_half(last) and either_half(first, start):
        start = min(start % noon, start % noon + noon, key=lambda s: (end - s - 1) % day)
    elif either_half(last, end) and (
        has_half(first) or (not last.startswith("0") and end < start < 13 * 3600)
    ):
        # `9-5` ends at 17:00, but `09:00-05:00` says what it means.
        end = min(end % noon, end % noon + noon, key=lambda e: (e - start - 1) % day)
    return start, end


def minutes_of(seconds: int) -> int:
    return (seconds + 30) // 60


def split_ranges(text: str) -> tuple[list[Span], str]:
    """The ranges of times in a cell, in minutes, and whatever else it says."""
    spans: list[Span] = []
    if len(text) > LONGEST_TIMES:
        return spans, text

    def take(match: re.Match[str]) -> str:
        ends = range_seconds(match[1], match[2])
        if ends is None or ends[0] > DAY * 60:
            return match[0]
        spans.append((minutes_of(ends[0]), minutes_of(ends[1])))
        return " "

    rest = RANGE.sub(take, _ALL_DASHES.sub(r"\1:\2-\3:\4", tidy(text)))
    return spans, re.sub(r"^(?:[\s,;/&+|、()\[\]:]|and\b)+|[\s,;/&+|、()\[\]:]+$", "", rest)


def one_shift(texts: Iterable[str], split: bool = True) -> str | None:
    """Cells that together give one shift, as one cell: a code, a range, or a start and an end.

    Figures after the first cell are hours worked. Several ranges are a `split` shift.
    """
    names: list[str] = []
    spans: list[Span] = []
    clocks: list[str] = []
    cells = list(texts)
    for n, text in enumerate(cells):
        ranges, rest = split_ranges(text)
        if text in cells[:n] or not re.search(r"\w", text):
            continue
        if ranges and not rest:
            spans += ranges
        elif seconds_of(tidy(text)) is not None and re.search(r":|\d{3}|m$", tidy(text)):
            clocks.append(text)
        elif not (n and _NUMBER.fullmatch(text)):
            names.append(text)
    if len(clocks) in (2, 3) and not spans:
        spans = split_ranges(f"{clocks[0]}-{clocks[1]}")[0]
    elif len(clocks) > len(spans[:1]):
        return clocks[0] if len(clocks) == 1 and not names else None
    if len(names) > 1 or (len(spans) > 1 and not split):
        return None
    return " ".join([*names, "/".join(map(span_text, spans))]).strip()


def number_style(texts: Iterable[str]) -> str:
    """What bare numbers mean in a column of times: `days`, `hours`, `hhmm` or `h.mm`."""
    numbers = [text.replace(",", ".") for text in texts if _NUMBER.fullmatch(text)]
    fractions = {number.partition(".")[2] for number in numbers} - {""}
    if not any(fraction.strip("0") for fraction in fractions):
        small = all(float(number) <= 24 and len(number.split(".")[0]) < 3 for number in numbers)
        return "hours" if small else "hhmm"
    if all(float(number) <= 1 for number in numbers) or max(map(len, fractions)) > 4:
        return "days"
    quarters = {fraction.ljust(2, "0") for fraction in fractions} <= {"00", "25", "50", "75"}
    if quarters and not fractions & {"5", "75"}:
        return "unclear"
    return "hours" if quarters else "h.mm"


def clock_seconds(text: str, style: str) -> int | None:
    """Seconds from midnight for a tidy time, which may be a bare number in the column's style."""
    if not _NUMBER.fullmatch(text):
        return seconds_of(text)
    number = float(text.replace(",", "."))
    if style == "unclear":
        raise InputError(f"{quoted(text)} could be decimal hours or minutes: write times as 08:30")
    if style in ("days", "hours"):
        seconds = round(number * (86400 if style == "days" else 3600))
        return seconds if seconds < 2 * 86400 else None
    return seconds_of(f"{number:05.2f}" if style == "h.mm" else f"{number:04.0f}")
