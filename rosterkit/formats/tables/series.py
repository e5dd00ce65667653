"""Tables of calls and of demand."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from rosterkit.formats.layouts.advice import advised
from rosterkit.formats.layouts.finder import CALLS, NEEDS_STAFFING
from rosterkit.formats.options import ReadOptions
from rosterkit.formats.source import located
from rosterkit.formats.table import Column, Table, numbered
from rosterkit.formats.tables.call_figures import (
    Figures,
    call_log_figures,
    drop_outbound,
    interval_figures,
    warn_of_blanks,
)
from rosterkit.formats.tables.intervals import (
    USUAL_INTERVAL,
    Slots,
    event_slots,
    interval_slots,
    row_length,
    warn_of_gaps,
)
from rosterkit.formats.tables.queue_list import read_deadlines
from rosterkit.formats.tables.queues import ROLES, queue_key, queue_rows, select_queues
from rosterkit.formats.tables.row_times import RowTimes, read_row_times
from rosterkit.formats.text import quoted, some
from rosterkit.formats.values.quantities import read_numbers
from rosterkit.model.arrays import Bools, Floats, Ints
from rosterkit.model.clock import DAY
from rosterkit.model.demand import Calls, Demand
from rosterkit.model.errors import InputError
from rosterkit.model.goal import SPANS, Goal
from rosterkit.model.limits import MAX_COST, MAX_REQUIRED
from rosterkit.model.notes import Note, counted
from rosterkit.model.queues import Queue, calls_of_queues

COSTS = ("short_cost", "over_cost")
_FEW_ABANDONS = 30
"""With fewer, the estimate of patience has a standard error of about a fifth or more."""


def calls_from(table: Table, options: ReadOptions, note: Note, gaps: bool = True) -> Calls:
    """`gaps` asks for a warning of missing rows, which in a history are only unknown."""
    apart = select_queues(table, options.queue, note)
    drop_outbound(table)
    times = read_row_times(table, options, note)
    if _is_call_log(table, times, options):
        slots = _call_log_slots(table, times, options, note)
        figures = call_log_figures(table)
    else:
        figures = interval_figures(table)
        length = row_length(table, times, options.interval)
        if length is None:
            raise InputError(
                "no two rows are close enough to show how long an interval is: "
                "give --interval, such as --interval 30m"
            )
        slots = interval_slots(table, times, length, options, note)
        warn_of_blanks(table, times.moments, figures.calls, note)
        if gaps:
            warn_of_gaps(table, times, length, note)
        _mention_missing_rows(table, apart, slots)
    if apart is None:
        return _calls(table, figures, slots)
    each = queue_rows(table, apart).items()
    return calls_of_queues({n: _calls(table, figures, slots.only(rows), n) for n, rows in each})


def _mention_missing_rows(table: Table, apart: str | None, slots: Slots) -> None:
    """A queue that was exported by the hour, beside half-hours, would lose half of its rows."""
    each = queue_rows(table, apart).items() if apart else ()
    lacking = [name for name, rows in each if len(np.unique(slots.slots[rows])) < len(slots.starts)]
    if lacking:
        table.remarks.append(f"0 for {some(lacking)} in intervals where only others have a row")


def _calls(table: Table, figures: Figures, slots: Slots, queue: str = "") -> Calls:
    patience = slots.mean(figures.patience, figures.calls)
    estimate = None
    if np.isnan(patience).all():
        estimate = _estimate_patience(table, figures, slots, queue)
    return Calls(
        slots.interval,
        slots.starts,
        slots.total(figures.calls),
        slots.mean(figures.aht, figures.handled),
        patience if estimate is None else np.full(len(patience), estimate),
        patience_is_estimate=estimate is not None,
    )


def _is_call_log(table: Table, times: RowTimes, options: ReadOptions) -> bool:
    """A count under an unknown header must never be read as one call in each interval."""
    if "calls" in table and (
        table.columns["calls"].texts != ["1"] or not (times.seconds % 60).any()
    ):
        return False
    gaps = np.diff(np.unique(times.moments))
    on_marks = not (times.moments % 5).any()
    steady = len(gaps) > 2 and np.unique(gaps, return_counts=True)[1].max() > 0.8 * len(gaps)
    all_known = len(table.columns) == sum(map(bool, table.header)) and "queue" not in table
    is_log = (
        "call_id" in table
        or not (on_marks or steady)
        or ("handled" not in table and all_known and len(gaps) + 1 < len(table))
        or ("handled" not in table and not on_marks and bool((times.seconds % 60).any()))
        or (
            "handled" not in table
            and "outcome" in table
            and len(table.columns["outcome"].texts) > 1
        )
    )
    if not is_log and "handled" not in table and "calls" not in table:
        problem = (
            "there is no column for calls; if each row is one call, name a column of ids with "
            "--column call_id=HEADER"
        )
        raise advised(problem, table.sheet, CALLS, options)
    return is_log


def _call_log_slots(table: Table, times: RowTimes, options: ReadOptions, note: Note) -> Slots:
    # Where only the hour of each call is given, every other half-hour would seem to have none.
    step = 60 if len(table) > 2 and not (times.seconds % 3600).any() else 1
    if (options.interval or step) % step:
        raise InputError("it gives only the hour of each call: give --interval 1h, or none")
    slots = event_slots(table, times, options.interval or max(step, USUAL_INTERVAL))
    if "call_id" in table and len(table["call_id"].texts) < len(table):
        rows = numbered([tuple(table.cells_of(row)) for row in range(len(table))])[1]
        repeated = np.ones(len(table), dtype=bool)
        repeated[np.unique(rows, return_index=True)[1]] = False
        repeated &= table["call_id"].test(bool)
        if repeated.any():
            slots.weights[repeated] = 0
            note(
                f"{table.place(int(repeated.argmax()))} repeats an earlier call: "
                f"left out {counted(int(repeated.sum()), 'such row')}."
            )
    return slots


def _estimate_patience(table: Table, figures: Figures, slots: Slots, queue: str) -> float | None:
    """All the time spent waiting over the number who gave up: the maximum-likelihood mean."""
    if figures.waited is None or figures.abandoned is None:
        return None
    known = ~np.isnan(figures.waited) & (slots.weights > 0)
    waited, abandons = figures.waited[known].sum(), figures.abandoned[known].sum()
    if not (waited > 0 and abandons >= 1):
        return None
    estimate = float(f"{waited / abandons:.4g}")
    rough = ", too few to be sure" if abandons < _FEW_ABANDONS else ""
    whose = f" in {quoted(queue)}" if queue else ""
    table.remarks.append(
        f"patience{whose} estimated at {estimate:,g}s from "
        f"{counted(round(abandons), 'abandon')}{rough}"
    )
    return estimate


def demand_from(
    table: Table, options: ReadOptions, note: Note, queues: Sequence[Queue] = ()
) -> Demand:
    """The deadlines of `queues` outrank the table's own."""
    # Beside calls, "agents" is how many were there, not how many were needed.
    if "required" not in table and ("calls" in table or "handled" in table):
        raise InputError(NEEDS_STAFFING)
    apart = select_queues(table, options.queue, note)
    _drop_blanks(table)
    times = read_row_times(table, options, note)
    required = read_required(table)
    length = row_length(table, times, options.interval)
    if length is None:
        length = USUAL_INTERVAL
        table.remarks.append(
            f"each row taken to last {length} min (an end column can say otherwise)"
        )
    slots = interval_slots(table, times, length, options, note)
    _mention_missing_rows(table, apart, slots)
    costs, deadlines = read_costs(table), _deadlines(table, apart, queues, note)
    _warn_of_spans(table, note)

    def demand(rows: Bools) -> Demand:
        own, none = slots.only(rows), np.zeros(len(slots.starts), dtype=np.int64)
        if np.ptp(deadlines[rows]):
            raise InputError(
                "its rows have different deadlines: give a queue the same one in every row, and "
                "keep several queues apart with --queue each"
            )
        if deadline := float(deadlines[rows][0]):
            work = own.total(required) * (length / slots.interval)
            found = Demand(own.interval, own.starts, none, goal=Goal(deadline=deadline), work=work)
        else:
            whole = rounded_up(table, _peaks(own, times, required), required[rows])
            found = Demand(own.interval, own.starts, whole)
        priced = {name: np.where(rows, each, np.nan) for name, each in costs.items()}
        return replace(found, **{name: _row_costs(own, times, c) for name, c in priced.items()})

    if apart is None:
        return demand(np.ones(len(table), dtype=bool))
    parts = {}
    for name, rows in queue_rows(table, apart).items():
        with located(f"queue {quoted(name)}"):
            parts[name] = demand(rows)
    return Demand.of_queues(parts)


def _deadlines(table: Table, apart: str | None, queues: Sequence[Queue], note: Note) -> Floats:
    """Each row's, and 0 for a row of live calls."""
    deadlines = np.zeros(len(table))
    if "deadline" in table:
        deadlines[:] = [each or 0 for each in read_deadlines(table)]
    listed = {queue_key(q.name): q.deadline for q in queues if q.deadline is not None}
    for role in [role for role in ROLES if role in table and listed]:
        column = table.columns[role].rewritten(queue_key)
        if role != apart and (apart or len(column.texts) > 1):
            continue
        for key in filter(listed.__contains__, column.texts):
            rows = column.test(key.__eq__)
            if "service_level" in table.header and any(deadlines[rows]) != bool(listed[key]):
                note(
                    f"Warning: staff worked out {quoted(key)} as "
                    f"{'live calls' if listed[key] else 'deferred work'}, so its required agents "
                    "do not suit the deadline in --queues. Give --queues to staff."
                )
            deadlines[rows] = listed[key]
    return deadlines


def _warn_of_spans(table: Table, note: Note) -> None:
    """The table that `staff --over` writes cannot say all that its plan does."""
    if "over" in table and (spans := set(table.columns["over"].texts) & set(SPANS[1:])):
        note(
            f"Warning: {table.sheet.place} was staffed for a target over each {min(spans)} (see "
            f"its column {quoted(table['over'].header)}), but its required agents meet only the "
            "floor. To roster or check the target itself, use the plan: staff -o demand.json."
        )


def _required_column(table: Table) -> Column:
    return table["required" if "required" in table else "agents"]


def _drop_blanks(table: Table) -> None:
    if table.is_grid:
        table.keep(_required_column(table).test(bool))
        if not len(table):
            raise InputError("the grid is blank: give the agents required in it")


def read_required(table: Table) -> Floats:
    """A grid loses its blank cells, which are no demand."""
    _drop_blanks(table)
    column = _required_column(table)
    required = read_numbers(table, column, MAX_REQUIRED)
    if not table.is_grid:
        column.refuse(np.isnan(required), "is not a number of agents: write 0 for none")
    return np.nan_to_num(required)


def rounded_up(table: Table, agents: Floats, cells: Floats) -> Ints:
    if (cells % 1 > 1e-9).any():
        table.remarks.append("fractions of an agent rounded up")
    return np.ceil(agents - 1e-9).astype(np.int64)


def read_costs(table: Table) -> dict[str, Any]:
    """Those of the two columns that it has, by their fields."""
    table.mention_unused("cost|penalt")
    return {role: read_numbers(table, table[role], MAX_COST) for role in COSTS if role in table}


def _row_costs(slots: Slots, times: RowTimes, costs: Floats) -> Any:
    """A longer interval costs what its parts do together, and pooled queues as the dearest."""
    _, firsts, part = np.unique(times.moments, return_index=True, return_inverse=True)
    dearest = np.full(len(firsts), np.nan)
    np.fmax.at(dearest, part, costs)
    known = np.bincount(slots.slots[firsts], ~np.isnan(dearest)) > 0
    return np.where(known, np.bincount(slots.slots[firsts], np.nan_to_num(dearest)), np.nan)


def _peaks(slots: Slots, times: RowTimes, required: Floats) -> Floats:
    """Queues add up, but a longer interval or a repeated hour needs the most that any part does."""
    part = np.unique(times.moments * 2 * DAY + slots.passes, return_inverse=True)[1]
    peaks = np.zeros(len(slots.starts))
    np.maximum.at(peaks, slots.slots, np.bincount(part, required * (slots.weights > 0))[part])
    return peaks
