"""The search for a given team's best roster, as `assign` sets it up."""

import math
from dataclasses import dataclass, replace

import numpy as np

from rosterkit.model.arrays import Ints
from rosterkit.model.notes import Note
from rosterkit.model.plan import Plan
from rosterkit.solve import parameters as tuned
from rosterkit.solve.backends.deadline import Deadline
from rosterkit.solve.bounds.conflicts import conflict, out_of_reach
from rosterkit.solve.bounds.counting import fewest_by_counting
from rosterkit.solve.bounds.daily import Minima
from rosterkit.solve.problem.draft import Draft
from rosterkit.solve.problem.workforce import Workforce
from rosterkit.solve.queues.aims import has_backlog, without_spans
from rosterkit.solve.search.hiring import covered, uncovered
from rosterkit.solve.search.mix import MixSearch
from rosterkit.solve.search.objective import (
    fewest_hours,
    least_cost,
    least_pay,
    least_shortfall,
    paid_minutes,
)
from rosterkit.solve.search.polish import polish
from rosterkit.solve.search.repair import nearest_legal, repaired
from rosterkit.solve.search.search import Search

_LEAST_WORK = 2**-10
"""Agent-minutes."""
_BELOW_A_CHANGE = 1e-6
"""What a paid minute costs in a lean repair, where a changed day costs 1."""


@dataclass(frozen=True, eq=False)
class Outcome:
    workforce: Workforce
    draft: Draft
    """In the team's order."""
    shortfall: int = 0
    """Agent-minutes of the period that some shift reaches."""
    unmet: int = 0
    """The part of that which only the service levels of days and weeks lack."""
    floor: float = 0
    """A proven bound on the shortfall."""
    handed_over: int = 0
    """Agent-minutes short after the period's end."""
    hires: Ints | None = None
    """By post."""
    cost_gap: float = 0
    """Under the user's costs: how far the roster's is above a proven bound."""


def roster_team(
    plan: Plan,
    workforce: Workforce,
    minima: Minima,
    repairing: bool,
    lean: bool,
    deadline: Deadline,
    note: Note,
) -> Outcome:
    """At the least cost if the workforce is `charged`. `minima` may be an earlier period's."""
    problem, team = workforce.problem, np.arange(len(workforce.names))
    objective = least_shortfall(problem, team)
    if workforce.charged:
        objective = least_cost(problem, workforce.requests, team)
    nearest = nearest_legal(workforce) if repairing else workforce.idle(team)
    search = Search(workforce, objective, nearest)
    searching = search.before_the_end(deadline)
    search.run(searching.at_least(tuned.GRACE_SECONDS), rounds=1)

    nobody = np.zeros(len(workforce.posts), dtype=np.int64)
    hires: Ints | None = nobody
    # A repair keeps half of the time for undoing changes.
    covering = searching.at_most(searching.seconds_left / (1 + repairing))
    if workforce.charged:
        search.run(covering)
    else:
        if search.value:
            if workforce.can_hire and (beyond := out_of_reach(workforce)[0]).any():
                note(f"For full cover, {conflict(replace(plan, contracts=()), problem, beyond)}.")
            hires = _hires(search, minima, covering.at_most(covering.seconds_left / 3))
        search.run(covering, tuned.ROUNDS_FOR_A_TEAM, close_enough=True)
    draft, searching = search.best, searching.at_least(tuned.GRACE_SECONDS)
    if repairing:
        draft = repaired(search, nearest, searching, note)
    elif lean and not workforce.charged:
        draft = _with_fewest_hours(search, searching)
    if lean:
        paid = paid_minutes(problem)[0]
        objective = replace(objective, cost=paid * _BELOW_A_CHANGE if repairing else paid)
    draft = polish(workforce, draft, objective, deadline)
    search.offer(draft)

    length, minutes = len(problem.period), problem.cover.minutes
    short = problem.by_slot(uncovered(problem, draft)) @ minutes
    unspanned = problem.by_slot(uncovered(problem, without_spans(problem, draft))) @ minutes
    own, gap = search, 0.0
    if not workforce.charged and hires is not None and hires.any():
        # The roster may have got better since they were counted.
        again = _hired(workforce, draft)
        hires = hires if again is None or again.sum() > hires.sum() else again
    if workforce.charged:
        hires = _hired(workforce, draft)
        gap = search.objective.value(draft) - search.lower
    elif has_backlog(problem) or problem.by_slot(problem.need)[length:].any():
        # That bound is on the whole need, of which some may fall after the period's end. It is
        # also in whole agents, and work may be late by less.
        in_period = least_shortfall(problem, team, (np.arange(len(short)) < length)[:, None])
        grain = _LEAST_WORK if has_backlog(problem) else in_period.grain
        own = Search(workforce, replace(in_period, grain=grain), draft)
        own.run(searching, tuned.ROUNDS_FOR_A_FLOOR, close_enough=not has_backlog(problem))
    # The claims take no account of what was done toward them on fixed dates.
    unsure = problem.claimable.any() and problem.counted != problem.period
    return Outcome(
        workforce,
        draft.rows(np.argsort(draft.who)),
        int(short[:length].sum()),
        int((short - unspanned).sum()),
        0 if workforce.charged or unsure else own.lower,
        int(short[length:].sum()),
        hires if search.value or workforce.charged else nobody,
        gap,
    )


def dealt_start(workforce: Workforce, repairing: bool, deadline: Deadline) -> Draft:
    """For shared routing. A repair takes from it only how far the floors can be kept."""
    team = np.arange(len(workforce.names))
    objective = least_shortfall(workforce.problem, team)
    search = Search(workforce, objective, workforce.idle(team))
    searching = search.before_the_end(deadline).at_least(tuned.GRACE_SECONDS)
    search.run(searching, 1 if repairing else tuned.ROUNDS_FOR_DEALT, close_enough=True)
    return search.best if repairing else polish(workforce, search.best, objective, deadline)


def _hired(workforce: Workforce, draft: Draft) -> Ints | None:
    """By post: those who are enough, by a greedy count, to close its gaps."""
    enough = covered(workforce, draft)
    if uncovered(workforce.problem, enough).any():
        return None
    return np.asarray(workforce.mix_of(enough.who) - workforce.mix_of(draft.who))


def _with_fewest_hours(team: Search, deadline: Deadline) -> Draft:
    """And no more short than the team's best."""
    problem, short = team.workforce.problem, team.objective
    objective = fewest_hours(problem, np.zeros(len(problem.days), dtype=int), short.who)
    if team.value:
        # Any less cover must cost more than all the hours together.
        times = objective.work(team.best).sum() // short.grain + 1
        grain = math.gcd(int(objective.grain), int(times * short.grain))
        objective = replace(objective, short_price=times * short.short_price, grain=grain)
    hours = Search(team.workforce, objective, team.best)
    hours.run(deadline, tuned.ROUNDS_FOR_HOURS, close_enough=True)
    return hours.best


def _hires(team: Search, minima: Minima, deadline: Deadline) -> Ints | None:
    """The fewest agents, with the whole team among them. Perhaps no more are needed."""
    workforce = team.workforce
    start = covered(workforce, team.best)
    if uncovered(workforce.problem, start).any():
        return None
    # The first day's minimum is another problem's, if dates before it are fixed.
    at_work = np.append(0, minima.agents[-len(workforce.problem.days) :][1:])
    objective = least_pay(workforce, at_work, team.objective.who)
    if workforce.counts_heads:
        search = Search(workforce, objective, start, fewest_by_counting(workforce, at_work))
    else:
        search = MixSearch(workforce, objective, start)
    search.run(deadline, tuned.ROUNDS_FOR_HIRES)
    if search.lower == (alone := objective.pay(objective.who)):
        search.run(deadline, tuned.ROUNDS_FOR_A_TEAM)
    team.offer(search.best.rows(np.flatnonzero(np.isin(search.best.who, objective.who))))
    if search.lower > alone:
        team.lower = max(team.lower, team.objective.grain)
    return np.asarray(workforce.mix_of(search.best.who) - workforce.mix_of(objective.who))
