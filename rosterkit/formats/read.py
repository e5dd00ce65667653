"""Each kind of input, from a table in any container or from a plan."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeVar

from rosterkit.formats.account import account
from rosterkit.formats.containers.decoding import decode, marked_encoding
from rosterkit.formats.containers.json_text import parse_json
from rosterkit.formats.containers.opening import open_sheets
from rosterkit.formats.containers.sheet import Sheet
from rosterkit.formats.layouts import finder
from rosterkit.formats.layouts.kind_guess import is_demand_by_shift, likeliest_kind
from rosterkit.formats.layouts.records import Kind
from rosterkit.formats.options import KINDS, ReadOptions
from rosterkit.formats.plan.forecast import forecast_calls, narrowed
from rosterkit.formats.plan.reader import plan_from
from rosterkit.formats.source import Source, located
from rosterkit.formats.table import Table
from rosterkit.formats.tables.joining import joined
from rosterkit.formats.tables.leave import leave_from
from rosterkit.formats.tables.queue_list import queues_from
from rosterkit.formats.tables.queues import chosen_demand
from rosterkit.formats.tables.requests import requests_from
from rosterkit.formats.tables.roster import roster_from
from rosterkit.formats.tables.series import calls_from, demand_from
from rosterkit.formats.tables.shift_demand import ShiftList, shift_demand_from
from rosterkit.formats.tables.shifts import shifts_from
from rosterkit.formats.tables.team import contracts_from, team_from
from rosterkit.formats.text import quoted
from rosterkit.formats.values.units import plain
from rosterkit.model.demand import AnyDemand, Calls, ShiftDemand
from rosterkit.model.errors import InputError
from rosterkit.model.notes import Note, silent
from rosterkit.model.plan import Plan
from rosterkit.model.queues import Queue, calls_of
from rosterkit.model.roster import Roster
from rosterkit.model.shifts import Shift
from rosterkit.model.team import Contract, Leave, Member, Request

T = TypeVar("T")
Record = Shift | Member | Leave | Request | Contract | Queue
Contents = Calls | AnyDemand | Roster | tuple[Record, ...]
NO_CALLS = "it is demand by shift, which has no calls: give a table of them, such as start,calls"
_NO_OPTIONS = ReadOptions()
_SIGNED = "Contracts"
_OUR_SHEETS = ("Cover", "Shifts", "Violations", "Summary", _SIGNED, "Not granted")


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
        plan = read_plan(source)
        if plan.demand is not None or plan.forecast is None:
            if isinstance(demand := demand_in(plan, source, options), ShiftDemand):
                raise InputError(f"{source.name}: {NO_CALLS}")
            return _section(source, calls_of(demand), "calls")
        with located(source.name):
            calls = forecast_calls(narrowed(plan.forecast, options.queue), options.queue)
            return calls.where(calls.inside(plan.dates))
    sheets = _open(source, options, note)
    try:
        return read_table(source, finder.CALLS, calls_from, options, note, sheets)
    except InputError:
        if is_demand_by_shift(sheets, options):
            raise InputError(f"{source.name}: {NO_CALLS}") from None
        raise


def read_demand(
    source: Source,
    options: ReadOptions = _NO_OPTIONS,
    note: Note = silent,
    *,
    listed: ShiftList = tuple,
    queues: Sequence[Queue] = (),
) -> AnyDemand:
    """By interval or by shift. The shifts `listed` tell a grid of demand from a roster.

    In a table, those of the `queues` that have a deadline keep their fractions.
    """
    if is_plan(source):
        return demand_in(read_plan(source), source, options)
    return _read_demand(source, options, note, listed, _open(source, options, note), queues=queues)


def demand_in(plan: Plan, source: Source, options: ReadOptions, earlier: bool = False) -> AnyDemand:
    """Rows outside the period are there for the plan's own solvers, and are not its demand."""
    demand = _section(source, plan.demand, "demand")
    with located(source.name):
        rows = demand.starts < plan.dates.end if earlier else demand.inside(plan.dates)
        return chosen_demand(demand.where(rows), options.queue)


def _read_demand(
    source: Source,
    options: ReadOptions,
    note: Note,
    listed: ShiftList,
    sheets: list[Sheet],
    full: bool = False,
    queues: Sequence[Queue] = (),
) -> AnyDemand:
    """Whatever can be read by interval is, even if it also names shifts."""
    said: list[str] = []
    demand: AnyDemand
    try:
        by_interval = partial(demand_from, queues=queues)
        demand = read_table(source, finder.DEMAND, by_interval, options, said.append, sheets, full)
    except InputError as error:
        said.clear()
        build = partial(shift_demand_from, listed=listed)
        try:
            kind = finder.SHIFT_DEMAND
            demand = read_table(source, kind, build, options, said.append, sheets, full)
        except InputError:
            if is_demand_by_shift(sheets, options, surely=False):
                raise
            raise error from None
    for text in said:
        note(text)
    return demand


def read_shifts(
    source: Source, options: ReadOptions = _NO_OPTIONS, note: Note = silent
) -> tuple[Shift, ...]:
    if is_plan(source):
        return _section(source, read_plan(source).shifts, "shifts")
    return read_table(source, finder.SHIFTS, shifts_from, options, note)


def read_team(
    source: Source, options: ReadOptions = _NO_OPTIONS, note: Note = silent
) -> tuple[Member, ...]:
    if is_plan(source):
        return _section(source, read_plan(source).team, "team")
    sheets = _open(source, options, note)
    named = any(plain(sheet.name) in finder.TEAM.sheet_names for sheet in sheets)
    if options.sheet is None and not named and _signed_in(sheets):
        options = replace(options, sheet=_SIGNED)
    return read_table(source, finder.TEAM, team_from, options, note, sheets)


def read_signed(source: Source, options: ReadOptions = _NO_OPTIONS) -> dict[str, str]:
    """Each agent's contract, where a roster is a plan or one of our workbooks and records it."""
    if is_plan(source):
        return {m.agent: m.contract for m in read_plan(source).team or () if m.contract}
    return _signed_in(_open(source, options, silent))


def _signed_in(sheets: list[Sheet]) -> dict[str, str]:
    own = [sheet for sheet in sheets if sheet.name == _SIGNED]
    if not own:
        return {}
    try:
        tables = finder.find_tables(own, finder.TEAM, _NO_OPTIONS, silent)
        team = _build(tables, lambda table, say: team_from(table, _NO_OPTIONS, say), silent)
    except InputError:  # Somebody else's sheet of that name, such as one of terms and costs.
        return {}
    return {member.agent: member.contract for member in team if member.contract}


def read_leave(
    source: Source, options: ReadOptions = _NO_OPTIONS, note: Note = silent
) -> tuple[Leave, ...]:
    if is_plan(source):
        return read_plan(source).leave
    return read_table(source, finder.LEAVE, leave_from, options, note)


def read_requests(
    source: Source, options: ReadOptions = _NO_OPTIONS, note: Note = silent
) -> tuple[Request, ...]:
    if is_plan(source):
        return read_plan(source).requests
    return read_table(source, finder.REQUESTS, requests_from, options, note)


def read_contracts(
    source: Source, options: ReadOptions = _NO_OPTIONS, note: Note = silent
) -> tuple[Contract, ...]:
    if is_plan(source):
        return _section(source, read_plan(source).contracts or None, "contracts")
    return read_table(source, finder.CONTRACTS, contracts_from, options, note)


def read_queues(
    source: Source, options: ReadOptions = _NO_OPTIONS, note: Note = silent
) -> tuple[Queue, ...]:
    if is_plan(source):
        raise InputError(
            f"{source.name}: it is a plan, whose queues travel with its demand: give a table "
            f"such as {finder.QUEUES.example}"
        )
    return read_table(source, finder.QUEUES, queues_from, options, note)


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
    return _read_roster(source, options, note, shifts)


_READERS: dict[str, Callable[[Source, ReadOptions], Contents]] = {
    "calls": read_calls,
    "demand": read_demand,
    "roster": read_roster,
    "shifts": read_shifts,
    "team": read_team,
    "leave": read_leave,
    "requests": read_requests,
    "contracts": read_contracts,
    "queues": read_queues,
}
_BUILDERS: dict[str, tuple[Kind, Callable[[Table, ReadOptions, Note], Contents]]] = {
    "calls": (finder.CALLS, calls_from),
    "shifts": (finder.SHIFTS, shifts_from),
    "team": (finder.TEAM, team_from),
    "leave": (finder.LEAVE, leave_from),
    "requests": (finder.REQUESTS, requests_from),
    "contracts": (finder.CONTRACTS, contracts_from),
    "queues": (finder.QUEUES, queues_from),
}


def read_any(
    source: Source,
    options: ReadOptions,
    note: Note,
    kind: str | None = None,
    shifts: Sequence[Shift] | None = None,
) -> tuple[str, Contents]:
    """The kind of table and what it holds, with an account that passes over nothing."""
    if kind not in (None, *KINDS):
        raise InputError(f"{quoted(kind)} is not a kind of table: give one of {', '.join(KINDS)}")
    if is_plan(source):
        plan = read_plan(source)
        kind = kind or ("roster" if plan.roster else "demand" if plan.demand else "calls")
        return kind, _READERS[kind](source, options)
    with located(source.name):
        sheets = open_sheets(source, options.encoding, note)
        kind = kind or likeliest_kind(sheets, options).name
    if kind == "roster":
        return kind, _read_roster(source, options, note, shifts, sheets)
    if kind == "demand":
        return kind, _read_demand(source, options, note, lambda: shifts, sheets, full=True)
    return kind, read_table(source, *_BUILDERS[kind], options, note, sheets, full=True)


def _open(source: Source, options: ReadOptions, note: Note) -> list[Sheet]:
    with located(source.name):
        return open_sheets(source, options.encoding, note)


def _read_roster(
    source: Source,
    options: ReadOptions,
    note: Note,
    shifts: Sequence[Shift] | None,
    opened: list[Sheet] | None = None,
) -> Roster:
    full = opened is not None
    with located(source.name):
        sheets = opened or open_sheets(source, options.encoding, note)
        tables = finder.find_tables(sheets, finder.ROSTER, options, note)
        unread = _unread(sheets, tables)
        own = _own_shifts(unread, tables[0], note)
        listed = list({shift.label: shift for shift in (*own, *(shifts or ()))}.values())
        roster = _build(tables, lambda table, _: roster_from(table, options, listed), note)
    if tables[0].used.get("agent") == "agent" and not full:
        unread = [sheet for sheet in unread if sheet.name not in _OUR_SHEETS]
    for text in filter(None, (account(source.name, tables, unread, full), *roster.notes)):
        note(text)
    return roster


def _own_shifts(unread: list[Sheet], roster: Table, note: Note) -> tuple[Shift, ...]:
    """The sheet that gives them is no longer among the `unread`."""
    for sheet in unread:
        if not re.search("shift|code|班次|班别|班別|schicht|turno|horaire", plain(sheet.name)):
            continue
        try:
            (table,) = finder.find_tables([sheet], finder.SHIFTS, _NO_OPTIONS, silent)
        except InputError:
            continue
        try:
            shifts = _build([table], lambda each, say: shifts_from(each, _NO_OPTIONS, say), note)
        except InputError as error:
            note(f"The workbook's own shifts are not used: {error}.")
            continue
        roster.remarks.append(f"shift times from the sheet {sheet.name}")
        unread.remove(sheet)
        return shifts
    return ()


def _section(source: Source, section: T | None, name: str) -> T:
    if section is None:
        raise InputError(f"{source.name}: it is a plan with no {name}: give a table of {name}")
    return section


def read_table(
    source: Source,
    kind: Kind,
    build: Callable[[Table, ReadOptions, Note], T],
    options: ReadOptions,
    note: Note,
    opened: list[Sheet] | None = None,
    full: bool = False,
) -> T:
    """The sheets may have been `opened` already. A `full` account passes over nothing."""
    with located(source.name):
        sheets = opened or open_sheets(source, options.encoding, note)
        tables = finder.find_tables(sheets, kind, options, note)
        result = _build(tables, lambda table, say: build(table, options, say), note)
    if said := account(source.name, tables, _unread(sheets, tables), full):
        note(said)
    return result


def _build(tables: list[Table], build: Callable[[Table, Note], T], note: Note) -> T:
    """A table that cannot be read by the basic words gives its place in `tables` to the fuller."""
    parts = []
    for n, table in enumerate(tables):
        with located(table.sheet.place):
            if table.fuller is None:
                parts.append(build(table, note))
                continue
            said: list[str] = []
            try:
                parts.append(build(table, said.append))
            except InputError:
                tables[n], said = table.fuller(), []
                parts.append(build(tables[n], note))
            for text in said:
                note(text)
    return joined(parts, [table.sheet.name for table in tables])


def _unread(sheets: list[Sheet], tables: list[Table]) -> list[Sheet]:
    return [sheet for sheet in sheets if all(sheet.name != table.sheet.name for table in tables)]
