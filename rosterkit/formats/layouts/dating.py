"""Dates for a grid that is headed only by day numbers or by weekdays."""

import calendar
import re
from dataclasses import replace
from datetime import date, timedelta
from functools import partial
from itertools import pairwise, repeat

import numpy as np

from rosterkit.formats.containers.sheet import Sheet, cell_at
from rosterkit.formats.errors import UndatedError
from rosterkit.formats.layouts.blocks import Grid, Line
from rosterkit.formats.layouts.headings import MONTH_NAMES, Headings, day_number, weekdays_beside
from rosterkit.formats.options import ReadOptions
from rosterkit.formats.table import Table
from rosterkit.formats.values import dates
from rosterkit.formats.values.calendar_words import month_named, weekday_run
from rosterkit.formats.values.stamps import ABSENT, looks_like_date, read_stamps, week_start
from rosterkit.model.clock import WEEKDAYS


def dated_lines(grid: Grid, table: Table, options: ReadOptions) -> list[Line]:
    """The lines, with dates in place of day numbers or weekdays."""
    sheet, form = grid.sheet, grid.headings.form
    if form == "weekday":
        return _dated_weeks(grid, table, options)
    if form != "number":
        return grid.lines
    months = _Months(sheet, options.first)
    dated: dict[int, Headings] = {}
    for index, headings in {headings.index: headings for _, headings in grid.lines}.items():
        corner = sheet.cells(index)[: min(headings.texts)]
        if dated:
            captions = [c for n in (3, 2, 1) if is_caption(c := sheet.cells(index - n), headings)]
        else:
            captions = [[sheet.name], *sheet.above(index)]
        dated[index] = months.dated(headings, [*captions, corner], _days_in_use(grid, headings))
    return [(index, dated[headings.index]) for index, headings in grid.lines]


def _days_in_use(grid: Grid, headings: Headings) -> int:
    """A form for any month has 31 columns, of which a shorter month leaves the last empty."""
    texts = dict(headings.texts)
    rows = [grid.sheet.rows[index] for index, each in grid.lines if each is headings]
    least = max(28, len(texts) - 3)
    while len(texts) > least and not any(cell_at(row, max(texts)).strip() for row in rows):
        del texts[max(texts)]
    return len(texts)


def is_caption(cells: list[str], headings: Headings) -> bool:
    """A row that names a month and has nothing else under the headings."""
    under = list(filter(None, headings.under(cells)))
    return all(map(month_named, under)) and month_named(" ".join(cells)) is not None


def _dated_weeks(grid: Grid, table: Table, options: ReadOptions) -> list[Line]:
    """Weekdays take their dates from a column that gives each line's week, or else one date."""
    run = weekday_run(list(grid.headings.texts.values())) or []
    steps = np.cumsum([0, *((b - a) % 7 for a, b in pairwise(run))]).tolist()

    def week(start: date) -> Headings:
        days = (str(start + timedelta(step)) for step in steps)
        return replace(grid.headings, texts=dict(zip(grid.headings.texts, days, strict=True)))

    for at, label in enumerate(grid.header[0][: grid.left]):
        side = grid.side(at, label).filled_down()
        if re.search("week|woche|seman|semain|w/c|[周週]", label.lower()) and all(
            map(looks_like_date, side.texts)
        ):
            days = read_stamps(table, [side], options)[0].days
            side.refuse(days == ABSENT, "is not a date: write it as 2027-02-01")
            table.places.add(at)
            starts = (days - (days - 1 - run[0]) % 7).tolist()
            weeks = {start: week(date.fromordinal(start)) for start in set(starts)}
            return [(line[0], weeks[start]) for line, start in zip(grid.lines, starts, strict=True)]
    start = week_start([*table.titles, [grid.sheet.name]], run[0], options.first)
    table.remarks.append(f"weekdays as the dates from {start}")
    dated: list[Line] = []
    seen: set[tuple[str, ...]] = set()
    for top, bottom in pairwise([grid.headings.index, *grid.repeats, len(grid.sheet.rows)]):
        block = [index for index, _ in grid.lines if top < index < bottom]
        names = {tuple(grid.sheet.cells(index)[: grid.left]) for index in block}
        # Under the weekdays once more, other people are a section, and the same ones a new week.
        if len(names & seen) >= max(1, len(names) / 2):
            captions = [grid.sheet.beside(top, -1), grid.sheet.cells(top)]
            start, seen = (
                week_start(captions, run[0], start + timedelta(steps[-1] // 7 * 7 + 7)),
                set(),
            )
            table.remarks.append(f"then from {start}")
        seen |= names
        dated += zip(block, repeat(week(start)), strict=False)
    return dated


class _Months:
    """Gives day numbers their months, from one block of a grid to the next."""

    def __init__(self, sheet: Sheet, first: date | None) -> None:
        self._sheet = sheet
        self._first = first
        self._last: tuple[int | None, int, int] | None = None
        """The year, month and day of the last heading so far."""

    def dated(self, headings: Headings, captions: list[list[str]], in_use: int) -> Headings:
        """Days after those `in_use` are dropped if the month does not have them."""
        days = list(map(day_number, headings.texts.values()))
        weekdays = weekdays_beside(self._sheet, headings)
        year, month = self._opening(days[:in_use], weekdays, captions)
        texts = {}
        for n, (at, day) in enumerate(zip(headings.texts, days, strict=True)):
            if n and day == 1:
                year, month = _month_after(year, month, 1)
            if n >= in_use and day > calendar.monthrange(year or 2001, month)[1]:
                continue
            weekday = WEEKDAYS[weekdays[n]].title() if weekdays and not year else ""
            yearless = f"{weekday} {day} {MONTH_NAMES[month - 1]}".strip()
            texts[at] = f"{year}-{month:02d}-{day:02d}" if year else yearless
        self._last = year, month, days[-1]
        return Headings(headings.index, "number", texts)

    def _opening(
        self, days: list[int], weekdays: list[int] | None, captions: list[list[str]]
    ) -> tuple[int | None, int]:
        """The year, if it is known, and the month of the first day."""
        year, month = dates.title_month(captions)
        month = next(
            filter(None, (month_named(" ".join(row)) for row in reversed(captions))), month
        )
        if self._last:
            last_year, last_month, last_day = self._last
            if month is None:
                return _month_after(last_year, last_month, days[0] < last_day)
            year = year or (last_year and last_year + (month < last_month))
        # Days that run on into another month may start in the one named, or in the one before.
        turns = [day for day, after in pairwise(days) if after == 1]
        choices = [_month_after(year, month, -n) for n in range(1 + bool(turns))] if month else []
        if len({month_named(cell) for row in captions[-3:] for cell in row} - {None}) > 1:
            choices = choices[:1]
        fits = partial(_fits, days, weekdays)
        fitting = list(filter(fits, choices))
        if len(fitting) != 1 and (first := self._first):
            later = bool(turns) and days[0] > first.day
            given = [_month_after(first.year, first.month, -later), (first.year, month or 0)]
            fitting = list(filter(fits, given[: 1 + bool(month)]))[:1]
        if len(fitting) == 1:
            return fitting[0]
        today = date.today()
        near = (_month_after(today.year, today.month, n) for n in sorted(range(-150, 30), key=abs))
        likely = next(filter(fits, near), ("YYYY", 1))
        if year and month and weekdays and not fitting and not self._first:
            raise UndatedError(
                f"its title gives {MONTH_NAMES[month - 1]} {year}, which does not fit the days and "
                "their weekdays: correct one of them or, if the title is out of date, "
                "give the first date with --from"
            )
        unfit = " that fits them and their weekdays" if choices or self._first else ""
        raise UndatedError(
            f"its days are numbered from {days[0]}, and nothing gives one month{unfit}: "
            f"give the first date, as in --from {likely[0]}-{likely[1]:02d}-{days[0]:02d}"
        )


def _month_after(year: int | None, month: int, later: int) -> tuple[int | None, int]:
    years, index = divmod(month - 1 + later, 12)
    return year and year + years, index + 1


def _fits(days: list[int], weekdays: list[int] | None, opening: tuple[int | None, int]) -> bool:
    year, month = opening

    def lengths(later: int) -> set[int]:
        its_year, its_month = _month_after(year, month, later)
        return {calendar.monthrange(its_year or each, its_month)[1] for each in (2000, 2001)}

    turns = [day for day, after in pairwise(days) if after == 1]
    if any(day not in lengths(n) for n, day in enumerate(turns)):
        return False
    if not turns and days[-1] > max(lengths(0)):
        return False
    return not (year and weekdays) or date(year, month, days[0]).weekday() == weekdays[0]
