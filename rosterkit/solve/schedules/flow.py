"""Many agents as a whole-number flow through the graph. Its size does not depend on how many."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from rosterkit.model.arrays import Bools, Floats, Ints
from rosterkit.model.roster import LEAVE, OFF
from rosterkit.solve.backends.program import Builder
from rosterkit.solve.schedules.cover_model import CoverModel
from rosterkit.solve.schedules.graph import DEAD, Graph

WAIT = -3
"""In place of a choice, on an edge that stays within its day."""


@dataclass(frozen=True, eq=False)
class Flow:
    """Its edges are in an order in which agents can take them. Nodes are rows of the programme."""

    variables: Ints
    tail: Ints
    head: Ints
    day: Ints
    choice: Ints
    entrance: Ints
    """The nodes of the first midnight's states, to which the caller adds the agents who enter."""
    exit: Ints
    """Those of the last midnight's states: free rows, which count the agents who leave."""

    def staff(self, builder: Builder, cover: CoverModel) -> None:
        """Let its shifts count toward the cover."""
        works = (self.choice > OFF) & np.isin(self.day, cover.days)
        builder.add(cover.working[self.day[works], self.choice[works]], self.variables[works])

    def deal(self, x: Floats, entries: Ints) -> Ints:
        """Choices by [agent, day] from a whole solution. `entries` index `entrance`."""
        choices = np.full((len(entries), self.day.max() + 1), OFF, dtype=np.int32)
        waiting = defaultdict(list)
        for agent, node in enumerate(self.entrance[entries].tolist()):
            waiting[node].append(agent)
        for edge in np.flatnonzero(x[self.variables]):
            agents = [waiting[self.tail[edge]].pop() for _ in range(int(x[self.variables[edge]]))]
            waiting[self.head[edge]] += agents
            if self.choice[edge] != WAIT:
                choices[agents, self.day[edge]] = self.choice[edge]
        return choices


def nodes_in(graph: Graph, days: range) -> int:
    ends = [days.start, days.stop]
    return int(np.diff(graph.first_state[ends] + graph.first_arc[ends])[0])


def add_flow(
    builder: Builder,
    graph: Graph,
    days: range,
    away: Ints,
    allowed: Bools,
    cost: Floats,
    most: float,
) -> Flow:
    """Of one kind of agent over some days, after which they leave. `cost` is by [day, shift]."""
    state_node, arc_node = np.zeros(len(graph.opening), int), np.zeros(len(graph.head), int)
    states = slice(*graph.first_state[[days.start, days.stop]])
    arcs = slice(*graph.first_arc[[days.start, days.stop]])
    state_node[states] = builder.rows(states.stop - states.start, 0, 0)
    arc_node[arcs] = builder.rows(arcs.stop - arcs.start, 0, 0)
    last = slice(states.stop, graph.first_state[days.stop + 1])
    state_node[last] = builder.rows(last.stop - last.start)

    edges = []
    for day in days:
        state, rest = np.arange(*graph.first_state[day : day + 2]), LEAVE if away[day] else OFF
        rests = state[graph.after_rest[state, rest] != DEAD]
        edges.append((state_node[rests], state_node[graph.after_rest[rests, rest]], day, rest))
        if away[day]:
            continue
        first, stop = graph.opening[state].transpose(2, 0, 1)
        edges.append(
            (
                state_node[state[np.nonzero(first < stop)[0]]],
                arc_node[first[first < stop]],
                day,
                WAIT,
            )
        )
        arc = np.arange(*graph.first_arc[day : day + 2])
        waits = arc[arc + 1 < graph.stop[arc]]
        edges.append((arc_node[waits], arc_node[waits + 1], day, WAIT))
        arc = arc[(graph.head[arc] != DEAD) & allowed[graph.shift[arc]]]
        edges.append((arc_node[arc], state_node[graph.head[arc]], day, graph.shift[arc]))
    tail, head, on, choice = np.hstack([np.broadcast_arrays(*edge) for edge in edges])
    variables = builder.variables(
        len(tail), cost[on, np.maximum(choice, 0)] * (choice > OFF), upper=most
    )
    builder.add(tail, variables, -1)
    builder.add(head, variables)
    entrance = state_node[states.start : graph.first_state[days.start + 1]]
    return Flow(variables, tail, head, on, choice, entrance, state_node[last])
