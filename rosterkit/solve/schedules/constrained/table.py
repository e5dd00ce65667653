"""Dynamic programming over one person's days, with the hours and the weekends that they have used.

The states that they can reach are unfolded into *nodes*. Each node has a row of *cells*, one for
each count of hours and of weekends that can lie on a legal schedule through it.
"""

from typing import NamedTuple

from rosterkit.model.roster import LEAVE, OFF
from rosterkit.native.kernels import Float1, Float2, Int1, Int2
from rosterkit.solve.problem.totals import NO_CAP, UNLIMITED, Totals
from rosterkit.solve.schedules.graph import DEAD, Graph
from rosterkit.solve.schedules.smoothing import NEVER

STATE, FIRST_EDGE, LOW, HIGH, LEAST_AFTER, MOST_AFTER, CELL_0, LEADER = range(8)
"""A node's fields. Its cells are for the hours from LOW to HIGH, counted from CELL_0 at none."""
TO, CHOICE, HOURS = range(3)
"""An edge's. Hours are in the largest unit that divides all the shifts on offer."""


class Table(NamedTuple):
    worth: Float2
    """[day, choice]: the caller's to fill, with NEVER for what is not on offer."""
    tolls: Float2
    """[person, total]: caps are priced, as they would make the table too large."""
    node_of: Int1
    """By state."""
    first_node: Int1
    """By midnight."""
    nodes: Int2
    edges: Int2
    lead: Float1
    """By edge: the best gain among its node's edges that have the same effect, on their first."""
    cells: Float1
    """What the rest of the days can earn."""


def unfold(
    graph: Graph,
    totals: Totals,
    table: Table,
    away: Int1,
    state: int,
    first: int,
    stop: int,
    unit: int,
) -> bool:
    """The nodes that follow from this state, with the hours on the way. False if too many."""
    nodes, edges = table.nodes, table.edges
    nodes[0, STATE], nodes[0, LOW], nodes[0, HIGH] = state, 0, 0
    table.first_node[first], count, edge = 0, 1, 0
    most_edges = graph.rank.shape[1] + 1
    for day in range(first, stop):
        table.first_node[day + 1] = later = count
        for node in range(table.first_node[day], later):
            if count + most_edges >= len(nodes) or edge + most_edges > len(edges):
                return False
            state, nodes[node, FIRST_EDGE] = nodes[node, STATE], edge
            rest = LEAVE if away[day] else OFF
            if graph.after_rest[state, rest] != DEAD and table.worth[day, OFF] > NEVER / 2:
                edges[edge, TO], edges[edge, CHOICE] = graph.after_rest[state, rest], rest
                edges[edge, HOURS], edge = 0, edge + 1
            taken = graph.rank.shape[1]
            for n in range(0 if away[day] else graph.opening.shape[1]):
                arc, end = graph.opening[state, n, 0], graph.opening[state, n, 1]
                if arc < end:
                    # The shifts of an earlier opening are that opening's.
                    rank = graph.rank[day, graph.shift[arc]]
                    end, taken = min(end, arc + taken - rank), min(taken, rank)
                for at in range(arc, end):
                    shift = graph.shift[at]
                    if graph.head[at] != DEAD and table.worth[day, shift] > NEVER / 2:
                        edges[edge, TO], edges[edge, CHOICE] = graph.head[at], shift
                        edges[edge, HOURS] = int((totals.minutes[day, shift] + 0.5) / unit)
                        edge += 1
            for n in range(nodes[node, FIRST_EDGE], edge):
                to = table.node_of[edges[n, TO]]
                if not (later <= to < count and nodes[to, STATE] == edges[n, TO]):
                    to, count = count, count + 1
                    table.node_of[edges[n, TO]], nodes[to, STATE] = to, edges[n, TO]
                    nodes[to, LOW], nodes[to, HIGH] = UNLIMITED, 0
                edges[n, TO] = to
                nodes[to, LOW] = min(nodes[to, LOW], nodes[node, LOW] + edges[n, HOURS])
                nodes[to, HIGH] = max(nodes[to, HIGH], nodes[node, HIGH] + edges[n, HOURS])
    table.first_node[stop + 1], nodes[table.first_node[stop], FIRST_EDGE] = count, edge
    return True


def lay_out(table: Table, stop: int, least: int, most: int, width: int) -> bool:
    """Give cells to the hours that can end between these, `width` to each. False if too many.

    The last midnight's nodes must have their LEAST_AFTER and MOST_AFTER.
    """
    nodes, edges, cells = table.nodes, table.edges, 0
    for node in range(table.first_node[stop + 1] - 1, -1, -1):
        if node < table.first_node[stop]:
            after, at_most = UNLIMITED, -UNLIMITED
            for edge in range(nodes[node, FIRST_EDGE], nodes[node + 1, FIRST_EDGE]):
                after = min(after, nodes[edges[edge, TO], LEAST_AFTER] + edges[edge, HOURS])
                at_most = max(at_most, nodes[edges[edge, TO], MOST_AFTER] + edges[edge, HOURS])
            nodes[node, LEAST_AFTER], nodes[node, MOST_AFTER] = after, at_most
        low = max(nodes[node, LOW], least - nodes[node, MOST_AFTER])
        high = min(nodes[node, HIGH], most - nodes[node, LEAST_AFTER])
        if low > high:
            low, high = 1, 0
        nodes[node, LOW], nodes[node, HIGH], nodes[node, CELL_0] = low, high, cells - low * width
        cells += (high + 1 - low) * width
        if cells >= len(table.cells):
            return False
    return True


def gain(totals: Totals, table: Table, person: int, day: int, choice: int) -> float:
    """A choice's worth less its tolls."""
    worth = table.worth[day, choice]
    if choice > OFF and day < totals.days:
        for n in range(2):
            if totals.caps[choice, n] != NO_CAP:
                worth -= table.tolls[person, totals.caps[choice, n]]
    return float(worth)


def tabulate(
    graph: Graph, totals: Totals, table: Table, person: int, first: int, stop: int, width: int
) -> None:
    """Backwards from the cells of the last midnight, which must be filled.

    Where `width` is above 1, the last cell for each count of hours is one weekend too many.
    """
    nodes, edges, lead = table.nodes, table.edges, table.lead
    for day in range(stop - 1, first - 1, -1):
        for node in range(table.first_node[day], table.first_node[day + 1]):
            low, high, zero = nodes[node, LOW], nodes[node, HIGH], nodes[node, CELL_0]
            if low > high:
                continue
            start, end = nodes[node, FIRST_EDGE], nodes[node + 1, FIRST_EDGE]
            for edge in range(start, end):
                to, lead[edge] = (
                    edges[edge, TO],
                    gain(totals, table, person, day, edges[edge, CHOICE]),
                )
                same = nodes[to, LEADER]
                if (
                    start <= same < edge
                    and edges[same, TO] == to
                    and edges[same, HOURS] == edges[edge, HOURS]
                    and edges[same, CHOICE] > OFF
                ):
                    lead[same], lead[edge] = max(lead[same], lead[edge]), NEVER
                else:
                    nodes[to, LEADER] = edge

            own = table.cells[zero + low * width : zero + (high + 1) * width]
            for cell in range(len(own)):
                own[cell] = NEVER
            opens = graph.opens_weekend[nodes[node, STATE]] * (width > 1)
            for edge in range(start, end):
                to, hours = edges[edge, TO], edges[edge, HOURS]
                a, b = max(low, nodes[to, LOW] - hours), min(high, nodes[to, HIGH] - hours) + 1
                if a < b and lead[edge] > NEVER:
                    ahead = nodes[to, CELL_0] + hours * width + opens * (edges[edge, CHOICE] > OFF)
                    _raise_to(
                        table.cells[zero + a * width : zero + b * width],
                        table.cells[ahead + a * width : ahead + b * width],
                        lead[edge],
                    )
            for hours in range((high + 1 - low) * opens):
                own[hours * width + width - 1] = NEVER


def _raise_to(cells: Float1, ahead: Float1, worth: float) -> None:
    for cell in range(len(cells)):
        value = ahead[cell] + worth
        cells[cell] = value if value > cells[cell] else cells[cell]


def value_at(table: Table, node: int, hours: int, weekends: int, width: int) -> float:
    if table.nodes[node, LOW] <= hours <= table.nodes[node, HIGH]:
        return float(table.cells[table.nodes[node, CELL_0] + hours * width + weekends])
    return NEVER
