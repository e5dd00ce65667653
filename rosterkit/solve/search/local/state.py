"""The arrays that the local search works on, and its bookkeeping of the cover."""

from typing import NamedTuple

from rosterkit.model.roster import OFF
from rosterkit.native.kernels import Float1, Float2, Int1, Int2, Int3, Long1
from rosterkit.solve.problem.footprints import Footprints
from rosterkit.solve.problem.requests import Requests
from rosterkit.solve.problem.totals import Totals
from rosterkit.solve.queues.dealing import URGENT, Dealing, augment, reach, row_of
from rosterkit.solve.schedules.graph import Graph, follow

SHORT, COST, SCORE = range(3)
"""The totals that rank rosters: what is short, then cost, then the polish's score.

The first is in agent-minutes, or under the user's costs it is all of those.
"""
SEED, GAPS, CHANGED, TURN = range(4)
"""The counters: the random generator, the lengths of `gaps` and `changed`, the sweep's place."""


class Schedules(NamedTuple):
    choice: Int2
    placed: Int3


class Work(NamedTuple):
    """The roster being changed, and the best that it has been."""

    who: Int1
    group: Int1
    now: Schedules
    state: Int2
    """[agent, midnight]."""
    discomfort: Float1
    totals: Float1
    best: Schedules
    best_totals: Float1
    changed: Int1
    """The agents in whom `now` and `best` may differ; `is_changed` marks them."""
    is_changed: Int1
    counters: Long1


class Rows(NamedTuple):
    """What one more agent is worth in each row of the demand."""

    need: Int1
    short_price: Float1
    over_price: Float1
    """What an agent too few, and one too many, adds to the total SHORT."""
    weight: Float1
    """When one is missing. Each further one missing adds `deeper`, up to `ceiling`."""
    deeper: Float1
    ceiling: Float1
    wish: Int1
    wished: Float1
    """From the need up to the wish."""
    spare: Float1
    """Beyond that. It is divided by one more `fading` for each spare agent."""
    fading: Float1
    crowding: Float1
    """Taken off for each agent beyond the need."""
    cover: Int1
    price: Float1
    """At the present cover."""
    gaps: Int1
    """Every row that is short, and perhaps some that were; `is_gap` marks them."""
    is_gap: Int1
    dealing: Dealing


class Terms(NamedTuple):
    """What people may work, and what it costs."""

    away: Int2
    profile: Int1
    permitted: Int2
    """[profile, n]: the shifts that are allowed, over and over."""
    requests: Requests
    totals: Totals
    cost: Float2
    """[day, shift]. Each day that is not as published costs 1 more."""
    published: Schedules
    emphasis: float
    """The weight of a unit of cost."""
    refusal: float
    """That of a unit of a request's weight, when it is refused."""
    charged: int
    """1 where those also add to the total SHORT."""


def below(work: Work, limit: int) -> int:
    """A random whole number from 0, by Marsaglia's xorshift. A product must not overflow here."""
    bits = work.counters[SEED]
    bits ^= bits << 13
    bits ^= (bits >> 7) & ((1 << 57) - 1)
    bits ^= bits << 17
    work.counters[SEED] = bits
    return int((((bits >> 32) & 0x7FFFFFFF) * limit) >> 31)


def uniform(work: Work) -> float:
    return below(work, 1 << 30) / (1 << 30)


def _price_at(rows: Rows, row: int, cover: int) -> float:
    missing, spare = rows.need[row] - cover, cover - rows.wish[row]
    # All three are worked out, as a branch that is hard to predict costs more.
    short = min(rows.weight[row] + rows.deeper[row] * (missing - 1), rows.ceiling[row])
    wished, extra = rows.wished[row], rows.spare[row] / (1 + rows.fading[row] * max(spare, 0))
    return float(short if missing > 0 else (wished if spare < 0 else extra) - rows.crowding[row])


def reprice(rows: Rows, row: int) -> None:
    rows.price[row] = _price_at(rows, row, rows.cover[row])


def best_layer(rows: Rows, slot: int, group: int, sign: int) -> int:
    """The one that should gain by an agent of this group, or with a sign of -1 lose."""
    chosen, most = 0, -2 * URGENT
    for n in range(reach(rows.dealing, slot, group, sign)):
        layer = rows.dealing.reached[n]
        row = row_of(rows.dealing, slot, layer)
        cover = rows.cover[row] + min(sign, 0)
        price = rows.price[row] if sign > 0 else _price_at(rows, row, cover)
        worth = sign * (price + URGENT * (cover < rows.need[row]))
        if worth > most:
            chosen, most = layer, worth
    return chosen


def _add_to_rows(work: Work, rows: Rows, first: int, stop: int, sign: int) -> float:
    worth = short = 0.0
    for row in range(
        max(first, 0), stop
    ):  # The compiler then drops its tests for negative indices.
        before = rows.price[row]
        lacks = rows.cover[row] + min(sign, 0) < rows.need[row]
        short += rows.short_price[row] * lacks - rows.over_price[row] * (not lacks)
        rows.cover[row] += sign
        reprice(rows, row)
        worth += before if sign > 0 else rows.price[row]
    work.totals[SHORT] -= sign * short
    return -sign * worth


def _add_to_slots(work: Work, rows: Rows, agent: int, first: int, stop: int, sign: int) -> float:
    if not len(rows.dealing.dealt):
        return _add_to_rows(work, rows, first, stop, sign)
    loss = 0.0
    for slot in range(first, stop):
        layer = best_layer(rows, slot, work.group[agent], sign)
        augment(rows.dealing, slot, work.group[agent], layer, sign)
        row = row_of(rows.dealing, slot, layer)
        loss += _add_to_rows(work, rows, row, row + 1, sign)
        note_gaps(work, rows, row, row + 1)
    return loss + _add_to_rows(work, rows, first, stop, sign)


def add_cover(
    shifts: Footprints, work: Work, rows: Rows, agent: int, first: int, stop: int, sign: int
) -> float:
    """Put an agent's days into the cover, or with a sign of -1 take them out. Returns the loss."""
    loss = 0.0
    for day in range(first, stop):
        shift, row = work.now.choice[agent, day], day * shifts.slots
        if shift <= OFF:
            continue
        n, breaks = 0, shifts.first_break[shift + 1] - shifts.first_break[shift]
        for stretch in range(shifts.first_stretch[shift], shifts.first_stretch[shift + 1]):
            start, end = shifts.stretch[stretch, 0], shifts.stretch[stretch, 1]
            while n < breaks and shifts.position[work.now.placed[agent, day, n], 0] < end:
                at = work.now.placed[agent, day, n]
                until = row + shifts.position[at, 0]
                loss += _add_to_slots(work, rows, agent, row + start, until, sign)
                n, start = n + 1, shifts.position[at, 1]
            loss += _add_to_slots(work, rows, agent, row + start, row + end, sign)
        for mark in range(shifts.first_mark[shift], shifts.first_mark[shift + 1]):
            row = shifts.first_tally_row + day * shifts.tallies + shifts.mark[mark]
            loss += _add_to_rows(work, rows, row, row + 1, sign)
    return loss


def note_gaps(work: Work, rows: Rows, first: int, stop: int) -> None:
    for row in range(first, stop):
        if rows.cover[row] < rows.need[row] and not rows.is_gap[row]:
            rows.is_gap[row], rows.gaps[work.counters[GAPS]] = 1, row
            work.counters[GAPS] += 1


def random_gap(work: Work, rows: Rows) -> int:
    """A row that is short, or -1."""
    while work.counters[GAPS]:
        n = below(work, work.counters[GAPS])
        row = rows.gaps[n]
        if rows.cover[row] < rows.need[row]:
            return int(row)
        work.counters[GAPS] -= 1
        rows.is_gap[row], rows.gaps[n] = 0, rows.gaps[work.counters[GAPS]]
    return -1


def copy_days(
    source: Schedules, of: int, target: Schedules, to: int, first: int, stop: int
) -> None:
    for day in range(first, stop):
        target.choice[to, day] = source.choice[of, day]
        for n in range(source.placed.shape[2]):
            target.placed[to, day, n] = source.placed[of, day, n]


def commit(graph: Graph, work: Work, agent: int, first: int, stop: int) -> None:
    """Take note that the agent's days from `first` up to `stop` have changed."""
    for day in range(first, work.now.choice.shape[1]):
        state = follow(graph, work.state[agent, day], day, work.now.choice[agent, day])
        if day >= stop and state == work.state[agent, day + 1]:
            break
        work.state[agent, day + 1] = state
    if not work.is_changed[agent]:
        work.is_changed[agent], work.changed[work.counters[CHANGED]] = 1, agent
        work.counters[CHANGED] += 1


def keep_if_best(work: Work) -> None:
    for n in range(len(work.totals)):
        if work.totals[n] > work.best_totals[n] + 1e-6:
            return
        if work.totals[n] < work.best_totals[n] - 1e-6:
            break
    else:
        return
    for n in range(len(work.totals)):
        work.best_totals[n] = work.totals[n]
    for n in range(work.counters[CHANGED]):
        agent = work.changed[n]
        copy_days(work.now, agent, work.best, agent, 0, work.now.choice.shape[1])
        work.is_changed[agent] = 0
    work.counters[CHANGED] = 0
