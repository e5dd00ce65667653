"""The table of `--queues`: each queue's own times and goal."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rosterkit.formats.options import ReadOptions
from rosterkit.formats.source import located
from rosterkit.formats.table import Table
from rosterkit.formats.tables.queues import queue_key
from rosterkit.formats.tables.team import refuse_repeats
from rosterkit.formats.values.quantities import NO_DATA, read_counts, read_seconds
from rosterkit.formats.values.units import parse_share, plain
from rosterkit.model.limits import MAX_CONCURRENCY
from rosterkit.model.notes import Note
from rosterkit.model.queues import Queue


def queues_from(table: Table, options: ReadOptions, note: Note) -> tuple[Queue, ...]:
    table["queue"].refuse(~table["queue"].test(bool), "is no name: say which queue it is")
    names, blank = table["queue"].cells(str), [None] * len(table)
    refuse_repeats(table, list(map(queue_key, names)), "list each queue once")
    table.mention_unused("time|level|goal|sla|chat|hour|wait")
    held: Sequence[int | None] = blank
    if "concurrency" in table:
        held = read_counts(table, table["concurrency"], MAX_CONCURRENCY)
    lengths = _lengths(table, held) if "aht" in table else [()] * len(table)
    targets = table["target"].cells(_share) if "target" in table else blank
    patience, within = _seconds(table, "patience"), _seconds(table, "within")
    queues = []
    for row, deadline in enumerate(read_deadlines(table)):
        aht, listed = lengths[row][-1] if lengths[row] else None, lengths[row]
        with located(table.place(row)):
            goal = targets[row], within[row], held[row], deadline, listed * (len(listed) > 1)
            queues.append(Queue(names[row], aht, patience[row], *goal))
    return tuple(queues)


def read_deadlines(table: Table) -> list[float | None]:
    """None for a blank, and 0 where a cell says `none`."""
    deadlines = _seconds(table, "deadline")
    if "deadline" not in table:
        return deadlines
    words = table["deadline"].cells(plain)
    return [0.0 if word == "none" else each for word, each in zip(words, deadlines, strict=True)]


def _seconds(table: Table, role: str) -> list[float | None]:
    if role not in table:
        return [None] * len(table)
    return [None if n != n else n for n in read_seconds(table, table[role]).tolist()]


def _share(text: str) -> float | None:
    """A bare 80 can only be per cent."""
    if (text := plain(text)) in NO_DATA:
        return None
    return parse_share(text + "%" * bool(re.fullmatch(r"[1-9]\d([.,]\d+)?", text)))


def _lengths(table: Table, held: Sequence[int | None]) -> list[tuple[float, ...]]:
    """A handle time, or a chat's lengths. Each item is read as a cell of the column would be."""
    column = table["aht"]
    lists = [_items(text, most or 1) for text, most in zip(column.cells(plain), held, strict=True)]
    counts = list(map(len, lists))
    items = column.holding([item for each in lists for item in each])
    seconds = read_seconds(table, replace(items, rows=np.repeat(column.rows, counts)))
    parts = np.split(seconds, np.cumsum(counts)[:-1])
    return [tuple(part[~np.isnan(part)].tolist()) for part in parts]


def _items(text: str, concurrency: int) -> list[str]:
    """For calls `60,5` has a decimal comma, and `3m 5s` is one length where `3m 5m` is two."""
    if ";" in text:
        items = text.split(";")
    elif text.count(",") > (concurrency == 1) and not re.fullmatch(r"\d+,\d0?", text):
        items = text.split(",")
    elif re.fullmatch(r"[\d.:]+([a-z]*)( [\d.:]+\1)+", text):
        items = text.split()
    else:
        items = [text]
    return [item.strip() for item in items]
