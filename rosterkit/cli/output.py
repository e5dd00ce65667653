"""The result: which format it takes, and writing it."""

import codecs
import os
import shutil
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from rosterkit.cli.console import Console
from rosterkit.cli.destination import Destination
from rosterkit.model.errors import InputError

if TYPE_CHECKING:
    from rosterkit.model.plan import Plan

EXTENSIONS = {
    ".json": "json",
    ".csv": "csv",
    ".txt": "table",
    ".html": "html",
    ".htm": "html",
    ".xlsx": "xlsx",
    ".ics": "ics",
}
FILE_WIDTH = 100


class Output:
    def __init__(
        self,
        name: str | None,
        chosen: str | None,
        excel: bool,
        formats: Sequence[str],
        console: Console,
    ) -> None:
        self._destination = Destination("-" if name is None else name)
        self._console = console
        self._excel = excel
        self.is_terminal = self._destination.is_terminal
        usual = formats[0] if "json" in formats and not self.is_terminal else "table"
        self.format = chosen or _format_of(name or "", formats) or ("csv" if excel else usual)
        if excel and self.format != "csv":
            raise InputError(f"--excel is for CSV, but the format is {self.format}: drop one")
        if self.format == "xlsx" and self.is_terminal:
            raise InputError("a workbook cannot be shown on a terminal: add -o roster.xlsx")

    @property
    def width(self) -> int:
        """The columns that a table may fill. Off a terminal it is fixed, so that bytes repeat."""
        return shutil.get_terminal_size().columns if self.is_terminal else FILE_WIDTH

    @property
    def colour(self) -> bool:
        return self.is_terminal and not os.getenv("NO_COLOR") and os.getenv("TERM") != "dumb"

    def write(
        self, plan: "Plan", *, csv: Callable[["Plan"], bytes], table: Callable[["Plan"], str]
    ) -> None:
        """Write the whole plan as JSON, or the command's own view of it."""
        if self.format == "json":
            from rosterkit.formats.write import plan_json

            self.write_bytes(plan_json(plan))
        elif self.format == "csv":
            self.write_bytes(csv(plan))
        else:
            self.write_bytes((table(plan).rstrip("\n") + "\n").encode())

    def write_bytes(self, data: bytes) -> None:
        """Write a result that is already in `self.format`."""
        self._console.clear()
        self._destination.write(codecs.BOM_UTF8 + data if self._excel else data)


def _format_of(name: str, formats: Sequence[str]) -> str | None:
    extension = os.path.splitext(name)[1].lower()
    if extension and EXTENSIONS.get(extension) not in formats:
        known = ", ".join(end for end, format in EXTENSIONS.items() if format in formats)
        raise InputError(
            f"cannot write {name}: this command writes {known}. Use one of those, or add --format"
        )
    return EXTENSIONS.get(extension)
