"""Many agents as a whole-number flow through the graph. Its size does not depend on how many."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from rosterkit.model.arrays import Floats, Ints
from rosterkit.model.roster import LEAVE, OFF
from rosterkit.solve.backends.deadline import Deadline
from rosterkit.solve.backends.highs import solve_integer
from rosterkit.solve.backends.program import Builder
from rosterkit.solve.problem.totals import FIRST_CAP, MINUTES, UNLIMITED, WEEKENDS, Totals
from rosterkit.solve.schedules.cover_model import CoverModel
from rosterkit.solve.schedules.graph import DEAD, Graph
from rosterkit.solve.schedules.smoothing import NEVER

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
    opens_weekend: Ints
    entrance: Ints
    """The nodes of the first midnight's states, to which the caller adds the agents who enter."""
    exit: Ints
    """Those of the last midnight's states: free rows, which count the agents who leave."""

    def staff(self, builder: Builder, cover: CoverModel) -> None:
        """Let its shifts count toward the cover."""
        works = (self.choice > OFF) & np.isin(self.day, cover.days)
        builder.add(cover.working[self.day[works], self.choice[works]], self.variables[works])

    def keep_totals(self, builder: Builder, totals: Totals, person: int, agents: Ints) -> None:
        """On average, over the agents that these variables count. So it is exact for one."""
        works = (self.choice > OFF) & (self.day < totals.days)
        day, shift, working = self.day[works], self.choice[works], self.variables[works]
        spends = {MINUTES: totals.minutes[day, shift]}
        for cap in range(FIRST_CAP, totals.most.shape[1]):
            spends[cap] = (totals.caps[shift] == cap).any(axis=1)
        for total in np.flatnonzero(totals.most[person] < UNLIMITED).tolist():
            row = builder.rows(1, upper=0)
            builder.add(row, agents, -totals.most[person, total])
            if total == WEEKENDS:
                builder.add(row, self.variables, self.opens_weekend)
            else:
                builder.add(row, working, spends[total])
        if totals.least[person] and not self.day.min() and self.day.max() + 1 >= totals.days:
            row = builder.rows(1, lower=0)
            builder.add(row, agents, -totals.least[person])
            builder.add(row, working, spends[MINUTES])

    def deal(self, x: Floats, entries: Ints) -> Ints:
        """Choices by [agent, day] from a whole solution. `entries` index `entrance`."""
        choices = np.full((len(entries), self.day.max() + 1), OFF, dtype=np.int32)
        waiting = defaultdict(list)
        for agent, node in enumerate(self.entrance[entries].tolist()):
            waiting[node].append(agent)
        for edge in np.flatnonzero(x[self.variables]):
            queue, count = waiting[self.tail[edge]], int(x[self.variables[edge]])
            agents, queue[-count:] = queue[: -count - 1 : -1], []
            waiting[self.head[edge]] += agents
            if self.choice[edge] != WAIT:
                choices[agents, self.day[edge]] = self.choice[edge]
        return choices


def nodes_in(graph: Graph, part: int, days: range) -> int:
    ends = [days.start, days.stop]
    return int(np.diff(graph.first_state[part, ends] + graph.first_arc[part, ends])[0])


def any_schedule(
    graph: Graph,
    part: int,
    away: Ints,
    costs: Floats,
    totals: Totals,
    person: int,
    entry: int,
    deadline: Deadline,
) -> Ints | None:
    """One that keeps this person's totals, or None if it is proven that none does."""
    builder = Builder()
    flow = add_flow(builder, graph, part, range(len(away)), away, costs * (costs > -NEVER / 2), 1)
    one, entries = builder.variables(1, lower=1, upper=1), np.array([entry])
    entries -= graph.first_state[part, 0]
    builder.add(flow.entrance[entries], one)
    flow.keep_totals(builder, totals, person, one)
    if (x := solve_integer(builder.build(), deadline).x) is None:
        deadline.check()
        return None
    return np.asarray(flow.deal(x, entries)[0])


def add_flow(
    builder: Builder, graph: Graph, part: int, days: range, away: Ints, costs: Floats, most: float
) -> Flow:
    """Of one kind of agent over some days, after which they leave. `costs` are by [day, choice]."""
    first_state, first_arc = graph.first_state[part], graph.first_arc[part]
    allowed = costs < -NEVER / 2
    state_node, arc_node = np.zeros(len(graph.opening), int), np.zeros(len(graph.head), int)
    states = slice(*first_state[[days.start, days.stop]])
    arcs = slice(*first_arc[[days.start, days.stop]])
    state_node[states] = builder.rows(states.stop - states.start, 0, 0)
    arc_node[arcs] = builder.rows(arcs.stop - arcs.start, 0, 0)
    last = slice(states.stop, first_state[days.stop + 1])
    state_node[last] = builder.rows(last.stop - last.start)

    edges = []
    for day in days:
        state, rest = np.arange(*first_state[day : day + 2]), LEAVE if away[day] else OFF
        rests = state[(graph.after_rest[state, rest] != DEAD) & allowed[day, rest]]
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
        arc = np.arange(*first_arc[day : day + 2])
        waits = arc[arc + 1 < graph.stop[arc]]
        edges.append((arc_node[waits], arc_node[waits + 1], day, WAIT))
        arc = arc[(graph.head[arc] != DEAD) & allowed[day, graph.shift[arc]]]
        edges.append((arc_node[arc], state_node[graph.head[arc]], day, graph.shift[arc]))
    tail, head, on, choice = np.hstack([np.broadcast_arrays(*edge) for edge in edges])
    cost = np.where(choice == WAIT, 0, costs[on, np.maximum(choice, LEAVE)])
    variables = builder.variables(len(tail), cost, upper=most)
    opens = (choice == WAIT) & np.isin(tail, state_node[states][graph.opens_weekend[states] > 0])
    builder.add(tail, variables, -1)
    builder.add(head, variables)
    entrance = state_node[states.start : first_state[days.start + 1]]
    return Flow(
        variables, tail, head, on, choice, opens.astype(np.int32), entrance, state_node[last]
    )
