"""Agents as a flow through a network: counted instead of named, and then dealt their schedules."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from rosterkit.model.arrays import Bools, Floats, Ints
from rosterkit.model.roster import OFF
from rosterkit.solve.network import SINK, Network
from rosterkit.solve.problem import Problem
from rosterkit.solve.program import Builder

NONE = -1
"""In place of a variable or a row that the programme does not have."""


@dataclass(frozen=True, eq=False)
class Flow:
    """Where a network stands in a programme."""

    problem: Problem
    network: Network
    days: range
    balance: Ints
    """By node, the row that says: agents leaving less agents arriving equal the supply."""
    arcs: list[Ints]
    """By layer, the variable of each free arc and then of each other arc."""
    on_duty: Ints
    """[day, duty]: the variable that counts its agents, or NONE."""
    placed: Ints
    """The rows that say: everyone on a day's shift is counted on one of its duties."""
    at_work: Ints
    """By day: the variable that counts all its agents."""

    def add_cover(self, builder: Builder, wanted: Bools, least: Ints) -> Ints:
        """A row for each slot `wanted`, by [day, slot] with the morning after, in their order."""
        cover = self.problem.cover
        rows = np.full(wanted.shape, NONE)
        rows[wanted] = builder.rows(int(wanted.sum()), least[wanted])
        duty, slot = np.nonzero(cover.works)
        reached = rows.ravel()[np.arange(len(self.days))[:, None] * cover.slots + slot]
        variables = self.on_duty[:, duty]
        both = (reached != NONE) & (variables != NONE)
        builder.add(reached[both], variables[both])
        return np.asarray(rows[wanted])

    def deal(self, x: Floats, entry: Ints, offset: float = 0.5) -> Ints:
        """Duties by [agent, day], for agents who start at the nodes `entry`.

        At each node the agents there are shared among its arcs in proportion to the flow. That
        reproduces a whole flow exactly, and turns a fractional one into legal schedules near it.
        Shares are rounded down after adding `offset`.
        """
        choices = np.full((len(entry), len(self.days)), OFF, dtype=np.int32)
        waiting: dict[int, list[int]] = defaultdict(list)
        for agent, node in enumerate(entry.tolist()):
            waiting[node].append(agent)
        for layer, variables in zip(self.network.layers, self.arcs, strict=True):
            tails = np.append(layer.free_tail, layer.tail)
            heads = np.append(layer.free_head, layer.head)
            free = len(layer.free_tail)
            days = slice(layer.days.start - self.days.start, layer.days.stop - self.days.start)
            for node in np.unique(tails).tolist():
                if not (agents := waiting.pop(node, None)):
                    continue
                arcs = np.flatnonzero(tails == node)
                counts = _share(len(agents), x[variables[arcs]], offset)
                for arc, count in zip(arcs[counts > 0], counts[counts > 0], strict=True):
                    moving = agents[-count:]
                    del agents[-count:]
                    waiting[int(heads[arc])] += moving
                    if arc >= free:
                        choices[moving, days] = layer.choices[arc - free]
        return self._place_breaks(x, choices)

    def _place_breaks(self, x: Floats, choices: Ints) -> Ints:
        shift_of = self.problem.shift_of[:-1]
        if len(shift_of) == len(self.problem.shifts):
            return choices
        grid = choices.copy()
        for day, column in enumerate(choices.T):
            for shift in np.unique(column[column != OFF]):
                agents, duties = np.flatnonzero(column == shift), np.flatnonzero(shift_of == shift)
                counts = _share(len(agents), x[self.on_duty[day, duties]])
                grid[agents, day] = np.repeat(duties, counts)
        return grid


def _share(agents: int, flows: Floats, offset: float = 0.5) -> Ints:
    """Whole shares. Running totals are rounded, so neighbouring arcs keep their sum."""
    totals = np.cumsum(np.maximum(flows, 0) + 1e-12)
    rounded = np.floor(totals * (agents / totals[-1]) + offset)
    return np.asarray(np.diff(rounded, prepend=0), dtype=np.int64)


def add_flow(builder: Builder, problem: Problem, network: Network, entering: Ints) -> Flow:
    """Put a network into a programme, with one agent supplied for each node in `entering`."""
    supply = np.bincount(entering, minlength=network.nodes)[SINK + 1 :]
    balance = np.append(NONE, builder.rows(len(supply), supply, supply))
    arcs, by_day = [], []
    for layer in network.layers:
        free = builder.variables(len(layer.free_tail))
        crossing = builder.variables(len(layer.tail), layer.cost)
        arcs.append(np.append(free, crossing))
        heads = np.append(layer.free_head, layer.head)
        builder.add(balance[np.append(layer.free_tail, layer.tail)], arcs[-1])
        builder.add(balance[heads[heads != SINK]], arcs[-1][heads != SINK], -1)
        by_day += [_split_by_duty(builder, problem, crossing, day) for day in layer.choices.T]

    on_duty, placed = np.array([day[0] for day in by_day]), np.hstack([day[1] for day in by_day])
    at_work, totals = builder.variables(len(on_duty)), builder.rows(len(on_duty), 0, 0)
    builder.add(totals, at_work, -1)
    builder.add(totals[np.nonzero(on_duty != NONE)[0]], on_duty[on_duty != NONE])
    days = range(network.layers[0].days.start, network.layers[-1].days.stop)
    return Flow(problem, network, days, balance, arcs, on_duty, placed, at_work)


def _split_by_duty(
    builder: Builder, problem: Problem, arcs: Ints, choices: Ints
) -> tuple[Ints, Ints]:
    """One day's agents on each shift, shared among the positions of its floating break."""
    works = choices != OFF
    worked = np.bincount(choices[works], minlength=len(problem.shifts)) > 0
    rows = np.full(len(worked), NONE)
    rows[worked] = builder.rows(int(worked.sum()), 0, 0)
    builder.add(rows[choices[works]], arcs[works])
    shifts = problem.shift_of[:-1]
    on_duty = np.full(len(shifts), NONE)
    on_duty[worked[shifts]] = builder.variables(int(worked[shifts].sum()))
    builder.add(rows[shifts[worked[shifts]]], on_duty[worked[shifts]], -1)
    return on_duty, rows[worked]
