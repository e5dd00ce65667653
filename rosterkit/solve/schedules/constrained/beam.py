"""A beam search forwards through the table, for a schedule that keeps its caps.

Tolls make a path that leaves a cap unused look as good as one that fills it. So the beam keeps a
few *labels* at each *level*, which is the number of tolled shifts worked so far.
"""

from typing import NamedTuple

from rosterkit.model.roster import OFF
from rosterkit.native.kernels import Float1, Int1, Int2
from rosterkit.solve.parameters import BEAM_LEVELS, BEAM_WIDTH
from rosterkit.solve.problem.totals import FIRST_CAP, NO_CAP, Totals
from rosterkit.solve.schedules.constrained.table import (
    CHOICE,
    FIRST_EDGE,
    HOURS,
    STATE,
    TO,
    Table,
    gain,
    value_at,
)
from rosterkit.solve.schedules.graph import Graph
from rosterkit.solve.schedules.smoothing import NEVER

LABEL_FIELDS = 6
_NODE, _HOURS, _WEEKENDS, _KEY, _PARENT, _CHOICE = range(LABEL_FIELDS)
A_DAY = BEAM_LEVELS * BEAM_WIDTH
"""Labels."""


class Beam(NamedTuple):
    labels: Int2
    gained: Float1
    promise: Float1
    """By label: what it has gained, and that with the best that the table allows after it."""
    used: Int2
    """[label of this day or the next, total]."""
    kept: Int1
    worst: Float1
    """By level: this day's labels and then the next's, and the promise that a new one must beat."""
    dear: Int1
    """By total: 1 for a cap that makes the levels."""


def search_beam(
    graph: Graph,
    totals: Totals,
    table: Table,
    beam: Beam,
    room: Int1,
    found: Int1,
    person: int,
    first: int,
    stop: int,
    width: int,
    floor: float,
    refund: float,
) -> float:
    """Set `found` if it can beat `floor`, and return the better. `refund` is tolls times room."""
    labels, nodes, edges = beam.labels, table.nodes, table.edges
    labels[0, _NODE] = labels[0, _HOURS] = labels[0, _WEEKENDS] = labels[0, _KEY] = 0
    beam.gained[0] = 0.0
    for total in range(len(room)):
        beam.used[0, total] = 0
    for level in range(BEAM_LEVELS):
        beam.kept[level] = level == 0
    for day in range(first, stop):
        here, there = (day - first) * A_DAY, (day + 1 - first) * A_DAY
        for level in range(BEAM_LEVELS):
            beam.kept[BEAM_LEVELS + level], beam.worst[level] = 0, floor - refund
        for level in range(BEAM_LEVELS):
            start = here + level * BEAM_WIDTH
            for label in range(start, start + beam.kept[level]):
                node = labels[label, _NODE]
                opens = graph.opens_weekend[nodes[node, STATE]] * (width > 1)
                for edge in range(nodes[node, FIRST_EDGE], nodes[node + 1, FIRST_EDGE]):
                    choice, to = edges[edge, CHOICE], edges[edge, TO]
                    hours = labels[label, _HOURS] + edges[edge, HOURS]
                    weekends = labels[label, _WEEKENDS] + opens * (choice > OFF)
                    gained = beam.gained[label] + gain(totals, table, person, day, choice)
                    promise = gained + value_at(table, to, hours, weekends, width)
                    key, higher = labels[label, _KEY], level
                    for n in range(2 if choice > OFF and day < totals.days else 0):
                        cap = totals.caps[choice, n]
                        if cap != NO_CAP:
                            if beam.used[label % (2 * A_DAY), cap] >= room[cap]:
                                promise = NEVER
                            key += beam.dear[cap] * (cap * cap * cap)
                            higher = (higher + beam.dear[cap]) % BEAM_LEVELS
                    if promise > max(beam.worst[higher], NEVER / 2):
                        new = _place_for(beam, there, higher, to, hours, weekends, key, promise)
                        if new >= 0:
                            beam.gained[new], labels[new, _PARENT] = gained, label
                            labels[new, _CHOICE] = choice
        for level in range(BEAM_LEVELS):
            beam.kept[level], start = beam.kept[BEAM_LEVELS + level], there + level * BEAM_WIDTH
            for label in range(start, start + beam.kept[level]):
                _count_caps(totals, beam, label, day)

    best, last = -1, (stop - first) * A_DAY
    for level in range(BEAM_LEVELS):
        for label in range(last + level * BEAM_WIDTH, last + level * BEAM_WIDTH + beam.kept[level]):
            worth = beam.promise[label]
            for cap in range(FIRST_CAP, len(room)):
                worth += table.tolls[person, cap] * beam.used[label % (2 * A_DAY), cap]
            if worth > floor:
                best, floor = label, worth
    for day in range(stop - 1, first - 1 if best >= 0 else stop, -1):
        found[day], best = labels[best, _CHOICE], labels[best, _PARENT]
    return floor


def _place_for(
    beam: Beam,
    there: int,
    level: int,
    node: int,
    hours: int,
    weekends: int,
    key: int,
    promise: float,
) -> int:
    """The label that it takes: its like, a free one, or the worst. -1 if its like is better."""
    labels, start = beam.labels, there + level * BEAM_WIDTH
    end = start + beam.kept[BEAM_LEVELS + level]
    place = worst = start
    while place < end and not (
        labels[place, _NODE] == node
        and labels[place, _HOURS] == hours
        and labels[place, _WEEKENDS] == weekends
        and labels[place, _KEY] == key
    ):
        worst = place if beam.promise[place] < beam.promise[worst] else worst
        place += 1
    if place < end and beam.promise[place] >= promise:
        return -1
    if place == start + BEAM_WIDTH:
        place = worst
    elif place == end:
        beam.kept[BEAM_LEVELS + level] += 1
    labels[place, _NODE], labels[place, _HOURS] = node, hours
    labels[place, _WEEKENDS], labels[place, _KEY], beam.promise[place] = weekends, key, promise
    if beam.kept[BEAM_LEVELS + level] == BEAM_WIDTH:
        for other in range(start, start + BEAM_WIDTH):
            promise = min(promise, beam.promise[other])
        beam.worst[level] = promise
    return place


def _count_caps(totals: Totals, beam: Beam, label: int, day: int) -> None:
    own, parent = label % (2 * A_DAY), beam.labels[label, _PARENT] % (2 * A_DAY)
    for cap in range(FIRST_CAP, beam.used.shape[1]):
        beam.used[own, cap] = beam.used[parent, cap]
    choice = beam.labels[label, _CHOICE]
    for n in range(2 if choice > OFF and day < totals.days else 0):
        if totals.caps[choice, n] != NO_CAP:
            beam.used[own, totals.caps[choice, n]] += 1
