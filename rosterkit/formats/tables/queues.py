"""Choosing among the queues in one export. They are pooled only on request."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rosterkit.formats.layouts.headers import TOTAL
from rosterkit.formats.table import Table
from rosterkit.formats.text import quoted, some
from rosterkit.formats.values.units import plain
from rosterkit.model.errors import InputError
from rosterkit.model.notes import Note

ROLES = ("queue", "channel")
Choice = str | Sequence[str] | None
"""What --queue says."""


def wants_all(queue: Choice) -> bool:
    return "all" in _names(queue, set())


def wants_each(queue: Choice) -> bool:
    return "each" in _names(queue, set())


def choose_queues(table: Table, queue: Choice, note: Note) -> None:
    """Keep the rows of the queues named. A channel, such as voice or chat, is named likewise."""
    roles = _filled_roles(table)
    if not roles:
        if queue and not wants_all(queue):
            note(f"{table.sheet.place} has no column of queues, so --queue is not used.")
        return
    names = _known_names(queue, [text for role in roles for text in table.columns[role].texts])
    for role in roles:
        texts = _distinct(table.columns[role].texts)
        picked = _pick(texts, names, role)
        if len(texts) > 1:
            keys = set(map(plain, picked))
            others = ~table.columns[role].rewritten(plain).test(keys.__contains__)
            pooled = "pooled the" if len(picked) > 1 else "only the"
            table.leave_out(others, f"{pooled} {role}{'s' * (len(picked) > 1)} {some(picked)}")
        if not len(table):
            raise InputError("no row has both that queue and that channel: check --queue")


def pick_queues(texts: list[str], queue: Choice) -> list[str]:
    """Those of these queues that --queue names."""
    return _pick(texts, _known_names(queue, texts), "queue")


def split_queues(table: Table, queue: Choice, note: Note) -> dict[str, Table]:
    """A table for each queue. Any names beside `each` choose among queues and channels first."""
    roles = _filled_roles(table)
    if not roles:
        note(f"{table.sheet.place} has no column of queues, so --queue is not used.")
        return {}
    # Each queue takes the place of `all`, but several channels still have to be chosen among.
    known = {plain(text) for role in roles for text in table.columns[role].texts}
    names = [name for key, name in _names(queue, known).items() if key != "each"]
    apart = next((role for role in roles if len(table.columns[role].texts) > 1), roles[0])
    texts = _distinct(table.columns[apart].texts)
    if not {"all", *map(plain, texts)} & set(map(plain, names)):
        names += _pick(texts, {"all"}, apart)
    choose_queues(table, names, note)
    spelling = {plain(text): text for text in texts}
    column = table.columns[apart].rewritten(lambda text: spelling[plain(text)])
    order = column.codes.argsort(kind="stable")
    parts = {}
    for rows in np.split(order, np.flatnonzero(np.diff(column.codes[order])) + 1):
        part = parts[column.text(rows[0])] = replace(table, remarks=[], used={})
        part.keep(rows)
    return parts


def _filled_roles(table: Table) -> list[str]:
    roles = [role for role in ROLES if role in table and any(table.columns[role].texts)]
    for role in roles:
        table.columns[role] = table.columns[role].filled_down()
    return roles


def _distinct(texts: list[str]) -> list[str]:
    return list({plain(text): text for text in texts}.values())


def _known_names(queue: Choice, texts: list[str]) -> set[str]:
    known = set(map(plain, texts))
    names = _names(queue, known)
    if unknown := [names[key] for key in names if key not in known and key != "all"]:
        problem = f"there is no queue {quoted(unknown[0])}"
        if plain(unknown[0]) == "each":
            problem = "only forecast keeps queues apart"
        raise InputError(f"{problem}: give --queue {some(texts, 20)}")
    return set(names)


def _pick(texts: list[str], names: set[str], role: str) -> list[str]:
    parts = [text for text in texts if not TOTAL.search(text)] or texts
    picked = [text for text in texts if plain(text) in names - {"all"}]
    if not picked and len(parts) > 1 and "all" not in names:
        raise InputError(
            f"it has {len(parts):,} {role}s, {some(parts, 20)}: pick one with --queue NAME, or "
            "pool them with --queue all" + (", as in --queue Sales,voice" if names else "")
        )
    return picked or parts


def _names(queue: Choice, known: set[str]) -> dict[str, str]:
    """Each name as given, by its plain form. A queue's own name may hold a comma."""
    given = [queue] if isinstance(queue, str) else queue or ()
    parts = (part for n in given for part in ([n] if plain(n) in known else n.split(",")))
    return {plain(part): part for part in parts}
