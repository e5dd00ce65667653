"""Stay close to a published roster."""

from dataclasses import replace

import numpy as np

from rosterkit.model.clock import hours_text
from rosterkit.model.notes import Note
from rosterkit.model.roster import LEAVE, OFF
from rosterkit.solve import parameters as tuned
from rosterkit.solve.backends.deadline import Deadline
from rosterkit.solve.problem.draft import UNPLACED, Draft
from rosterkit.solve.problem.workforce import Workforce
from rosterkit.solve.search.local.inputs import no_comfort, priced_rows, terms_of
from rosterkit.solve.search.local.levels import levels_of
from rosterkit.solve.search.local.moves import Pace
from rosterkit.solve.search.local.run import LocalSearch, run
from rosterkit.solve.search.local.state import COST, SHORT
from rosterkit.solve.search.search import Search
from rosterkit.solve.search.steering import steps_for

_NEEDLESS_SHIFT = 1e-3


def nearest_legal(workforce: Workforce) -> Draft:
    """For everyone, the schedule within their terms that has the fewest changed days."""
    problem, told = workforce.problem, workforce.published
    team, shifts = np.arange(len(workforce.names)), np.arange(len(problem.shifts))
    draft = Draft(
        team,
        np.where(workforce.away, LEAVE, np.maximum(told.choice, OFF))[team],
        told.placed[team],
    )
    illegal = ~workforce.is_legal(draft)
    uncharged = replace(workforce, charged=False)
    uncharged.pricing.set_prices(problem.in_rows(np.zeros(1)))
    for person in team[illegal]:
        choice = told.choice[person, :, None]
        cost = _NEEDLESS_SHIFT + (choice == OFF) - (choice == shifts)
        draft.choice[person] = uncharged.deal(team[[person]], cost).choice[0]

    # A break that was not published, or not for this shift, goes as early as it can.
    first = problem.footprints.first_break[np.maximum(draft.choice, 0)[..., None] + [0, 1]]
    breaks = first[..., :1] + np.arange(problem.most_breaks)
    exists = (breaks < first[..., 1:]) & (draft.choice > OFF)[..., None]
    stays = (draft.choice == told.choice[team])[..., None] & (draft.placed != UNPLACED)
    earliest = problem.footprints.first_position[breaks * exists]
    draft.placed[:] = np.where(exists, np.where(stays, draft.placed, earliest), UNPLACED)
    return draft


def repaired(search: Search, nearest: Draft, deadline: Deadline, note: Note) -> Draft:
    """The search's cover with the fewest changes, unless it takes an upheaval for little gain."""
    deadline.report("undoing changes")
    problem = search.workforce.problem
    forced = _local(search, nearest).totals[COST]
    pace = Pace(0, enough_short=search.lower, enough_cost=forced)
    half = deadline.at_most(deadline.seconds_left / 2)
    best = modest = _fewest_changes(search, nearest, pace, half)
    if best.totals[SHORT] > search.value + search.objective.grain / 2:
        half = deadline.at_most(deadline.seconds_left / 2)
        best = _fewest_changes(search, search.best, Pace(0, most_short=search.value), half)
    most = max(tuned.UPHEAVAL, tuned.RIPPLE * forced)
    if best.totals[COST] <= most or search.objective.requests:
        return best.best
    if modest.totals[COST] > most:
        modest = _fewest_changes(search, nearest, Pace(0, most_cost=most), deadline)
    given_up = int(modest.totals[SHORT] - best.totals[SHORT])
    if given_up > tuned.WORTH_AN_UPHEAVAL * problem.demand_minutes:
        return best.best
    if given_up > 0:
        note(
            f"Another {hours_text(given_up)} could be covered, but only by changing many more "
            "days. For the best cover at any price, leave out --keep."
        )
    return modest.best


def _local(search: Search, draft: Draft) -> LocalSearch:
    """Unlike the search's own, it pays nothing for spare cover, which is no reason for a change."""
    workforce, objective = search.workforce, search.objective
    # Under the user's costs, the least of them outweighs a few changes.
    scale = (
        tuned.CHANGES_FOR_A_COST * tuned.CHANGE / objective.finest if objective.requests else 0.0
    )
    # A demand by shift has one row to a shift, where one by interval has many.
    a_row = tuned.CHANGES_FOR_A_COST * tuned.CHANGE if workforce.problem.cover.names else 1.0
    weight = scale * objective.short_price if objective.requests else a_row
    levels = levels_of(objective, objective.short_price)
    levels.weight[:], levels.ceiling[:] = a_row, np.inf
    rows = priced_rows(objective, scale, levels, weight=weight, deeper=0.0, spare=0.0, fading=0.0)
    terms = terms_of(workforce, objective.cost, tuned.CHANGE, scale)
    comfort = no_comfort(workforce.problem)
    return LocalSearch(workforce, draft, rows, terms, comfort, 0, objective.short_price)


def _fewest_changes(search: Search, draft: Draft, pace: Pace, deadline: Deadline) -> LocalSearch:
    """In rounds, while they pay."""
    local = _local(search, draft)
    pace = pace._replace(
        sweep=tuned.REPAIR_SWEEP, heavier=tuned.REPAIR_HEAVIER, forgetting=tuned.REPAIR_FORGETTING
    )
    for effort in range(tuned.ROUNDS_FOR_CHANGES):
        before = tuple(local.totals)
        steps = steps_for(search.workforce, draft.size, effort)
        run([local], pace._replace(steps=steps), deadline)
        if tuple(local.totals) == before and effort:
            break
    return local
