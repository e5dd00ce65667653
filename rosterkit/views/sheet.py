"""A worksheet that is written row by row, keeps text as text, and prints whole."""

import re
import textwrap
from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.pagebreak import Break
from wcwidth import wcswidth

from rosterkit.formats.text import spreadsheet_safe
from rosterkit.model.errors import InputError

MOST_ROWS = 2**20
PAGE_WIDTH = 100
"""The characters that surely fit across A4 or Letter in landscape, even in a wide font."""
LINE_HEIGHT = 15
MOST_LINES = 27
"""No row may be higher than 409 points."""


@dataclass(frozen=True)
class Look:
    fill: str | None = None
    ink: str = "000000"
    bold: bool = False
    framed: bool = False
    centred: bool = False
    wrapped: bool = False
    number_format: str = "@"
    """Text by default, so that a typed 0800 or 007 stays as typed."""


TEXT = Look()
PROSE = Look(wrapped=True)
HEADER = Look("E9ECF2", bold=True)
NUMBER = Look(number_format="General")
SHORT = Look("FBD0CB", bold=True, number_format="General")
SHARE = Look(number_format="0.0%")
DATE = Look(centred=True, number_format="ddd yyyy-mm-dd")
MOMENT = Look(number_format="yyyy-mm-dd hh:mm")


class Sheet:
    def __init__(self, book: Workbook, title: str, widths: Sequence[int], frozen: str = "A2"):
        self._page: Any = book.create_sheet(title)
        self._styles: dict[tuple[Look, bool], Any] = {}
        self._rows = 0
        self._page.freeze_panes = frozen
        self._page.print_title_rows = "1:1"
        self._page.page_setup.orientation = "landscape"
        self._page.page_margins = PageMargins(0.4, 0.4, 0.5, 0.7, footer=0.3)
        self._page.oddFooter.center.text = "&A, page &P of &N"
        self._widths = widths
        self._print_across(sum(widths))
        for column, width in enumerate(widths, 1):
            self._page.column_dimensions[get_column_letter(column)].width = width

    def _print_across(self, width: int) -> None:
        """Scale the print to fit so many characters. Excel's own fitting ignores page breaks."""
        self._page.page_setup.scale = max(10, min(100, 100 * PAGE_WIDTH // width))

    def print_in_parts(self, parts: Sequence[range]) -> None:
        """A page for each of these ranges of the columns after the first, which is repeated."""
        first, *rest = self._widths
        self._page.print_title_cols = "A:A"
        self._print_across(first + max(sum(rest[part.start : part.stop]) for part in parts))
        for part in parts[:-1]:
            self._page.col_breaks.append(Break(id=1 + part.stop, max=MOST_ROWS - 1))

    def add(self, values: Sequence[Any], looks: Look | Sequence[Look] = TEXT) -> None:
        """A tuple is text on several lines."""
        self._rows += 1
        if self._rows > MOST_ROWS:
            raise InputError(
                f"the {self._page.title} sheet would pass the {MOST_ROWS:,} rows that it can "
                "hold: take a shorter period"
            )
        each = [looks] * len(values) if isinstance(looks, Look) else looks
        # LibreOffice leaves a row one line high unless the file says otherwise.
        cells = zip(values, each, self._widths, strict=True)
        lines = max(_lines(v, width) if look.wrapped else 1 for v, look, width in cells)
        if lines > 1:
            self._page.row_dimensions[self._rows].height = LINE_HEIGHT * min(lines, MOST_LINES)
        self._page.append([self._cell(*pair) for pair in zip(values, each, strict=True)])

    def _cell(self, value: Any, look: Look) -> Any:
        cell: Any = WriteOnlyCell(self._page)
        quoted = False
        if isinstance(value, str | tuple):
            # A workbook has a flag for the apostrophe that a CSV has to show.
            lines = _as_lines(value)
            safe = "\n".join(map(spreadsheet_safe, lines))
            quoted = safe.startswith("'") and not lines[0].startswith("'")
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
    across = "center" if look.centred else None
    cell.alignment = Alignment(across, "center", wrap_text=look.wrapped)


def _as_lines(value: str | tuple[str, ...]) -> tuple[str, ...]:
    return (value,) if isinstance(value, str) else value


@lru_cache(maxsize=4096)
def _lines(value: Any, width: int) -> int:
    """How many lines a cell takes when it is wrapped."""
    if not isinstance(value, str | tuple):
        return 1
    # Wide characters count twice.
    texts = (re.sub(r"[^ -~]", lambda c: "x" * wcswidth(c[0]), line) for line in _as_lines(value))
    return sum(len(textwrap.wrap(text, width - 2)) or 1 for text in texts)


def width_for(values: Iterable[str | tuple[str, ...]], least: int, most: int) -> int:
    lines = {line for value in values for line in _as_lines(value)}
    return min(most, max([least, *(wcswidth(line) + 2 for line in lines)]))
