"""Who a row is about, and the tables of the team and its leave."""

import re
from collections.abc import Mapping
from dataclasses import replace
from datetime import date

import numpy as np

from rosterkit.formats.containers.sheet import is_failed_formula
from rosterkit.formats.options import ReadOptions
from rosterkit.formats.source import located
from rosterkit.formats.table import Column, Table, numbered
from rosterkit.formats.tables.duties import Duties
from rosterkit.formats.tables.hours import parse_hours
from rosterkit.formats.tables.lines import keep_people
from rosterkit.formats.text import from_spreadsheet, quoted, some
from rosterkit.formats.values.codes import looks_like_absence
from rosterkit.formats.values.names import name_lists
from rosterkit.formats.values.quantities import read_numbers
from rosterkit.formats.values.stamps import ABSENT, looks_like_date, read_stamps, validate_span
from rosterkit.formats.values.units import plain
from rosterkit.model.errors import InputError
from rosterkit.model.limits import MAX_SPAN_DAYS
from rosterkit.model.notes import Note, counted
from rosterkit.model.roster import LEAVE
from rosterkit.model.team import Leave, Member

_VACANT = re.compile(
    r"(vacant|vacancy|unassigned|unfilled|open shifts?|tb[acd]|vacante|unbesetzt) ?\d*"
)
_REFUSED = re.compile(r"reject|declin|denied|cancel|withdrawn|驳回|拒绝|取消|撤销")


def agent_column(table: Table, chosen: Mapping[str, str]) -> Column:
    """Ids where everyone has one, since names repeat; but a column headed `agent` is our own."""
    ids, names = table.columns.get("agent_id"), table.columns.get("agent")
    if names is None and (parts := [r for r in ("first_name", "last_name") if r in table]):
        cells = zip(*(table.columns[role].cells(str) for role in parts), strict=True)
        texts, codes = numbered([" ".join(filter(None, pair)) for pair in cells])
        header = " + ".join(table.columns[role].header for role in parts)
        names = replace(table.columns[parts[0]], header=header, texts=texts, codes=codes)
        table.places.update(at for role in parts for at in table.columns[role].places)
    column = names or ids
    assert column is not None
    if ids and names and "agent" not in chosen:
        complete = not (names.test(bool) & ~ids.test(bool)).any()
        namesakes = len(ids.texts) > len(names.texts)
        shared = table.is_grid and len(ids.texts) < len(names.texts) and all(ids.texts)
        if complete and not shared and (namesakes or plain(names.header) != "agent"):
            column = ids
    table.used["agent"] = column.header
    return column


def people_of(table: Table, options: ReadOptions, duties: Duties) -> Column:
    """Whose each record of a roster or a calendar is. A grid loses its lines that are no one's."""
    agents = agent_column(table, options.columns)
    if table.is_grid and agents.across is None:
        keep_people(table, agents, duties)
        agents = agent_column(table, options.columns)
    elif not table.is_grid and agents is table.columns.get("agent") and agents.header != "agent":
        agents = _one_to_a_row(table, agents)
    vouched = {plain(code) for code, meaning in options.codes.items() if meaning == "work"}
    vacant = agents.test(lambda text: _VACANT.fullmatch(plain(text)) and plain(text) not in vouched)
    if agents.header != "agent" and vacant.any() and not vacant.all():
        names = agents.take(vacant).texts
        table.remarks.append(
            f"{some(names)} as no one (to count it as a person, give "
            f"--code {quoted(names[0] + '=work')})"
        )
        table.keep(~vacant)
        agents = agents.take(~vacant)
    nameless = ~agents.test(bool)
    rows = np.unique(agents.rows[nameless])[1:].tolist()
    others = f" (nor has {', '.join(map(table.sheet.row_name, rows[:20]))})" if rows else ""
    agents.refuse(
        nameless, f"is no name{others}: say whose row it is, or leave it out with --range"
    )
    return agents


def _one_to_a_row(table: Table, agents: Column) -> Column:
    """A row for a shift may list its people in one cell, or under Nurse 1, Nurse 2 and so on."""
    stem = agents.header.rstrip("0123456789")
    is_numbered = stem not in (agents.header, "", "#")
    places = [at for at, label in enumerate(table.header) if label.rstrip("0123456789") == stem]
    if is_numbered and len(places) > 1:
        rows = map(table.cells_of, range(len(table)))
        agents = agents.holding(
            ["\n".join(filter(None, (row[at] for at in places))) for row in rows]
        )
        lists = [text.splitlines() for text in agents.texts]
        table.places.update(places)
    else:
        lists = name_lists(agents.texts, are_lists=False)
    if not all(lists) or max(map(len, lists)) < 2:
        return agents
    table.columns["agent"] = agents
    table.spread("agent", lists)
    table.remarks.append("several people to a row")
    return table.columns["agent"]


def _named(table: Table, options: ReadOptions) -> list[str]:
    column = agent_column(table, options.columns)
    column.refuse(~column.test(bool), "is no name: say who it is, or delete the row")
    return column.cells(str)


def _shift_names(text: str) -> tuple[str, ...]:
    if plain(text) in ("any", "all", "*", "-", "不限", "全部"):
        return ()
    parts = re.split("[;；]" if re.search("[;；]", text) else "[,，、|]", text)
    return tuple(dict.fromkeys(filter(None, (from_spreadsheet(part.strip()) for part in parts))))


def team_from(table: Table, options: ReadOptions, note: Note) -> tuple[Member, ...]:
    agents = _named(table, options)
    days = np.full(len(table), np.nan)
    if "max_days" in table:
        days = read_numbers(table, table["max_days"], np.inf)
        wrong = ~np.isnan(days) & ~np.isin(days, range(1, 8))
        table["max_days"].refuse(wrong, "is not a number of days in a week: give 1 to 7")
    shifts, prefers = (
        table[role].cells(_shift_names) if role in table else [()] * len(table)
        for role in ("shifts", "prefers")
    )
    table.mention_unused("day|shift|pref|hour|天|班")
    team: dict[str, Member] = {}
    for row, agent in enumerate(agents):
        most = None if np.isnan(days[row]) else int(days[row])
        member = Member(agent, most, shifts[row], prefers[row])
        if agent in team:
            raise InputError(
                f"{table.place(row)}: {quoted(agent)} is also in row "
                f"{table.any_column.row(agents.index(agent))}: list each person once, "
                "with a name or id of their own"
            )
        team[agent] = member
    return tuple(team.values())


def leave_from(table: Table, options: ReadOptions, note: Note) -> tuple[Leave, ...]:
    if table.is_grid and len(table):
        return _calendar_leave(table, options)
    if "status" in table:
        refused = table.columns["status"].test(lambda text: _REFUSED.search(plain(text)))
        if refused.any():
            table.leave_out(refused, f"without {counted(int(refused.sum()), 'refused request')}")
    if not len(table):
        return ()
    agents = _named(table, options)
    columns = [table[role] for role in ("from", "to") if role in table]
    stamps = read_stamps(table, columns, options)
    first = stamps[0].days
    columns[0].refuse(first == ABSENT, "is not a date: write it as 2027-02-01")
    last = stamps[-1].days
    columns[-1].refuse((last == ABSENT) & columns[-1].test(bool), "is not a date: correct it")
    if "to" not in table:
        for label, text in zip(table.header, table.cells_of(0), strict=False):
            if label != columns[0].header and looks_like_date(text):
                raise InputError(
                    f"there is no column for the last day of leave, but {quoted(label)} has dates: "
                    f"if that is it, give --column to={quoted(label)}; if not, delete it"
                )
    if "to" not in table and "days" in table:
        several = read_numbers(table, table["days"], np.inf) > 1
        table["days"].refuse(several, "days may or may not skip weekends: add a to column")
    if "to" not in table or (last == ABSENT).any():
        table.remarks.append("leave without a last date lasts one day")
    last = np.where(last == ABSENT, first, last)
    validate_span(columns[0], first)
    validate_span(columns[-1], last)
    columns[-1].refuse(last - first > MAX_SPAN_DAYS, "is over ten years on: correct the year")
    leave = []
    for row, agent in enumerate(agents):
        with located(table.place(row)):
            leave.append(Leave(agent, date.fromordinal(first[row]), date.fromordinal(last[row])))
    return tuple(leave)


def _calendar_leave(table: Table, options: ReadOptions) -> tuple[Leave, ...]:
    """A grid of people by dates, in which the days away are marked."""
    duties = Duties((), options.codes)
    agents = people_of(table, options, duties)
    cells = table[next(role for role in ("shift", "start", "times") if role in table)]
    cells.refuse(cells.test(is_failed_formula), "is a formula's error: mend the formula")
    marks = [
        text
        for text in cells.texts
        if text
        and duties.absence(text) is None
        and not duties.is_explained(text)
        and not parse_hours(text)[1]
    ]
    if unclear := [text for text in marks if not looks_like_absence(text)]:
        flags = " ".join(f"--code {quoted(text + '=leave')}" for text in unclear[:12])
        raise InputError(
            f"{some(unclear)} may or may not mark leave: give {flags}, with =work for any that "
            f"is a shift"
        )
    if marks:
        table.remarks.append(f"{some(marks)} as leave (--code CODE=off or =work says otherwise)")
    away = cells.test(lambda text: text in marks or duties.absence(text) == LEAVE)
    days = read_stamps(table, [table["date"]], options)[0].days
    validate_span(table["date"], days)
    spells: list[Leave] = []
    for code, ordinal in sorted(
        set(zip(agents.codes[away].tolist(), days[away].tolist(), strict=True))
    ):
        agent, day = agents.texts[code], date.fromordinal(ordinal)
        runs_on = spells and spells[-1].agent == agent and (day - spells[-1].last).days == 1
        spells.append(Leave(agent, spells.pop().first if runs_on else day, day))
    return tuple(spells)
