"""Rosters, whether they came as a row for each agent and date or as a grid."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date

import numpy as np

from rosterkit.formats.containers.sheet import validate_cells
from rosterkit.formats.options import ReadOptions, time_zone
from rosterkit.formats.table import Column, Table
from rosterkit.formats.tables.doubts import are_serials, doubts
from rosterkit.formats.tables.duties import Duties
from rosterkit.formats.tables.hours import BREAK_ROLES, CLOCK_ROLES, Hours, clock_stamps, roles_of
from rosterkit.formats.tables.people import people_of
from rosterkit.formats.tables.row_times import zone_offsets
from rosterkit.formats.text import quoted, some
from rosterkit.formats.values.codes import known_absence, looks_like_absence, looks_like_shift
from rosterkit.formats.values.quantities import NO_DATA
from rosterkit.formats.values.stamps import ABSENT, Stamps, validate_span, weekday_dates
from rosterkit.formats.values.units import plain
from rosterkit.model.arrays import Ints
from rosterkit.model.clock import DAY
from rosterkit.model.errors import InputError
from rosterkit.model.limits import MAX_PERIOD_DAYS
from rosterkit.model.notes import counted
from rosterkit.model.period import Period
from rosterkit.model.roster import LEAVE, OFF, Roster, validate_roster_size
from rosterkit.model.shifts import Shift

_OWN_HEADER = {"agent", "date", "shift", "start", "end"}


def roster_from(table: Table, options: ReadOptions, shifts: Sequence[Shift]) -> Roster:
    duties = Duties(shifts, options.codes)
    agents = people_of(table, options, duties)
    is_ours = agents.header == "agent"
    is_guessed = "shift" in table and "shift" not in options.columns
    if is_guessed and "start" in table and plain(table.columns["shift"].header) == "poste":
        del table.columns["shift"]  # It is as often a place of work, and the times will do.
    _move_codes_out_of_times(table, duties)
    _drop_break_starts(table)
    if is_guessed and not is_ours:
        _drop_serials(table, duties)
    if not is_ours and "shift" in table and "start" not in table:
        duties.note_roles(table["shift"].texts)
    stamps = _local(table, clock_stamps(table, options, "date", "end_date"), options)
    days = _start_days(table, stamps, options)
    if (repeats := _days_of_runs(table, stamps, days)) is not None:
        rows = np.repeat(np.arange(len(table)), repeats)
        days = days[rows] + np.arange(len(rows)) - (np.cumsum(repeats) - repeats)[rows]
        table.keep(rows)
        agents = agents.take(rows)
        stamps = clock_stamps(table, options)
    period = Period(date.fromordinal(int(days.min())), date.fromordinal(int(days.max())))
    days = days - days.min()
    agents = _one_spelling(table, agents, days)
    validate_roster_size(len(agents.texts), len(period))
    table.mention_unused("break|lunch|meal")
    table.mention_unused("cancel|deleted", "so every row counts: delete any that were called off")
    notes: list[str] = []
    rows, entries = _entries(table, stamps, duties, notes)
    # Agents are listed in the order of the file, which filtering rows may have changed.
    order = np.unique(agents.codes, return_index=True)[1].argsort()
    cells = (order.argsort()[agents.codes] * len(period) + days)[rows]
    grid = np.full(len(order) * len(period), OFF, dtype=np.int32)
    doubles = _fill(table, grid, cells, rows, entries, notes)
    roster = Roster(
        period,
        tuple(agents.texts[code] for code in order.tolist()),
        tuple(duties.numbers),
        grid.reshape(len(order), len(period)),
        tuple((*divmod(cell, len(period)), duty) for cell, duty in sorted(doubles)),
    )
    if not is_ours:
        _tell_guesses(table, agents, duties, options)
    for doubt in doubts(table, agents, cells[entries >= 0], roster, duties, options):
        if doubt.is_grave and not is_ours:
            raise InputError(doubt.message)
        notes.append(f"Check how it was read: {doubt.message}.")
    return replace(roster, notes=(*duties.notes(), *notes))


def _move_codes_out_of_times(table: Table, duties: Duties) -> None:
    """`OFF` or `AL` written where the start time would be stands for the shift."""

    def is_code(text: str) -> bool:
        return not re.search(r"\d", text) and (
            duties.absence(text) is not None or looks_like_absence(text)
        )

    for role in roles_of(table, ("start", "end", "times")):
        column = table.columns[role]
        coded = column.test(is_code)
        if not coded.any():
            continue
        said = coded & column.test(lambda text: plain(text) not in NO_DATA)
        if role != "end" and said.any():
            names = table.columns["shift"].cells(str) if "shift" in table else [""] * len(table)
            cells = [column.text(n) if said[n] else name for n, name in enumerate(names)]
            table.columns["shift"] = table.columns.get("shift", column).holding(cells)
        table.columns[role] = column.rewritten(lambda text: "" if is_code(text) else text)


def _drop_break_starts(table: Table) -> None:
    """`12:30` alone says when a break starts, and nothing of its length."""
    for role in roles_of(table, ("breaks",)):
        texts = [text for text in table.columns[role].texts if plain(text) not in NO_DATA]
        if texts and all(re.fullmatch(r"(0?[7-9]|[12]\d):\d\d(:00)?", text) for text in texts):
            header = table.columns.pop(role).header
            table.hints[header] = "as its breaks have no ends: write them as 12:00-13:00"


def _tell_guesses(table: Table, agents: Column, duties: Duties, options: ReadOptions) -> None:
    """Words that were taken for people or for work only because of where they stand."""
    if table.is_grid and not (agents.header or "agent" in options.columns):
        table.remarks.append(f"{some(agents.texts, 3)} as the people")
    unknown = [code for code in duties.unknown_codes() if not looks_like_shift(code)]
    if unknown and not duties.has_times:
        table.remarks.append(
            f"{some(unknown, 20)} as shifts (if one is time off, give --code CODE=off or =leave)"
        )


def _drop_serials(table: Table, duties: Duties) -> None:
    """Beside times, a number for each record is no shift's name, and would break S4 for all."""
    if table.columns.keys() & {"start", "times"} and are_serials(table, duties):
        header = table.columns.pop("shift").header
        table.hints[header] = (
            "as it only numbers the rows, so shifts are told apart by their times: "
            "if a column names them, give --column shift=HEADER"
        )


def _local(table: Table, stamps: dict[str, Stamps], options: ReadOptions) -> dict[str, Stamps]:
    """Stamps that carry an offset from UTC, on the centre's clock."""
    for role, found in stamps.items():
        zoned = (found.offsets != ABSENT) & (found.days != ABSENT)
        if role in ("date", "end_date") or not zoned.any():
            continue
        if options.timezone is None:
            if not found.offsets[zoned].any():
                table.remarks.append("times kept in UTC (--timezone converts them)")
        else:
            table.remarks.append(f"times converted to {options.timezone}")
            utc = (found.days * DAY + found.seconds // 60 - found.offsets)[zoned]
            local = utc + zone_offsets(utc, time_zone(options.timezone))
            found.days[zoned], found.seconds[zoned] = local // DAY, local % DAY * 60
    return stamps


def _start_days(table: Table, stamps: dict[str, Stamps], options: ReadOptions) -> Ints:
    """A shift belongs to the date that it starts on."""
    is_stamped = "start" in stamps and (stamps["start"].days != ABSENT).any()
    has_days = "date" in table and not is_stamped
    if has_days and (week := weekday_dates(table, table["date"], options.first)) is not None:
        return week
    role = "date" if "date" in stamps and (stamps["date"].days != ABSENT).any() else None
    role = role or ("start" if "start" in stamps else "date")
    days = stamps[role].days
    if "start" in stamps:
        days = np.where(stamps["start"].days == ABSENT, days, stamps["start"].days)
    table[role].refuse(days == ABSENT, "gives no date: write it as 2027-02-01")
    validate_span(table[role], days)
    start = stamps.get("start")
    is_timed = start is not None and bool((start.seconds != ABSENT).any())
    if start is not None and not is_timed and (start.days != ABSENT).any():
        raise InputError(
            "it looks like a table of leave, not a roster, for its starts are dates without "
            "times: give a row for each agent and date, with a header such as agent,date,shift"
        )
    if start is not None and (end := stamps.get("end")):
        length = (end.days - days) * 86400 + np.maximum(end.seconds, 0) - start.seconds
        table["end"].refuse(
            (end.days != ABSENT)
            & (start.seconds != ABSENT)
            & ((length > 86400) | (end.days < days)),
            "is not within 24 hours after the start: give each shift a row of its own",
        )
    return days


def _days_of_runs(table: Table, stamps: dict[str, Stamps], days: Ints) -> Ints | None:
    """How many dates each row stands for, if some row runs on to an end date."""
    if "end_date" not in stamps:
        return None
    last = np.where(stamps["end_date"].days == ABSENT, days, stamps["end_date"].days)
    is_timed = "start" in stamps and bool((stamps["start"].seconds != ABSENT).any())
    if not (last > days + is_timed).any():
        return None
    table["end_date"].refuse(
        (last > days + is_timed) & is_timed,
        "ends a run of several days: give a row for each agent and date",
    )
    table["end_date"].refuse(
        (last < days) | (last - days > MAX_PERIOD_DAYS),
        "is before the row's first date, or over a year on: correct it",
    )
    validate_cells(int((last - days + 1).sum()))
    table.remarks.append("each row as every day from its first date to its last")
    repeats: Ints = last - days + 1
    return repeats


def _one_spelling(table: Table, agents: Column, days: Ints) -> Column:
    """`ann` and `Ann` are one person, unless they both have a row for some date."""
    first: dict[str, str] = {}
    merged = agents.rewritten(lambda text: first.setdefault(plain(text), text))
    if len(merged.texts) == len(agents.texts):
        return agents
    span = int(days.max()) + 1
    if len(np.unique(merged.codes * span + days)) < len(np.unique(agents.codes * span + days)):
        return agents
    other = next(text for text in agents.texts if first[plain(text)] != text)
    table.remarks.append(f"{quoted(other)} as {quoted(first[plain(other)])}")
    return merged


def _entries(
    table: Table, stamps: dict[str, Stamps], duties: Duties, notes: list[str]
) -> tuple[Ints, Ints]:
    """Rows and their entries for the grid. A cell that names two shifts gives its row twice."""
    hours, has_breaks = Hours(table, stamps), bool(roles_of(table, BREAK_ROLES))
    roles = roles_of(table, ("shift", "times", "paid", *CLOCK_ROLES, *BREAK_ROLES))
    flags = [role for role in ("absence", "unscheduled") if role in table]
    firsts, kinds = table.combinations(roles + flags)
    if {
        column.header.lower() for column in table.columns.values()
    } >= _OWN_HEADER and "shift" in table:
        untimed = (
            table["shift"].take(~table["start"].test(bool)) if "start" in table else table["shift"]
        )
        duties.timed_names = set(table["shift"].texts) - set(untimed.texts) - {""}
        duties.timed_names -= _typed_over(table, firsts.tolist(), duties)
    found, untimed_rows = [], []
    for row, uses in zip(firsts.tolist(), np.bincount(kinds).tolist(), strict=True):
        cell = table["shift"].text(row) if "shift" in table else ""
        stretches = hours.stretches(row)
        start = stretches[0][0] if stretches else getattr(duties.listed(cell), "start", None)
        breaks, paid = hours.breaks(row, start) if has_breaks else None, hours.paid(row)
        said = table["absence"].text(row) if "absence" in table else ""
        if "unscheduled" in table and not cell and not stretches:
            untimed_rows += [(row, uses)] * (
                plain(table["unscheduled"].text(row)) in ("no", "n", "false", "0")
            )
        if plain(said) not in NO_DATA:
            cell = duties.with_status(cell, said, bool(cell or stretches), uses)
        try:
            found.append(duties.read(cell, stretches, breaks, uses, paid))
        except InputError as error:
            table["shift" if "shift" in table else roles[0]].fail(row, str(error))
    if untimed_rows:
        notes.append(
            f"{counted(sum(uses for _, uses in untimed_rows), 'scheduled row')} had no times, "
            f"so do not count as work; the first is row {table.any_column.row(untimed_rows[0][0])}."
        )
    rows = [np.arange(len(table))]
    entries = [np.array([each[0] for each in found])[kinds]]
    for nth in range(1, max(map(len, found))):
        more = np.array([each[nth] if nth < len(each) else OFF for each in found])[kinds]
        rows.append(np.flatnonzero(more >= 0))
        entries.append(more[more >= 0])
    return np.concatenate(rows), np.concatenate(entries)


def _typed_over(table: Table, rows: list[int], duties: Duties) -> set[str]:
    """Codes for absence that someone typed over a shift's name, leaving its times beside them."""
    names = [table["shift"].text(row) for row in rows]
    codes = {name for name in set(names) if known_absence(name)}
    if not codes or duties.has_list:
        return codes
    columns = [table[role] for role in roles_of(table, (*CLOCK_ROLES, *BREAK_ROLES))]
    times = [tuple(column.text(row) for column in columns) for row in rows]
    worked = {each for name, each in zip(names, times, strict=True) if name not in codes}
    return {name for name, each in zip(names, times, strict=True) if each in worked} & codes


def _fill(
    table: Table, grid: Ints, cells: Ints, rows: Ints, entries: Ints, notes: list[str]
) -> list[tuple[int, int]]:
    """Enter each agent and date once, and return the further shifts of any that has several."""
    shared = np.bincount(cells)[cells] > 1
    grid[cells[~shared]] = entries[~shared]
    said: dict[int, dict[int, int]] = {}
    doubles, repeats, clashes = [], [], []
    for cell, row, entry in zip(
        *(each[shared].tolist() for each in (cells, rows, entries)), strict=True
    ):
        earlier = said.setdefault(cell, {})
        if earlier.get(entry, row) != row:
            repeats.append(row)
        elif entry >= 0 and grid[cell] >= 0:
            doubles.append((cell, entry))
        else:
            if earlier and (entry >= 0) != (grid[cell] >= 0):
                clashes.append(row)
            if entry >= 0 or (grid[cell] == OFF and entry == LEAVE):
                grid[cell] = entry
        earlier.setdefault(entry, row)
    if repeats:
        notes.append(
            f"Row {table.any_column.row(repeats[0])} repeats an earlier one: "
            f"{counted(len(repeats), 'repeated day')} counted once."
        )
    if clashes:
        notes.append(
            f"Row {table.any_column.row(clashes[0])} and an earlier one give the same agent both "
            f"work and absence: {counted(len(clashes), 'such day')} counted as work."
        )
    return doubles
