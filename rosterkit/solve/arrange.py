"""The best use of a draft's agents over some days, as a programme over their flow."""

from dataclasses import dataclass, replace

import numpy as np

from rosterkit.model.arrays import Bools, Floats, Ints
from rosterkit.model.roster import OFF
from rosterkit.solve.costs import SHORT_HOUR, UNMET_WISH_HOUR, spare_worth
from rosterkit.solve.draft import Draft
from rosterkit.solve.flow import Flow, add_flow
from rosterkit.solve.network import build_network
from rosterkit.solve.program import Builder, Program

_THRIFT = SHORT_HOUR / 10
_SPARE_STEPS = (0.06, 0.2, 0.45, 1.0, 2.5)
"""Shares of the need at which `spare_worth` is sampled to make it linear."""


@dataclass(frozen=True, eq=False)
class Arrangement:
    program: Program
    flow: Flow
    short: Ints
    """The variables that count missing agents. They cost dearly, but keep the LP feasible."""
    short_day: Ints
    """The day of each."""

    def duties(self, x: Floats, offset: float = 0.5) -> Ints:
        """By [agent of the draft, day]. See `Flow.deal`."""
        return self.flow.deal(x, self.flow.network.entry, offset)

    def thrifty(self) -> Program:
        """Cover each day with the fewest agents, and have a whole one to spare on it.

        Spare time in whole shifts is of use to a repair, where fractions spread thin are not.
        """
        flow, builder = self.flow, Builder(self.program)
        for layer, arcs in zip(flow.network.layers, flow.arcs, strict=True):
            for day, choices in zip(layer.days, layer.choices.T, strict=True):
                row = builder.rows(1, lower=0)
                spare = builder.variables(1, -_THRIFT / 2, upper=1, integer=False)
                builder.add(row, arcs[len(layer.free_tail) :][choices != OFF])
                builder.add(row, [flow.at_work[day - flow.days.start], *spare], -1)
        program = builder.build()
        program.cost[flow.at_work] += _THRIFT
        program.row_upper[flow.placed] = np.inf
        return program

    def near(self, program: Program, x: Floats, covered: Bools, reach: int) -> Program:
        """Whole flows on the arcs that the LP's `x` uses, with no gap on the days `covered`.

        Flows on those days stay within `reach` of the LP's, and the others are only rounded.
        """
        lower, upper = program.lower.copy(), program.upper.copy()
        for layer, arcs in zip(self.flow.network.layers, self.flow.arcs, strict=True):
            free = np.arange(len(arcs)) < len(layer.free_tail)
            room = reach * covered[layer.days].any()
            lower[arcs] = np.maximum(np.floor(x[arcs] + 1e-6) - room, 0) * ~free
            upper[arcs] = np.ceil(x[arcs] - 1e-6) + (room + reach * free) * (
                free | (x[arcs] > 1e-6)
            )
        upper[self.short[covered[self.short_day]]] = 0
        return replace(program, lower=lower, upper=upper)


def arrange(draft: Draft, days: range, fewest: Ints, most: Floats) -> Arrangement:
    """The draft must be idle after these days. `fewest` and `most` are agents at work, by day."""
    problem, automaton = draft.problem, draft.automaton
    cover = problem.cover
    stages = automaton.stages_in(days)
    part = automaton.part(stages, draft.standings[:, stages.start])
    network = build_network(part)
    builder = Builder()
    flow = add_flow(builder, problem, network, network.entry)

    wish = problem.left_to(cover.wish, days)
    wanted = wish > 0
    uncovered = wish.copy()
    if days.start:
        uncovered[0] -= cover.given(draft.grid[:, days.start - 1 : days.start])[1]
    rows = flow.add_cover(builder, wanted, uncovered)
    wish, need = wish[wanted], problem.left_to(cover.need, days)[wanted]
    day, slot = np.nonzero(wanted)
    hours = cover.minutes[slot] / 60

    def step(width: Floats | Ints, cost: Floats | float, sign: int) -> Ints:
        some = width > 0
        agents = builder.variables(
            int(some.sum()), (cost * hours)[some], upper=width[some], integer=False
        )
        builder.add(rows[some], agents, sign)
        return agents

    short = step(need, SHORT_HOUR, 1)
    step(wish - need, UNMET_WISH_HOUR, 1)
    below = np.zeros(len(wish))
    for share in () if automaton.lean else _SPARE_STEPS:
        up_to = np.ceil(wish * share)
        step(up_to - below, -spare_worth((below + up_to - 1) / 2, wish), -1)
        below = up_to

    limits = builder.rows(len(days), np.minimum(fewest[days], most[days]), most[days])
    too_few = builder.variables(len(days), SHORT_HOUR, integer=False)
    builder.add(limits, [flow.at_work, too_few])
    short_day = np.append(np.minimum(day[need > 0], len(days) - 1), np.arange(len(days)))
    return Arrangement(builder.build(), flow, np.append(short, too_few), short_day + days.start)
