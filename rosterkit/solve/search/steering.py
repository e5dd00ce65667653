"""Turns an objective and its relaxation's prices into a local search."""

import numpy as np

from rosterkit.solve import parameters as tuned
from rosterkit.solve.problem.draft import Draft
from rosterkit.solve.problem.workforce import Workforce
from rosterkit.solve.search.local.inputs import no_comfort, priced_rows, terms_of
from rosterkit.solve.search.local.levels import levels_of
from rosterkit.solve.search.local.moves import Pace
from rosterkit.solve.search.local.run import LocalSearch
from rosterkit.solve.search.objective import Objective
from rosterkit.solve.search.relaxation import Relaxation


def steered(
    workforce: Workforce, objective: Objective, relaxation: Relaxation, draft: Draft, seed: int
) -> LocalSearch:
    """When the bound leaves little to spare, almost every agent needs a schedule that is worth the
    most at the relaxation's prices. So those prices are paid for cover even where it is not short.
    """
    problem, prices = workforce.problem, relaxation.prices
    is_slot = problem.in_rows(np.ones(1, dtype=bool), False)
    need = objective.usual
    typical = max(problem.by_day(prices * need) / np.maximum(problem.by_day(need), 1))
    # Prices no higher than the softness are noise.
    scale = tuned.GUIDANCE / max(float(typical), tuned.GUIDANCE * relaxation.softness)
    scale *= tuned.LAYERED_GUIDANCE if problem.layers else 1
    share = tuned.LAYERED_SPARE_SHARE if problem.layers else tuned.SPARE_SHARE
    prices = np.maximum(prices, 0)
    weight = scale * prices + np.where(is_slot, 1, tuned.TALLY_WEIGHT)
    levels = levels_of(objective, scale * prices)
    levels.spare[:] = share * levels.weight + tuned.SPARE
    levels.weight[:] += tuned.SPAN_WEIGHT
    levels.ceiling[:] *= scale
    rows = priced_rows(
        objective,
        scale,
        levels,
        weight=weight,
        deeper=tuned.DEEPER * weight,
        ceiling=scale * objective.short_price,
        spare=(share * scale * prices + tuned.SPARE) * (objective.wanted & (levels.interval < 0)),
        fading=1.0,
    )
    terms = terms_of(
        workforce, objective.cost, scale * objective.cost.any(), scale * workforce.charged
    )
    return LocalSearch(workforce, draft, rows, terms, no_comfort(problem), seed, prices)


def steps_for(workforce: Workforce, agents: int, effort: int) -> int:
    each_week = tuned.STEPS * tuned.GROWTH**effort + agents
    return int(each_week * len(workforce.problem.weeks))


def pace_for(objective: Objective, steps: int, enough: float) -> Pace:
    """It stops where nothing is short, or at `enough` of whatever else is minimised."""
    pace = Pace(steps, enough_short=0)
    if objective.problem.layers:
        pace = pace._replace(
            partners=tuned.LAYERED_PARTNERS,
            heavier=tuned.LAYERED_HEAVIER,
            forgetting=tuned.LAYERED_FORGETTING,
            tolerance=tuned.LAYERED_TOLERANCE,
        )
    if objective.cost.any():
        return pace._replace(sweep=tuned.WIDE_SWEEP, enough_cost=enough)
    if np.isfinite(objective.short_price).all():
        return pace._replace(sweep=tuned.WIDE_SWEEP, enough_short=enough + objective.grain / 2)
    return pace
