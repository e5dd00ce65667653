"""Plans as JSON, and their tables as CSV in UTF-8."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import chain, groupby
from typing import TypeVar

import numpy as np

from rosterkit.formats.plan.writer import PLACES, SERVICE_FIGURES, costs_of, plan_json
from rosterkit.formats.text import spreadsheet_safe
from rosterkit.formats.values.shift_times import family_members
from rosterkit.formats.values.stamps import date_texts, moment_texts
from rosterkit.model.arrays import Floats
from rosterkit.model.clock import DAY, clock_text
from rosterkit.model.demand import Demand
from rosterkit.model.errors import InputError
from rosterkit.model.plan import Plan
from rosterkit.model.roster import Duty
from rosterkit.model.shifts import LEAVE_NAME, OFF_NAME, Shift, span_text

__all__ = [
    "breaks_text",
    "demand_csv",
    "plan_json",
    "roster_csv",
    "shift_rows",
    "table_csv",
    "violations_csv",
]

T = TypeVar("T")

DEMAND_HEADER = (
    *("start", "end", "calls", "aht", "patience", "agents", "required"),
    *(*SERVICE_FIGURES, "short_cost", "over_cost", "deadline", "over"),
)
"""The order of whichever columns a table of calls or of demand has."""
ROSTER_HEADER = ("agent", "date", "shift", "start", "end", "breaks")
SHIFT_HEADER = (
    "shift",
    "start",
    "end",
    "breaks",
    "break_minutes",
    "break_window",
    "paid",
    "latest_start",
    "every",
)


def _text_cell(text: str) -> str:
    cell = spreadsheet_safe(text)
    # Where the semicolon is the separator, an unquoted `a;=1` would start a formula.
    needs_quotes = re.search(r"""[,"]|; *[-=+@]""", cell)
    return '"' + cell.replace('"', '""') + '"' if needs_quotes else cell


def _number_cell(number: float) -> str:
    return "" if math.isnan(number) else f"{number + 0:.{PLACES}f}".rstrip("0").rstrip(".")


def _csv(header: Sequence[str], lines: Iterable[str]) -> bytes:
    return "\n".join([",".join(map(_text_cell, header)), *lines, ""]).encode()


def table_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    """Any table. None and NaN are blank, floats have up to six places, and text stays text."""
    text_cell = cache(_text_cell)

    def cell(value: object) -> str:
        if isinstance(value, str):
            return text_cell(value)
        if isinstance(value, float):
            return _number_cell(value)
        return "" if value is None else str(value)

    return _csv(header, (",".join(map(cell, row)) for row in rows))


def _exact_cells(column: Floats) -> list[str]:
    """Every digit, so that staffing the table again gives the same answer."""
    return ["" if math.isnan(n) else repr(n).removesuffix(".0") for n in column.tolist()]


def demand_csv(plan: Plan) -> bytes:
    """The rows inside the period, with the columns that the demand has."""
    if plan.demand is None:
        raise InputError("the plan has no demand: run staff first")
    demand = plan.demand.where(plan.demand.inside(plan.dates))
    if isinstance(demand, Demand):
        each = {_text_cell(name): _interval_columns(part) for name, part in demand.parts.items()}
        header, rows = interleaved(each, "", DEMAND_HEADER)
        return _csv(header, map(",".join, rows))
    columns = {
        "date": date_texts(demand.starts),
        "shift": list(map(_text_cell, demand.shift)),
        "required": list(map(str, demand.required.tolist())),
    }
    columns |= {name: _exact_cells(costs) for name, costs in costs_of(demand).items()}
    return _csv(list(columns), map(",".join, zip(*columns.values(), strict=True)))


def interleaved(
    queues: Mapping[str, Mapping[str, Sequence[T]]], blank: T, order: Sequence[str]
) -> tuple[list[str], list[tuple[T | str, ...]]]:
    """The header and a row for each interval and queue. The one pool, "", needs no column."""
    header = [key for key in order if any(key in columns for columns in queues.values())]
    if "" not in queues:
        header.insert(header.index("end" if "end" in header else "start") + 1, "queue")
    tables = []
    for name, columns in queues.items():
        count = len(columns["start"])
        cells: dict[str, Sequence[T | str]] = {"queue": [name] * count, **columns}
        tables.append(zip(*(cells.get(key, [blank] * count) for key in header), strict=True))
    return header, list(chain.from_iterable(zip(*tables, strict=True)))


def deadline_text(seconds: float) -> str:
    """`6h` or `90m`."""
    return f"{seconds / 3600:.10g}h" if seconds % 3600 == 0 else f"{seconds / 60:.10g}m"


def goal_columns(demand: Demand) -> dict[str, list[str]]:
    """What keeps `required` from being taken for plain agents."""
    goal, count = demand.goal, len(demand.starts)
    if goal is None or demand.is_pooled:
        return {}
    if goal.deadline:
        return {"deadline": [deadline_text(goal.deadline)] * count}
    return {"over": [goal.over] * count}


def _interval_columns(demand: Demand) -> dict[str, list[str]]:
    columns = {"start": moment_texts(demand.starts)} | goal_columns(demand)
    columns |= {name: _exact_cells(costs) for name, costs in costs_of(demand).items()}
    if demand.calls is not None:
        columns["calls"] = _exact_cells(demand.calls.calls)
        columns["aht"] = _exact_cells(demand.calls.aht)
    if demand.service is not None:
        columns["agents"] = list(map(str, demand.service.agents.tolist()))
    columns["required"] = list(map(str, demand.required.tolist()))
    if demand.work is not None:
        columns["required"] = _exact_cells(demand.work)
    if demand.service is not None:
        for name in SERVICE_FIGURES:
            figures = (np.round(getattr(demand.service, name), PLACES) + 0).tolist()
            columns[name] = ["" if math.isnan(n) else f"{n:.6f}" for n in figures]
    return columns


def breaks_text(shift: Shift) -> str:
    """`12:00-13:00;15:00-15:15`. A break still to be placed is `60m` or `60m in 11:00-14:00`."""
    parts = [span_text(span) for span in shift.breaks]
    for minutes, window in shift.floating:
        parts.append(f"{minutes}m in {span_text(window)}" if window else f"{minutes}m")
    return ";".join(parts)


def _paid_text(shift: Shift) -> str:
    return "" if shift.paid is None else f"{shift.paid // 60}:{shift.paid % 60:02d}"


def shift_rows(shifts: Sequence[Shift]) -> tuple[list[str], list[list[str]]]:
    """The header and the rows of a table that reads back as these shifts.

    A whole family takes one row. Columns after `break_window` appear only if a row needs them.
    """
    rows = []
    for family, group in groupby(shifts, lambda shift: shift.family):
        members = list(group)
        first, last = replace(members[0], name=family), members[-1]
        every = (members[1].start - first.start) % DAY if len(members) > 1 else 60
        if family and every and family_members(first, last.start, every) == members:
            rows.append([*_shift_cells(first), clock_text(last.start), f"{every}m"])
        else:
            rows += [[*_shift_cells(shift), "", ""] for shift in members]
    used = [n for n in range(len(SHIFT_HEADER)) if n < 6 or any(row[n] for row in rows)]
    return [SHIFT_HEADER[n] for n in used], [[row[n] for n in used] for row in rows]


def _shift_cells(shift: Shift) -> list[str]:
    windows = [span_text(window) if window else "" for _, window in shift.floating]
    return [
        shift.label,
        clock_text(shift.start),
        clock_text(shift.end),
        ";".join(map(span_text, shift.breaks)),
        ";".join(str(minutes) for minutes, _ in shift.floating),
        ";".join(windows) if any(windows) else "",
        _paid_text(shift),
    ]


def _duty_cells(duty: Duty, with_paid: bool) -> str:
    if isinstance(duty, str):
        return f"{_text_cell(duty)},,,{',' * with_paid}"
    times = f"{clock_text(duty.start)},{clock_text(duty.end)}"
    paid = f",{_paid_text(duty)}" if with_paid else ""
    return f"{_text_cell(duty.label)},{times},{breaks_text(duty)}{paid}"


def roster_csv(plan: Plan) -> bytes:
    """A row for every agent and date, and one more for each further shift on a date."""
    roster = plan.roster
    if roster is None:
        raise InputError("the plan has no roster: run exact or heuristic first")
    with_paid = any(isinstance(duty, Shift) and duty.paid is not None for duty in roster.duties)
    # LEAVE is -2 and OFF is -1, so they index from the end.
    duties = [_duty_cells(duty, with_paid) for duty in (*roster.duties, LEAVE_NAME, OFF_NAME)]
    dates = [str(day) for day in roster.period.dates]
    agents = [_text_cell(agent) for agent in roster.agents]
    lines = [
        f"{agent},{day},{duties[duty]}"
        for agent, row in zip(agents, roster.grid.tolist(), strict=True)
        for day, duty in zip(dates, row, strict=True)
    ]
    for agent, day, duty in roster.doubles:
        lines[agent * len(dates) + day] += f"\n{agents[agent]},{dates[day]},{duties[duty]}"
    return _csv(ROSTER_HEADER + ("paid",) * with_paid, lines)


def violations_csv(plan: Plan) -> bytes:
    if plan.audit is None:
        raise InputError("the plan has no audit: run check first")
    rows = ((v["rule"], v["agent"], v["date"], v["message"]) for v in plan.audit["violations"])
    return table_csv(("rule", "agent", "date", "message"), rows)
