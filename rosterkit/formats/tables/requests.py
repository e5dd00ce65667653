"""Tables of requests to work or to be off."""

import re
from datetime import date

import numpy as np

from rosterkit.formats.options import ReadOptions
from rosterkit.formats.source import located
from rosterkit.formats.table import Table
from rosterkit.formats.tables.hours import Hours, clock_stamps
from rosterkit.formats.tables.people import drop_refused, named
from rosterkit.formats.text import quoted
from rosterkit.formats.values.calendar_words import weekdays_of
from rosterkit.formats.values.codes import known_absence
from rosterkit.formats.values.quantities import NO_DATA, read_numbers
from rosterkit.formats.values.shift_times import span_from
from rosterkit.formats.values.stamps import ABSENT, read_stamps, validate_span
from rosterkit.formats.values.units import plain
from rosterkit.model.errors import InputError
from rosterkit.model.limits import MAX_COST
from rosterkit.model.notes import Note, counted
from rosterkit.model.shifts import Span
from rosterkit.model.team import Request

MUST = "must"


def requests_from(table: Table, options: ReadOptions, note: Note) -> tuple[Request, ...]:
    drop_refused(table)
    if not len(table):
        return ()
    agents, days = named(table, options), _days(table, options)
    wants, weights = table["want"].cells(_want), _weights(table)
    shifts = table["shift"].cells(_shift) if "shift" in table else [""] * len(table)
    hours = Hours(table, clock_stamps(table, options))
    # Unread, these would turn a must into a wish, or some hours into the whole day.
    table.mention_unused("prior|import|must|hard|cost|penal|hour|time|until")
    requests = []
    for row, agent in enumerate(agents):
        stretches = hours.stretches(row)
        with located(table.place(row)):
            span = _span(stretches)
            requests.append(Request(agent, days[row], wants[row], shifts[row], span, weights[row]))
    if repeats := len(requests) - len(set(requests)):
        table.remarks.append(f"without {counted(repeats, 'repeat')} of an earlier row")
    return tuple(dict.fromkeys(requests))


def _want(text: str) -> str:
    if plain(text) in ("work", "on", "上班"):
        return "work"
    if plain(text) in NO_DATA or known_absence(text) != "off":
        advice = ", and give leave with --leave" * (known_absence(text) == "leave")
        raise InputError(
            f"{quoted(text) if text else 'a blank'} is neither work nor off: write one{advice}"
        )
    return "off"


def _shift(text: str) -> str:
    return "" if plain(text) in NO_DATA | {"any", "all", "*"} else text


def _weekday(text: str) -> int | None:
    days = weekdays_of(re.sub(r"^(?:every |each |每)|(?<=day)s$", "", plain(text)))
    if len(days) > 1:
        raise InputError(f"{quoted(text)} could be either of two weekdays: write it in full")
    return min(days, default=None)


def _days(table: Table, options: ReadOptions) -> list[date | int]:
    column = table["date"]
    weekdays = column.cells(_weekday)
    is_dated = np.array([weekday is None for weekday in weekdays])
    ordinals = np.zeros(len(table), dtype=np.int64)
    if is_dated.any():
        dated = column.take(is_dated)
        ordinals[is_dated] = found = read_stamps(table, [dated], options)[0].days
        dated.refuse(found == ABSENT, "is not a date or a weekday: write it as 2027-02-01 or Wed")
        validate_span(dated, found)
    if "end_date" in table:
        pairs = zip(table["end_date"].cells(str), column.cells(str), strict=True)
        table["end_date"].refuse(
            np.array([last not in ("", first) for last, first in pairs]),
            "is a later date: give a row for each date, or give the spell with --leave",
        )
    return [
        date.fromordinal(ordinal) if weekday is None else weekday
        for ordinal, weekday in zip(ordinals.tolist(), weekdays, strict=True)
    ]


def _weights(table: Table) -> list[float | None]:
    if "weight" not in table:
        return [1.0] * len(table)
    column = table["weight"]
    musts = column.test(lambda text: plain(text) == MUST)
    worded = column.test(lambda text: text.isalpha() and plain(text) not in NO_DATA)
    column.refuse(worded & ~musts, "is not a weight: write a number, or must")
    figures = column.rewritten(lambda text: "" if plain(text) == MUST else text)
    weights = np.nan_to_num(read_numbers(table, figures, MAX_COST), nan=1).tolist()
    return [None if must else weight for must, weight in zip(musts, weights, strict=True)]


def _span(stretches: list[Span]) -> Span | None:
    if len(stretches) > 1:
        raise InputError("it has several ranges of times: give each a row of its own")
    return span_from(0, stretches[0]) if stretches else None
