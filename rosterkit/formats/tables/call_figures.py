"""Calls offered, handle time and patience for each row, from the figures that an export has."""

import re
from dataclasses import dataclass

import numpy as np

from rosterkit.formats.layouts.headers import header_keys
from rosterkit.formats.limits import MAX_CALLS
from rosterkit.formats.table import Table
from rosterkit.formats.text import quoted
from rosterkit.formats.values.quantities import is_bare, read_numbers, read_seconds
from rosterkit.formats.values.units import plain
from rosterkit.model.arrays import Bools, Floats
from rosterkit.model.notes import counted

_NO = re.compile(r"|0|0\.0|n|no|false|-|否")
_ABANDONED = re.compile(r"aban|miss|hang|hung|lost|no.?answer|unanswered|放弃|放棄|未接")
_OUTBOUND = re.compile(r"out|internal|呼出|外呼|内部")
_GENESYS = {"intervalstart", "offer", "avghandle"}
"""Its export gives milliseconds, and does not say so."""


@dataclass(frozen=True, eq=False)
class Figures:
    """Times are mean seconds, NaN where unknown."""

    calls: Floats
    handled: Floats
    abandoned: Floats | None
    aht: Floats
    patience: Floats
    waited: Floats | None
    """By all the row's callers together."""


def interval_figures(table: Table) -> Figures:
    handled, abandoned = _counts(table, "handled"), _counts(table, "abandoned")
    calls = _counts(table, "calls")
    if calls is None:
        assert handled is not None
        calls = handled if abandoned is None else handled + abandoned
        table.remarks.append(
            "calls are those handled, which leaves out any that were abandoned"
            if abandoned is None
            else "calls are handled plus abandoned"
        )
    elif blanks := int(table["calls"].test(lambda text: not re.search(r"\d", text)).sum()):
        table.remarks.append(f"{counted(blanks, 'blank count')} as no calls")
    if handled is None:
        handled = calls if abandoned is None else np.maximum(calls - abandoned, 0)
    waited = None if abandoned is None else _waited(table, calls, handled, abandoned)
    return Figures(calls, handled, abandoned, _aht(table, handled), _patience(table), waited)


def call_log_figures(table: Table) -> Figures:
    """One row for each call. A call that was abandoned has a wait but no handle time."""
    calls = np.ones(len(table))
    gone: Bools | None = None
    if "abandoned" in table:
        gone = ~table["abandoned"].test(lambda text: _NO.fullmatch(plain(text)))
    elif "handled" in table:
        gone = table["handled"].test(lambda text: _NO.fullmatch(plain(text)))
    elif "outcome" in table:
        gone = table["outcome"].test(lambda text: _ABANDONED.search(plain(text)))
    aht = _aht(table, None)
    if gone is None:
        return Figures(calls, calls, None, aht, _patience(table), None)
    waited = _seconds(table, "wait", None) if "wait" in table else None
    aht = np.where(gone, np.nan, aht)
    return Figures(calls, calls - gone, calls * gone, aht, _patience(table), waited)


def drop_outbound(table: Table) -> None:
    if "direction" in table:
        outbound = table.columns["direction"].test(lambda text: _OUTBOUND.match(plain(text)))
        if outbound.any() and not outbound.all():
            table.remarks.append(f"left out {counted(int(outbound.sum()), 'outbound row')}")
            table.keep(~outbound)


def _counts(table: Table, role: str) -> Floats | None:
    if role not in table:
        return None
    # Beside the calls offered these are optional, and may be shares under a bare header.
    optional = role != "calls" and "calls" in table
    if optional and any("%" in text for text in table.columns[role].texts):
        return None
    counts = np.nan_to_num(read_numbers(table, table[role], MAX_CALLS))
    return None if optional and role == "abandoned" and 0 < counts.max() < 1 else counts


def _seconds(table: Table, role: str, counts: Floats | None) -> Floats:
    """A mean for each call, whether the column gives that or the row's total."""
    column = table[role]
    seconds = read_seconds(table, column)
    known = seconds[seconds > 0]
    if len(known) and is_bare(column):
        if {key for label in table.header for key in header_keys(label)} >= _GENESYS:
            handle = read_seconds(table, table["aht"])
            if (handle > 0).any() and np.median(handle[handle > 0]) > 3600:
                table.remarks.append("durations in milliseconds")
                seconds = seconds / 1000
        elif known.max() < 0.1:
            table.remarks.append("durations as fractions of a day")
            seconds = np.round(seconds * 86400, 3)
    if counts is not None and _is_total(column.header, seconds, counts):
        table.remarks.append(f"{quoted(column.header)} as a total for the row")
        return seconds / np.where(counts > 0, counts, np.nan)
    return seconds


def _is_total(header: str, seconds: Floats, counts: Floats) -> bool:
    """The header says so or, if it says neither, the figures rise and fall with the calls."""
    key = "".join(header_keys(header)[:1])
    if re.search("avg|aht|att|asa|平均", key):
        return False
    if re.search("total|sum|总|總", key):
        return True
    both = (seconds > 0) & (counts > 0)
    if both.sum() < 3:
        return False
    as_given, for_each = np.log(seconds[both]), np.log(seconds[both] / counts[both])
    return bool(for_each.std() < as_given.std() / 2 and np.median(for_each) > 0)


def _aht(table: Table, handled: Floats | None) -> Floats:
    parts = [role for role in ("talk", "hold", "wrap") if role in table]
    # A call's duration may include its wait, so its parts are the better guide.
    vague = "aht" in table and not re.search(
        "aht|handl|处理|處理", table.columns["aht"].header.lower()
    )
    if "aht" in table and any(table.columns["aht"].texts) and not (vague and "talk" in parts):
        aht = _seconds(table, "aht", handled)
    elif "talk" in parts:
        # A bare "Hold" beside averages counts the holds.
        parts = [role for role in parts if role != "hold" or _is_hold_time(table)]
        aht = _seconds(table, "talk", handled)
        for role in parts[1:]:
            aht = aht + np.nan_to_num(_seconds(table, role, handled))
        table.remarks.append(f"handle time is {' plus '.join(parts)}{' alone' * (len(parts) == 1)}")
    else:
        return np.full(len(table), np.nan)
    return np.where(aht > 0, aht, np.nan)


def _is_hold_time(table: Table) -> bool:
    hold, talk = (header_keys(table.columns[role].header) for role in ("hold", "talk"))
    return hold != ("hold",) or "talk" in talk


def _patience(table: Table) -> Floats:
    if "patience" not in table:
        return np.full(len(table), np.nan)
    seconds = _seconds(table, "patience", None)
    return np.where(seconds > 0, seconds, np.nan)


def _waited(table: Table, calls: Floats, handled: Floats, abandoned: Floats) -> Floats | None:
    if "patience" in table:
        return None
    if "answer_wait" in table and "abandon_wait" in table:
        answered = np.nan_to_num(_seconds(table, "answer_wait", handled)) * handled
        return answered + np.nan_to_num(_seconds(table, "abandon_wait", abandoned)) * abandoned
    role = next((role for role in ("wait", "answer_wait") if role in table), None)
    return None if role is None else _seconds(table, role, calls) * calls
