"""Tables with dates or times across the top, turned into one record for each cell."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from rosterkit.formats.containers.sheet import cell_at, clean, is_failed_formula, validate_cells
from rosterkit.formats.layouts.blocks import Grid
from rosterkit.formats.layouts.dating import dated_lines
from rosterkit.formats.layouts.headers import CALLS, DEMAND, TOTAL, Vocabulary, is_header_word
from rosterkit.formats.layouts.records import match_roles
from rosterkit.formats.options import ReadOptions, position
from rosterkit.formats.table import Column, Table
from rosterkit.formats.text import some
from rosterkit.formats.values import dates
from rosterkit.formats.values.stamps import looks_like_date, looks_like_time
from rosterkit.model.errors import InputError

Parts = Mapping[str, tuple[int, str]]
"""For each role under a heading, its distance from the heading and its own header."""


def parts_of(grid: Grid, vocabulary: Vocabulary, value: str, options: ReadOptions) -> Parts:
    """Empty where each heading has several columns, and they have no headers of their own."""
    if grid.stride == 1:
        return {value: (0, "")}
    for cells in reversed(grid.header[1:]):
        names = [cell_at(cells, grid.left + offset) for offset in range(grid.stride)]
        if any(names[1:]) and len(set(names)) > 1:
            break
    else:
        return {}
    chosen = {
        role: wanted
        if (at := position(wanted)) is None
        else f"#{(at - grid.left) % grid.stride + 1}"
        for role, wanted in options.columns.items()
        if (position(wanted) or 0) >= grid.left or position(wanted) is None
    }
    roles = match_roles([[name] for name in names], vocabulary, chosen)
    if value not in roles and not (value == "shift" and roles.keys() & {"start", "times"}):
        raise InputError(
            f"each {grid.across} heads the columns {some(names)}: "
            f"say which to read, as in --column {value}=#{grid.left + 1}"
        )
    return {role: (found[0], names[found[0]]) for role, found in roles.items()}


def melt(grid: Grid, labels: Mapping[str, Column], parts: Parts, options: ReadOptions) -> Table:
    """`labels` have a cell for each of the lines."""
    sheet, top = grid.sheet, grid.headings.index
    _refuse_stray_heading(grid)
    table = Table(sheet, {}, [], sheet.above(top), is_grid=True, header_rows=grid.header_rows)
    tiers = [
        [cell_at(cells, at) for cells in grid.header] for at in range(max(map(len, grid.header)))
    ]
    table.labels = [next(filter(None, reversed(tier)), "") for tier in tiers]
    lines = dated_lines(grid, table, options)
    widths = [len(headings.texts) for _, headings in lines]
    validate_cells(sum(widths))
    line = np.repeat(np.arange(len(lines)), widths)
    indices = np.array([index for index, _ in lines], dtype=np.int64)[line]
    above = [text for _, headings in lines for text in headings.texts.values()]
    across = Column.of(sheet, "", above, np.full(len(line), top))
    across = replace(across, across=across)
    table.columns = {role: column.take(line) for role, column in labels.items()}
    headed = {at for each in {h.index: h for _, h in lines}.values() for at in each.texts}
    for role, (offset, label) in parts.items():
        cells = [
            cell_at(sheet.rows[index], at + offset) if offset < room else ""
            for index, headings in lines
            for at, room in headings.room.items()
        ]
        table.columns[role] = replace(Column.of(sheet, label, cells, indices), across=across)
        table.places |= {at + offset for at in headed}
    table.columns[grid.across] = across
    return table


def _refuse_stray_heading(grid: Grid) -> None:
    """A mistyped or missing date would otherwise lose its whole column."""
    texts, header = grid.headings.texts, grid.header[0]
    covered = {at + offset for at in texts for offset in range(grid.stride)}

    def words(at: int) -> set[str]:
        return {text for text in grid.side(at, "").texts if re.search(r"[^\d.,:\s-]|\d-\d", text)}

    for at in range(max(1, grid.left - 1), max(texts) + grid.stride + 1):
        text = cell_at(header, at)
        if at in texts or text in texts.values() or (at in covered and not text):
            continue
        mistyped = text[:1].isdigit() and not dates.is_prose(text)
        inside = grid.left < at < max(texts) and at not in covered and not is_header_word(text)
        if mistyped or is_failed_formula(text) or (inside and words(at) & words(at - 1)):
            rows = np.array([grid.headings.index])
            Column.of(grid.sheet, f"#{at + 1}", [text], rows).refuse(
                np.array([True]), f"is not a {grid.across} like those beside it: correct it"
            )


def series_grid(grid: Grid, value: str, options: ReadOptions) -> Table | None:
    """Times by dates, or dates by times."""
    header = grid.header
    down = "time" if grid.across == "date" else "date"
    looks: Callable[[str], bool] = looks_like_time if down == "time" else looks_like_date
    for at in range(min(grid.left, 20)):
        side = grid.side(at, cell_at(header[-1], at))
        named = match_roles([[side.header]], CALLS, {}).keys() & {"time", "interval"}
        chosen = position(options.columns.get(down, "")) == at
        if chosen or (down == "time" and named) or side.test(looks).sum() > len(grid.lines) / 2:
            break
    else:
        return None
    remark = side.test(lambda text: not text or dates.is_prose(text))
    for cell in np.flatnonzero(remark).tolist():
        cells = [text for text in map(clean, grid.sheet.rows[grid.lines[cell][0]]) if text]
        remark[cell] = len(cells) <= 1 or any(map(TOTAL.search, cells))
    grid.lines = [line for line, drop in zip(grid.lines, remark, strict=True) if not drop]
    labels = {down: side.take(~remark)}
    names = [[cell_at(cells, at) for cells in header] for at in range(grid.left)]
    for at in match_roles(names, {"queue": CALLS["queue"]}, options.columns).get("queue", [])[:1]:
        labels["queue"] = grid.side(at, cell_at(header[-1], at))
    parts = parts_of(grid, CALLS if value == "calls" else DEMAND, value, options)
    table = melt(grid, labels, parts or {value: (0, "")}, options)
    table.remarks.append(f"{value} in a grid of {down}s by {grid.across}s")
    return table
