"""Whatever was read, as a table in our own layout that reads back the same."""

import csv
import io
import json
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, cast

import numpy as np

from rosterkit.formats.plan.writer import costs_of, shortest
from rosterkit.formats.read import Contents
from rosterkit.formats.rules_file import limit_text
from rosterkit.formats.tables.requests import MUST
from rosterkit.formats.text import from_spreadsheet, json_safe, terminal_safe
from rosterkit.formats.values.stamps import date_texts, moment_texts
from rosterkit.formats.write import (
    DEMAND_HEADER,
    deadline_text,
    goal_columns,
    interleaved,
    roster_csv,
    shift_rows,
    table_csv,
)
from rosterkit.model.arrays import Floats
from rosterkit.model.clock import WEEKDAYS, clock_text
from rosterkit.model.demand import Calls, Demand, Series, ShiftDemand
from rosterkit.model.errors import InputError
from rosterkit.model.notes import counted
from rosterkit.model.period import Period, spanning
from rosterkit.model.plan import Plan
from rosterkit.model.queues import Queue
from rosterkit.model.roster import Roster
from rosterkit.model.rules import PERSONAL
from rosterkit.model.shifts import Shift
from rosterkit.model.team import Contract, Leave, Member, Request


@dataclass(frozen=True)
class CleanTable:
    header: Sequence[str]
    rows: Sequence[Sequence[object]]

    def csv(self) -> bytes:
        return table_csv(self.header, self.rows)

    def json(self) -> bytes:
        records = (dict(zip(self.header, row, strict=True)) for row in self.rows)
        lines = ",\n".join(json.dumps(record, ensure_ascii=False) for record in records)
        return json_safe(f"[\n{lines}\n]\n").encode()

    def text(self) -> bytes:
        from tabulate import tabulate

        cells = [["" if c is None else terminal_safe(str(c)) for c in row] for row in self.rows]
        return f"{tabulate(cells, self.header, disable_numparse=True)}\n".encode()


def clean_table(kind: str, contents: Contents) -> CleanTable:
    if isinstance(contents, Series):
        return _series(contents)
    if isinstance(contents, ShiftDemand):
        return _shift_demand(contents)
    if isinstance(contents, Roster):
        return _roster(contents)
    items = cast(Sequence[Any], contents)
    if kind == "shifts":
        return CleanTable(*shift_rows(items))
    if kind == "leave":
        spells = [[spell.agent, str(spell.first), str(spell.last)] for spell in items]
        return CleanTable(["agent", "from", "to"], spells)
    if kind == "requests":
        return _records(list(map(_request, items)), ["agent", "date", "want"])
    if kind == "queues":
        return _records(list(map(_queue, items)), ["queue"])
    if kind == "contracts":
        return _records(list(map(_contract, items)), ["contract", "cost"])
    return _records(list(map(_member, items)), ["agent", "max_days", "shifts", "prefers"])


def _records(records: list[dict[str, object]], always: list[str]) -> CleanTable:
    """Other columns appear only if a row needs them."""
    keys = records[0] if records else always
    header = [
        key for key in keys if key in always or any(r[key] not in (None, "") for r in records)
    ]
    return CleanTable(header, [[record[key] for key in header] for record in records])


def _limits(terms: Member | Contract) -> dict[str, object]:
    return {
        option.replace("-", "_"): limit_text(name, terms.limits[name])
        if name in terms.limits
        else None
        for option, name in PERSONAL.items()
    }


def _member(member: Member) -> dict[str, object]:
    return {
        "agent": member.agent,
        "max_days": member.max_days,
        "shifts": ";".join(member.shifts),
        "prefers": ";".join(member.prefers),
        "skills": _skills(member),
        "contract": member.contract,
        **_limits(member),
    }


def _contract(contract: Contract) -> dict[str, object]:
    return {
        "contract": contract.name,
        "cost": shortest(contract.cost),
        "min_agents": contract.min_agents or None,
        "max_agents": contract.max_agents,
        "max_days": contract.max_days,
        "shifts": ";".join(contract.shifts),
        "skills": _skills(contract),
        **_limits(contract),
    }


def _skills(terms: Member | Contract) -> str:
    """Without a semicolon, a comma in a queue's name would be read as parting two."""
    text = ";".join(terms.skills)
    return f"{text};" if len(terms.skills) == 1 and re.search("[,，、|]", text) else text


def _queue(queue: Queue) -> dict[str, object]:
    numbers = {
        name: None if (number := getattr(queue, name)) is None else shortest(number)
        for name in ("aht", "patience", "target", "within", "concurrency")
    }
    record: dict[str, object] = {"queue": queue.name, **numbers, "deadline": None}
    if queue.chat_lengths:
        record["aht"] = ";".join(str(shortest(length)) for length in queue.chat_lengths)
    if queue.deadline is not None:
        record["deadline"] = deadline_text(queue.deadline) if queue.deadline else "none"
    return record


def _request(request: Request) -> dict[str, object]:
    day, hours = request.day, request.hours
    return {
        "agent": request.agent,
        "date": str(day) if isinstance(day, date) else WEEKDAYS[day].title(),
        "want": request.want,
        "shift": request.shift,
        "start": hours and clock_text(hours[0]),
        "end": hours and clock_text(hours[1]),
        "weight": MUST if request.weight is None else shortest(request.weight),
    }


def _series(series: Series) -> CleanTable:
    parts = getattr(series, "queues", None) or {"": series}
    each = {name: _series_columns(part) for name, part in parts.items()}
    return CleanTable(*interleaved(each, None, DEMAND_HEADER))


def _series_columns(series: Series) -> dict[str, Sequence[object]]:
    columns: dict[str, Sequence[object]] = {"start": moment_texts(series.starts)}
    gaps = np.diff(series.starts)
    if not len(gaps) or series.interval > 60 or np.median(gaps) != series.interval:
        # The spacing of the rows would not show their length.
        columns["end"] = moment_texts(series.starts + series.interval)
    if isinstance(series, Demand):
        work = series.work
        columns["required"] = series.required.tolist() if work is None else _figures(work)
        columns |= goal_columns(series)
        columns |= {name: _figures(costs) for name, costs in costs_of(series).items()}
    elif isinstance(series, Calls):
        # As a column, an estimate would outrank --patience.
        for name in ("calls", "aht", *["patience"] * (not series.patience_is_estimate)):
            cells = _figures(getattr(series, name))
            if set(cells) != {None}:
                columns[name] = cells
    return columns


def _shift_demand(demand: ShiftDemand) -> CleanTable:
    columns: dict[str, Sequence[object]] = {
        "date": date_texts(demand.starts),
        "shift": demand.shift.tolist(),
        "required": demand.required.tolist(),
    }
    columns |= {name: _figures(costs) for name, costs in costs_of(demand).items()}
    return CleanTable(list(columns), list(zip(*columns.values(), strict=True)))


def _figures(column: Floats) -> list[float | None]:
    return [None if n != n else shortest(n) for n in column.tolist()]


def _roster(roster: Roster) -> CleanTable:
    header, *rows = csv.reader(io.StringIO(roster_csv(Plan(roster=roster)).decode()))
    # An empty column would say that there are no breaks, and keep --shifts from supplying them.
    has_breaks = any(isinstance(d, Shift) and (d.breaks or d.floating) for d in roster.duties)
    kept = [at for at, name in enumerate(header) if name != "breaks" or has_breaks]
    cells = [[from_spreadsheet(row[at]) for at in kept] for row in rows]
    return CleanTable([header[at] for at in kept], cells)


def within(contents: Contents, period_from: Callable[[Period], Period]) -> Contents:
    """Only the dates that are asked for. `period_from` is given those that there are."""
    if isinstance(contents, Series | ShiftDemand):
        return contents.where(contents.inside(period_from(contents.span())))
    if isinstance(contents, Roster):
        has, asked = contents.period, period_from(contents.period)
        if not asked.overlaps(has):
            raise InputError(
                f"the period is {asked}, but the roster runs from {has}: check the dates asked for"
            )
        return contents.over(Period(max(has.first, asked.first), min(has.last, asked.last)))
    spans = [_dates_of(item) for item in contents]
    if not (known := list(filter(None, spans))):
        return contents
    asked = period_from(spanning(known))
    pairs = zip(contents, spans, strict=True)
    return tuple(item for item, span in pairs if span is None or span.overlaps(asked))


def _dates_of(item: object) -> Period | None:
    if isinstance(item, Request) and isinstance(item.day, date):
        return Period(item.day, item.day)
    return Period(item.first, item.last) if isinstance(item, Leave) else None


def summary(kind: str, contents: Contents) -> str:
    """The figures by which someone who knows the file can tell that it was read right."""
    if isinstance(contents, Series):
        calls = f"{contents.calls.sum():,.0f} calls in " if isinstance(contents, Calls) else ""
        rows = counted(len(contents.starts), "interval")
        if queues := getattr(contents, "queues", None):
            calls += f"{counted(len(queues), 'queue')} and "
        return f"{calls}{rows} of {contents.interval} min, {contents.span()}"
    if isinstance(contents, ShiftDemand):
        shifts_named = counted(len(set(contents.shift)), "shift")
        return f"{contents.required.sum():,} agent-days on {shifts_named}, {contents.span()}"
    if isinstance(contents, Roster):
        shifts = int((contents.grid >= 0).sum()) + len(contents.doubles)
        agents = counted(len(contents.agents), "agent")
        return f"{agents} and {counted(shifts, 'shift')}, {contents.period}"
    return counted(len(contents), {"team": "agent", "leave": "spell"}.get(kind, kind[:-1]))
