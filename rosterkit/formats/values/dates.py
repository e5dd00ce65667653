"""Dates as people spell them. Whether day or month comes first is settled for a whole column."""

import re
from collections.abc import Iterable
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from rosterkit.formats.text import quoted
from rosterkit.formats.values.units import plain
from rosterkit.model.errors import InputError

_MONTH_NAMES = (
    "january february march april may june july august september october november december"
)
_DAY_NAMES = "monday tuesday wednesday thursday friday saturday sunday"
_MONTHS = {
    name[:length]: number
    for number, name in enumerate(_MONTH_NAMES.split(), 1)
    for length in (3, 4, 9)
}
_WEEKDAYS = {
    name[:length]: number
    for number, name in enumerate(_DAY_NAMES.split())
    for length in (2, 3, 4, 5, 9)
} | {
    prefix + name: min(number, 6)
    for number, name in enumerate("一二三四五六日天")
    for prefix in ("星期", "周", "週", "礼拜", "禮拜", "")
}
_TIME_WORDS = {"noon", "midnight", "midday", "utc", "gmt", "next", "day", "hrs", "and"}
_EXCEL_EPOCH = date(1899, 12, 30)


class Spelled(NamedTuple):
    """A date as written. Unless `certain`, day and month may be the other way round."""

    year: int | None
    month: int
    day: int
    certain: bool = True
    weekday: int | None = None
    mark: str = ""
    short_year: bool = False


def is_weekday(text: str) -> bool:
    return plain(text).strip("().") in _WEEKDAYS


def is_prose(text: str) -> bool:
    """Holds words that no date or time does, or no digit at all."""
    if text[:1].isdigit() and text[-1].isdigit() and len(text) < 20:
        return False
    words = set(re.findall(r"[a-z]{3,}", text.lower()))
    if words - _TIME_WORDS - _MONTHS.keys() - _WEEKDAYS.keys():
        return True
    if re.search(
        r"(?![年月日号號时時点點分秒星期周週一二三四五六天上下中午次翌至到])[\u4e00-\u9fff]", text
    ):
        return True
    return not re.search(r"\d|noon|mid", text.lower())


@lru_cache(8192)
def spelled_date(text: str) -> Spelled | None:
    """What the text says, if it has the form of a date."""
    text = plain(text[:100])
    if re.fullmatch(r"[2-7]\d{4}(\.0*)?", text):
        day = _EXCEL_EPOCH + timedelta(int(text[:5]))
        return Spelled(day.year, day.month, day.day)
    text = re.sub(r"(?<=\d)(st|nd|rd|th|日|号|號|t$)|\b(of|at)\b", " ", text)
    text = re.sub(r"^((?:19|2\d)\d\d)(\d\d)(\d\d)\b", r"\1-\2-\3", text)
    numbers, month, weekday = [], None, None
    for token in re.findall(r"\d+|[^\W\d年月]+|[^-/.,()' 年月]", text):
        if token.isdecimal():
            numbers.append(token)
        elif token in _MONTHS and month is None:
            month = _MONTHS[token]
        elif token in _WEEKDAYS:
            weekday = _WEEKDAYS[token]
        else:
            return None
    parts = _parts(numbers, month, "月" in text)
    mark = re.search("[-/.]", text)
    if parts is None or (month is None and not mark and "月" not in text):
        return None
    year, month, day_number, certain = parts
    full = int(year) + (2000 if len(year) == 2 else 0) if year else None
    return Spelled(
        full, month, day_number, certain, weekday, mark[0] if mark else "", len(year) == 2
    )


def _parts(
    numbers: list[str], month: int | None, chinese: bool
) -> tuple[str, int, int, bool] | None:
    lengths = "".join(str(min(len(number), 9)) for number in numbers)
    if month is not None:
        if re.fullmatch("4[12]", lengths):
            return numbers[0], month, int(numbers[1]), True
        if re.fullmatch("[12][24]?", lengths):
            return "".join(numbers[1:]), month, int(numbers[0]), True
    elif re.fullmatch("[24]?[12][12]" if chinese else "4[12][12]", lengths):
        return "".join(numbers[:-2]), int(numbers[-2]), int(numbers[-1]), True
    elif re.fullmatch("[12][12][24]?", lengths):
        return "".join(numbers[2:]), int(numbers[0]), int(numbers[1]), False
    return None


def _date(spelled: Spelled, order: str) -> date | None:
    month, day = spelled.month, spelled.day
    if order == "dmy" and not spelled.certain:
        month, day = day, month
    try:
        return date(2000 if spelled.year is None else spelled.year, month, day)
    except ValueError:
        return None


def possible_orders(dates: Iterable[Spelled]) -> list[str]:
    """The orders that the dates allow: one, or both when nothing tells them apart."""
    unsure = [spelled for spelled in dates if not spelled.certain]
    readings = {order: [_date(spelled, order) for spelled in unsure] for order in ("dmy", "mdy")}
    if readings["dmy"] == readings["mdy"]:
        return ["dmy"]

    def faults(order: str) -> tuple[int, int]:
        pairs = list(zip(unsure, readings[order], strict=True))
        wrong_days = sum(
            s.weekday not in (None, day.weekday()) for s, day in pairs if day and s.year
        )
        return readings[order].count(None), wrong_days

    fewest = min(map(faults, readings))
    orders = [order for order in readings if faults(order) == fewest]
    # Wherever dates are written with dots, the day comes first.
    dotted = all(spelled.mark == "." and spelled.year for spelled in unsure)
    return orders[:1] if dotted or fewest[0] else orders


def may_start_with_year(dates: Iterable[Spelled], order: str) -> bool:
    """Whether `27-02-01`, `27-02-02` lie closer together with the year read first."""
    short = [spelled for spelled in dates if spelled.short_year and not spelled.certain]
    turned = [_date(Spelled(2000 + s.month, s.day, (s.year or 0) % 100), order) for s in short]
    as_read = [day for spelled in short if (day := _date(spelled, order))]
    days = [day for day in turned if day]
    if not as_read or len(days) < len(short):
        return False
    return (max(days) - min(days)).days + 300 < (max(as_read) - min(as_read)).days


def resolved(text: str, spelled: Spelled, order: str, year: int | None) -> date:
    if spelled.year is None:
        if year is None:
            raise InputError(f"{quoted(text)} has no year: add it, or put it in a title row")
        spelled = spelled._replace(year=year)
    day = _date(spelled, order)
    if day is None:
        advice = "correct it" if spelled.certain else "correct it, or check --date-order"
        read_as = "" if spelled.certain else f" when read as {order}"
        raise InputError(f"{quoted(text)} is not a date in the calendar{read_as}: {advice}")
    if not 1900 <= day.year <= 2200:
        raise InputError(f"{quoted(text)} is outside the limit of 1900 to 2200: correct the year")
    return day


def title_dates(titles: list[list[str]]) -> list[str]:
    """The whole dates that title rows mention. When the report was printed does not count."""
    pattern = (
        r"\d{1,4}[-/.年]\d\d?[-/.月]\d{1,4}|\d\d?[ -][a-z]{3,9}[ -]\d{4}|[a-z]{3,9} \d\d?,? \d{4}"
        r"|(?<=date: )[2-7]\d{4}\b"
    )
    found = re.findall(pattern, _title_text(titles))
    return list(dict.fromkeys(text for text in found if spelled_date(text)))


def title_month(titles: list[list[str]]) -> tuple[int | None, int | None]:
    """The year and the month that title rows name first."""
    text = _title_text(titles)
    year = re.search(r"(?<!\d)20\d\d(?!\d)", text)
    if year is None:
        return None, None
    if number := re.search(r"20\d\d ?[-/.年] ?(\d\d?)(?!\d)|(?<![\d/.-])(\d\d?)[/.-]20\d\d", text):
        month = int(number[1] or number[2])
        return int(year[0]), month if 1 <= month <= 12 else None
    words = re.findall("[a-z]+", text)
    return int(year[0]), next((_MONTHS[word] for word in words if word in _MONTHS), None)


def _title_text(titles: list[list[str]]) -> str:
    text = "\n".join(plain(" ".join(row)[:1000]) for row in titles)
    return re.sub(
        r"(printed|generated|exported|created|run (on|at|date)|导出|打印|制表).*", "", text
    )
