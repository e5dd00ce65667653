"""Step 4 of algorithm H, which gives an agent their part of a week's unmet demand."""

import numpy as np

from rosterkit.model.arrays import Bools, Ints
from rosterkit.model.roster import OFF
from rosterkit.solve.backends.deadline import Deadline
from rosterkit.solve.problem.draft import NEW, UNPLACED, Draft
from rosterkit.solve.problem.problem import Problem
from rosterkit.solve.schedules.pricing import BestBreaks

_CROWD, _AT_ONCE = 350, 50
"""For every so many missing in a slot beyond a crowd, one more agent is placed at a time."""
_MULTITUDE = 2500
"""And one more throughout, for every so many missing at the outset."""


class Week:
    def __init__(self, problem: Problem, weekdays: range, lacking: Ints) -> None:
        """`lacking` is by [day, slot], for the weekdays and the morning after."""
        self._problem, days = problem, len(weekdays)
        self.unmet = np.maximum(lacking, 0)
        self._patterns = (np.arange(1, 1 << days)[:, None] >> np.arange(days)) & 1 > 0
        self._patterns = self._patterns[~(self._patterns @ ~problem.busy[weekdays])]
        shifts = np.arange(len(problem.shifts))[:, None, None]
        self.ways = np.where(self._patterns, shifts, OFF).reshape(-1, days).astype(np.int32)
        """Choices by [way, day]: each shift in turn, on each pattern of days."""
        self._fewest = 1 + int(self.unmet.max()) // _MULTITUDE
        self._works = problem.cover.works
        self._breaks = BestBreaks(problem.footprints, days)
        self._c = max(int(np.median(self._works.sum(axis=1))) // 2, 1)
        """The paper's c, whose value is lost: half a shift."""

    def place(self, agents: int, legal: Bools, added: bool, deadline: Deadline) -> Draft:
        """The days of as many of these alike agents as have something to cover."""
        legal, days = legal.reshape(len(self._works), -1), len(self.unmet) - 1
        reach = (legal @ self._patterns).T.astype(np.float32) @ self._works > 0
        choices = np.full((agents, days), OFF, dtype=np.int32)
        placed = np.full((agents, days, self._problem.most_breaks), UNPLACED, dtype=np.int32)
        done = 0
        while done < agents:
            deadline.check()
            unmet = np.hstack([self.unmet[:-1], self.unmet[1:]])
            reachable = unmet * reach
            if not (largest := reachable.max()):
                break
            shift, pattern = self._choose(unmet, reachable == largest, legal, added)
            copies = min(self._fewest + max(largest - _CROWD, 0) // _AT_ONCE, agents - done)
            for day in np.flatnonzero(pattern).tolist():
                positions = self._breaks.positions(day, shift)
                choices[done : done + copies, day] = shift
                placed[done : done + copies, day, : len(positions)] = positions
                self._subtract(day, shift, positions, copies)
            done += copies
        return Draft(np.full(done, NEW), choices[:done], placed[:done])

    def _subtract(self, day: int, shift: int, positions: list[int], agents: int) -> None:
        works = self._works[shift].copy()
        for start, end in self._problem.footprints.position[positions]:
            works[start:end] = False
        self.unmet[day : day + 2] = np.maximum(
            self.unmet[day : day + 2] - agents * works.reshape(2, -1), 0
        )

    def _choose(self, unmet: Ints, largest: Bools, legal: Bools, added: bool) -> tuple[int, Bools]:
        patterns = self._patterns
        # The interval with the largest unmet demand; on a tie, the one unmet on most days.
        slot = (largest.any(axis=0) * (unmet > 0).sum(axis=0)).argmax()
        day = largest[:, slot].argmax()

        # As many days as are allowed: that one, and those with most unmet in the same interval.
        covering = self._works[:, slot]
        allowed = legal[covering].any(axis=0) & patterns[:, day]
        if added:
            needed = allowed & ~(
                patterns @ ~(unmet * self._problem.cover.reach.ravel()).any(axis=1)
            )
            allowed = needed if needed.any() else allowed
        # On a tie, the days whose own largest unmet demand is highest.
        by_day = (unmet[:, slot] + unmet.sum()) * unmet.sum() + unmet.max(axis=1)
        pattern = (allowed * (patterns @ by_day)).argmax()

        # The shift that covers most of each day's c largest; on a tie, the most unmet demand.
        ranks = np.argsort(-unmet, axis=1, kind="stable")[:, : self._c]
        top = np.zeros_like(unmet)
        np.put_along_axis(top, ranks, unmet.sum(), axis=1)
        score = top * (unmet > 0) + unmet
        score[day, slot] += score.sum()  # No break may fall there.
        by_shift = patterns[pattern] @ self._breaks.worths(score)
        return int(np.where(covering & legal[:, pattern], by_shift, -1).argmax()), patterns[pattern]
