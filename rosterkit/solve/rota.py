"""Weekends off dealt in turn, where weeks separate and anyone can take any week's schedule."""

import numpy as np

from rosterkit.model.arrays import Bools, Floats, Ints
from rosterkit.model.roster import OFF
from rosterkit.solve.problem import Problem
from rosterkit.solve.state import State, weekends_worked


class Rota:
    """A queue for the next weekend off, with those who have waited longest at its front.

    Going round it meets S2 whenever the weekends' headcounts allow, and keeps everyone's weekends
    within one of each other.
    """

    def __init__(self, problem: Problem, who: Ints, lean: bool = False) -> None:
        self._problem = problem
        self._lean = lean
        self._state = problem.start.take(who)
        history = self._state.weekends
        oldest_first = reversed(range(problem.rules.weekends_off[1]))
        self.queue = np.lexsort([-(history >> n & 1) for n in oldest_first])
        self._burden = np.zeros(len(who), dtype=np.int64)
        unsocial = [duty.late + 2 * duty.night for duty in problem.duties]
        # By duty. Days are evened out first, and then the unpopular hours.
        self._weight = np.append(1000 + np.array(unsocial), 0)

    def deal(self, block: range, lines: Ints) -> Ints | None:
        """One block's schedules, by [agent, day], in a fair order. Blocks must come in turn.

        Where someone's past forbids that order they stay as they are, or failing that None.
        """
        problem = self._problem
        days = problem.days[block.start : block.stop]
        weekend = [day.weekend_start is not None for day in days]
        works = (lines[:, weekend] != OFF).any(axis=1)
        turn = np.zeros(len(lines), dtype=bool)
        turn[self.queue[len(lines) - works.sum() :]] = True
        even = (
            self._levelled(lines, ~np.array([day.weekend for day in days])) if self._lean else lines
        )
        fair = np.empty_like(lines)
        heaviest_first = np.lexsort([-self._weight[even].sum(axis=1), works])
        fair[np.lexsort([self._burden, turn])] = even[heaviest_first]
        for dealt in (fair, lines):
            state, legal = problem.book.walk(self._state, days, problem.shift_of[dealt])
            if legal.all():
                self._state = state
                self._burden += self._weight[dealt].sum(axis=1)
                worked = (dealt[self.queue][:, weekend] != OFF).any(axis=1)
                self.queue = np.append(self.queue[worked], self.queue[~worked])
                return dealt
        return None

    def _levelled(self, lines: Ints, weekdays: Bools) -> Ints:
        """Each weekday's duties go to those on their shift who have the fewest days so far."""
        shift = self._problem.shift_of[lines[:, weekdays]].max(axis=1, initial=OFF)
        if "S4" in self._problem.rules.relax:
            shift[:] = 0
        even = lines.copy()
        load = (lines[:, ~weekdays] != OFF).sum(axis=1)
        for day in np.flatnonzero(weekdays):
            even[np.lexsort([load, shift]), day] = lines[np.lexsort([-lines[:, day], shift]), day]
            load += even[:, day] != OFF
        return even


def weekend_allowance(problem: Problem, start: State, weekends: range) -> Ints:
    """By agent: how many of these consecutive weekends, no more than N, S2 lets them work."""
    assert problem.book.weekend_limit is not None
    most, window = problem.book.weekend_limit
    # A weekend that the previous roster began is already in the history, as its lowest bit.
    begun = not problem.days[problem.weekends[0].start].starts_weekend
    past = weekends_worked(start.weekends >> begun, window - weekends.stop)
    allowance = np.clip(most - past, 0, len(weekends))
    return np.maximum(allowance, start.on_weekend * (weekends.start == 0))


def weekend_caps(problem: Problem, who: Ints, minima: Ints) -> Floats:
    """By day, the most agents at work: each weekend's need, and an even share of what S2 leaves."""
    most = np.full(len(problem.days), np.inf)
    if problem.book.weekend_limit is None:
        return most
    start, weekends = problem.start.take(who), problem.weekends
    needs = np.array([minima[weekend].max() for weekend in weekends], dtype=np.int64)
    for stop in range(1, len(weekends) + 1):
        run = range(max(stop - problem.book.weekend_limit[1], 0), stop)
        spare = max(int(weekend_allowance(problem, start, run).sum() - needs[run].sum()), 0)
        for n in run:
            most[weekends[n]] = np.minimum(most[weekends[n]], needs[n] + spare // len(run))
    if weekends and not problem.days[weekends[0].start].starts_weekend:
        most[weekends[0]] = np.inf
    return most
