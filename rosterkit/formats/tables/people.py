"""Who a row is about."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from rosterkit.formats.options import ReadOptions
from rosterkit.formats.table import Column, Table, numbered
from rosterkit.formats.tables.duties import Duties
from rosterkit.formats.tables.lines import keep_people
from rosterkit.formats.text import quoted, some
from rosterkit.formats.values.names import name_lists
from rosterkit.formats.values.units import plain
from rosterkit.model.notes import counted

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


def named(table: Table, options: ReadOptions) -> list[str]:
    column = agent_column(table, options.columns)
    column.refuse(~column.test(bool), "is no name: say who it is, or delete the row")
    return column.cells(str)


def drop_refused(table: Table) -> None:
    """Leave out the rows whose status says that they were not approved."""
    if "status" in table:
        refused = table.columns["status"].test(lambda text: _REFUSED.search(plain(text)))
        if refused.any():
            table.leave_out(refused, f"without {counted(int(refused.sum()), 'refused request')}")
