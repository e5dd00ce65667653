"""A workbook's cells, as the text that they stand for. It may be .xlsx, .xls or .ods."""

import io
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from functools import partial
from typing import Any

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from rosterkit.formats.containers.markup import Markup, Merge, ods_markup, xls_markup, xlsx_markup
from rosterkit.formats.containers.sheet import Row, Sheet, validate_cells
from rosterkit.formats.limits import MAX_BYTES
from rosterkit.formats.source import Source
from rosterkit.formats.text import quoted
from rosterkit.model.errors import InputError

_DAY_ZERO = {1900: datetime(1899, 12, 31), 1904: datetime(1904, 1, 1)}
_ODS_LENGTH = re.compile(r"PT(\d{1,7})H0?(-?\d\d?)M(\d\d(?:\.\d+)?)S")
"""LibreOffice writes a hair under the hour as `PT8H0-1M59.9S`."""


@contextmanager
def _opening() -> Iterator[None]:
    """A damaged file may raise any error at all, or a panic that is no `Exception`."""
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except PasswordError:
        raise InputError("it has a password: save a copy without one") from None
    except BaseException:
        raise InputError("it is damaged, or not a workbook: save it as .xlsx or CSV") from None


def workbook_sheets(source: Source) -> list[Sheet]:
    with _opening():
        markup = _markup_reader(source.data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(source.data))
        pages = [page for page in book.sheets_metadata if page.typ == SheetTypeEnum.WorkSheet]
        return [
            Sheet(
                f"{source.name}, sheet {quoted(page.name)}" if len(pages) > 1 else source.name,
                partial(_rows, book, page.name, markup),
                name=page.name,
                hidden=page.visible != SheetVisibleEnum.Visible,
            )
            for page in pages
        ]


def _markup_reader(data: bytes) -> Callable[[str], Markup]:
    if not data.startswith(b"PK"):
        return partial(xls_markup, data)
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
        raise InputError(
            f"it unpacks to more than the limit of {MAX_BYTES // 2**20} MB: save it as CSV"
        )
    if "content.xml" in archive.namelist():
        return ods_markup(archive).__getitem__
    return partial(xlsx_markup, archive)


def _rows(book: CalamineWorkbook, name: str, read_markup: Callable[[str], Markup]) -> list[Row]:
    with _opening():
        markup = read_markup(name)  # First, since it refuses a sheet too large to load.
        values = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        rows = list(map(list, zip(*map(_texts, zip(*values, strict=True)), strict=True)))
        for (row, column), text in markup.texts.items():
            rows += [[] for _ in range(row + 1 - len(rows))]
            rows[row] += [""] * (column + 1 - len(rows[row]))
            rows[row][column] = text
        _spread_merged(rows, markup.merges)
    for cells in rows:
        while cells and not cells[-1]:
            cells.pop()
    return list(rows)


def _spread_merged(rows: list[list[str]], merges: list[Merge]) -> None:
    """Give a merged cell's text to each cell that it covers, as a week of leave is written."""
    width, size = max(map(len, rows), default=0), 0
    for top, left, bottom, right in merges:
        if top >= len(rows) or left >= len(rows[top]):
            continue
        # What is merged from the first column across is a title or a label, and is said once.
        right, text = min(right, width) if left else 1, rows[top][left]
        for row in rows[top:bottom]:
            size += right
            validate_cells(size)
            row += [""] * (right - len(row))
            row[left:right] = [text] * (right - left)


def _texts(column: tuple[Any, ...]) -> list[str]:
    texts = {value: _text(value) for value in set(column)}
    kinds = set(map(type, column))
    if datetime in kinds:
        # Midnight comes as a bare date.
        texts |= {v: f"{v} 00:00:00" for v in texts if type(v) is date and v.year > 1904}
    if bool in kinds:  # As keys, True and 1 are the same.
        return [_text(v) if isinstance(v, int | float) else texts[v] for v in column]
    return list(map(texts.__getitem__, column))


def _text(value: Any) -> str:
    if isinstance(value, str):
        if not (match := _ODS_LENGTH.fullmatch(value)):
            return value
        hours, minutes, seconds = map(float, match.groups())
        value = timedelta(hours=hours, minutes=minutes, seconds=seconds)
        if value.days > 20_000:  # A date and time, of which only the time is shown.
            value += datetime(1899, 12, 30)
    if isinstance(value, date):
        stamp = value if isinstance(value, datetime) else datetime.combine(value, time())
        if stamp.year in _DAY_ZERO and stamp.month == 1:  # How 24:00 and later are stored.
            return _clock(stamp - _DAY_ZERO[stamp.year])
        if stamp is not value:
            return str(value)
        return str((stamp + timedelta(seconds=0.5)).replace(microsecond=0))
    if isinstance(value, time):
        return _clock(datetime.combine(date.min, value) - datetime.min)
    if isinstance(value, timedelta):
        return _clock(value)
    if isinstance(value, float):
        # A spreadsheet holds 15 digits, and what lies beyond them is noise.
        return str(int(value)) if value.is_integer() and abs(value) < 1e18 else f"{value:.15g}"
    return str(value)


def _clock(length: timedelta) -> str:
    minutes, seconds = divmod(round(length.total_seconds(), 3), 60)
    return f"{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
