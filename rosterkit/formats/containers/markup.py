"""What a workbook says beyond its values.

calamine gives a blank for an error and for a formula that was never calculated, and 7 for an id
that is shown as 007. A blank would pass for a day off, so these cells are looked up here.
"""

import html
import io
import posixpath
import re
from dataclasses import dataclass, field
from typing import Any, NamedTuple
from xml.etree import ElementTree
from zipfile import ZipFile

from rosterkit.formats.containers.sheet import column_index, no_result, validate_cells


class Merge(NamedTuple):
    """Indices from 0. The bottom and the right lie just outside."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Markup:
    texts: dict[tuple[int, int], str] = field(default_factory=dict)
    """By row and column, for the cells whose value misleads."""
    merges: list[Merge] = field(default_factory=list)


_ZEROS = re.compile("0{2,20}")
_PREFIX = re.compile(r"(</?)\w+:")
_MERGE = re.compile(r'<mergeCell ref="([A-Z]+)(\d+):([A-Z]+)(\d+)"')
_FAR_CELL = re.compile(r' r="([A-Z]{2,}|[A-Z](?=\d{6}))(\d+)"[^>]*(?<!/)>')
_CELL = r'<c (?=[^>]*?\br="([A-Z]+)(\d+)")'
_FORMULA = re.compile(_CELL + r"([^>]*)>\s*<f\b[^>]*?(?:/>|>([^<]*)</f>)\s*(<v\b[^>]*>[^<]*)?")
_ERROR = re.compile(_CELL + r'[^>]*?\bt="e"[^>]*(?<!/)>(?:(?!</c>).)*?<v>([^<]*)', re.DOTALL)


def _place(letters: str, number: str) -> tuple[int, int]:
    return int(number) - 1, column_index(letters)


def _part(archive: ZipFile, name: str) -> str:
    xml = archive.read(name).decode()
    return _PREFIX.sub(r"\1", xml) if re.search(r"<\w+:sheetData", xml[:100_000]) else xml


def xlsx_markup(archive: ZipFile, name: str) -> Markup:
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    page = next(page for page in book.iterfind(".//{*}sheet") if page.get("name") == name)
    link = next(value for key, value in page.items() if key.endswith("}id"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(each.get("Target", "") for each in links if each.get("Id") == link)
    xml = _part(archive, posixpath.normpath(posixpath.join("/xl", target))[1:])
    _validate_extent(xml)

    markup = Markup(_padded_numbers(archive, xml))
    if 't="e"' in xml:
        markup.texts |= {_place(*cell[:2]): cell[2] for cell in _ERROR.findall(xml)}
    formulas = _FORMULA.findall(xml) if "<f" in xml else []
    results = [result.partition(">")[2].strip() for *_, result in formulas]
    # A program that cannot calculate writes 0 for every result, and asks for a calculation.
    asks = any(e.get("fullCalcOnLoad") in ("1", "true") for e in book.iterfind("{*}calcPr"))
    placeholders = {"", "0"} if asks and set(results) <= {"", "0"} else {""}
    for (letters, number, kind, formula, stored), result in zip(formulas, results, strict=True):
        is_empty_text = stored and not result and 't="str"' in kind
        if result in placeholders and not is_empty_text:
            markup.texts[_place(letters, number)] = no_result(html.unescape(formula))
    for left, top, right, bottom in _MERGE.findall(xml):
        markup.merges.append(Merge(*_place(left, top), int(bottom), column_index(right) + 1))
    return markup


def _validate_extent(xml: str) -> None:
    """calamine holds the whole rectangle, which one stray cell can make enormous."""
    far = _FAR_CELL.findall(xml)
    if far:
        end = max(xml.rfind("<v>"), xml.rfind("<is>"), 0)
        last = re.findall(r' r="[A-Z]*(\d+)"', xml[max(end - 500, 0) : end])
        height = max(map(int, [*last, *(number for _, number in far)]))
        validate_cells(height * (1 + max(map(column_index, {letters for letters, _ in far}))))


def _padded_numbers(archive: ZipFile, xml: str) -> dict[tuple[int, int], str]:
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    codes = {e.get("numFmtId"): e.get("formatCode", "") for e in styles.iterfind(".//{*}numFmt")}
    widths = {
        str(number): len(code)
        for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        if _ZEROS.fullmatch(code := codes.get(style.get("numFmtId"), ""))
    }
    if not widths:
        return {}
    cells = re.findall(
        _CELL + rf'(?![^>]*\bt="[^n])[^>]*?\bs="({"|".join(widths)})"[^>]*><v>(\d+)<', xml
    )
    return {_place(*cell): digits.zfill(widths[style]) for *cell, style, digits in cells}


def xls_markup(data: bytes, name: str) -> Markup:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, on_demand=True, logfile=io.StringIO()
    )
    page: Any = book.sheet_by_name(name)
    markup = Markup(
        {}, [Merge(top, left, low, right) for top, low, left, right in page.merged_cells]
    )
    formats = [book.format_map.get(style.format_key) for style in book.xf_list]
    codes = [each.format_str if each else "" for each in formats]
    for row in range(page.nrows):
        for column, cell in enumerate(page.row(row)):
            if cell.ctype == xlrd.XL_CELL_ERROR:
                markup.texts[row, column] = xlrd.error_text_from_code.get(cell.value, "#N/A")
            elif cell.ctype == xlrd.XL_CELL_NUMBER and cell.value.is_integer():
                code = codes[cell.xf_index]
                if _ZEROS.fullmatch(code):
                    markup.texts[row, column] = f"{cell.value:0{len(code)}.0f}"
    return markup


_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"


def ods_markup(archive: ZipFile) -> dict[str, Markup]:
    """For every sheet at once, since calamine loads them all as it opens the file."""
    sheets: dict[str, Markup] = {}
    markup, top, width = Markup(), 0, 0
    for _, element in ElementTree.iterparse(archive.open("content.xml")):
        if element.tag == _TABLE + "table":
            sheets[element.get(_TABLE + "name", "")] = markup
            markup, top, width = Markup(), 0, 0
        elif element.tag == _TABLE + "table-row":
            rows, left = range(top, top + _count(element, "rows-repeated")), 0
            for cell in element:
                columns = range(left, left + _count(cell, "columns-repeated"))
                if len(cell) or cell.get(_TABLE + "formula") or cell.get(_OFFICE + "value-type"):
                    width = max(width, columns.stop)
                    validate_cells(width * rows.stop)
                    _mark_ods_cell(markup, cell, rows, columns)
                left = columns.stop
            top = rows.stop
            element.clear()
    return sheets


def _count(element: ElementTree.Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _mark_ods_cell(markup: Markup, cell: ElementTree.Element, rows: range, columns: range) -> None:
    high, wide = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
    if high * wide > 1:
        markup.merges.append(Merge(rows[0], columns[0], rows[0] + high, columns[0] + wide))
    formula, kind = cell.get(_TABLE + "formula"), cell.get(_OFFICE + "value-type")
    shown = "".join(cell.itertext())
    if formula and kind is None and not len(cell):
        shown = no_result(formula.partition("=")[2])
    elif not (
        (formula and shown.startswith(("#", "Err:")) and not cell.get(_OFFICE + "string-value"))
        or (kind == "float" and re.fullmatch(r"0\d+", shown))
    ):
        return
    markup.texts |= {(row, column): shown for row in rows for column in columns}
