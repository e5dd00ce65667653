"""From a file to its sheets: delimited text, JSON records or a workbook, told by content."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import Any

from rosterkit.formats.containers.decoding import decode
from rosterkit.formats.containers.json_text import check_json, parse_json
from rosterkit.formats.containers.sheet import HEAD_ROWS, Row, Sheet, validate_cells
from rosterkit.formats.layouts.headers import is_header_word
from rosterkit.formats.source import Source
from rosterkit.model.errors import InputError
from rosterkit.model.notes import Note

_SEPARATORS = ",\t;|"


def open_sheets(source: Source, encoding: str | None, note: Note) -> list[Sheet]:
    if source.data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        from rosterkit.formats.containers.workbook import workbook_sheets

        return workbook_sheets(source)
    text = decode(source, encoding, note)
    if not text or text.isspace():
        raise InputError("it is empty: give a table with a header row")
    if re.match(r'\s*(\{\s*["}]|\[\s*([\[{\]]|\Z)|\{\s*\Z)', text):
        return [Sheet(source.name, lambda: _json_rows(text), first_row=0)]
    if re.match(r"\s*<(\?xml|!doctype|html|table)", text, re.IGNORECASE):
        raise InputError("it is HTML or XML: open it in a spreadsheet and save it as .xlsx or CSV")
    if declared := re.match(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() :]
        if separator in '"\r':
            raise InputError("its sep= line names no separator: write sep=; or remove the line")
    else:
        separator = max(_SEPARATORS, key=lambda choice: _fitness(text[:100_000], choice))
    return [Sheet(source.name, lambda: _delimited_rows(text, separator), separator=separator)]


def _reader(text: str, separator: str, strict: bool = False) -> Iterator[list[str]]:
    # A StringIO would hold four bytes for each character.
    lines = io.TextIOWrapper(io.BytesIO(text.encode()), "utf-8", newline="")
    return csv.reader(lines, delimiter=separator, skipinitialspace=separator != " ", strict=strict)


def _fitness(text: str, separator: str) -> tuple[int, int]:
    """Header words that a separator lays bare, then rows that it cuts to one width.

    The header goes first because decimal commas and `a;b` lists make the other rows mislead.
    """
    if separator not in text and separator != ",":
        return -1, 0
    try:
        rows = list(islice(filter(None, _reader(text, separator)), HEAD_ROWS))
    except csv.Error:
        return -1, 0
    words = max((sum(map(is_header_word, row[:100])) for row in rows), default=0)
    widths = Counter(len(row) for row in rows if len(row) > 1)
    return words, max(widths.values(), default=0)


def _delimited_rows(text: str, separator: str) -> list[Row]:
    validate_cells(text.count(separator) + max(text.count("\n"), text.count("\r")))
    rows: list[Row] = []
    try:
        # The garbage collector soon stops watching tuples of text, which halves the time.
        rows.extend(map(tuple, _reader(text, separator, strict=True)))
    except csv.Error as error:
        # Padding after a closing quote is harmless, but a quote left open swallows rows.
        unpadded = re.sub(f'" +(?=[{re.escape(separator)}\r\n]|\\Z)', '"', text)
        if unpadded != text:
            return _delimited_rows(unpadded, separator)
        raise InputError(
            f"row {len(rows) + 1} is not well-formed CSV ({error}): look for a stray or open quote"
        ) from None
    return rows


def _json_rows(text: str) -> list[Row]:
    """Row 0 is the header, so that each record's row is its number."""
    if re.match(r"\s*\{[^\n]*\}\s*\n\s*\{", text):
        lines = enumerate(text.split("\n"), 1)
        records = [parse_json(line, number) for number, line in lines if line.strip()]
    else:
        records = _records(parse_json(text))
    if records and all(isinstance(record, list) for record in records):
        return [(), *([_json_cell(value) for value in record] for record in records)]
    if not all(isinstance(record, dict) for record in records):
        raise InputError('its JSON is not a list of records such as {"start": ..., "calls": ...}')
    header = list(dict.fromkeys(key for record in records for key in record))
    validate_cells(len(header) * len(records))
    return [header, *(tuple(_json_cell(record.get(key)) for key in header) for record in records)]


def _records(document: Any) -> list[Any]:
    """A list as it is; the one list of records in an object; or an object of columns."""
    if isinstance(document, list):
        return document
    lists = [value for value in document.values() if isinstance(value, list)]
    tables = [value for value in lists if value and isinstance(value[0], dict)]
    if len(tables) == 1:
        return tables[0]
    if len(lists) == len(document) and len(set(map(len, lists))) == 1:
        return [dict(zip(document, row, strict=True)) for row in zip(*lists, strict=True)]
    return [document]


def _json_cell(value: Any) -> str:
    if isinstance(value, list | dict):
        check_json(value, 3)
    if isinstance(value, list):
        return ";".join(map(_json_cell, value))
    return "" if value is None else str(value)
