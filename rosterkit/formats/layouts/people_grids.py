"""Grids of people: who is down the side, across the top, or in the cells."""

import re
from collections.abc import Callable
from functools import partial

import numpy as np

from rosterkit.formats.containers.sheet import Sheet, cell_at
from rosterkit.formats.layouts.blocks import Grid, find_headings, grid_at
from rosterkit.formats.layouts.dating import is_caption
from rosterkit.formats.layouts.grids import melt, parts_of
from rosterkit.formats.layouts.headers import (
    CALLS,
    PEOPLE,
    REMARK,
    ROSTER,
    TOTAL,
    basic,
    is_header_word,
)
from rosterkit.formats.layouts.headings import Form, may_be_heading
from rosterkit.formats.layouts.records import match_roles, passed_over
from rosterkit.formats.options import ReadOptions
from rosterkit.formats.table import Column, Table, numbered
from rosterkit.formats.text import quoted, some
from rosterkit.formats.values.calendar_words import is_weekday
from rosterkit.formats.values.codes import known_absence, looks_like_absence, looks_like_shift
from rosterkit.formats.values.names import annotated, name_lists
from rosterkit.formats.values.stamps import looks_like_date, looks_like_time
from rosterkit.formats.values.times import one_shift, split_ranges
from rosterkit.formats.values.units import unaccented
from rosterkit.model.errors import InputError
from rosterkit.model.limits import MAX_SPAN_DAYS

_OF_RECORDS = {"agent", "agent_id", "shift", "start", "calls", "handled"}
_POST = re.compile(
    "post|posi|role|task|job|station|area|locat|ward|room|puesto|func|funk|aufgabe|bereich|[岗崗]"
)
_FLAG = re.compile(r"|\W+|[xyn]|yes|no|true|false|ja|nein|si|sim|nao|oui|non|[是否]")
_SIDES = PEOPLE | {"shift": ROSTER["shift"] + ROSTER["times"]}


def people_grid(grid: Grid, options: ReadOptions) -> Table | None:
    """A record for each agent and date."""
    if grid.headings.form == "number":
        tops = {index - n for index in grid.header_rows for n in (1, 2, 3)}
        grid.lines = [
            (index, headings)
            for index, headings in grid.lines
            if not (index in tops and is_caption(grid.sheet.cells(index), headings))
        ]
    header = (
        [] if grid.sheet.is_turned else grid.sheet.above(grid.headings.index)[-1:]
    ) + grid.header
    inside = range(grid.left, max(grid.headings.texts) + grid.stride)
    names = [
        [""] if at in inside else [cell_at(cells, at) for cells in reversed(header)]
        for at in range(max(min(max(map(len, header)), inside.stop + 20), grid.left))
    ]
    known = match_roles(names, _SIDES, options.columns)
    roles = match_roles(names, basic(_SIDES), options.columns)
    roles = roles if roles.keys() & PEOPLE else known
    labels = {
        role: grid.side(at, _header_of(names[at], options.columns.get(role)))
        for role, (at, *_) in roles.items()
        if at not in inside
    }
    shifts = labels.pop("shift", None)
    sides = [
        grid.side(at, "" if grid.sheet.is_turned else names[at][0])
        for at in range(max(grid.left - 20, 0), grid.left)
    ]
    sides = [side for side in sides if any(side.texts)]
    is_named = bool(labels)
    if not is_named:
        if not sides or _is_series(grid, sides[0]):
            return None
        labels = {"agent": _likeliest_names(grid, sides)}
    table = _melted(grid, labels, options)
    people = {role: places for role, places in known.items() if role in PEOPLE}
    table.hints |= passed_over(people, roles, [_header_of(each, None) for each in names])
    if not is_named and "shift" in table:
        said = "shift" in options.columns and shifts is not None
        shifts = shifts or next((s for s in sides if _mostly(s, _is_shift)), None)
        if shifts and (said or _mostly(table.columns["shift"], _is_name)):
            return _names_in_cells(
                melt(grid, {"agent": shifts.filled_down()}, {"shift": (0, "")}, options)
            )
        _doubt_names_in_cells(grid, table)
    down = "dates by agents" if grid.sheet.is_turned else "agents by dates"
    table.remarks.append(f"a grid of {down}")
    return table


def _header_of(names: list[str], wanted: str | None) -> str:
    known = (name for name in names if name == wanted or is_header_word(name))
    return next(known, next(filter(None, names), ""))


def _is_series(grid: Grid, side: Column) -> bool:
    """Times down the side, and figures in the cells."""
    cells = grid.side(grid.left, "")
    figures = cells.test(lambda text: not re.search(r"[^\W\d]", text)).all()
    return bool(figures and side.test(looks_like_time).sum() > len(grid.lines) / 2)


def _likeliest_names(grid: Grid, sides: list[Column]) -> Column:
    """Names differ from line to line, as teams do not, and are longer than a line's number."""
    rows, texts = grid.sheet.rows, grid.headings.texts
    works = [any(cell_at(rows[index], at) for at in texts) for index, _ in grid.lines]
    lists = [list(filter(None, side.take(np.array(works)).texts)) for side in sides]

    def likeness(n: int) -> tuple[bool, bool, int, int]:
        words = sum(not (text.isdecimal() or looks_like_date(text)) for text in lists[n])
        is_varied = len(lists[n]) > 0.7 * max(map(len, lists))
        return is_varied, words > len(lists[n]) / 2, len(lists[n]), sum(map(len, lists[n]))

    return sides[max(range(len(sides)), key=likeness)]


def _mostly(column: Column, holds: Callable[[str], bool]) -> bool:
    """Of the cells that are neither blank, figures nor absences."""
    said = column.test(
        lambda text: re.search(r"[^\W\d]|\d[-:]\d", text) and not known_absence(text)
    )
    return bool((column.test(holds) & said).sum() > said.sum() / 2)


def _is_shift(text: str) -> bool:
    return looks_like_shift(text) or bool(split_ranges(text)[0])


def _is_name(text: str) -> bool:
    long_enough = len(text) > 2 or (len(text) == 2 and not text.isupper())
    return long_enough and not _is_shift(text) and (" " in text or not looks_like_absence(text))


def _melted(grid: Grid, labels: dict[str, Column], options: ReadOptions) -> Table:
    """Columns without headers under one date are a code and its times, or a start and an end."""
    if parts := parts_of(grid, ROSTER, "shift", options):
        return melt(grid, labels, parts, options)
    parts = {f"shift+{offset}": (offset, "") for offset in range(grid.stride)}
    table = melt(grid, labels, parts, options)
    columns = [table.columns.pop(role) for role in parts]
    groups, codes = numbered(list(zip(*(column.cells(str) for column in columns), strict=True)))
    texts = [one_shift(group) for group in groups]
    if None in texts:
        odd = texts.index(None)
        columns[0].fail(
            int((codes == odd).argmax()),
            f"{some(list(filter(None, groups[odd])))} under one date are not one shift: "
            "head the columns Shift, Start and End in a row under the dates",
        )
    table.columns["shift"] = columns[0].holding([texts[code] or "" for code in codes.tolist()])
    return table


def _names_in_cells(table: Table) -> Table:
    """Each line is a shift, and its cells name whoever works it."""
    shifts, cells = table.columns["agent"], table.columns["shift"]
    worded = cells.test(lambda t: re.search(r"[^\W\d]", t) and not _FLAG.fullmatch(unaccented(t)))
    is_shift = np.isin(cells.rows, cells.rows[worded]) | ~worded.any()
    is_shift &= ~shifts.test(lambda text: TOTAL.search(text) or REMARK.match(text))
    table.columns["shift"], table.columns["agent"] = shifts.rewritten(_without_seat), cells
    table.keep(is_shift)
    lists = name_lists(table.columns["agent"].texts, are_lists=True)
    table.spread(
        "agent",
        [[n for n in each if re.search(r"\w", n) and not known_absence(n)] for each in lists],
    )
    agents, shifts = table.columns["agent"], table.columns["shift"]
    names = set(agents.texts)
    entries = agents.cells(lambda text: annotated(text, names))
    said = [
        absence or shift for (_, absence), shift in zip(entries, shifts.cells(str), strict=True)
    ]
    table.columns["agent"] = agents.holding([name for name, _ in entries])
    table.columns["shift"] = shifts.holding(said)
    table.remarks.append("a grid of shifts by dates, with names in its cells")
    return table


def _without_seat(label: str) -> str:
    """`Person 1` and `Person 2` are places in one shift."""
    stem = label.rstrip("0123456789 ")
    return stem if "agent" in match_roles([[stem]], PEOPLE, {}) else label


def _doubt_names_in_cells(grid: Grid, table: Table) -> None:
    """People are in one place at a time, whereas a shift is shared."""
    side, cells, days = (table.columns[role] for role in ("agent", "shift", "date"))
    named = cells.test(lambda text: _is_name(text) and not known_absence(text))
    pairs = cells.codes[named] * len(days.texts) + days.codes[named]
    unshared = len(np.unique(pairs)) > 0.9 * len(pairs)
    is_turned = grid.sheet.is_turned
    is_evidence = is_turned or len(pairs) > len(days.texts) or not _mostly(side, _is_name)
    if not (unshared and is_evidence and _mostly(cells, _is_name)):
        return
    at, first = side.places[0] + 1, next(filter(None, side.texts))
    doubt = (
        f"cells such as {quoted(cells.text(int(named.argmax())))} may be people: "
        f"if they are, and {quoted(first)} is a shift or a post, give --column shift=#{at}; "
        f"if it is a person, give --column agent=#{at}"
    )
    if is_turned or grid.headings.form == "weekday" or _lists_posts(side, cells):
        raise InputError(doubt)
    table.remarks.append(doubt)  # The usual grid looks the same when each has a task to themself.


def _lists_posts(side: Column, cells: Column) -> bool:
    """Its header says so, or it has mere letters, or only the cells have names in full."""
    side_in_full, in_full = (_mostly(each, lambda text: " " in text) for each in (side, cells))
    return (
        _POST.search(unaccented(side.header)) is not None
        or _mostly(side, lambda text: len(text) == 1)
        or (in_full and not side_in_full)
    )


def turned_grid(sheet: Sheet, form: Form, header: int | None) -> Grid | None:
    """Dates down the side, seen as dates across the top."""
    if len(sheet.rows) > 2 * MAX_SPAN_DAYS:
        return None
    test = looks_like_date if form == "date" else partial(may_be_heading, form=form)
    days = [
        {at for at, cell in enumerate(cells[:4]) if cell and test(cell)} for _, cells in sheet.head
    ]
    first = next((n for n in range(1, len(days) - 1) if days[n] & days[n + 1]), None)
    if first is None:
        return None
    side = min(days[first] & days[first + 1])
    above = [(index, cells[side + 1 :]) for index, cells in sheet.head[:first]]
    if header is not None:
        above = [(header - sheet.first_row, sheet.cells(header - sheet.first_row)[side + 1 :])]
    widest = max(sum(map(bool, cells)) for _, cells in above)
    tiers = [(index, cells) for index, cells in above[-3:] if sum(map(bool, cells)) > widest / 2]
    # These would make it a table with a record to a row, which lacks some other column.
    names = [[cell] for _, cells in tiers[-1:] for cell in cells]
    if not tiers or match_roles(names, ROSTER | CALLS, {}).keys() & _OF_RECORDS:
        return None
    if sum(is_weekday(name) for (name,) in names) > 2:
        return None
    turned = sheet.turned(tiers[0][0])
    headings = find_headings(turned, form)
    if headings is None or len(headings.texts) < 2:
        return None
    dates = [cell for cell in turned.cells(headings.index) if cell in headings.texts.values()]
    once = len(dates) == len(set(dates) if form == "date" else headings.texts)
    return grid_at(turned, headings) if once else None
