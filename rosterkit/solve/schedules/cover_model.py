"""The cover's part of an integer programme: how many work each shift, and where their breaks go.

Each break has a count for each position, apart from the other breaks. So a shift with three breaks
takes the sum of their positions in variables, and not the product.
"""

from dataclasses import dataclass

import numpy as np

from rosterkit.model.arrays import Bools, Floats, Ints
from rosterkit.solve.backends.program import ABSENT, Builder
from rosterkit.solve.problem.draft import Draft
from rosterkit.solve.problem.footprints import Footprints
from rosterkit.solve.problem.problem import Problem


@dataclass(frozen=True, eq=False)
class CoverModel:
    problem: Problem
    days: Ints
    """Those whose shifts reach any of the need."""
    working: Ints
    """[day, shift]: rows to which the caller adds those who work it."""
    resting: Ints
    """[day, position]: variables."""

    def place_breaks(self, draft: Draft, x: Floats, days: range | None = None) -> None:
        """On these days or all, as a whole solution has them, or else as early as they can go."""
        shifts = self.problem.footprints
        for day in days or range(len(self.working)):
            choice = draft.choice[:, day]
            resting = x[self.resting[day]] if day in self.days else np.zeros(len(shifts.position))
            draft.placed[:, day] = breaks_for(shifts, choice, resting, self.problem.most_breaks)


def breaks_for(shifts: Footprints, choice: Ints, resting: Floats, most_breaks: int) -> Ints:
    """[agent, break], from counts by position. Early goes with early, which keeps them in order."""
    placed = np.full((len(choice), most_breaks), -1, dtype=np.int32)
    for shift in np.unique(choice[choice >= 0]):
        agents = np.flatnonzero(choice == shift)
        for k, n in enumerate(range(*shifts.first_break[shift : shift + 2])):
            positions = np.arange(*shifts.first_position[n : n + 2])
            taken = positions.repeat(resting[positions].astype(np.int64))
            placed[agents, k] = taken if len(taken) else positions[0]
    return placed


def entries_a_day(shifts: Footprints) -> int:
    """About how many entries `add_day` adds to the matrix."""
    return int(np.diff(shifts.stretch).sum() + (np.diff(shifts.position) + 1).sum())


def add_need(builder: Builder, need: Ints, stated: Bools, exactly: Bools | bool = False) -> Ints:
    """By row of the demand: the programme's, or ABSENT. It is to be met, in some rows `exactly`."""
    rows, upper = np.full(len(need), ABSENT), np.where(exactly, need, np.inf)
    rows[stated] = builder.rows(int(stated.sum()), need[stated], upper[stated])
    return rows


def add_cover(builder: Builder, problem: Problem, rows: Ints, most: float) -> CoverModel:
    """Of rows from `add_need`. `most` is a limit on every count, which speeds branch and cut."""
    shifts, days = problem.footprints, len(problem.days)
    working = np.full((days, len(problem.shifts)), ABSENT)
    resting = np.full((days, len(shifts.position)), ABSENT)
    for day in range(days):
        slots = rows[day * shifts.slots : (day + 2) * shifts.slots]
        tallies = rows[shifts.first_tally_row + day * shifts.tallies :][: shifts.tallies][
            shifts.mark
        ]
        if (slots[problem.cover.reach.ravel()] != ABSENT).any() or (tallies != ABSENT).any():
            counts, resting[day] = add_day(builder, shifts, slots, most)
            marked = counts.repeat(np.diff(shifts.first_mark))
            builder.add(tallies[tallies != ABSENT], marked[tallies != ABSENT])
            working[day] = builder.rows(len(counts), 0, 0)
            builder.add(working[day], counts, -1)
    return CoverModel(problem, np.flatnonzero(working[:, 0] != ABSENT), working, resting)


def add_day(
    builder: Builder, shifts: Footprints, slots: Ints, most: float, cost: float = 0.0
) -> tuple[Ints, Ints]:
    """Variables by shift and by position. `slots` are the rows of this day and the next."""
    counts = builder.variables(len(shifts.first_break) - 1, cost, upper=most)
    resting = builder.variables(len(shifts.position), upper=most)
    by_stretch = counts.repeat(np.diff(shifts.first_stretch))
    for variables, spans, sign in ((by_stretch, shifts.stretch, 1), (resting, shifts.position, -1)):
        span, slot = _spread(spans[:, 0], spans[:, 1])
        present = slots[slot] != ABSENT
        builder.add(slots[slot[present]], variables[span[present]], sign)

    sizes = np.diff(shifts.first_position)
    everyone_rests = builder.rows(len(sizes), 0, 0)
    builder.add(everyone_rests, counts.repeat(np.diff(shifts.first_break)), -1)
    builder.add(everyone_rests.repeat(sizes), resting)

    # Where windows meet, no more may have begun a break than have ended the one before it.
    first = shifts.first_position[:-1].repeat(sizes)
    tight = np.flatnonzero((shifts.follows >= 0) & (shifts.follows < first - 1))
    in_order, follows = builder.rows(len(tight), upper=0), shifts.follows[tight]
    for last, sign in ((tight, 1), (follows, -1)):
        row, position = _spread(first[last], last + 1)
        builder.add(in_order[row], resting[position], sign)
    return counts, resting


def _spread(starts: Ints, stops: Ints) -> tuple[Ints, Ints]:
    """Every number in each range, with the index of its range."""
    sizes = stops - starts
    index = np.arange(len(sizes)).repeat(sizes)
    return index, np.arange(len(index)) + (starts - np.cumsum(sizes) + sizes)[index]
