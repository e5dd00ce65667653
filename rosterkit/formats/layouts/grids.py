"""Tables with dates or times across the top, turned into one record for each cell."""

import re
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from itertools import pairwise

import numpy as np

from rosterkit.formats.containers.sheet import (
    Sheet,
    cell_at,
    clean,
    is_failed_formula,
    validate_cells,
)
from rosterkit.formats.layouts.headers import (
    CALLS,
    DEMAND,
    ROSTER,
    TOTAL,
    Vocabulary,
    is_header_word,
)
from rosterkit.formats.layouts.headings import (
    Form,
    Headings,
    Months,
    headings_in,
    may_be_heading,
    names_the_days,
    weekdays_beside,
)
from rosterkit.formats.layouts.records import match_roles
from rosterkit.formats.options import ReadOptions, position
from rosterkit.formats.table import Column, Table
from rosterkit.formats.text import some
from rosterkit.formats.values import dates
from rosterkit.formats.values.calendar_words import is_weekday, month_named, weekday_run
from rosterkit.formats.values.stamps import (
    ABSENT,
    looks_like_date,
    looks_like_stamp,
    looks_like_time,
    read_stamps,
    week_start,
)
from rosterkit.model.errors import InputError

Line = tuple[int, Headings]
"""The index of a row of the grid, and the headings of its block."""
Parts = Mapping[str, tuple[int, str]]
"""For each role under a heading, its distance from the heading and its own header."""


@dataclass(eq=False)
class Grid:
    sheet: Sheet
    headings: Headings
    """Of the first block."""
    header: list[list[str]]
    """Their row, and the rows of header under it."""
    header_rows: list[int]
    lines: list[Line] = field(default_factory=list)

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


def _dated(grid: Grid, table: Table, options: ReadOptions) -> list[Line]:
    """The lines, with dates in place of day numbers or weekdays."""
    sheet, form = grid.sheet, grid.headings.form
    if form == "weekday":
        return _dated_weeks(grid, table, options)
    if form != "number":
        return grid.lines
    months = Months(sheet, options.first)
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
    while len(texts) > 28 and not any(cell_at(row, max(texts)).strip() for row in rows):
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
    headings = week(week_start(table, run[0], options.first))
    table.remarks.append(f"weekdays as the dates from {headings.texts[grid.left]}")
    return [(index, headings) for index, _ in grid.lines]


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
    lines = _dated(grid, table, options)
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
