"""Tables and calendars of leave."""

from datetime import date

import numpy as np

from rosterkit.formats.containers.sheet import is_failed_formula
from rosterkit.formats.options import ReadOptions
from rosterkit.formats.source import located
from rosterkit.formats.table import Table
from rosterkit.formats.tables.duties import Duties
from rosterkit.formats.tables.hours import parse_hours
from rosterkit.formats.tables.people import drop_refused, named, people_of
from rosterkit.formats.text import quoted, some
from rosterkit.formats.values.codes import looks_like_absence
from rosterkit.formats.values.quantities import read_numbers
from rosterkit.formats.values.stamps import (
    looks_like_date,
    read_date_ranges,
    read_stamps,
    validate_span,
)
from rosterkit.model.errors import InputError
from rosterkit.model.limits import MAX_SPAN_DAYS
from rosterkit.model.notes import Note
from rosterkit.model.roster import LEAVE
from rosterkit.model.team import Leave


def leave_from(table: Table, options: ReadOptions, note: Note) -> tuple[Leave, ...]:
    if table.is_grid and len(table):
        return _calendar_leave(table, options)
    drop_refused(table)
    if not len(table):
        return ()
    agents = named(table, options)
    columns = [table[role] for role in ("from", "to") if role in table]
    first, last = read_date_ranges(table, columns, options)
    if "to" not in table:
        for label, text in zip(table.header, table.cells_of(0), strict=False):
            if label != columns[0].header and looks_like_date(text):
                raise InputError(
                    f"there is no column for the last day of leave, but {quoted(label)} has dates: "
                    f"if that is it, give --column to={quoted(label)}; if not, delete it"
                )
    if "to" not in table and "days" in table:
        several = read_numbers(table, table["days"], np.inf) > 1
        table["days"].refuse(several, "days may or may not skip weekends: add a to column")
    if "to" not in table or "" in columns[-1].texts:
        table.remarks.append("leave without a last date lasts one day")
    validate_span(columns[0], first)
    validate_span(columns[-1], last)
    columns[-1].refuse(last - first > MAX_SPAN_DAYS, "is over ten years on: correct the year")
    leave = []
    for row, agent in enumerate(agents):
        with located(table.place(row)):
            leave.append(Leave(agent, date.fromordinal(first[row]), date.fromordinal(last[row])))
    return tuple(leave)


def _calendar_leave(table: Table, options: ReadOptions) -> tuple[Leave, ...]:
    """A grid of people by dates, in which the days away are marked."""
    duties = Duties((), options.codes)
    agents = people_of(table, options, duties)
    cells = table[next(role for role in ("shift", "start", "times") if role in table)]
    cells.refuse(cells.test(is_failed_formula), "is a formula's error: mend the formula")
    marks = [
        text
        for text in cells.texts
        if text
        and duties.absence(text) is None
        and not duties.is_explained(text)
        and not parse_hours(text)[1]
    ]
    if unclear := [text for text in marks if not looks_like_absence(text)]:
        flags = " ".join(f"--code {quoted(text + '=leave')}" for text in unclear[:12])
        raise InputError(
            f"{some(unclear)} may or may not mark leave: give {flags}, with =work for any that "
            f"is a shift"
        )
    if marks:
        table.remarks.append(f"{some(marks)} as leave (--code CODE=off or =work says otherwise)")
    away = cells.test(lambda text: text in marks or duties.absence(text) == LEAVE)
    days = read_stamps(table, [table["date"]], options)[0].days
    validate_span(table["date"], days)
    spells: list[Leave] = []
    for code, ordinal in sorted(
        set(zip(agents.codes[away].tolist(), days[away].tolist(), strict=True))
    ):
        agent, day = agents.texts[code], date.fromordinal(ordinal)
        runs_on = spells and spells[-1].agent == agent and (day - spells[-1].last).days == 1
        spells.append(Leave(agent, spells.pop().first if runs_on else day, day))
    return tuple(spells)
