"""The lines of a grid that are not a person each: tallies, sections and second lines."""

import re
from collections import Counter

import numpy as np

from rosterkit.formats.containers.sheet import is_failed_formula
from rosterkit.formats.layouts.headers import REMARK, TOTAL, is_header_word
from rosterkit.formats.table import Column, Table
from rosterkit.formats.tables.duties import Duties
from rosterkit.formats.tables.legend import MOST_CELLS, legend_lines
from rosterkit.formats.text import some
from rosterkit.formats.values.codes import known_absence, looks_like_shift
from rosterkit.formats.values.times import one_shift, split_ranges
from rosterkit.model.arrays import Bools, Ints
from rosterkit.model.errors import InputError

_NUMBER = re.compile(
    r"[-+]?[$€£¥]? ?[\d.,]+ ?(?:[%$€£人]|hours?|hrs?|std\.?|horas|heures)?", re.IGNORECASE
)
_FOOTER = re.compile(
    r"[:：=|]| — |^\W+$|^(?:report |page \d|generated|printed|exported|end of)", re.IGNORECASE
)
_SECTION = re.compile(
    r"\b(?:teams?|groups?|dept|department|section|staff|agents|\w+-time|shifts?|week|roster|rota"
    r"|supervisors|advisors|managers|management|gruppe|abteilung|equipo|grupo|[eé]quipe)\b"
    r"|[组組部队隊]$|[员員]工$",
    re.IGNORECASE,
)


def keep_people(table: Table, agents: Column, duties: Duties) -> None:
    """Leave one line for each person in each block."""
    if not len(table):
        return
    role = next(role for role in ("shift", "start", "times") if role in table)
    if not table.columns.keys() & {"start", "times"}:
        agents = _join_lines(table, agents, duties)
    cells = table[role]
    lines, line = np.unique(cells.rows, return_inverse=True)

    def any_cell(holds: Bools) -> Bools:
        return np.bincount(line, holds, len(lines)) > 0

    def is_figure(text: str) -> bool:
        return bool(_NUMBER.fullmatch(text) or is_failed_formula(text)) and not duties.listed(text)

    numbers = any_cell(cells.test(lambda t: is_figure(t) and not is_failed_formula(t)))
    words = any_cell(cells.test(lambda text: text and not is_figure(text)))
    works = any_cell(cells.test(lambda t: t and not is_figure(t) and duties.absence(t) is None))
    named = any_cell(agents.test(bool))
    labelled = any_cell(np.any([c.test(TOTAL.search) for c in table.columns.values()], axis=0))
    drop = ~words & (labelled | any_cell(agents.test(_FOOTER.search))) | (~named & ~works)
    drop |= ~named & labelled
    drop |= any_cell(agents.test(REMARK.match)) | legend_lines(agents, cells, duties)
    # Where some agents have numbers among their codes, a row of numbers alone is an agent too.
    if works.any() and not (named & words & numbers).any():
        drop |= numbers
    if "end" in table:
        drop &= ~(named & numbers & ~labelled & any_cell(table["end"].test(is_figure)))

    drop |= any_cell(agents.test(_is_prose)) & ~any_cell(_may_be_shifts(cells, line))
    drop[0] |= _spells_weekdays(cells, line)
    drop |= _is_appendix(cells, line, drop, numbers)

    # Someone with no shifts has a blank line too, but not where days off are spelled out.
    blank, gappy = ~any_cell(cells.test(bool)), any_cell(~cells.test(bool))
    spelled_out = (~blank & ~drop).sum() > 1 and not (gappy & ~blank & ~drop).any()
    leads = np.append(~blank[1:] & ~drop[1:], False)
    for n in np.flatnonzero(blank & ~drop).tolist():
        name = agents.text(int(line.searchsorted(n)))
        drop[n] = bool(_SECTION.search(name) or is_header_word(name) or (leads[n] and spelled_out))
    drop |= ~named & _is_banner(cells, line, len(lines))
    if drop.all():
        raise InputError("the grid has no agents: give a row for each, with a name")
    table.keep(~drop[line])


def _is_prose(name: str) -> bool:
    """`Drawn up by: Ann`, or a sentence."""
    return len(name) > 60 or re.search(r"\D[:：]", name) is not None


def _may_be_shifts(cells: Column, line: Ints) -> Bools:
    """Cells with times, a short code, or words that another line has too."""
    pairs = np.unique(line * len(cells.texts) + cells.codes)
    shared = np.bincount(pairs % len(cells.texts)) > min(1, int(line.max()))
    known: Bools = shared[cells.codes] | cells.test(
        lambda text: len(text) < 4 or looks_like_shift(text) or split_ranges(text)[0]
    )
    return known & cells.test(bool)


def _spells_weekdays(cells: Column, line: Ints) -> bool:
    """Whether the top line has seven words in turn that no other has, as in any language."""
    top, rest = cells.codes[line == 0], cells.codes[line > 0]
    words = [cells.texts[code] for code in top[:7].tolist()]
    if (
        not len(rest)
        or len(set(words)) < 7
        or not all(word and not re.search(r"\d", word) for word in words)
    ):
        return False
    # Within one week, someone might have a task of their own each day, but others' would recur.
    recur = len(top) > 7 or len(np.unique(rest)) < len(rest) / 2
    return recur and bool((top[7:] == top[:-7]).all()) and not np.isin(top, rest).any()


def _is_appendix(cells: Column, line: Ints, dropped: Bools, tallies: Bools) -> Bools:
    """Lines under the grid's closing tally or legend that have none of the grid's codes."""
    filled = np.bincount(line, cells.test(bool), len(dropped))
    full = ~dropped & (filled > MOST_CELLS)
    below = (np.cumsum(full) == full.sum()) & full.any()
    known = np.isin(cells.codes, cells.codes[full[line]]) & cells.test(bool)
    known |= cells.test(lambda text: split_ranges(text)[0] or known_absence(text) == "leave")
    is_strange = np.bincount(line, known, len(dropped)) == 0
    closed = np.logical_or.accumulate(below & dropped & (filled > 0))
    # Straight under a tally, the people may well go on.
    after_gap = np.diff(np.unique(cells.rows), prepend=0) > 1
    apart = np.logical_or.accumulate(
        below & ~full & (after_gap | (filled == 0) | (dropped & ~tallies))
    )
    appendix: Bools = closed & apart & is_strange
    return appendix


def _is_banner(cells: Column, line: Ints, count: int) -> Bools:
    """Lines that have one text, however often, which is neither times nor on any other line."""
    pairs = np.unique(line * len(cells.texts) + cells.codes)
    at, code = np.divmod(pairs, len(cells.texts))
    said = np.array(list(map(bool, cells.texts)), dtype=bool)[code]
    prose = np.array([len(t) > 3 and not split_ranges(t)[0] for t in cells.texts], dtype=bool)
    own = prose & (np.bincount(code, minlength=len(cells.texts)) == 1)
    banner: Bools = (np.bincount(at, said, count) == 1) & (np.bincount(at, own[code], count) == 1)
    return banner


def _is_code_over_times(stack: tuple[str, ...]) -> bool:
    spans, rest = split_ranges(stack[1])
    is_code = stack[0] and not split_ranges(stack[0])[0] and not known_absence(stack[0])
    return bool(is_code and spans and not rest)


def _join_lines(table: Table, agents: Column, duties: Duties) -> Column:
    """A code over its times, or a start over an end, under one name."""
    cells, days = table.columns["shift"], table.columns["date"]
    rows, starts, sizes = np.unique(cells.rows, return_index=True, return_counts=True)
    names = [agents.text(start) for start in starts.tolist()]
    groups: list[list[int]] = []
    for n, name in enumerate(names):
        is_next = n and rows[n] == rows[n - 1] + 1 and sizes[n] == sizes[n - 1]
        owner = names[groups[-1][0]] if is_next else ""
        if owner and name in ("", owner) and days.codes[starts[n]] == days.codes[starts[n - 1]]:
            groups[-1].append(n)
        else:
            groups.append([n])
    several = [group for group in groups if len(group) > 1]
    if not several:
        return agents
    texts, keep = cells.cells(str), np.ones(len(table), dtype=bool)
    for group in several:
        for length in range(len(group), 1, -1):
            spans = [slice(starts[n], starts[n] + sizes[n]) for n in group[:length]]
            if all(re.fullmatch(r"\d{0,2}([.,]\d+)?", text) for text in texts[spans[-1]]):
                continue  # It is a tally.
            stacks = list(zip(*(texts[span] for span in spans), strict=True))
            joined = [one_shift(stack, split=False) for stack in stacks]
            parts = Counter(
                sum(bool(t) and duties.absence(t) is None for t in set(s)) for s in stacks
            )
            is_repeat = names[group[1]] and parts[1] and all(len(set(s)) == 1 for s in stacks)
            timed = sum(map(_is_code_over_times, stacks))
            if None in joined and timed > joined.count(None):
                odd = joined.index(None)
                cells.fail(
                    spans[0].start + odd,
                    f"{some(list(filter(None, stacks[odd])))} under one name are not one shift: "
                    "delete one or, for two shifts, write A + B in one cell",
                )
            # Two people's lines would each have shifts of their own.
            is_one = is_repeat or 2 * parts[1] <= parts.total() - parts[0]
            is_one = is_one or (timed > 0 and all(stack[0] or not any(stack) for stack in stacks))
            if None not in joined and is_one:
                texts[spans[0]] = [text or "" for text in joined]
                keep[spans[1].start : spans[-1].stop] = False
                table.joined_rows += rows[group[1:length]].tolist()
                break
    if keep.all():
        return agents
    table.columns["shift"] = cells.holding(texts)
    table.keep(keep)
    table.remarks.append("the lines under one name as one shift a day")
    return agents.take(keep)
