"""The roster as a workbook that `check` reads back: Roster, Cover, Shifts and Violations."""

import io
import math
import zipfile
from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import numpy as np
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.writer.excel import ExcelWriter
from wcwidth import wcswidth

from rosterkit.formats.text import spreadsheet_safe
from rosterkit.model.clock import clock_text, datetime_of
from rosterkit.model.errors import InputError
from rosterkit.model.roster import LEAVE, OFF
from rosterkit.model.shifts import span_text
from rosterkit.views.board import NIGHT_COLOUR, Board
from rosterkit.views.grid import grid_rows, listed_shifts

MOST_ROWS = 2**20
STAMP = datetime(2020, 1, 1)
"""In place of the clock, so that the same roster gives the same bytes."""


@dataclass(frozen=True)
class Look:
    fill: str | None = None
    ink: str = "000000"
    bold: bool = False
    framed: bool = False
    centred: bool = False
    number_format: str = "@"
    """Text by default, so that a typed 0800 or 007 stays as typed."""


TEXT = Look()
HEADER = Look("E9ECF2", bold=True)
NUMBER = Look(number_format="General")
SHORT = Look("FBD0CB", bold=True, number_format="General")


class _Sheet:
    def __init__(self, book: Workbook, title: str, widths: Sequence[int], frozen: str = "A2"):
        self._page: Any = book.create_sheet(title)
        self._styles: dict[tuple[Look, bool], Any] = {}
        self._rows = 0
        self._page.freeze_panes = frozen
        self._page.print_title_rows = "1:1"
        self._page.page_setup.orientation = "landscape"
        for column, width in enumerate(widths, 1):
            self._page.column_dimensions[get_column_letter(column)].width = width

    def add(self, values: Sequence[Any], looks: Look | Sequence[Look] = TEXT) -> None:
        self._rows += 1
        if self._rows > MOST_ROWS:
            raise InputError(
                f"the {self._page.title} sheet would pass the {MOST_ROWS:,} rows that it can "
                "hold: take a shorter period"
            )
        each = [looks] * len(values) if isinstance(looks, Look) else looks
        self._page.append([self._cell(*pair) for pair in zip(values, each, strict=True)])

    def _cell(self, value: Any, look: Look) -> Any:
        cell: Any = WriteOnlyCell(self._page)
        quoted = False
        if isinstance(value, str):
            # A workbook has a flag for the apostrophe that a CSV has to show.
            safe = spreadsheet_safe(value)
            quoted = safe.startswith("'") and not value.startswith("'")
            cell.value = safe[quoted:] or None
            cell.data_type = "s"  # openpyxl would take `=1` for a formula, and `#N/A` for an error.
        else:
            cell.value = value
        # Styling each cell afresh takes ten times as long as copying the first of its kind.
        if (look, quoted) not in self._styles:
            _apply(look, cell)
            cell.quotePrefix = quoted
            self._styles[look, quoted] = cell._style
        cell._style = copy(self._styles[look, quoted])
        return cell


def _apply(look: Look, cell: Any) -> None:
    cell.number_format = look.number_format
    cell.font = Font(name="Calibri", size=11, color=look.ink, bold=look.bold)
    if look.fill:
        cell.fill = PatternFill("solid", fgColor=look.fill)
    if look.framed:
        side = Side("thick", color="B42318")
        cell.border = Border(side, side, side, side)
    if look.centred:
        cell.alignment = Alignment("center", "center", wrap_text=True)


def _width(texts: set[str], least: int, most: int) -> int:
    return min(most, max([least, *(wcswidth(text) + 2 for text in texts)]))


def _roster(book: Workbook, board: Board) -> None:
    rows = grid_rows(board)
    cells = _width({text for row in rows for text in row[1:]}, 11, 20)
    names = _width(set(board.roster.agents), 10, 40)
    sheet = _Sheet(book, "Roster", [names, *[cells] * len(board.dates)], frozen="B2")
    weekday = Look("E9ECF2", bold=True, centred=True, number_format="ddd mm-dd")
    weekend = Look("566070", "FFFFFF", bold=True, centred=True, number_format="ddd mm-dd")
    sheet.add(
        ["agent", *board.dates], [HEADER, *(weekend if w else weekday for w in board.weekend)]
    )

    paints: dict[int, tuple[str | None, str]] = {OFF: (None, "566070"), LEAVE: ("DFE3E9", "000000")}
    for code, colour in enumerate(board.colours):
        paints[code] = colour, "FFFFFF" if colour == NIGHT_COLOUR else "000000"
    look_of = {
        (code, marked): Look(*paint, bold=marked, framed=marked, centred=True)
        for code, paint in paints.items()
        for marked in (False, True)
    }
    for row, (values, codes) in enumerate(zip(rows, board.roster.grid.tolist(), strict=True)):
        looks = (look_of[code, (row, day) in board.marks] for day, code in enumerate(codes))
        sheet.add(values, [TEXT, *looks])


def _cover(book: Workbook, board: Board) -> None:
    sheet = _Sheet(book, "Cover", [18, 10, 10, 10, 14])
    sheet.add(["start", "required", "cover", "spare", "service_level"], HEADER)
    balance = board.balance
    if balance is None or balance.cover is None:
        return
    cover, levels = balance.cover, balance.service_levels
    demand = cover.demand
    certain = cover.short(cover.most).any(axis=1) | ~cover.short(cover.least).any(axis=1)
    judged = np.asarray(certain & cover.judged.any(axis=1))
    moment, share = Look(number_format="yyyy-mm-dd hh:mm"), Look(number_format="0.0%")
    for row, heads in enumerate(cover.fewest(cover.heads).tolist()):
        required = int(demand.required[row])
        spare = heads - required if judged[row] else "not judged"
        level = None if levels is None or math.isnan(levels[row]) else round(levels[row], 6)
        sheet.add(
            [datetime_of(demand.starts[row]), required, heads, spare, level],
            [moment, NUMBER, NUMBER, SHORT if judged[row] and heads < required else NUMBER, share],
        )


def _shifts(book: Workbook, board: Board) -> None:
    sheet = _Sheet(book, "Shifts", [14, 8, 8, 26, 15, 36, 8])
    sheet.add(["shift", "start", "end", "breaks", "break_minutes", "break_window", "paid"], HEADER)
    for shift in listed_shifts(board):
        lengths = [minutes for minutes, _ in shift.floating]
        windows = [window or (shift.start, shift.end) for _, window in shift.floating]
        sheet.add(
            [
                shift.label,
                clock_text(shift.start),
                clock_text(shift.end),
                ";".join(map(span_text, shift.breaks)) or None,
                ";".join(map(str, lengths)) if len(lengths) > 1 else sum(lengths) or None,
                ";".join(map(span_text, windows)) if shift.break_window else None,
                None if shift.paid is None else f"{shift.paid // 60}:{shift.paid % 60:02d}",
            ]
        )


def _violations(book: Workbook, board: Board) -> None:
    sheet = _Sheet(book, "Violations", [16, _width(set(board.roster.agents), 10, 40), 12, 140])
    sheet.add(["rule", "agent", "date", "message"], HEADER)
    for found in board.audit["violations"]:
        sheet.add([found["rule"], found["agent"], found["date"], found["message"]])
    for note in board.audit["notes"]:
        sheet.add([None, None, None, f"Note: {note}"])


def workbook(board: Board) -> bytes:
    book = Workbook(write_only=True)
    book.properties.creator = "rosterkit"
    book.properties.created = book.properties.modified = STAMP
    for add_sheet in (_roster, _cover, _shifts, _violations):
        add_sheet(book, board)

    # `save` would stamp the workbook with the time, and zipfile stamps each member.
    draft, final = io.BytesIO(), io.BytesIO()
    ExcelWriter(book, zipfile.ZipFile(draft, "w")).save()
    with zipfile.ZipFile(draft) as parts, zipfile.ZipFile(final, "w") as archive:
        for name in parts.namelist():
            archive.writestr(zipfile.ZipInfo(name), parts.read(name), zipfile.ZIP_DEFLATED)
    return final.getvalue()
