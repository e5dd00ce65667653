"""A roster under revision. It is legal after every change, though it may not cover the demand."""

import numpy as np

from rosterkit.model.arrays import Bools, Floats, Ints
from rosterkit.solve.automaton import DEAD, REST, Automaton
from rosterkit.solve.grouping import group_by
from rosterkit.solve.problem import Problem


class Draft:
    def __init__(
        self, problem: Problem, automaton: Automaton, who: Ints, grid: Ints | None = None
    ) -> None:
        """`who` indexes the automaton's entries. With no `grid`, all do the least they may."""
        self.problem = problem
        self.automaton = automaton
        self.who = who
        self.grid = grid = _least_work(problem, automaton, who) if grid is None else grid.copy()
        self.on_duty = problem.cover.given(grid)
        """[day, slot]."""
        stages = range(len(automaton.stages))
        self.ways = self.ways_of(stages, grid)
        """[agent, stage]."""
        self.standings = np.empty((len(grid), len(stages) + 1), dtype=np.int32)
        """[agent, stage], before it."""
        self.standings[:, 0] = automaton.entry[who]
        self._walk(np.arange(len(grid)), stages)
        works = problem.cover.works
        self._works = np.vstack([works, np.zeros_like(works[:1])]).astype(np.int8)

    @property
    def size(self) -> int:
        return len(self.grid)

    @property
    def lacking(self) -> Ints:
        """[day, slot]: need less agents on duty, so negative where some are spare."""
        return self.problem.cover.need - self.on_duty

    @property
    def covered(self) -> bool:
        return not (self.lacking > 0).any()

    def short_blocks(self, days: range) -> list[range]:
        """Those of the blocks in `days` whose shifts reach a gap that later days cannot."""
        problem = self.problem
        lacking = np.zeros_like(self.on_duty)
        lacking[days.start : days.stop + 1] = np.maximum(problem.left_to(self.lacking, days), 0)
        today, tomorrow = problem.cover.reach
        short = lacking[:-1] @ today + lacking[1:] @ tomorrow
        return [block for block in problem.blocks_in(days) if short[block].any()]

    def enlarged(self, agents: int) -> "Draft":
        """With so many more agents, who are off throughout."""
        who = self.problem.lineup(self.size + agents, self.who)
        grid = np.vstack([self.grid, self.problem.idle_grid(agents)])
        return Draft(self.problem, self.automaton, who, grid)

    def presence(self, duties: Ints) -> Ints:
        """From [agent, day] to 1 for each [agent, day, slot] worked, with the morning after."""
        today, tomorrow = np.split(self._works[duties], 2, axis=2)
        present = np.zeros((len(duties), duties.shape[1] + 1, today.shape[2]), dtype=np.int8)
        present[:, :-1] = today
        present[:, 1:] += tomorrow
        return present

    def cost(self, agents: Ints, stages: range) -> Floats:
        """Of these agents' work, by the automaton's terms."""
        total = np.zeros(len(agents))
        for n in stages:
            total += self.automaton.stages[n].cost[self.standings[agents, n], self.ways[agents, n]]
        return total

    def aftermath(self, stages: range) -> range:
        """The later stages that a change in these may make illegal."""
        stop = self.automaton.days_in(stages).stop
        reach = self.automaton.stages_in(range(stop - 1, stop + self.problem.book.memory))
        return range(stages.stop, reach.stop)

    def may_end(self, agents: Ints, stages: range) -> Bools:
        """[standing after these stages, agent]: from where their later days stay legal.

        There is one more row, all False, for DEAD to index.
        """
        tables, after = self.automaton.stages, self.aftermath(stages)
        count = len(tables[after.stop].after) if after.stop < len(tables) else 1
        dead = np.zeros((1, len(agents)), dtype=bool)
        legal = np.vstack([np.ones((count, len(agents)), dtype=bool), dead])
        for n in reversed(after):
            reached = tables[n].after[:, self.ways[agents, n]]
            legal = np.vstack([legal[reached, np.arange(len(agents))], dead])
        return legal

    def allows(self, agents: Ints, stages: range, duties: Ints) -> Bools:
        """Whether each agent could work these duties, by [agent, day], in these stages."""
        after = self.aftermath(stages)
        ways = np.hstack(
            [self.ways_of(stages, duties), self.ways[agents, after.start : after.stop]]
        )
        standing = self.standings[agents, stages.start]
        for stage, way in zip(self.automaton.stages[stages.start :], ways.T, strict=False):
            standing = stage.advance(standing, way)
        return np.asarray(standing != DEAD)

    def barred(self, agents: Ints, stage: int, standing: Ints, way: Ints) -> Bools | bool:
        """The legal moves that an agent's own contract forbids. The arrays are broadcast."""
        return False

    def swap_cost(self, takers: Ints, givers: Ints, days: range) -> Floats | float:
        """What it means to each taker personally to work the giver's days in place of their own."""
        return 0.0

    def change(self, agents: Ints, stages: range, duties: Ints) -> None:
        if not len(agents):
            return
        days = self.automaton.days_in(stages)
        cover = self.problem.cover
        old = self.grid[agents, days.start : days.stop]
        self.on_duty[days.start : days.stop + 1] += cover.given(duties) - cover.given(old)
        self.grid[agents, days.start : days.stop] = duties
        self.ways[agents, stages.start : stages.stop] = self.ways_of(stages, duties)
        self._walk(agents, range(stages.start, self.aftermath(stages).stop))

    def sample(self, stages: range, count: int, rng: np.random.Generator) -> Ints:
        """Agents at random. In a crowd, no two who work these stages alike."""
        agents = rng.permutation(self.size)
        if self.size > 4 * count:
            ways = self.ways[agents, stages.start : stages.stop]
            agents = rng.permutation(agents[group_by(ways.T)[0]])
        return agents[:count]

    def ways_of(self, stages: range, duties: Ints) -> Ints:
        choices = self.problem.shift_of[duties]
        origin = self.automaton.stages[stages.start].days.start
        return np.column_stack(
            [
                stage.way_of(choices[:, stage.days.start - origin : stage.days.stop - origin])
                for stage in self.automaton.stages[stages.start : stages.stop]
            ]
        )

    def _walk(self, agents: Ints, stages: range) -> None:
        standing = self.standings[agents, stages.start]
        for n in stages:
            standing = self.automaton.stages[n].advance(standing, self.ways[agents, n])
            self.standings[agents, n + 1] = standing
        assert (standing != DEAD).all(), "a draft must stay within the rules"


def _least_work(problem: Problem, automaton: Automaton, who: Ints) -> Ints:
    """Days off, but for the rest of a weekend begun in the previous roster."""
    grid = problem.idle_grid(len(who))
    standing = automaton.entry[who]
    for stage in automaton.stages:
        way = (stage.after != DEAD).argmax(axis=1)[standing]
        if (way == REST).all():
            break
        grid[:, stage.days.start : stage.days.stop] = problem.first_duty[stage.choices[way]]
        standing = stage.after[standing, way]
    return grid
