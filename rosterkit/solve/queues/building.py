"""From a plan's queues and its people's skills to layers and claims."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta

import numpy as np

from rosterkit.model.arrays import Bools, Floats, Ints
from rosterkit.model.clock import DAY, date_of, midnight
from rosterkit.model.demand import Demand
from rosterkit.model.period import Period
from rosterkit.model.plan import Plan
from rosterkit.model.shifts import Span
from rosterkit.model.team import Member
from rosterkit.solve.problem.cover import dawn_of, last_night, need_by_minute
from rosterkit.solve.problem.days import end_of_weekend
from rosterkit.solve.problem.problem import Problem
from rosterkit.solve.queues.backlog import backlog_of
from rosterkit.solve.queues.claim import Claim
from rosterkit.solve.queues.layers import Layers
from rosterkit.solve.queues.spans import spans_of
from rosterkit.solve.schedules.grouping import group_rows

Names = tuple[tuple[str, ...], ...]


def claim_options(plan: Plan) -> list[str]:
    """Those in force that let the demand be met in more than one way."""
    parts = plan.demand.parts.values() if isinstance(plan.demand, Demand) else ()
    goals = (part.goal for part in parts if part.goal and not part.is_pooled)
    return sorted({"--deadline" if goal.deadline else f"--over {goal.over}" for goal in goals})


def layer_names(plan: Plan, people: Sequence[Member]) -> Names:
    """The queues of each layer. There is none where a pooled need says all that is asked."""
    if not isinstance(plan.demand, Demand):
        return ()
    parts = plan.demand.parts
    served = {member.serves(parts) for member in (*people, *plan.members)}
    alike = served <= {tuple(parts)}
    if alike and not claim_options(plan):
        return ()
    # Deferred work can share an agent within a slot only if it is in one layer.
    layers: dict[object, list[str]] = {}
    for name, part in parts.items():
        apart = part.work is None and not (alike and part.is_pooled)
        key = name if apart else tuple(name in each for each in served)
        layers.setdefault(key, []).append(name)
    return tuple(map(tuple, layers.values()))


def with_layers(plan: Plan, problem: Problem, names: Names, people: Sequence[Member]) -> Problem:
    """`people` are all the workforce's."""
    if not names:
        return problem
    assert isinstance(plan.demand, Demand)
    cover, days, parts = problem.cover, problem.days, plan.demand.parts
    members = {member.agent: member for member in plan.members}
    before = [members.get(n, Member(n)) for n in plan.previous.agents] if plan.previous else []
    skills = np.array([[bool(m.serves(layer)) for layer in names] for m in (*people, *before)])
    first, group = group_rows(skills)

    given = np.zeros((len(first), *cover.need.shape), dtype=np.int64)
    for each in np.unique(group[len(people) :]):
        given[each, 0] = last_night(plan, group[len(people) :] == each)[cover.edges[:-1]]
    is_open = np.array([[not day.closed] for day in days])
    reached = np.pad(is_open & cover.reach[0], ((0, 1), (0, 0)))
    reached[1:] |= is_open & cover.reach[1]
    judged = np.append(is_open, [[True]], axis=0) & np.ones(cover.slots, dtype=bool)
    if plan.previous is None:
        judged[0] &= cover.edges[:-1] >= dawn_of(problem.shifts)
    usable = (judged & (reached | given.any(axis=0))).ravel()

    by_layer = [sum(needs_by_slot(plan, problem, parts[q]) for q in queues) for queues in names]
    need, wish = np.stack(by_layer, axis=1) * usable

    minutes, period = np.tile(cover.minutes, len(days) + 1), problem.period
    claims, partial = _claims(
        plan, problem, names, (period.start, period.end), judged.ravel(), usable
    )
    layers = Layers(
        names=names,
        first_row=problem.footprints.first_tally_row + len(days),
        minutes=minutes,
        skills=skills[first],
        group=group[: len(people)].astype(np.int32),
        given=given.reshape(len(first), -1),
        need=need,
        wish=wish,
        claims=tuple(claims),
        reachable=np.tile(reached.ravel(), (len(names), 1)),
    )
    # Nobody else may finish the last night or a weekend that the period cuts. So one way to meet
    # their claims is needed.
    last = (
        end_of_weekend(period.last, problem.rules) if days[len(period) - 1].whole else period.last
    )
    if (owed := midnight(last) + DAY + max(dawn_of(problem.shifts), 0)) > period.end:
        later = _claims(plan, problem, names, (period.end, owed), judged.ravel(), usable)[0]
        more = layers.of(replace(layers, claims=tuple(later)).claimed(None))
        layers = replace(layers, need=need + more, wish=wish + more)
    return replace(problem, cover=replace(cover, partial=cover.partial or partial), layers=layers)


def needs_by_slot(plan: Plan, problem: Problem, queue: Demand) -> Ints:
    """Two rows: the need and the wish of that queue alone."""
    cover = problem.cover
    same_day = cover.reach[0].repeat(cover.minutes)
    both = need_by_minute(replace(plan, demand=queue), problem.days, same_day)
    return np.array([each[:, cover.edges[:-1]].ravel() for each in both], dtype=np.int64)


def slots_among(problem: Problem, starts: Ints, interval: int) -> tuple[Ints, Ints]:
    """By slot: the moment at which it begins, and which of these rows it is in, or -1."""
    days = np.arange(len(problem.cover.need))[:, None]
    moments = (problem.period.start + DAY * days + problem.cover.edges[:-1]).ravel()
    row = np.searchsorted(starts, moments, side="right") - 1
    return moments, np.where(moments < starts[row] + interval, row, -1)


def _claims(
    plan: Plan, problem: Problem, names: Names, times: Span, judged: Bools, usable: Bools
) -> tuple[list[Claim], bool]:
    """For the rows that start in these times, and whether some of their work is left out."""
    demand, cover = plan.demand, problem.cover
    assert isinstance(demand, Demand)
    moments, row = slots_among(problem, demand.starts, demand.interval)
    minutes = np.tile(cover.minutes, len(cover.need))
    inside = (times[0] <= demand.starts) & (demand.starts < times[1])
    row[~inside[row]] = -1
    dates = [date_of(start) for start in demand.starts.tolist()]
    is_open = np.array([not problem.rules.is_closed(day) for day in dates])
    row[~is_open[row]] = -1
    # An interval has no level to speak of if nobody can be there in part of it.
    served = np.where(judged & ~np.isin(row, row[judged & ~usable]), row, -1)
    served[demand.starts[served] >= times[1] // DAY * DAY] = -1
    spans = {
        "day": demand.starts // DAY,
        "week": np.array([problem.rules.week_of(day).toordinal() for day in dates]),
    }
    open_rows = np.flatnonzero(is_open & _worked(problem, demand))
    unjudged = np.isin(open_rows, row[~judged])

    def jobs(part: Demand) -> tuple[Ints, Ints, Floats]:
        assert part.work is not None and part.goal is not None and part.goal.deadline is not None
        arrived, length = np.flatnonzero(part.work), int(part.goal.deadline // (60 * part.interval))
        first = np.searchsorted(open_rows, arrived, side="right")
        last = np.minimum(first + min(length, len(open_rows) + 1) - 1, len(open_rows))
        doubts = np.append(0, np.cumsum([*unjudged, True]))
        ours = np.append(inside[open_rows], False)[last] & (doubts[last + 1] == doubts[first])
        since, until = (demand.starts[open_rows[edge[ours]]] for edge in (first, last))
        window = np.searchsorted(moments, [np.maximum(since, times[0]), until + part.interval])
        return window[0], window[1], part.work[arrived[ours]] * part.interval

    claims: list[Claim | None] = []
    partial = False
    for layer, queues in enumerate(names):
        parts = {queue: demand.parts[queue] for queue in queues}
        for queue, part in parts.items():
            if part.work is None and part.goal is not None and part.goal.over in spans:
                claims.append(spans_of(layer, queue, part, served, spans[part.goal.over]))
        if deferred := [jobs(part) for part in parts.values() if part.work is not None]:
            claim, lost = backlog_of(layer, minutes, usable & np.isin(row, open_rows), deferred)
            claims, partial = [*claims, claim], partial or lost
    return [claim for claim in claims if claim is not None], partial


def _worked(problem: Problem, demand: Demand) -> Bools:
    """By row: whether it is in the hours of some shift that starts on an open date."""
    hours = np.zeros(2 * DAY, dtype=bool)
    for shift in problem.shifts:
        hours[shift.start : shift.end] = True
    span = demand.span()
    dates = Period(span.first - timedelta(1), span.last + timedelta(1)).dates
    is_open = np.array([[not problem.rules.is_closed(day)] for day in dates])
    worked = ((is_open[1:] & hours[:DAY]) | (is_open[:-1] & hours[DAY:])).ravel()
    so_far = np.append(0, worked.cumsum())
    since = demand.starts - span.start
    return np.asarray(so_far[since + demand.interval] > so_far[since])
