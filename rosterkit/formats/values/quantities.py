"""Columns of numbers and of durations. What a comma or a point means is settled for the table."""

import math
import re

import numpy as np

from rosterkit.formats.layouts.headers import header_unit
from rosterkit.formats.table import Column, Table
from rosterkit.formats.text import quoted
from rosterkit.formats.values.units import UNIT_SECONDS, parse_duration, plain
from rosterkit.model.arrays import Floats
from rosterkit.model.errors import InputError

NO_DATA = frozenset(["", "-", "--", "---", "–", "—", "n/a", "na", "null", "none", "--:--", "\\n"])
_NO_AVERAGE = NO_DATA | {"nan", "#div/0!", "#n/a", ":"}
"""An average of no calls."""

_NOT_FIGURES = ("start", "end", "date", "time", "interval", "queue", "agent", "agent_id")
_UNCLEAR = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
_FORMS = {
    point: re.compile(
        rf"[-+]?(?:\d+|[1-9]\d{{0,2}}(?:[{groups} '’]\d{{3}})+|[1-9]\d?(?:,\d\d)+,\d{{3}}|(?=.\d))"
        rf"(?:[{point}]\d*)?(?:e[-+]?\d+)?"
    )
    for point, groups in (".,", ",.")
}


def _value(text: str, point: str) -> float | None:
    if len(text) > 400 or not _FORMS[point].fullmatch(text):
        return None
    try:
        return float(re.sub(f"[^-+e\\d{point}]", "", text).replace(",", "."))
    except ValueError:
        return None


def _shown_point(texts: list[str]) -> str | None:
    """The decimal mark, if some number can be read in only one way."""
    for text in texts:
        if "," in text or "." in text:
            points = [point for point in ".," if _value(text, point) is not None]
            if len(points) == 1:
                return points[0]
    return None


def _decimal_point(table: Table, column: Column, is_duration: bool = False) -> str:
    if point := _shown_point(column.texts):
        return point
    unclear = [match for text in column.texts if (match := _UNCLEAR.fullmatch(text))]
    if not unclear:
        return "."
    mark, separator = unclear[0][1], table.sheet.separator
    thousands = "," if mark == "." else "."
    whole = [int(text) for text in column.texts if text.isdecimal() and len(text) < 16]
    # Beside 950 and 987, 1.020 is a thousand and twenty.
    like_thousands = 100 <= max(whole, default=0) < 1000 and all(
        float(match[0].replace(",", ".")) < 20 for match in unclear
    )
    # Whoever writes 12 without decimals would not write 1.2 as 1.200.
    like_thousands |= bool(whole) and any(match[0].endswith("0") for match in unclear)
    others = (
        _shown_point(other.texts) for r, other in table.columns.items() if r not in _NOT_FIGURES
    )
    point = next(filter(None, others), None)
    if point is None and like_thousands and (separator not in ("", ",") or mark == ","):
        point = thousands
    if point is None and (separator in ("", ",") or (separator != ";" and mark == ".")):
        point = "."
    if point is None and is_duration and header_unit(column.header) != "ms":
        point = mark  # Thousands of seconds would be no call.
    if point is None:
        column.refuse(
            column.test(_UNCLEAR.fullmatch),
            "could have a decimal mark or a thousands separator, and no other number settles it: "
            "save the numbers without separators, or with two decimal places",
        )
    assert point is not None
    if point != mark or like_thousands or mark == ",":
        table.remarks.append(f"{quoted(unclear[0][0])} as {_value(unclear[0][0], point):g}")
    return point


def read_numbers(table: Table, column: Column, most: float) -> Floats:
    """Numbers from 0 to `most`, and NaN where a cell says that there is no data."""
    point = _decimal_point(table, column)

    def parse(text: str) -> float:
        if plain(text) in NO_DATA:
            return math.nan
        value = _value(plain(text), point)
        if value is None:
            raise InputError(f"{quoted(text)} is not a number: correct it, or check --column")
        if value < 0:
            raise InputError(f"{quoted(text)} is negative: give 0 or more")
        if value > most:
            raise InputError(f"{quoted(text)} is over the limit of {most:,.0f}: correct it")
        return abs(value)

    return np.array(column.parse(parse), dtype=np.float64)[column.codes]


def read_counts(table: Table, column: Column, most: int) -> list[int | None]:
    """Whole numbers, and None where a cell says that there is no data."""
    numbers = read_numbers(table, column, most)
    column.refuse(numbers % 1 > 0, "is not a whole number: round it")
    return [None if math.isnan(number) else int(number) for number in numbers.tolist()]


def mostly_figures(column: Column) -> bool:
    worded = column.test(lambda text: plain(text) not in NO_DATA and re.search(r"[^\d.,\s]", text))
    return bool(worded.sum() <= column.test(bool).sum() / 2)


def read_seconds(table: Table, column: Column, bare_unit: float = 1) -> Floats:
    """Durations. A unit in the value outranks one in the header, which outranks `bare_unit`."""
    point, unit = _decimal_point(table, column, True), header_unit(column.header)
    scale = UNIT_SECONDS.get(unit, bare_unit)
    clock_unit = 60 if unit in ("hh:mm", "h:mm") or (bare_unit >= 60 and "ss" not in unit) else 1

    def parse(text: str) -> float:
        text = plain(text)
        if text in _NO_AVERAGE:
            return math.nan
        value = _value(text, point)
        seconds = parse_duration(text, clock_unit) if value is None else value * scale
        if not 0 <= seconds < 1e12:
            raise InputError(f"{quoted(text)} is negative or far too long: correct it")
        return seconds if scale == 1 else round(seconds, 9)

    return np.array(column.parse(parse), dtype=np.float64)[column.codes]


def is_bare(column: Column) -> bool:
    """Neither the header nor the values give a unit."""
    numbers = (text for text in column.texts if plain(text) not in _NO_AVERAGE)
    return not header_unit(column.header) and all(
        re.fullmatch(r"[\d.,' ]+(e-?\d+)?", text, re.IGNORECASE) for text in numbers
    )
