"""Which days, agents and shifts a move is given."""

from typing import NamedTuple

from rosterkit.model.roster import OFF
from rosterkit.native.kernels import Float1, Int1, Int2
from rosterkit.solve.parameters import (
    ACROSS_WEEKS,
    CONTESTS,
    NEW_SHIFTS,
    ONE_DAY,
    SEVERAL_WEEKS,
    SHIFT_IN_USE,
    SIMILAR_SHIFT,
    SKILL_DRAWS,
)
from rosterkit.solve.problem.footprints import Footprints
from rosterkit.solve.problem.totals import MINUTES, UNLIMITED
from rosterkit.solve.search.local.costs import cost_of
from rosterkit.solve.search.local.response import Scratch
from rosterkit.solve.search.local.state import Schedules, Terms, Work, below, uniform

_FAR = 1 << 30
_THREE_WEEKS = 22


class Freed(NamedTuple):
    agents: Int1
    before: Schedules
    """Theirs, by their place in `agents`."""
    discomfort: Float1
    """Theirs after the move."""
    part: Int2
    """[day, 2]: the run of weekdays or of weekend days that it is in, which share their options."""
    similar: Int2
    """[shift, n]: the others, nearest in time first."""
    extent: Int2
    """[shift, 2]: its first slot, and the one after its last."""
    able: Int1
    """By group: 1 if its agents are the ones to free."""


def draw_agent(work: Work, freed: Freed) -> int:
    agent = below(work, len(work.who))
    for _ in range(SKILL_DRAWS):
        if freed.able[work.group[agent]]:
            break
        agent = below(work, len(work.who))
    return agent


def days_around(
    work: Work, terms: Terms, week: Int2, agent: int, day: int, varied: bool
) -> tuple[int, int]:
    """Its week; or if `varied`, now and then the day alone or some weeks."""
    draw = uniform(work) if varied else ONE_DAY
    if draw < ONE_DAY:
        return day, day + 1
    totals, person = terms.totals, work.who[agent]
    timed = totals.least[person] > 0 or totals.most[person, MINUTES] < UNLIMITED
    if timed and draw > 1 - ACROSS_WEEKS:
        # More hours in one week take fewer in another. Several weeks would take too many labels.
        first = max(day - below(work, 7), 0)
        return first, min(first + 7, len(week))
    if draw < 1 - SEVERAL_WEEKS * (1 + 2 * totals.limited[person]):
        return int(week[day, 0]), int(week[day, 1])
    first = max(day - below(work, _THREE_WEEKS), 0)
    last = min(day + below(work, _THREE_WEEKS), len(week) - 1)
    return int(week[first, 0]), int(week[last, 1])


def _usual_shift(work: Work, week: Int2, agent: int, day: int) -> int:
    """The agent's on that day, or else the last before it, going round the week."""
    for _ in range(week[day, 1] - week[day, 0]):
        if work.now.choice[agent, day] > OFF:
            return int(work.now.choice[agent, day])
        day = day - 1 if day > week[day, 0] else week[day, 1] - 1
    return OFF


def agent_near(
    shifts: Footprints, work: Work, freed: Freed, week: Int2, day: int, slot: int
) -> int:
    """Someone who does not cover the slot, but nearly does."""
    chosen, least = 0, _FAR
    for _ in range(1 << below(work, CONTESTS)):
        agent = draw_agent(work, freed)
        shift, distance = _usual_shift(work, week, agent, day), 0
        if shift > OFF:
            distance = max(freed.extent[shift, 0] - slot, slot + 1 - freed.extent[shift, 1])
            if distance <= 0:
                distance = shifts.slots if work.now.choice[agent, day] > OFF else 2
                for n in range(work.now.placed.shape[2]):
                    at = work.now.placed[agent, day, n]
                    if at >= 0 and shifts.position[at, 0] <= slot < shifts.position[at, 1]:
                        distance = 1
        if distance < least:
            chosen, least = agent, distance
    return chosen


def costly_agent(work: Work, terms: Terms, week: Int2, day: int) -> int:
    """The one of a few whose week costs most, as it does when it is not as published."""
    chosen, most = 0, -1.0
    for _ in range(2 << below(work, CONTESTS)):
        agent = below(work, len(work.who))
        cost = cost_of(work, terms, agent, week[day, 0], week[day, 1])
        if cost > most:
            chosen, most = agent, cost
    return chosen


def add_partner(work: Work, freed: Freed, week: Int2, day: int, count: int, contests: int) -> int:
    """To `count` agents, add one whose shift is like the first's. Returns the new count."""
    own, least = _usual_shift(work, week, freed.agents[0], day), _FAR
    for _ in range(contests):
        agent = draw_agent(work, freed)
        shift, distance = _usual_shift(work, week, agent, day), 0
        if min(own, shift) > OFF:
            distance = int(own != shift)
            for edge in range(2):
                distance += abs(freed.extent[own, edge] - freed.extent[shift, edge])
        for n in range(count):
            distance = _FAR if freed.agents[n] == agent else distance
        if distance < least:
            freed.agents[count], least = agent, distance
            if not distance:
                break
    return count + (least < _FAR)


def _offer(scratch: Scratch, day: int, shift: int) -> None:
    count = scratch.offered[day]
    fresh = shift > OFF and count < scratch.options.shape[1]
    for n in range(count):
        fresh &= scratch.options[day, n] != shift
    if fresh:
        scratch.options[day, count], scratch.offered[day] = shift, count + 1


def offer_shifts(
    work: Work,
    terms: Terms,
    scratch: Scratch,
    freed: Freed,
    count: int,
    first: int,
    stop: int,
    slot: int,
) -> None:
    """Those that the agents work or were told, some like them, and some that reach the slot."""
    shifts = len(freed.similar)
    for day in range(first, stop):
        scratch.offered[day] = 0
        if day > max(first, freed.part[day, 0]):
            scratch.offered[day] = scratch.offered[day - 1]
            for n in range(scratch.offered[day]):
                scratch.options[day, n] = scratch.options[day - 1, n]
            continue
        for n in range(count):
            for other in range(freed.part[day, 0], freed.part[day, 1]):
                _offer(scratch, day, work.now.choice[freed.agents[n], other])
                _offer(scratch, day, terms.published.choice[work.who[freed.agents[n]], other])
        own, profile = scratch.offered[day], terms.profile[work.who[freed.agents[0]]]
        for _ in range(NEW_SHIFTS):
            if own and uniform(work) < SIMILAR_SHIFT:
                nearness = below(work, 1 + below(work, freed.similar.shape[1]))
                shift = freed.similar[scratch.options[day, below(work, own)], nearness]
            else:
                # Others' shifts are those that the relaxation found worth working.
                shift, in_use = OFF, uniform(work) < SHIFT_IN_USE
                for _ in range(1 + below(work, CONTESTS)):
                    if shift <= OFF or not freed.extent[shift, 0] <= slot < freed.extent[shift, 1]:
                        shift = terms.permitted[profile, below(work, shifts)]
                        if in_use:
                            shift = work.now.choice[below(work, len(work.who)), day]
            _offer(scratch, day, shift)
