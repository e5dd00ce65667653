"""What a user can say about a file when the file does not say it itself."""

import re
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, tzinfo

from rosterkit.formats.containers.sheet import column_index
from rosterkit.formats.text import quoted
from rosterkit.model.clock import DAY
from rosterkit.model.errors import InputError

DATE_ORDERS = ("dmy", "mdy")
CODE_MEANINGS = ("off", "leave", "work")
KINDS = ("calls", "demand", "roster", "shifts", "team", "leave", "requests", "contracts", "queues")
NO_HEADER = "none"


@dataclass(frozen=True)
class ReadOptions:
    """Each field is the reading option of the same name."""

    encoding: str | None = None
    sheet: str | None = None
    """A sheet's name, its number from 1, or `all`."""
    columns: Mapping[str, str] = field(default_factory=dict)
    """From our name for a column to the file's: `{"calls": "Offer"}` or `{"calls": "#3"}`."""
    date_order: str | None = None
    timezone: str | None = None
    queue: str | Sequence[str] | None = None
    """A queue's name; or several, in a sequence or with commas, to pool; `all`; or `each`."""
    interval: int | None = None
    """In minutes."""
    codes: Mapping[str, str] = field(default_factory=dict)
    """From a roster's code to `off`, `leave` or `work`."""
    range: str | None = None
    """The cells of the table, as `A3:AF40`."""
    header: int | str | None = None
    """The header's row number, or `none`."""
    first: date | None = None
    """`--from`, which supplies whatever the file's dates leave out."""

    def __post_init__(self) -> None:
        if self.range is not None:
            cell_range(self.range)
        if self.header is not None:
            object.__setattr__(self, "header", header_row(str(self.header)))
        if self.date_order not in (None, *DATE_ORDERS):
            raise InputError(f"--date-order is {quoted(self.date_order)}: give dmy or mdy")
        if self.interval is not None and self.interval not in range(1, DAY + 1):
            raise InputError("--interval takes whole minutes from 1m to 24h, such as 30m")
        for code, meaning in self.codes.items():
            if meaning not in CODE_MEANINGS:
                raise InputError(
                    f"--code says that {quoted(code)} is {quoted(meaning)}: give off, leave or work"
                )
        if self.timezone is not None:
            time_zone(self.timezone)


def cell_range(text: str) -> tuple[range, range]:
    """Row numbers from 1 and column indices from 0, for `A3:AF40`, `A3:AF`, `B:H` or `3:40`."""
    corner = r"\$?([A-Z]{0,3})\$?([1-9][0-9]{0,8})?"
    if match := re.fullmatch(f"{corner}:{corner}", text.strip().upper()):
        left, top, right, bottom = match.groups()
        rows = range(int(top or 1), int(bottom) + 1 if bottom else sys.maxsize)
        columns = range(column_index(left or "A"), column_index(right or "ZZZZ") + 1)
        if rows and columns and (left or top):
            return rows, columns
    raise InputError(
        f"{quoted(text)} is not a range of cells: give --range corners such as A3:AF40"
    )


def header_row(text: str) -> int | str:
    if text.lower() == NO_HEADER:
        return NO_HEADER
    if not re.fullmatch("[1-9][0-9]{0,8}", text):
        raise InputError(f"{quoted(text)} is not a row: give --header a number from 1, or none")
    return int(text)


def position(header: str) -> int | None:
    """The index of the column that `#3` stands for."""
    return int(header[1:]) - 1 if re.fullmatch("#[1-9][0-9]{0,5}", header) else None


def time_zone(name: str) -> tzinfo:
    from zoneinfo import ZoneInfo

    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise InputError(
            f"{quoted(name)} is not a time zone: give --timezone a name such as Europe/Paris or UTC"
        ) from None
