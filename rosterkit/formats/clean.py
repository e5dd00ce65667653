"""Whatever was read, as a table in our own layout that reads back the same."""

import csv
import io
import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, cast

import numpy as np

from rosterkit.formats.read import Contents
from rosterkit.formats.text import from_spreadsheet, json_safe, terminal_safe
from rosterkit.formats.values.stamps import moment_texts
from rosterkit.formats.write import roster_csv, shift_rows, table_csv
from rosterkit.model.demand import Calls, Demand, Series
from rosterkit.model.errors import InputError
from rosterkit.model.notes import counted
from rosterkit.model.period import Period
from rosterkit.model.plan import Plan
from rosterkit.model.roster import Roster
from rosterkit.model.shifts import Shift
from rosterkit.model.team import Leave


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
    if isinstance(contents, Roster):
        return _roster(contents)
    items = cast(Sequence[Any], contents)
    if kind == "shifts":
        return CleanTable(*shift_rows(items))
    if kind == "leave":
        spells = [[spell.agent, str(spell.first), str(spell.last)] for spell in items]
        return CleanTable(["agent", "from", "to"], spells)
    members = [[m.agent, m.max_days, ";".join(m.shifts), ";".join(m.prefers)] for m in items]
    return CleanTable(["agent", "max_days", "shifts", "prefers"], members)


def _series(series: Series) -> CleanTable:
    columns: dict[str, Sequence[object]] = {"start": moment_texts(series.starts)}
    gaps = np.diff(series.starts)
    if not len(gaps) or series.interval > 60 or np.median(gaps) != series.interval:
        # The spacing of the rows would not show their length.
        columns["end"] = moment_texts(series.starts + series.interval)
    if isinstance(series, Demand):
        columns["required"] = series.required.tolist()
    elif isinstance(series, Calls):
        # As a column, an estimate would outrank --patience.
        for name in ("calls", "aht", *["patience"] * (not series.patience_is_estimate)):
            figures = getattr(series, name).tolist()
            cells = [None if n != n else int(n) if n.is_integer() else n for n in figures]
            if set(cells) != {None}:
                columns[name] = cells
    return CleanTable(list(columns), list(zip(*columns.values(), strict=True)))


def _roster(roster: Roster) -> CleanTable:
    header, *rows = csv.reader(io.StringIO(roster_csv(Plan(roster=roster)).decode()))
    # An empty column would say that there are no breaks, and keep --shifts from supplying them.
    has_breaks = any(isinstance(d, Shift) and (d.breaks or d.floating) for d in roster.duties)
    kept = [at for at, name in enumerate(header) if name != "breaks" or has_breaks]
    cells = [[from_spreadsheet(row[at]) for at in kept] for row in rows]
    return CleanTable([header[at] for at in kept], cells)


def within(contents: Contents, period_from: Callable[[Period], Period]) -> Contents:
    """Only the dates that are asked for. `period_from` is given those that there are."""
    if isinstance(contents, Series):
        return contents.where(contents.inside(period_from(contents.span())))
    if isinstance(contents, Roster):
        has, asked = contents.period, period_from(contents.period)
        if asked.last < has.first or has.last < asked.first:
            raise InputError(
                f"the period is {asked}, but the roster runs from {has}: check the dates asked for"
            )
        return contents.over(Period(max(has.first, asked.first), min(has.last, asked.last)))
    spells = [item for item in contents if isinstance(item, Leave)]
    if not spells:
        return contents
    asked = period_from(Period(min(s.first for s in spells), max(s.last for s in spells)))
    return tuple(s for s in spells if s.first <= asked.last and asked.first <= s.last)


def summary(kind: str, contents: Contents) -> str:
    """The figures by which someone who knows the file can tell that it was read right."""
    if isinstance(contents, Series):
        calls = f"{contents.calls.sum():,.0f} calls in " if isinstance(contents, Calls) else ""
        rows = counted(len(contents.starts), "interval")
        return f"{calls}{rows} of {contents.interval} min, {contents.span()}"
    if isinstance(contents, Roster):
        shifts = int((contents.grid >= 0).sum()) + len(contents.doubles)
        agents = counted(len(contents.agents), "agent")
        return f"{agents} and {counted(shifts, 'shift')}, {contents.period}"
    return counted(len(contents), {"shifts": "shift", "team": "agent", "leave": "spell"}[kind])
