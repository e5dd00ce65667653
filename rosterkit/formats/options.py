"""What a user can say about a file when the file does not say it itself."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import tzinfo

from rosterkit.formats.text import quoted
from rosterkit.model.clock import DAY
from rosterkit.model.errors import InputError

DATE_ORDERS = ("dmy", "mdy")
CODE_MEANINGS = ("off", "leave", "work")


@dataclass(frozen=True)
class ReadOptions:
    """Each field is the reading option of the same name."""

    encoding: str | None = None
    sheet: str | None = None
    """A sheet's name, or its number from 1."""
    columns: Mapping[str, str] = field(default_factory=dict)
    """From our name for a column to the file's: `{"calls": "Offer"}`."""
    date_order: str | None = None
    timezone: str | None = None
    queue: str | Sequence[str] | None = None
    """A queue's name; or several, in a sequence or with commas, to pool; or `all`."""
    interval: int | None = None
    """In minutes."""
    codes: Mapping[str, str] = field(default_factory=dict)
    """From a roster's code to `off`, `leave` or `work`."""

    def __post_init__(self) -> None:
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


def time_zone(name: str) -> tzinfo:
    from zoneinfo import ZoneInfo

    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise InputError(
            f"{quoted(name)} is not a time zone: give --timezone a name such as Europe/Paris or UTC"
        ) from None
