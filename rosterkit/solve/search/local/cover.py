"""The local search's bookkeeping of the cover, and of what one more agent is worth in each row."""

from rosterkit.model.roster import OFF
from rosterkit.solve.problem.footprints import Footprints
from rosterkit.solve.queues.dealing import (
    URGENT,
    augment,
    best_giver,
    best_layer,
    pass_along,
    row_of,
)
from rosterkit.solve.search.local.gaps import note_gaps
from rosterkit.solve.search.local.levels import follow_cover, worth_if_short, worth_in_a_shift
from rosterkit.solve.search.local.state import SHORT, Rows, Work, keep_if_best


def _price_at(rows: Rows, row: int, cover: int) -> float:
    missing, spare = rows.need[row] - cover, cover - rows.wish[row]
    # All three are worked out, as a branch that is hard to predict costs more.
    short = min(rows.weight[row] + rows.deeper[row] * (missing - 1), rows.ceiling[row])
    wished, extra = rows.wished[row], rows.spare[row] / (1 + rows.fading[row] * max(spare, 0))
    return float(short if missing > 0 else (wished if spare < 0 else extra) - rows.crowding[row])


def _reprice(rows: Rows, row: int) -> None:
    rows.price[row] = _price_at(rows, row, rows.cover[row])


def _reprice_dealt(rows: Rows, row: int) -> None:
    """It does not hang on any other row, so a move that is undone leaves the dealing as good."""
    steps, interval = rows.cover[row] - rows.need[row], rows.levels.interval[row]
    more = rows.price[row] + URGENT * (steps < 0)
    fewer = _price_at(rows, row, rows.cover[row] - 1) + URGENT * (steps <= 0)
    if interval >= 0:
        more += worth_if_short(rows.levels, interval, steps)
        fewer += worth_if_short(rows.levels, interval, steps - 1)
    rows.dealing.next_worth[row], rows.dealing.last_worth[row] = more, fewer


def dealt_price(rows: Rows, slot: int, group: int) -> float:
    """Of one more agent of this group, in the layer that would gain them."""
    row = row_of(rows.dealing, slot, best_layer(rows.dealing, slot, group, 1))
    steps, interval = rows.cover[row] - rows.need[row], rows.levels.interval[row]
    if interval < 0:
        return float(rows.price[row])
    return float(rows.price[row] + worth_in_a_shift(rows.levels, interval, steps))


def _add_to_rows(work: Work, rows: Rows, first: int, stop: int, sign: int) -> float:
    worth = short = 0.0
    # With this `max` the compiler drops its tests for negative indices.
    for row in range(max(first, 0), stop):
        before = rows.price[row]
        lacks = rows.cover[row] + min(sign, 0) < rows.need[row]
        short += rows.short_price[row] * lacks - rows.over_price[row] * (not lacks)
        rows.cover[row] += sign
        _reprice(rows, row)
        worth += before if sign > 0 else rows.price[row]
    work.totals[SHORT] -= sign * short
    return -sign * worth


def _add_to_layer(work: Work, rows: Rows, row: int, sign: int) -> float:
    """With a sign of 0, only take note of the row as it is."""
    loss, interval = _add_to_rows(work, rows, row, row + abs(sign), sign), rows.levels.interval[row]
    _reprice_dealt(rows, row)
    note_gaps(work, rows, row, row + 1)
    if interval >= 0:
        lost, short = follow_cover(rows.levels, interval, rows.need, rows.cover)
        loss, work.totals[SHORT] = loss + lost, work.totals[SHORT] + short
        gap = len(rows.need) + rows.levels.span[interval]
        note_gaps(work, rows, gap, gap + 1)
    return loss


def _add_to_slots(work: Work, rows: Rows, agent: int, first: int, stop: int, sign: int) -> float:
    if not len(rows.dealing.dealt):
        return _add_to_rows(work, rows, first, stop, sign)
    loss = 0.0
    for slot in range(first, stop):
        layer = best_layer(rows.dealing, slot, work.group[agent], sign)
        augment(rows.dealing, slot, work.group[agent], layer, sign)
        loss += _add_to_layer(work, rows, row_of(rows.dealing, slot, layer), sign)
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


def _deal_again(work: Work, rows: Rows, row: int) -> bool:
    """Bring to a layer's row the agents who are worth more there. Says whether there were any."""
    dealing, moved = rows.dealing, False
    layer, slot = divmod(row - dealing.first_row, len(dealing.dealt))
    while True:
        giver = best_giver(dealing, slot, layer)
        source = row_of(dealing, slot, giver)
        if giver == layer or dealing.last_worth[source] >= dealing.next_worth[row]:
            return moved
        pass_along(dealing, slot, giver, -1)
        _add_to_layer(work, rows, source, -1)
        _add_to_layer(work, rows, row, 1)
        moved = True


def follow_weights(work: Work, rows: Rows) -> None:
    """Bring every price, and the dealing, into line with them."""
    for row in range(len(rows.need)):
        _reprice(rows, row)
    for row in range(rows.dealing.first_row, len(rows.need)):
        _add_to_layer(work, rows, row, 0)
    moved = True
    while moved:
        moved = False
        for row in range(rows.dealing.first_row, len(rows.need)):
            moved |= _deal_again(work, rows, row)


def make_heavier(work: Work, rows: Rows, gap: int, more: float) -> None:
    levels, span = rows.levels, gap - len(rows.need)
    if span < 0:
        rows.weight[gap] += more
        _reprice(rows, gap)
        if gap >= rows.dealing.first_row:
            _reprice_dealt(rows, gap)
        return
    levels.weight[span] += more
    for interval in range(levels.first_interval[span], levels.first_interval[span + 1]):
        for row in range(levels.rows[interval, 0], levels.rows[interval, 1]):
            _reprice_dealt(rows, row)
            _deal_again(work, rows, row)
    keep_if_best(work, rows)
