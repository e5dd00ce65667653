"""Grids of the agents required, with shifts down the side and dates across the top."""

import re

import numpy as np

from rosterkit.formats.containers.sheet import cell_at
from rosterkit.formats.layouts.blocks import Grid
from rosterkit.formats.layouts.grids import melt, parts_of
from rosterkit.formats.layouts.headers import CALLS, DEMAND, PEOPLE, REMARK, SHIFT_DEMAND, TOTAL
from rosterkit.formats.layouts.headings import headings_in
from rosterkit.formats.layouts.records import match_roles
from rosterkit.formats.options import ReadOptions
from rosterkit.formats.table import Table
from rosterkit.formats.values.codes import looks_like_shift
from rosterkit.formats.values.quantities import mostly_figures

_SIDES = {role: keys for role, keys in SHIFT_DEMAND.items() if role not in ("date", "agents")}
_FIGURES = {role: keys for role, keys in (CALLS | DEMAND).items() if role != "date"}


def shift_grid(grid: Grid, options: ReadOptions) -> Table | None:
    """A record for each shift and date. A grid with people or codes in it is a roster."""
    _restore_lines(grid)
    names = [[cell_at(cells, at) for cells in grid.header] for at in range(grid.left)]
    roles = match_roles(names, PEOPLE | _SIDES, options.columns)
    sides = {role: grid.side(at, names[at][0]) for role, (at, *_) in roles.items()}
    if "shift" not in sides:
        lefts = (grid.side(at, "") for at in reversed(range(grid.left)))
        side = next((side for side in lefts if any(side.texts)), None)
        if side is None or roles.keys() & PEOPLE:
            return None
        if match_roles([[text] for text in side.texts], _FIGURES, {}):
            return None
        sides["shift"] = side
    elif roles.keys() & PEOPLE:
        return None
    kept = ~sides["shift"].test(lambda text: TOTAL.search(text) or REMARK.match(text))
    grid.lines = [grid.lines[n] for n in np.flatnonzero(kept)]
    sides = {role: side.take(kept) for role, side in sides.items() if role != "required"}
    if not grid.lines or not mostly_figures(grid.side(grid.left, "")):
        return None
    parts = parts_of(grid, SHIFT_DEMAND, "required", options)
    table = melt(grid, sides, parts or {"required": (0, "")}, options)
    down = "dates by shifts" if grid.sheet.is_turned else "shifts by dates"
    table.remarks.append(f"required in a grid of {down}")
    return table


def names_shifts(table: Table) -> bool:
    """Whether a table's own words show that its lines are shifts, and not people."""
    column = table.columns["shift"]
    usual = [looks_like_shift(name) or name in ("E", "L", "N", "D", "M") for name in column.texts]
    return bool(column.header) or not table.is_grid or sum(usual) > len(usual) / 2


def _restore_lines(grid: Grid) -> None:
    """`Day,3,3,3` under the dates looks like more header, but is the day shift."""
    for index in [index for index in grid.header_rows if index > grid.headings.index]:
        cells = grid.sheet.cells(index)
        under = "".join(grid.headings.under(cells))
        days = headings_in(index, cells, "number")
        is_numbering = days is not None and len(days.texts) > 3
        is_named = match_roles([[cell] for cell in cells[: grid.left]], {"day": ["day"]}, {})
        if is_named and re.fullmatch(r"\d+", under) and not is_numbering:
            grid.header_rows.remove(index)
            grid.header = [each for each in grid.header if each != cells]
            above = [headings for at, headings in grid.lines if at > index]
            grid.lines.append((index, above[0] if above else grid.headings))
            grid.lines.sort(key=lambda line: line[0])
