"""An agent's best response: their best legal days, among a few shifts, at the present prices.

It is the pricing problem cut down to what a move needs, and so takes microseconds however long the
shift list is. It goes forwards, with a *label* for each state reached.
"""

from typing import NamedTuple

from rosterkit.model.roster import LEAVE, OFF
from rosterkit.solve.backends.native import Float1, Int1, Int2, Int3
from rosterkit.solve.parameters import SPLIT_DAYS_OFF
from rosterkit.solve.problem.draft import UNPLACED
from rosterkit.solve.problem.footprints import Footprints
from rosterkit.solve.problem.published import UNPUBLISHED
from rosterkit.solve.schedules.graph import DEAD, Graph, follow, ranks_open
from rosterkit.solve.schedules.pricing import NEVER
from rosterkit.solve.search.local.costs import (
    Comfort,
    count_burdens,
    turnaround,
    unfairness,
)
from rosterkit.solve.search.local.state import Rows, Terms, Work, below, goes_on

_STATE, _PARENT, _OPTION, _CHOICE = range(4)
_JITTER = 256


class Scratch(NamedTuple):
    options: Int2
    """[day, option]: the shifts to choose from. `offered` counts them by day."""
    offered: Int1
    placed: Int3
    """[day, option, break]."""
    worths: Float1
    """By option, on the day at hand; NEVER until it is needed."""
    noise: Float1
    """Small random numbers, which break ties."""
    running: Float1
    """By row: the running total of the prices."""
    least_loss: Float1
    """By position, up to that one; `best_position` is where."""
    best_position: Int1
    burden_price: Float1
    labels: Int2
    values: Float1
    label_of: Int1
    """By state."""


def _place_breaks(
    shifts: Footprints,
    work: Work,
    scratch: Scratch,
    day: int,
    option: int,
    shift: int,
    shake: float,
) -> float:
    """Where they lose least. Returns the loss."""
    row, loss, chosen = day * shifts.slots, 0.0, UNPLACED
    jitter = below(work, len(scratch.noise) - _JITTER)
    for n in range(shifts.first_break[shift], shifts.first_break[shift + 1]):
        loss = -NEVER
        for at in range(shifts.first_position[n], shifts.first_position[n + 1]):
            here = scratch.running[row + shifts.position[at, 1]]
            here += (
                shake * scratch.noise[jitter + at % _JITTER]
                - scratch.running[row + shifts.position[at, 0]]
            )
            if shifts.follows[at] >= 0:
                here += scratch.least_loss[shifts.follows[at]]
            if here < loss:
                loss, chosen = here, at
            scratch.least_loss[at], scratch.best_position[at] = loss, chosen
    breaks = shifts.first_break[shift + 1] - shifts.first_break[shift]
    for n in range(scratch.placed.shape[2] - 1, -1, -1):
        scratch.placed[day, option, n] = chosen if n < breaks else UNPLACED
        if 0 < n < breaks:
            chosen = scratch.best_position[shifts.follows[chosen]]
    return loss


def _worth(
    shifts: Footprints,
    work: Work,
    rows: Rows,
    terms: Terms,
    comfort: Comfort,
    scratch: Scratch,
    person: int,
    day: int,
    option: int,
    shake: float,
) -> float:
    """Of one of the day's options, against a day off."""
    shift, row = scratch.options[day, option], day * shifts.slots
    worth = (
        shake * scratch.noise[below(work, len(scratch.noise))]
        - terms.emphasis * terms.cost[day, shift]
    )
    for n in range(shifts.first_stretch[shift], shifts.first_stretch[shift + 1]):
        worth += (
            scratch.running[row + shifts.stretch[n, 1]]
            - scratch.running[row + shifts.stretch[n, 0]]
        )
    for n in range(shifts.first_mark[shift], shifts.first_mark[shift + 1]):
        worth += rows.price[shifts.first_tally_row + day * shifts.tallies + shifts.mark[n]]
    if comfort.counts:
        worth -= comfort.daily[day, shift] + comfort.taste[terms.profile[person], shift]
        for burden in range(len(comfort.tally)):
            worth -= scratch.burden_price[burden] * ((comfort.burdens[day, shift] >> burden) & 1)

    loss, told = (
        _place_breaks(shifts, work, scratch, day, option, shift, shake),
        terms.published.choice[person, day],
    )
    if told == OFF:
        loss += terms.emphasis
    elif told != UNPUBLISHED and told == shift:
        as_told, fixed = -terms.emphasis, False
        for n in range(scratch.placed.shape[2]):
            at = terms.published.placed[person, day, n]
            if at != UNPLACED:
                fixed = True
                as_told += scratch.running[row + shifts.position[at, 1]]
                as_told -= scratch.running[row + shifts.position[at, 0]]
        if not fixed:
            loss -= terms.emphasis
        elif as_told < loss:
            loss = as_told
            for n in range(scratch.placed.shape[2]):
                scratch.placed[day, option, n] = terms.published.placed[person, day, n]
    return float(worth - loss)


def respond(
    graph: Graph,
    shifts: Footprints,
    work: Work,
    rows: Rows,
    terms: Terms,
    comfort: Comfort,
    scratch: Scratch,
    agent: int,
    first: int,
    stop: int,
) -> None:
    """Choose anew the days from `first` up to `stop`, which must be out of the cover."""
    person, labels, values = work.who[agent], scratch.labels, scratch.values
    profile = terms.profile[person]
    total = scratch.running[first * shifts.slots] = 0.0
    for row in range(first * shifts.slots, (stop + 1) * shifts.slots):
        total += rows.price[row]
        scratch.running[row + 1] = total
    shake = pairing = 1.0
    if comfort.counts:
        # Noise hides small gains, and only a first pair of days off gains, so each comes and goes.
        shake, pairing = below(work, 2), below(work, 2)
        # Each burden is priced as the agent's last one or their next.
        count_burdens(work, comfort, agent)
        for burden in range(len(comfort.tally)):
            tally = comfort.tally[burden] - below(work, 2)
            scratch.burden_price[burden] = unfairness(comfort, agent, burden, tally + 1)
            scratch.burden_price[burden] -= unfairness(comfort, agent, burden, tally)

    labels[0, _STATE], values[0] = work.state[agent, first], 0.0
    labels[0, _CHOICE] = work.now.choice[agent, first - 1] if first else OFF
    low, high = 0, 1
    for day in range(first, stop):
        end, rest = high, LEAVE if terms.away[person, day] else OFF
        for option in range(scratch.offered[day]):
            scratch.worths[option] = NEVER
        for label in range(low, high):
            soonest, latest = ranks_open(graph, labels[label, _STATE], day)
            for option in range(
                -1, scratch.offered[day] if rest == OFF and soonest < latest else 0
            ):
                choice = rest if option < 0 else scratch.options[day, option]
                if choice > OFF and not (
                    soonest <= graph.rank[day, choice] < latest and terms.allowed[profile, choice]
                ):
                    continue
                state, value = follow(graph, labels[label, _STATE], day, choice), values[label]
                if state == DEAD:
                    continue
                if choice > OFF:
                    if scratch.worths[option] == NEVER:
                        scratch.worths[option] = _worth(
                            shifts, work, rows, terms, comfort, scratch, person, day, option, shake
                        )
                    value += scratch.worths[option]
                if comfort.counts:
                    value -= turnaround(comfort, labels[label, _CHOICE], choice)
                    value += pairing * SPLIT_DAYS_OFF * (max(labels[label, _CHOICE], choice) <= OFF)
                n = scratch.label_of[state]
                if not (high <= n < end and labels[n, _STATE] == state):
                    if end == len(values):
                        continue
                    n, end = end, end + 1
                    scratch.label_of[state], labels[n, _STATE], values[n] = n, state, NEVER
                if value > values[n]:
                    values[n], labels[n, _PARENT] = value, label
                    labels[n, _OPTION], labels[n, _CHOICE] = option, choice
        low, high = high, end

    if comfort.counts and stop < work.now.choice.shape[1]:
        for label in range(low, high):
            values[label] -= turnaround(
                comfort, labels[label, _CHOICE], work.now.choice[agent, stop]
            )

    # The best label after which the agent's later days are still legal. With none, nothing changes.
    while True:
        best, value = -1, NEVER
        for label in range(low, high):
            if values[label] > value:
                best, value = label, values[label]
        if best < 0:
            return
        if goes_on(graph, work, agent, labels[best, _STATE], stop):
            break
        values[best] = NEVER
    for day in range(stop - 1, first - 1, -1):
        option, work.now.choice[agent, day] = labels[best, _OPTION], labels[best, _CHOICE]
        for n in range(scratch.placed.shape[2]):
            work.now.placed[agent, day, n] = (
                UNPLACED if option < 0 else scratch.placed[day, option, n]
            )
        best = labels[best, _PARENT]
