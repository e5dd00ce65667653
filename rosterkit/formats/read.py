"""Each kind of input, from a table or from a plan."""

import csv
import io
import re
from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from rosterkit.formats.decoding import decode
from rosterkit.formats.json_text import parse_json
from rosterkit.formats.moments import iso_moments
from rosterkit.formats.options import ReadOptions
from rosterkit.formats.plan_reader import _shift, plan_from
from rosterkit.formats.source import Source, located
from rosterkit.formats.text import from_spreadsheet
from rosterkit.formats.units import parse_date
from rosterkit.model.arrays import Ints
from rosterkit.model.demand import Calls, Demand
from rosterkit.model.errors import InputError
from rosterkit.model.notes import Note, silent
from rosterkit.model.period import Period
from rosterkit.model.plan import Plan
from rosterkit.model.roster import LEAVE, OFF, Duty, Roster
from rosterkit.model.shifts import Shift
from rosterkit.model.team import Leave, Member

T = TypeVar("T")
_PLAIN = ReadOptions()


def is_plan(source: Source) -> bool:
    return bool(re.match(rb"\s*\{", source.data)) and b'"rosterkit"' in source.data


def read_plan(source: Source) -> Plan:
    with located(source.name):
        return plan_from(parse_json(decode(source)))


def _section(source: Source, section: T | None, name: str) -> T:
    if section is None:
        raise InputError(f"{source.name}: the plan has no {name}")
    return section


def _rows(source: Source, *needed: str) -> list[dict[str, str]]:
    rows = list(csv.DictReader(io.StringIO(decode(source))))
    if not rows:
        raise InputError(f"{source.name}: it is empty")
    if not set(needed) <= rows[0].keys():
        raise InputError(f"{source.name}: it needs the columns {', '.join(needed)}")
    return rows


def _series(rows: list[dict[str, str]], options: ReadOptions) -> tuple[int, Ints]:
    starts = iso_moments([row["start"] for row in rows])
    if starts is None:
        raise InputError("every start must be like 2027-02-01 08:00")
    return options.interval or (int(np.diff(starts).min()) if len(rows) > 1 else 30), starts


def read_calls(source: Source, options: ReadOptions = _PLAIN, note: Note = silent) -> Calls:
    if is_plan(source):
        return _section(source, read_demand(source).calls, "calls")
    rows = _rows(source, "start", "calls")
    names = ("calls", "aht", "patience")
    columns = (np.array([float(row.get(name) or "nan") for row in rows]) for name in names)
    return Calls(*_series(rows, options), *columns)


def read_demand(source: Source, options: ReadOptions = _PLAIN, note: Note = silent) -> Demand:
    if is_plan(source):
        return _section(source, read_plan(source).demand, "demand")
    rows = _rows(source, "start", "required")
    return Demand(*_series(rows, options), np.array([int(row["required"]) for row in rows]))


def _shift_of(row: dict[str, str]) -> Shift:
    record = {key: value for key, value in row.items() if value}
    breaks = record["breaks"].split(";") if "breaks" in record else []
    return _shift(record | {"breaks": breaks, "break_minutes": int(record.get("break_minutes", 0))})


def read_shifts(
    source: Source, options: ReadOptions = _PLAIN, note: Note = silent
) -> tuple[Shift, ...]:
    if is_plan(source):
        return _section(source, read_plan(source).shifts, "shifts")
    return tuple(map(_shift_of, _rows(source, "shift", "start", "end")))


def read_roster(
    source: Source,
    options: ReadOptions = _PLAIN,
    note: Note = silent,
    *,
    shifts: Sequence[Shift] | None = None,
) -> Roster:
    if is_plan(source):
        return _section(source, read_plan(source).roster, "roster")
    rows = _rows(source, "agent", "date", "shift")
    dates = {text: parse_date(text) for text in {row["date"] for row in rows}}
    period = Period(min(dates.values()), max(dates.values()))
    agents = {name: n for n, name in enumerate(dict.fromkeys(row["agent"] for row in rows))}
    listed = {shift.label: shift for shift in shifts or ()}
    duties: dict[Duty, int] = {}
    grid = np.full((len(agents), len(period)), OFF, dtype=np.int32)
    for row in rows:
        code = {"OFF": OFF, "LEAVE": LEAVE}.get(row["shift"])
        if code is None:
            duty = _shift_of(row) if row.get("start") else listed.get(row["shift"], row["shift"])
            code = duties.setdefault(duty, len(duties))
        grid[agents[row["agent"]], (dates[row["date"]] - period.first).days] = code
    return Roster(period, tuple(map(from_spreadsheet, agents)), tuple(duties), grid)


def read_team(
    source: Source, options: ReadOptions = _PLAIN, note: Note = silent
) -> tuple[Member, ...]:
    if is_plan(source):
        return _section(source, read_plan(source).team, "team")
    return tuple(
        Member(
            row["agent"],
            int(row["max_days"]) if row.get("max_days") else None,
            *(tuple(filter(None, row.get(key, "").split(";"))) for key in ("shifts", "prefers")),
        )
        for row in _rows(source, "agent")
    )


def read_leave(
    source: Source, options: ReadOptions = _PLAIN, note: Note = silent
) -> tuple[Leave, ...]:
    if is_plan(source):
        return read_plan(source).leave
    rows = _rows(source, "agent", "from", "to")
    return tuple(Leave(r["agent"], parse_date(r["from"]), parse_date(r["to"])) for r in rows)
