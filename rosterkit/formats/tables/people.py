"""Who a row is about, and the tables of the team and its leave."""

import re
from collections.abc import Mapping
from dataclasses import replace
from datetime import date

import numpy as np

from rosterkit.formats.options import ReadOptions
from rosterkit.formats.source import located
from rosterkit.formats.table import Column, Table, numbered
from rosterkit.formats.text import from_spreadsheet, quoted
from rosterkit.formats.values.quantities import read_numbers
from rosterkit.formats.values.stamps import ABSENT, looks_like_date, read_stamps, validate_span
from rosterkit.formats.values.units import plain
from rosterkit.model.errors import InputError
from rosterkit.model.limits import MAX_SPAN_DAYS
from rosterkit.model.notes import Note, counted
from rosterkit.model.team import Leave, Member

_REFUSED = re.compile(r"reject|declin|denied|cancel|withdrawn|驳回|拒绝|取消|撤销")


def agent_column(table: Table, chosen: Mapping[str, str]) -> Column:
    """Ids where everyone has one, since names repeat; but a column headed `agent` is our own."""
    ids, names = table.columns.get("agent_id"), table.columns.get("agent")
    if names is None and (parts := [r for r in ("first_name", "last_name") if r in table]):
        cells = zip(*(table.columns[role].cells(str) for role in parts), strict=True)
        texts, codes = numbered([" ".join(filter(None, pair)) for pair in cells])
        header = " + ".join(table.columns[role].header for role in parts)
        names = replace(table.columns[parts[0]], header=header, texts=texts, codes=codes)
    column = names or ids
    assert column is not None
    if ids and names and "agent" not in chosen:
        complete = not (names.test(bool) & ~ids.test(bool)).any()
        namesakes = len(ids.texts) > len(names.texts)
        if complete and (namesakes or plain(names.header) != "agent"):
            column = ids
    table.used["agent"] = column.header
    return column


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
    if "status" in table:
        refused = table.columns["status"].test(lambda text: _REFUSED.search(plain(text)))
        if refused.any():
            table.keep(~refused)
            table.remarks.append(f"left out {counted(int(refused.sum()), 'refused request')}")
    if not len(table):
        return ()
    agents = _named(table, options)
    columns = [table[role] for role in ("from", "to") if role in table]
    stamps = read_stamps(table, columns, options.date_order)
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
