"""A history as days by intervals, with a decision on each absent row, outage and spike."""

from dataclasses import dataclass

import numpy as np

from rosterkit.forecasting.calendar import Calendar
from rosterkit.model.arrays import Bools, Floats, Ints
from rosterkit.model.clock import DAY, midnight
from rosterkit.model.demand import Calls

NOTICEABLE = 15
"""Calls that cannot all fail to come by chance."""
_SELDOM_NONE = 5
"""An interval with so many calls as a rule has none less than once in a hundred."""
_NEARBY_WEEKS = 4
_LASTING_WEEKS, _LASTING_DAYS = 3, 6
"""Silence in an interval for this long, up to the end of the history, is a change of hours."""


@dataclass(frozen=True, eq=False)
class History:
    """Tables are days by intervals, and NaN is unknown."""

    rows: Floats
    """The calls as given, less the excluded dates."""
    recorded: Floats
    """The calls, with absent rows decided."""
    calls: Floats
    """The same without outages and spikes."""
    aht: Floats
    totals: Floats
    """Each day's calls, made up for the unknown intervals if they are the lesser part."""
    known: Floats
    """The share of each day's usual calls that falls in its known intervals."""
    listed: Bools
    """For each weekday, the intervals for which it has lately had a row."""
    silence: Ints
    """For each weekday, the days for which each interval has been lastingly without calls."""
    cut_at: int | None
    """The first interval that is still to come, if the last day is unfinished."""
    findings: dict[str, Bools]
    """The days that are excluded or missing, have a gap, an outage or a spike, or were closed."""
    omits_quiet_hours: bool
    """Whether absent rows were taken for no calls at hours that are open."""
    omits_closed_hours: bool


def laid_out(calls: Calls, values: Floats, calendar: Calendar, days: int) -> Floats:
    """A column of the calls as a table of the calendar's first days."""
    table = np.full((days, DAY // calls.interval), np.nan)
    cells = (calls.starts - midnight(calendar.dates[0])) // calls.interval
    inside = (cells >= 0) & (cells < table.size)
    table.flat[cells[inside]] = values[inside]
    return table


def history_of(calls: Calls, calendar: Calendar, excluded: Bools) -> History:
    """The calendar's first days, as many as `excluded` has."""
    days = len(excluded)
    weekday, holiday = calendar.weekday[:days], calendar.holiday[:days]
    rows = laid_out(calls, calls.calls, calendar, days)
    rows[excluded] = np.nan
    recorded, closed_holidays = _decide_absent(rows, weekday, holiday, excluded)
    usual = np.nan_to_num(usual_values(recorded, weekday, holiday))

    cut_at = None if excluded[-1] else _unfinished(rows[-1], usual[-1])
    to_come = np.zeros(rows.shape, dtype=bool)
    if cut_at is not None:
        to_come[-1, cut_at:] = True
    recorded[to_come] = np.nan
    silence, lasting = _lasting_silence(recorded, weekday, holiday)
    outages = _outages(recorded, usual) & ~holiday[:, None] & ~lasting
    spikes = _spikes(recorded, usual)
    sound = np.where(outages | spikes, np.nan, recorded)

    weights = usual + 1e-9
    known = (weights * ~np.isnan(sound)).sum(axis=1) / weights.sum(axis=1)
    missing = np.isnan(recorded).all(axis=1)
    lately = [~np.isnan(rows[(weekday == day) & ~missing][-8:]) for day in range(7)]
    listed = np.array([present.any(axis=0) for present in lately])
    as_zero = np.isnan(rows) & (sound == 0) & ~holiday[:, None]
    return History(
        rows=rows,
        recorded=recorded,
        calls=sound,
        aht=laid_out(calls, calls.aht, calendar, days),
        totals=np.nansum(sound, axis=1) / np.where(known > 0.5, known, np.nan),
        known=known,
        listed=listed,
        silence=silence,
        cut_at=cut_at,
        findings={
            "missing": missing & ~excluded,
            "gap": np.asarray((np.isnan(recorded) & ~to_come).any(axis=1) & ~missing),
            "outage": np.asarray(outages.any(axis=1)),
            "spike": np.asarray(spikes.any(axis=1)),
            "closed": closed_holidays,
            "excluded": excluded,
        },
        omits_quiet_hours=bool((as_zero & listed[weekday]).any()),
        omits_closed_hours=bool((as_zero & ~listed[weekday]).any()),
    )


def usual_values(table: Floats, weekday: Ints, skipped: Bools) -> Floats:
    """Each cell's median over the same weekday in nearby weeks."""
    table = np.where(skipped[:, None], np.nan, table)
    usual = np.full(table.shape, np.nan)
    for day in np.unique(weekday):
        weeks = np.pad(table[weekday == day], [[_NEARBY_WEEKS] * 2, [0, 0]], constant_values=np.nan)
        windows = np.lib.stride_tricks.sliding_window_view(weeks, 2 * _NEARBY_WEEKS + 1, axis=0)
        usual[weekday == day] = _medians(windows)
    return usual


def _medians(values: Floats) -> Floats:
    """Along the last axis, as `np.nanmedian` but many times faster, and without its warnings."""
    ordered, count = np.sort(values), (~np.isnan(values)).sum(axis=-1, keepdims=True)
    middle = np.concatenate([np.maximum(count - 1, 0) // 2, count // 2], axis=-1)
    medians: Floats = np.take_along_axis(ordered, middle, axis=-1).mean(axis=-1)
    return medians


def _runs(marks: Bools) -> Ints:
    """A number for each unbroken stretch of equal marks, along the last axis."""
    begins = np.diff(marks.astype(np.int8), prepend=-1) != 0
    return np.asarray(begins.cumsum().reshape(marks.shape))


def _decide_absent(
    rows: Floats, weekday: Ints, holiday: Bools, excluded: Bools
) -> tuple[Floats, Bools]:
    """An absent row is no calls, unless there is usually one and the export would have had it.

    Also gives the holidays that are taken as closed: those that are absent between working days
    that are not.
    """
    absent = np.isnan(rows)
    no_rows = np.asarray(absent.all(axis=1))
    stretch = _runs(no_rows)
    in_long_gap = no_rows & (np.bincount(stretch)[stretch] >= 7)
    presence = usual_values(1.0 - absent, weekday, holiday | in_long_gap | excluded)
    expected = absent & ~(presence < 0.5)
    missing = no_rows & ~holiday & expected.any(axis=1)
    closed = no_rows & holiday & ~excluded & (np.bincount(stretch, missing)[stretch] == 0)
    unknown = (missing | excluded | (no_rows & holiday & ~closed))[:, None]
    # A log of calls has zeros only between the first call of a day and the last.
    between = (~absent).cumsum(axis=1) * (~absent)[:, ::-1].cumsum(axis=1)[:, ::-1] > 0
    would_have = (between & (rows == 0).any()) | (
        usual_values(rows, weekday, holiday) > _SELDOM_NONE
    )
    unknown = unknown | (expected & would_have & ~holiday[:, None])
    return np.where(absent & ~unknown, 0, rows), closed


def _unfinished(rows: Floats, usual: Floats) -> int | None:
    """Where the last day stops short, whether its later rows are absent or filled with zeros."""
    if np.isnan(rows).all():
        return None
    after_rows = int(np.flatnonzero(~np.isnan(rows))[-1]) + 1
    after_calls = int(np.flatnonzero(rows > 0).max(initial=-1)) + 1
    if after_calls and usual[after_calls:after_rows].sum() > NOTICEABLE:
        return after_calls
    return after_rows if usual[after_rows:].sum() > _SELDOM_NONE else None


def _lasting_silence(recorded: Floats, weekday: Ints, holiday: Bools) -> tuple[Ints, Bools]:
    """`History.silence`, and the cells that are part of it."""

    def silent(days: Bools, least: int) -> Bools:
        cells = np.zeros(recorded.shape, dtype=bool)
        since = (recorded[days][::-1] > 0).cumsum(axis=0)[::-1] == 0
        cells[days] = since & (recorded[days] == 0)
        lasting: Bools = cells & (cells.sum(axis=0) >= least)
        return lasting

    every_day = silent(~holiday & (recorded > 0).any(axis=1), _LASTING_DAYS)
    weekly = np.array([silent(~holiday & (weekday == day), _LASTING_WEEKS) for day in range(7)])
    return np.maximum(weekly.sum(axis=1), every_day.sum(axis=0)), every_day | weekly.any(axis=0)


def _outages(recorded: Floats, usual: Floats) -> Bools:
    """Stretches of a day with next to none of their usual calls."""
    dead = recorded <= 0.05 * usual
    stretch = _runs(dead)
    lost = np.bincount(stretch.ravel(), usual.ravel())[stretch]
    return dead & (usual > 0) & (lost > NOTICEABLE)


def _spikes(recorded: Floats, usual: Floats) -> Bools:
    """Intervals with thrice the calls that their day, or the days beside it, would explain."""
    busyness = _medians(recorded / np.where(usual > 0, usual, np.nan))
    beside = np.pad(np.nan_to_num(recorded), [[1, 1], [0, 0]])
    explained = np.maximum.reduce([usual * np.fmax(busyness, 1)[:, None], beside[:-2], beside[2:]])
    spikes: Bools = recorded > 3 * explained + NOTICEABLE
    return spikes
