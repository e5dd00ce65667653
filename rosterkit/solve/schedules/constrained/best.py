"""One person's best days within their totals, when their other days stay as they are."""

import math
from typing import NamedTuple

import numpy as np

from rosterkit.model.roster import OFF
from rosterkit.native.kernels import Float1, Float2, Int1, Int2
from rosterkit.solve import parameters as tuned
from rosterkit.solve.parameters import TOLL_RISE, TOLL_TRIES
from rosterkit.solve.problem.totals import (
    FIRST_CAP,
    MINUTES,
    UNLIMITED,
    WEEKENDS,
    Totals,
    spend,
    spent_outside,
)
from rosterkit.solve.schedules.constrained.beam import A_DAY, LABEL_FIELDS, Beam, search_beam
from rosterkit.solve.schedules.constrained.table import (
    CELL_0,
    CHOICE,
    FIRST_EDGE,
    HIGH,
    HOURS,
    LEAST_AFTER,
    LOW,
    MOST_AFTER,
    STATE,
    TO,
    Table,
    gain,
    lay_out,
    tabulate,
    unfold,
    value_at,
)
from rosterkit.solve.schedules.graph import Graph, goes_on
from rosterkit.solve.schedules.smoothing import NEVER

IMPROVE, MEND, PACE = range(3)
"""What is asked: to improve a legal schedule; to bring one nearer to its totals; or to give the
days up to `stop` their part of the totals, whatever comes later."""


class Scratch(NamedTuple):
    table: Table
    beam: Beam
    room: Int1
    spent: Int1
    """By total, for the days in question."""
    toll_step: Float2
    toll_sign: Int2
    """[person, total]: each toll's last change."""
    found: Int1
    """By day: the answer."""
    bound: Float1
    """One number: no days are worth more. It is infinite if the table was too large."""


def new_scratch(graph: Graph, totals: Totals) -> Scratch:
    """Memory that is never touched costs nothing."""
    days, shifts = graph.rank.shape
    people, count = totals.most.shape
    labels = (days + 1) * A_DAY

    def ints(*shape: int) -> Int1:
        return np.zeros(shape, dtype=np.int32)

    table = Table(
        worth=np.zeros((days, shifts + 2)),
        tolls=np.zeros((people, count)),
        node_of=ints(len(graph.opening)),
        first_node=ints(days + 2),
        nodes=ints(tuned.TABLE_EDGES // 4, 8),
        edges=ints(tuned.TABLE_EDGES, 3),
        lead=np.zeros(tuned.TABLE_EDGES),
        cells=np.zeros(tuned.TABLE_CELLS),
    )
    beam = Beam(
        labels=ints(labels, LABEL_FIELDS),
        gained=np.zeros(labels),
        promise=np.zeros(labels),
        used=ints(2 * A_DAY, count),
        kept=ints(2 * tuned.BEAM_LEVELS),
        worst=np.zeros(tuned.BEAM_LEVELS),
        dear=ints(count),
    )
    tolls = np.zeros((people, count)), ints(people, count)
    return Scratch(table, beam, ints(count), ints(count), *tolls, ints(days), np.zeros(1))


def best_days(
    graph: Graph,
    totals: Totals,
    scratch: Scratch,
    person: int,
    away: Int1,
    line: Int1,
    states: Int1,
    first: int,
    stop: int,
    task: int,
) -> None:
    """At the table's worths. `line` is a path of the graph, through `states`; it may be kept."""
    table, room = scratch.table, scratch.room
    cut = spent_outside(
        graph, totals, line, states, first, len(line) if task == PACE else stop, room
    )
    part = min(stop / totals.days, 1.0) if task == PACE else 1.0
    least = int(totals.least[person] * part) - room[MINUTES]
    for total in range(len(room)):
        room[total] = max(math.ceil(totals.most[person, total] * part) - room[total], 0)

    floor = dearest = 0.0
    unit = longest = weekends = 0
    for day in range(first, stop):
        scratch.found[day], floor = line[day], floor + table.worth[day, line[day]]
        weekends += totals.weekend[day] >= 0 and (
            day == first or totals.weekend[day] != totals.weekend[day - 1]
        )
        for shift in range(totals.minutes.shape[1]):
            if table.worth[day, shift] > NEVER / 2:
                dearest = max(dearest, abs(table.worth[day, shift]))
                longest, rest = max(longest, totals.minutes[day, shift]), totals.minutes[day, shift]
                while rest and rest != unit:
                    unit, rest = rest, unit % rest
        if table.worth[day, OFF] > NEVER / 2:
            dearest = max(dearest, abs(table.worth[day, OFF]))
    if not unit or (least <= 0 and room[MINUTES] >= longest * (stop - first)):
        unit = UNLIMITED
    least = max(least + unit - 1, 0) // unit
    width = room[WEEKENDS] + 2 if room[WEEKENDS] < weekends else 1

    scratch.bound[0] = math.inf
    if not unfold(graph, totals, table, away, states[first], first, stop, unit):
        return
    nodes, last = table.nodes, range(table.first_node[stop], table.first_node[stop + 1])
    for node in last:
        dead = UNLIMITED * (not goes_on(graph, line, states, nodes[node, STATE], stop))
        nodes[node, LEAST_AFTER], nodes[node, MOST_AFTER] = dead, -dead
    most = min(room[MINUTES] // unit, UNLIMITED // 2)
    if not lay_out(table, stop, least * (task == IMPROVE), most, width):
        return
    # An hour too few outweighs any worth.
    penalty = (2 * dearest + 1) * (stop - first)
    for node in last:
        spare = width - 1 - cut * graph.opens_weekend[nodes[node, STATE]] if width > 1 else 1
        for hours in range(nodes[node, LOW], nodes[node, HIGH] + 1):
            for n in range(width):
                value = -penalty * max(least - hours, 0) if n < spare else NEVER
                table.cells[nodes[node, CELL_0] + hours * width + n] = value
    floor = floor + 1e-9 * dearest if task == IMPROVE else NEVER
    _within_caps(graph, totals, scratch, person, line, first, stop, width, floor, dearest / 100)


def _within_caps(
    graph: Graph,
    totals: Totals,
    scratch: Scratch,
    person: int,
    line: Int1,
    first: int,
    stop: int,
    width: int,
    floor: float,
    cent: float,
) -> None:
    """Fill the table and follow it. Tolls move toward the least at which it keeps the caps."""
    table, room, spent = scratch.table, scratch.room, scratch.spent
    tolls, step, sign = table.tolls[person], scratch.toll_step[person], scratch.toll_sign[person]
    for attempt in range(1, TOLL_TRIES + 1):
        tabulate(graph, totals, table, person, first, stop, width)
        best, refund = value_at(table, 0, 0, 0, width), 0.0
        for cap in range(FIRST_CAP, len(room)):
            refund += tolls[cap] * room[cap]
        scratch.bound[0] = min(scratch.bound[0], best + refund)
        if best < NEVER / 2:
            break
        _trace(graph, totals, scratch, person, first, stop, width)
        settled, far = True, False
        for cap in range(FIRST_CAP, len(room)):
            scratch.beam.dear[cap] = tolls[cap] > 0 or spent[cap] > room[cap]
            way = 1 if spent[cap] > room[cap] else -int(tolls[cap] > 0 and spent[cap] < room[cap])
            settled &= not way
            far |= way != 0 and way * sign[cap] >= 0 and not 0 < step[cap] <= cent
            factor = TOLL_RISE if way * sign[cap] > 0 else 2 - TOLL_RISE
            step[cap] = min(max((step[cap] or 10 * cent) * factor, cent / 10), 20 * cent)
            sign[cap] = way
        if settled:
            return
        ends = attempt == TOLL_TRIES or not far
        for day in range(first, stop):
            scratch.found[day] = line[day]
        if ends:
            beam, found = scratch.beam, scratch.found
            search_beam(
                graph, totals, table, beam, room, found, person, first, stop, width, floor, refund
            )
        for cap in range(FIRST_CAP, len(room)):
            tolls[cap] = max(tolls[cap] + sign[cap] * step[cap], 0.0)
        if ends:
            return


def _trace(
    graph: Graph, totals: Totals, scratch: Scratch, person: int, first: int, stop: int, width: int
) -> None:
    """The table's best path, and what it spends."""
    table, edges = scratch.table, scratch.table.edges
    for total in range(len(scratch.spent)):
        scratch.spent[total] = 0
    node = hours = 0
    for day in range(first, stop):
        state, best, chosen = table.nodes[node, STATE], -math.inf, 0
        for edge in range(table.nodes[node, FIRST_EDGE], table.nodes[node + 1, FIRST_EDGE]):
            choice = edges[edge, CHOICE]
            weekends = scratch.spent[WEEKENDS] + graph.opens_weekend[state] * (choice > OFF)
            value = gain(totals, table, person, day, choice) + value_at(
                table, edges[edge, TO], hours + edges[edge, HOURS], weekends * (width > 1), width
            )
            if value > best:
                best, chosen = value, edge
        scratch.found[day] = edges[chosen, CHOICE]
        spend(graph, totals, state, day, scratch.found[day], scratch.spent)
        node, hours = edges[chosen, TO], hours + edges[chosen, HOURS]
