"""Rows of text, which is what every container comes down to."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from rosterkit.formats.limits import MAX_CELLS
from rosterkit.formats.text import from_spreadsheet
from rosterkit.model.errors import InputError

Row = Sequence[str]

HEAD_ROWS = 60
"""How many rows with something in them are searched for the header."""


@dataclass(frozen=True)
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

    def above(self, index: int) -> list[list[str]]:
        return [cells for at, cells in self.head if at < index]


def clean(cell: str) -> str:
    """A cell without its padding, or the guards put on it for a spreadsheet's sake."""
    cell = cell.strip()
    if not cell.isascii():
        cell = cell.strip("\ufeff\u200b\u200e\u200f").strip().replace("\xa0", " ")
    if cell.startswith('="') and cell.endswith('"'):
        cell = cell[2:-1]
    return from_spreadsheet(cell)


def validate_cells(count: int) -> None:
    if count > MAX_CELLS:
        raise InputError(f"it is over the limit of {MAX_CELLS:,} cells: export less at a time")
