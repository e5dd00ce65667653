"""The search. It goes in rounds of growing effort, until its best roster meets its bound.

1. The relaxation gives prices and a bound.
2. Its split agents are rounded to whole ones.
3. The local search closes the gaps that this leaves.
4. If some stay, the count model is asked whether the bound can rise.

The first round is enough for most problems, and needs HiGHS only for a crowd. Under the
user's own costs hardly two people are alike, and dives take the place of steps 1 to 3.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from rosterkit.model.arrays import Bools
from rosterkit.solve import parameters as tuned
from rosterkit.solve.backends.deadline import Deadline, OutOfTimeError
from rosterkit.solve.problem.draft import Draft
from rosterkit.solve.search.columns.run import Dives
from rosterkit.solve.search.hiring import covered, hire
from rosterkit.solve.search.local.run import run
from rosterkit.solve.search.local.sections import Section, halves, in_sections, is_crowd
from rosterkit.solve.search.objective import Objective
from rosterkit.solve.search.one_week import with_week_covered
from rosterkit.solve.search.proof import Proof
from rosterkit.solve.search.steering import pace_for, steered, steps_for


class Search(Proof):
    """Adds the steps that find rosters."""

    _dives: Dives | None = None

    def run(
        self, deadline: Deadline, rounds: int | None = None, close_enough: bool = False
    ) -> None:
        """Go on up to so many rounds in all. Near to a bound above 0 may be `close_enough`."""
        slack = close_enough * tuned.CLOSE_TO_DEMAND * self.workforce.problem.demand_minutes
        with suppress(OutOfTimeError):
            while rounds is None or self._effort < rounds:
                for step in self._steps():
                    if self.value <= self.lower + min(slack, tuned.CLOSE_TO_BOUND * self.lower):
                        return
                    deadline.report(self.objective.status(self.lower, self.value))
                    step(deadline)
                self._effort += 1

    def _steps(self) -> list[Callable[[Deadline], None]]:
        """Of this round. Dives keep each person's totals, which the relaxation only prices."""
        objective, usual = self.objective, [self._relax_and_try, self._solve_linear, self._build]
        soft = objective.need.any() and not (objective.hiring or objective.cost.any())
        if not soft or self._size > tuned.CROWD or objective.problem.layers:
            return [*usual, self._branch_and_cut]
        if objective.requests:
            return [self._dive if self._effort else self._deal, self._branch_and_cut]
        limited = self._effort and self.workforce.totals.limited[objective.who].any()
        return [*usual, *[self._dive] * bool(limited), self._branch_and_cut]

    def before_the_end(self, deadline: Deadline) -> Deadline:
        """When it must stop, to leave time for the polish and for writing the roster."""
        sharing = tuned.SHARE_FOR_POLISH * deadline.limit + tuned.GRACE_SECONDS
        return deadline.sooner(sharing + self.workforce.problem.writing_seconds(self._size))

    @property
    def _is_crowd(self) -> bool:
        return is_crowd(self.workforce.problem, self._size)

    def _patience(self, effort: int) -> int:
        """A headcount's first bounds are rough. Gaps that stay mostly mean that it is too low."""
        is_rough = self.objective.hiring and self.workforce.counts_heads and not effort
        return is_rough * math.ceil(tuned.PATIENCE * len(self.workforce.problem.weeks))

    def _relax_and_try(self, deadline: Deadline) -> None:
        """A headcount that a later round raises is often enough, and gets a first round's try."""
        before = self.lower
        self._relax(deadline)
        is_raised = self._effort and before < self.lower < self.value
        if is_raised and self._patience(0) and not self._is_crowd:
            self._improve(self._starts(np.random.default_rng(0)), self.objective, 0, deadline)

    def _build(self, deadline: Deadline) -> None:
        """A roster at the bound. Failing that, one with as few agents more as it takes."""
        objective, effort = self.objective, self._effort
        draft = self._round_and_improve(deadline)

        # The first round's bound is too rough to be worth building on.
        more = 1
        while objective.hiring and effort and draft.size + more < self.value:
            hires = hire(self.workforce, draft.who, objective.missing(draft), more)
            drafts = [Draft.join([draft, hires])] * tuned.WALKERS
            draft = self._improve(drafts, objective, effort - 1, deadline)[0]
            more = draft.size - self._size

    def _round_and_improve(self, deadline: Deadline) -> Draft:
        objective, effort = self.objective, self._effort
        rng, walkers = np.random.default_rng(effort), tuned.WALKERS
        if self._is_crowd:
            crowd = self._roughly(self.relaxation.deal(self.mix, rng), deadline)
            drafts = [self._with_week_again(crowd, 2 * tuned.CROWD_SHORT, deadline)] * walkers
        else:
            drafts = self._starts(rng)
        draft, hard = self._improve(drafts, objective, effort, deadline)
        if self._is_crowd and (again := self._with_week_again(draft, 0, deadline)) is not draft:
            draft = self._improve([again] * walkers, objective, effort, deadline)[0]
        if objective.cost.any() and objective.missing(draft).any():
            # Gaps may outlast a search that is keen to save, and soon close in one that is not.
            any_cost = replace(objective, cost=0 * objective.cost)
            draft = self._improve([draft] * walkers, any_cost, effort, deadline)[0]
        self._hard |= hard
        return draft

    def _starts(self, rng: np.random.Generator) -> list[Draft]:
        return [self.relaxation.deal(self.mix, rng) for _ in range(tuned.WALKERS)]

    def _with_week_again(self, crowd: Draft, minutes: int, deadline: Deadline) -> Draft:
        """Its worst week is solved anew, if that sets the bound and is more short than this."""
        objective, problem = self.objective, self.objective.problem
        short = problem.by_day(objective.missing(crowd) * problem.in_rows(problem.cover.minutes))
        week = max(problem.weeks, key=lambda week: short[week].sum())
        alike = objective.hiring and len(self.workforce.by_kind(crowd.who)) == 1
        if not (short[week].sum() > minutes and alike and self._solved[week].any()):
            return crowd
        return with_week_covered(self.workforce, objective, crowd, week, deadline) or crowd

    def _roughly(self, crowd: Draft, deadline: Deadline) -> Draft:
        """With most of its gaps closed, by a local search of all its agents."""
        workforce, objective = self.workforce, self.objective

        def improved(section: Section) -> Draft:
            own = replace(objective, need=section.part_of(objective.need))
            local = steered(workforce, own, self.relaxation, section.draft, self._effort)
            steps = steps_for(workforce, crowd.size, 0) // 2
            pace = pace_for(own, steps, 0.0)._replace(enough_short=tuned.CROWD_SHORT)
            return run([local], pace, deadline, self._patience(self._effort)).best

        parts = halves(objective.problem, crowd.size, self._effort)
        return in_sections(objective.problem, crowd, parts, improved)

    def _improve(
        self, drafts: list[Draft], objective: Objective, effort: int, deadline: Deadline
    ) -> tuple[Draft, Bools]:
        """The best of a local search from each draft, and the days on which it had trouble.

        Of a crowd, the drafts are all the same, and only some of the agents are moved.
        """
        workforce, settled = self.workforce, drafts[0].rows(np.arange(0))
        if is_crowd(objective.problem, drafts[0].size):
            moved, settled = self._least_useful(drafts[0], tuned.CROWD, effort)
            drafts = [moved] * len(drafts)
        need = np.maximum(objective.need - settled.cover(objective.problem, objective.need), 0)
        steps = steps_for(workforce, drafts[0].size, effort)
        pace = pace_for(objective, steps, self.lower - objective.work(settled).sum())
        walkers = [
            steered(workforce, replace(objective, need=need), self.relaxation, draft, seed)
            for seed, draft in enumerate(drafts, effort * len(drafts))
        ]
        local = run(walkers, pace, deadline, self._patience(effort))
        draft = Draft.join([local.best, settled])
        self.offer(covered(workforce, draft) if objective.hiring else draft)
        deadline.check()
        trouble = objective.missing(draft) + (local.added_weight > 1)
        return draft, objective.problem.by_day(trouble) > 0

    def _least_useful(self, draft: Draft, count: int, seed: int) -> tuple[Draft, Draft]:
        """So many agents, of whom half earn least at the relaxation's prices; and the others.

        In a crowd, a local search would seldom meet again those whom it has moved for the worse.
        """
        earnings = draft.earnings(self.objective.problem, self.relaxation.prices)
        order = np.argsort(earnings - self.objective.work(draft), kind="stable")
        np.random.default_rng(seed).shuffle(order[count // 2 :])
        return draft.rows(order[:count]), draft.rows(order[count:])

    def _deal(self, deadline: Deadline) -> None:
        self._relax(deadline)
        self.offer(self.relaxation.deal(self.mix, np.random.default_rng(0)))

    def _dive(self, deadline: Deadline) -> None:
        """From the best roster, and from a root whose prices give a closer bound."""
        draft = self.best.rows(np.argsort(self.best.who))
        self._dives = self._dives or Dives(self.workforce, self.objective, draft)
        if self._effort % 2:
            sweeps = tuned.ROOT_SWEEPS * 2 ** (self._effort // 2)
            draft = self._dives.from_the_root(draft, sweeps, deadline)
            self.offer(draft)
            for diver in self._dives.divers:
                self.workforce.fitter.tolls[:] = diver.tolls
                self.relaxation.raises_bound(diver.prices, deadline)
            self._note_linear(self.relaxation.bound)
        batch = math.ceil(tuned.BATCH * min(draft.choice.size / tuned.DIVE_CELLS, 1) ** 2)
        for _ in range(round(tuned.GROWTH**self._effort)):
            if not self.proven:
                draft = self._dives.further(draft, batch, deadline)
                self.offer(draft)
                deadline.check()
                deadline.report(self.objective.status(self.lower, self.value))
