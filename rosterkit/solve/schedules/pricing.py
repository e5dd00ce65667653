"""Pricing: what an agent's schedules are worth, given a price for each row of the demand.

It is dynamic programming, backwards over the graph. Every choice in it is between two things, and
is *smoothed*: where the two are within twice the `softness` of each other, agents split between
them. The value then has a gradient, which is the cover. At a softness of 0 it is the best schedule.
"""

from typing import NamedTuple

import numpy as np

from rosterkit.model.arrays import Floats, Ints
from rosterkit.model.roster import LEAVE, OFF
from rosterkit.native.kernels import Float1, Float2, Int1, Int2, Int3, Kernel
from rosterkit.solve.problem.footprints import Footprints
from rosterkit.solve.schedules.graph import DEAD, Graph
from rosterkit.solve.schedules.smoothing import NEVER, smooth_max


class Splits(NamedTuple):
    """A number at each two-way choice, such as the share of agents who take its first way."""

    opening: Float2
    """[state, opening]: that opening, against those before it and a day without work."""
    arc: Float1
    """That arc, against the rest of its menu."""
    position: Float2
    """[day, position]: that position of a break, against the earlier ones."""


class Pricing:
    """Call `set_prices`; for each kind `serve`, `value`, and `send` or `deal`; then `cover`."""

    def __init__(self, graph: Graph, footprints: Footprints) -> None:
        days = len(graph.rank)
        shares, owed = (
            Splits(
                np.zeros(graph.opening.shape[:2]),
                np.zeros(len(graph.head)),
                np.zeros((days, len(footprints.position))),
            )
            for _ in range(2)
        )
        self._by_state, self._by_arc = np.zeros(len(graph.opening)), np.zeros(len(graph.head))
        self._worth, self._working = np.zeros(graph.rank.shape), np.zeros(graph.rank.shape)
        self._weekends = np.zeros(1)
        self._rows = footprints.first_tally_row + days * footprints.tallies
        self.softness, self._graph, self._footprints = 0.0, graph, footprints
        self._shares = shares
        by_position, by_node = np.zeros(len(footprints.position)), (self._by_state, self._by_arc)
        self._shift_worths = _shift_worths.given(footprints, shares, by_position, self._worth)
        self._backward = _backward.given(graph, shares, *by_node)
        self._forward = _forward.given(graph, shares, *by_node, self._working, self._weekends)
        self._cover = _cover.given(footprints, shares, by_position, self._working)
        self._deal = _deal.given(graph, footprints, shares, owed)

    def set_prices(self, prices: Floats, softness: float = 0.0) -> None:
        self._prices, self.softness = prices, softness
        self._working[:] = self._weekends[:] = 0
        self._shift_worths(np.append(0.0, np.cumsum(prices)), softness)

    def serve(self, person: int) -> None:
        """Price for this person's skills from now on."""

    def owed(self, need: Ints) -> tuple[float, Floats | Ints]:
        """What agents must earn to meet a need, and by row how many they then are."""
        return float(self._prices @ need), need

    def worth(self, cost: Floats) -> Floats:
        """By [day, choice], like `cost`, with the breaks in their best places."""
        worth = -cost
        worth[:, :LEAVE] += self._worth
        return worth

    def value(self, part: int, worth: Floats, away: Ints, weekend_cost: float = 0.0) -> Floats:
        """By state of that part. `away` is 1 on each day of leave."""
        self._backward(part, worth, away, weekend_cost, self.softness)
        return self._by_state

    def send(self, part: int, away: Ints, entries: Ints, agents: Floats) -> None:
        """Let so many agents flow from each entry, through the part as last valued."""
        self._by_state[slice(*self._graph.first_state[part, [0, -1]])] = 0
        self._by_arc[slice(*self._graph.first_arc[part, [0, -1]])] = 0
        np.add.at(self._by_state, entries, agents)
        self._forward(part, away)

    def sent(self) -> Floats:
        """The agents sent so far by day and shift, and last the weekends that they worked."""
        return np.append(self._working, self._weekends)

    def breaks(self, day: int, shift: int, placed: Ints) -> None:
        best_breaks(self._footprints, self._shares, day, shift, placed)

    def cover(self) -> Floats:
        """By row, of all the agents sent."""
        steps = np.zeros(self._rows + 1)
        self._cover(steps)
        return np.cumsum(steps[:-1])

    def deal(self, away: Ints, entries: Ints, most_breaks: int) -> tuple[Ints, Ints]:
        """Whole schedules from these entries. At each choice they split as the flow does."""
        choice = np.zeros((len(entries), len(away)), dtype=np.int32)
        placed = np.full((*choice.shape, most_breaks), -1, dtype=np.int32)
        self._deal(away, entries, choice, placed)
        return choice, placed


class BestBreaks:
    """What shifts are worth with their breaks in the best places, at prices of each day's own."""

    def __init__(self, shifts: Footprints, days: int) -> None:
        no_marks = np.zeros_like(shifts.first_mark)
        self._shifts = shifts._replace(slots=2 * shifts.slots, first_mark=no_marks)
        self._shares = Splits(np.zeros((0, 0)), np.zeros(0), np.zeros((days, len(shifts.position))))
        self._worth = np.zeros((days, len(no_marks) - 1))
        by_position = np.zeros(len(shifts.position))
        self._shift_worths = _shift_worths.given(
            self._shifts, self._shares, by_position, self._worth
        )

    def worths(self, prices: Ints) -> Floats:
        """By [day, shift], from prices by [day, slot of that day and the next]."""
        self._shift_worths(np.append(0.0, np.cumsum(prices)), 0.0)
        return self._worth

    def positions(self, day: int, shift: int) -> list[int]:
        """At the last prices."""
        placed = np.zeros(np.diff(self._shifts.first_break[shift : shift + 2]), dtype=np.int32)
        best_breaks(self._shifts, self._shares, day, shift, placed)
        return list(placed.tolist())


def best_breaks(shifts: Footprints, shares: Splits, day: int, shift: int, placed: Int1) -> None:
    """Set `placed` to where most agents take the breaks of a choice, as it was last priced."""
    breaks = 0 if shift <= OFF else shifts.first_break[shift + 1] - shifts.first_break[shift]
    at = shifts.first_position[shifts.first_break[max(shift, 0) + 1]] - 1
    for n in range(len(placed) - 1, -1, -1):
        placed[n] = -1
        if n < breaks:
            while shares.position[day, at] < 0.5:
                at -= 1
            placed[n], at = at, shifts.follows[at]


@Kernel
def _shift_worths(
    shifts: Footprints,
    shares: Splits,
    best: Float1,
    worth: Float2,
    running: Float1,
    softness: float,
) -> None:
    for day in range(worth.shape[0]):
        price_day(shifts, shares, best, worth, running, softness, day)


def price_day(
    shifts: Footprints,
    shares: Splits,
    best: Float1,
    worth: Float2,
    running: Float1,
    softness: float,
    day: int,
) -> None:
    """`running` is the running total of the prices. Breaks go where they lose least."""
    row, tally = day * shifts.slots, shifts.first_tally_row + day * shifts.tallies
    for shift in range(len(shifts.first_stretch) - 1):
        total = breaks = 0.0
        for n in range(shifts.first_stretch[shift], shifts.first_stretch[shift + 1]):
            total += running[row + shifts.stretch[n, 1]] - running[row + shifts.stretch[n, 0]]
        for n in range(shifts.first_mark[shift], shifts.first_mark[shift + 1]):
            total += running[tally + shifts.mark[n] + 1] - running[tally + shifts.mark[n]]
        for n in range(shifts.first_break[shift], shifts.first_break[shift + 1]):
            breaks = NEVER
            for at in range(shifts.first_position[n], shifts.first_position[n + 1]):
                here = running[row + shifts.position[at, 0]] - running[row + shifts.position[at, 1]]
                if shifts.follows[at] >= 0:
                    here += best[shifts.follows[at]]
                breaks, shares.position[day, at] = smooth_max(here, breaks, softness)
                best[at] = breaks
        worth[day, shift] = total + breaks


@Kernel
def _backward(
    graph: Graph,
    shares: Splits,
    value: Float1,
    from_arc: Float1,
    part: int,
    worth: Float2,
    away: Int1,
    weekend_cost: float,
    softness: float,
) -> None:
    first_state, first_arc = graph.first_state[part], graph.first_arc[part]
    value[first_state[len(away)]] = 0.0
    for day in range(len(away) - 1, -1, -1):
        best = NEVER
        for arc in range(first_arc[day + 1] - 1, first_arc[day] - 1, -1):
            head = graph.head[arc]
            here = (
                NEVER if head == DEAD or away[day] else worth[day, graph.shift[arc]] + value[head]
            )
            rest_of_menu = NEVER if arc + 1 == graph.stop[arc] else best
            best, shares.arc[arc] = smooth_max(here, rest_of_menu, softness)
            from_arc[arc] = best
        for state in range(first_state[day], first_state[day + 1]):
            head = graph.after_rest[state, LEAVE if away[day] else OFF]
            best = NEVER if head == DEAD else value[head] + worth[day, OFF]
            toll = weekend_cost * graph.opens_weekend[state]
            for n in range(graph.opening.shape[1]):
                first = graph.opening[state, n, 0]
                here = from_arc[first] - toll if first < graph.opening[state, n, 1] else NEVER
                best, shares.opening[state, n] = smooth_max(here, best, softness)
            value[state] = best


@Kernel
def _forward(
    graph: Graph,
    shares: Splits,
    at_state: Float1,
    at_arc: Float1,
    working: Float2,
    weekends: Float1,
    part: int,
    away: Int1,
) -> None:
    first_state, first_arc = graph.first_state[part], graph.first_arc[part]
    for day in range(len(away)):
        for state in range(first_state[day], first_state[day + 1]):
            agents = at_state[state]
            if agents > 0:
                for n in range(graph.opening.shape[1] - 1, -1, -1):
                    at_arc[graph.opening[state, n, 0]] += agents * shares.opening[state, n]
                    agents *= 1 - shares.opening[state, n]
                if graph.opens_weekend[state]:
                    weekends[0] += at_state[state] - agents
                at_state[graph.after_rest[state, LEAVE if away[day] else OFF]] += agents
        agents = 0.0
        for arc in range(first_arc[day], first_arc[day + 1]):
            agents += at_arc[arc]
            if agents > 0 and shares.arc[arc] > 0:
                working[day, graph.shift[arc]] += agents * shares.arc[arc]
                at_state[graph.head[arc]] += agents * shares.arc[arc]
                agents *= 1 - shares.arc[arc]


@Kernel
def _cover(
    shifts: Footprints, shares: Splits, come: Float1, working: Float2, steps: Float1
) -> None:
    """Sets `steps` to the change in cover from each row to the next."""
    for day in range(working.shape[0]):
        row, tally = day * shifts.slots, shifts.first_tally_row + day * shifts.tallies
        for shift in range(working.shape[1]):
            agents = working[day, shift]
            if agents <= 0:
                continue
            for n in range(shifts.first_stretch[shift], shifts.first_stretch[shift + 1]):
                steps[row + shifts.stretch[n, 0]] += agents
                steps[row + shifts.stretch[n, 1]] -= agents
            for n in range(shifts.first_mark[shift], shifts.first_mark[shift + 1]):
                steps[tally + shifts.mark[n]] += agents
                steps[tally + shifts.mark[n] + 1] -= agents
            first = shifts.first_position[shifts.first_break[shift]]
            stop = shifts.first_position[shifts.first_break[shift + 1]]
            for at in range(first, stop):
                come[at] = 0.0
            for at in range(stop - 1, first - 1, -1):
                agents += come[at]
                resting = agents * shares.position[day, at]
                agents -= resting
                steps[row + shifts.position[at, 0]] -= resting
                steps[row + shifts.position[at, 1]] += resting
                if shifts.follows[at] >= 0:
                    come[shifts.follows[at]] += resting


def _takes(share: float, owed: float) -> tuple[bool, float]:
    """Whether this agent takes the first way, and the part of an agent that it is then owed."""
    takes = share >= 1 or (share > 0 and owed + share > 0.5)
    return takes, owed + share - takes


@Kernel
def _deal(
    graph: Graph,
    shifts: Footprints,
    shares: Splits,
    owed: Splits,
    away: Int1,
    entries: Int1,
    choice: Int2,
    placed: Int3,
) -> None:
    for agent in range(len(entries)):
        state = entries[agent]
        for day in range(len(away)):
            takes, n = False, graph.opening.shape[1]
            while n and not takes:
                n -= 1
                takes, owed.opening[state, n] = _takes(
                    shares.opening[state, n], owed.opening[state, n]
                )
            if not takes:
                choice[agent, day] = LEAVE if away[day] else OFF
                state = graph.after_rest[state, choice[agent, day]]
                continue
            takes, arc = False, graph.opening[state, n, 0] - 1
            while not takes:
                arc += 1
                takes, owed.arc[arc] = _takes(shares.arc[arc], owed.arc[arc])
            shift, state = graph.shift[arc], graph.head[arc]
            choice[agent, day] = shift
            at = shifts.first_position[shifts.first_break[shift + 1]] - 1
            for n in range(shifts.first_break[shift + 1] - shifts.first_break[shift] - 1, -1, -1):
                takes, at = False, at + 1
                while not takes:
                    at -= 1
                    takes, owed.position[day, at] = _takes(
                        shares.position[day, at], owed.position[day, at]
                    )
                placed[agent, day, n] = at
                at = shifts.follows[at]
