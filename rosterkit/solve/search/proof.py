"""The search's best roster and its bound, and the steps that raise the bound."""

import math
from collections.abc import Iterable
from contextlib import suppress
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
from rosterkit.solve.search.count_model import CountModel, count_model, model_size
from rosterkit.solve.search.objective import Objective
from rosterkit.solve.search.relaxation import Relaxation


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


class Proof:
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

    @property
    def proven(self) -> bool:
        return self.value <= self.lower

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
    def _enough(self) -> float:
        """A bound that rounds up to the best roster's value."""
        return self.value - self.objective.grain * 0.99

    def offer(self, draft: Draft) -> None:
        if (value := self.objective.value(draft)) < self.value:
            assert value >= self.lower, "a roster contradicts its bound"
            self.best, self.value = draft, value

    def raise_bound(self, bound: float) -> None:
        self.lower = max(self.lower, self.objective.rounded(bound))
        assert self.lower <= self.value, "a bound contradicts a roster"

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
            self.relaxation.refine(self._effort, self.mix, deadline, enough=self._enough)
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

    def _note_linear(self, bound: float) -> None:
        if bound > self.linear:
            days = self.relaxation.priced_days(tuned.PRICED_DAYS[0])
            self.linear, self.linear_days = bound, days if days.any() else ~days
            self.raise_bound(bound)

    def _branch_and_cut(self, deadline: Deadline) -> None:
        """Given the time, this settles every question: the rounds come to afford all the days."""
        objective, ceiling = self.objective, self.lower
        suspect = self._hard | self.relaxation.priced_days(tuned.PRICED_DAYS[0])
        while self._effort and ceiling <= self.lower < self.value:
            task = self._task()
            work = tuned.INTEGER_WORK * tuned.GROWTH**self._effort / (1 + tuned.DOUBT * task.doubt)
            room = (work / tuned.FEWEST_INTEGER_STEPS) ** (2 / 3)
            if not (days := self._affordable([suspect], room, tuned.GROWTH**0.5)).any():
                return
            most, ceiling = task.size + objective.hiring, task.ceiling
            apart = days.all() and model_size(self.workforce, objective, days, most) <= room
            model = self._model(days, task.size, bool(apart))
            program, _ = self._question(model)
            steps = work / len(program.values) ** 1.5
            outcome = solve_integer(program, deadline, steps, enough=task.enough)
            if outcome.x is not None and days.all() and (draft := model.draft(outcome.x)):
                self.offer(draft)
            self.raise_bound(min(outcome.bound, ceiling))

    def _task(self) -> Task:
        """A headcount is raised one agent at a time, and a cost all the way to the best roster."""
        if self.objective.hiring and self.workforce.counts_heads:
            doubt = min(self.lower - self.linear, 1)
            return Task(self._size, doubt, self.lower + 0.01, self.lower + 1)
        grain = self.objective.grain
        step = grain if self.objective.wages is None else max(self.objective.wages.max(), grain)
        gap = float(np.clip((self.value - self.lower) / step, 1, tuned.MOST_DOUBTFUL))
        return Task(self.most, gap, self._enough, self.value)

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
