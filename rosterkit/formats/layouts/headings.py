"""The dates or times that head a grid's columns, and the rows that only repeat them."""

import re
import sys
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import Literal

from rosterkit.formats.containers.sheet import Sheet, cell_at
from rosterkit.formats.layouts.headers import is_header_word
from rosterkit.formats.values.calendar_words import is_weekday, weekday_run
from rosterkit.formats.values.stamps import looks_like_date, looks_like_time
from rosterkit.formats.values.units import unaccented

Form = Literal["time", "date", "number", "weekday"]
"""How a grid is headed. A number is a day of the month."""

MONTH_NAMES = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_DAY_NUMBER = re.compile(r"(\D*?)\W*(\d\d?)(?:st|nd|rd|th|[日号號.])?\W*(\D*)", re.IGNORECASE)


@dataclass(frozen=True)
class Headings:
    index: int
    form: Form
    texts: dict[int, str]
    """By column. One that is merged over several columns is given for the first."""

    @cached_property
    def room(self) -> dict[int, int]:
        """For each heading, the columns before the next."""
        return {at: after - at for at, after in pairwise([*self.texts, sys.maxsize])}

    def under(self, cells: list[str]) -> list[str]:
        return [cell_at(cells, at) for at in self.texts]


def headings_in(index: int, cells: list[str], form: Form) -> Headings | None:
    test = {"time": looks_like_time, "date": looks_like_date, "number": day_number}.get(form)
    found = {
        at: cell for at, cell in enumerate(cells) if at and cell and (test or is_weekday)(cell)
    }
    if form == "date" and _are_tuesdays(found, cells):
        return None
    if form == "date" and len(found) > 1:
        beside = range(max(min(found) - 1, 1), min(max(found) + 2, len(cells)))
        found = {at: day for at in beside if (day := found.get(at) or _leading_date(cells[at]))}
    elif form == "date" and not found:
        found = _dotted_days(cells)
    if len(found) > 1 and len(set(found.values())) == 1:
        return None
    texts = {at: text for at, text in found.items() if found.get(at - 1) != text}
    if form == "number":
        texts = _day_run(texts)
    elif form == "weekday" and not weekday_run(list(texts.values())):
        return None
    elif form == "date":
        serials = [int(text) for text in texts.values() if text.isdecimal() and len(text) == 5]
        if any(not 0 < b - a <= 3 for a, b in pairwise(serials)):
            return None
    return Headings(index, form, texts) if texts else None


def _are_tuesdays(found: dict[int, str], cells: list[str]) -> bool:
    """Between `lun 1` and `mié 3`, `mar 2` is not in March."""
    if not found or not all(unaccented(text).startswith("mar") for text in found.values()):
        return False
    beside = [cell_at(cells, at + step) for at in found for step in (-1, 1)]
    return any(re.match(r"(?:lun|mie|mer)\w*\W*\d", unaccented(cell)) for cell in beside)


def _dotted_days(cells: list[str]) -> dict[int, str]:
    """`6.1`, `6.2`, `6.3` beside a header, which each on its own would be a number or a time."""
    found = {at: cell for at, cell in enumerate(cells) if re.fullmatch(r"\d\d?\.\d\d?", cell)}
    if len(found) < 3 or not any(map(is_header_word, cells[: min(found)])):
        return {}
    pairs = [tuple(map(int, cell.split("."))) for cell in found.values()]
    for days in (pairs, [pair[::-1] for pair in pairs]):
        steps = (
            new in ((m, d + 1), (m % 12 + 1, 1 if d > 27 else -1)) for (m, d), new in pairwise(days)
        )
        if all(steps) and all(1 <= month <= 12 and day for month, day in days):
            return {at: f"{d} {MONTH_NAMES[m - 1]}" for at, (m, d) in zip(found, days, strict=True)}
    return {}


def _leading_date(cell: str) -> str | None:
    """The date in `Mon 1 Feb (training)`."""
    words = cell[:100].split()
    starts = (" ".join(words[:length]) for length in range(min(len(words) - 1, 5), 0, -1))
    return next(filter(looks_like_date, starts), None)


@lru_cache(4096)
def day_number(cell: str) -> int:
    """From `1`, `1st` or `Mon 1`, and 0 for anything else."""
    match = _DAY_NUMBER.fullmatch(cell[:40])
    if not match or not all(is_weekday(word) for word in (match[1], match[3]) if word):
        return 0
    return int(match[2]) if int(match[2]) <= 31 else 0


def _day_run(texts: dict[int, str]) -> dict[int, str]:
    """The days, if each follows the one before."""
    days = list(map(day_number, texts.values()))
    follow = all(b == a + 1 or (b == 1 and a >= 28) for a, b in pairwise(days))
    return texts if follow else {}


@lru_cache(4096)
def may_be_heading(cell: str, form: Form) -> bool:
    """A quick test, which spares most rows a closer look."""
    return _names_a_day(cell) or (form == "number" and bool(day_number(cell)))


@lru_cache(4096)
def _names_a_day(cell: str) -> bool:
    first_word = re.split(r"[\s,(]", cell, maxsplit=1)[0]
    return is_weekday(first_word) or looks_like_date(cell) or bool(_leading_date(cell))


def names_the_days(cells: list[str], headings: Headings) -> bool:
    """Whether a row has weekdays or dates under the headings, perhaps with remarks among them."""
    under = headings.under(cells)
    named = [cell for cell in under if cell and _names_a_day(cell)]
    # Sam and Dom are weekdays in French and Spanish.
    distinct = {cell if re.search(r"\d", cell) else cell.split()[0] for cell in named}
    beside = list(filter(None, cells[: min(headings.texts)]))
    unnamed = all(map(is_header_word, beside))
    if len(named) > len(under) / 2 and len(distinct) >= min(len(named), 5):
        return len(named) > 2 or unnamed
    return unnamed and weekday_run(under) is not None


def is_wall_calendar(sheet: Sheet) -> bool:
    """Weeks of dates under one another, with no column beside them that could name people."""
    weeks: list[int] = []
    for _, cells in sheet.head:
        first = next(at for at, cell in enumerate(cells) if cell)
        week = cells[first : first + 7]
        is_dated = all(map(looks_like_date, week)) or _day_run(dict(enumerate(week)))
        is_alone = not cell_at(cells, first + 7)
        if is_alone and len(set(week)) == 7 and all(week) and (is_dated or weekday_run(week)):
            weeks.append(first)
    if len(weeks) < 2 or len(set(weeks)) > 1:
        return False
    sides = [cell for _, cells in sheet.head for cell in cells[: weeks[0]]]
    sides += [cell_at(cells, weeks[0] + 7) for _, cells in sheet.head]
    return not any(sides)


def weekdays_beside(sheet: Sheet, headings: Headings) -> list[int] | None:
    """From the headings themselves, or from the row below or above them."""
    own = [re.sub(r"\d+(st|nd|rd|th)?|\W", "", text) for text in headings.texts.values()]
    rows = (headings.under(sheet.beside(headings.index, step)) for step in (1, -1))
    return next(filter(None, map(weekday_run, (own, *rows))), None)
