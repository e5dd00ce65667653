"""The search for a given team's best roster, as `assign` sets it up."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rosterkit.model.notes import Note
from rosterkit.model.plan import Plan
from rosterkit.model.roster import Roster
from rosterkit.model.team import Member
from rosterkit.solve import parameters as tuned
from rosterkit.solve.backends.deadline import Deadline
from rosterkit.solve.bounds.conflicts import out_of_reach
from rosterkit.solve.bounds.counting import counting_terms
from rosterkit.solve.bounds.daily import Minima
from rosterkit.solve.problem.draft import NEW, Draft
from rosterkit.solve.problem.problem import compile_problem
from rosterkit.solve.problem.workforce import Workforce, build_workforce
from rosterkit.solve.search.hiring import covered
from rosterkit.solve.search.objective import fewest_agents, least_shortfall
from rosterkit.solve.search.polish import polish
from rosterkit.solve.search.repair import nearest_legal, repaired
from rosterkit.solve.search.search import Search


@dataclass(frozen=True, eq=False)
class Outcome:
    workforce: Workforce
    draft: Draft
    """In the team's order."""
    shortfall: int
    """Agent-minutes of the period that some shift reaches."""
    floor: int
    """A proven bound on that."""
    handed_over: int
    """Agent-minutes short after the period's end."""
    hires: int | None


def team_workforce(
    plan: Plan, team: Sequence[Member], kept: Roster | None, deadline: Deadline
) -> Workforce:
    problem = compile_problem(plan, by_interval=True, seen=kept.duties if kept else ())
    return build_workforce(plan, problem, team, deadline, kept)


def roster_team(
    workforce: Workforce, minima: Minima, repairing: bool, deadline: Deadline, note: Note
) -> Outcome:
    """`minima` may be those of a period that begins earlier."""
    problem, cover = workforce.problem, workforce.problem.cover
    team = np.arange(len(workforce.names))
    sharing = tuned.SHARE_FOR_POLISH * deadline.limit
    searching = deadline.sooner(sharing + problem.writing_seconds(len(team)))
    objective = least_shortfall(problem, cover.need, team)
    nearest = nearest_legal(workforce) if repairing else workforce.idle(team)
    search = Search(workforce, objective, nearest)
    search.run(searching.at_least(tuned.GRACE_SECONDS), rounds=1)

    hires: int | None = 0
    if search.value:
        if conflict := out_of_reach(workforce)[0]:
            note(f"For full cover, {conflict}.")
        hires = _hires(search, minima, searching.at_most(searching.seconds_left / 3))
    search.run(searching, tuned.ROUNDS_FOR_A_TEAM, close_enough=True)
    draft = search.best
    if repairing:
        draft = repaired(search, nearest, searching.at_least(tuned.GRACE_SECONDS), note)
    draft = polish(workforce, draft, objective.cost, deadline)
    search.offer(draft)

    short = np.maximum(cover.need - problem.by_slot(draft.cover(problem)), 0) @ cover.minutes
    length = len(problem.period)
    floor = search.lower
    if cover.need[length:].any():
        # That bound is on the whole need, of which some falls after the period's end.
        own_need = cover.need * (np.arange(len(cover.need)) < length)[:, None]
        own = Search(workforce, least_shortfall(problem, own_need, team), draft)
        own.run(searching, tuned.ROUNDS_FOR_A_FLOOR, close_enough=True)
        floor = own.lower
    return Outcome(
        workforce,
        draft.rows(np.argsort(draft.who)),
        int(short[:length].sum()),
        int(floor),
        int(short[length:].sum()),
        hires if search.value else 0,
    )


def _hires(team: Search, minima: Minima, deadline: Deadline) -> int | None:
    """The fewest agents, with the whole team among them. Perhaps no more are needed."""
    workforce = team.workforce
    start = covered(workforce, team.best)
    if start is None:
        return None
    # The first day's minimum is another problem's, if dates before it are fixed.
    at_work = np.append(0, minima.agents[-len(workforce.problem.days) :][1:])
    objective = fewest_agents(workforce.problem, at_work, team.objective.who)
    counted = max(term["agents"] for term in counting_terms(workforce.problem, at_work))
    search = Search(workforce, objective, start, counted)
    search.run(deadline, tuned.ROUNDS_FOR_HIRES)
    if search.lower == team.best.size:
        search.run(deadline, tuned.ROUNDS_FOR_A_TEAM)
    team.offer(search.best.rows(np.flatnonzero(search.best.who != NEW)))
    if search.lower > team.best.size:
        team.raise_bound(team.objective.grain)
    return search.best.size - team.best.size
