"""Where a grid lies: its headings, the header under them, and its lines, block by block."""

import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from rosterkit.formats.containers.sheet import Sheet, cell_at
from rosterkit.formats.layouts.headers import ROSTER, is_header_word
from rosterkit.formats.layouts.headings import (
    Form,
    Headings,
    headings_in,
    may_be_heading,
    names_the_days,
    weekdays_beside,
)
from rosterkit.formats.layouts.records import match_roles
from rosterkit.formats.table import Column
from rosterkit.formats.values import dates
from rosterkit.formats.values.calendar_words import is_weekday, month_named
from rosterkit.formats.values.stamps import looks_like_stamp

Line = tuple[int, Headings]
"""The index of a row of the grid, and the headings of its block."""


@dataclass(eq=False)
class Grid:
    sheet: Sheet
    headings: Headings
    """Of the first block."""
    header: list[list[str]]
    """Their row, and the rows of header under it."""
    header_rows: list[int]
    lines: list[Line] = field(default_factory=list)
    repeats: list[int] = field(default_factory=list)
    """The rows among the lines that name the days once more."""

    @property
    def across(self) -> str:
        return "time" if self.headings.form == "time" else "date"

    @property
    def left(self) -> int:
        return min(self.headings.texts)

    @property
    def stride(self) -> int:
        """The columns under each heading."""
        gaps = Counter(b - a for a, b in pairwise(self.headings.texts))
        return min(gaps, key=lambda gap: (-gaps[gap], gap), default=1)

    def side(self, at: int, header: str) -> Column:
        """A column beside the grid, with a cell for each line."""
        cells = [cell_at(self.sheet.rows[index], at) for index, _ in self.lines]
        rows = np.array([index for index, _ in self.lines], dtype=np.int64)
        return Column.of(self.sheet, header, cells, rows, (at,))


def find_headings(sheet: Sheet, form: Form, row: int | None = None) -> Headings | None:
    """The first row of dates or times side by side, or the row with this number."""
    head = sheet.head if row is None else [(at := row - sheet.first_row, sheet.cells(at))]
    rows = [(headings_in(index, cells, form), cells) for index, cells in head]
    found = [h for h, cells in rows if h and _heads_a_grid(sheet, h, cells)]
    if not found:
        return None
    most = max(len(each.texts) for each in found)
    first = next(
        each
        for each in found
        if len(each.texts) >= min(most, 3) or any(map(is_header_word, sheet.cells(each.index)[:1]))
        if len(each.texts) == most or not sheet.cells(each.index)[0].endswith((":", "："))
    )
    # A row of months or of weeks may stand over the row of days, with weekdays between them.
    between = sheet.cells(first.index + 1)[: min(first.texts)]
    last = first.index + (1 if any(between) else 2)
    tiers = [each for each in found if first.index <= each.index <= last]
    return max(tiers, key=lambda each: len(each.texts))


def _heads_a_grid(sheet: Sheet, headings: Headings, cells: list[str]) -> bool:
    texts = headings.texts
    if headings.form == "number":
        return len(texts) >= 7 or weekdays_beside(sheet, headings) is not None
    if headings.form == "time" and any(map(looks_like_stamp, cells)):
        return False  # It is a record, with a date and some times or durations.
    if len(texts) == 1:
        # A lone date is a grid of one day only when a header stands beside it and nothing else.
        others = [cell for at, cell in enumerate(cells) if cell and at not in texts]
        return bool(others) and all(is_header_word(cell) and cell[-1] != ":" for cell in others)
    if len(texts) == 2 and max(texts) - min(texts) > 1:
        # Dates among a row's data, or in "From ... to ...", do not stand side by side.
        below = headings.under(sheet.beside(headings.index, 1))
        between = cells[min(texts) + 1 : max(texts)]
        is_subheaded = all(map(is_header_word, below)) or (all(below) and below[0] == below[1])
        return (is_subheaded and not any(between)) or set(between) == {texts[min(texts)]}
    return True


def grid_at(sheet: Sheet, headings: Headings) -> Grid:
    """Each row under the headings, which a further block of the grid changes."""
    grid = Grid(sheet, headings, [sheet.cells(headings.index)], [headings.index])
    if headings.index and names_the_days(sheet.cells(headings.index - 1), headings):
        grid.header_rows.append(headings.index - 1)
    fresh, probes = True, _probes(headings)
    for index in range(headings.index + 1, len(sheet.rows)):
        row = sheet.rows[index]
        if not any(map(str.strip, row)):
            continue
        unnamed = not any(row[: grid.left])
        if (
            fresh
            or unnamed
            or any(may_be_heading(cell_at(row, at).strip(), headings.form) for at in probes)
        ):
            cells = sheet.cells(index)
            more = _further_block(sheet, index, cells, headings, fresh)
            if more is not None:
                headings, fresh, probes = more, True, _probes(more)
                grid.header_rows.append(index)
                continue
            if fresh and _is_header_row(cells, headings):
                grid.header += [] if grid.lines else [cells]
                grid.header_rows.append(index)
                continue
            if grid.across == "date" and names_the_days(cells, headings):
                grid.repeats.append(index)
                continue
        fresh = False
        grid.lines.append((index, headings))
    return grid


def _probes(headings: Headings) -> set[int]:
    columns = list(headings.texts)
    return {columns[0], columns[len(columns) // 2], columns[-1]}


def _further_block(
    sheet: Sheet, index: int, cells: list[str], last: Headings, fresh: bool
) -> Headings | None:
    if last.form in ("time", "weekday") or (fresh and index <= last.index + 2):
        return None
    more = headings_in(index, cells, last.form)
    if more is None:
        return None
    if last.form == "number":
        # Numbers may be codes too, but then a name stands beside them.
        side = [cell for cell in cells[: min(more.texts)] if cell and not month_named(cell)]
        least = 10 if not all(map(is_header_word, side)) else 1 if side else 7
        return more if len(more.texts) >= least or weekdays_beside(sheet, more) else None
    under = list(filter(None, last.under(cells)))
    is_figure = len(more.texts) == 1 and all(map(str.isdecimal, more.texts.values()))
    if len(more.texts) <= len(under) / 2 or is_figure:
        return None
    return None if _same_days(more, last) else more


def _same_days(more: Headings, last: Headings) -> bool:
    """The row over a section may spell the same dates in another way."""
    for at, text in more.texts.items():
        new, old = dates.spelled_in(text), dates.spelled_in(last.texts.get(at, ""))
        if not (new and old and new.year in (None, old.year)):
            return False
        same, turned = (new.month, new.day) == (old.month, old.day), new[1:3] == old[2:0:-1]
        if not (same or (turned and new.certain != old.certain)):
            return False
    return True


def _is_header_row(cells: list[str], headings: Headings) -> bool:
    """More header under the dates: weekdays, the dates once more, or Start and End."""
    under = list(filter(None, headings.under(cells)))
    beside = [cell for at, cell in enumerate(cells) if cell and at not in headings.texts]
    side = list(filter(None, cells[: min(headings.texts)]))
    groups = {tuple(cells[a:b]) for a, b in pairwise(headings.texts)}
    if len(groups) == 1 and all(map(is_header_word, side)):
        (group,) = groups
        if len(set(group) - {""}) > 1 and not re.search(r"\d", "".join(group)):
            return True
    if under and all(map(is_header_word, under)):
        roles = match_roles([[cell] for cell in cells], ROSTER, {})
        if not side or is_header_word(side[0]) or roles.keys() >= {"start", "end"}:
            return True
    if any(map(is_header_word, beside[:1])) and not any(c[:1].isdigit() for c in beside):
        initials = sum(len(cell) < 3 and cell[0] in "MTWFS0123456789" for cell in under)
        if not under or initials == len(under) or any(map(is_weekday, under)):
            return True
    return names_the_days(cells, headings)
