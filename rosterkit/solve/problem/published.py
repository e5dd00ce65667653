"""A roster that people have already been told, in the solvers' terms."""

from collections.abc import Sequence

import numpy as np

from rosterkit.model.arrays import Bools
from rosterkit.model.roster import OFF, Duty, Roster
from rosterkit.model.shifts import Shift
from rosterkit.solve.problem.draft import UNPLACED, Draft, idle_draft
from rosterkit.solve.problem.history import cells_of
from rosterkit.solve.problem.problem import Problem

UNPUBLISHED = -3
UNLISTED = -4
"""In place of a choice: nothing was told, and what was told is not in the shift list."""


def honours(duty: Duty, published: Duty) -> bool:
    """Whether a duty is what was published, which may have left its breaks unsaid."""
    if isinstance(duty, str) or isinstance(published, str):
        return duty == published
    if (duty.label, duty.start, duty.end) != (published.label, published.start, published.end):
        return False
    return bool(published.floating) or not published.breaks or duty.breaks == published.breaks


def as_published(
    problem: Problem, names: Sequence[str], kept: Roster | None, forms: Bools
) -> Draft:
    """A row for each name. It may break any rule, and a break that is UNPLACED may go anywhere.

    Of a shift in several forms, the first that `forms` marks is taken.
    """
    told = idle_draft(problem, np.arange(len(names)))
    told.choice[:] = UNPUBLISHED
    if kept is None:
        return told
    ordered = sorted(enumerate(problem.shifts), key=lambda pair: (forms[pair[0]], -pair[0]))
    listed = {(s.label, s.start, s.end): n for n, s in ordered}
    choice = np.full(len(kept.duties) + 1, OFF)
    placed = np.full((len(choice), problem.most_breaks), UNPLACED)
    for n, duty in enumerate(kept.duties):
        choice[n] = UNLISTED
        if isinstance(duty, Shift) and (duty.label, duty.start, duty.end) in listed:
            index = listed[duty.label, duty.start, duty.end]
            if (positions := _positions(problem, index, duty)) is not None:
                choice[n], placed[n, : len(positions)] = index, positions
    known = np.outer(np.isin(names, kept.agents), [d in kept.period for d in problem.period.dates])
    cells = np.maximum(cells_of(kept, names, problem.period), OFF)
    told.choice[:, : len(problem.period)] = np.where(known, choice[cells], UNPUBLISHED)
    told.placed[:, : len(problem.period)] = placed[cells]
    return told


def _positions(problem: Problem, index: int, duty: Shift) -> list[int] | None:
    """Those of the listed shift's floating breaks that give this duty, or None if none do."""
    shift, footprints = problem.shifts[index], problem.footprints
    if honours(shift, duty):
        return []
    spans = sorted(set(duty.breaks) - set(shift.breaks))
    if len(spans) != len(shift.floating) or not set(shift.breaks) <= set(duty.breaks):
        return None
    found: list[int] = []
    for n, span in enumerate(spans, footprints.first_break[index]):
        first, stop = footprints.first_position[n : n + 2]
        if span not in problem.positions[first:stop]:
            return None
        at = problem.positions.index(span, first)
        if found and found[-1] > footprints.follows[at]:
            return None
        found.append(at)
    return found
