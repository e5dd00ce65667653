"""What several sheets gave, as one."""

from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from typing import Any, TypeVar, cast

import numpy as np

from rosterkit.formats.tables.queues import queue_key
from rosterkit.formats.text import quoted
from rosterkit.model.clock import moment_text
from rosterkit.model.demand import Calls, Series, ShiftDemand
from rosterkit.model.errors import InputError
from rosterkit.model.period import spanning
from rosterkit.model.queues import calls_of_queues, demand_of_queues
from rosterkit.model.roster import OFF, Duty, Roster, validate_roster_size

T = TypeVar("T")
_REMEDY = "choose one with --sheet, or delete the sheet that is out of date"


def joined(parts: Sequence[T], names: Sequence[str]) -> T:
    """Sheets may have different dates or different people, but must not contradict each other."""
    first = parts[0]
    if len(parts) == 1:
        return first
    each = cast(Sequence[Any], parts)
    if len({(type(part), bool(getattr(part, "queues", ()))) for part in parts}) > 1:
        raise InputError("only some of its sheets name their queues: choose one with --sheet")
    if isinstance(first, Roster):
        return cast(T, _rosters(each, names))
    if isinstance(first, Series):
        return cast(T, _series(each, names))
    if isinstance(first, ShiftDemand):
        return cast(T, _stacked(each))
    if isinstance(first, dict):  # A history for each queue.
        return cast(T, _by_queue(each, names))
    return cast(T, tuple(dict.fromkeys(item for part in each for item in part)))


def _by_queue(parts: Sequence[Mapping[str, T]], names: Sequence[str]) -> dict[str, T]:
    found: dict[str, list[tuple[str, T, str]]] = {}
    for part, name in zip(parts, names, strict=True):
        for queue, rows in part.items():
            found.setdefault(queue_key(queue), []).append((queue, rows, name))
    columns = (zip(*each, strict=True) for each in found.values())
    return {queues[0]: joined(rows, sheets) for queues, rows, sheets in columns}


def _series(parts: Sequence[Any], names: Sequence[str]) -> Series:
    for part, name in zip(parts, names, strict=True):
        if part.interval != parts[0].interval:
            raise InputError(
                f"the sheets {quoted(names[0])} and {quoted(name)} have intervals of different "
                "lengths: give --interval, or choose one with --sheet"
            )
        if getattr(part, "goal", None) != getattr(parts[0], "goal", None):
            raise InputError(
                f"the sheets {quoted(names[0])} and {quoted(name)} have different deadlines: "
                "give them the same, or choose one with --sheet"
            )
    if parts[0].queues:
        queues = _by_queue([part.queues for part in parts], names)
        return calls_of_queues(queues) if isinstance(parts[0], Calls) else demand_of_queues(queues)
    starts = np.concatenate([part.starts for part in parts])
    sheet = np.repeat(np.arange(len(parts)), [len(part.starts) for part in parts])
    order = starts.argsort(kind="stable")
    for at in np.flatnonzero(np.diff(starts[order]) < parts[0].interval)[:1]:
        one, other = (quoted(names[n]) for n in sheet[order][at : at + 2])
        when = moment_text(starts[order][at + 1])
        raise InputError(f"the sheets {one} and {other} both have {when}: {_REMEDY}")
    return cast(Series, _stacked(parts))


def _stacked(parts: Sequence[Any]) -> Any:
    """The rows of them all, in order. A column that only some have is blank in the others."""
    order = np.concatenate([part.starts for part in parts]).argsort(kind="stable")
    columns = {}
    for field in fields(parts[0]):
        found = [getattr(part, field.name) for part in parts]
        if any(isinstance(column, np.ndarray) for column in found):
            filled = [
                np.full(len(part.starts), np.nan) if column is None else column
                for part, column in zip(parts, found, strict=True)
            ]
            columns[field.name] = np.concatenate(filled)[order]
    return replace(parts[0], **columns)


def _rosters(parts: Sequence[Roster], names: Sequence[str]) -> Roster:
    period = spanning(part.period for part in parts)
    agents = {a: n for n, a in enumerate(dict.fromkeys(a for part in parts for a in part.agents))}
    validate_roster_size(len(agents), len(period))
    duties: dict[Duty, int] = {}
    grid = np.full((len(agents), len(period)), OFF, dtype=np.int32)
    source = np.zeros_like(grid)
    doubles: set[tuple[int, int, int]] = set()
    for number, part in enumerate(roster.over(period) for roster in parts):
        rows = [agents[agent] for agent in part.agents]
        # LEAVE is -2 and OFF is -1, so they index from the end.
        renumber = np.array([*(duties.setdefault(d, len(duties)) for d in part.duties), -2, -1])
        old, new = grid[rows], renumber[part.grid]
        for row, day in np.argwhere((old != new) & (old != OFF) & (new != OFF))[:1]:
            raise InputError(
                f"the sheets {quoted(names[source[rows[row], day]])} and {quoted(names[number])} "
                f"differ on {quoted(part.agents[row])} for {period.dates[day]}: {_REMEDY}"
            )
        grid[rows] = np.where(new == OFF, old, new)
        source[rows] = np.where(new == OFF, source[rows], number)
        doubles |= {(rows[row], day, int(renumber[duty])) for row, day, duty in part.doubles}
    notes = tuple(dict.fromkeys(note for part in parts for note in part.notes))
    return Roster(period, tuple(agents), tuple(duties), grid, tuple(sorted(doubles)), notes)
