"""The paper's algorithm H. docs/method.md has its steps, and says which are our reading.

Rules beyond S1-S4 only narrow each choice to what is legal; under S1-S4 they change nothing.
"""

from itertools import groupby

import numpy as np

from rosterkit.model.arrays import Bools, Ints
from rosterkit.model.roster import OFF
from rosterkit.solve.automaton import ways_through
from rosterkit.solve.daily import fewest_shifts
from rosterkit.solve.draft import Draft
from rosterkit.solve.groundwork import Groundwork
from rosterkit.solve.grouping import group_rows
from rosterkit.solve.hiring import hire_for_gaps
from rosterkit.solve.problem import NEW, Problem
from rosterkit.solve.rota import Rota

_CROWD = 200
"""With more than twice this many missing in a slot, agents are placed several at a time."""


def algorithm_h(groundwork: Groundwork, agents: int) -> Draft:
    """Step 1, the bound, is the caller's: `agents` is M."""
    problem, opening = groundwork.problem, groundwork.opening
    draft = _deal_weekends(opening.enlarged(max(agents - opening.size, 0)))
    regulars = draft.size
    for (weekend, _), days in groupby(
        problem.all_days, lambda day: (problem.days[day].weekend, day - problem.days[day].position)
    ):
        if not weekend:
            run = list(days)
            draft = _deal_weekdays(draft, range(run[0], run[-1] + 1), regulars)
    # Only unusual rules leave anything: a weekend whose two shifts nobody may combine, say.
    while not draft.covered:
        draft = hire_for_gaps(draft)
    return _without_idle(draft)


def _deal_weekends(draft: Draft) -> Draft:
    """Step 2: weekends off go round the list, and the others take ILP2's weekend shifts."""
    problem = draft.problem
    usable = draft.automaton.usable(NEW)[:, problem.shift_of[:-1]]
    queue = Rota(problem, draft.who).queue
    for block in problem.blocks:
        days = range(block.stop - sum(problem.days[day].weekend for day in block), block.stop)
        if not days or not problem.days[days.start].weekend:
            continue
        stages = draft.automaton.stages_in(days)
        pending = _weekend_lines(draft, days, usable)
        candidates, hired = queue[::-1], False
        while len(pending) and (len(candidates) or not hired):
            if not len(candidates):
                candidates, hired = draft.size + np.arange(len(pending)), True
                draft, queue = draft.enlarged(len(pending)), np.append(queue, candidates)
            agents, candidates = candidates[: len(pending)], candidates[len(pending) :]
            lines, pending = pending[: len(agents)], pending[len(agents) :]
            free = (draft.grid[agents, days.start : days.stop] == OFF).all(axis=1)
            legal = free & draft.allows(agents, stages, lines)
            draft.change(agents[legal], stages, lines[legal])
            pending = np.vstack([lines[~legal], pending])
        works = (draft.grid[queue, days.start : days.stop] != OFF).any(axis=1)
        queue = np.append(queue[works], queue[~works])
    return draft


def _weekend_lines(draft: Draft, days: range, usable: Bools) -> Ints:
    """Duties by [weekend worker, day]: the same on each day wherever the days' covers share it."""
    problem = draft.problem
    works = problem.cover.works
    lacking = draft.lacking
    counts = np.zeros((len(days), len(works)), dtype=np.int64)
    for n, day in enumerate(days):
        need = np.maximum(problem.left_to(lacking, range(day, day + 1)), 0).ravel()
        open_duties = works[usable[day]]
        counts[n, usable[day]] = fewest_shifts(open_duties, need * open_duties.any(axis=0))[1]
        lacking[day : day + 2] -= (counts[n] @ works).reshape(2, -1)

    by_start = np.argsort([duty.start for duty in problem.duties], kind="stable")
    shared = counts.min(axis=0)
    lines = np.full((counts.sum(axis=1).max(), len(days)), OFF, dtype=np.int32)
    for n, count in enumerate(counts):
        duties = np.append(
            *(np.repeat(by_start, part[by_start]) for part in (shared, count - shared))
        )
        lines[: len(duties), n] = duties
    if not problem.days[days.start].whole:
        return lines
    # On the quieter day, those left over repeat their other day's shift.
    lines = np.where(lines == OFF, lines.max(axis=1, keepdims=True, initial=OFF), lines)
    # Two shifts too close together go to two agents instead.
    blank = problem.start.take(np.full(len(lines), NEW))
    _, legal = problem.book.walk(
        blank, problem.days[days.start : days.stop], problem.shift_of[lines]
    )
    return np.vstack([lines[legal], np.repeat(lines[~legal].reshape(-1, 1), len(days), axis=1)])


def _deal_weekdays(draft: Draft, days: range, regulars: int) -> Draft:
    """Steps 3 to 5 for one week. Agents after the first `regulars` were added by step 5."""
    problem = draft.problem
    stages = draft.automaton.stages_in(days)
    week = _Week(problem, days, problem.left_to(draft.lacking, days))
    weekend = [day for day in range(days.stop, len(problem.days))[:3] if problem.days[day].weekend]
    agents, newcomers = np.arange(draft.size), False
    while True:
        # Step 3: first those with the weekend off, then the weekend workers, then those added.
        turn = (draft.grid[agents][:, weekend] != OFF).any(axis=1) + 2 * (agents >= regulars)
        ends = draft.may_end(agents, stages).T
        standing = draft.standings[agents, stages.start]
        first, alike = group_rows(np.column_stack([turn, standing, ends]).astype(np.int32))
        placed = 0
        for group in np.argsort(turn[first], kind="stable"):
            members = agents[alike == group]
            legal = draft.allows(np.full(len(week.ways), members[0]), stages, week.ways)
            lines = week.place(len(members), legal, added=members[0] >= regulars)
            draft.change(members[: len(lines)], stages, lines)
            placed += len(lines)
        if not week.unmet.any() or (newcomers and not placed):
            return draft
        # Step 5: more agents, who have every weekend off.
        agents = draft.size + np.arange(week.unmet.max())
        draft = draft.enlarged(len(agents))
        newcomers = draft.who[-1] == NEW


class _Week:
    """The unmet demand of a week's weekdays, and step 4, which gives an agent their part of it."""

    def __init__(self, problem: Problem, days: range, lacking: Ints) -> None:
        self._problem = problem
        self.unmet = np.maximum(lacking, 0)
        choices = ways_through(len(problem.shifts), len(days))[0][1:]
        self.ways = problem.first_duty[choices]
        """Duties by [way, day]: each shift in turn, on each pattern of days."""
        self._patterns = choices[: (1 << len(days)) - 1] != OFF
        works = problem.cover.works
        self._shift_works = np.logical_or.reduceat(works, problem.first_duty[:-1])
        self._c = max(int(np.median(works.sum(axis=1))) // 2, 1)
        """The paper's c, whose value is lost: half a shift."""

    def place(self, agents: int, legal: Bools, added: bool) -> Ints:
        """Duties by [agent, day], for as many of these alike agents as have something to cover."""
        legal = legal.reshape(len(self._shift_works), -1)
        reach = (legal @ self._patterns).T @ self._shift_works
        lines = [np.empty((0, len(self.unmet) - 1), dtype=np.int32)]
        while agents:
            unmet = np.hstack([self.unmet[:-1], self.unmet[1:]])
            reachable = unmet * reach
            if not (largest := reachable.max()):
                break
            line = self._choose(unmet, reachable == largest, legal, added)
            copies = min(max(largest // _CROWD, 1), agents)
            self.unmet = np.maximum(self.unmet - copies * self._problem.cover.given(line[None]), 0)
            lines.append(np.repeat(line[None], copies, axis=0))
            agents -= copies
        return np.vstack(lines)

    def _choose(self, unmet: Ints, largest: Bools, legal: Bools, added: bool) -> Ints:
        problem, patterns = self._problem, self._patterns
        # The interval with the largest unmet demand; on a tie, the one unmet on most days.
        slot = (largest.any(axis=0) * (unmet > 0).sum(axis=0)).argmax()
        day = largest[:, slot].argmax()

        # As many days as are allowed: that one, and those with most unmet in the same interval.
        covering = self._shift_works[:, slot]
        allowed = legal[covering].any(axis=0) & patterns[:, day]
        if added:
            allowed &= ~(patterns @ ~(unmet * self._problem.cover.reach.ravel()).any(axis=1))
        # On a tie, the days whose own largest unmet demand is highest.
        by_day = (unmet[:, slot] + unmet.sum()) * unmet.sum() + unmet.max(axis=1)
        pattern = (allowed * (patterns @ by_day)).argmax()

        # The shift that covers most of each day's c largest; on a tie, the most unmet demand.
        ranks = np.argsort(-unmet, axis=1, kind="stable")[:, : self._c]
        top = np.zeros_like(unmet)
        np.put_along_axis(top, ranks, unmet.sum(), axis=1)
        score = (top * (unmet > 0) + unmet) @ problem.cover.counted.T
        score[day, ~problem.cover.works[:, slot]] = -1
        by_shift = np.maximum.reduceat(score, problem.first_duty[:-1], axis=1)
        shift = np.where(covering & legal[:, pattern], patterns[pattern] @ by_shift, -1).argmax()
        duties = np.where(problem.shift_of[:-1] == shift, score, -2).argmax(axis=1)
        return np.where(patterns[pattern], duties, OFF)


def _without_idle(draft: Draft) -> Draft:
    """Drop those with no work, but nobody of the previous roster while a newcomer stays."""
    keep = (draft.grid != OFF).any(axis=1)
    if keep[draft.who == NEW].any():
        keep |= draft.who != NEW
    return Draft(draft.problem, draft.automaton, draft.who[keep], draft.grid[keep])
