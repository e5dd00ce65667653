"""A roster as the solvers pass it about."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from rosterkit.model.arrays import Floats, Ints
from rosterkit.model.roster import OFF, validate_roster_size
from rosterkit.model.shifts import Shift
from rosterkit.native.kernels import Int1, Int2, Int3, Kernel
from rosterkit.solve.problem.footprints import Footprints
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
    aim: Ints | None = None
    """How it means to meet the problem's claims. None is the usual way."""

    @property
    def size(self) -> int:
        return len(self.who)

    def rows(self, agents: Ints) -> "Draft":
        return Draft(self.who[agents], self.choice[agents], self.placed[agents], self.aim)

    @staticmethod
    def join(parts: Sequence["Draft"]) -> "Draft":
        """With the aim of the first."""
        arrays = zip(*((part.who, part.choice, part.placed) for part in parts), strict=True)
        who, choice, placed = map(np.concatenate, arrays)
        return Draft(who, choice, placed, parts[0].aim)

    def until(self, day: int) -> "Draft":
        """With days off from this one on."""
        draft = self.rows(np.arange(self.size))
        draft.choice[:, day:], draft.placed[:, day:] = OFF, UNPLACED
        return draft

    def cover(self, problem: Problem, need: Ints | None = None) -> Ints:
        """By row. Among layers they are dealt as a whole roster, or given a need, alone to that."""
        by_group, layers = self._by_group(problem), problem.layers
        if layers is None:
            return np.asarray(by_group[0])
        supply = by_group[:, : len(layers.minutes)]
        if need is None:
            supply, need = supply + layers.given, problem.need + problem.claimed(self.aim)
        return np.append(by_group.sum(axis=0), layers.of(layers.dealt(supply, need)))

    def supply(self, problem: Problem) -> Ints:
        """[group, slot]: all who can be dealt among the layers."""
        assert problem.layers is not None
        given = problem.layers.given
        return np.asarray(self._by_group(problem)[:, : given.shape[1]] + given)

    def groups(self, problem: Problem) -> Ints:
        """By agent."""
        return problem.layers.group[self.who] if problem.layers else np.zeros(self.size, np.int32)

    def aimed(
        self, problem: Problem, prices: Floats, rng: np.random.Generator, claims: Ints
    ) -> "Draft":
        """With the aim that it comes nearest to meeting, for these claims in turn."""
        assert problem.layers is not None
        supply = self.supply(problem)
        aim = problem.layers.nearest_aim(supply, problem.need, self.aim, prices, rng, claims)
        return replace(self, aim=aim)

    def _by_group(self, problem: Problem) -> Ints:
        """[group, row], without the layers' rows."""
        shifts, groups = problem.footprints, len(problem.layers.skills) if problem.layers else 1
        rows = shifts.first_tally_row + self.choice.shape[1] * shifts.tallies
        steps = np.zeros((groups, rows + 1), dtype=np.int32)
        choice, placed = (
            np.ascontiguousarray(each, np.int32) for each in (self.choice, self.placed)
        )
        _count(shifts, self.groups(problem), choice, placed, steps)
        return np.cumsum(steps[:, :-1], axis=1, dtype=np.int64)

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


@Kernel
def _count(shifts: Footprints, group: Int1, choice: Int2, placed: Int3, steps: Int2) -> None:
    """Sets `steps` to each group's change in cover from a row to the next."""
    for agent in range(len(group)):
        own = steps[group[agent]]
        for day in range(choice.shape[1]):
            shift, row = choice[agent, day], day * shifts.slots
            if shift <= OFF:
                continue
            for n in range(shifts.first_stretch[shift], shifts.first_stretch[shift + 1]):
                own[row + shifts.stretch[n, 0]] += 1
                own[row + shifts.stretch[n, 1]] -= 1
            for n in range(placed.shape[2]):
                if placed[agent, day, n] != UNPLACED:
                    own[row + shifts.position[placed[agent, day, n], 0]] -= 1
                    own[row + shifts.position[placed[agent, day, n], 1]] += 1
            for n in range(shifts.first_mark[shift], shifts.first_mark[shift + 1]):
                own[shifts.first_tally_row + day * shifts.tallies + shifts.mark[n]] += 1
                own[shifts.first_tally_row + day * shifts.tallies + shifts.mark[n] + 1] -= 1


def idle_draft(problem: Problem, who: Ints) -> Draft:
    """Nobody works. It is legal only for those with no leave and no weekend to finish."""
    validate_roster_size(len(who), len(problem.period))
    choice = np.full((len(who), len(problem.days)), OFF, dtype=np.int32)
    placed = np.full((*choice.shape, problem.most_breaks), UNPLACED, dtype=np.int32)
    return Draft(np.asarray(who, dtype=np.int32), choice, placed)
