"""An automaton as a small network, in which each path is one agent's schedule.

An arc is a way through a stage. Standings that allow the same arc reach it along free arcs, instead
of each having a copy. Under S1-S4 alone what is left is the count model: for each week and shift,
an arc for those with the weekend off and one for each three weekdays of a weekend worker.
"""

from dataclasses import dataclass

import numpy as np

from rosterkit.model.arrays import Bools, Floats, Ints
from rosterkit.model.roster import OFF
from rosterkit.solve.automaton import DEAD, Automaton, Stage
from rosterkit.solve.grouping import group_by, group_rows

SINK = 0


@dataclass(frozen=True, eq=False)
class Layer:
    """The arcs across one stage. Free arcs lead to their tails, in an order that flow can take."""

    days: range
    tail: Ints
    head: Ints
    choices: Ints
    """[arc, day]."""
    cost: Floats
    free_tail: Ints
    free_head: Ints


@dataclass(frozen=True, eq=False)
class Network:
    layers: list[Layer]
    entry: Ints
    """The node of each of the automaton's entries."""
    nodes: int


def build_network(automaton: Automaton) -> Network:
    layers = []
    first_node, nodes = SINK, SINK + 1
    for stage in reversed(automaton.stages):
        standing, way = np.nonzero(_useful(stage))
        head, cost = first_node + stage.after[standing, way], stage.cost[standing, way]
        first, arc = group_by([head, way, np.unique(cost, return_inverse=True)[1]])

        takers = np.zeros((len(first), len(stage.after)), dtype=bool)
        takers[arc, standing] = True
        packed = np.packbits(takers, axis=1, bitorder="little")
        sets, hub = group_rows(packed)
        masks = [int.from_bytes(row.tobytes(), "little") for row in packed[sets]]
        first_node = nodes
        hubs, free, nodes = _hubs(masks, len(stage.after), nodes)
        choices = stage.choices[way[first]]
        layers.append(Layer(stage.days, hubs[hub], head[first], choices, cost[first], *free.T))
    return Network(layers[::-1], first_node + automaton.entry, nodes)


def _useful(stage: Stage) -> Bools:
    """[standing, way]. A way is of no use if one with a day more is no dearer and ends the same."""
    useful: Bools = stage.after != DEAD
    if len(stage.days) == 1:
        return useful
    for day in range(len(stage.days)):
        fuller = stage.choices.copy()
        fuller[:, day] = np.maximum(fuller.max(axis=1), 0)
        other = stage.way_of(fuller)
        as_good = (stage.after[:, other] == stage.after) & (stage.cost[:, other] <= stage.cost)
        useful &= ~(as_good & (stage.choices[:, day] == OFF))
    return useful


def _hubs(masks: list[int], standings: int, nodes: int) -> tuple[Ints, Ints, int]:
    """A node for each set of standings, given as bits, fed by the largest sets inside it."""
    node_of = {1 << standing: nodes + standing for standing in range(standings)}
    nodes += standings
    free: list[tuple[int, int]] = []
    hubs: list[int] = []
    for mask in sorted(masks, key=int.bit_count):
        if mask in node_of:
            continue
        left, outside = mask, ~mask
        for inner in reversed(hubs):
            if not inner & outside and (inner & left).bit_count() > 1:
                free.append((node_of[inner], nodes))
                left &= ~inner
                if left.bit_count() < 2:
                    break
        while left:
            free.append((node_of[left & -left], nodes))
            left &= left - 1
        node_of[mask] = nodes
        hubs.append(mask)
        nodes += 1
    tails = np.array([node_of[mask] for mask in masks], dtype=np.int64)
    return tails, np.array(free, dtype=np.int64).reshape(-1, 2), nodes
