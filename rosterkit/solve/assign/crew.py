"""A draft whose agents are named people: it stays within their contracts and leave as well."""

from collections.abc import Callable

import numpy as np

from rosterkit.model.arrays import Bools, Floats, Ints
from rosterkit.model.roster import OFF
from rosterkit.solve.assign.people import UNPUBLISHED, People
from rosterkit.solve.assign.tables import Tables, build_tables
from rosterkit.solve.draft import Draft
from rosterkit.solve.history import easings
from rosterkit.solve.problem import NEW, Problem
from rosterkit.solve.respond import Response, best_responses
from rosterkit.solve.state import State

NO_PRICE = 1e-12
"""For best responses that ignore the automaton's costs. Not 0, since some of those are infinite."""
_FORBIDDEN = -1e30
"""Finite, since earnings pass through matrix products."""
_CELLS_AT_ONCE = 2_000_000
_CHANGE, _LIKED_DAY = 1e6, 0.15
"""On the scale of `swaps`: a change outweighs any unfairness, and a preference does not."""


class Crew(Draft):
    """Its stages must be changed in whole weeks, which is what an allowance is about."""

    def __init__(
        self, problem: Problem, tables: Tables, people: People, who: Ints, grid: Ints | None = None
    ) -> None:
        """`people` has a row for each agent, and then the hire's."""
        super().__init__(problem, tables.automaton, who, grid)
        self.tables = tables
        self.people = people
        self.stages = range(len(tables.automaton.stages))
        self.everyone = np.arange(len(who))
        self._may_work = np.column_stack(
            [people.allowed[:, problem.shift_of[:-1]], np.ones(len(people.allowed), dtype=bool)]
        )

    @property
    def shortfall(self) -> int:
        """Agent-minutes, the hand-over to the next period included."""
        return int(np.maximum(self.lacking, 0).sum(axis=0) @ self.problem.cover.minutes)

    @property
    def published(self) -> bool:
        """Whether there is a roster to keep."""
        return bool((self.people.cell != UNPUBLISHED).any())

    @property
    def changes(self) -> Floats:
        """By agent: the days that are not as published."""
        return self.changes_in(self.grid)

    def changes_in(self, grid: Ints) -> Floats:
        return np.asarray(self.people.differs[self.people.cell[:-1], grid].sum(axis=1))

    def enlarged(self, agents: int) -> "Crew":
        """With so many hires, who are off throughout."""
        rows = np.append(self.everyone, np.full(agents + 1, NEW))
        who = np.append(self.who, np.full(agents, NEW))
        grid = np.vstack([self.grid, self.problem.idle_grid(agents)])
        return Crew(self.problem, self.tables, self.people.take(rows), who, grid)

    def restore(self, grid: Ints) -> None:
        agents = np.flatnonzero((grid != self.grid).any(axis=1))
        self.change(agents, self.stages, grid[agents])

    def weeks(self, first: int, count: int) -> range:
        """The stages of so many weeks, moved inside the period if they would stick out."""
        weeks = self.problem.weeks
        first = max(min(first, len(weeks) - count), 0)
        days = range(weeks[first].start, weeks[first : first + count][-1].stop)
        return self.automaton.stages_in(days)

    def barred(self, agents: Ints, stage: int, standing: Ints, way: Ints) -> Bools:
        allowance = self.people.allowance[agents, self.automaton.stages[stage].days.start]
        return np.asarray(self.tables.load[stage][standing, way] > allowance.astype(np.int8))

    def allows(self, agents: Ints, stages: range, duties: Ints) -> Bools:
        days = self.automaton.days_in(stages)
        grid = self.grid[agents]
        grid[:, days.start : days.stop] = duties
        return super().allows(agents, stages, duties) & self.within_contract(agents, grid)

    def within_contract(self, agents: Ints, grid: Ints) -> Bools:
        """Whether these agents' own terms let them work a grid with a row for each."""
        people, works = self.people, grid != OFF
        starts = [week.start for week in self.problem.weeks]
        own = np.add.reduceat(works.astype(np.int32), starts, axis=1)
        left = people.allowance[agents][:, starts]
        left[:, 0] -= self.tables.states.days[self.who[agents]]
        fine = self._may_work[agents[:, None], grid] & ~(works & people.away[agents])
        return np.asarray(fine.all(axis=1) & (own <= np.maximum(left, 0)).all(axis=1))

    def swap_cost(self, takers: Ints, givers: Ints, days: range) -> Floats:
        people, span = self.people, slice(days.start, days.stop)
        liked = np.column_stack([people.liked, np.zeros(len(people.liked))])

        def cost(duties: Ints) -> Floats:
            changes = people.differs[people.cell[takers, span], duties]
            likes = liked[takers[:, None], self.problem.shift_of[duties]]
            return np.asarray((_CHANGE * changes - _LIKED_DAY * likes).sum(axis=1))

        return cost(self.grid[givers, span]) - cost(self.grid[takers, span])

    def loyalty(self, agents: Ints, days: range) -> Floats:
        """[agent, day, duty]: the changes that working it would save, against a day off."""
        differs = self.people.differs
        saved = differs[:, OFF:] - differs[:, :OFF]
        return saved[self.people.cell[agents, days.start : days.stop]]

    def respond(
        self,
        agents: Ints,
        stages: range,
        earns: Floats,
        bonus: Callable[[Ints], Floats | float] = lambda rows: 0.0,
        price: float = NO_PRICE,
    ) -> Response:
        """`best_responses` within each agent's terms. `bonus` takes positions in `agents`."""
        days = self.automaton.days_in(stages)
        later = self.automaton.stages[stages.start + 1 : stages.stop]
        widest = max([len(days) * len(self.problem.duties), *(len(s.moves[0]) for s in later)])
        earns = np.broadcast_to(earns, (len(agents), len(days) + 1, self.problem.cover.slots))
        parts = []
        batches = len(agents) * widest // _CELLS_AT_ONCE + 1
        for rows in np.array_split(np.arange(len(agents)), min(batches, len(agents))):
            some = agents[rows]
            here = ~self.people.away[some, days.start : days.stop]
            own = np.where(
                here[..., None] & self._may_work[some, None, :-1], bonus(rows), _FORBIDDEN
            )
            parts.append(best_responses(self, some, stages, earns[rows], price, own))
        return Response(
            np.vstack([part.duties for part in parts]),
            np.hstack([part.worth for part in parts]),
            np.hstack([part.cost for part in parts]),
        )

    def conform(self, grid: Ints) -> Bools:
        """Take a grid that keeps the rules, moving each agent as little as their terms require.

        Returns, by agent, whether any schedule at all was within those terms.
        """
        grid = grid.copy()
        possible = self.within_contract(self.everyone, grid)
        if len(misfits := np.flatnonzero(~possible)):
            duties = np.arange(len(self.problem.duties))

            def likeness(rows: Ints) -> Floats:
                wanted = grid[misfits[rows], :, None]
                return np.asarray((wanted == duties) + np.where(wanted == OFF, -0.1, 0.2))

            best = self.respond(misfits, self.stages, np.zeros(1), likeness)
            possible[misfits] = found = best.worth > _FORBIDDEN / 2
            grid[misfits[found]] = best.duties[found]
        self.restore(grid)
        return possible


def muster(problem: Problem, people: People) -> tuple[Crew, Bools]:
    """Everyone doing the least they may, and who had to be let off a rule for that.

    Leave or a contract can make it impossible to finish a weekend that was begun before.
    """
    start = problem.start.take(people.past)
    size = start.agents - 1
    variants = [start, *easings(start), start.take(np.array([NEW]))]
    tables = build_tables(problem, State.join(variants))
    who = np.arange(size)
    while True:
        crew = Crew(problem, tables, people, who)
        possible = crew.conform(crew.grid)
        if possible.all():
            return crew, who >= size
        who = who + start.agents * ~possible
