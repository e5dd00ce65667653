"""Reading what `forecast` takes by file name, for Python callers. See docs/python.md."""

from rosterkit.formats.options import ReadOptions
from rosterkit.formats.paths import FileName, source_at
from rosterkit.formats.tables import forecasting
from rosterkit.model.demand import Calls
from rosterkit.model.forecast import Event
from rosterkit.model.holidays import Holidays
from rosterkit.model.notes import Note, silent

_AS_FOUND = ReadOptions()


def read_history(
    path: FileName, options: ReadOptions = _AS_FOUND, *, note: Note = silent
) -> Calls | dict[str, Calls]:
    """Calls, or with `queue="each"` each queue's calls by its name."""
    return forecasting.read_history(source_at(path), options, note)


def read_events(
    path: FileName, options: ReadOptions = _AS_FOUND, *, note: Note = silent
) -> tuple[Event, ...]:
    """Known changes to come."""
    return forecasting.read_events(source_at(path), options, note)


def read_totals(
    path: FileName, options: ReadOptions = _AS_FOUND, *, note: Note = silent
) -> tuple[Event, ...]:
    """The calls of dates or of months."""
    return forecasting.read_totals(source_at(path), options, note)


def read_holidays(
    path: FileName, options: ReadOptions = _AS_FOUND, *, note: Note = silent
) -> Holidays:
    """Holidays and make-up working days, from a table or a plan."""
    return forecasting.read_holidays(source_at(path), options, note)
