"""The marks of a misread roster.

A doubt is grave, and the roster is refused, only where no sound roster is likely to have the mark.
Otherwise, and always in our own layout, it is a warning beside the verdict.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rosterkit.formats.containers.sheet import cell_at
from rosterkit.formats.layouts.headers import header_keys, is_header_word
from rosterkit.formats.options import ReadOptions
from rosterkit.formats.table import Column, Table
from rosterkit.formats.tables.duties import Duties
from rosterkit.formats.text import quoted, some
from rosterkit.formats.values.calendar_words import is_weekday
from rosterkit.formats.values.codes import (
    code_flags,
    looks_like_absence,
    looks_like_shift,
    names_an_absence,
)
from rosterkit.formats.values.stamps import looks_like_date
from rosterkit.model.arrays import Ints
from rosterkit.model.notes import counted
from rosterkit.model.roster import LEAVE, Roster


class Doubt(NamedTuple):
    message: str
    is_grave: bool = True


def doubts(
    table: Table, agents: Column, worked: Ints, roster: Roster, duties: Duties, options: ReadOptions
) -> Iterator[Doubt]:
    """`worked` has the place in the roster's grid of each shift that the table gave."""
    is_chosen = "agent" in options.columns
    yield from _crowded(table, agents, worked, roster, is_chosen)
    odd = [name for name in roster.agents if _is_no_name(name)]
    if odd and not is_chosen:
        # Ids are all of one pattern, and under a row of dates a column of dates has no other use.
        are_alike = len({re.sub(r"\d+", "0", name) for name in roster.agents}) == 1
        is_dated = any(map(looks_like_date, table.labels)) and looks_like_date(odd[0])
        vouch = "".join(f"; for ids, give --column agent=#{at + 1}" for at in agents.places[:1])
        are_ids = is_header_word(agents.header) or (are_alike and is_dated)
        yield Doubt(
            f"{some(odd)} would count as people, but look like times, dates or other data: give "
            "the cells of one table with --range, or name the people's column with --column "
            "agent=HEADER" + vouch,
            is_grave=not (are_ids and (are_alike or len(odd) == len(roster.agents))),
        )
    uses = np.bincount(roster.grid[roster.grid >= 0], minlength=len(roster.duties)).tolist()
    codes = {
        duty: count
        for duty, count in zip(roster.duties, uses, strict=True)
        if isinstance(duty, str) and not duties.is_explained(duty)
    }
    yield from _headings(table, list(codes))
    if "shift" not in options.columns and are_serials(table, duties):
        yield Doubt(
            f"no code in {quoted(table['shift'].header)} is used on two dates, so they may number "
            "the rows, and S4 would mean nothing: name the shifts' column with --column "
            "shift=HEADER, or list them in --shifts",
            is_grave=sum(map(str.isdecimal, codes)) > 12,
        )
    else:
        yield from _figures(codes, sum(uses))
    yield from _absences(codes, sum(uses), roster.grid.size)
    if table.sheet.is_turned and agents.across is None and not is_chosen:
        yield from _mere_columns(agents, roster)
    has_blanks = table.is_grid and "shift" in table and "" in table["shift"].texts
    if not sum(uses) and has_blanks and (roster.grid == LEAVE).any():
        yield Doubt(
            "it has leave but no shifts, as a calendar of leave does: give it to --leave or, "
            "if a blank cell is a day's work, write a shift in each"
        )
    yield from _no_days_off(roster, codes)
    yield from _with_tasks(list(codes))
    if table.is_grid and agents.across is not None and "shift" in table:
        yield from _lines_apart(agents, table.columns["shift"])
    if not (table.is_grid or is_header_word(agents.header)):
        yield from _never_twice(agents, roster)


def are_serials(table: Table, duties: Duties) -> bool:
    """Whether the shifts are numbered codes of which none comes back on another date."""
    shifts, when = table.columns.get("shift"), table.columns.get("date") or table.columns["start"]
    if shifts is None or table.is_grid or len(shifts.texts) < 6 or len(when.texts) < 2:
        return False
    if any(duties.is_explained(t) or ":" in t or not re.search(r"\d", t) for t in shifts.texts):
        return False
    return len(np.unique(shifts.codes * len(when.texts) + when.codes)) == len(shifts.texts)


def _lines_apart(agents: Column, shifts: Column) -> Iterator[Doubt]:
    """Among lines that list who works a shift, one of weekdays or remarks shares no names."""
    pairs = np.unique(agents.codes * len(shifts.texts) + shifts.codes)
    person, shift = np.divmod(pairs, len(shifts.texts))
    shared = np.bincount(shift, np.bincount(person)[person] > 1) > 0
    apart = shifts.take(~shared[shifts.codes]).texts
    if shared.any() and (odd := [text for text in apart if not looks_like_shift(text)]):
        words = agents.take(shifts.test(odd.__contains__)).texts
        yield Doubt(
            f"{some(words, 3)} would count as people, but are only ever under {some(odd)}: if "
            "those are weekdays or remarks, delete them or leave them out with --range",
            is_grave=False,
        )


def _never_twice(agents: Column, roster: Roster) -> Iterator[Doubt]:
    """Notes or row numbers, taken for people, would break no rule."""
    if len(agents.texts) == len(agents.codes) > 3 and len(roster.period) > 1:
        yield Doubt(
            f"no one in {quoted(agents.header)} has two rows, so it may hold notes or row numbers: "
            "if another column names the people, give --column agent=HEADER",
            is_grave=False,
        )


def _is_no_name(text: str) -> bool:
    if re.fullmatch(r"\d{1,4}([-/.])\d\d?\1\d{2,4}", text):
        return looks_like_date(text)
    return re.fullmatch(r"\d\d?:\d\d[-–:\d apm]*|.*(?:\{\}|\['|'\]).*", text) is not None


def _mere_columns(agents: Column, roster: Roster) -> Iterator[Doubt]:
    """Any table with a row for each date can be seen as dates by agents."""
    are_ticks = len(roster.duties) == 1 and isinstance(roster.duties[0], str)
    is_grave = len(roster.agents) == 1 or (are_ticks and (roster.grid == roster.grid[0]).all())
    if is_grave or are_ticks:
        yield Doubt(
            f"the people would be {some(list(roster.agents))}, which may be mere headers or posts: "
            f"if they are people, give --column agent=#{agents.places[0] + 1}; if not, choose "
            "another table with --sheet, or give --column agent=, date= and shift= their HEADERs",
            bool(is_grave),
        )


def _crowded(
    table: Table, agents: Column, worked: Ints, roster: Roster, is_chosen: bool
) -> Iterator[Doubt]:
    places, counts = np.unique(worked, return_counts=True)
    several = int((counts > 1).sum())
    if several < max(3, len(places) / 5) and counts.max(initial=0) < 6:
        return
    agent, day = divmod(int(places[counts.argmax()]), len(roster.period))
    remedy = "put each day of each person in one row or cell"
    if agents.across is None and (other := _better_names(table, agents)):
        remedy = f"if the people are in column #{other}, give --column agent=#{other}"
    vouch = f"--column agent=#{agents.places[0] + 1}" if len(agents.places) == 1 else ""
    # Two a day may be a split shift, but a grid's second line of codes is more often a remark.
    has_codes = any(isinstance(duty, str) for duty in roster.duties)
    is_many = len(worked) > 2 * len(places) or (has_codes and _shares_lines(table, agents))
    grave = bool(vouch) and not is_chosen and is_many
    yield Doubt(
        f"{quoted(roster.agents[agent])} has {counts.max():,} shifts on "
        f"{roster.period.dates[day]}, and someone has several on {counted(several, 'day')}, so "
        f"{quoted(agents.header) if agents.header else 'that column'} may not name people, or the "
        f"rows may be parts of shifts: {remedy}"
        + (f"; to have each judged as a shift of its own, give {vouch}" if grave else ""),
        grave,
    )


def _shares_lines(table: Table, agents: Column) -> bool:
    """Whether some name in a grid has two cells for one date."""
    if not table.is_grid:
        return False
    days = table.columns["date"]
    return len(np.unique(agents.codes * len(days.texts) + days.codes)) < len(table)


def _better_names(table: Table, agents: Column) -> int | None:
    """The position of a column that tells apart the rows which share a name and a date."""
    if table.is_grid:
        cells = np.unique(agents.rows, return_index=True)[1][:2000].tolist()
    else:
        cells = list(range(min(len(table), 2000)))
    when = table.columns.get("date") or table.columns["start"]
    rows = [table.sheet.cells(int(agents.rows[cell])) for cell in cells]
    days = [
        when.text(cell).split(" ")[0] if not table.is_grid else when.text(cell) for cell in cells
    ]
    for at in sorted(set(range(max(map(len, rows)))) - table.used_places()):
        names = [cell_at(row, at) for row in rows]
        distinct = len(set(zip(names, days, strict=True))) > 0.9 * len(rows)
        is_serial = not table.is_grid and names == [str(n + 1) for n in range(len(names))]
        if (
            all(names)
            and not is_serial
            and distinct
            and (table.is_grid or len(set(names)) < len(rows) or len(set(days)) == 1)
        ):
            return at + 1
    return None


def _headings(table: Table, codes: list[str]) -> Iterator[Doubt]:
    # Other labels may head the tallies of a code.
    labels = [t for t in table.labels or table.header if table.sheet.is_turned or is_header_word(t)]
    headers = {key for label in labels for key in header_keys(label)[:1]}
    headers -= {"day", "tag", "dia", "jour", "dienst", "duty", "shift", "班次"}
    headings = [
        code
        for code in codes
        if len(code) > 3
        and not code.isdecimal()
        and (looks_like_date(code) or not headers.isdisjoint(header_keys(code)[:1]))
    ]
    weekdays = [code for code in codes if len(code) > 2 and is_weekday(code)]
    # Friday, Saturday and Sunday may have shifts named after them.
    if headings := headings + weekdays * (len(weekdays) > 3):
        yield Doubt(
            f"{some(headings)} would count as shifts, but look like dates or headings: give the "
            "cells of one table with --range or, if they are shifts, "
            f"{code_flags(headings, 'work')}"
        )


def _figures(codes: dict[str, int], shifts: int) -> Iterator[Doubt]:
    figures = [code for code in codes if re.fullmatch(r"[-+]?\d+(?:[.,]\d+)?%?", code)]
    amounts = [code for code in figures if not re.fullmatch(r"\d+|\d\d?\.[0-5]\d", code)]
    uneven = len({len(code) for code in figures}) > 1 and len(figures) > 12
    if amounts or (uneven and sum(map(codes.__getitem__, figures)) > shifts / 2):
        yield Doubt(
            f"{some(amounts or figures)} would count as shifts, but look like hours or counts: "
            "give a table of shifts' codes or times or, if these are codes, list them in --shifts "
            f"or give {code_flags(amounts or figures, 'work')}",
            is_grave=len(figures) > max(12, shifts / 2),  # Codes recur, and measurements seldom.
        )


def _absences(codes: dict[str, int], shifts: int, cells: int) -> Iterator[Doubt]:
    absences = [code for code in codes if names_an_absence(code)]
    if absences and sum(map(codes.__getitem__, absences)) == shifts:
        yield Doubt(
            f"its only codes, {some(absences)}, look like absences, as in a calendar of leave: "
            f"give it to --leave or, if they are shifts, give {code_flags(absences, 'work')}",
            is_grave=shifts < cells / 2,
        )


def _with_tasks(codes: list[str]) -> Iterator[Doubt]:
    """`Late`, `Late: desk` and `Late (phones)` may be one shift."""
    stems: dict[str, list[str]] = {}
    for code in codes:
        stems.setdefault(re.split(r" [-–/] |(?<=\D): ?| ?[(（]", code)[0], []).append(code)
    if len(alike := max(stems.values(), key=len, default=[])) > 1:
        yield Doubt(
            f"{some(alike, 3)} start alike, but count as different shifts for S4: if the rest is "
            "a task or a remark, delete it or give --relax S4",
            is_grave=False,
        )


def _no_days_off(roster: Roster, codes: dict[str, int]) -> Iterator[Doubt]:
    """When most people work every day of most weeks, one of the codes is the day off."""
    whole = len(roster.period) // 7 * 7
    weeks = roster.grid[:, :whole].reshape(-1, 7)
    weeks = weeks[(weeks >= 0).any(axis=1)]
    full = weeks[(weeks >= 0).all(axis=1)]
    if not codes or len(full) <= len(weeks) / 2 or len(roster.duties) < 2:
        return
    counts = {code: (full == roster.duties.index(code)).sum(axis=1) for code in list(codes)[:200]}
    usual = {code: float(np.isin(count, (1, 2, 3, 4)).mean()) for code, count in counts.items()}
    suspects = [code for code in counts if looks_like_absence(code) and counts[code].mean() > 0.5]
    likely = suspects or [
        code for code in counts if usual[code] > 0.5 and not looks_like_shift(code)
    ]
    if likely:
        code = max(likely, key=lambda code: usual[code] + (counts[code] == 2).mean())
        yield Doubt(
            f"most people would work seven days a week, with {quoted(code)} on "
            f"{counts[code].mean():.0f} of them: if it or another is a day off, say so as in "
            f"{code_flags(suspects or [code], 'off')}; if it is a shift, give "
            f"{code_flags(suspects or [code], 'work')}",
            is_grave=bool(suspects),
        )
