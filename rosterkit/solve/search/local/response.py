"""An agent's best response: their best legal days, among a few shifts, at the present prices.

It is the pricing problem cut down to what a move needs, and so takes microseconds however long the
shift list is. It goes forwards, with a *label* for each state reached, and for someone
with totals one for each amount of them that is used on the way.
"""

from typing import NamedTuple

from rosterkit.model.roster import LEAVE, OFF
from rosterkit.native.kernels import Float1, Int1, Int2, Int3
from rosterkit.solve.parameters import SPLIT_DAYS_OFF
from rosterkit.solve.problem.draft import UNPLACED
from rosterkit.solve.problem.footprints import Footprints
from rosterkit.solve.problem.published import UNPUBLISHED
from rosterkit.solve.problem.totals import (
    FIRST_CAP,
    MINUTES,
    UNLIMITED,
    WEEKENDS,
    Totals,
    spend,
    spent_outside,
)
from rosterkit.solve.schedules.graph import DEAD, Graph, follow, goes_on, ranks_open
from rosterkit.solve.schedules.smoothing import NEVER
from rosterkit.solve.search.local.costs import (
    Comfort,
    count_burdens,
    count_refusals,
    into_leave,
    turnaround,
    unfairness,
)
from rosterkit.solve.search.local.cover import dealt_price
from rosterkit.solve.search.local.state import Rows, Terms, Work, below

_STATE, _PARENT, _OPTION, _CHOICE, _NEXT = range(5)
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
    used: Int2
    """[label, total]."""
    room: Int1
    spent: Int1
    """By total. `room` is UNLIMITED where it cannot bind on these days."""
    values: Float1
    label_of: Int1
    """By state: its latest label, from which _NEXT leads to the others."""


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
        worth -= into_leave(terms, comfort, person, day, shift)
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


def _make_room(
    graph: Graph,
    totals: Totals,
    scratch: Scratch,
    person: int,
    line: Int1,
    states: Int1,
    first: int,
    stop: int,
) -> tuple[int, int]:
    """Returns what `spent_outside` does, and the least minutes that these days must have."""
    room = scratch.room
    cut = spent_outside(graph, totals, line, states, first, stop, room)
    least = totals.least[person] - room[MINUTES]
    for total in range(len(room)):
        most, scratch.used[0, total] = totals.most[person, total], 0
        room[total] = most - room[total]
        if (most == UNLIMITED or (total >= FIRST_CAP and room[total] >= stop - first)) and (
            total != MINUTES or least <= 0
        ):
            room[total] = UNLIMITED
        elif total == MINUTES:
            room[total] = min(room[total], UNLIMITED - 1)
    return cut, int(least)


def _has_room(
    graph: Graph, totals: Totals, scratch: Scratch, label: int, day: int, choice: int
) -> bool:
    """For this choice after this label. `spent` is then their use of the totals that bind."""
    spent, fits = scratch.spent, True
    for total in range(len(spent)):
        spent[total] = scratch.used[label, total]
    spend(graph, totals, scratch.labels[label, _STATE], day, choice, spent)
    for total in range(len(spent)):
        fits &= spent[total] <= scratch.room[total]
        spent[total] *= scratch.room[total] < UNLIMITED
    return fits


def _uses_the_same(scratch: Scratch, label: int) -> bool:
    total = 0
    while total < len(scratch.spent) and scratch.used[label, total] == scratch.spent[total]:
        total += 1
    return total == len(scratch.spent)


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
    requests, limited, per_refusal = terms.requests, terms.totals.limited[person], 0.0
    line, states = work.now.choice[agent], work.state[agent]
    cut = least = 0
    longest = terms.totals.longest
    if limited:
        cut, least = _make_room(graph, terms.totals, scratch, person, line, states, first, stop)
    total = scratch.running[first * shifts.slots] = 0.0
    for row in range(first * shifts.slots, (stop - 1) * shifts.slots + shifts.latest):
        total += rows.price[row]
        if len(rows.dealing.dealt):
            total += dealt_price(rows, row, work.group[agent])
        scratch.running[row + 1] = total
    shake = pairing = 1.0
    if comfort.counts:
        # Noise hides small gains, and only a first pair of days off gains, so each comes and goes.
        shake, pairing = below(work, 2), below(work, 2) * comfort.minor * SPLIT_DAYS_OFF
        refusals = max(count_refusals(work, terms, comfort, agent) - below(work, 2), 0)
        per_refusal = comfort.uneven_refusals * refusals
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
        asked = requests.row[person, day]
        for option in range(scratch.offered[day]):
            scratch.worths[option] = NEVER
        for label in range(low, high):
            soonest, latest = ranks_open(graph, labels[label, _STATE], day)
            for option in range(
                -1, scratch.offered[day] if rest == OFF and soonest < latest else 0
            ):
                choice = rest if option < 0 else scratch.options[day, option]
                if choice > OFF and not soonest <= graph.rank[day, choice] < latest:
                    continue
                state, value = follow(graph, labels[label, _STATE], day, choice), values[label]
                if state == DEAD or not requests.allowed[asked, choice]:
                    continue
                if limited and not _has_room(graph, terms.totals, scratch, label, day, choice):
                    continue
                if limited and scratch.spent[MINUTES] + (stop - day - 1) * longest < least:
                    continue
                if terms.refusal:
                    value -= terms.refusal * requests.weight[asked, choice]
                    value -= per_refusal * requests.refused[asked, choice]
                if choice > OFF:
                    if scratch.worths[option] == NEVER:
                        scratch.worths[option] = _worth(
                            shifts, work, rows, terms, comfort, scratch, person, day, option, shake
                        )
                    value += scratch.worths[option]
                if comfort.counts:
                    value -= turnaround(comfort, labels[label, _CHOICE], choice)
                    value += pairing * (max(labels[label, _CHOICE], choice) <= OFF)
                n = scratch.label_of[state]
                n = newest = n if high <= n < end and labels[n, _STATE] == state else -1
                while limited and n >= 0 and not _uses_the_same(scratch, n):
                    n = labels[n, _NEXT]
                if n < 0:
                    if end == len(values):
                        continue
                    n, end = end, end + 1
                    for each in range(len(scratch.spent) * limited):
                        scratch.used[n, each] = scratch.spent[each]
                    labels[n, _NEXT] = newest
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

    for label in range(low, high if limited else low):
        weekends = scratch.used[label, WEEKENDS] + cut * graph.opens_weekend[labels[label, _STATE]]
        if weekends > scratch.room[WEEKENDS]:
            values[label] = NEVER

    # The best label after which the agent's later days are still legal. With none, nothing changes.
    while True:
        best, value = -1, NEVER
        for label in range(low, high):
            if values[label] > value:
                best, value = label, values[label]
        if best < 0:
            return
        if goes_on(graph, line, states, labels[best, _STATE], stop):
            break
        values[best] = NEVER
    for day in range(stop - 1, first - 1, -1):
        option, work.now.choice[agent, day] = labels[best, _OPTION], labels[best, _CHOICE]
        for n in range(scratch.placed.shape[2]):
            work.now.placed[agent, day, n] = (
                UNPLACED if option < 0 else scratch.placed[day, option, n]
            )
        best = labels[best, _PARENT]
