"""Each kind of input, from a table in any container or from a plan."""

import re
from collections.abc import Callable, Sequence
from typing import TypeVar

from rosterkit.formats.containers.decoding import decode, marked_encoding
from rosterkit.formats.containers.json_text import parse_json
from rosterkit.formats.containers.opening import open_sheets
from rosterkit.formats.containers.sheet import Sheet
from rosterkit.formats.layouts import finder
from rosterkit.formats.layouts.records import Kind
from rosterkit.formats.options import ReadOptions
from rosterkit.formats.plan.reader import plan_from
from rosterkit.formats.source import Source, located
from rosterkit.formats.table import Table
from rosterkit.formats.tables.people import leave_from, team_from
from rosterkit.formats.tables.roster import roster_from
from rosterkit.formats.tables.series import calls_from, demand_from
from rosterkit.formats.tables.shifts import shifts_from
from rosterkit.formats.values.units import plain
from rosterkit.model.demand import Calls, Demand
from rosterkit.model.errors import InputError
from rosterkit.model.notes import Note, silent
from rosterkit.model.plan import Plan
from rosterkit.model.roster import Roster
from rosterkit.model.shifts import Shift
from rosterkit.model.team import Leave, Member

T = TypeVar("T")
_NO_OPTIONS = ReadOptions()


def is_plan(source: Source) -> bool:
    """Whether the file sets out to be a plan. It may still be a broken one."""
    encoding = marked_encoding(source.data) or "utf-8"
    if not source.data[:4096].decode(encoding, "ignore").lstrip("\ufeff \t\r\n").startswith("{"):
        return False
    return re.search(r'"rosterkit"\s*:', source.data.decode(encoding, "ignore")) is not None


def read_plan(source: Source) -> Plan:
    with located(source.name):
        return plan_from(parse_json(decode(source)))


def read_calls(source: Source, options: ReadOptions = _NO_OPTIONS, note: Note = silent) -> Calls:
    if is_plan(source):
        return _section(source, read_demand(source).calls, "calls")
    return _read(source, finder.CALLS, calls_from, options, note)


def read_demand(source: Source, options: ReadOptions = _NO_OPTIONS, note: Note = silent) -> Demand:
    if is_plan(source):
        plan = read_plan(source)
        demand = _section(source, plan.demand, "demand")
        # Rows past the period are there for the plan's own solvers, and are not its demand.
        with located(source.name):
            return demand.where(demand.inside(plan.dates))
    return _read(source, finder.DEMAND, demand_from, options, note)


def read_shifts(
    source: Source, options: ReadOptions = _NO_OPTIONS, note: Note = silent
) -> tuple[Shift, ...]:
    if is_plan(source):
        return _section(source, read_plan(source).shifts, "shifts")
    return _read(source, finder.SHIFTS, shifts_from, options, note)


def read_team(
    source: Source, options: ReadOptions = _NO_OPTIONS, note: Note = silent
) -> tuple[Member, ...]:
    if is_plan(source):
        return _section(source, read_plan(source).team, "team")
    return _read(source, finder.TEAM, team_from, options, note)


def read_leave(
    source: Source, options: ReadOptions = _NO_OPTIONS, note: Note = silent
) -> tuple[Leave, ...]:
    if is_plan(source):
        return read_plan(source).leave
    return _read(source, finder.LEAVE, leave_from, options, note)


def read_roster(
    source: Source,
    options: ReadOptions = _NO_OPTIONS,
    note: Note = silent,
    *,
    shifts: Sequence[Shift] | None = None,
) -> Roster:
    """Codes take their times from `shifts`, or else from the workbook's own sheet of shifts."""
    if is_plan(source):
        return _section(source, read_plan(source).roster, "roster")
    with located(source.name):
        sheets = open_sheets(source, options.encoding, note)
        table = finder.find_table(sheets, finder.ROSTER, options, note)
        own = _own_shifts([sheet for sheet in sheets if sheet is not table.sheet], table, note)
        listed = {shift.label: shift for shift in (*own, *(shifts or ()))}
        roster = roster_from(table, options, list(listed.values()))
    _give_account(table, note)
    for text in roster.notes:
        note(text)
    return roster


def _own_shifts(sheets: list[Sheet], roster: Table, note: Note) -> tuple[Shift, ...]:
    named = [sheet for sheet in sheets if re.search("shift|code|班次|班别|班別", plain(sheet.name))]
    for sheet in named:
        try:
            table = finder.find_table([sheet], finder.SHIFTS, _NO_OPTIONS, silent)
        except InputError:
            continue
        try:
            shifts = shifts_from(table, _NO_OPTIONS, note)
        except InputError as error:
            note(f"The workbook's own shifts are not used: {error}.")
            continue
        roster.remarks.append(f"shift times from the sheet {sheet.name}")
        return shifts
    return ()


def _section(source: Source, section: T | None, name: str) -> T:
    if section is None:
        raise InputError(f"{source.name}: it is a plan with no {name}: give a table of {name}")
    return section


def _read(
    source: Source,
    kind: Kind,
    build: Callable[[Table, ReadOptions, Note], T],
    options: ReadOptions,
    note: Note,
) -> T:
    with located(source.name):
        table = finder.find_table(open_sheets(source, options.encoding, note), kind, options, note)
        result = build(table, options, note)
    _give_account(table, note)
    return result


def _give_account(table: Table, note: Note) -> None:
    if account := table.account():
        note(account)
