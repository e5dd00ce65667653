"""A table whose columns have been recognised. Each distinct text is parsed once."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import NoReturn, TypeVar

import numpy as np

from rosterkit.formats.containers.sheet import Sheet, clean, formula_without_result
from rosterkit.formats.text import quoted
from rosterkit.model.arrays import Bools, Ints
from rosterkit.model.errors import InputError

T = TypeVar("T")
_FILTERS = ("queue", "channel", "direction", "status", "start", "end", "date", "time", "interval")
"""Roles that choose rows or place them in time, and are not worth a mention for that."""


def numbered(values: Sequence[T]) -> tuple[list[T], Ints]:
    """The distinct values in order of appearance, and each value's number among them."""
    numbers = {value: number for number, value in enumerate(dict.fromkeys(values))}
    return list(numbers), np.fromiter(map(numbers.__getitem__, values), np.int64, len(values))


@dataclass(frozen=True, eq=False)
class Column:
    """Cell `n` holds `texts[codes[n]]`, and comes from the sheet's row at index `rows[n]`."""

    sheet: Sheet
    header: str
    texts: list[str]
    codes: Ints
    rows: Ints
    across: "Column | None" = None
    """For the cells of a grid, the heading above each."""
    places: tuple[int, ...] = ()
    """The indices of the sheet's columns that it was made from."""

    @classmethod
    def of(
        cls,
        sheet: Sheet,
        header: str,
        cells: Sequence[str],
        rows: Ints,
        places: tuple[int, ...] = (),
    ) -> "Column":
        raw, codes = numbered(cells)
        return cls(sheet, header, raw, codes, rows, places=places).rewritten(clean)

    def holding(self, cells: Sequence[str]) -> "Column":
        """The same column with other texts in its cells."""
        texts, codes = numbered(cells)
        return replace(self, texts=texts, codes=codes)

    def rewritten(self, rewrite: Callable[[str], str]) -> "Column":
        texts = list(map(rewrite, self.texts))
        if texts == self.texts:
            return self
        texts, renumber = numbered(texts)
        return replace(self, texts=texts, codes=renumber[self.codes])

    def take(self, cells: Bools | Ints) -> "Column":
        used, codes = np.unique(self.codes[cells], return_inverse=True)
        texts = [self.texts[code] for code in used.tolist()]
        across = self.across and self.across.take(cells)
        return replace(self, texts=texts, codes=codes, rows=self.rows[cells], across=across)

    def filled_down(self) -> "Column":
        """Blanks take the text above them, as where a date is written once for its day."""
        if "" not in self.texts:
            return self
        above = np.where(self.test(bool), np.arange(len(self.codes)), 0)
        return replace(self.take(np.maximum.accumulate(above)), rows=self.rows)

    def text(self, cell: int) -> str:
        return self.texts[int(self.codes[cell])]

    def test(self, holds: Callable[[str], object]) -> Bools:
        return np.array([bool(holds(text)) for text in self.texts], dtype=bool)[self.codes]

    def parse(self, parser: Callable[[str], T]) -> list[T]:
        """A value for each of `texts`. The parser's error gains the row and the column."""
        values: list[T] = []
        try:
            values.extend(map(parser, self.texts))
        except InputError as error:
            self.fail(int((self.codes == len(values)).argmax()), str(error))
        return values

    def cells(self, parser: Callable[[str], T]) -> list[T]:
        values = self.parse(parser)
        return [values[code] for code in self.codes.tolist()]

    def row(self, cell: int) -> int:
        """The number by which the user knows a cell's row."""
        return int(self.rows[cell]) + self.sheet.first_row

    def fail(self, cell: int, problem: str, error: type[InputError] = InputError) -> NoReturn:
        header = self.across.text(cell) if self.across else self.header
        if formula := formula_without_result(self.text(cell)):
            problem = (
                f"the formula {quoted(formula)} has no stored result: "
                "open the workbook in a spreadsheet, recalculate it and save it"
            )
        row = self.sheet.row_name(int(self.rows[cell]))
        column = f"{'row' if self.sheet.is_turned else 'column'} {quoted(header)}"
        raise error(f"{self.sheet.place}, {row}, {column}: {problem}") from None

    def refuse(self, wrong: Bools, problem: str) -> None:
        """Fail at the first wrong cell, if there is one. The problem follows its text."""
        if wrong.any():
            cell = int(wrong.argmax())
            self.fail(
                cell, f"{quoted(self.text(cell)) if self.text(cell) else 'a blank'} {problem}"
            )


@dataclass(eq=False)
class Table:
    """Columns by role. Further columns of a repeatable role are `role+1`, `role+2` and so on."""

    sheet: Sheet
    columns: dict[str, Column]
    header: list[str]
    titles: list[list[str]]
    """The rows above the header."""
    is_grid: bool = False
    remarks: list[str] = field(default_factory=list)
    """How it was read, wherever that took any judgement."""
    used: dict[str, str] = field(default_factory=dict)
    """The header of each role that has been looked at."""
    labels: list[str] = field(default_factory=list)
    """What heads each column of a grid, which has no `header`."""
    hints: dict[str, str] = field(default_factory=dict)
    """For unused columns that look as if they matter, how to have them read."""
    fuller: "Callable[[], Table] | None" = None
    """The table with the columns that further words name, in case it cannot do without them."""

    # Whatever is neither in `columns` nor in these has been left out.
    header_rows: list[int] = field(default_factory=list)
    joined_rows: list[int] = field(default_factory=list)
    explained_rows: list[int] = field(default_factory=list)
    places: set[int] = field(default_factory=set)

    def __contains__(self, role: str) -> bool:
        return role in self.columns

    def __getitem__(self, role: str) -> Column:
        self.used[role] = self.columns[role].header
        return self.columns[role]

    def __len__(self) -> int:
        return len(self.any_column.codes)

    @property
    def any_column(self) -> Column:
        return next(iter(self.columns.values()))

    def keep(self, cells: Bools | Ints) -> None:
        self.columns = {role: column.take(cells) for role, column in self.columns.items()}

    def spread(self, role: str, lists: Sequence[Sequence[str]]) -> None:
        """Give a row once for each item of its list. There is a list for each of a role's texts."""
        codes = self.columns[role].codes
        items = [item for code in codes.tolist() for item in lists[code]]
        counts = np.array(list(map(len, lists)), dtype=np.int64)[codes]
        self.keep(np.repeat(np.arange(len(codes)), counts))
        self.columns[role] = self.columns[role].holding(items)

    def leave_out(self, cells: Bools, remark: str) -> None:
        """Drop rows, which the remark accounts for without listing them."""
        self.explained_rows += self.any_column.rows[cells].tolist()
        self.remarks.append(remark)
        self.keep(~cells)

    def used_places(self) -> set[int]:
        headers = set(self.used.values())
        read = (c for role, c in self.columns.items() if role in _FILTERS or c.header in headers)
        return self.places.union(*(column.places for column in read))

    def cells_of(self, cell: int) -> list[str]:
        """The whole row of the sheet, unrecognised columns included."""
        row = [clean(text) for text in self.sheet.rows[int(self.any_column.rows[cell])]]
        return row + [""] * (len(self.header) - len(row))

    def place(self, cell: int) -> str:
        return f"{self.sheet.place}, {self.sheet.row_name(int(self.any_column.rows[cell]))}"

    def combinations(self, roles: Iterable[str]) -> tuple[Ints, Ints]:
        """The first row of each distinct set of texts in these columns, and each row's set."""
        key = np.zeros(len(self), dtype=np.int64)
        for role in roles:
            if key.max() >= 2**31:
                key = np.unique(key, return_inverse=True)[1]
            key = key * len(self[role].texts) + self[role].codes
        _, firsts, sets = np.unique(key, return_index=True, return_inverse=True)
        order = firsts.argsort()
        return firsts[order], order.argsort()[sets]

    def mention_unused(self, pattern: str, advice: str = "unless --column says what it is") -> None:
        """Point out columns that look as if they matter, but whose headers are not known."""
        known = {column.header for column in self.columns.values()}
        for label in self.header:
            if label not in known and re.search(pattern, label.lower()):
                self.hints.setdefault(label, advice)
