"""The search. It goes in rounds of growing effort, until its best roster meets its bound.

1. The relaxation gives prices and a bound.
2. Its split agents are rounded to whole ones.
3. The local search closes the gaps that this leaves.
4. If some stay, the count model is asked whether the bound can rise.

The first round is enough for most problems, and needs HiGHS only for a crowd. Under the
user's own costs hardly two people are alike, and dives take the place of steps 1 to 3.
"""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from rosterkit.model.arrays import Bools, Ints
from rosterkit.solve import parameters as tuned
from rosterkit.solve.backends.deadline import Deadline, OutOfTimeError
from rosterkit.solve.backends.highs import solve_integer, solve_linear
from rosterkit.solve.backends.program import Program
from rosterkit.solve.problem.draft import Draft
from rosterkit.solve.problem.workforce import Workforce
from rosterkit.solve.search.columns.run import Dives
from rosterkit.solve.search.count_model import CountModel, count_model, model_size
from rosterkit.solve.search.hiring import covered, hire
from rosterkit.solve.search.local.moves import Pace
from rosterkit.solve.search.local.run import run
from rosterkit.solve.search.local.sections import Section, in_sections, is_crowd
from rosterkit.solve.search.objective import Objective
from rosterkit.solve.search.one_week import with_week_covered
from rosterkit.solve.search.relaxation import Relaxation
from rosterkit.solve.search.steering import steered, steps_for


class Task(NamedTuple):
    """What branch and cut is asked."""

    size: int
    """The most agents."""
    doubt: float
    """How many steps the bound has to rise."""
    enough: float
    """A bound at which it may stop."""
    ceiling: float
    """The most that it can prove with those agents."""


class Search:
    """`best` is legal and `lower` is proven, whenever the search is cut short."""

    def __init__(
        self, workforce: Workforce, objective: Objective, start: Draft, lower: float = 0
    ) -> None:
        self.workforce, self.objective = workforce, objective
        self.relaxation = Relaxation(workforce, objective)
        self.best, self.value = start, objective.value(start)
        self.lower = max(lower, objective.on_grain(objective.pay(objective.who)))
        self.linear = 0.0
        """The best bound from split agents, and the days that show it."""
        self.linear_days = np.ones(len(workforce.problem.days), dtype=bool)
        self._solved = ~self.linear_days
        """The days of the last linear programme."""
        self._hard = ~self.linear_days
        """Those on which the local search has had gaps that would not close."""
        self._effort = 0
        self._dives: Dives | None = None

    @property
    def proven(self) -> bool:
        return self.value <= self.lower

    def before_the_end(self, deadline: Deadline) -> Deadline:
        """When it must stop, to leave time for the polish and for writing the roster."""
        sharing = tuned.SHARE_FOR_POLISH * deadline.limit + tuned.GRACE_SECONDS
        return deadline.sooner(sharing + self.workforce.problem.writing_seconds(self._size))

    def offer(self, draft: Draft) -> None:
        if (value := self.objective.value(draft)) < self.value:
            assert value >= self.lower, "a roster contradicts its bound"
            self.best, self.value = draft, value

    def raise_bound(self, bound: float) -> None:
        self.lower = max(self.lower, self.objective.rounded(bound))
        assert self.lower <= self.value, "a bound contradicts a roster"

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
        objective, usual = self.objective, [self._relax, self._solve_linear, self._build]
        soft = objective.need.any() and not (objective.hiring or objective.cost.any())
        if not soft or self._size > tuned.CROWD or objective.problem.layers:
            return [*usual, self._branch_and_cut]
        if objective.requests:
            return [self._dive if self._effort else self._deal, self._branch_and_cut]
        limited = self._effort and self.workforce.totals.limited[objective.who].any()
        return [*usual, *[self._dive] * bool(limited), self._branch_and_cut]

    def find_bound(self, deadline: Deadline, quickly: bool = False) -> None:
        """Only as far as split agents show, without looking for a roster.

        Done `quickly`, it can be a few per cent low where the linear programme is large.
        """
        with suppress(OutOfTimeError):
            for self._effort in range(1 if quickly else tuned.ROUNDS_FOR_A_BOUND):
                if not self._solved.all():
                    self._relax(deadline)
                    self._solve_linear(deadline)
            self._effort += 1
            self._solve_linear(deadline, shares=())

    def _relax(self, deadline: Deadline) -> None:
        try:
            self.relaxation.refine(self._effort, self.mix, deadline)
        finally:
            self._note_linear(self.relaxation.bound)

    def _solve_linear(
        self, deadline: Deadline, shares: Iterable[float] = tuned.PRICED_DAYS
    ) -> None:
        """Smoothing leaves its bound a little low, which HiGHS mends where the days are few."""
        relaxation, effort = self.relaxation, self._effort
        room = tuned.LINEAR_SIZE * tuned.GROWTH**effort * bool(effort)
        room += tuned.LINEAR_SIZE_PER_AGENT * self._size
        # Once the priced days have been solved, the others seldom add anything.
        margin = tuned.GROWTH ** (0.5 + 3 * self._solved.any())
        days = self._affordable(map(relaxation.priced_days, shares), room, margin)
        if (days & ~self._solved).any():
            model = self._model(days, self.most)
            program, limit = self._question(model)
            outcome = solve_linear(program, deadline)
            self._note_linear(min(outcome.bound, limit))
            self._solved = days
            if outcome.duals is not None and not self.proven:
                relaxation.take_duals(model.prices(outcome.duals), effort, self.mix, deadline)

    @property
    def mix(self) -> Ints:
        """By post: the agents for whom a roster is sought next."""
        if self.objective.hiring:
            return np.array([int(self.lower)])
        return self.workforce.mix_of(self.objective.who)

    @property
    def most(self) -> int:
        """The most agents that a roster as good as the best need have."""
        return self.best.size

    @property
    def _size(self) -> int:
        return self.workforce.headcount(self.mix, self.objective.who)

    @property
    def _is_crowd(self) -> bool:
        return is_crowd(self.workforce.problem, self._size)

    def _note_linear(self, bound: float) -> None:
        if bound > self.linear:
            days = self.relaxation.priced_days(tuned.PRICED_DAYS[0])
            self.linear, self.linear_days = bound, days if days.any() else ~days
            self.raise_bound(bound)

    def _build(self, deadline: Deadline) -> None:
        """A roster at the bound. Failing that, one with as few agents more as it takes."""
        objective, effort = self.objective, self._effort
        draft = self._round_and_improve(deadline)
        if objective.hiring and self._is_crowd and self._solved.any():
            self._solve_week_again(draft, deadline)

        # The first round's bound is too rough to be worth building on.
        more = 1
        while objective.hiring and effort and draft.size + more < self.value:
            hires = hire(self.workforce, draft.who, objective.missing(draft), more)
            drafts = [Draft.join([draft, hires])] * tuned.WALKERS
            draft = self._improve(drafts, objective, effort - 1, deadline)[0]
            more = draft.size - self._size

    def _round_and_improve(self, deadline: Deadline) -> Draft:
        objective, effort = self.objective, self._effort
        rng, walkers = np.random.default_rng(effort), tuned.WALKERS if effort else 1
        if self._is_crowd:
            drafts = [self._roughly(self.relaxation.deal(self.mix, rng), deadline)] * tuned.WALKERS
        else:
            drafts = self._starts(rng, walkers)
        draft, hard = self._improve(drafts, objective, effort, deadline)
        if objective.cost.any() and objective.missing(draft).any():
            # Gaps may outlast a search that is keen to save, and soon close in one that is not.
            any_cost = replace(objective, cost=0 * objective.cost)
            draft = self._improve([draft] * walkers, any_cost, effort, deadline)[0]
        self._hard |= hard
        return draft

    def _starts(self, rng: np.random.Generator, walkers: int) -> list[Draft]:
        return [self.relaxation.deal(self.mix, rng) for _ in range(walkers)]

    def _solve_week_again(self, draft: Draft, deadline: Deadline) -> None:
        """If all the gaps are in one week, and all the agents are of one kind."""
        objective, problem = self.objective, self.objective.problem
        missing = problem.by_day(objective.missing(draft))
        weeks = [week for week in problem.weeks if missing[week].any()]
        if len(weeks) == len(self.workforce.by_kind(draft.who)) == 1:
            better = with_week_covered(self.workforce, objective, draft, weeks[0], deadline)
            if better is not None:
                self._improve([better], objective, self._effort, deadline)

    def _roughly(self, crowd: Draft, deadline: Deadline) -> Draft:
        """With most of its gaps closed, by a local search of all its agents."""
        workforce, objective = self.workforce, self.objective

        def improved(section: Section) -> Draft:
            own = replace(objective, need=section.part_of(objective.need))
            local = steered(workforce, own, self.relaxation, section.draft, self._effort)
            steps = steps_for(workforce, crowd.size, 0) // 2
            pace = self._pace(own, steps, 0.0)._replace(enough_short=tuned.CROWD_SHORT)
            return run([local], pace, deadline).best

        return in_sections(objective.problem, crowd, self._effort, improved)

    def _pace(self, objective: Objective, steps: int, enough: float) -> Pace:
        """It stops where nothing is short, or at `enough` of whatever else is minimised."""
        pace = Pace(steps, enough_short=0)
        if objective.cost.any():
            return pace._replace(sweep=tuned.WIDE_SWEEP, enough_cost=enough)
        if np.isfinite(objective.short_price).all():
            return pace._replace(sweep=tuned.WIDE_SWEEP, enough_short=enough + objective.grain / 2)
        return pace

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
        pace = self._pace(objective, steps, self.lower - objective.work(settled).sum())
        walkers = [
            steered(workforce, replace(objective, need=need), self.relaxation, draft, seed)
            for seed, draft in enumerate(drafts, effort * len(drafts))
        ]
        local = run(walkers, pace, deadline)
        draft = replace(Draft.join([settled, local.best]), aim=local.best.aim)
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

    def _branch_and_cut(self, deadline: Deadline) -> None:
        """Given the time, this settles every question: the rounds come to afford all the days."""
        problem = self.workforce.problem
        suspect = self._hard | self.relaxation.priced_days(tuned.PRICED_DAYS[0])
        weeks = [np.isin(np.arange(len(suspect)), w) for w in problem.weeks if suspect[w].any()]
        # Whom to hire is often settled by one week, which is far quicker to solve alone.
        for days in weeks if self.objective.hiring and len(weeks) > 1 else ():
            self._branch_on(days, min(2 / len(weeks), 0.5), math.inf, deadline)
        self._branch_on(suspect, 1, tuned.GROWTH**0.5, deadline)

    def _branch_on(self, wanted: Bools, share: float, margin: float, deadline: Deadline) -> None:
        """With this share of the round's work. `margin` is as in `_affordable`."""
        objective, task = self.objective, self._task()
        work = share * tuned.INTEGER_WORK * tuned.GROWTH**self._effort
        work /= 1 + tuned.DOUBT * task.doubt
        room = (work / tuned.FEWEST_INTEGER_STEPS) ** (2 / 3)
        if self.proven or not self._effort:
            return
        if not (days := self._affordable([wanted], room, margin)).any():
            return
        apart = model_size(self.workforce, objective, days, task.size + objective.hiring) <= room
        model = self._model(days, task.size, apart and bool(days.all()))
        program, _ = self._question(model)
        steps = work / len(program.values) ** 1.5
        outcome = solve_integer(program, deadline, steps, enough=task.enough)
        if outcome.x is not None and days.all() and (draft := model.draft(outcome.x)):
            self.offer(draft)
        self.raise_bound(min(outcome.bound, task.ceiling))
        if task.ceiling <= self.lower < self.value:
            self._branch_on(wanted, share, margin, deadline)

    def _task(self) -> Task:
        """A headcount is raised one agent at a time, and a cost all the way to the best roster."""
        if self.objective.hiring and self.workforce.counts_heads:
            doubt = min(self.lower - self.linear, 1)
            return Task(self._size, doubt, self.lower + 0.01, self.lower + 1)
        grain = self.objective.grain
        step = grain if self.objective.wages is None else max(self.objective.wages.max(), grain)
        gap = min((self.value - self.lower) / step, tuned.MOST_DOUBTFUL)
        return Task(self.most, gap, self.value - grain * 0.99, self.value)

    def _model(self, days: Bools, size: int, apart: bool = False) -> CountModel:
        # One agent to spare gives the programme an interior, which its relaxation needs.
        return count_model(
            self.workforce, self.objective, days, size + self.objective.hiring, apart
        )

    def _question(self, model: CountModel) -> tuple[Program, float]:
        """The programme on the bound's side of hiring newcomers, and the most that it can prove."""
        known = len(self.workforce.names)
        if not self.objective.hiring:
            return model.program, math.inf
        newcomers = self.lower >= known
        program = model.program.between(model.newcomers_allowed[0], newcomers, newcomers)
        return program, math.inf if newcomers else known + 1

    def _affordable(self, choices: Iterable[Bools], room: float, margin: float) -> Bools:
        """All the days if they fit so many times over, else the first choice that does, or none."""
        size = partial(model_size, self.workforce, self.objective)
        if size(everything := np.ones_like(self._hard)) * margin <= room:
            return everything
        return next((days for days in choices if days.any() and size(days) <= room), ~everything)
