"""The count model: the fewest agents whose flow covers the demand of some days.

Over all the days it is exact. Over fewer it is a bound, since its agents arrive fully rested and
demand that other days could serve is left out.
"""

from dataclasses import dataclass

import numpy as np

from rosterkit.model.arrays import Floats, Ints
from rosterkit.solve.automaton import REST, Automaton
from rosterkit.solve.flow import Flow, add_flow
from rosterkit.solve.network import build_network
from rosterkit.solve.problem import NEW, Problem
from rosterkit.solve.program import Builder, Program


@dataclass(frozen=True, eq=False)
class HeadcountModel:
    program: Program
    flow: Flow
    headcount: int
    """This and `hiring` are variables. `hiring` is 1 when new agents may be used."""
    hiring: int
    kept: Ints
    """The variables that count the previous roster's agents who stay on, by `group`."""
    group: Ints
    """By previous agent."""

    def with_size(self, size: int) -> Program:
        """The question whether exactly this many agents are enough."""
        bounded = self.program.counting_up_to(max(size, 1))
        return bounded.fixing([self.headcount, self.hiring], [size, size >= len(self.group)])

    def who(self, x: Floats) -> Ints:
        """The agents of a solution, as indices into `Problem.names` and then NEW."""
        kept = np.diff(np.floor(np.cumsum(x[self.kept]) + 0.5).astype(np.int64), prepend=0)
        stay = [np.flatnonzero(self.group == n)[:count] for n, count in enumerate(kept)]
        new = np.full(max(round(x[self.headcount]) - kept.sum(), 0), NEW)
        return np.append(np.sort(np.concatenate([new[:0], *stay])), new)

    def roster(self, x: Floats) -> tuple[Ints, Ints]:
        """Who works, and their grid, from a whole solution over all the days."""
        who = self.who(x)
        return who, self.flow.deal(x, self.flow.network.entry[who])


def headcount_model(
    problem: Problem, automaton: Automaton, days: range, minima: Ints, extend: Builder | None = None
) -> HeadcountModel:
    """The automaton is that of `problem.start`. `minima` are ILP2's, which tighten the LP.

    A caller who means to `extend` it gives the builder, and gets schedules of fewer days too.
    """
    stages = automaton.stages_in(days)
    entry = automaton.entry
    if stages.start:
        entry = entry[NEW:]
        for stage in automaton.stages[: stages.start]:
            entry = stage.after[entry, REST]
    part = automaton.part(stages, entry, priced=extend is not None)
    network = build_network(part)

    builder = extend or Builder()
    flow = add_flow(builder, problem, network, network.entry[:0])
    need = problem.within(problem.cover.need, days)
    flow.add_cover(builder, need > 0, need)
    builder.add(builder.rows(len(days), minima[days]), flow.at_work)

    nodes, first, group, sizes = np.unique(
        network.entry[:NEW], return_index=True, return_inverse=True, return_counts=True
    )
    kept = builder.variables(len(nodes), lower=sizes * part.must_work()[first], upper=sizes)
    headcount, new = builder.variables(2, cost=[1, 0])
    hiring = builder.variables(1, lower=int(not len(group)), upper=1)[0]
    builder.add(flow.balance[np.append(nodes, network.entry[NEW])], np.append(kept, new), -1)
    builder.add(builder.rows(1, 0, 0), [headcount, new, *kept], [-1, 1, *np.ones(len(kept))])
    if len(group):
        builder.add(builder.rows(1, upper=0), [new, hiring], [1, -int(problem.cover.need.sum())])
        all_kept = builder.rows(len(kept), lower=0)
        builder.add(all_kept, kept)
        builder.add(all_kept, hiring, -sizes)
    return HeadcountModel(builder.build(), flow, headcount, hiring, kept, group)
