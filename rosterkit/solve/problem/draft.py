"""A roster as the solvers pass it about."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rosterkit.model.arrays import Floats, Ints
from rosterkit.model.roster import OFF, validate_roster_size
from rosterkit.model.shifts import Shift
from rosterkit.solve.problem.problem import Problem
from rosterkit.solve.schedules.grouping import group_by

NEW = -1
"""Stands where a person's index would, for a newcomer."""
UNPLACED = -1


@dataclass(frozen=True, eq=False)
class Draft:
    """A legal schedule for each agent, which together may not cover the need."""

    who: Ints
    """By agent: the person, or NEW."""
    choice: Ints
    """[agent, day]: a shift's index, OFF or LEAVE."""
    placed: Ints
    """[agent, day, floating break]: its position, or UNPLACED where the day has no such break."""

    @property
    def size(self) -> int:
        return len(self.who)

    def rows(self, agents: Ints) -> "Draft":
        return Draft(self.who[agents], self.choice[agents], self.placed[agents])

    @staticmethod
    def join(parts: Sequence["Draft"]) -> "Draft":
        return Draft(*map(np.concatenate, zip(*(vars(p).values() for p in parts), strict=True)))

    def until(self, day: int) -> "Draft":
        """With days off from this one on."""
        draft = self.rows(np.arange(self.size))
        draft.choice[:, day:], draft.placed[:, day:] = OFF, UNPLACED
        return draft

    def cover(self, problem: Problem) -> Ints:
        """By row."""
        shifts, days = problem.footprints, self.choice.shape[1]
        steps = np.zeros(shifts.first_tally_row + days * shifts.tallies + 1, dtype=np.int64)

        def add(used: Ints, first: Ints, spans: Ints, row: Ints, sign: int = 1) -> None:
            """`used` is by [day, ...], and `first` says where each one's spans begin."""
            things = len(first) - 1
            cells = (used.T + things * np.arange(days))[used.T >= 0]
            counts = np.bincount(cells, minlength=days * things).reshape(days, things)
            counts = counts.repeat(np.diff(first), axis=1)
            day, span = np.nonzero(counts)
            np.add.at(steps, row[day] + spans[span, 0], sign * counts[day, span])
            np.add.at(steps, row[day] + spans[span, 1], -sign * counts[day, span])

        slot_row = np.arange(days) * shifts.slots
        tally_row = shifts.first_tally_row + np.arange(days) * shifts.tallies
        add(self.choice.T, shifts.first_stretch, shifts.stretch, slot_row)
        add(self.choice.T, shifts.first_mark, shifts.mark[:, None] + [0, 1], tally_row)
        each = np.arange(len(shifts.position) + 1)
        add(self.placed.transpose(1, 0, 2), each, shifts.position, slot_row, sign=-1)
        return np.cumsum(steps[:-1])

    def earnings(self, problem: Problem, prices: Floats) -> Floats:
        """By agent: the prices of the rows that they cover."""
        shifts, days = problem.footprints, np.arange(self.choice.shape[1])[:, None]
        running = np.append(0.0, np.cumsum(prices))
        by_stretch, by_position = (
            np.diff(running[days[..., None] * shifts.slots + spans])[..., 0]
            for spans in (shifts.stretch, shifts.position)
        )
        by_mark = prices[shifts.first_tally_row + days * shifts.tallies + shifts.mark]
        worth = sum(
            np.diff(np.pad(parts.cumsum(axis=1), ((0, 0), (1, 0)))[:, first])
            for parts, first in ((by_stretch, shifts.first_stretch), (by_mark, shifts.first_mark))
        )
        worked = np.pad(worth, ((0, 0), (0, 2)))[days.T, self.choice]
        rested = np.pad(by_position, ((0, 0), (0, 1)))[days, self.placed]
        return np.asarray(worked.sum(axis=1) - rested.sum(axis=(1, 2)))

    def duties(self, problem: Problem) -> tuple[tuple[Shift, ...], Ints]:
        """The period's shifts with their breaks as placed, and a grid that indexes them."""
        grid = np.maximum(self.choice[:, : len(problem.period)], OFF)
        works = grid > OFF
        cells = np.column_stack([grid[works], self.placed[:, : len(problem.period)][works]])
        first, grid[works] = group_by(cells.T)
        duties = []
        for index, *positions in cells[first].tolist():
            shift = problem.shifts[index]
            breaks = [*shift.breaks, *(problem.positions[at] for at in positions if at >= 0)]
            times = shift.start, shift.end, tuple(sorted(breaks))
            duties.append(Shift(shift.name, *times, paid=shift.paid, family=shift.family))
        return tuple(duties), grid


def idle_draft(problem: Problem, who: Ints) -> Draft:
    """Nobody works. It is legal only for those with no leave and no weekend to finish."""
    validate_roster_size(len(who), len(problem.period))
    choice = np.full((len(who), len(problem.days)), OFF, dtype=np.int32)
    placed = np.full((*choice.shape, problem.most_breaks), UNPLACED, dtype=np.int32)
    return Draft(np.asarray(who, dtype=np.int32), choice, placed)
