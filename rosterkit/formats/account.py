"""One sentence on how a file was read, and on every sheet, column and row that was left out."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from rosterkit.formats.containers.sheet import Sheet, cell_at
from rosterkit.formats.table import Table
from rosterkit.formats.text import quoted, some, terminal_safe
from rosterkit.model.arrays import Bools

_BRIEF = 12
"""The most sheets, columns or stretches of rows that commands other than `read` name."""
_FULL = 1000
_OUR_RESULTS = frozenset(
    [
        "calls",
        "aht",
        "agents",
        "required",
        "service_level",
        "p_wait",
        "abandon",
        "asa",
        "occupancy",
        "low",
        "high",
    ]
)
"""Columns of the tables that we write, of which each command needs only some."""


def account(name: str, tables: Sequence[Table], unread: Sequence[Sheet], full: bool) -> str | None:
    """Our own layouts need none, unless it is to be `full`."""
    most = _FULL if full else _BRIEF
    parts = [part for table in tables for part in (_renamed(table), *table.remarks)]
    left = []
    for table in tables:
        where = f" of {quoted(table.sheet.name)}" if len(tables) > 1 else ""
        left += [part + where for part in (_columns(table, full), _rows(table, full)) if part]
    if names := [sheet.name for sheet in unread]:
        left.append(f"the sheet{'s' * (len(names) > 1)} {some(names, most)}")
    if left:
        parts.append(f"left out {', and '.join(left)}")
    parts += [
        f"{quoted(label)} is not used, {advice}"
        for table in tables
        for label, advice in table.hints.items()
    ]
    if len(tables) > 1:
        parts.insert(0, f"the sheets {some([table.sheet.name for table in tables], most)} joined")
    place = tables[0].sheet.place if len(tables) == 1 else name
    said = "; ".join(dict.fromkeys(filter(None, parts)))
    return terminal_safe(f"Read {place}: {said}.") if said else None


def _renamed(table: Table) -> str:
    return ", ".join(
        f"{role.split('+')[0].replace('_', ' ')} from {quoted(header)}"
        for role, header in table.used.items()
        if header and header.lower() != role
    )


def _columns(table: Table, full: bool) -> str:
    labels, rows = table.labels or table.header, table.sheet.rows
    used = table.used_places()
    body = list(compress(rows, _used_rows(table).tolist()))
    names = [
        label or f"#{at + 1}"
        for at in range(max(map(len, body), default=0))
        if at not in used
        and (label := cell_at(labels, at)) not in table.hints
        and (full or label not in _OUR_RESULTS)
        and any(cell_at(row, at).strip() for row in body)
    ]
    names = list(dict.fromkeys(names))
    noun = "row" if table.sheet.is_turned else "column"
    return f"the {noun}{'s' * (len(names) > 1)} {some(names, _FULL if full else _BRIEF)}" * bool(
        names
    )


def _used_rows(table: Table) -> Bools:
    used = np.zeros(len(table.sheet.rows), dtype=bool)
    used[table.any_column.rows] = used[table.joined_rows] = True
    return used


def _rows(table: Table, full: bool) -> str:
    sheet = table.sheet
    unused = ~_used_rows(table)
    unused[table.header_rows] = False
    if not full:
        unused[table.explained_rows] = False
    left = [i for i in np.flatnonzero(unused).tolist() if any(map(str.strip, sheet.rows[i]))]
    if not left:
        return ""
    runs = np.split(np.array(left), np.flatnonzero(np.diff(left) > 1) + 1)
    most, shown = _FULL if full else _BRIEF, []
    for run in runs[:most]:
        first, last = run[[0, -1]] + (1 if sheet.is_turned else sheet.first_row)
        sample = next(filter(None, sheet.cells(run[0])), "")
        shown.append(f"{first}{f'-{last}' * (len(run) > 1)} ({quoted(sample)})")
    more = f" and {sum(map(len, runs[most:])):,} more" if len(runs) > most else ""
    noun = "column" if sheet.is_turned else "row"
    return f"{noun}{'s' * (len(left) > 1)} {', '.join(shown)}{more}"
