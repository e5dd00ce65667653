"""Tables of the agents required on each shift."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from rosterkit.formats.layouts.shift_grids import names_shifts
from rosterkit.formats.options import ReadOptions
from rosterkit.formats.table import Table
from rosterkit.formats.tables.queues import ROLES, choose_queues
from rosterkit.formats.tables.series import read_costs, read_required, rounded_up
from rosterkit.formats.text import quoted, some
from rosterkit.formats.values.stamps import ABSENT, read_stamps, validate_span, weekday_dates
from rosterkit.model.arrays import Ints
from rosterkit.model.clock import DAY, date_of
from rosterkit.model.demand import ShiftDemand
from rosterkit.model.errors import InputError
from rosterkit.model.notes import Note, counted
from rosterkit.model.shifts import Shift

ShiftList = Callable[[], Sequence[Shift] | None]
"""Asked for only in doubt, since shifts are otherwise read after the demand."""


def shift_demand_from(
    table: Table, options: ReadOptions, note: Note, listed: ShiftList
) -> ShiftDemand:
    if not names_shifts(table) and "shift" not in options.columns:
        _refuse_people(table, listed)
    choose_queues(table, options.queue, note)
    required = read_required(table)
    column = table["shift"]
    column.refuse(~column.test(bool), "is no shift: name it, or delete the row")
    starts = _days(table, options) * DAY
    keys = starts * len(column.texts) + column.codes
    _, firsts, rows = np.unique(keys, return_index=True, return_inverse=True)
    costs = read_costs(table)
    figures = np.nan_to_num(np.column_stack([required, *costs.values()]), nan=-1)
    required[_repeats(table, keys, figures.tolist(), starts)] = 0
    for name, each in costs.items():
        costs[name] = np.full(len(firsts), np.nan)
        np.fmax.at(costs[name], rows, each)
    names = np.array(column.cells(str), dtype=object)[firsts]
    whole = rounded_up(table, np.bincount(rows, required).astype(np.float64), required)
    return ShiftDemand(starts[firsts], names, whole, **costs)


def _refuse_people(table: Table, listed: ShiftList) -> None:
    """A roster whose codes are figures has the same shape as a grid of demand."""
    column = table.columns["shift"]
    if all(re.fullmatch(r"[A-Z]{1,2}\d?|[a-z]?\d?", name) for name in column.texts):
        return
    known = {name for shift in listed() or () for name in (shift.label, shift.family)}
    if known.isdisjoint(filter(None, column.texts)):
        raise InputError(
            f"{some(column.texts, 3)} may be people, and this a roster: if they are shifts, "
            f"list them in --shifts or give --column shift=#{column.places[0] + 1}"
        )


def _days(table: Table, options: ReadOptions) -> Ints:
    column = table["date"].filled_down()
    if (week := weekday_dates(table, column, options.first)) is not None:
        return week
    days = read_stamps(table, [column], options)[0].days
    column.refuse(days == ABSENT, "is not a date: write it as 2027-02-01")
    validate_span(column, days)
    return days


def _repeats(table: Table, keys: Ints, figures: list[list[float]], starts: Ints) -> list[int]:
    """The rows that say again what an earlier one did. Those of pooled queues add up instead."""
    queues = [table.columns[role].codes.tolist() for role in ROLES if role in table]
    seen: dict[tuple[int, ...], int] = {}
    repeats = []
    for row, key in enumerate(zip(keys.tolist(), *queues, strict=True)):
        if (first := seen.setdefault(key, row)) == row:
            continue
        if figures[first] != figures[row]:
            earlier = table.sheet.row_name(int(table.any_column.rows[first]))
            raise InputError(
                f"{table.place(row)}: {quoted(table['shift'].text(row))} on "
                f"{date_of(starts[row])} is also in {earlier}, with other figures: keep one"
            )
        repeats.append(row)
    if repeats:
        table.remarks.append(f"without {counted(len(repeats), 'repeat')} of a date and shift")
    return repeats
