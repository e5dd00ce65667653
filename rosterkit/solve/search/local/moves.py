"""The two moves of the local search, and the loop that makes them.

*Reinsertion* frees a few agents on some days, and lets each in turn take their best response.
*Exchange* has two agents swap some days, which leaves the cover as it is. Gaps that moves fail to
close grow heavier, and so are pushed about until they meet a spare agent.
"""

import math
from typing import NamedTuple

from rosterkit.model.roster import LEAVE, OFF
from rosterkit.native.kernels import Int2, Kernel
from rosterkit.solve.parameters import (
    ACROSS_GROUPS,
    AIMED,
    ANOTHER_AGENT,
    CONTESTS,
    EXCHANGES,
    FORGETTING,
    HEAVIER,
    SAME_SHIFT_CONTESTS,
    SECOND_LOOK,
    SWEEP,
    TOLERANCE,
)
from rosterkit.solve.problem.footprints import Footprints
from rosterkit.solve.problem.totals import is_within
from rosterkit.solve.schedules.graph import DEAD, Graph, follow, goes_on
from rosterkit.solve.search.local.costs import Comfort, cost_of, discomfort_of, refused_in
from rosterkit.solve.search.local.cover import add_cover, follow_weights, make_heavier
from rosterkit.solve.search.local.gaps import is_short, note_gaps, random_gap, row_for
from rosterkit.solve.search.local.neighbourhood import (
    Freed,
    add_partner,
    agent_near,
    costly_agent,
    days_around,
    draw_agent,
    offer_shifts,
)
from rosterkit.solve.search.local.response import Scratch, respond
from rosterkit.solve.search.local.state import (
    COST,
    SCORE,
    SHORT,
    TURN,
    Rows,
    Terms,
    Work,
    below,
    commit,
    copy_days,
    keep_if_best,
    uniform,
)


class Pace(NamedTuple):
    steps: int
    sweep: float = SWEEP
    """The share of reinsertions that go to the next agent and week in turn, and not to a gap."""
    exchanges: float = EXCHANGES
    """Their share of the steps."""
    partners: float = ANOTHER_AGENT
    tolerance: float = TOLERANCE
    heavier: float = HEAVIER
    forgetting: float = FORGETTING
    enough_short: float = -1.0
    enough_cost: float = math.inf
    """The search stops at a roster with no more than both of these."""
    most_short: float = math.inf
    most_cost: float = math.inf
    """No move raises either total above these."""


@Kernel
def improve(
    graph: Graph,
    shifts: Footprints,
    work: Work,
    rows: Rows,
    terms: Terms,
    comfort: Comfort,
    scratch: Scratch,
    freed: Freed,
    pace: Pace,
) -> None:
    """The first call, known by a negative total cost, sets up the rest from `work.now`."""
    agents, days = work.now.choice.shape
    week = comfort.week
    follow_weights(work, rows)
    if work.totals[COST] < 0:
        work.totals[COST] = 0.0
        for agent in range(agents):
            commit(graph, work, agent, 0, days)
            work.totals[COST] += cost_of(work, terms, agent, 0, days)
            work.totals[SHORT] += terms.charged * refused_in(work, terms, agent, 0, days)
            work.discomfort[agent] = discomfort_of(work, terms, comfort, agent)
        note_gaps(work, rows, 0, len(rows.need))
    keep_if_best(work, rows)

    for _ in range(pace.steps):
        if (
            work.best_totals[SHORT] <= pace.enough_short
            and work.best_totals[COST] <= pace.enough_cost
        ):
            return
        exchanging = uniform(work) < pace.exchanges
        gap = -1 if exchanging or uniform(work) < pace.sweep else random_gap(work, rows)
        day, slot = _aim(shifts, work, rows, freed, week, row_for(work, rows, gap), exchanging)
        saving = gap < 0 and terms.emphasis > 0 and not comfort.counts
        if saving:
            freed.agents[0] = costly_agent(work, terms, week, day)
        if exchanging:
            first, stop = _days_to_exchange(work, week, day)
            # Only those on the same shift can exchange part of a week under S4.
            in_part = first > week[first, 0] and below(work, 2)
            count = add_partner(work, freed, week, first, 1, SAME_SHIFT_CONTESTS if in_part else 1)
            if count < 2 or (_differ(work, freed) and uniform(work) > ACROSS_GROUPS):
                continue
            if not _may_exchange(graph, work, terms, freed, first, stop):
                continue
        else:
            first, stop = days_around(work, terms, week, freed.agents[0], day, pace.partners > 0)
            count = 1
            if saving and below(work, 2):
                freed.agents[1] = costly_agent(work, terms, week, day)
                count += freed.agents[1] != freed.agents[0]
            while count < len(freed.agents) and uniform(work) < pace.partners:
                count = add_partner(work, freed, week, day, count, 1 << below(work, CONTESTS))

        short, cost, refused, legal = work.totals[SHORT], work.totals[COST], 0.0, True
        for n in range(count):
            copy_days(work.now, freed.agents[n], freed.before, n, first, stop)
            cost -= cost_of(work, terms, freed.agents[n], first, stop)
            refused -= refused_in(work, terms, freed.agents[n], first, stop)
        if exchanging:
            loss = _exchange(shifts, work, rows, terms, freed, first, stop)
        else:
            offer_shifts(work, terms, scratch, freed, count, first, stop, slot)
            loss = _reinsert(
                graph, shifts, work, rows, terms, comfort, scratch, freed, count, first, stop
            )
        for n in range(count):
            agent = freed.agents[n]
            cost += cost_of(work, terms, agent, first, stop)
            refused += refused_in(work, terms, agent, first, stop)
            if exchanging and terms.totals.limited[work.who[agent]]:
                line, entry = work.now.choice[agent], work.state[agent, 0]
                legal &= is_within(graph, terms.totals, work.who[agent], entry, line, scratch.spent)
            freed.discomfort[n] = discomfort_of(work, terms, comfort, agent)
            loss += freed.discomfort[n] - work.discomfort[agent]
        loss += terms.emphasis * (cost - work.totals[COST]) + terms.refusal * refused
        work.totals[SHORT] += terms.charged * refused

        if (
            legal
            and loss <= pace.tolerance * uniform(work) + 1e-6
            and work.totals[SHORT] <= max(pace.most_short, short) + 1e-7
            and cost <= max(pace.most_cost, work.totals[COST])
        ):
            work.totals[COST] = cost
            work.totals[SCORE] += loss * comfort.counts
            for n in range(count):
                commit(graph, work, freed.agents[n], first, stop)
                work.discomfort[freed.agents[n]] = freed.discomfort[n]
            if not exchanging:
                note_gaps(work, rows, first * shifts.slots, (stop + 1) * shifts.slots)
                tally = shifts.first_tally_row
                note_gaps(work, rows, tally + first * shifts.tallies, tally + stop * shifts.tallies)
            keep_if_best(work, rows)
        else:
            _undo(
                shifts,
                work,
                rows,
                freed,
                count,
                first,
                stop,
                not exchanging or _differ(work, freed),
            )
            # Of two dealings that are as good, one may leave a span short.
            work.totals[SHORT] = work.totals[SHORT] if len(rows.levels.lack) else short
        if gap >= 0 and is_short(rows, gap):
            make_heavier(work, rows, gap, pace.heavier)


def _aim(
    shifts: Footprints, work: Work, rows: Rows, freed: Freed, week: Int2, gap: int, exchanging: bool
) -> tuple[int, int]:
    """Choose the first agent to free. Returns a day, and a slot counted from its start."""
    agents, days = work.now.choice.shape
    day, slot = below(work, days), below(work, shifts.slots)
    layer, slots = -1, len(rows.dealing.dealt)
    if gap >= rows.dealing.first_row:
        layer, gap = (gap - rows.dealing.first_row) // slots, (gap - rows.dealing.first_row) % slots
    # Mostly those with the skill, but others can free them.
    choosy = layer >= 0 and below(work, 4) > 0
    for group in range(len(freed.able)):
        freed.able[group] = rows.dealing.skills[group, layer] if choosy else 1
    freed.agents[0] = draw_agent(work, freed)
    if gap >= shifts.first_tally_row:
        day = (gap - shifts.first_tally_row) // shifts.tallies
    elif gap >= 0:
        day, slot = gap // shifts.slots, gap % shifts.slots
        if day == days or (day and slot + shifts.slots < shifts.latest and below(work, 2)):
            day, slot = day - 1, slot + shifts.slots
        if uniform(work) < AIMED:
            freed.agents[0] = agent_near(shifts, work, freed, week, day, slot)
        elif below(work, 2):
            day = week[day, 0] + below(work, week[day, 1] - week[day, 0])
    elif exchanging:
        # The worst off of a few, or of many in a crowd.
        for _ in range(below(work, CONTESTS + (agents >> (5 + below(work, CONTESTS))))):
            other = below(work, agents)
            if work.discomfort[other] > work.discomfort[freed.agents[0]]:
                freed.agents[0] = other
        for group in range(len(freed.able)):
            freed.able[group] = group == work.group[freed.agents[0]]
    else:
        turn = work.counters[TURN] = work.counters[TURN] + 1
        # The last week is whole, so counting back from it by sevens meets every week.
        start = week[days - 1 - turn // agents % ((days + 6) // 7) * 7, 0]
        freed.agents[0], day = turn % agents, start + below(work, week[start, 1] - start)
    return day, slot


def _days_to_exchange(work: Work, week: Int2, first: int) -> tuple[int, int]:
    """Whole weeks, a few days, or all the days from one on."""
    days, draw = len(week), below(work, 5)
    if draw < 2:
        return int(week[first, 0]), int(week[min(first + draw * below(work, 21), days - 1), 1])
    return first, days if draw == 2 else min(first + 1 + below(work, 1 + below(work, 9)), days)


def _may_exchange(
    graph: Graph, work: Work, terms: Terms, freed: Freed, first: int, stop: int
) -> bool:
    """Whether each may work the other's days."""
    for n in range(2):
        agent, other = freed.agents[n], freed.agents[1 - n]
        person, state = work.who[agent], work.state[agent, first]
        for day in range(first, stop):
            choice, away = work.now.choice[other, day], terms.away[person, day]
            allowed = terms.requests.allowed[terms.requests.row[person, day], choice]
            if not allowed or (away and choice > OFF):
                return False
            state = follow(graph, state, day, LEAVE if away else max(choice, OFF))
            if state == DEAD:
                return False
        if not goes_on(graph, work.now.choice[agent], work.state[agent], state, stop):
            return False
    return True


def _differ(work: Work, freed: Freed) -> bool:
    """In their skills, so that an exchange changes the cover after all."""
    return bool(work.group[freed.agents[0]] != work.group[freed.agents[1]])


def _exchange(
    shifts: Footprints, work: Work, rows: Rows, terms: Terms, freed: Freed, first: int, stop: int
) -> float:
    """Returns the loss of cover."""
    loss, counted = 0.0, stop if _differ(work, freed) else first
    for n in range(2):
        agent = freed.agents[n]
        loss += add_cover(shifts, work, rows, agent, first, counted, -1)
        copy_days(freed.before, 1 - n, work.now, agent, first, stop)
        for day in range(first, stop):
            if work.now.choice[agent, day] <= OFF:
                work.now.choice[agent, day] = LEAVE if terms.away[work.who[agent], day] else OFF
        loss += add_cover(shifts, work, rows, agent, first, counted, 1)
    return loss


def _reinsert(
    graph: Graph,
    shifts: Footprints,
    work: Work,
    rows: Rows,
    terms: Terms,
    comfort: Comfort,
    scratch: Scratch,
    freed: Freed,
    count: int,
    first: int,
    stop: int,
) -> float:
    """Returns the loss of cover."""
    loss = 0.0
    for n in range(count):
        loss += add_cover(shifts, work, rows, freed.agents[n], first, stop, -1)
    for turn in range(2 * count - 1):
        agent = freed.agents[turn % count]
        if turn == count and not 1e-6 < loss < SECOND_LOOK:
            break
        if turn >= count:
            loss += add_cover(shifts, work, rows, agent, first, stop, -1)
        respond(graph, shifts, work, rows, terms, comfort, scratch, agent, first, stop)
        loss += add_cover(shifts, work, rows, agent, first, stop, 1)
    return loss


def _undo(
    shifts: Footprints,
    work: Work,
    rows: Rows,
    freed: Freed,
    count: int,
    first: int,
    stop: int,
    cover_too: bool,
) -> None:
    for n in range(count):
        agent = freed.agents[n]
        for day in range(first, stop):
            differs = work.now.choice[agent, day] != freed.before.choice[n, day]
            for k in range(work.now.placed.shape[2]):
                differs |= work.now.placed[agent, day, k] != freed.before.placed[n, day, k]
            for sign in range(-1, 2 if differs else -1, 2):
                if sign > 0:
                    copy_days(freed.before, n, work.now, agent, day, day + 1)
                if cover_too:
                    add_cover(shifts, work, rows, agent, day, day + 1, sign)
