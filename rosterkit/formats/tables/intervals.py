"""Setting rows on a grid of intervals: their length, repeats, regrouping and gaps."""

from dataclasses import dataclass, replace

import numpy as np

from rosterkit.formats.options import ReadOptions
from rosterkit.formats.table import Table, numbered
from rosterkit.formats.tables import queues
from rosterkit.formats.tables.row_times import RowTimes, clock_changes
from rosterkit.formats.text import quoted
from rosterkit.model.arrays import Bools, Floats, Ints
from rosterkit.model.clock import DAY, date_of, hours_text, moment_text
from rosterkit.model.errors import InputError
from rosterkit.model.notes import Note, counted

USUAL_INTERVAL = 30
_LONGEST_LULL = 180
"""A longer stretch without rows inside a day is taken for closing time."""


@dataclass(frozen=True, eq=False)
class Slots:
    """Row `n` adds `weights[n]` times its figures to the interval at `starts[slots[n]]`.

    A repeated row weighs nothing, and each pass of the hour that the clocks repeat weighs a half.
    """

    interval: int
    starts: Ints
    slots: Ints
    weights: Floats
    passes: Ints
    """Differs between the two passes of a repeated hour."""

    def only(self, rows: Bools) -> "Slots":
        """The same intervals, to which the other rows add nothing."""
        return replace(self, weights=self.weights * rows)

    def total(self, values: Floats) -> Floats:
        weighted = np.where(self.weights > 0, values, 0) * self.weights
        return np.bincount(self.slots, weighted, len(self.starts)).astype(np.float64)

    def mean(self, values: Floats, counts: Floats) -> Floats:
        """Weighted by the counts, over the rows that have a value."""
        known = ~np.isnan(values) & (self.weights > 0)
        # The tiny share lets a row without calls speak when no other does.
        weights = np.where(known, np.where(counts > 0, counts, 1e-30), 0)
        some = np.full(len(self.starts), np.nan)
        some[self.slots[known]] = values[known]
        # Summing the departures from one value keeps a lone or a constant value exact.
        departures = np.where(known, values - some[self.slots], 0)
        means: Floats = self.total(departures * weights) / np.maximum(self.total(weights), 1e-300)
        means += some
        return means


def _commonest(values: Ints) -> int:
    distinct, counts = np.unique(values, return_counts=True)
    return int(distinct[counts.argmax()])


def row_length(table: Table, times: RowTimes, wanted: int | None) -> int | None:
    """Minutes that each row lasts, or None when no two rows share a day or a night."""
    gaps = np.diff(np.unique(times.moments)).astype(np.int64)
    if times.lengths is not None:
        return _stated_length(times, times.lengths, wanted)
    near = gaps[gaps % DAY > 0]
    if not len(near):
        return wanted
    step, usual = int(np.gcd.reduce(near)), _commonest(near)
    steady = int((near == usual).sum())
    if wanted is not None:
        is_dense = usual == step <= 60 and steady >= max(6, 0.8 * len(near))
        if wanted % step and (is_dense or step < wanted):
            raise InputError(_too_fine(step, wanted))
        return min(step, wanted)
    if usual == step and (step <= 60 or steady >= 3) and (step % 5 == 0 or steady > len(near) / 2):
        return step
    if DAY % usual == 0 or usual < 60:
        phases = times.moments % usual
        stray = phases != _commonest(phases)
        if usual <= 60 and (stray.mean() < 0.15 or step % 5):
            times.column.refuse(
                stray,
                f"is off the {usual}-minute grid of the other rows: correct it, or give --interval",
            )
    step = int(np.gcd(step, 60))
    if step % 5:
        raise InputError("the rows are not evenly spaced: say how long each is with --interval")
    table.remarks.append(f"rows far apart, each taken to last {hours_text(step)}")
    return step


def _too_fine(length: int, wanted: int) -> str:
    return (
        f"its rows last {hours_text(length)}, so they cannot be regrouped to --interval "
        f"{wanted}m: give a multiple of {length}m, or export shorter intervals"
    )


def _stated_length(times: RowTimes, lengths: Ints, wanted: int | None) -> int:
    length = _commonest(lengths)
    # A row's end may lie beyond a change of the clocks, and the last row may be unfinished.
    at_change = np.isin((lengths - length) % DAY, (60, DAY - 60)) & (times.moments % DAY <= 240)
    unfinished = (times.moments == times.moments.max()) & (lengths < length)
    times.column.refuse(
        (lengths != length) & ~at_change & ~unfinished,
        f"starts a row that does not last {hours_text(length)}, as the others do: "
        "export one length of interval",
    )
    if not 1 <= length <= DAY:
        raise InputError(f"its rows last {length:,} minutes: export intervals of at most 24 h")
    if wanted is not None and wanted % length:
        raise InputError(_too_fine(length, wanted))
    return length


def interval_slots(
    table: Table, times: RowTimes, length: int, options: ReadOptions, note: Note
) -> Slots:
    """For a table with a row for each interval, or for each interval and queue."""
    moments = times.moments - (length if times.are_ends else 0)
    starts, slots = np.unique(moments, return_inverse=True)
    if len(starts) > 1 and (early := np.diff(starts) < length).any():
        times.column.refuse(
            moments == starts[1:][early][0],
            f"is less than {hours_text(length)} after another row: correct it",
        )
    weights: Floats = np.ones(len(moments))
    passes = np.zeros_like(slots)
    if len(starts) < len(moments):
        weights, passes = _repeat_weights(table, times, slots, options, note)
    interval = options.interval or length
    if interval != length:
        if DAY % interval:
            raise InputError(f"--interval {interval}m does not divide a day: give 15m, 30m or 1h")
        table.remarks.append(f"rows of {hours_text(length)} regrouped to {hours_text(interval)}")
        starts, slots = np.unique(
            moments - (moments - moments[0] % length) % interval, return_inverse=True
        )
    return Slots(interval, starts, slots, weights, passes)


def _repeat_weights(
    table: Table, times: RowTimes, slots: Ints, options: ReadOptions, note: Note
) -> tuple[Floats, Ints]:
    parts = [table.columns[r].rewritten(queues.queue_key).codes for r in queues.ROLES if r in table]
    adds_up = queues.wants_all(options.queue)
    twice = clock_changes(times.moments, times.zone)[0] & (times.offsets is None)
    passes = np.zeros_like(slots) if times.offsets is None else times.offsets.copy()
    keys = numbered(list(zip(*(each.tolist() for each in (slots, passes, *parts)), strict=True)))[1]
    weights = np.ones(len(slots))
    seen: dict[int, list[int]] = {}
    for row in np.flatnonzero(np.bincount(keys)[keys] > 1).tolist():
        earlier = seen.setdefault(int(keys[row]), [])
        if twice[row] and len(earlier) == 1:
            passes[row] = 1
        elif earlier and not (adds_up and not parts):
            if any(_figures(table, row) == _figures(table, other) for other in earlier[:2]):
                weights[row] = 0
            elif not adds_up:
                raise InputError(_clash(table, times, earlier[0], row))
        earlier.append(row)
    if repeats := int((weights == 0).sum()):
        note(
            f"{table.place(int(weights.argmin()))} repeats an earlier row, and is counted once"
            + (f"; so are {repeats - 1:,} more." if repeats > 1 else ".")
        )
    passes_of = np.bincount(np.unique(slots * 2 * DAY + passes + DAY) // (2 * DAY))
    if (passes_of > 1).any():
        day = date_of(times.moments[int((passes_of[slots] > 1).argmax())])
        note(f"The clocks go back on {day}: the hour that comes twice is staffed for both passes.")
    return weights / passes_of[slots], passes


def _figures(table: Table, row: int) -> list[str]:
    return [c.text(row) for c in table.columns.values()] if table.is_grid else table.cells_of(row)


def _clash(table: Table, times: RowTimes, first: int, row: int) -> str:
    moment = int(times.moments[row])
    remedy = "delete one, or add such rows up with --queue all"
    for label, old, new in zip(
        table.header, _figures(table, first), _figures(table, row), strict=False
    ):
        if old != new and new[:1].isalpha():
            remedy = f"if they are queues, give --column {quoted('queue=' + label)}; else {remedy}"
            break
    if times.zone is None and moment % DAY < 4 * 60 and date_of(moment).month in (3, 4, 10, 11):
        remedy = f"if the clocks went back then, give --timezone; else {remedy}"
    return (
        f"{table.place(row)}: {moment_text(moment)} is also in row {times.column.row(first)}, "
        f"with other figures: {remedy}"
    )


def event_slots(table: Table, times: RowTimes, interval: int) -> Slots:
    """For a table with a row for each call. Lulls inside a day are intervals of no calls."""
    if DAY % interval:
        raise InputError(f"--interval {interval}m does not divide a day: give 15m, 30m or 1h")
    moments = times.seconds // 60
    floors = moments - moments % interval
    busy = np.unique(floors)
    every = np.arange(busy[0], busy[-1] + 1, interval)
    before, after = busy[busy.searchsorted(every, "right") - 1], busy[busy.searchsorted(every)]
    starts = every[(after - before <= _LONGEST_LULL) & (after // DAY == before // DAY)]
    twice = clock_changes(moments, times.zone)[0]
    if times.zone is None and times.offsets is not None:
        order = (times.seconds - times.offsets * 60).argsort()
        hours = moments[order] // 60
        back = (np.diff(times.offsets[order]) < 0) & (np.diff(hours) == 0)
        twice = np.isin(moments // 60, hours[1:][back])
    table.remarks.append(f"one row for each call, counted in intervals of {hours_text(interval)}")
    if times.durations is not None and not table.columns.keys() & {"aht", "talk"}:
        mean = f"{times.durations.mean():.0f}s"
        table.hints[table.columns.get("end", times.column).header] = (
            f"but calls last {mean} on average from start to end: if that is their handle time, "
            f"without any wait, give --aht {mean}"
        )
    return Slots(
        interval, starts, starts.searchsorted(floors), np.where(twice, 0.5, 1.0), floors * 0
    )


def warn_of_gaps(table: Table, times: RowTimes, length: int, note: Note) -> None:
    """A missing row lies between two of its day, or is there on that weekday in most weeks."""
    starts = np.unique(times.moments)
    every = np.arange(starts[0], starts[-1] + 1, length)
    after, before = (
        starts[starts.searchsorted(every)],
        starts[starts.searchsorted(every, "right") - 1],
    )
    absent = (every - before >= length) & (after - every >= length)
    if not absent.any():
        return
    in_week = every % (7 * DAY)
    weeks, missed = np.bincount(in_week)[in_week], np.bincount(in_week, absent)[in_week]
    inside = (after // DAY == before // DAY) & (after - before <= max(_LONGEST_LULL, 2 * length))
    # When every day has the same long break, the centre is shut. When one day has, rows are lost.
    in_day = every % DAY
    others_have = np.bincount(in_day, ~absent)[in_day] > np.bincount(in_day, absent)[in_day]
    inside |= (after // DAY == before // DAY) & others_have
    missing = every[absent & (inside | (missed <= (weeks - 1) / 2))]
    missing = missing[~clock_changes(missing, times.zone)[1]]
    if len(missing):
        note(
            f"{table.sheet.place} has a gap inside opening hours: no row for "
            f"{counted(len(missing), 'interval')} of {hours_text(length)}, the first at "
            f"{moment_text(missing[0])}. An interval with no row has no calls."
        )
