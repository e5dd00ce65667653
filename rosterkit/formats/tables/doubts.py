"""The marks of a misread roster. A verdict on one would be false, so it is refused.

In our own layout, or once the user has said what is what, a doubt is only a warning.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rosterkit.formats.layouts.headers import header_keys
from rosterkit.formats.options import ReadOptions
from rosterkit.formats.table import Column, Table
from rosterkit.formats.tables.duties import Duties
from rosterkit.formats.text import quoted, some
from rosterkit.formats.values.calendar_words import is_weekday
from rosterkit.formats.values.codes import looks_like_absence, names_an_absence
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
    yield from _crowded(table, agents, worked, roster, "agent" in options.columns)
    odd = [name for name in roster.agents if _is_no_name(name)]
    if odd and "agent" not in options.columns:
        yield Doubt(
            f"{some(odd)} would count as people, but look like times or dates: give the cells of "
            "one table with --range, or name the people's column with --column agent=HEADER"
        )
    uses = np.bincount(roster.grid[roster.grid >= 0], minlength=len(roster.duties)).tolist()
    codes = {
        duty: count
        for duty, count in zip(roster.duties, uses, strict=True)
        if isinstance(duty, str) and not duties.is_explained(duty)
    }
    yield from _odd_codes(table, codes, sum(uses))
    if not sum(uses) and table.is_grid and (roster.grid == LEAVE).any():
        yield Doubt(
            "it has leave but no shifts, as a calendar of leave does: give it to --leave or, "
            "if a blank cell is a day's work, write a shift in each"
        )
    yield from _no_days_off(roster, codes)


def _is_no_name(text: str) -> bool:
    if re.fullmatch(r"\d{1,4}([-/.])\d\d?\1\d{2,4}", text):
        return looks_like_date(text)
    return re.fullmatch(r"\d\d?:\d\d[-–:\d apm]*", text) is not None


def _crowded(
    table: Table, agents: Column, worked: Ints, roster: Roster, is_chosen: bool
) -> Iterator[Doubt]:
    places, counts = np.unique(worked, return_counts=True)
    several = int((counts > 1).sum())
    if several < max(3, len(places) / 5) and counts.max(initial=0) < 6:
        return
    agent, day = divmod(int(places[counts.argmax()]), len(roster.period))
    remedy = "put each day of each person in one row or cell"
    if other := _better_names(table, agents):
        remedy = f"if the people are in column #{other}, give --column agent=#{other}"
    vouch = f"--column agent=#{agents.places[0] + 1}" if len(agents.places) == 1 else ""
    grave = bool(vouch) and not is_chosen and (table.is_grid or len(worked) >= 2 * len(places))
    yield Doubt(
        f"{quoted(roster.agents[agent])} has {counts.max():,} shifts on "
        f"{roster.period.dates[day]}, and someone has several on {counted(several, 'day')}, so "
        f"{quoted(agents.header) if agents.header else 'that column'} may not name people, or the "
        f"rows may be parts of shifts: {remedy}"
        + (f"; to have each judged as a shift of its own, give {vouch}" if grave else ""),
        grave,
    )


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
        names = [row[at] if at < len(row) else "" for row in rows]
        distinct = len(set(zip(names, days, strict=True))) > 0.9 * len(rows)
        if (
            all(names)
            and distinct
            and (table.is_grid or len(set(names)) < len(rows) or len(set(days)) == 1)
        ):
            return at + 1
    return None


def _say(codes: list[str], meaning: str) -> str:
    return " ".join(f"--code {quoted(f'{code}={meaning}')}" for code in codes[:12])


def _odd_codes(table: Table, codes: dict[str, int], shifts: int) -> Iterator[Doubt]:
    headers = {key for label in table.labels or table.header for key in header_keys(label)[:1]}
    headers -= {"day", "tag", "dia", "jour", "dienst", "duty", "shift", "班次"}
    headings = [
        code
        for code in codes
        if len(code) > 3
        and not code.isdecimal()
        and (looks_like_date(code) or not headers.isdisjoint(header_keys(code)[:1]))
    ]
    weekdays = [code for code in codes if len(code) > 2 and is_weekday(code)]
    if headings := headings + weekdays * (len(weekdays) > 2):
        yield Doubt(
            f"{some(headings)} would count as shifts, but look like dates or headings: give the "
            f"cells of one table with --range or, if they are shifts, {_say(headings, 'work')}"
        )
    figures = [code for code in codes if re.fullmatch(r"[-+]?\d+(?:[.,]\d+)?%?", code)]
    amounts = [code for code in figures if not re.fullmatch(r"\d+|\d\d?\.[0-5]\d", code)]
    uneven = len({len(code) for code in figures}) > 1 and len(figures) > 12
    if amounts or (uneven and sum(map(codes.__getitem__, figures)) > shifts / 2):
        yield Doubt(
            f"{some(amounts or figures)} would count as shifts, but look like hours or counts: "
            "give a table of shifts' codes or times or, if these are codes, list them in --shifts "
            f"or give {_say(amounts or figures, 'work')}"
        )
    absences = [code for code in codes if names_an_absence(code)]
    if absences and sum(map(codes.__getitem__, absences)) == shifts:
        yield Doubt(
            f"its only codes, {some(absences)}, look like absences, as in a calendar of leave: "
            f"give it to --leave or, if they are shifts, give {_say(absences, 'work')}"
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
    likely = suspects or [code for code in counts if usual[code] > 0.5]
    if likely:
        code = max(likely, key=lambda code: usual[code] + (counts[code] == 2).mean())
        yield Doubt(
            f"most people would work seven days a week, with {quoted(code)} on "
            f"{counts[code].mean():.0f} of them: if it or another is a day off, say so as in "
            f"{_say([code], 'off')}; if it is a shift, give {_say([code], 'work')}",
            is_grave=not any(isinstance(d, str) and d not in codes for d in roster.duties),
        )
