"""Finding a table with one record to a row: its header, its columns and the rows that count."""

import re
from collections.abc import Callable, Container, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import zip_longest
from operator import itemgetter

import numpy as np

from rosterkit.formats.containers.sheet import Sheet, validate_cells
from rosterkit.formats.layouts.headers import (
    REPEATABLE,
    TOTAL,
    Vocabulary,
    basic,
    header_keys,
    is_further_word,
    is_header_word,
)
from rosterkit.formats.layouts.headings import Form
from rosterkit.formats.options import NO_HEADER, ReadOptions, position
from rosterkit.formats.table import Column, Table
from rosterkit.formats.text import quoted
from rosterkit.formats.values.calendar_words import is_weekday
from rosterkit.formats.values.dates import is_prose
from rosterkit.formats.values.stamps import looks_like_stamp, looks_like_time
from rosterkit.formats.values.units import UNIT_SECONDS, plain
from rosterkit.model.errors import InputError
from rosterkit.model.notes import counted

_WIDEST = 2000
"""Columns beyond these are not searched for headers."""


@dataclass(frozen=True)
class Kind:
    """One of the tables that we read."""

    name: str
    vocabulary: Vocabulary
    needs: tuple[tuple[str, ...], ...]
    """The header must have a role from each of these."""
    keys: tuple[tuple[str, ...], ...]
    """The first of these that is present holds the dates or times that make a row a record."""
    example: str
    sheet_names: tuple[str, ...]
    grids: tuple[Form, ...] = ()
    """What may run across the top, if it comes as a grid."""
    is_basic_first: bool = False
    """The further words of its vocabulary count only where the basic ones are not enough."""

    def lacks(self, roles: Container[str]) -> list[str]:
        return [group[0] for group in self.needs if not any(role in roles for role in group)]


@dataclass(frozen=True)
class Header:
    first: int
    last: int
    labels: list[str]
    roles: dict[str, list[int]]
    """The columns with the best claim to each role."""
    basic_roles: dict[str, list[int]]
    """The same, by the basic words and --column alone."""


def find_header(sheet: Sheet, kind: Kind, options: ReadOptions) -> Header | None:
    """The row, or pair of rows, that names most of the kind's columns, if only some of them."""
    chosen = {role: wanted for role, wanted in options.columns.items() if role in kind.vocabulary}
    if isinstance(options.header, int):
        index = options.header - sheet.first_row
        return _header(sheet, index, index, [[cell] for cell in sheet.cells(index)], kind, chosen)
    is_placed = any(position(wanted) is not None for wanted in chosen.values())
    if sheet.head and (options.header == NO_HEADER or (is_placed and is_record(sheet.head[0][1]))):
        return _header(sheet, sheet.head[0][0], sheet.head[0][0] - 1, [], kind, chosen)
    best: Header | None = None
    most = (False, 0, 0)
    own = {key for role in kind.needs[0] for key in kind.vocabulary[role]}
    for n, (index, cells) in enumerate(sheet.head):
        is_worded = (is_header_word(c) or own.intersection(header_keys(c)) for c in cells[:_WIDEST])
        if not any(is_worded) and not chosen:
            continue
        choices = [(index, index, [[cell] for cell in cells])]
        under_best = best is not None and most[0] and best.last == sheet.head[n - 1][0]
        named = [is_header_word(cell) or _is_unit(cell) for cell in cells[:_WIDEST] if cell]
        is_data = not _is_tier(cells) or (under_best and sum(named) <= len(named) / 2)
        if n and _is_tier(sheet.head[n - 1][1]) and not is_data:
            choices.append((sheet.head[n - 1][0], index, _stacked(sheet.head[n - 1][1], cells)))
        for first, last, names in choices:
            header = _header(sheet, first, last, names, kind, chosen)
            reach = max((at for found in header.roles.values() for at in found), default=0)
            # Positions fit any row, so then a header is told from a title by its width.
            score = (not kind.lacks(header.roles), len(header.roles), len(named) * is_placed)
            if header.roles and score > most and not is_record(cells[: reach + 1]):
                best, most = header, score
        if is_placed and best and most[0] and is_record(cells):
            break
    return best


def _header(
    sheet: Sheet,
    first: int,
    last: int,
    names: list[list[str]],
    kind: Kind,
    chosen: Mapping[str, str],
) -> Header:
    if not names or any(position(wanted) is not None for wanted in chosen.values()):
        names = names + [[""]] * (max(map(len, sheet.rows), default=0) - len(names))
        names = [name if name[0] else [f"#{at + 1}"] for at, name in enumerate(names)]
    roles = match_roles(names[:_WIDEST], kind.vocabulary, chosen)
    words = basic(kind.vocabulary) if kind.is_basic_first else kind.vocabulary
    basic_roles = match_roles(names[:_WIDEST], words, chosen)
    if "paid" not in chosen and any(is_further_word(names[at][0]) for at in roles.get("paid", ())):
        basic_roles.pop("paid", None)  # Less its unit, Paid Hours is a basic word.
    return Header(first, last, [name[0] for name in names], roles, basic_roles)


def is_record(cells: list[str]) -> bool:
    """Holds a date or a time, as a header does not."""
    return any(
        re.search(r"\d", cell) and (looks_like_stamp(cell) or looks_like_time(cell))
        for cell in cells[:_WIDEST]
    )


def _is_tier(cells: list[str]) -> bool:
    """Could be one of two header rows, being neither data nor a `Date:` line."""
    is_data = any(cell[:1].isdigit() or cell.endswith((":", "：")) for cell in cells)
    return not is_data and not is_record(cells)


def _stacked(upper: list[str], lower: list[str]) -> list[list[str]]:
    """Each column's possible names. An upper heading reaches over the blanks to its right."""
    names, group = [], ""
    for top, bottom in zip_longest(upper, lower, fillvalue=""):
        group = top or group
        if bottom and group and group != bottom:
            names.append([f"{group} {bottom}", f"{bottom} {group}", bottom, top])
        else:
            names.append([bottom or top])
    return names


def match_roles(
    names: list[list[str]], vocabulary: Vocabulary, chosen: Mapping[str, str]
) -> dict[str, list[int]]:
    """Give each column one role at most: the one that --column says, else the one its name says."""
    meanings = {
        key: (role, rank)
        for role, keys in reversed(vocabulary.items())
        for rank, key in enumerate(keys)
    }
    claims: dict[str, list[tuple[tuple[int, bool], int]]] = {}
    for role, wanted in chosen.items():
        if role in vocabulary and (found := _called(names, wanted)):
            claims[role] = [((-1, False), column) for column in found]
    taken = {column for claim in claims.values() for _, column in claim}
    for column, choices in enumerate(names):
        keys = [key for name in choices for key in header_keys(name)]
        unnumbered = [re.sub(r"\d", "", key) for key in keys]
        keys += [key for key in unnumbered if meanings.get(key, ("",))[0] in REPEATABLE]
        key = next((key for key in keys if key in meanings), None)
        if key is not None and column not in taken:
            role, rank = meanings[key]
            fit = (0, False) if role in REPEATABLE else (rank, key != keys[0])
            claims.setdefault(role, []).append((fit, column))
    return {
        role: [column for fit, column in claim if fit == min(claim)[0]]
        for role, claim in claims.items()
    }


def _called(names: list[list[str]], wanted: str) -> list[int]:
    """The columns with just this header, or else with it but for spelling and a unit."""
    if (at := position(wanted)) is not None and all(wanted not in name for name in names):
        return [at] if at < len(names) else []
    tests: list[Callable[[str], bool]] = [
        lambda name: name == wanted.strip(),
        lambda name: any(key in header_keys(wanted) for key in header_keys(name)[:1]),
        lambda name: any(key in header_keys(name) for key in header_keys(wanted)[:1]),
    ]
    for test in tests:
        if found := [column for column, choices in enumerate(names) if any(map(test, choices))]:
            return found
    return []


def long_table(sheet: Sheet, header: Header, kind: Kind) -> Table:
    """By the basic words where they are enough, naming the columns that the others would add."""
    roles = header.basic_roles
    if roles == header.roles or kind.lacks(roles) or "latest_start" in roles:
        return _long_table(sheet, header, kind)
    table = _long_table(sheet, replace(header, roles=roles), kind)
    if "date" in header.roles and not _is_dated(table):  # Or --from would stand in for its dates.
        return _long_table(sheet, header, kind)
    table.fuller = partial(_long_table, sheet, header, kind)
    table.hints |= passed_over(header.roles, roles, table.header)
    return table


def _is_dated(table: Table) -> bool:
    columns = (table.columns[r] for r in ("start", "time", "interval", "end") if r in table)
    texts = (text for column in columns for text in column.texts[:50])
    return "date" in table or any(
        re.search(r"\d{8}|\d\W?[-/.年]\w+[-/.月]|\d{4}\W+\d\d?:", t) for t in texts
    )


def passed_over(
    roles: Mapping[str, list[int]], read: Mapping[str, list[int]], labels: Sequence[str]
) -> dict[str, str]:
    """How to have each column read that has a role, but is not among those `read`."""
    taken = {at for places in read.values() for at in places}
    return {
        labels[at]: f"but may be {'the handle time' if role == 'aht' else role.replace('_', ' ')}: "
        f"if so, give --column {quoted(f'{role}={labels[at]}')}"
        for role, places in roles.items()
        for at in places
        if at not in taken
    }


def _long_table(sheet: Sheet, header: Header, kind: Kind) -> Table:
    labels, first = list(header.labels), header.last + 1
    index, below = next(sheet.filled(first), (0, []))
    is_name = sum(map(is_further_word, below)) == sum(map(bool, below)) == 1  # Such as Fin.
    if below and header.first <= header.last and not is_name and all(map(_is_subheading, below)):
        first = index + 1
        for at, cell in enumerate(below[: len(labels)]):
            labels[at] += f" ({cell.strip('()[]')})" if _is_unit(cell) else ""
    width, body = len(labels), sheet.rows[first:]
    validate_cells(width * len(body))
    lengths = set(map(len, body))
    if min(lengths, default=width) < width:
        body = [(*row, *[""] * (width - len(row))) for row in body]
    rows = np.arange(first, first + len(body))
    table = Table(sheet, {}, labels, sheet.above(header.first))
    table.header_rows = list(range(max(header.first, 0), min(first, len(sheet.rows))))
    for role, places in header.roles.items():
        found = [
            Column.of(sheet, labels[at], list(map(itemgetter(at), body)), rows, (at,))
            for at in places
        ]
        if role in REPEATABLE:
            table.columns |= {f"{role}+{n}" if n else role: each for n, each in enumerate(found)}
        else:
            table.columns[role] = _only(found, role, kind)
    days = table.columns.get("date")
    # In English, Data and Tag are no dates.
    is_doubtful = days and plain(days.header) in ("data", "tag") and "start" in table
    if days and is_doubtful and not any(looks_like_stamp(t) or is_weekday(t) for t in days.texts):
        del table.columns["date"]
    _keep_records(table, kind)
    if sheet.separator and max(lengths, default=0) > width:
        _refuse_split_cells(table)
    return table


def _is_unit(cell: str) -> bool:
    unit = plain(cell).strip("()[].")
    return unit in UNIT_SECONDS or bool(re.fullmatch(r"[ymdhs]+([-/: ][ymdhs]+)+|utc", unit))


def _is_subheading(cell: str) -> bool:
    """Part of a second header row: a unit, a rule, or a header in another language."""
    if re.fullmatch(r"[-=:\s#%]*|\(?(count|number|text|次|通|个|個|人)\)?", cell, re.IGNORECASE):
        return True
    # A team's first member may well be called M or Min.
    return (_is_unit(cell) and (cell.islower() or not cell.isalpha() or len(cell) > 3)) or (
        cell == "秒" or is_header_word(cell)
    )


def _only(columns: list[Column], role: str, kind: Kind) -> Column:
    filled = [column for column in columns if any(column.texts)] or columns
    first = filled[0]
    if any(c.texts != first.texts or (c.codes != first.codes).any() for c in filled[1:]):
        raise InputError(
            f"the columns {quoted(first.header)} and {quoted(filled[1].header)} could each be "
            f"{role} in the {kind.name}: choose with --column {role}=HEADER, or rename one"
        )
    return first


def _keep_records(table: Table, kind: Kind) -> None:
    """Drop blank rows, totals, repeats of the header, and whatever is written under the table."""
    roles = next((group for group in kind.keys if any(role in table for role in group)), ())
    keys = [table.columns[role] for role in roles if role in table]
    keys = [key for key in keys if any(re.search(r"\d", text) for text in key.texts)] or keys
    if keys:
        odd = np.array(
            [key.test(partial(_is_no_key, key is table.columns.get("date"))) for key in keys]
        )
        doubtful, keyless = odd.sum(axis=0) > 0, odd.sum(axis=0) == len(keys)
    else:
        doubtful = keyless = np.ones(len(table), dtype=bool)
    keep = np.ones(len(table), dtype=bool)
    labels = {plain(label) for label in table.header}
    last_record = int(np.flatnonzero(~keyless).max(initial=-1))
    for cell in np.flatnonzero(doubtful).tolist():
        texts = [text for text in table.cells_of(cell) if text]
        key_texts = [key.text(cell) for key in keys]
        if all(plain(text) in labels for text in texts) or (
            any(map(TOTAL.search, key_texts))
            or (keys and (keyless[cell] or not all(key_texts)) and any(map(TOTAL.search, texts)))
            or (
                not keys and re.fullmatch(r"(grand )?totals?\W*\d*|[合总總][计計]", plain(texts[0]))
            )
            or (keyless[cell] and _is_comment(texts))
            or (keys and keyless[cell] and kind.name == "roster" and _is_section(table, texts))
            or (keys and cell > last_record >= 0 and _is_footer(table, cell, texts, kind))
        ):
            keep[cell] = False
    if not keep.all():
        table.keep(keep)


def _is_no_key(is_date: bool, text: str) -> bool:
    if is_date and is_weekday(text):
        return False
    return not text or is_prose(text) or (is_date and len(text) < 5 and text.isdecimal())


def _is_section(table: Table, texts: list[str]) -> bool:
    """A lone heading among the rows of a roster, which gives no one a shift."""
    return len(set(texts)) == 1 and is_prose(texts[0]) and len(table.header) > 2


def _is_comment(texts: list[str]) -> bool:
    return texts[0].startswith("# ") or all(re.fullmatch("[-=_*`]+", text) for text in texts)


def _is_footer(table: Table, cell: int, texts: list[str], kind: Kind) -> bool:
    """Below the last record: a line of prose, a `Printed:` line, or sums without a label."""
    is_name = kind.name == "shifts" and len(texts[0].split()) < 3
    if texts[0].endswith((":", "：")) or (len(texts) == 1 and is_prose(texts[0]) and not is_name):
        return True
    for column in table.columns.values() if cell >= max(2, len(table) - 5) else ():
        if re.fullmatch(r"\d{1,15}(\.\d+)?", column.text(cell)):
            values = column.parse(
                lambda text: float(text) if re.fullmatch(r"\d+\.?\d*", text) else 0
            )
            if abs(np.array(values)[column.codes[:cell]].sum() - float(column.text(cell))) < 0.01:
                return True
    return False


def _refuse_split_cells(table: Table) -> None:
    """An unquoted `1,234` or `Lee, Ann` moves every later cell into the wrong column."""
    width = len(table.header)
    for cell, index in enumerate(table.any_column.rows.tolist()):
        if extra := [text for text in table.sheet.rows[index][width:] if text.strip()]:
            raise InputError(
                f"{table.place(cell)}: {quoted(extra[0])} lies beyond the header's "
                f"{counted(width, 'column')}: put quotes round any value that holds "
                f"{quoted(table.sheet.separator)}, or give the column a header"
            )
