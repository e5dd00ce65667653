"""Rows of text, which is what every container comes down to."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from itertools import islice, zip_longest

from rosterkit.formats.limits import MAX_CELLS
from rosterkit.formats.text import from_spreadsheet
from rosterkit.model.errors import InputError

Row = Sequence[str]

HEAD_ROWS = 60
"""How many rows with something in them are searched for the header."""

_NO_RESULT = " (no result)"
_ERROR = re.compile(r"#(?:N/A|NV|[A-Z/0]{3,8}[!?])|Err:\d{3}")


@dataclass(frozen=True, eq=False)
class Sheet:
    """Rows may differ in length. A workbook's sheets are read only when they are looked at."""

    place: str
    load: Callable[[], Sequence[Row]]
    name: str = ""
    hidden: bool = False
    separator: str = ""
    """Empty where cells are not separated by a character, so cannot have been split by one."""
    first_row: int = 1
    """What messages call `rows[0]`."""
    titles: tuple[list[str], ...] = ()
    """Rows that are no longer in `rows`, but may still name the month."""
    is_turned: bool = False
    """Its rows are the file's columns."""

    @cached_property
    def rows(self) -> Sequence[Row]:
        return self.load()

    @cached_property
    def head(self) -> list[tuple[int, list[str]]]:
        return list(islice(self.filled(0), HEAD_ROWS))

    def filled(self, first: int) -> Iterator[tuple[int, list[str]]]:
        """The index and cleaned cells of each row that is not blank."""
        for index in range(first, len(self.rows)):
            if any(self.rows[index]) and any(cells := list(map(clean, self.rows[index]))):
                yield index, cells

    def cells(self, index: int) -> list[str]:
        return list(map(clean, self.rows[index])) if 0 <= index < len(self.rows) else []

    def beside(self, index: int, step: int) -> list[str]:
        """The next row up or down, past a blank one or two."""
        return next(filter(any, (self.cells(index + step * n) for n in (1, 2, 3))), [])

    def above(self, index: int) -> list[list[str]]:
        return [*self.titles, *(cells for at, cells in self.head if at < index)]

    def row_name(self, index: int) -> str:
        """What the user calls one of `rows`."""
        return f"column #{index + 1}" if self.is_turned else f"row {index + self.first_row}"

    def cut(self, rows: range, columns: range, header: int | None) -> "Sheet":
        """Only these rows, by their numbers, and the header's. Each row keeps its index."""
        top = min(rows.start, header or rows.start) - self.first_row

        def load() -> list[Row]:
            return [
                row[columns.start : columns.stop] if number in rows or number == header else ()
                for number, row in enumerate(self.rows, self.first_row)
            ]

        return replace(self, load=load, titles=tuple(self.above(top)))

    def turned(self, top: int) -> "Sheet":
        """Columns as rows, without the rows above the index `top`. Each keeps its index."""

        def load() -> list[Row]:
            validate_cells(len(self.rows) * max(map(len, self.rows)))
            return list(zip_longest(*[()] * top, *self.rows[top:], fillvalue=""))

        return replace(self, load=load, titles=tuple(self.above(top)), is_turned=True)


def clean(cell: str) -> str:
    """A cell without its padding, or the guards put on it for a spreadsheet's sake."""
    cell = cell.strip()
    if not cell.isascii():
        cell = cell.strip("\ufeff\u200b\u200e\u200f").strip().replace("\xa0", " ")
    if cell.startswith('="') and cell.endswith('"'):
        cell = cell[2:-1]
    return from_spreadsheet(cell)


def cell_at(row: Row, at: int) -> str:
    return row[at] if at < len(row) else ""


def column_index(letters: str) -> int:
    """From 0, for A."""
    return reduce(lambda number, letter: number * 26 + ord(letter) - 64, letters, 0) - 1


def no_result(formula: str) -> str:
    """The text of a cell whose formula was never calculated."""
    return f"={formula or '...'}{_NO_RESULT}"


def formula_without_result(text: str) -> str | None:
    return text.removesuffix(_NO_RESULT) if text.endswith(_NO_RESULT) else None


def is_failed_formula(text: str) -> bool:
    """Never calculated, or calculated to an error such as #REF!."""
    return text.endswith(_NO_RESULT) or _ERROR.fullmatch(text) is not None


def validate_cells(count: int) -> None:
    if count > MAX_CELLS:
        raise InputError(f"it is over the limit of {MAX_CELLS:,} cells: export less at a time")
