"""Which kind of table a file holds, when the user has not said."""

import re
from collections.abc import Callable
from dataclasses import replace

from rosterkit.formats.containers.sheet import Sheet
from rosterkit.formats.errors import NoTableError
from rosterkit.formats.layouts import finder, headers
from rosterkit.formats.layouts.records import Kind, match_roles
from rosterkit.formats.layouts.shift_grids import names_shifts
from rosterkit.formats.options import ReadOptions
from rosterkit.formats.table import Table
from rosterkit.formats.values.codes import known_absence, names_an_absence
from rosterkit.formats.values.quantities import mostly_figures
from rosterkit.formats.values.stamps import looks_like_date, looks_like_stamp, looks_like_time
from rosterkit.model.errors import InputError
from rosterkit.model.notes import silent


def _all(table: Table, role: str, holds: Callable[[str], object]) -> bool:
    texts = list(filter(None, table.columns[role].texts[:200])) if role in table else []
    return sum(bool(holds(text)) for text in texts) > len(texts) / 2


def _counts_calls(table: Table) -> bool:
    if table.is_grid:
        return _all(table, "calls", lambda text: re.fullmatch(r"[\d.,' ]+", text))
    is_staffed = "required" in table.header
    return bool(table.columns.keys() & {"calls", "handled", "call_id"}) and not is_staffed


def _gives_shifts(table: Table) -> bool:
    if "want" in match_roles([[label] for label in table.header], headers.REQUESTS, {}):
        return False
    if not table.is_grid or "shift" not in table:
        return "shift" in table or not _all(table, "start", looks_like_date)
    marks = set(table.columns["shift"].texts) - {""}
    return not marks or not all(known_absence(m) == "leave" or names_an_absence(m) for m in marks)


def _sets_goals(table: Table) -> bool:
    roles = match_roles([[label] for label in table.header], headers.TEAM | headers.CONTRACTS, {})
    return len(table.columns) > 1 and roles.keys() <= {"skills"} and not _is_dated(table.sheet)


_MARKS: list[tuple[Kind, Callable[[Table], bool]]] = [
    (finder.CALLS, _counts_calls),
    (finder.ROSTER, _gives_shifts),
    (finder.DEMAND, lambda table: not table.is_grid),
    (finder.REQUESTS, lambda table: True),
    (finder.LEAVE, lambda table: table.is_grid or "to" in table or len(table.header) < 4),
    (finder.SHIFTS, lambda table: not _is_dated(table.sheet)),
    (finder.QUEUES, _sets_goals),
    (finder.TEAM, lambda table: len(table.columns) > 1 or not _is_dated(table.sheet)),
    (finder.CONTRACTS, lambda table: True),
]
"""The kinds in the order that they are tried, and what sets each apart from the later ones."""


def _is_dated(sheet: Sheet) -> bool:
    return any(looks_like_stamp(cell) for _, cells in sheet.head for cell in cells[:100])


def _first_table(sheets: list[Sheet], kind: Kind, options: ReadOptions) -> Table | None:
    try:
        options = replace(options, sheet=options.sheet or "all")
        return finder.find_tables(sheets, kind, options, silent)[0]
    except InputError:
        return None


def is_demand_by_shift(sheets: list[Sheet], options: ReadOptions, surely: bool = True) -> bool:
    """It has figures for dates and shifts, and no times. If `surely`, it could be no roster."""
    if (table := _first_table(sheets, finder.SHIFT_DEMAND, options)) is None:
        return False
    roles = match_roles([[label] for label in table.header], headers.PEOPLE | headers.CALLS, {})
    is_timed = roles.keys() & {"start", "time", "interval"} or any(
        looks_like_stamp(text) and not looks_like_date(text)
        for text in table.columns["date"].texts[:200]
    )
    if is_timed or not ("required" in table or mostly_figures(table.columns["agents"])):
        return False
    is_said = table.is_grid and "shift" in options.columns
    return not surely or (names_shifts(table) and not is_said and "agent" not in roles)


def _is_requests(sheets: list[Sheet], options: ReadOptions) -> bool:
    return _first_table(sheets, finder.REQUESTS, options) is not None


def _is_only(
    holds: Callable[[list[Sheet], ReadOptions], bool], sheets: list[Sheet], options: ReadOptions
) -> bool:
    """A workbook's roster comes before any demand or requests that it has on another sheet."""
    filled = [sheet for sheet in sheets if sheet.head]
    alone = [sheets] if options.sheet not in (None, "all") else [[sheet] for sheet in filled]
    return bool(alone) and all(holds(each, options) for each in alone)


def likeliest_kind(sheets: list[Sheet], options: ReadOptions) -> Kind:
    if _is_only(_is_requests, sheets, options):
        return finder.REQUESTS  # A row's two times would pass for the head of a grid of calls.
    faulty = None
    for kind, has_marks in _MARKS:
        if kind is finder.ROSTER and _is_only(is_demand_by_shift, sheets, options):
            return finder.DEMAND
        if faulty and kind is not finder.ROSTER:
            return faulty  # It is there, and reading it will say what is wrong.
        # A column named for this kind only would be an error in any other.
        if not options.columns.keys() <= kind.vocabulary.keys():
            continue
        try:
            tables = finder.find_tables(
                sheets, kind, replace(options, sheet=options.sheet or "all"), silent
            )
            table = tables[0].fuller() if tables[0].fuller else tables[0]
        except NoTableError:
            continue
        except InputError:
            faulty = kind
            continue
        if has_marks(table):
            return kind
    if faulty:
        return faulty
    cells = [cell for sheet in sheets[:1] for _, row in sheet.head for cell in row[:100]]
    named = options.columns.keys()
    is_timed = any(looks_like_stamp(c) and not looks_like_date(c) for c in cells)
    is_timed |= any(map(looks_like_time, cells)) and sum(map(str.isdecimal, cells)) > len(cells) / 5
    calls = named <= finder.CALLS.vocabulary.keys() and (
        is_timed or not named <= finder.ROSTER.vocabulary.keys()
    )
    return finder.CALLS if calls else finder.ROSTER
