"""Tables with dates or times across the top, turned into one record for each cell."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise

import numpy as np

from rosterkit.formats.containers.sheet import Row, Sheet, clean, validate_cells
from rosterkit.formats.layouts.headers import (
    CALLS,
    DEMAND,
    PEOPLE,
    ROSTER,
    TOTAL,
    Vocabulary,
    is_header_word,
)
from rosterkit.formats.layouts.records import left_out, match_roles
from rosterkit.formats.table import Column, Table
from rosterkit.formats.text import quoted, some
from rosterkit.formats.values import dates
from rosterkit.formats.values.stamps import looks_like_date, looks_like_time
from rosterkit.model.errors import InputError

Headings = dict[int, str]
"""The date or time above each column that has one."""


@dataclass(frozen=True)
class Grid:
    sheet: Sheet
    index: int
    headings: Headings
    across: str
    """`date` or `time`."""


def find_grid(sheet: Sheet, across: str) -> Grid | None:
    """The first of the rows with the most dates, or times, side by side."""
    best = None
    for index, cells in sheet.head:
        headings = _headings(sheet, index, cells, across)
        if len(headings) > (len(best.headings) if best else 0):
            best = Grid(sheet, index, headings, across)
    if best and len(best.headings) == 1:
        # A lone date is a grid of one day only when a header stands beside it and nothing else.
        cells = next(cells for index, cells in sheet.head if index == best.index)
        others = [cell for at, cell in enumerate(cells) if cell and at not in best.headings]
        if not others or not all(is_header_word(cell) and cell[-1] != ":" for cell in others):
            return None
    return best


def _headings(sheet: Sheet, index: int, cells: list[str], across: str) -> Headings:
    if across == "time":
        found = {at: cell for at, cell in enumerate(cells) if at and looks_like_time(cell)}
    else:
        found = {at: cell for at, cell in enumerate(cells) if at and cell and looks_like_date(cell)}
        serials = [int(cell) for cell in found.values() if cell.isdecimal() and len(cell) == 5]
        if any(not 0 < b - a <= 3 for a, b in pairwise(serials)):
            return {}
        found = found or _numbered_days(sheet, index, cells)
    if len(found) > 1 and len(set(found.values())) == 1:
        return {}
    below = sheet.rows[index + 1] if index + 1 < len(sheet.rows) else ()
    if found and all(is_header_word(clean(_cell(below, at))) for at in found):
        # Each date heads several columns, and may be merged across them.
        return {at: text for at, text in found.items() if found.get(at - 1) != text}
    # Dates among a row's data, or in "From ... to ...", do not stand side by side.
    return found if len(found) != 2 or max(found) - min(found) == 1 else {}


def _numbered_days(sheet: Sheet, index: int, cells: list[str]) -> Headings:
    """Days headed 1, 2, 3, under a title that names the month."""
    matches = {at: re.fullmatch(r"(\d\d?)[日号號]?", cell) for at, cell in enumerate(cells) if at}
    days = {at: int(match[1]) for at, match in matches.items() if match}
    steps = list(pairwise(days.values()))
    if len(days) < 7 or any(b != a + 1 and (b != 1 or a < 28) for a, b in steps):
        return {}
    year, month = dates.title_month([*sheet.above(index), cells[:1], [sheet.name]])
    if year is None or month is None or any(b == 1 for _, b in steps):
        return {}
    return {at: f"{year}-{month:02d}-{day:02d}" for at, day in days.items()}


def _cell(row: Row, at: int) -> str:
    return row[at] if at < len(row) else ""


def _is_header_row(cells: list[str], headings: Headings) -> bool:
    """More header under the dates: weekdays, or the dates once more."""
    under = [cell for at in headings if (cell := _cell(cells, at))]
    beside = [cell for at, cell in enumerate(cells) if cell and at not in headings]
    if under and all(map(is_header_word, under)) and (not beside or is_header_word(beside[0])):
        return True
    if any(map(is_header_word, beside[:1])) and not any(c[:1].isdigit() for c in beside):
        initials = sum(len(cell) < 3 and cell[0] in "MTWFS0123456789" for cell in under)
        if not under or initials == len(under) or any(map(dates.is_weekday, under)):
            return True
    named = sum(dates.is_weekday(cell) or looks_like_date(cell) for cell in under)
    distinct = len(set(under)) >= min(len(under), 5)
    return distinct and named > len(under) / 2 and (named > 2 or not beside)


def _blocks(grid: Grid) -> tuple[list[list[str]], list[tuple[int, Headings]]]:
    """The header rows, and each other row with its headings, which a further block changes."""
    sheet, headings = grid.sheet, grid.headings
    header = [cells for index, cells in sheet.head if index == grid.index]
    rows: list[tuple[int, Headings]] = []
    is_date, fresh = cache(lambda cell: looks_like_date(clean(cell))), True
    for index in range(grid.index + 1, len(sheet.rows)):
        row = sheet.rows[index]
        if not any(map(str.strip, row)):
            continue
        if fresh and _is_header_row(cells := list(map(clean, row)), headings):
            header += [] if rows else [cells]
            continue
        fresh = False
        if grid.across == "date" and is_date(_cell(row, min(headings))):
            more = _headings(sheet, index, list(map(clean, row)), "date")
            if len(more) > 1 or not all(text.isdecimal() for text in more.values()):
                headings, fresh = more, True
                continue
        rows.append((index, headings))
    return header, rows


def _parts(
    grid: Grid, header: list[str], vocabulary: Vocabulary, value: str
) -> dict[str, tuple[int, str]]:
    """For each role under a heading, its distance from the heading and its own header."""
    strides = {b - a for a, b in pairwise(grid.headings)}
    first, stride = min(grid.headings), strides.pop() if len(strides) == 1 else 1
    names = [[_cell(header, first + offset)] for offset in range(stride)]
    if stride == 1 or not any(name for (name,) in names[1:]):
        return {value: (0, "")}
    roles = match_roles(names, vocabulary, {})
    if value not in roles and not (value == "shift" and "start" in roles):
        raise InputError(
            f"each {grid.across} heads the columns {some([name for (name,) in names])}: "
            f"call one of them {value}"
        )
    return {role: (found[0], names[found[0]][0]) for role, found in roles.items()}


def _melt(
    grid: Grid,
    rows: list[tuple[int, Headings]],
    labels: Mapping[str, Column],
    parts: Mapping[str, tuple[int, str]],
) -> Table:
    """`labels` have a cell for each of the rows."""
    sheet = grid.sheet
    widths = [len(headings) for _, headings in rows]
    validate_cells(sum(widths))
    line = np.repeat(np.arange(len(rows)), widths)
    indices = np.array([index for index, _ in rows], dtype=np.int64)[line]
    above = [text for _, headings in rows for text in headings.values()]
    across = Column.of(sheet, "", above, np.full(len(line), grid.index))
    across = replace(across, across=across)
    columns = {role: column.take(line) for role, column in labels.items()}
    for role, (offset, label) in parts.items():
        cells = [_cell(sheet.rows[index], at + offset) for index, each in rows for at in each]
        columns[role] = replace(Column.of(sheet, label, cells, indices), across=across)
    columns[grid.across] = across
    return Table(sheet, columns, [], sheet.above(grid.index), is_grid=True)


def _side(grid: Grid, rows: list[tuple[int, Headings]], at: int, header: str) -> Column:
    cells = [_cell(grid.sheet.rows[index], at) for index, _ in rows]
    return Column.of(grid.sheet, header, cells, np.array([row[0] for row in rows], dtype=np.int64))


def _refuse_stray_heading(grid: Grid, header: list[str]) -> None:
    """A mistyped date would otherwise lose its whole column."""
    known = set(grid.headings.values())
    for at in range(max(1, min(grid.headings) - 1), max(grid.headings) + 2):
        text = _cell(header, at)
        if (
            at not in grid.headings
            and text not in known
            and text[:1].isdigit()
            and not dates.is_prose(text)
        ):
            column = _side(grid, [(grid.index, {})], at, text)
            column.fail(
                0, f"{quoted(text)} is not a {grid.across} like those beside it: correct it"
            )


def series_grid(grid: Grid, value: str) -> Table | None:
    """Times by dates, or dates by times."""
    header, rows = _blocks(grid)
    down = "time" if grid.across == "date" else "date"
    looks: Callable[[str], bool] = looks_like_time if down == "time" else looks_like_date
    for at in range(min(min(grid.headings), 20)):
        side = _side(grid, rows, at, _cell(header[-1], at))
        hours = down == "time" and side.header.lower() in (
            "time",
            "hour",
            "interval",
            "时段",
            "时间",
        )
        if hours or side.test(looks).sum() > len(rows) / 2:
            break
    else:
        return None
    _refuse_stray_heading(grid, header[0])
    remark = side.test(lambda text: not text or dates.is_prose(text))
    for cell in np.flatnonzero(remark).tolist():
        cells = [text for text in map(clean, grid.sheet.rows[rows[cell][0]]) if text]
        remark[cell] = len(cells) <= 1 or any(map(TOTAL.search, cells))
    kept = [row for row, drop in zip(rows, remark, strict=True) if not drop]
    labels = {down: side.take(~remark)}
    names = [[_cell(cells, at) for cells in header] for at in range(min(grid.headings))]
    for at in match_roles(names, {"queue": CALLS["queue"]}, {}).get("queue", [])[:1]:
        labels["queue"] = _side(grid, kept, at, _cell(header[-1], at))
    table = _melt(
        grid, kept, labels, _parts(grid, header[-1], CALLS if value == "calls" else DEMAND, value)
    )
    table.remarks.append(f"{value} in a grid of {down}s by {grid.across}s")
    if remark.any():
        table.remarks.append(left_out([side.row(cell) for cell in np.flatnonzero(remark).tolist()]))
    return table


def roster_grid(grid: Grid, chosen: Mapping[str, str]) -> Table | None:
    """Agents by dates. Without a header for them, the agents are in the first column of names."""
    header, rows = _blocks(grid)
    header = grid.sheet.above(grid.index)[-1:] + header
    width = min(max(map(len, header)), max(grid.headings) + 20)
    names = [
        [""] if at in grid.headings else [_cell(cells, at) for cells in reversed(header)]
        for at in range(width)
    ]
    roles = match_roles(names, PEOPLE, chosen)
    labels = {
        role: _side(grid, rows, found[0], next(filter(is_header_word, names[found[0]]), ""))
        for role, found in roles.items()
    }
    if not labels:
        sides = [_side(grid, rows, at, names[at][0]) for at in range(min(min(grid.headings), 20))]
        sides = [side for side in sides if any(side.texts)]
        named = [side for side in sides if not all(text.isdecimal() for text in side.texts if text)]
        if not sides or any(side.test(looks_like_time).sum() > len(rows) / 2 for side in sides[:1]):
            return None
        labels = {"agent": max(named or sides, key=lambda side: len(side.texts))}
    _refuse_stray_heading(grid, next(c for i, c in grid.sheet.head if i == grid.index))
    table = _melt(grid, rows, labels, _parts(grid, header[-1], ROSTER, "shift"))
    table.remarks.append("a grid of agents by dates")
    return table
