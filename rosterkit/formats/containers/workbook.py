"""An .xlsx workbook's cells, as the text that they stand for."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from functools import partial
from typing import Any

import openpyxl
from openpyxl.utils import range_boundaries

from rosterkit.formats.containers.sheet import Row, Sheet, validate_cells
from rosterkit.formats.limits import MAX_BYTES
from rosterkit.formats.source import Source
from rosterkit.formats.text import quoted
from rosterkit.model.errors import InputError

_MOST_ROWS = 2**20
_MERGE = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})"')
_UNCALCULATED = re.compile(
    rb'<c r="([A-Z]{1,3}\d{1,7})"(?: s="\d+")?(?: t="n")?><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>'
)


@contextmanager
def _opening() -> Iterator[None]:
    """openpyxl meets a damaged file with any error at all, and warns of what it skips."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Exception:
        raise InputError(
            "it is damaged, or not an .xlsx workbook: save it again as .xlsx or CSV"
        ) from None


def workbook_sheets(source: Source) -> list[Sheet]:
    with _opening():
        archive = zipfile.ZipFile(io.BytesIO(source.data))
        # zipfile stops at the size that a member declares, so the declared sizes can be trusted.
        if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
            raise InputError(
                f"it unpacks to more than the limit of {MAX_BYTES // 2**20} MB: save it as CSV"
            )
        pages = _load(source, data_only=True).worksheets
        return [
            Sheet(
                f"{source.name}, sheet {quoted(page.title)}" if len(pages) > 1 else source.name,
                partial(_rows, source, archive, page),
                name=page.title,
                hidden=page.sheet_state != "visible",
            )
            for page in pages
        ]


def _load(source: Source, data_only: bool) -> Any:
    stream = io.BytesIO(source.data)
    return openpyxl.load_workbook(stream, read_only=True, data_only=data_only, keep_links=False)


def _rows(source: Source, archive: zipfile.ZipFile, page: Any) -> list[Row]:
    with _opening():
        xml = archive.read(page._worksheet_path)
        rows = _texts(page)
        if uncalculated := _UNCALCULATED.findall(xml):
            # A formula with no stored result would pass for a blank, which its text does not.
            formulas = _texts(_load(source, data_only=False)[page.title])
            for name in uncalculated:
                column, at = _corners(name)[:2]
                rows[at - 1] += [""] * (column - len(rows[at - 1]))
                rows[at - 1][column - 1] = formulas[at - 1][column - 1]
        _spread_merged(rows, _MERGE.findall(xml))
    return list(rows)


def _corners(cells: bytes) -> list[int]:
    """Left, top, right and bottom. Only whole rows or columns lack any, and we match none."""
    return [edge for edge in range_boundaries(cells.decode()) if edge is not None]


def _texts(page: Any) -> list[list[str]]:
    page.reset_dimensions()  # Some programs declare a wrong size, which would cut the sheet short.
    rows: list[list[str]] = []
    size = 0
    for cells in page.iter_rows():
        size += len(cells)
        validate_cells(size)
        if len(rows) == _MOST_ROWS:
            raise InputError(f"it has more than the {_MOST_ROWS:,} rows that a sheet can hold")
        row = [_text(cell) for cell in cells]
        while row and not row[-1]:
            row.pop()
        rows.append(row)
    return rows


def _spread_merged(rows: list[list[str]], ranges: list[bytes]) -> None:
    """Give a merged cell's text to each cell that it covers, as a week of leave is written."""
    width, size = max(map(len, rows), default=0), 0
    for merged in ranges:
        left, top, right, bottom = _corners(merged)
        if top > len(rows) or left > len(rows[top - 1]):
            continue
        right, text = min(right, width), rows[top - 1][left - 1]
        # What is merged from the first column across is a title or a label, and is said once.
        if left == 1:
            right = 1
        for row in rows[top - 1 : bottom]:
            size += right
            validate_cells(size)
            row += [""] * (right - len(row))
            row[left - 1 : right] = [text] * (right - left + 1)


def _text(cell: Any) -> str:
    value = cell.value
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, datetime):
        if value.year == 1900 and value.month == 1:  # How 24:00 and later are stored.
            return _clock(value - datetime(1899, 12, 31))
        value = (value + timedelta(seconds=0.5)).replace(microsecond=0)
        is_day = value.time() == time() and "h" not in cell.number_format.lower()
        return str(value.date() if is_day else value)
    if isinstance(value, time):
        return _clock(datetime.combine(date.min, value) - datetime.min)
    if isinstance(value, timedelta):
        return _clock(value)
    if isinstance(value, int) and re.fullmatch("0{2,20}", cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))
    # A spreadsheet holds 15 digits, and what lies beyond them is noise.
    return f"{value:.15g}" if isinstance(value, float) else str(value)


def _clock(length: timedelta) -> str:
    minutes, seconds = divmod(round(length.total_seconds(), 3), 60)
    return f"{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
