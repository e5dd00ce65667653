"""`read`: the clean table that the other commands see in a file."""

from collections.abc import Sequence

from rosterkit.formats.options import ReadOptions
from rosterkit.formats.paths import FileName, source_at
from rosterkit.formats.read import Contents, read_any
from rosterkit.model.notes import Note, silent
from rosterkit.model.shifts import Shift

_AS_FOUND = ReadOptions()


def read(
    path: FileName,
    options: ReadOptions = _AS_FOUND,
    *,
    kind: str | None = None,
    shifts: Sequence[Shift] | None = None,
    note: Note = silent,
) -> Contents:
    """What `read_calls`, `read_roster` and so on give, for the `kind` of table or the likeliest.

    `note` is told of every sheet, column and row that was left out.
    """
    return read_any(source_at(path), options, note, kind, shifts)[1]
