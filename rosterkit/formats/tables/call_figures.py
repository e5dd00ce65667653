"""Calls offered, handle time and patience for each row, from the figures that an export has."""

import re
from dataclasses import dataclass

import numpy as np

from rosterkit.formats.containers.sheet import formula_without_result, is_failed_formula
from rosterkit.formats.layouts.headers import header_keys, header_unit
from rosterkit.formats.limits import MAX_CALLS
from rosterkit.formats.table import Column, Table
from rosterkit.formats.text import quoted
from rosterkit.formats.values.quantities import is_bare, read_numbers, read_seconds
from rosterkit.formats.values.units import UNIT_SECONDS, plain, unaccented
from rosterkit.model.arrays import Bools, Floats, Ints
from rosterkit.model.clock import moment_text
from rosterkit.model.notes import Note, counted

_NO = re.compile(r"|0|0\.0|n|no|false|-|否|nein|não|nao|non")
_ABANDONED = re.compile(
    r"aban|miss|hang|hung|lost|no.?answer|unanswered|放弃|放棄|未接"
    r"|aufgelegt|verpasst|nicht |perdid|n(?:o|ao) (?:atend|contest)|perdu|manque|non "
)
_OUTBOUND = re.compile(r"out|intern|ausgeh|salient|sortant|呼出|外呼|内部")
_LIKE_HANDLE_TIME = re.compile(
    r"aht|handl\w*.?t|talk|durat|dura[cç]|duree|dauer|\btm[ao]\b|billsec|length|service.?time|时长|時長"
)
_LIKE_WAIT = re.compile("wait|speed|espera|attente|warte")
_LONGEST_GAP = 240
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


def _has_figure(text: str) -> bool:
    return re.search(r"\d", text) is not None


def warn_of_blanks(table: Table, moments: Ints, calls: Floats, note: Note) -> None:
    """Between intervals that have calls, a blank is more likely a lost figure than a lull."""
    counts = table["calls" if "calls" in table else "handled"]
    blank = ~counts.test(_has_figure)
    if not blank.any():
        return
    queue = table.columns["queue"].codes if "queue" in table else np.zeros_like(moments)
    order = np.lexsort((moments, queue))
    known = np.flatnonzero(~blank[order])
    gaps = np.flatnonzero(blank[order])
    gaps = gaps[(gaps > known[0]) & (gaps < known[-1])]
    after = known.searchsorted(gaps)
    cells, before, after = order[gaps], order[known[after - 1]], order[known[after]]
    busy = (calls[before] > 0) & (calls[after] > 0) & (queue[before] == queue[after])
    cells = cells[busy & (moments[after] - moments[before] <= _LONGEST_GAP)]
    if len(cells):
        rows = list(dict.fromkeys(counts.row(cell) for cell in cells.tolist()))
        others = f" So does row {', '.join(map(str, rows[1:12]))}{', ...' * (len(rows) > 12)}."
        note(
            f"{counts.sheet.place}, row {rows[0]}: {moment_text(moments[cells[0]])} has no figure, "
            "though the intervals around it have calls, and counts as having none."
            + others
            * (len(rows) > 1)
        )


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
    counts = table["calls" if "calls" in table else "handled"]
    blank = ~counts.test(_has_figure)
    if blank.all():
        counts.fail(
            0,
            "the column has no figures at all: fill it in, or name another with --column "
            "calls=HEADER",
        )
    if blank.any():
        table.remarks.append(f"{counted(int(blank.sum()), 'blank count')} as no calls")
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
        gone = table["outcome"].test(lambda text: _ABANDONED.search(unaccented(text)))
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
            table.leave_out(outbound, f"without {counted(int(outbound.sum()), 'outbound row')}")


def _counts(table: Table, role: str) -> Floats | None:
    if role not in table:
        return None
    # Beside the calls offered these are optional, and may be shares under a bare header.
    optional = role != "calls" and "calls" in table
    if optional and any("%" in text for text in table.columns[role].texts):
        return None
    if optional and any(map(is_failed_formula, table.columns[role].texts)):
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
    if re.search("avg|aht|att|asa|平均|^tm[aoe]|^dm[tc]|medio|moyen|durchschn", key):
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
        "aht|handl|处理|處理|bearbeit|tm[ao]|dmt", table.columns["aht"].header.lower()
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
        _mention_durations(table)
        return np.full(len(table), np.nan)
    if (aht > 0).any():
        _doubt_unit(
            table, table["aht" if "aht" in table.used else "talk"], float(np.median(aht[aht > 0]))
        )
    return np.where(aht > 0, aht, np.nan)


def _mention_durations(table: Table) -> None:
    """Staffing by --aht, past the file's own handle times, can be wrong severalfold."""
    rows = [table.cells_of(row) for row in range(min(len(table), 20))]
    known = {at for column in table.columns.values() for at in column.places}
    for at, label in enumerate(table.header):
        cells = [row[at] for row in rows if row[at]]
        timed = cells and all(re.fullmatch(r"(0?0:)?\d?\d?:\d\d", cell) for cell in cells)
        named = _LIKE_HANDLE_TIME.search(unaccented(label)) or header_unit(label) in UNIT_SECONDS
        if at in known or _LIKE_WAIT.search(unaccented(label)):
            continue
        if timed or (named and any(re.match(r"[\d:.]|PT\d", cell) for cell in cells)):
            is_small = all(re.fullmatch(r"(\d|1[0-4])([.,]\d\d?)?", cell) for cell in cells)
            unit = " (min)" if is_small and not header_unit(label) else ""
            wanted = (
                quoted(f"aht={label}{unit}")
                if label and not label.startswith("#")
                else f"aht=#{at + 1}"
            )
            table.hints[label or f"#{at + 1}"] = (
                f"but may be the handle time: if so, give --column {wanted}"
            )
    if not table.hints and all(label.startswith("#") for label in table.header):
        table.remarks.append("no handle time (if a column has it, give --column aht=#N)")


def _doubt_unit(table: Table, column: Column, seconds: float) -> None:
    """Minutes that were read as seconds, or m:ss that a spreadsheet took for h:mm."""
    if seconds < 15 and is_bare(column) and column.header != "aht":
        table.remarks.append(
            f"a handle time of only {seconds:.3g} seconds "
            f"(if those are minutes, give --column {quoted(f'aht={column.header} (min)')})"
        )
    elif seconds > 2 * 3600:
        table.remarks.append(f"a handle time of {seconds / 3600:.1f} hours, so check its unit")


def _is_hold_time(table: Table) -> bool:
    hold, talk = (header_keys(table.columns[role].header) for role in ("hold", "talk"))
    return hold != ("hold",) or "talk" in talk


def _patience(table: Table) -> Floats:
    if "patience" not in table:
        return np.full(len(table), np.nan)
    seconds = _seconds(table, "patience", None)
    return np.where(seconds > 0, seconds, np.nan)


def _waited(table: Table, calls: Floats, handled: Floats, abandoned: Floats) -> Floats | None:
    waits = [table.columns[r] for r in ("wait", "answer_wait", "abandon_wait") if r in table]
    if "patience" in table or any(formula_without_result(t) for c in waits for t in c.texts):
        return None
    if "answer_wait" in table and "abandon_wait" in table:
        answered = np.nan_to_num(_seconds(table, "answer_wait", handled)) * handled
        return answered + np.nan_to_num(_seconds(table, "abandon_wait", abandoned)) * abandoned
    role = next((role for role in ("wait", "answer_wait") if role in table), None)
    return None if role is None else _seconds(table, role, calls) * calls
