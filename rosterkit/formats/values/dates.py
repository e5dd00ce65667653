"""Dates as people spell them. Whether day or month comes first is settled for a whole column."""

import re
from collections.abc import Iterable
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from rosterkit.formats.text import quoted
from rosterkit.formats.values.calendar_words import MONTHS, WEEKDAYS, month_named
from rosterkit.formats.values.units import unaccented
from rosterkit.model.errors import InputError

_TIME_WORDS = {
    "noon",
    "midnight",
    "midday",
    "utc",
    "gmt",
    "next",
    "day",
    "hrs",
    "and",
    "uhr",
    "feira",
}
_EXCEL_EPOCH = date(1899, 12, 30)


class Spelled(NamedTuple):
    """A date as written. Unless `certain`, day and month may be the other way round."""

    year: int | None
    month: int
    day: int
    certain: bool = True
    weekdays: frozenset[int] = frozenset()
    mark: str = ""
    short_year: bool = False

    def falls_on(self, day: date) -> bool:
        """Whether any weekday that it names is that date's."""
        return not self.weekdays or day.weekday() in self.weekdays


def is_prose(text: str) -> bool:
    """Holds words that no date or time does, or no digit at all."""
    if text[:1].isdigit() and text[-1].isdigit() and len(text) < 20:
        return False
    words = set(re.findall(r"[a-z]{3,}", unaccented(text)))
    if words - _TIME_WORDS - MONTHS.keys() - WEEKDAYS.keys():
        return True
    if re.search(
        r"(?![年月日号號时時点點分秒星期周週一二三四五六天上下中午次翌至到])[\u4e00-\u9fff]", text
    ):
        return True
    return not re.search(r"\d|noon|mid", text.lower())


@lru_cache(8192)
def spelled_date(text: str) -> Spelled | None:
    """What the text says, if it has the form of a date."""
    text = unaccented(text[:100])
    if re.fullmatch(r"[2-7]\d{4}(\.0*)?", text):
        day = _EXCEL_EPOCH + timedelta(int(text[:5]))
        return Spelled(day.year, day.month, day.day)
    text = re.sub(r"(?<=\d)(st|nd|rd|th|er|日|号|號|t$)|\b(of|at|de|feira)\b", " ", text)
    # In Spanish and French, `mar` is a Tuesday.
    text = re.sub(r"^mar\b(?=\W*\d\d?(?:[-/.]\d|\W+[a-z]{3})|\W*\d{4}-)", "tue", text)
    text = re.sub(r"^((?:19|2\d)\d\d)(\d\d)(\d\d)\b", r"\1-\2-\3", text)
    numbers, month, weekdays = [], None, frozenset[int]()
    for token in re.findall(r"\d+|[^\W\d年月]+|[^-/.,()' 年月]", text):
        if token.isdecimal():
            numbers.append(token)
        elif token in MONTHS and month is None:
            month = MONTHS[token]
        elif token in WEEKDAYS:
            weekdays = WEEKDAYS[token]
        else:
            return None
    parts = _parts(numbers, month, "月" in text)
    mark = re.search(r"(?<=\d) ?([-/.])", text)
    if parts is None or (month is None and not mark and "月" not in text):
        return None
    year, month, day_number, certain = parts
    full = int(year) + (2000 if len(year) == 2 else 0) if year else None
    return Spelled(
        full, month, day_number, certain, weekdays, mark[1] if mark else "", len(year) == 2
    )


def spelled_in(text: str) -> Spelled | None:
    """The date in a heading, which a spreadsheet may have given a time of 00:00."""
    return spelled_date(re.sub(r"[ T]00?:00(:00)?$", "", text))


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


def possible_orders(dates: Iterable[Spelled], daily: bool = False) -> list[str]:
    """The orders that the dates allow: one, or both when nothing tells them apart.

    `daily` dates head a grid, which has a column for each day and not for each month.
    """
    unsure = [spelled for spelled in dates if not spelled.certain]
    readings = {order: [_date(spelled, order) for spelled in unsure] for order in ("dmy", "mdy")}
    if readings["dmy"] == readings["mdy"]:
        return ["dmy"]

    def faults(order: str) -> tuple[int, int]:
        pairs = list(zip(unsure, readings[order], strict=True))
        wrong_days = sum(not s.falls_on(day) for s, day in pairs if day and s.year)
        return readings[order].count(None), wrong_days

    fewest = min(map(faults, readings))
    orders = [order for order in readings if faults(order) == fewest]
    # Wherever dates are written with dots, the day comes first.
    if fewest[0] or all(s.mark == "." and (s.year or s.weekdays) for s in unsure):
        return orders[:1]
    if daily and len(unsure) >= 3:
        runs = {order: sorted(filter(None, readings[order])) for order in orders}
        return [o for o, run in runs.items() if (run[-1] - run[0]).days < 2 * len(run)] or orders
    return orders


def may_start_with_year(dates: Iterable[Spelled], order: str) -> bool:
    """Whether `27-02-01`, `27-02-02` lie closer together with the year read first."""
    short = [spelled for spelled in dates if spelled.short_year and not spelled.certain]
    turned = [_date(Spelled(2000 + s.month, s.day, (s.year or 0) % 100), order) for s in short]
    as_read = [day for spelled in short if (day := _date(spelled, order))]
    days = [day for day in turned if day]
    if not as_read or len(days) < len(short):
        return False
    return (max(days) - min(days)).days + 300 < (max(as_read) - min(as_read)).days


def with_years(
    dates: dict[str, Spelled], order: str, titled: int | None, first: date | None
) -> dict[str, Spelled]:
    """Dates that have no year, in that of the title or else in the one that `first` points to.

    They keep none where neither says, or where that year does not fit the weekdays named.
    """
    days = [day for spelled in dates.values() if (day := _date(spelled, order))]
    if not days:
        return {text: spelled._replace(year=2000) for text, spelled in dates.items()}
    opening = _opening_day(days)
    years = [titled] if titled and opening == min(days) else []
    years += [_year_near(opening, days, first)] if first else []
    for year in years:
        dated = _from_year(dates, order, opening, year)
        if _weekdays_fit(dated.values(), order):
            return dated
    return dates


def _opening_day(days: list[date]) -> date:
    """Where dates without a year begin: after the longest gap, which may be New Year."""
    ordered = sorted(set(days))
    before = [ordered[-1] - timedelta(366), *ordered]
    gap, day = max((day - last, day) for last, day in zip(before, ordered, strict=False))
    return day if gap.days > 31 else days[0]


def _year_near(opening: date, days: list[date], first: date) -> int:
    length = timedelta(max((day - opening).days % 366 for day in days))
    for margin in (timedelta(0), timedelta(31)):
        for year in (first.year, first.year - 1, first.year + 1):
            start = date(year, opening.month, 1) + timedelta(opening.day - 1)
            if start - margin <= first <= start + length + margin:
                return year
    return first.year


def _from_year(
    dates: dict[str, Spelled], order: str, opening: date, year: int
) -> dict[str, Spelled]:
    return {
        text: spelled._replace(year=year + ((_date(spelled, order) or opening) < opening))
        for text, spelled in dates.items()
    }


def _weekdays_fit(dates: Iterable[Spelled], order: str) -> bool:
    fits = [s.falls_on(day) for s in dates if s.weekdays and (day := _date(s, order))]
    return sum(fits) >= len(fits) / 2


def likely_first(dates: dict[str, Spelled], order: str) -> date:
    """For advice only: the first of dates without a year, in the nearest year that fits."""
    today = date.today()
    opening = _opening_day(
        [_date(spelled, order) or date(2000, 1, 1) for spelled in dates.values()]
    )
    starts = {
        year: date(year, opening.month, 1) + timedelta(opening.day - 1)
        for year in range(today.year - 11, today.year + 3)
    }
    return min(
        starts.values(),
        key=lambda start: (
            not _weekdays_fit(_from_year(dates, order, opening, start.year).values(), order),
            abs(start - today),
        ),
    )


def resolved(text: str, spelled: Spelled, order: str) -> date:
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
        r"\d{1,4}[-/.年]\d\d?[-/.月]\d{1,4}|\d\d?\.?[ -](?:de )?[a-z]{3,9}[ -](?:de )?\d{4}"
        r"|[a-z]{3,9} \d\d?,? \d{4}"
        r"|(?<=date: )[2-7]\d{4}\b"
    )
    found = re.findall(pattern, _title_text(titles))
    return list(dict.fromkeys(text for text in found if spelled_date(text)))


def title_month(titles: list[list[str]]) -> tuple[int | None, int | None]:
    """The year and the month that title rows name first."""
    text = _title_text(titles)
    year = re.search(r"(?<!\d)20\d\d(?!\d)", text)
    if year is None:
        return None, month_named(text)
    if number := re.search(r"20\d\d ?[-/.年] ?(\d\d?)(?!\d)|(?<![\d/.-])(\d\d?)[/.-]20\d\d", text):
        month = int(number[1] or number[2])
        return int(year[0]), month if 1 <= month <= 12 else None
    return int(year[0]), month_named(text)


def title_ends_week(titles: list[list[str]]) -> bool:
    return re.search(r"week.?end|\bw/e\b", _title_text(titles)) is not None


def _title_text(titles: list[list[str]]) -> str:
    text = "\n".join(unaccented(" ".join(row)[:1000]) for row in titles)
    printed = "printed|generated|exported|created|run (on|at|date)|gedruckt|erstellt|impres+o"
    return re.sub(f"({printed}|imprime|导出|打印|制表).*", "", text)
