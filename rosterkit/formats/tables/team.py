"""Tables of the team and of contracts, which give their terms in the same columns."""

import re
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from rosterkit.formats.layouts.headers import LIMITS, header_unit
from rosterkit.formats.options import ReadOptions
from rosterkit.formats.rules_file import RULE_PARSERS, Fields
from rosterkit.formats.source import located
from rosterkit.formats.table import Table
from rosterkit.formats.tables.people import named
from rosterkit.formats.text import from_spreadsheet, quoted
from rosterkit.formats.values.quantities import NO_DATA, read_counts, read_numbers
from rosterkit.formats.values.units import UNIT_SECONDS, plain
from rosterkit.model.errors import InputError
from rosterkit.model.limits import MAX_COST, MAX_REQUIRED
from rosterkit.model.notes import Note
from rosterkit.model.rules import PERSONAL, Rules
from rosterkit.model.team import Contract, Member

_LIKE_A_TERM = "day|shift|pref|hour|^max|^min|天|班|skill|queue|langu|技能"


def team_from(table: Table, options: ReadOptions, note: Note) -> tuple[Member, ...]:
    agents = named(table, options)
    terms, prefers = _terms(table), _lists(table, "prefers")
    contracts = table["contract"].cells(_contract) if "contract" in table else [""] * len(table)
    refuse_repeats(table, agents, "list each person once, with a name or id of their own")
    return tuple(
        Member(agent, prefers=prefers[row], contract=contracts[row], **terms[row])
        for row, agent in enumerate(agents)
    )


def contracts_from(table: Table, options: ReadOptions, note: Note) -> tuple[Contract, ...]:
    table["contract"].refuse(~table["contract"].test(bool), "is no name: give the contract one")
    names = table["contract"].cells(str)
    refuse_repeats(table, names, "list each contract once")
    costs = read_numbers(table, table["cost"], MAX_COST)
    table["cost"].refuse(np.isnan(costs), "is not a cost: give that of one person for the period")
    least, most = (
        read_counts(table, table[role], MAX_REQUIRED) if role in table else [None] * len(table)
        for role in ("min_agents", "max_agents")
    )
    contracts = []
    for row, terms in enumerate(_terms(table)):
        with located(table.place(row)):
            cost = float(costs[row])
            contracts.append(Contract(names[row], cost, least[row] or 0, most[row], **terms))
    return tuple(contracts)


def _contract(text: str) -> str:
    return "" if plain(text) in NO_DATA else text


def refuse_repeats(table: Table, names: Sequence[str], remedy: str) -> None:
    rows: dict[str, int] = {}
    for row, name in enumerate(names):
        if (earlier := rows.setdefault(name, row)) != row:
            raise InputError(
                f"{table.place(row)}: {quoted(name)} is also in row "
                f"{table.any_column.row(earlier)}: {remedy}"
            )


def _terms(table: Table) -> list[dict[str, Any]]:
    """For each row, the fields that a member and a contract have in common."""
    days = np.full(len(table), np.nan)
    if "max_days" in table:
        days = read_numbers(table, table["max_days"], np.inf)
        wrong = ~np.isnan(days) & ~np.isin(days, range(1, 8))
        table["max_days"].refuse(wrong, "is not a number of days in a week: give 1 to 7")
    shifts, skills = _lists(table, "shifts"), _lists(table, "skills")
    limits = [
        table[role].cells(partial(_limit, role.replace("_", "-"), header_unit(table[role].header)))
        for role in LIMITS
        if role in table
    ]
    table.mention_unused(_LIKE_A_TERM)
    return [
        {
            "max_days": None if np.isnan(days[row]) else int(days[row]),
            "shifts": shifts[row],
            "skills": skills[row],
            "limits": {field: value for column in limits for field, value in column[row].items()},
        }
        for row in range(len(table))
    ]


def _limit(option: str, unit: str, text: str) -> Fields:
    """A blank sets nothing, whereas `none` lifts everyone's limit."""
    if plain(text) in NO_DATA - {"none"}:
        return {}
    is_bare = PERSONAL[option].endswith("minutes") and re.fullmatch(r"[\d.,]+", text)
    fields = RULE_PARSERS[option](f"{text} {unit}" if is_bare and unit in UNIT_SECONDS else text)
    try:
        Rules(**fields)
    except InputError as error:
        raise InputError(f"{quoted(text)} will not do, as {error}") from None
    return fields


def _lists(table: Table, role: str) -> list[tuple[str, ...]]:
    return table[role].cells(_names) if role in table else [()] * len(table)


def _names(text: str) -> tuple[str, ...]:
    if plain(text) in ("any", "all", "*", "-", "不限", "全部"):
        return ()
    parts = re.split("[;；]" if re.search("[;；]", text) else "[,，、|]", text)
    return tuple(dict.fromkeys(filter(None, (from_spreadsheet(part.strip()) for part in parts))))
